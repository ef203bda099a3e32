package model

import (
	"fmt"
	"math"
	"slices"
)

// terms is a sum written out. An index is one less than a ref, so for a
// user's column it is that column.
type terms struct {
	index []int32
	value []float64
}

func (t terms) slice(from, to int) terms { return terms{t.index[from:to], t.value[from:to]} }

// termsOf writes out s in a buffer that the next call reuses.
func (b *Builder) termsOf(s Sum) terms {
	b.scratch = b.writeOut(b.scratch, s, Sum{})
	return b.scratch
}

// flatten appends the terms of first + second to dst, in the order written,
// with repeats merged and zeros dropped.
func (b *Builder) flatten(dst *terms, first, second Sum) {
	from, to := len(dst.index), len(dst.index)+int(first.size)+int(second.size)
	if to <= min(cap(dst.index), cap(dst.value)) {
		*dst = dst.slice(0, from+len(b.writeOut(dst.slice(from, to), first, second).index))
		return
	}
	b.spill = b.writeOut(b.spill, first, second) // once merged they may yet fit
	dst.index, dst.value = append(dst.index, b.spill.index...), append(dst.value, b.spill.value...)
}

// writeOut returns the terms of first + second, in the memory of t if that is large enough.
func (b *Builder) writeOut(t terms, first, second Sum) terms {
	n := int(first.size) + int(second.size)
	t = terms{slices.Grow(t.index[:0], n)[:n], slices.Grow(t.value[:0], n)[:n]}
	// Loops tend to add columns in rising order, and then there is nothing to merge.
	lowest := b.arena.write(t.slice(int(first.size), n), second, ref(b.cols+1))
	if b.arena.write(t.slice(0, int(first.size)), first, lowest) == 0 {
		return b.merge(t)
	}
	return t
}

// cancelled is the size, relative to an addend, of what is left when
// coefficients such as 0.1 + 0.2 - 0.3 cancel.
const cancelled = 0x1p-50

// merge adds up, in place, the terms of t that share a column, and drops zeros.
func (b *Builder) merge(t terms) terms {
	if b.distinctDefinitions(t) {
		b.defined = true
		return t
	}
	b.colPlace = lengthen(b.colPlace, b.cols)
	b.definitionPlace = lengthen(b.definitionPlace, b.definitions.n)
	n := 0
	for k, id := range t.index {
		var place *int32
		switch {
		case int(id) < b.cols:
			place = &b.colPlace[id]
		case id+1 >= firstDefinition:
			place, b.defined = &b.definitionPlace[id+1-firstDefinition], true
		default:
			b.Fail(Tag{}, fmt.Errorf("a sum uses column %d, and there are %d", id, b.cols))
			continue
		}
		// A stale place is told by what stands there, so none needs clearing.
		coef := t.value[k]
		if at := int(*place); at < n && t.index[at] == id {
			if t.value[at] += coef; math.Abs(t.value[at]) < cancelled*math.Abs(coef) {
				t.value[at] = 0
			}
			continue
		}
		*place, t.index[n], t.value[n] = int32(n), id, coef
		n++
	}
	kept := 0
	for k, coef := range t.value[:n] {
		if coef != 0 {
			t.index[kept], t.value[kept] = t.index[k], coef
			b.suspect = b.suspect || !finite(coef)
			kept++
		}
	}
	return t.slice(0, kept)
}

// distinctDefinitions reports whether t is definitions in rising or falling order, with nothing to drop.
func (b *Builder) distinctDefinitions(t terms) bool {
	if len(t.index) < 2 || int(max(t.index[0], t.index[len(t.index)-1])+1-firstDefinition) >= b.definitions.n {
		return false
	}
	rising := t.index[0] < t.index[1]
	for k, id := range t.index {
		if id+1 < firstDefinition || t.value[k] == 0 || !finite(t.value[k]) || k > 0 && (id == t.index[k-1] || id > t.index[k-1] != rising) {
			return false
		}
	}
	return true
}

// lengthen returns s with at least n elements.
func lengthen[T any](s []T, n int) []T {
	if len(s) >= n {
		return s
	}
	return append(s, make([]T, n-len(s))...)
}
