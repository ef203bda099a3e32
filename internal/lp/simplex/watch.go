package simplex

// SolveWatched is Solve with a watch, which is called at intervals of work and
// ends the solve as Stopped by returning false. The watch may take its time,
// but must not change the Solver.
func (s *Solver) SolveWatched(watch func() bool) Status {
	outer := s.meter
	defer func() { s.meter = outer }()
	s.meter = outer.Sub(0)
	s.meter.Observe(watch)
	return s.Solve()
}

// SolveFromNear is Solve from a basis that is optimal but for small errors.
// Reduced costs of the wrong sign are shifted away until the values are
// feasible, since flipping bounds or a first phase would lead far from it.
func (s *Solver) SolveFromNear(basis []VarStatus) Status {
	if s.abandoned || !s.buildPriced() {
		return Stopped
	}
	s.applyChanges()
	s.useTrueCosts()
	s.SetBasis(basis)
	if !s.refresh() {
		return Stopped
	}
	s.shiftInfeasible()
	s.dualUnchecked, s.cold = false, false
	return s.Solve()
}

// Infeasibilities returns the number of basic variables that are outside their bounds.
func (s *Solver) Infeasibilities() (count int) {
	for pos := range s.vars {
		if v := &s.vars[pos]; v.x < v.lower || v.x > v.upper {
			count++
		}
	}
	return count
}

// WorkingDuals returns the duals as they stand during a solve, under costs that may be perturbed.
func (s *Solver) WorkingDuals() []float64 {
	y := make([]float64, s.m)
	for i := range y {
		y[i] = -s.d[s.n+i] * s.costScale / s.scale[s.n+i]
	}
	return y
}
