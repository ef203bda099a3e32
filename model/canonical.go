package model

import (
	"cmp"
	"math"
	"slices"
)

// linear is a sum written out, without its constant.
type linear []scaled

func (b *Builder) appendTerms(t linear, s Sum) linear {
	if s.ref > 0 {
		return append(t, scaled{s.ref, s.coef})
	}
	t = slices.Grow(t, min(int(s.size), b.cols+b.definitions.n))
	b.arena.each(s.ref, s.coef, func(r ref, coef float64) { t = append(t, scaled{r, coef}) })
	return t
}

// expand returns the terms of s, in order of their refs and each once.
func (b *Builder) expand(s Sum) linear { return b.appendTerms(make(linear, 0, s.size), s).merged() }

// merged sorts t, adds up repeats and drops zeros.
func (t linear) merged() linear {
	slices.SortFunc(t, func(a, b scaled) int { return cmp.Compare(a.ref, b.ref) })
	out := t[:0]
	for _, term := range t {
		last := len(out) - 1
		if last < 0 || out[last].ref != term.ref {
			out = append(out, term)
		} else if out[last].coef += term.coef; math.Abs(out[last].coef) < cancelled*math.Abs(term.coef) {
			out[last].coef = 0
		}
	}
	return slices.DeleteFunc(out, func(term scaled) bool { return term.coef == 0 })
}

// build is the inverse of expand.
func (b *Builder) build(t linear, constant float64) Sum {
	total := Const(constant)
	for _, term := range t {
		total = b.Add(total, Sum{term.ref, 1, term.coef, 0})
	}
	return total
}

// forms holds one sum, the base, for each linear form up to scale. A sum in
// canonical form is a multiple of a base, a column or a definition, plus a
// constant, so two that are equal compare equal.
type forms struct {
	byHash map[uint64][]form
}

type form struct {
	base  Sum
	terms linear
}

// hash is the same for multiples of t, unless rounding parts them.
func (t linear) hash() (h uint64) {
	const prime = 0x9e3779b97f4a7c15
	for _, term := range t {
		h = (h ^ h>>29 ^ uint64(term.ref)<<32 ^ uint64(math.Float32bits(float32(term.coef/t[0].coef)))) * prime
	}
	return h
}

// find returns t as a multiple of a known base.
func (f *forms) find(t linear) (Sum, bool) {
	switch len(t) {
	case 0:
		return Sum{}, true
	case 1:
		return Sum{t[0].ref, 1, t[0].coef, 0}, true
	}
	for _, known := range f.byHash[t.hash()] {
		scale := t[0].coef / known.terms[0].coef
		if slices.EqualFunc(t, known.terms, func(a, b scaled) bool { return a.ref == b.ref && a.coef == scale*b.coef }) {
			return known.base.Times(scale), true
		}
	}
	return Sum{}, false
}

// canonical returns t + constant in canonical form. It keeps t.
func (w *rewriter) canonical(t linear, constant float64) Sum {
	if s, ok := w.forms.find(t); ok {
		return s.Plus(constant)
	}
	if slices.ContainsFunc(t, func(term scaled) bool { return !finite(term.coef) }) {
		return w.build(t, constant) // for an error to name
	}
	sign := math.Copysign(1, t[0].coef)
	for k := range t {
		t[k].coef *= sign
	}
	if w.forms.byHash == nil {
		w.forms.byHash = map[uint64][]form{}
	}
	base, h := w.build(t, 0), t.hash()
	w.forms.byHash[h] = append(w.forms.byHash[h], form{base, t})
	return base.Times(sign).Plus(constant)
}

// plus returns s + t in canonical form.
func (w *rewriter) plus(s, t Sum) Sum {
	return w.canonical(w.appendTerms(w.appendTerms(nil, s), t).merged(), s.constant+t.constant)
}

// base returns the column, definition or base of which s is a multiple.
func (s Sum) base() Sum { return Sum{s.ref, s.size, 1, 0} }

// ofBase returns the encoding of the base of e.sum.
func (e encodedSum) ofBase() encoding {
	e.lowest, e.step = (e.lowest-e.sum.constant)/e.sum.coef, e.step/e.sum.coef
	return e.encoding
}
