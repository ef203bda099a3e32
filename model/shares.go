package model

import "slices"

// A value that counts under several cases which exclude each other, as an amount
// does at the price of the mode chosen, is shared out among them: each case gets
// a column that is zero unless it holds, and these add up to the value. That is the
// convex hull of the disjunction (Balas), where a product for each case is not.

// gate is a choice between data and a multiple of a base.
type gate struct {
	when  Cond // where the base counts
	value Sum
	data  float64
}

func (d *definition) gate() (gate, bool) {
	then, otherwise := d.args[0], d.args[1]
	if then.ref == 0 {
		return gate{d.left.Not(), otherwise, then.constant}, otherwise.isModerate()
	}
	return gate{d.left, then, otherwise.constant}, otherwise.ref == 0 && then.isModerate()
}

// caseKey is a base, and what has the cases: an encoded integer, or else a condition.
type caseKey struct {
	base  ref
	index *variable
	cond  ref
}

type caseGroup struct {
	gates  int
	values []float64 // of the index, at which the base counts
	shares map[float64]Sum
}

type caseGroups map[caseKey]*caseGroup

// caseOf returns the one value of an encoded integer at which c holds.
func (u *univariates) caseOf(c Cond) (index *variable, value float64, ok bool) {
	f, ok := u.known(c.ref())
	if !ok || !f.of.encoded {
		return nil, 0, false
	}
	count := 0.0
	for k, l := range f.lines {
		if from, to := f.of.piece(f.function, k); (l.offset == 1) != c.negated() {
			value, count = from, count+(to-from)/f.of.step+1
		}
	}
	return f.of, value, count == 1
}

func (u *univariates) caseKeyOf(g gate) (caseKey, float64) {
	if index, value, ok := u.caseOf(g.when); ok {
		return caseKey{base: g.value.ref, index: index}, value
	}
	return caseKey{base: g.value.ref, cond: g.when.ref()}, 0
}

func (u *univariates) planShares() {
	u.cases = caseGroups{}
	u.eachInUse(func(r ref, d *definition) {
		if _, ok := u.known(r); ok || d.op != opIf {
			return
		}
		g, ok := d.gate()
		if !ok {
			return
		}
		key, value := u.caseKeyOf(g)
		group := u.cases[key]
		if group == nil {
			group = &caseGroup{}
			u.cases[key] = group
		}
		group.gates, group.values = group.gates+1, append(group.values, value)
	})
}

// share returns the image of a choice, if others count the same base under its cases.
func (u *univariates) share(d *definition) (Sum, bool) {
	g, ok := d.gate()
	if !ok {
		return Sum{}, false
	}
	key, value := u.caseKeyOf(g)
	group := u.cases[key]
	if group.gates < 2 {
		return Sum{}, false
	}
	u.book.note(shareByCase, u.tag)
	base, when := u.imageOf(g.value.base()), u.cond(g.when)
	var share Sum
	switch {
	case key.index != nil:
		if group.shares == nil {
			u.shareOut(group, key.index, base)
		}
		share = group.shares[value]
	case when.negated():
		share = u.plus(base, u.choice(when.Not(), base, Sum{}).Neg())
	default:
		share = u.choice(when, base, Sum{})
	}
	return u.plus(share.Times(g.value.coef), when.value().Times(g.value.constant-g.data)).Plus(g.data), true
}

// shareOut makes a share of base for each case of a group and one for all others.
func (u *univariates) shareOut(group *caseGroup, index *variable, base Sum) {
	slices.Sort(group.values)
	group.values, group.shares = slices.Compact(group.values), map[float64]Sum{}
	e := u.encode(index)
	if len(group.values) == 1 || base.ref == 0 {
		for _, value := range group.values {
			group.shares[value] = u.choice(e.is(value), base, Sum{})
		}
		return
	}
	var total Sum
	newShare := func(when Cond) Sum {
		share := single(u.define(definition{op: opIf, left: when, operands: &operands{args: []Sum{base, {}}, shared: true}}))
		total = u.Add(total, share)
		return share
	}
	others := []function{straight(0, 1)}
	for _, value := range group.values {
		group.shares[value] = newShare(e.is(value))
		others = append(others, index.compare(opEqual, straight(1, -value), 0).scaled(-1, 0))
	}
	if rest := u.setOf(univariate{index, index.total(others)}); rest != False {
		newShare(rest)
	}
	u.RequireEQ(u.tag.auxiliary(), total, base)
}

// rowByCases writes a requirement on the bool that an integer picks, such as
// open[site], as one for each value: site == k ⇒ open[k]. That needs no products.
func (u *univariates) rowByCases(t linear, lower, upper float64) (Cond, bool) {
	if len(t) < 2 || badBounds(lower, upper) != "" {
		return False, false
	}
	var index *variable
	picked := map[float64]Sum{}
	for _, term := range t {
		if term.ref < firstDefinition || u.definition(term.ref).op != opIf {
			return False, false
		}
		g, ok := u.definition(term.ref).gate()
		of, value, isCase := u.caseOf(g.when)
		_, repeated := picked[value]
		if !ok || !isCase || g.data != 0 || !u.isBinary(g.value.ref) || repeated || index != nil && of != index {
			return False, false
		}
		index, picked[value] = of, g.value.Times(term.coef)
	}
	all, e := True, u.encode(index)
	for x := index.lower; x <= index.upper; x += index.step {
		s := picked[x]
		allows := func(v float64) Cond { return Truth(AtMost(lower, v) && AtMost(v, upper)) }
		on, off := allows(s.coef+s.constant), allows(s.constant)
		if on != off {
			on = u.cond(literal(s.ref)) ^ off
		}
		all = u.both(all, u.either(e.is(x).Not(), on))
	}
	u.book.note(valueByValue, u.tag)
	return all, true
}
