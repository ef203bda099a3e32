package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// dualFix moves column j to a bound if neither a row nor its cost objects. In
// a MIP it also cuts off the part of the range in which no row objects.
func (s *state) dualFix(j int32) {
	c := &s.cols[j]
	if c.keep {
		return
	}
	// A direction is open if the cost does not rise along it and no row locks it.
	down, up := c.cost >= 0, c.cost <= 0
	for _, e := range c.entries {
		if !down && !up {
			break
		}
		s.work++
		r := &s.rows[e.index]
		down, up = down && !r.locks(e.value, -1), up && !r.locks(e.value, 1)
	}
	direction := 1.0
	switch {
	case down && up:
		v, _ := anchor(c.lower, c.upper)
		if !s.relax {
			v = min(max(0, c.lower), c.upper)
		}
		s.fix(j, v)
		s.found()
		return
	case down:
		direction = -1
	case !up:
		if !s.relax && !c.binary() {
			s.dualBound(j, -1)
			s.dualBound(j, 1)
		}
		return
	}
	switch bound := c.bound(direction); {
	case !s.relax && c.cost == 0 && math.Abs(bound) >= hugeBound && finite(bound):
		// Nothing is gained out there, and the other columns would lose their digits.
		s.dualBound(j, -direction)
		return
	case finite(bound):
		s.fix(j, bound)
	case c.cost != 0:
		s.conclude(InfeasibleOrUnbounded)
	default:
		s.removeLooseColumn(j, direction)
	}
	s.found()
}

// dualBound tightens the bound that column j leaves when it moves in a
// direction that its cost does not oppose: it may as well go on until the first
// point at which some row could object.
func (s *state) dualBound(j int32, direction float64) {
	c := &s.cols[j]
	if c.cost*direction > 0 {
		return
	}
	// In terms of z = direction·x, all rows hold for z ≤ safe.
	from, to := scaledRange(c.lower, c.upper, direction)
	safe := to
	for _, e := range c.entries {
		s.work++
		r := &s.rows[e.index]
		if !r.locks(e.value, direction) {
			continue
		}
		worst, side := &r.max, r.upper
		if e.value*direction < 0 {
			worst, side = &r.min, r.lower
		}
		rest, ok := worst.without(e.value, c.bound(direction))
		if !ok {
			return
		}
		if safe = min(safe, (side-rest)/(e.value*direction)); safe <= from {
			return
		}
	}
	if c.whole {
		safe = math.Floor(safe + negligible/max(1, s.largest(c.entries)))
	}
	if math.Abs(safe) < hugeBound {
		lower, upper := scaledRange(safe, inf, direction)
		s.offerBounds(j, lower, upper)
	}
}

// removeLooseColumn removes a costless column that can run to infinity in the
// given direction, and its rows, all of which it thereby satisfies.
func (s *state) removeLooseColumn(j int32, direction float64) {
	c := &s.cols[j]
	for len(c.entries) > 0 {
		e := c.entries[0]
		r := &s.rows[e.index]
		side, status := r.lower, simplex.AtLower
		if e.value*direction < 0 {
			side, status = r.upper, simplex.AtUpper
		}
		if finite(side) {
			// The step holds the row's other entries and its side; cost is the direction.
			s.push(step{
				undo: undoLooseRow, row: e.index, col: j, coef: e.value, value: side, cost: direction,
				status: status, integer: c.integer, first: s.save(r.entries, j),
			})
		}
		s.dropRow(e.index)
	}
	start, _ := anchor(c.lower, c.upper)
	s.fix(j, start)
}

// undoLooseRow moves the column on until the row holds. The row then takes the
// nonbasic place of the column, or of the row that moved it last.
func undoLooseRow(p *point, t *step) {
	needed := (t.value - p.dot(t.first, p.x)) / t.coef
	if t.integer {
		needed = t.cost * math.Ceil(t.cost*needed-negligible/max(1, math.Abs(t.coef)))
	}
	if t.cost*(needed-p.x[t.col]) <= 0 {
		return
	}
	p.x[t.col] = needed
	if p.hasDuals() {
		if p.colStatus[t.col] == simplex.Basic {
			p.rowStatus[p.binding] = simplex.Basic
		}
		p.colStatus[t.col], p.rowStatus[t.row], p.binding = simplex.Basic, t.status, t.row
	}
}
