package presolve

import "math"

// minExcess is the least amount by which a row must be breakable for its
// coefficients to be cut down to that amount; less is the tolerance's business.
const minExcess = 1e-4

// tightenCoefficients cuts down the coefficients of whole columns in an
// inequality (Savelsbergh 1994). If the row can be broken by at most e, one
// step of a column away from its worst bound need count for no more than e.
func (s *state) tightenCoefficients(i int32) {
	r := &s.rows[i]
	sign, _, ok := r.oneSided()
	if !ok {
		return
	}
	excess := r.excess(sign)
	if excess == inf || excess < minExcess {
		return
	}
	worst := &r.max
	if sign < 0 {
		worst = &r.min
	}
	if r.noise(worst) > s.feasibility*min(excess, 1) && excess != math.Floor(excess) {
		return
	}
	s.work += int64(len(r.entries))
	for at, e := range r.entries {
		if math.Abs(e.value) <= excess*(1+minExcess) || !s.cols[e.index].whole {
			continue
		}
		bound, tighter := s.cols[e.index].bound(sign*e.value), math.Copysign(excess, e.value)
		r.shiftSides(-e.value * bound)
		r.shiftSides(tighter * bound)
		s.setEntry(i, int32(at), tighter)
		s.found()
	}
}
