package model

import (
	"math"
	"sort"

	"github.com/fathom-mip/fathom/internal/origin"
)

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

// Construct implements origin.Book.
func (k *labelBook) Construct(j int) origin.Construct {
	if j >= k.cols {
		return origin.Helper
	}
	switch k.run(j).op {
	case opAtMost, opAtLeast, opEqual:
		return origin.Comparison
	case opAnd:
		return origin.Logic
	case opValue, opSet:
		return origin.OneHot
	case opPair:
		return origin.Pair
	case opQuotient, opRemainder:
		return origin.Division
	case opMax:
		return origin.Max
	case opIf:
		return origin.If
	case opProduct:
		return origin.Product
	case opPiecewise:
		return origin.Piecewise
	}
	return origin.Helper
}

// BigMs implements origin.Book.
func (k *labelBook) BigMs() []origin.BigM {
	all := make([]origin.BigM, len(k.switches))
	for n, m := range k.switches {
		all[n] = origin.BigM{Row: m.Row, Col: m.Col, Size: math.Abs(m.reach)}
	}
	return all
}

// Methods implements origin.Book.
func (k *labelBook) Methods() map[string][]string {
	methods := map[string][]string{}
	for a := range k.applied {
		if a.family == 0 {
			continue
		}
		if _, manyLines := k.families[a.family-1].(*callFamily); manyLines {
			continue
		}
		source := k.label(Tag{a.family, -1}).Source
		methods[source] = append(methods[source], string(a.method))
	}
	return methods
}

// Rebuilds implements origin.Book.
func (k *labelBook) Rebuilds() *origin.Rebuilds { return &k.rebuilds }
