package linear

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/model"
)

// order is the condition start + length ≤ time.
type order struct{ start, length, time global.Int }

func (o order) excess() sum {
	return sum{}.plusInt(1, o.start).plusInt(1, o.length).plusInt(-1, o.time)
}

func (o order) holds(x []float64) bool { return o.start.At(x)+o.length.At(x) <= o.time.At(x) }

// decided returns the truth of o if the bounds settle it.
func (e *Equivalent) decided(o order) (truth global.Literal, ok bool) {
	least, most := e.span(o.excess().merged())
	return global.Literal{Col: global.None, Negated: most <= 0}, most <= 0 || least > 0
}

// implying returns a literal that can be true exactly where o holds. Constraints share these.
func (e *Equivalent) implying(o order) global.Literal {
	l, ok := e.decided(o)
	if ok {
		return l
	}
	if l, ok = e.orders[o]; !ok {
		l = e.binary(o.holds)
		e.orders[o] = l
		e.atMostZero(l, o.excess())
	}
	return l
}

// noOverlap is the disjunctive formulation (Manne): of two tasks that take room, one ends before the other starts.
func (e *Equivalent) noOverlap(c *global.Constraint, on global.Literal) {
	zero := global.Constant(0)
	for k, t := range c.Tasks {
		if !e.affords(k) {
			return
		}
		for _, u := range c.Tasks[:k] {
			excuses := []global.Literal{
				on.Not(), e.settled(t.Absent), e.settled(u.Absent),
				e.implying(order{zero, t.Length, zero}), e.implying(order{zero, u.Length, zero}),
			}
			first, second := order{t.Start, t.Length, u.Start}, order{u.Start, u.Length, t.Start}
			a, _ := e.decided(first)
			b, _ := e.decided(second)
			switch {
			case a == global.True || b == global.True || slices.Contains(excuses, global.True):
			case slices.ContainsFunc(excuses, func(l global.Literal) bool { return l != global.False }):
				e.clause(append(excuses, e.implying(first), e.implying(second))...)
			default:
				which := e.binary(first.holds)
				e.atMostZero(which, first.excess())
				e.atMostZero(which.Not(), second.excess())
			}
		}
	}
}

// cumulative is the task decomposition (Schutt, Feydy, Stuckey and Wallace): it
// limits the load where each task starts, so its size does not grow with the horizon.
func (e *Equivalent) cumulative(c *global.Constraint, on global.Literal) {
	e.atMostZero(on, sum{}.plusInt(-1, c.Capacity))
	for _, at := range c.Tasks {
		if !e.affords(len(c.Tasks)) {
			return
		}
		load := sum{}.plusInt(-1, c.Capacity)
		for _, t := range c.Tasks {
			covers := e.covers(t, at.Start)
			if t.Use.Col == global.None {
				load = load.plusLiteral(float64(max(t.Use.Offset, 0)), covers)
			} else if covers != global.False {
				load = append(load, term{e.share(covers, t.Use), 1})
			}
		}
		e.atMostZero(on, load)
	}
}

// covers returns a literal that is true wherever t runs at the given time.
func (e *Equivalent) covers(t global.Task, time global.Int) global.Literal {
	ended, waits := order{t.Start, t.Length, time}, order{time, global.Constant(1), t.Start}
	excuses := []global.Literal{e.settled(t.Absent), e.implying(ended), e.implying(waits)}
	switch {
	case slices.Contains(excuses, global.True):
		return global.False
	case excuses[1] == global.False && excuses[2] == global.False:
		return excuses[0].Not()
	}
	covers := e.binary(func(x []float64) bool { return !t.Absent.At(x) && !ended.holds(x) && !waits.holds(x) })
	e.clause(append(excuses, covers)...)
	return covers
}

// share returns a column that is at least 0, and at least use where covers holds.
func (e *Equivalent) share(covers global.Literal, use global.Int) int32 {
	_, most := e.span(sum{}.plusInt(1, use).merged())
	j := e.column(model.Continuous, 0, math.Max(most, 0))
	e.fills = append(e.fills, func(x []float64) {
		if covers.At(x) {
			x[j] = max(use.At(x), 0)
		}
	})
	e.atMostZero(covers, sum{{j, -1}}.plusInt(1, use))
	return j
}
