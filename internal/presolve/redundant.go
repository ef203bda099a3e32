package presolve

// checkSides compares row i with its activities. It proves infeasibility, or
// drops the sides that the column bounds already guarantee.
func (s *state) checkSides(i int32) {
	r := &s.rows[i]
	if s.violated(r) {
		s.conclude(Infeasible)
		return
	}
	lowerHolds := r.lower == -inf || r.excess(-1) <= s.ignorable(r, r.excess(-1))
	upperHolds := r.upper == inf || r.excess(1) <= s.ignorable(r, r.excess(1))
	switch {
	case lowerHolds && upperHolds || len(r.entries) == 0:
		s.dropRow(i)
	case r.equation():
		return // it is a forcing row, or nothing holds
	case lowerHolds && r.lower > -inf:
		s.setSides(i, -inf, r.upper)
	case upperHolds && r.upper < inf:
		s.setSides(i, r.lower, inf)
	default:
		return
	}
	s.found()
}

// violated reports whether no point within the bounds comes near satisfying the row.
func (s *state) violated(r *row) bool {
	return r.slackBelow() < -s.feasibility-r.noise(&r.min) || r.slackAbove() < -s.feasibility-r.noise(&r.max)
}

// ignorable returns the amount of activity that none of the row's columns can
// feel. It scans the row only if the amount in question is close to that.
func (s *state) ignorable(r *row, amount float64) float64 {
	if amount <= 0 || amount > negligible {
		return 0
	}
	least := 1.0
	for _, e := range r.entries {
		c, size := &s.cols[e.index], max(e.value, -e.value)
		if width := c.upper - c.lower; width > 0 {
			least = min(least, size*min(width, 1))
		}
	}
	s.work += int64(len(r.entries))
	return negligible * least
}
