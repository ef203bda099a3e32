package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// forcingRow fixes all columns of a row that only its least or its greatest activity satisfies.
func (s *state) forcingRow(i int32) {
	r := &s.rows[i]
	var sign float64 // the row is sign·(a·x) ≤ side
	switch below, above := r.slackBelow(), r.slackAbove(); {
	case below <= s.ignorable(r, below):
		sign = 1
	case above <= s.ignorable(r, above):
		sign = -1
	default:
		return
	}
	if s.violated(r) {
		s.conclude(Infeasible)
		return
	}
	if s.relax {
		for _, e := range r.entries {
			if s.cols[e.index].keep {
				return
			}
		}
		// The step holds the row and the sign.
		s.push(step{undo: undoForcingRow, row: i, coef: sign, first: s.save(r.entries, -1)})
	}
	entries := r.entries
	s.dropRow(i)
	for _, e := range entries {
		// A term that moves the row by no more than roundoff is not forced by it. An LP's answer is checked afterwards.
		if c := &s.cols[e.index]; s.relax || math.Abs(e.value)*(c.upper-c.lower)*float64(len(entries)) > negligible {
			s.fix(e.index, c.bound(-sign*e.value))
		}
	}
	s.found()
}

// undoForcingRow gives the row the smallest dual that puts the signs of all its
// columns' reduced costs right. The column that decides becomes basic.
func undoForcingRow(p *point, t *step) {
	if !p.hasDuals() {
		return
	}
	dual, entering := 0.0, int32(-1)
	for _, e := range p.entries(t.first) {
		if ratio := p.reduced[e.index] / e.value; t.coef*ratio < t.coef*dual {
			dual, entering = ratio, e.index
		}
	}
	if entering < 0 {
		return
	}
	for _, e := range p.entries(t.first) {
		p.reduced[e.index] -= e.value * dual
		p.colStatus[e.index] = sideOf(t.coef * e.value)
	}
	p.reduced[entering], p.colStatus[entering] = 0, simplex.Basic
	p.duals[t.row], p.rowStatus[t.row] = dual, sideOf(dual)
}
