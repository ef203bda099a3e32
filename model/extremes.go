package model

import (
	"math"
	"slices"
)

// The best of the data whose conditions hold, as the distance to the nearest open
// site, is written as a running minimum that is updated under a condition. Step by
// step that is a chain of big-Ms. Builder.If recognises the steps, so that the whole
// can be one maximum, whose relaxation is that of assigning a share to each option.

// offer is the last maximum or comparison between a value and data, which an If may follow.
type offer struct {
	old     Sum
	data    float64
	sign    float64 // 1 for a maximum, or if test says that the data is larger; else -1
	test    Cond
	outcome Sum // of a maximum
	isTest  bool
}

// extreme says that a sum is sign·best where some holds, and otherwise start.
type extreme struct {
	sign        float64
	some        Cond
	best, start Sum
	within      span // of best
}

func (b *Builder) noteLargest(sums []Sum, sign float64, largest Sum) {
	if len(sums) != 2 {
		return
	}
	// If both are data, the one that wins is the news.
	old, data := sums[0], sums[1]
	if data.ref != 0 || old.ref == 0 && sign*old.constant > sign*data.constant {
		old, data = data, old
	}
	if data.ref == 0 {
		b.offer = offer{old: old, data: data.constant, sign: sign, outcome: largest.Times(sign)}
	}
}

func (b *Builder) noteComparison(op op, l, r Sum, test Cond) {
	if op == opEqual || l.ref != 0 && r.ref != 0 {
		return
	}
	if _, known := b.extremes[l]; r.ref == 0 && (l.ref != 0 || known || math.Abs(l.constant) > math.Abs(r.constant)) {
		l, r, op = r, l, op.mirrored()
	}
	b.offer = offer{old: r, data: l.constant, sign: -float64((&definition{op: op}).side()), test: test, isTest: true}
}

// offered returns the condition under which If(c, then, otherwise) takes the better
// of otherwise and the data on offer, and whether better is larger (1) or smaller.
func (b *Builder) offered(c Cond, then, otherwise Sum) (when Cond, sign float64, ok bool) {
	o := b.offer
	if o.sign == 0 || o.old != otherwise || !(math.Abs(o.data) < large) {
		return False, 0, false
	}
	if !o.isTest {
		return c, o.sign, then == o.outcome
	}
	test, when := c, True
	if d := b.logic(c); o.test.ref() == 0 {
		test, when = True, c
	} else if d != nil && d.op == opAnd && !c.negated() && c.ref() != o.test.ref() {
		if test, when = d.right, d.left; when.ref() == o.test.ref() {
			test, when = when, test
		}
	}
	if test != o.test {
		o.sign = -o.sign
	}
	return when, o.sign, then == Const(o.data) && test.ref() == o.test.ref() && when != True
}

// improve returns If(c, then, otherwise) if that is a step of a running minimum or maximum over data.
func (b *Builder) improve(c Cond, then, otherwise Sum) (Sum, bool) {
	when, sign, ok := b.offered(c, then, otherwise)
	if !ok || b.finished {
		return Sum{}, false
	}
	data := sign * b.offer.data
	e, continued := b.extremes[otherwise]
	if !continued || e.sign != sign {
		e, continued = extreme{sign: sign, start: otherwise}, false
	}
	start := b.widen(e.start)
	first := sign * (start.near.constant + start.offset.high)
	if start.near.ref != 0 || len(start.choices) > 0 || !(data > first) {
		return Sum{}, false
	}
	b.offer = offer{}
	if !continued {
		e.best, e.within = Const(data), span{lower: data, upper: data, whole: true}
		if data-first <= nearStart*(1+math.Abs(data)) { // the start is one more option, which is always there
			e.some, e.best, e.within.lower = True, Const(first), first
		}
		e.within.admit(e.within.lower, true)
	}
	e.within.lower, e.within.upper = min(e.within.lower, data), max(e.within.upper, data)
	if e.within.admit(data, true); e.some != False {
		b.use(when)
		b.use(e.some)
		e.best = single(b.define(definition{op: opBest, left: when, right: e.some, sum: e.best, operands: &operands{args: []Sum{Const(data)}, within: e.within}}))
	}
	e.some = b.Or(e.some, when)
	result := b.If(e.some, e.best.Times(sign), e.start)
	if b.extremes == nil {
		b.extremes = map[Sum]extreme{}
	}
	b.extremes[result] = e
	return result, true
}

// nearStart is how many times its first option a start may be off and still be a coefficient.
const nearStart = 1e4

// bestOf returns an opBest in terms of other definitions.
func (f *finisher) bestOf(d definition) Sum {
	floor := Const(d.within.lower)
	return f.Max(f.If(d.right, d.sum, floor), f.If(d.left, d.args[0], floor))
}

// joinedBest returns an opBest, and those that it absorbs, as one maximum.
func (s *simplifier) joinedBest(d *definition) Sum {
	floor := Const(d.within.lower)
	args := []Sum{floor}
	for {
		args = append(args, s.choice(s.cond(d.left), d.args[0], floor))
		if d.sum.ref < firstDefinition || !s.absorbed[d.sum.ref-firstDefinition] {
			return s.maximum(append(args, s.choice(s.cond(d.right), s.imageOf(d.sum), floor)), floor.constant)
		}
		d = s.definition(d.sum.ref)
	}
}

// shareAmongOptions keeps y below the largest of args if each is data that a
// condition chooses. It gives each option a share, which it may have only if it holds.
func (f *finisher) shareAmongOptions(tag Tag, y Sum, args []Sum) bool {
	if f.asWritten || len(args) < 3 || slices.ContainsFunc(args, func(arg Sum) bool { return arg.ref != 0 && !f.isBinary(arg.ref) }) {
		return false
	}
	floor := math.Inf(-1)
	for _, arg := range args {
		floor = max(floor, arg.constant+min(arg.coef, 0))
	}
	limit, total := Const(floor), Sum{}
	for _, arg := range args {
		if gain := arg.constant + max(arg.coef, 0) - floor; gain > 0 {
			share := single(f.helper(span{upper: 1}))
			f.RequireLE(tag, share, f.number(literal(arg.ref)^Truth(arg.coef < 0)))
			limit, total = f.Add(limit, share.Times(gain)), f.Add(total, share)
		}
	}
	f.RequireLE(tag, total, Const(1))
	f.RequireLE(tag, y, limit)
	f.book.note(bestOption, tag)
	return true
}
