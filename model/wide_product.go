package model

import (
	"math"
	"slices"
)

// maxMultiples is the number of values up to which an integer times a huge number is listed.
const maxMultiples = 256

// Scale returns s times the constant high + low. If whole, the product is of
// integers, and it fails where that cannot be exact; otherwise it is rounded as floats are.
func (b *Builder) Scale(s Sum, high, low float64, whole bool) Sum {
	k := twoSum(high, low)
	if !finite(high) || !finite(s.constant) || b.unbounded(s) {
		return s.Times(high)
	}
	w := b.widen(s).withoutConstant()
	product := wideSum{near: w.near.Times(k.high), offset: w.offset.times(k)}
	for _, list := range w.choices {
		product.add(list.mapped(k.times))
	}
	if w.near.ref == 0 || k.size() < large || k.size() < huge && !b.isBinary(w.near.ref) {
		return b.sum(product.rounded(!whole))
	}
	product.near = Sum{}
	if list, ok := b.multiples(w.near, k); ok {
		product.add(list)
		return b.sum(product.rounded(!whole))
	}
	all := b.termsOf(w.near)
	index, value := slices.Clone(all.index), slices.Clone(all.value)
	for place, id := range index {
		term := single(id + 1).Times(value[place])
		if list, ok := b.multiples(term, k); ok {
			product.add(list)
		} else if product.near = b.Add(product.near, term.Times(k.high)); whole && k.size() >= exactInFloat {
			b.failInexact()
		}
	}
	return b.sum(product.rounded(!whole))
}

// multiples lists the values of s·k, if s is a binary, or has few values and k too many digits for a coefficient.
func (b *Builder) multiples(s Sum, k exact) (options, bool) {
	if b.isBinary(s.ref) {
		return options{{literal(s.ref), k.times(exactly(s.coef))}, {when: literal(s.ref).Not()}}, true
	}
	if k.size() < exactInFloat {
		return nil, false
	}
	return b.listed(s, k)
}

// listed lists the values of s·k, if s has few.
func (b *Builder) listed(s Sum, k exact) (options, bool) {
	e, ok := b.encode(Tag{}, s, maxMultiples)
	list := make(options, e.count)
	for v := range list {
		list[v] = option{literal(e.first + ref(v)), k.times(exactly(e.value(v)))}
	}
	return list, ok
}

// rounded returns w with the values that a float64 holds, if that is wanted.
func (w wideSum) rounded(wanted bool) wideSum {
	list, ok := w.only()
	if !wanted || !ok {
		return w
	}
	out := wideSum{near: w.near}
	out.add(list.mapped(func(x exact) exact { return exactly(x.high) }))
	return out
}

// wideProduct returns s·t, of which one has a wide term.
func (b *Builder) wideProduct(tag Tag, s, t Sum) Sum {
	if !b.hasWide(s) {
		s, t = t, s
	}
	w := b.widen(s)
	if least, most := b.hull(w); max(least.size(), most.size()) < huge {
		return b.Mul(tag, b.linear(w), t)
	}
	// Not even a continuous factor may take a huge coefficient under a condition.
	times := func(k exact) Sum { return b.Scale(t, k.high, k.low, true) }
	product := b.Add(b.Mul(tag, w.near, t), times(w.offset))
	for _, list := range w.choices {
		cases, values := make([]Cond, len(list)), make([]Sum, len(list))
		for k, o := range list {
			cases[k], values[k] = o.when, times(o.value)
		}
		product = b.Add(product, b.Pick(cases, values, true))
	}
	return product
}

// wideDivision returns s / divisor and s % divisor, if either is outsize.
func (b *Builder) wideDivision(tag Tag, s Sum, divisor int) (quotient, remainder Sum, ok bool) {
	size := math.Abs(float64(divisor))
	if divisor == 0 {
		return Sum{}, Sum{}, false
	}
	if values := b.declared.of(s); s.ref != 0 && values.whole && values.largest >= maxSteps && !b.hasWide(s) {
		// Coefficients of this size would hide a remainder from the solver.
		if quotient, ok := b.exactQuotient(s, float64(divisor)); ok {
			return quotient, Sum{}, true
		}
		if size < values.largest/maxMultiples {
			if list, ok := b.listed(s.variable(), exactly(1)); ok {
				s = b.sum(wideSum{offset: exactly(s.constant), choices: []options{list}})
			}
		}
	}
	if size < large && !b.outsize(s) {
		return Sum{}, Sum{}, false
	}
	w := b.widen(s).withoutConstant()
	least, most := b.limits(w)
	list, listed := w.only()
	switch {
	case listed && w.near.ref == 0 && !slices.ContainsFunc(list, option.fractional):
		var q, r wideSum
		q.add(list.mapped(func(x exact) exact { x, _ = x.quoRem(divisor); return x }))
		r.add(list.mapped(func(x exact) exact { _, x = x.quoRem(divisor); return x }))
		return b.sum(q), b.sum(r), true
	case max(least.size(), most.size()) < size:
		return Sum{}, s, true
	case size > exactInFloat:
		b.Fail(tag, errInexact)
		return Sum{}, Sum{}, true
	case !b.hasWide(s) && least.high < large && most.high > -large:
		return Sum{}, Sum{}, false
	}
	if max(least.size(), most.size()) >= large && len(w.choices) > 0 && w.combinations() <= maxMultiples {
		var cases []Cond
		var quotients, remainders []Sum
		for _, o := range w.choices[0] {
			each := b.sum(wideSum{w.near, w.offset.plus(o.value), w.choices[1:]})
			q, r := b.quoRem(tag, each, divisor)
			cases, quotients, remainders = append(cases, o.when), append(quotients, q), append(remainders, r)
		}
		return b.Pick(cases, quotients, true), b.Pick(cases, remainders, true), true
	}
	// Taking away a multiple of the divisor changes no remainder, while the sign stays.
	var base exact
	if least.high > 0 && least.whole() {
		base, _ = least.quoRem(divisor)
	} else if most.high < 0 && most.whole() {
		base, _ = most.quoRem(divisor)
	}
	w.offset = w.offset.minus(base.times(exactly(float64(divisor))))
	b.At(b.book.label(tag).Source)
	quotient, remainder = b.plainQuoRem(tag, b.narrow(b.sum(w)), divisor)
	return b.Add(quotient, b.constant(base)), remainder, true
}

// exactQuotient returns s / divisor, if that divides each of its numbers.
func (b *Builder) exactQuotient(s Sum, divisor float64) (Sum, bool) {
	all := b.termsOf(s)
	index, value := slices.Clone(all.index), slices.Clone(all.value)
	quotient := Const(s.constant / divisor)
	for k, id := range index {
		if math.Mod(value[k], divisor) != 0 {
			return Sum{}, false
		}
		quotient = b.Add(quotient, single(id+1).Times(value[k]/divisor))
	}
	return quotient, math.Mod(s.constant, divisor) == 0
}

// quoRem returns s / divisor and s % divisor.
func (b *Builder) quoRem(tag Tag, s Sum, divisor int) (quotient, remainder Sum) {
	if quotient, remainder, ok := b.wideDivision(tag, s, divisor); ok {
		return quotient, remainder
	}
	return b.plainQuoRem(tag, s, divisor)
}

func (b *Builder) plainQuoRem(tag Tag, s Sum, divisor int) (quotient, remainder Sum) {
	quotient, remainder = b.divide(tag, s, math.Abs(float64(divisor)))
	return quotient.Times(math.Copysign(1, float64(divisor))), remainder
}
