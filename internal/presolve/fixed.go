package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// removeIfFixed removes a column whose bounds leave it no room.
func (s *state) removeIfFixed(j int32) {
	c := &s.cols[j]
	if width := c.upper - c.lower; width > 0 {
		// Bounds that differ by rounding errors only.
		if c.keep || width > negligible || width > cancellation*math.Abs(c.lower) || width*s.largest(c.entries) > negligible {
			return
		}
		s.setBounds(j, c.lower, c.lower)
	}
	if !c.keep || len(c.entries) > 0 && !s.relax {
		s.fix(j, c.lower)
		s.found()
	}
}

// fix gives column j the value v and takes it out of the problem. In an LP, v
// is one of its bounds, or zero if it has none, and the column is not a kept one.
func (s *state) fix(j int32, v float64) {
	c := &s.cols[j]
	s.followBounds(j, v, v)
	if !c.keep {
		// The step holds the column with its cost and bounds, and its value.
		s.push(step{undo: undoFix, col: j, value: v, cost: c.cost, lower: c.lower, upper: c.upper, second: s.saveForDuals(c.entries, -1)})
		s.offset += c.cost * v
		c.gone = true
		s.size--
	}
	for _, e := range c.entries {
		s.rows[e.index].shiftSides(-e.value * v)
	}
	s.clearColumn(j)
	c.lower, c.upper = v, v
}

func undoFix(p *point, t *step) {
	p.x[t.col] = t.value
	if !p.hasDuals() {
		return
	}
	p.reduced[t.col] = t.cost - p.dot(t.second, p.duals)
	switch {
	case t.lower == t.upper:
		p.colStatus[t.col] = sideOf(p.reduced[t.col])
	case t.value == t.lower:
		p.colStatus[t.col] = simplex.AtLower
	case t.value == t.upper:
		p.colStatus[t.col] = simplex.AtUpper
	default:
		p.colStatus[t.col] = simplex.AtZero
	}
}
