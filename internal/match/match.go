// Package match finds the rows and columns of one problem in an earlier one.
//
// Those that the user named are known by their label. The others, such as the
// auxiliary ones, are known by their line and by a neighbour in the matrix that
// is known already, so they move with it.
package match

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// maxSteps is how far from a named row or column the others are sought.
	maxSteps = 6
	// checkInterval is the number of labels between looks at the clock.
	checkInterval = 4096
)

// Origins returns for each column and row of p its place in earlier, or -1. If
// moved is not nil, it gives the label in earlier for one in p. If the meter
// stops, nothing is matched.
func Origins(p, earlier *model.Problem, moved func(model.Label) model.Label, meter *work.Meter) (cols, rows []int32) {
	if moved == nil && sameLayout(p, earlier, meter) {
		return identity(p.NumCols()), identity(p.NumRows())
	}
	newCols, newRows := identify(p, moved, meter)
	oldCols, oldRows := identify(earlier, nil, meter)
	if meter.Stopped() {
		return slices.Repeat([]int32{-1}, p.NumCols()), slices.Repeat([]int32{-1}, p.NumRows())
	}
	return join(newCols.ids, oldCols.ids), join(newRows.ids, oldRows.ids)
}

func identity(n int) []int32 {
	places := make([]int32, n)
	for k := range places {
		places[k] = int32(k)
	}
	return places
}

// sameLayout reports whether the problems have the same pattern of nonzeros and the same labels in the same places.
func sameLayout(p, q *model.Problem, meter *work.Meter) bool {
	if p.NumCols() != q.NumCols() || !slices.Equal(p.Rows.Start, q.Rows.Start) || !slices.Equal(p.Rows.Index, q.Rows.Index) {
		return false
	}
	same := func(n int, a, b func(int) model.Label) bool {
		for k := range n {
			if k%checkInterval == 0 && meter.Stopped() {
				return false
			}
			if l, m := a(k), b(k); l.Name != m.Name || len(l.Key)+len(m.Key) > 0 && hashLabel(l) != hashLabel(m) {
				return false
			}
		}
		return true
	}
	return p.Labels == nil && q.Labels == nil || same(p.NumCols(), p.ColLabel, q.ColLabel) && same(p.NumRows(), p.RowLabel, q.RowLabel)
}

func join(ids, earlier []id) []int32 {
	place := make(map[id]int32, len(earlier))
	for k, known := range earlier {
		place[known] = int32(k) + 1
	}
	origins := make([]int32, len(ids))
	for k, known := range ids {
		origins[k] = place[known] - 1
	}
	return origins
}

// id is a hash of what a row or column is. A clash would only spoil a hint. Zero is not yet known.
type id uint64

// with mixes a word in by a multiplication, and a shift by which high bits reach low ones.
func (h id) with(word uint64) id {
	h = (h ^ id(word)) * 0x9e3779b97f4a7c15
	return (h ^ h>>29) | 1<<63
}

func (h id) withText(text string) id {
	for k := range len(text) {
		h = h.with(uint64(text[k]))
	}
	return h.with(1 << 8)
}

// hashLabel does not tell the integer types apart, so that a key may be moved without knowing its type.
func hashLabel(l model.Label) id {
	h := id(0).withText(l.Name)
	for _, part := range l.Key {
		if n, ok := Integer(part); ok {
			h = h.with(uint64(n))
		} else if text, ok := part.(string); ok {
			h = h.withText(text)
		} else {
			h = h.withText(fmt.Sprint(part))
		}
	}
	return h
}

// Integer returns the value of a part of a key, if its type is some integer.
func Integer(part any) (int64, bool) {
	switch v := reflect.ValueOf(part); {
	case v.CanInt():
		return v.Int(), true
	case v.CanUint():
		return int64(v.Uint()), true
	}
	return 0, false
}

// items is the rows or the columns of a problem.
type items struct {
	ids, families []id
	given         map[id]uint64 // how often each id was asked for
	open          int
}

// name gives item k the id h, or a variant of it if others have it already.
func (s *items) name(k int, h id) {
	s.ids[k] = h.with(s.given[h])
	s.given[h]++
	s.open--
}

func newItems(n int, label func(int) model.Label, moved func(model.Label) model.Label, meter *work.Meter) *items {
	s := &items{ids: make([]id, n), families: make([]id, n), given: make(map[id]uint64, n), open: n}
	var family id
	var source string
	var keyless []int
	sizes := map[id]int{}
	for k := range n {
		if k%checkInterval == 0 && meter.Stopped() {
			return s
		}
		l := label(k)
		if family == 0 || l.Source != source {
			family, source = id(0).withText(l.Source), l.Source
		}
		switch {
		case l.Auxiliary:
			s.families[k] = family
		case l.Name == origin.Unnamed && source != "":
			s.families[k] = family.withText(l.Name)
		default:
			if moved != nil {
				l = moved(l)
			}
			if h := hashLabel(l); len(l.Key) > 0 || source == "" {
				s.name(k, h)
			} else {
				s.families[k], keyless = h, append(keyless, k)
				sizes[h]++
			}
		}
	}
	// A name that a loop repeats without a key says no more than a line does.
	for _, k := range keyless {
		if sizes[s.families[k]] == 1 {
			s.name(k, s.families[k])
		}
	}
	return s
}

func identify(p *model.Problem, moved func(model.Label) model.Label, meter *work.Meter) (cols, rows *items) {
	cols, rows = newItems(p.NumCols(), p.ColLabel, moved, meter), newItems(p.NumRows(), p.RowLabel, moved, meter)
	if cols.open+rows.open == 0 || meter.Stopped() {
		return cols, rows
	}
	byColumn := p.Rows.Transpose(p.NumCols())
	for step := 0; step < maxSteps && !meter.Stopped(); step++ {
		open := cols.open + rows.open
		// A row is best known by its rarest column, as a running sum is by its latest
		// term, and a column by its first row, which further columns do not change.
		rows.anchor(&p.Rows, cols, func(j int32) int32 { return byColumn.Start[j+1] - byColumn.Start[j] })
		cols.anchor(&byColumn, rows, func(i int32) int32 { return i })
		if cols.open+rows.open == open {
			break
		}
	}
	for _, s := range []*items{cols, rows} {
		for k, known := range s.ids {
			if known == 0 {
				s.name(k, s.families[k])
			}
		}
	}
	return cols, rows
}

// anchor names each open item after a known neighbour: one of its own line if it
// can, and then the one with the least rank.
func (s *items) anchor(neighbours *model.Matrix, others *items, rank func(int32) int32) {
	for k, known := range s.ids {
		if known != 0 {
			continue
		}
		best, least := int32(-1), int32(0)
		index, _ := neighbours.Row(k)
		for _, other := range index {
			r := rank(other)
			if others.families[other] == s.families[k] {
				r -= math.MaxInt32 // a formulation holds together best
			}
			if others.ids[other] != 0 && (best < 0 || r < least || r == least && other < best) {
				best, least = other, r
			}
		}
		if best >= 0 {
			s.name(k, s.families[k].with(uint64(others.ids[best])))
		}
	}
}
