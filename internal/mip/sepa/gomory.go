package sepa

import "math"

const (
	// maxTableauRows is the most rows of the tableau that a round at the root reads.
	maxTableauRows = 500
	// maxMultiplierRange is the greatest ratio between the multipliers of one
	// tableau row, for rows of unit size. Smaller ones are noise and are left out,
	// which is safe because any combination of rows is valid.
	maxMultiplierRange = 1e10
	// maxTableauWeight is the size of multiplier beyond which a basis is too
	// ill-conditioned to give a trustworthy cut.
	maxTableauWeight = 1e6
)

// separateTableau derives cuts from the tableau rows of fractional basic
// variables. Rounding with divisor 1 is Gomory's mixed-integer cut (1960); the
// shared pipeline also tries variable bounds, other divisors and covers.
func (s *Separator) separateTableau() {
	s.tableauRows = s.tableauRows[:0]
	for pos, j := range s.lp.BasicVars() {
		v := &s.vars[j]
		if f := fraction(v.x); v.whole && f > minRoundingFraction {
			score := f * (1 - f) * (1 + s.rng.Float64())
			if int(j) >= s.n {
				score /= 4
			}
			s.tableauRows = append(s.tableauRows, ranked{int32(pos), score})
		}
	}
	sortRanked(s.tableauRows)
	s.work += int64(s.m + 8*len(s.tableauRows))
	for _, c := range s.tableauRows[:min(len(s.tableauRows), maxTableauRows, s.tries())] {
		if s.spent() {
			return
		}
		if s.combineTableauRow(int(c.item)) {
			s.cutCombination(1)
			s.cutCombination(-1)
		}
	}
}

// combineTableauRow makes the tableau row of a basis position the combination,
// scaled so that its basic variable has coefficient ±1.
func (s *Separator) combineTableauRow(pos int) bool {
	scale := 1.0
	if i := int(s.lp.BasicVars()[pos]) - s.n; i >= 0 {
		scale = 1 / s.shapes[i].unit
	}
	before := s.lp.Work()
	rows, y := s.lp.InverseRow(pos)
	s.workEnd -= s.lp.Work() - before
	largest := 0.0
	for k, i := range rows {
		largest = max(largest, math.Abs(y[k])*s.shapes[i].unit)
	}
	s.work += int64(len(rows))
	if largest*scale > maxTableauWeight {
		return false
	}
	s.startCombination()
	for k, i := range rows {
		if math.Abs(y[k])*s.shapes[i].unit*maxMultiplierRange > largest {
			s.combine(i, y[k]*scale)
		}
	}
	// What is left of the other basic columns is the roundoff of the solve. It must
	// go, or one free column would spoil the row; at moderate values it weighs far
	// less than the feasibility tolerance.
	const residue, moderate = 1e-12, 1e4
	for _, j := range s.combined.index {
		if math.Abs(s.combined.value[j]) < residue && int(j) < s.n && s.vars[j].distance() > atBound && math.Abs(s.vars[j].x) < moderate {
			s.combined.value[j] = 0
		}
	}
	return true
}
