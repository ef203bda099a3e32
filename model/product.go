package model

import (
	"errors"
	"math"
	"math/bits"
	"slices"
)

// binaryExpansion writes a sum as lowest + step·Σ 2^k·digits[k].
type binaryExpansion struct {
	lowest, step float64
	digits       []Cond
}

const (
	// maxFactorValues bounds the values of an expanded factor. With more, the
	// integrality tolerance on its highest digit would be worth many steps.
	maxFactorValues = 1 << 32
	// fewBinaries is the number of terms up to which a sum of binaries, such as
	// a lookup, is multiplied term by term, which is tighter than by digits.
	fewBinaries = 16
)

// expandProduct returns s·t as a sum of products in which one factor is a binary.
func (f *finisher) expandProduct(tag Tag, s, t Sum) Sum {
	values, other := f.ranges.of(s.variable()), f.ranges.of(t.variable())
	if other.count() < values.count() {
		s, t, values = t, s, other
	}
	if values.count() <= maxFactorValues && !f.ofFewBinaries(s) {
		return f.multiplyDigits(tag, s, t, values)
	}
	known := map[ref]bool{}
	switch {
	case f.discrete(s, known):
		return f.distribute(tag, s, t)
	case f.discrete(t, known):
		return f.distribute(tag, t, s)
	}
	f.Fail(tag, errors.New("a product needs one factor that takes whole values between known bounds, at most 2^32 of them, unless it is only added to the last objective"))
	return Sum{}
}

func (f *finisher) ofFewBinaries(s Sum) bool {
	index := f.termsOf(s).index
	return len(index) <= fewBinaries && !slices.ContainsFunc(index, func(id int32) bool { return !f.isBinary(id + 1) })
}

// multiplyDigits expands s in binary, and multiplies t by each digit (Glover's linearisation).
func (f *finisher) multiplyDigits(tag Tag, s, t Sum, values span) Sum {
	e, ok := f.digits[s.variable()]
	if !ok {
		e = binaryExpansion{lowest: values.lower, step: max(values.step, 1)}
		total := Const(e.lowest)
		for k := range bits.Len64(uint64(max(values.count()-1, 0))) {
			e.digits = append(e.digits, f.binary())
			total = f.Add(total, e.digits[k].value().Times(math.Ldexp(e.step, k)))
		}
		f.RequireEQ(tag, s.variable(), total)
		if f.digits == nil {
			f.digits = map[Sum]binaryExpansion{}
		}
		f.digits[s.variable()] = e
	}
	product := t.Times(e.lowest + s.constant)
	for k, digit := range e.digits {
		product = f.Add(product, f.If(digit, t, Sum{}).Times(math.Ldexp(e.step, k)))
	}
	return product
}

// discrete reports whether s, though perhaps not whole, is made of bounded
// whole numbers by sums, conditions, maxima and products.
func (f *finisher) discrete(s Sum, known map[ref]bool) bool {
	for _, id := range slices.Clone(f.termsOf(s).index) {
		is, ok := known[id+1]
		if !ok {
			is = f.ranges.ofRef(id+1).count() <= maxFactorValues
			if !is && id+1 >= firstDefinition {
				d := f.definition(id + 1)
				is = d.op == opBest || d.op == opSum && f.discrete(d.sum, known) || (d.op == opIf || d.op == opMax || d.op == opProduct) &&
					!slices.ContainsFunc(d.args, func(arg Sum) bool { return !f.discrete(arg, known) })
			}
			known[id+1] = is
		}
		if !is {
			return false
		}
	}
	return true
}

// distribute multiplies t by each term of s, which is discrete.
func (f *finisher) distribute(tag Tag, s, t Sum) Sum {
	all := f.termsOf(s)
	index, value := slices.Clone(all.index), slices.Clone(all.value)
	product := t.Times(s.constant)
	for k, id := range index {
		product = f.Add(product, f.multiplyTerm(tag, id+1, t).Times(value[k]))
	}
	return product
}

func (f *finisher) multiplyTerm(tag Tag, r ref, t Sum) Sum {
	if f.ranges.ofRef(r).count() <= maxFactorValues {
		return f.Mul(tag, single(r), t)
	}
	d := *f.definition(r)
	switch d.op {
	case opIf:
		return f.If(d.left, f.Mul(tag, d.args[0], t), f.Mul(tag, d.args[1], t))
	case opBest:
		return f.Mul(tag, f.bestOf(d), t)
	case opSum:
		return f.distribute(tag, d.sum, t)
	case opProduct:
		return f.Mul(tag, d.args[0], f.Mul(tag, d.args[1], t))
	}
	var product, chosen Sum // of a maximum: one binary says which argument is the largest
	for _, arg := range d.args {
		c := f.binary()
		shortfall := f.Sub(single(r), arg)
		f.switched(tag, c, shortfall, atMost, f.ranges.of(shortfall).upper)
		product, chosen = f.Add(product, f.If(c, f.Mul(tag, arg, t), Sum{})), f.Add(chosen, c.value())
	}
	f.RequireEQ(tag, chosen, Const(1))
	return product
}
