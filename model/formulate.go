package model

import (
	"errors"
	"math"
)

// maxBigM is the largest big-M, relative to the other coefficients of its
// row. Beyond it the integrality tolerance alone would switch the row off, so
// it stays an indicator.
const maxBigM = 1e6

// enforce writes the rows for guard ⇒ c, in which guard stands for its column.
func (f *finisher) enforce(tag Tag, guard, c Cond) {
	d := f.logic(c)
	switch {
	case guard == False || c == True:
	case d == nil:
		f.RequireGE(tag, f.number(c), f.number(guard))
	case f.relations[c.ref()] != nil:
		f.enforceRelation(tag, guard, c, f.relations[c.ref()])
	case d.op == opAnd && !c.negated():
		for _, part := range f.conjuncts(c, f.inLazy) {
			if guard == True || f.inline(part) {
				f.enforce(tag, guard, part)
			} else {
				f.RequireGE(tag, f.number(part), f.number(guard))
			}
		}
	case d.op == opAnd:
		options := f.conjuncts(c.Not(), f.inLazy)
		for k := range options {
			options[k] = options[k].Not()
		}
		f.clause(tag, guard, options)
	case d.op == opEqual:
		f.equality(tag, guard, d.sum, !c.negated())
	default:
		f.inequality(tag, guard, d.sum, d.side(), !c.negated())
	}
}

// inline reports whether c is written out where it is used, without a column.
func (f *finisher) inline(c Cond) bool {
	d := f.logic(c)
	return d != nil && (d.uses <= 1 || f.inLazy)
}

// clause enforces that guard implies one of two or more options.
func (f *finisher) clause(tag Tag, guard Cond, options []Cond) {
	if len(options) == 2 && guard == True {
		first, second := options[0], options[1]
		switch {
		case f.inline(first) && f.inline(second):
			which := f.sideOf(first, second)
			f.enforce(tag, which, first)
			f.enforce(tag, which.Not(), second)
			return
		case f.inline(first):
			f.enforce(tag, second.Not(), first)
			return
		case f.inline(second):
			f.enforce(tag, first.Not(), second)
			return
		}
	}
	if guard == True && f.chooseBox(tag, options) {
		return
	}
	var count Sum
	for _, option := range options {
		count = f.Add(count, f.number(option))
	}
	f.RequireGE(tag, count, f.number(guard))
}

// sideOf returns the binary that says which of two options is enforced.
func (f *finisher) sideOf(first, second Cond) Cond {
	if f.asWritten {
		return f.binary()
	}
	which, ok := f.sides[[2]Cond{first, second}]
	if !ok {
		if which = f.binary(); f.sides == nil {
			f.sides = map[[2]Cond]Cond{}
		}
		f.sides[[2]Cond{first, second}] = which
		f.learn(nil, which, first)
		f.learn(nil, which.Not(), second)
	}
	return which
}

func (f *finisher) helper(within span) ref {
	return f.define(definition{op: opHelper, operands: &operands{within: within}})
}

func (f *finisher) binary() Cond { return literal(f.helper(binarySpan)) }

func (f *finisher) equality(tag Tag, guard Cond, s Sum, holds bool) {
	if guard == True && holds {
		f.RequireEQ(tag, s, Sum{})
		return
	}
	if s.ref > 0 && !f.inLazy {
		if e, ok := f.encode(tag, s, smallDomain); ok {
			c := e.is(0)
			if !holds {
				c = c.Not()
			}
			f.enforce(tag, guard, c)
			return
		}
	}
	if holds {
		f.inequality(tag, guard, s, atMost, true)
		f.inequality(tag, guard, s, atLeast, true)
		return
	}
	f.clause(tag, guard, []Cond{f.LT(s, Sum{}), f.GT(s, Sum{})})
}

// inequality enforces that under guard the comparison of s with zero holds, or does not.
func (f *finisher) inequality(tag Tag, guard Cond, s Sum, direction side, holds bool) {
	s, direction = f.threshold(s, direction, holds)
	if guard != True && f.ranges.of(s).reach(direction)*float64(direction) <= 0 {
		return // the bounds see to it
	}
	f.switched(tag, guard, s, direction, f.reachWhere(guard.Not(), s, direction))
	f.switchEachTerm(tag, guard, s, direction)
}

// switched keeps s on one side of zero under guard, given that s gets no
// further than reach otherwise: s ≤ reach·(1 - guard), or an indicator row.
func (f *finisher) switched(tag Tag, guard Cond, s Sum, direction side, reach float64) {
	source := f.source
	if f.source = declaredBounds; guard == True {
		f.requireSide(tag, s, direction)
		return
	}
	indicator := Indicator{Row: int32(len(f.lower) + f.rows.n), When: !guard.negated()}
	needs := notBelow // also where reach is 0, since the row is an indicator again in Problem.Unstrengthened
	if guard.negated() {
		needs = notAbove
	}
	if math.Abs(reach) <= maxBigM*max(f.ranges.of(s).largest, Margin) {
		off := guard.Not().value()
		if f.host != nil {
			off = f.number(guard.Not())
		}
		f.requireSide(tag, f.Sub(s, off.Times(reach)), direction)
		if !f.inLazy {
			indicator.Col = f.column(tag, guard.ref(), needs)
			f.book.switches = append(f.book.switches, bigM{indicator, reach, -s.constant, direction, source})
		}
		return
	}
	if f.inLazy {
		f.Fail(tag, errors.New("a lazy requirement under a condition needs bounds on its columns"))
		return
	}
	indicator.Col = f.column(tag, guard.ref(), needs)
	f.indicators = append(f.indicators, indicator)
	f.requireSide(tag, s, direction)
}

