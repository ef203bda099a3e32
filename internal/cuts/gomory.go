package cuts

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

// tableauSpace is the workspace of separateTableau.
type tableauSpace struct{ candidates []ranked }

// separateTableau derives cuts from the tableau rows of fractional basic
// variables. Rounding with divisor 1 is Gomory's mixed-integer cut (1960); the
// shared pipeline also tries variable bounds, other divisors and covers.
func (s *Separator) separateTableau() {
	t := &s.tableau
	t.candidates = t.candidates[:0]
	for pos, j := range s.lp.BasicVars() {
		v := &s.vars[j]
		if f := fraction(v.x); v.whole && f > minRoundingFraction {
			score := f * (1 - f) * (1 + s.rng.Float64())
			if int(j) >= s.n {
				score /= 4
			}
			t.candidates = append(t.candidates, ranked{int32(pos), score})
		}
	}
	sortRanked(t.candidates)
	s.work += int64(s.m + 8*len(t.candidates))
	for _, c := range t.candidates[:min(len(t.candidates), maxTableauRows, s.tries())] {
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
	// What is left of the other basic columns is the roundoff of the solve.
	const residue = 1e-12
	for _, j := range s.combined.index {
		if math.Abs(s.combined.value[j]) < residue && int(j) < s.n && s.vars[j].distance() > atBound && math.Abs(s.vars[j].x) < 1e4 {
			s.combined.value[j] = 0
		}
	}
	return true
}
