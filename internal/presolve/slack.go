package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// maxCopiedEntries limits what is saved for undoing the removal of slacks from one row.
const maxCopiedEntries = 4096

// removeSlacks folds columns with a single entry into the sides of their rows.
// That needs an equation, to pass the cost on, or no cost.
func (s *state) removeSlacks() {
	budget := s.budget(20)
	for j := range int32(len(s.cols)) {
		c := &s.cols[j]
		if len(c.entries) != 1 || c.keep {
			continue
		}
		if s.work > budget || s.halted() {
			return
		}
		e := c.entries[0]
		r := &s.rows[e.index]
		if (r.equation() || c.cost == 0) && s.isSlack(j, r.lower, r.upper) {
			s.removeSlack(j)
			s.found()
		}
	}
}

// isSlack reports whether the singleton column j can be removed from its row, given these sides.
func (s *state) isSlack(j int32, lower, upper float64) bool {
	c := &s.cols[j]
	e := c.entries[0]
	r := &s.rows[e.index]
	if int(r.copies)*len(r.entries) > maxCopiedEntries || !finite(lower) || !finite(upper) {
		return false
	}
	if c.whole && (!nearWhole(upper/e.value) || !s.definesWhole(e.index, j, e.value, lower)) {
		return false
	}
	return c.cost == 0 || math.Abs(e.value) >= minPivot*minPivot*s.largest(r.entries)
}

func (s *state) removeSlack(j int32) {
	c := &s.cols[j]
	i, coef := c.entries[0].index, c.entries[0].value
	r := &s.rows[i]
	if c.integer {
		s.inheritIntegrality(i)
	}
	// The step holds the rest of the row, the column's bounds and, as the other bounds, the sides.
	t := step{
		undo: undoSlack, row: i, col: j, coef: coef, cost: c.cost, integer: c.integer, first: s.save(r.entries, j),
		lower: c.lower, upper: c.upper, otherLower: r.lower, otherUpper: r.upper,
	}
	s.push(t)
	s.work += int64(len(r.entries))
	r.copies++
	s.moveCost(j, s.saved[t.first.from:t.first.to], coef, r.lower)
	least, greatest := scaledRange(c.lower, c.upper, coef)
	s.dropColumn(j)
	s.setSides(i, sumOrRoundoff(-greatest, r.lower), sumOrRoundoff(-least, r.upper))
}

// undoSlack puts the column at a bound if the row allows that, and otherwise the row at a side.
func undoSlack(p *point, t *step) {
	rest := p.dot(t.first, p.x)
	from, to := dividedRange(t.otherLower-rest, t.otherUpper-rest, t.coef)
	start, status := anchor(t.lower, t.upper)
	v := min(max(start, from), to)
	p.x[t.col] = min(max(t.snapped(v), t.lower), t.upper)
	if !p.hasDuals() {
		return
	}
	equation := t.otherLower == t.otherUpper
	rowStatus := &p.rowStatus[t.row]
	switch {
	case *rowStatus == simplex.AtLower || *rowStatus == simplex.AtUpper:
		status = mirrored(*rowStatus, -t.coef)
		if p.x[t.col] = t.lower; status == simplex.AtUpper {
			p.x[t.col] = t.upper
		}
	case v != start || equation:
		status, *rowStatus = simplex.Basic, mirrored(sideOf(v-start), t.coef)
	}
	p.colStatus[t.col], p.reduced[t.col] = status, -t.coef*p.duals[t.row]
	p.duals[t.row] += t.cost / t.coef
	if equation {
		*rowStatus = sideOf(p.duals[t.row])
	}
}
