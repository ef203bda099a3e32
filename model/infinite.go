package model

import (
	"errors"
	"math"
	"slices"
)

// A value may be infinite under a condition, as is a running minimum that starts
// from +∞ and is updated by If. Such a sum has a term that stands for the
// infinity, and If, Max, comparisons and objectives take it apart.

// extended is +∞ where above holds, -∞ where below does, and otherwise finite.
type extended struct {
	finite       Sum
	above, below Cond
}

var errInfinite = errors.New("it computes with a value that is infinite under a condition; start from a finite number that is large enough")

// unbounded reports whether any of the sums may be infinite.
func (b *Builder) unbounded(sums ...Sum) bool {
	return slices.ContainsFunc(sums, func(s Sum) bool {
		return math.IsInf(s.constant, 0) || b.infinite && slices.ContainsFunc(b.termsOf(s).index, b.isInfinite)
	})
}

func (b *Builder) isInfinite(id int32) bool {
	return id+1 >= firstDefinition && b.definition(id+1).op == opInfinite
}

func (b *Builder) split(s Sum) extended {
	if math.IsInf(s.constant, 0) {
		return extended{above: Truth(s.constant > 0), below: Truth(s.constant < 0)}
	}
	if !b.unbounded(s) {
		return extended{finite: s}
	}
	all := b.termsOf(s)
	index, value := slices.Clone(all.index), slices.Clone(all.value)
	e := extended{finite: Const(s.constant)}
	for k, id := range index {
		switch {
		case !b.isInfinite(id):
			e.finite = b.Add(e.finite, single(id+1).Times(value[k]))
		case value[k] > 0:
			e.above = b.Or(e.above, b.definition(id+1).left)
		default:
			e.below = b.Or(e.below, b.definition(id+1).left)
		}
	}
	return e
}

func (b *Builder) join(e extended) Sum {
	for k, c := range [...]Cond{e.above, e.below} {
		switch sign := float64(1 - 2*k); c {
		case True:
			return Const(math.Inf(int(sign)))
		case False:
		default:
			b.infinite = true
			e.finite = b.Add(e.finite, single(b.define(definition{op: opInfinite, left: c})).Times(sign))
		}
	}
	return e.finite
}

func (e extended) endless() bool { return e.above == True || e.below == True }

func (b *Builder) extendedIf(c Cond, then, otherwise Sum) Sum {
	s, t := b.split(then), b.split(otherwise)
	// Where a value is infinite its finite part may be anything, so it is what costs least.
	if s.endless() {
		s.finite = t.finite
	} else if t.endless() {
		t.finite = s.finite
	}
	return b.join(extended{b.If(c, s.finite, t.finite), b.IfCond(c, s.above, t.above), b.IfCond(c, s.below, t.below)})
}

func (b *Builder) extendedMax(sums []Sum) Sum {
	most := b.split(sums[0])
	for _, next := range sums[1:] {
		e := b.split(next)
		value := b.If(most.below, e.finite, b.If(e.below, most.finite, b.Max(most.finite, e.finite)))
		most = extended{value, b.Or(most.above, e.above), b.And(most.below, e.below)}
	}
	return b.join(most)
}

func (b *Builder) extendedCompare(op op, l, r Sum) Cond {
	s, t := b.split(l), b.split(r)
	finite := b.compare(op, s.finite, t.finite)
	switch op {
	case opEqual:
		return b.All(b.Same(s.above, t.above), b.Same(s.below, t.below), b.Any(s.above, s.below, finite))
	case opAtLeast:
		s, t = t, s
	}
	return b.Any(s.below, t.above, b.All(s.above.Not(), t.below.Not(), finite))
}

// finiteGoal returns an objective that ranks plans as g does, and rules out
// those that it makes infinitely bad.
func (b *Builder) finiteGoal(g goal) goal {
	e, tag := b.split(g.sum), b.Site("finite objective", "")
	worst, best, sign := e.above, e.below, -1.0
	if g.maximize {
		worst, best, sign = e.below, e.above, 1
	}
	b.Require(tag, worst.Not())
	e.finite = b.ranking(goal{e.finite, g.maximize})
	if best != False {
		values := b.declared.of(e.finite)
		if !finite(values.upper - values.lower) {
			b.Fail(tag, errInfinite)
		}
		e.finite = b.Add(e.finite, b.Num(best).Times(sign*(values.upper-values.lower+1)))
	}
	return goal{e.finite, g.maximize}
}
