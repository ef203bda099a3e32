package model

import (
	"fmt"
	"math"
	"slices"
)

// Sum is a linear expression in the columns of one Builder. It is a small
// value: copying it is free, and adding to a copy leaves the original as it
// was. The zero Sum is 0.
type Sum struct {
	ref            ref
	size           int32 // the number of terms, repeats included
	coef, constant float64
}

// Const returns the constant k.
func Const(k float64) Sum { return Sum{constant: k} }

// Col returns the value of column j.
func Col(j int) Sum { return single(ref(j + 1)) }

func single(r ref) Sum { return Sum{ref: r, size: 1, coef: 1} }

// Plus returns s + k.
func (s Sum) Plus(k float64) Sum {
	s.constant += k
	return s
}

// Times returns k·s.
func (s Sum) Times(k float64) Sum {
	if k == 0 || s.ref == 0 {
		return Const(s.constant * k)
	}
	return Sum{s.ref, s.size, s.coef * k, s.constant * k}
}

// Over returns s / k.
func (s Sum) Over(k float64) Sum {
	if s.ref == 0 {
		return Const(s.constant / k)
	}
	return Sum{s.ref, s.size, s.coef / k, s.constant / k}
}

// Neg returns -s.
func (s Sum) Neg() Sum { return s.Times(-1) }

// Constant returns the value of s if it has no terms.
func (s Sum) Constant() (k float64, ok bool) { return s.constant, s.ref == 0 }

// Col returns j if s is exactly Col(j).
func (s Sum) Col() (j int, ok bool) {
	return int(s.ref - 1), isColumn(s.ref) && s.coef == 1 && s.constant == 0
}

func isColumn(r ref) bool { return r > 0 && r < firstDefinition }

// variable returns s without its constant.
func (s Sum) variable() Sum {
	s.constant = 0
	return s
}

// AddTerm returns s + coef·Col(j).
func (b *Builder) AddTerm(s Sum, coef float64, j int) Sum {
	if coef == 0 {
		return s
	}
	if s.ref == 0 {
		return Sum{ref(j + 1), 1, coef, s.constant}
	}
	return Sum{b.arena.extend(s, term(ref(j+1), coef)), s.size + 1, 1, s.constant}
}

// Add returns s + t.
func (b *Builder) Add(s, t Sum) Sum {
	if s.size < t.size {
		s, t = t, s
	}
	s.constant += t.constant
	if t.ref == 0 {
		return s
	}
	if s.ref == t.ref {
		if s.coef += t.coef; s.coef == 0 {
			return Const(s.constant)
		}
		return s
	}
	total := Sum{b.arena.extend(s, term(t.ref, t.coef)), s.size + t.size, 1, s.constant}
	// Sums that share parts, as in a recurrence, can double their terms at each step.
	if t.ref < 0 && int(total.size) > min(4*(b.cols+b.definitions.n)+64, maxTerms) {
		return b.compact(total)
	}
	return total
}

// maxTerms keeps the sum of two sizes within an int32.
const maxTerms = 1<<30 - 1

// Sub returns s - t.
func (b *Builder) Sub(s, t Sum) Sum { return b.Add(s, t.Neg()) }

// Total returns the sum of its arguments.
func (b *Builder) Total(sums ...Sum) Sum {
	var total Sum
	for _, s := range sums {
		total = b.Add(total, s)
	}
	return total
}

// Dot returns Σ coefs[k]·sums[k].
func (b *Builder) Dot(coefs []float64, sums []Sum) Sum {
	var total Sum
	if len(coefs) != len(sums) {
		b.Fail(b.caller("Dot", nil), fmt.Errorf("%d coefficients for %d sums", len(coefs), len(sums)))
		return total
	}
	for k, s := range sums {
		total = b.Add(total, s.Times(coefs[k]))
	}
	return total
}

// compact rewrites s with each column once.
func (b *Builder) compact(s Sum) Sum {
	t := b.termsOf(s)
	total := Const(s.constant)
	for k, id := range t.index {
		total = b.AddTerm(total, t.value[k], int(id))
	}
	return total
}

// terms is a sum written out. An index is one less than a ref, so for a
// user's column it is that column.
type terms struct {
	index []int32
	value []float64
}

// termsOf writes out s in a buffer that the next call reuses.
func (b *Builder) termsOf(s Sum) terms {
	b.scratch.index, b.scratch.value = b.scratch.index[:0], b.scratch.value[:0]
	b.flatten(&b.scratch, scaled{s.ref, s.coef}, scaled{})
	return b.scratch
}

// cancelled is the size, relative to an addend, of what is left when
// coefficients such as 0.1 + 0.2 - 0.3 cancel.
const cancelled = 0x1p-50

// flatten appends the terms of first + second to dst, in the order written,
// with repeats merged and zeros dropped.
func (b *Builder) flatten(dst *terms, first, second scaled) {
	b.colPlace = lengthen(b.colPlace, b.cols)
	b.definitionPlace = lengthen(b.definitionPlace, b.definitions.n)
	index, value, from := dst.index, dst.value, len(dst.index)
	zeros := false
	visit := func(r ref, coef float64) {
		var place *int32
		switch {
		case int(r) <= b.cols:
			place = &b.colPlace[r-1]
		case r >= firstDefinition:
			place = &b.definitionPlace[r-firstDefinition]
		default:
			b.Fail(Tag{}, fmt.Errorf("a sum uses column %d, and there are %d", r-1, b.cols))
			return
		}
		// A stale place is told by what stands there, so none needs clearing.
		if k := int(*place); k >= from && k < len(index) && index[k] == r-1 {
			if value[k] += coef; math.Abs(value[k]) < cancelled*math.Abs(coef) {
				value[k], zeros = 0, true
			}
			return
		}
		zeros = zeros || coef == 0
		*place = int32(len(index))
		index, value = append(index, r-1), append(value, coef)
	}
	b.arena.each(second.ref, second.coef, visit)
	b.arena.each(first.ref, first.coef, visit)
	if zeros {
		kept := from
		for k := from; k < len(index); k++ {
			if value[k] != 0 {
				index[kept], value[kept] = index[k], value[k]
				kept++
			}
		}
		index, value = index[:kept], value[:kept]
	}
	slices.Reverse(index[from:])
	slices.Reverse(value[from:])
	dst.index, dst.value = index, value
}

// lengthen returns s with at least n elements.
func lengthen[T any](s []T, n int) []T {
	if len(s) >= n {
		return s
	}
	return append(s, make([]T, n-len(s))...)
}
