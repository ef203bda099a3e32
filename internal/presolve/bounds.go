package presolve

import "math"

// minShrink is the share of its range that a column with many values must lose
// for a new bound to count. Smaller steps could go on without end.
const minShrink = 0.05

// tightenBounds derives bounds on the columns of row i from its activities.
func (s *state) tightenBounds(i int32) {
	r := &s.rows[i]
	if (r.upper == inf || r.min.infinite > 1) && (r.lower == -inf || r.max.infinite > 1) {
		return
	}
	s.work += int64(len(r.entries))
	slack := min(r.slackBelow(), r.slackAbove())
	slack = min(slack, hugeTerm) // a lone infinite term gets a bound
	for _, e := range r.entries {
		c := &s.cols[e.index]
		if !c.whole && !s.continuousBounds || math.Abs(e.value)*(c.upper-c.lower) <= slack {
			continue
		}
		lower, upper := r.termRange(c, e.value)
		lowerNoise, upperNoise := r.noise(&r.max), r.noise(&r.min)
		if e.value < 0 {
			lowerNoise, upperNoise = upperNoise, lowerNoise
		}
		lower, upper = dividedRange(lower, upper, e.value)
		lower = -s.safeUpper(c.whole, -lower, e.value, lowerNoise)
		upper = s.safeUpper(c.whole, upper, e.value, upperNoise)
		if c.whole && max(lower, c.lower) > min(upper, c.upper) {
			s.conclude(Infeasible)
			return
		}
		s.offerBounds(e.index, lower, upper)
	}
}

// safeUpper returns an upper bound that holds despite the rounding error of the
// row that gave it, or infinity if that error is too large.
func (s *state) safeUpper(whole bool, bound, coef, noise float64) float64 {
	switch {
	case !finite(bound):
		return inf
	case whole:
		return math.Floor(bound + s.roundingSlack(coef, noise) + roundoff*math.Abs(bound))
	case noise > negligible*math.Abs(coef)*max(1, math.Abs(bound)):
		return inf
	}
	return bound
}

// offerBounds takes those of two valid bounds on column j that are worth having.
func (s *state) offerBounds(j int32, lower, upper float64) {
	c := &s.cols[j]
	if !worthwhileUpper(c.whole, -c.upper, -c.lower, -lower) {
		lower = -inf
	}
	if !worthwhileUpper(c.whole, c.lower, c.upper, upper) {
		upper = inf
	}
	if raised, lowered := s.narrow(j, lower, upper); raised || lowered {
		s.found()
	}
}

// narrowRange is the width under which a continuous column's range is not
// narrowed, short of fixing it: the simplex method could not tell the ends apart.
const narrowRange = 1e-3

// worthwhileUpper reports whether bound is enough of a gain on [lower, upper].
func worthwhileUpper(whole bool, lower, upper, bound float64) bool {
	switch {
	case bound >= upper:
		return false
	case bound <= lower:
		return true
	case !whole && bound-lower < narrowRange:
		return false
	case upper == inf:
		return math.Abs(bound) < hugeBound
	case lower == -inf:
		return math.Abs(bound) < hugeBound && upper-bound > minShrink*max(1, math.Abs(upper))
	}
	const fewValues = 1000
	return whole && upper-lower <= fewValues || upper-bound > minShrink*(upper-lower)
}

// applyCutoff treats the objective as a row with the cutoff for its upper side.
// Bounds on continuous columns hinder other reductions, and pay only by shrinking a huge big-M.
func (s *state) applyCutoff() {
	if s.cutoff == inf {
		return
	}
	var least activity
	for j := range s.cols {
		if c := &s.cols[j]; !c.gone && c.cost != 0 {
			least.add(c.cost, c.bound(-c.cost), 1)
		}
	}
	s.work += int64(len(s.cols))
	if least.infinite > 0 {
		return
	}
	// Costs have no unit size, so the allowance is relative.
	slack := -least.minus(s.cutoff-s.offset) + negligible*(least.size+math.Abs(s.offset)+math.Abs(s.cutoff))
	if slack < 0 {
		s.conclude(Infeasible)
		return
	}
	for j := range s.cols {
		c := &s.cols[j]
		if c.gone || c.cost == 0 || !c.whole && !s.hugeBigM {
			continue
		}
		reach := slack/math.Abs(c.cost) + negligible
		if c.whole {
			reach = math.Floor(reach)
		}
		if c.cost > 0 {
			s.offerBounds(int32(j), -inf, c.lower+reach)
		} else {
			s.offerBounds(int32(j), c.upper-reach, inf)
		}
	}
}
