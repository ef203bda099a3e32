package model

import (
	"errors"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
)

// The products in the last objective become the problem's quadratic term. Those
// with a discrete factor could be linearised, but a convex term is far tighter,
// so they join it unless that spoils its convexity.

// productTaker takes products out of sums.
type productTaker struct {
	*finisher
	discreteToo bool
	holding     map[ref]bool // whether a definition has a product to take
	discreteRef map[ref]bool
	factors     factorTable
	guarded     map[guardedFactor]int32
}

type guardedFactor struct {
	guard  Cond
	factor int32
}

// taken is a product of two factors, and where it was written.
type taken struct {
	psd.Product
	tag Tag
}

func (f *finisher) newProductTaker(discreteToo bool) *productTaker {
	return &productTaker{
		finisher: f, discreteToo: discreteToo, holding: map[ref]bool{}, discreteRef: map[ref]bool{},
		factors: factorTable{b: f.Builder, byHash: map[uint64][]int32{}, bySum: map[Sum]multiple{}}, guarded: map[guardedFactor]int32{},
	}
}

// takeProducts moves products from the objectives, whose terms are goals, to f.quadratic.
func (f *finisher) takeProducts(goals []terms) {
	found := false
	for k := f.retired; k < f.definitions.n && !found; k++ {
		found = f.definitions.at(k).op == opProduct
	}
	if !found {
		return
	}
	f.nonlinear = f.newProductTaker(false)
	for k := range f.objectives {
		g, last := &f.objectives[k], k == len(f.objectives)-1
		rest, products := f.nonlinear.split(g.sum)
		if !last {
			if len(products) > 0 {
				f.Fail(products[0].tag, errors.New("only the last of several objectives may have products of continuous decisions"))
			}
			continue
		}
		var fault error
		done := false
		if !f.asWritten && !f.wide {
			all := f.newProductTaker(true)
			if rest, more := all.split(g.sum); len(more) > len(products) {
				done = all.adopt(g, rest, more) == nil
			}
		}
		if !done && len(products) > 0 {
			fault = f.nonlinear.adopt(g, rest, products)
			done = fault == nil
		}
		if fault != nil && f.err == nil {
			f.err = fault
		}
		if done {
			goals[k] = terms{}
			f.flatten(&goals[k], g.sum, Sum{})
		}
	}
}

// holds reports whether a definition has a product to take. It is false for a nil taker.
func (t *productTaker) holds(r ref) bool {
	// Beyond this size, the square of a whole number is not exact in a quadratic program.
	const largestFactor = 1e6
	if t == nil || r < firstDefinition {
		return false
	}
	is, known := t.holding[r]
	if known {
		return is
	}
	switch d := t.definition(r); d.op {
	case opProduct:
		s, u := t.ranges.of(d.args[0]), t.ranges.of(d.args[1])
		is = t.discreteToo && max(-s.lower, s.upper, -u.lower, u.upper) <= largestFactor ||
			min(s.count(), u.count()) > maxFactorValues && !t.discrete(d.args[0], t.discreteRef) && !t.discrete(d.args[1], t.discreteRef)
	case opIf:
		is = t.anyHolds(d.args[0]) || t.anyHolds(d.args[1])
	case opSum:
		is = t.anyHolds(d.sum)
	}
	t.holding[r] = is
	return is
}

func (t *productTaker) anyHolds(s Sum) bool {
	return slices.ContainsFunc(t.expand(s), func(term scaled) bool { return t.holds(term.ref) })
}

// split returns s as a linear sum and products. A product under a condition is
// the product of its factors under that condition.
func (t *productTaker) split(s Sum) (rest Sum, products []taken) {
	if t.meter.Stopped() {
		panic(outOfTime{})
	}
	rest = Const(s.constant)
	for _, term := range t.expand(s) {
		if !t.holds(term.ref) {
			rest = t.Add(rest, Sum{term.ref, 1, term.coef, 0})
			continue
		}
		var linearPart Sum
		from := len(products)
		switch d := *t.definition(term.ref); d.op {
		case opProduct:
			linearPart, products = t.product(d, products)
		case opSum:
			var inner []taken
			linearPart, inner = t.split(d.sum)
			products = append(products, inner...)
		default:
			then, onTrue := t.split(d.args[0])
			otherwise, onFalse := t.split(d.args[1])
			t.At(t.book.sourceOf(term.ref))
			linearPart = t.plainIf(d.left, then, otherwise)
			products = append(append(products, t.under(d.left, onTrue)...), t.under(d.left.Not(), onFalse)...)
		}
		for k := from; k < len(products); k++ {
			products[k].Coef *= term.coef
		}
		rest = t.Add(rest, linearPart.Times(term.coef))
	}
	return rest, products
}

// product appends a product, or returns it if the terms of a factor cancel.
func (t *productTaker) product(d definition, products []taken) (Sum, []taken) {
	s, u := t.factors.find(d.args[0]), t.factors.find(d.args[1])
	switch {
	case s.factor < 0:
		return d.args[1].Times(s.times), products
	case u.factor < 0:
		return d.args[0].Times(u.times), products
	}
	// Num(c)*x*x multiplies x under c by x, which is as well taken under c.
	if inner := t.unguarded(s.factor); inner.factor == u.factor {
		u = multiple{s.factor, u.times / inner.times}
	} else if inner := t.unguarded(u.factor); inner.factor == s.factor {
		s = multiple{u.factor, s.times / inner.times}
	}
	return Sum{}, append(products, taken{psd.Product{I: s.factor, J: u.factor, Coef: s.times * u.times}, d.tag})
}

// unguarded returns x for a factor that is x under a condition and zero elsewhere, and otherwise no factor.
func (t *productTaker) unguarded(factor int32) multiple {
	if f := t.factors.list[factor]; len(f.terms) == 1 && f.constant == 0 && f.terms[0].ref >= firstDefinition {
		if d := t.definition(f.terms[0].ref); d.op == opIf && slices.Contains(d.args, Sum{}) {
			return t.factors.find(t.Add(d.args[0], d.args[1]))
		}
	}
	return multiple{factor: -1}
}

// under returns the products where c holds, and zero elsewhere.
func (t *productTaker) under(c Cond, products []taken) []taken {
	guard := func(factor int32) int32 {
		key := guardedFactor{c, factor}
		if _, ok := t.guarded[key]; !ok {
			f := t.factors.list[factor]
			t.guarded[key] = t.factors.find(t.plainIf(c, t.build(f.terms, f.constant), Sum{})).factor
		}
		return t.guarded[key]
	}
	for k, p := range products {
		products[k].I, products[k].J = guard(p.I), guard(p.J)
	}
	return products
}
