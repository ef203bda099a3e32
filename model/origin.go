package model

import "sort"

// mark says that the definitions and the auxiliary rows from these on were made at a source.
type mark struct {
	definitions, rows int32
	source            string
}

// At says that the conditions and functions built from now on are written at
// source, a file:line. Their auxiliary rows and columns are labelled with it.
func (b *Builder) At(source string) {
	if b.book.sealed {
		return
	}
	marks, next := &b.book.marks, mark{int32(b.definitions.n), int32(b.book.rows.n), source}
	if marks.n > 0 {
		last := marks.at(marks.n - 1)
		if last.source == source {
			return
		}
		if last.definitions == next.definitions && last.rows == next.rows {
			last.source = source
			return
		}
	}
	marks.push(next)
}

// lastMark returns the source of the last mark that is not beyond a place, or "".
func (k *labelBook) lastMark(beyond func(*mark) bool) string {
	if n := sort.Search(k.marks.n, func(m int) bool { return beyond(k.marks.at(m)) }); n > 0 {
		return k.marks.at(n - 1).source
	}
	return ""
}

// sourceOf returns where a definition was written, or "".
func (k *labelBook) sourceOf(of ref) string {
	return k.lastMark(func(m *mark) bool { return m.definitions > int32(of-firstDefinition) })
}

// sourceOfRow returns where what needs the auxiliary row i was written, or "".
func (k *labelBook) sourceOfRow(i int) string {
	return k.lastMark(func(m *mark) bool { return int(m.rows) > i })
}