// tie writes the rows that keep a definition's column on one side of its value.
func (f *finisher) tie(t task) {
	d, y := *f.definition(t.of), single(t.of)
	direction := atMost // of the column less its value
	if t.need == notBelow {
		direction = atLeast
	}
	if l := f.rungs[t.of]; l != nil && !l.written {
		return
	}
	switch d.op {
	case opSum, opSet:
		f.tieSum(t, d.sum)
	case opAtMost, opAtLeast, opEqual, opAnd:
		c := literal(t.of)
		if t.need == notBelow {
			c = c.Not()
		}
		f.enforce(t.tag, c, c)
	case opIf:
		then, otherwise := d.args[0], d.args[1]
		gap := f.Sub(otherwise, then)
		if !d.shared {
			f.switched(t.tag, d.left, f.Sub(y, then), direction, f.reachWhere(d.left.Not(), gap, direction))
		}
		f.switched(t.tag, d.left.Not(), f.Sub(y, otherwise), direction, f.reachWhere(d.left, gap.Neg(), direction))
	case opPredicate:
		f.tiePredicate(t, d.predicate)
	case opInfinite:
		f.Fail(t.tag, errInfinite)
	case opWide:
		f.At(f.book.sourceOf(t.of))
		f.tieExpansion(t, direction, func() Sum { return f.narrow(y) })
	case opBest:
		f.tieExpansion(t, direction, func() Sum { return f.bestOf(d) })
	case opMax:
		f.tieMax(t, d.args)
	case opProduct:
		f.tieExpansion(t, direction, func() Sum { return f.expandProduct(d.tag.auxiliary(), d.args[0], d.args[1]) })
	case opPiecewise:
		if !d.curve.bends(-float64(direction)) {
			f.tieExpansion(t, direction, func() Sum { return f.expandCurve(d.tag.auxiliary(), d.curve, d.sum) })
			return
		}
		for k := range d.curve.segments() {
			f.requireSide(t.tag, f.Sub(y, d.curve.line(k, d.sum)), direction)
		}
	}
}

func (f *finisher) tieMax(t task, args []Sum) {
	y := single(t.of)
	switch {
	case t.need == notBelow:
		for _, arg := range args {
			f.RequireGE(t.tag, y, arg)
		}
	case f.shareAmongOptions(t.tag, y, args):
	case len(args) == 2:
		first, gap := f.binary(), f.ranges.of(f.Sub(args[1], args[0]))
		f.switched(t.tag, first, f.Sub(y, args[0]), atMost, gap.upper)
		f.switched(t.tag, first.Not(), f.Sub(y, args[1]), atMost, -gap.lower)
	default:
		var chosen Sum
		for _, arg := range args {
			c, excess := f.binary(), f.Sub(y, arg)
			f.switched(t.tag, c, excess, atMost, f.ranges.of(excess).upper)
			chosen = f.Add(chosen, c.value())
		}
		f.RequireEQ(t.tag, chosen, Const(1))
	}
}

// tieExpansion ties a column to an exact formulation that both directions share.
func (f *finisher) tieExpansion(t task, direction side, expand func() Sum) {
	if !f.placement(t.of).expanded {
		expansion := expand()
		at := f.placement(t.of)
		at.expansion, at.expanded = expansion, true
	}
	f.requireSide(t.tag, f.Sub(single(t.of), f.placement(t.of).expansion), direction)
}

// expandCurve is the incremental formulation: a column for the length covered
// of each segment, and binaries that let one start only when the last is full.
func (f *finisher) expandCurve(tag Tag, c curve, s Sum) Sum {
	values := f.ranges.of(s)
	x, y := Const(c.xs[0]), Const(c.ys[0])
	var previous Sum
	var before span
	for k := range c.segments() {
		within := span{upper: c.xs[k+1] - c.xs[k]}
		open := looseColumn{upper: within.upper}
		if k == 0 {
			within.lower, open.lower = min(0, values.lower-c.xs[0]), math.Inf(-1)
		} else if k == c.segments()-1 {
			within.upper, open.upper = max(0, values.upper-c.xs[k]), math.Inf(1)
		}
		covered := single(f.helper(within))
		open.col = f.column(tag, covered.ref, 0)
		f.book.loose = append(f.book.loose, open)
		if k > 0 {
			full := f.binary()
			f.switched(tag, full, previous.Plus(-before.upper), atLeast, before.lower-before.upper)
			f.switched(tag, full.Not(), covered, atMost, within.upper)
		}
		x, y = f.Add(x, covered), f.Add(y, covered.Times(c.slope(k)))
		previous, before = covered, within
	}
	f.RequireEQ(tag, s, x)
	return y
}
