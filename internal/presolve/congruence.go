package presolve

import (
	"math"
	"math/big"
)

// applyCongruences looks at equations of whole columns with whole coefficients.
// If all coefficients but that of x share a divisor g, then x has a fixed
// remainder r modulo g, and g·z + r takes its place.
func (s *state) applyCongruences() {
	var suffix []int64
	for i := range int32(len(s.rows)) {
		r := &s.rows[i]
		if len(r.entries) < 2 || !r.equation() || !exactlyWhole(r.lower) {
			continue
		}
		if s.halted() {
			return
		}
		// suffix[k] is the divisor of the last k coefficients.
		suffix = append(suffix[:0], 0)
		units := 0
		for k := len(r.entries) - 1; k >= 0 && units < 2; k-- {
			e := r.entries[k]
			if s.work++; !s.cols[e.index].whole || !exactlyWhole(e.value) {
				break
			}
			if math.Abs(e.value) == 1 {
				units++
			}
			suffix = append(suffix, gcd(suffix[len(suffix)-1], int64(e.value)))
		}
		if len(suffix) <= len(r.entries) || suffix[len(r.entries)] != 1 {
			continue
		}
		prefix := int64(0)
		for k, e := range r.entries {
			if g := gcd(prefix, suffix[len(r.entries)-1-k]); g > 1 && s.imposeRemainder(e.index, int64(e.value), int64(r.lower), g) {
				break
			}
			prefix = gcd(prefix, int64(e.value))
		}
	}
}

func exactlyWhole(v float64) bool { return v == math.Floor(v) && math.Abs(v) < maxExact }

// imposeRemainder uses coef·x ≡ side (mod g) on column j; coef and g are coprime.
func (s *state) imposeRemainder(j int32, coef, side, g int64) bool {
	c, step := &s.cols[j], float64(g)
	if c.keep || step*max(1, s.largest(c.entries)) > maxScaled {
		return false
	}
	inverse := new(big.Int).ModInverse(big.NewInt(coef%g+g), big.NewInt(g)).Int64()
	remainder := float64((side%g + g) * inverse % g)
	lower, upper := math.Ceil((c.lower-remainder)/step), math.Floor((c.upper-remainder)/step)
	switch {
	case lower > upper:
		s.conclude(Infeasible)
	case lower == upper:
		s.narrow(j, step*lower+remainder, step*lower+remainder)
	default:
		s.changeVariable(j, step, remainder, lower, upper)
	}
	s.found()
	return true
}
