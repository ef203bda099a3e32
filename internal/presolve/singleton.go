package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
)

// singletonRow turns a row with one entry into bounds.
func (s *state) singletonRow(i int32) {
	r := &s.rows[i]
	if len(r.entries) != 1 {
		return
	}
	j, coef := r.entries[0].index, r.entries[0].value
	lower, upper := dividedRange(r.lower, r.upper, coef)
	lower, upper, ok := s.admit(j, lower, upper, coef, roundoff*r.bulk)
	if !ok {
		return
	}
	s.dropRow(i)
	raised, lowered := s.narrow(j, lower, upper)
	if s.relax && (raised || lowered) {
		// The step says which bounds of the column are really the row.
		s.push(step{undo: undoSingletonRow, row: i, col: j, coef: coef, raised: raised, lowered: lowered})
	}
	s.found()
}

// maxRounding caps the allowance for errors when a bound is rounded to a whole number.
const maxRounding = 0.25

// roundingSlack returns how far a whole column may lie outside a bound that a
// row, with the given rounding error, implies for it through coef.
func (s *state) roundingSlack(coef, noise float64) float64 {
	// Rows start at unit size or more, and their sides may take in the errors of bounds, which noise does not count.
	const leastNoise = 1e-11
	size := math.Abs(coef)
	return min(s.feasibility/size, tol.Integrality) + max(noise, leastNoise)/size
}

// admit prepares bounds on column j that replace a row in which it has the
// coefficient coef: it rounds them if the column is whole, and concludes
// infeasibility if they miss the present ones.
func (s *state) admit(j int32, lower, upper, coef, noise float64) (from, to float64, ok bool) {
	c := &s.cols[j]
	slack := (s.feasibility + noise) / math.Abs(coef)
	if c.whole {
		slack = s.roundingSlack(coef, noise)
		lower = math.Ceil(lower - min(slack+roundoff*math.Abs(lower), maxRounding))
		upper = math.Floor(upper + min(slack+roundoff*math.Abs(upper), maxRounding))

	}
	from, to = max(lower, c.lower), min(upper, c.upper)
	if from > to && (c.whole || from-to > slack+roundoff*math.Abs(to)) {
		s.conclude(Infeasible)
		return 0, 0, false
	}
	return lower, upper, true
}

// undoSingletonRow hands the reduced cost to the row if its bound is the active one.
func undoSingletonRow(p *point, t *step) {
	if !p.hasDuals() || !t.holds(p.colStatus[t.col]) {
		return
	}
	p.duals[t.row], p.rowStatus[t.row] = p.reduced[t.col]/t.coef, mirrored(p.colStatus[t.col], t.coef)
	p.reduced[t.col], p.colStatus[t.col] = 0, simplex.Basic
}
