package presolve

import "math"

// interval is a closed range of numbers.
type interval struct{ lower, upper float64 }

// reducedCostFixing bounds each row's dual by its sign and by its continuous
// singleton columns that lack a bound, and fixes the columns whose reduced cost
// then has a sure sign. In primal terms, those singletons can make up for the
// column in every row at no greater cost.
func (s *state) reducedCostFixing() {
	duals := s.dualRanges()
	if duals == nil {
		return
	}
	for j := range int32(len(s.cols)) {
		c := &s.cols[j]
		if c.gone || c.keep {
			continue
		}
		if s.halted() {
			return
		}
		least, greatest, size := c.cost, c.cost, math.Abs(c.cost)
		for _, e := range c.entries {
			s.work++
			from, to := scaledRange(duals[e.index].lower, duals[e.index].upper, -e.value)
			if least, greatest = least+from, greatest+to; least == -inf && greatest == inf {
				break
			}
			if finite(from) {
				size += math.Abs(from)
			}
			if finite(to) {
				size += math.Abs(to)
			}
		}
		// A singleton's own bound on the dual must not serve to fix it.
		margin := negligible * size
		strict := len(c.entries) == 1
		direction := 0.0
		switch {
		case least > margin || !strict && least >= 0 && finite(c.lower):
			direction = -1
		case greatest < -margin || !strict && greatest <= 0 && finite(c.upper):
			direction = 1
		default:
			continue
		}
		if !finite(c.bound(direction)) {
			s.conclude(InfeasibleOrUnbounded)
			return
		}
		s.fix(j, c.bound(direction))
		s.found()
	}
}

// dualRanges returns the range of each row's dual, or nil if no singleton narrows one.
func (s *state) dualRanges() []interval {
	var duals []interval
	for j := range s.cols {
		c := &s.cols[j]
		if len(c.entries) != 1 || c.whole || c.keep || finite(c.lower) && finite(c.upper) {
			continue
		}
		if duals == nil {
			duals = make([]interval, len(s.rows))
			for i := range s.rows {
				if s.rows[i].upper < inf {
					duals[i].lower = -inf
				}
				if s.rows[i].lower > -inf {
					duals[i].upper = inf
				}
			}
		}
		// The reduced cost c − a·y cannot push toward a missing bound.
		from, to := -inf, inf
		if c.upper == inf {
			to = c.cost
		}
		if c.lower == -inf {
			from = c.cost
		}
		e := c.entries[0]
		from, to = dividedRange(from, to, e.value)
		y := &duals[e.index]
		if from, to = max(from, y.lower), min(to, y.upper); from <= to {
			*y = interval{from, to}
		}
	}
	s.work += int64(len(s.cols))
	return duals
}
