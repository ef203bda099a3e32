package ipm

import "math"

// polish guesses from the point which bounds hold at the optimum, and solves the
// equations that remain. If that gives a better point, in which values lie
// exactly on their bounds, it keeps it. It returns the error of the point kept.
func (s *Solver) polish(before float64) float64 {
	const rounds = 3
	saved := &s.corrector.point
	saved.copyFrom(&s.point)
	active := make([]bool, len(s.bounds))
	for k := range active {
		active[k] = s.balance*s.t[k] < s.z[k]
	}
	for k := 1; k < len(active); k++ {
		if active[k] && active[k-1] && s.bounds[k].variable == s.bounds[k-1].variable {
			active[k-1] = s.z[k-1] > s.z[k]
			active[k] = !active[k-1]
		}
	}
	for range rounds {
		copy(s.xy, saved.xy)
		if !s.solveActive(active) {
			break
		}
		s.measure()
		if after := max(s.primalError, s.dualError, s.gapError); after <= max(before, s.Tolerance) {
			return after
		}
		if !s.reviseActive(active) {
			break
		}
	}
	s.copyFrom(saved)
	return before
}

// solveActive moves to the optimum at which the active bounds hold as equations
// and the others are ignored. It reports whether the Meter let it.
func (s *Solver) solveActive(active []bool) bool {
	const held = 1e40
	k := s.newton
	clear(k.weight)
	clear(s.z)
	for e, b := range s.bounds {
		if active[e] {
			s.xy[b.variable], k.weight[b.variable] = b.sign*b.limit, held*s.balance
		}
	}
	if k.rho, k.delta = 1e-8*s.balance, 1e-8/s.balance; !k.factorize() {
		return false
	}
	s.measure()
	s.allowErrors(1e-4*s.Tolerance, 1e-4*s.Tolerance, 1e-2*s.Tolerance)
	copy(s.target, s.lack)
	for j, w := range k.weight {
		if w > 0 {
			s.target[j], k.importance[j] = 0, 0
		}
	}
	step := s.step.xy
	k.solve(step, s.target)
	k.refine(step, s.target)
	for e, v := range step {
		if e >= s.n || k.weight[e] == 0 {
			s.xy[e] += v
		}
	}
	s.measure()
	for e, b := range s.bounds {
		if s.t[e] = larger(b.sign*s.xy[b.variable]-b.limit, math.SmallestNonzeroFloat64); active[e] {
			s.z[e] = larger(b.sign*s.lack[b.variable], 0)
		}
	}
	return true
}

// reviseActive releases the bounds whose duals have the wrong sign and adds
// those that are broken. It reports whether there were some, but not so many that the guess is hopeless.
func (s *Solver) reviseActive(active []bool) bool {
	changes := 0
	for k, b := range s.bounds {
		j := b.variable
		if active[k] && -b.sign*s.lack[j] > s.Tolerance*s.size[j] || !active[k] && b.sign*s.xy[j] < b.limit-s.Tolerance*s.boundUnit(j) {
			active[k] = !active[k]
			changes++
		}
	}
	return changes > 0 && changes <= 5+len(active)/200
}
