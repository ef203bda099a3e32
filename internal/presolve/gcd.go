package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

// maxWholeCoefficient is the size up to which a row is scaled up to whole numbers.
const maxWholeCoefficient = 10_000

// divideByGCD divides a row of whole columns by the greatest common divisor of
// its coefficients and rounds the sides inward, which may prove that an
// equation has no whole solution.
func (s *state) divideByGCD(i int32) {
	r := &s.rows[i]
	var common divisor
	exact := true
	for _, e := range r.entries {
		s.work++
		if !s.cols[e.index].whole || !common.add(e.value) {
			return
		}
		exact = exact && e.value == math.Floor(e.value)
	}
	if len(r.entries) == 0 {
		return
	}
	unit := common.value()
	slack := min(s.feasibility/unit, tol.Integrality) + roundoff*r.bulk/unit
	lower, upper := r.lower/unit, r.upper/unit
	lowerSlack, upperSlack := slack+roundoff*math.Abs(lower), slack+roundoff*math.Abs(upper)
	if finite(lower) && lowerSlack > maxRounding || finite(upper) && upperSlack > maxRounding {
		return
	}
	lower, upper = math.Ceil(lower-min(lowerSlack, maxRounding)), math.Floor(upper+min(upperSlack, maxRounding))
	switch {
	case unit < 1 && common.largest > maxWholeCoefficient*unit:
		// Steps this fine are left to the tolerance, unless the row is far from any of them.
		if lower > upper && min(lower*unit-r.upper, r.lower-upper*unit) > tol.Feasibility*max(1, common.largest) {
			s.conclude(Infeasible)
		}
		return
	case lower > upper:
		s.conclude(Infeasible)
		return
	case unit == 1 && exact && lower == r.lower && upper == r.upper:
		return
	}
	for at, e := range r.entries {
		if value := math.RoundToEven(e.value / unit); value != e.value {
			s.setEntry(i, int32(at), value)
		}
	}
	r.bulk = 0
	s.setSides(i, lower, upper)
	s.found()
}
