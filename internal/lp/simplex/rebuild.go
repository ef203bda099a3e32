package simplex

import "math"

// refresh computes whatever is stale. It returns false if stopped.
func (s *Solver) refresh() bool {
	if !s.ensureFactors() {
		return false
	}
	if s.dualStale {
		s.computeDuals()
	}
	if s.primalStale {
		s.computePrimal()
	}
	return true
}

// ensureFactors factorises the basis if needed, replacing dependent columns
// by logicals. It returns false if stopped.
func (s *Solver) ensureFactors() bool {
	for s.factorsStale {
		defects, stopped := s.factors.Factorize(&s.cols, s.basic)
		if stopped {
			return false
		}
		s.factorsStale = false
		for _, defect := range defects {
			j := s.basic[defect.Pos]
			s.pos[j] = -1
			s.placeNear(j, s.vars[defect.Pos].x)
			s.makeBasic(int32(s.n)+defect.Row, defect.Pos)
			s.vars[defect.Pos].weight = unknownWeight
		}
		if len(defects) > 0 {
			s.basisReplaced()
			s.factors.Tighten()
			s.run.troubles++
		}
	}
	return true
}

// distrust asks for new factors and new values.
func (s *Solver) distrust() { s.factorsStale, s.primalStale, s.dualStale = true, true, true }

// wear is at least 1 when new factors and new values are worth their cost.
func (s *Solver) wear() float64 {
	return s.factors.Wear(int64(s.priced.entries + 4*s.n + 8*s.m))
}

// computePrimal computes the basic variables and the objective from the nonbasic variables.
func (s *Solver) computePrimal() {
	for pos := range s.vars {
		s.vars[pos].x = 0
	}
	s.computeResidual()
	s.correctPrimal()
	s.primalStale = false
}

// computeResidual sets byRow to Ax + s, and recomputes the objective.
func (s *Solver) computeResidual() {
	x, residual := s.x, s.byRow
	for pos, j := range s.basic {
		x[j] = s.vars[pos].x
	}
	copy(residual, x[s.n:])
	objective, work := 0.0, s.n/2+2*s.m
	for j, v := range x[:s.n] {
		if v != 0 {
			objective += float64(s.cost[j] * v)
			index, value := s.cols.Row(j)
			for k, i := range index {
				residual[i] += float64(v * value[k])
			}
			work += len(index) + 4
		}
	}
	if s.costsShifted {
		for j := s.n; j < len(x); j++ {
			objective += float64(s.cost[j] * x[j])
		}
	}
	s.objective = objective
	s.work += int64(work)
}

// correctPrimal changes the basic variables so that the residual in byRow vanishes.
func (s *Solver) correctPrimal() {
	s.rhs.Resize(0)
	for i, v := range s.byRow {
		if v != 0 {
			s.rhs.Add(int32(i), v)
		}
	}
	s.infeasible.valid = false
	s.moveBasics()
	for k, pos := range s.step.Index {
		s.objective -= float64(s.cost[s.basic[pos]] * s.step.Value[k])
	}
}

// solveDuals sets y to the solution of Bᵀy = the basic part of cost.
func (s *Solver) solveDuals(cost, y []float64) {
	s.rhs.Resize(0)
	for pos, j := range s.basic {
		if cost[j] != 0 {
			s.rhs.Add(int32(pos), cost[j])
		}
	}
	s.factors.SolveTransposed(s.rhs, &s.step)
	clear(y)
	for k, i := range s.step.Index {
		y[i] = s.step.Value[k]
	}
	s.work += int64(2 * s.m)
}

// computeDuals computes the reduced costs from the working costs.
func (s *Solver) computeDuals() {
	y := s.byRow
	s.solveDuals(s.cost, y)
	for i, v := range y {
		if j := s.n + i; s.pos[j] < 0 {
			s.d[j] = s.cost[j] - v
		} else {
			s.d[j] = 0
		}
	}
	for j, move := range s.move[:s.n] {
		if move != 0 || s.free > 0 && s.isFree(int32(j)) {
			s.d[j] = s.cost[j] - s.dot(j, y)
		}
	}
	s.work += int64(s.n)
	s.dualStale, s.dualUnchecked = false, true
}

// dot returns the product of column j with y.
func (s *Solver) dot(j int, y []float64) float64 {
	index, value := s.cols.Row(j)
	sum := 0.0
	for k, i := range index {
		sum += float64(value[k] * y[i])
	}
	s.work += int64(len(index) + 2)
	return sum
}

// reducedCost derives the reduced cost of column j from those of the logicals.
func (s *Solver) reducedCost(j int32) float64 {
	d := s.cost[j] + s.dot(int(j), s.d[s.n:])
	if s.costsShifted {
		d -= s.dot(int(j), s.cost[s.n:])
	}
	return d
}

// hasDualInfeasibility reports whether a reduced cost has the wrong sign.
func (s *Solver) hasDualInfeasibility() bool {
	s.work += int64(s.n+s.m) / 2
	d := s.d[:len(s.move)]
	s.run.overlooked = 0
	for j, move := range s.move {
		rate := -move * d[j]
		if rate <= leastRate {
			continue
		} else if rate > s.dualTolerance {
			return true
		}
		if width := s.upper[j] - s.lower[j]; width < vastWidth && rate*width > mostOverlooked*larger(1, math.Abs(s.objective)) {
			s.run.overlooked = larger(s.run.overlooked, rate)
		}
	}
	if s.free > 0 {
		count := 0
		for j := range int32(len(d)) {
			if s.isFree(j) {
				if count++; math.Abs(d[j]) > s.dualTolerance {
					return true
				}
			}
		}
		s.free = count
	}
	return false
}

// flipInfeasible moves each variable whose reduced cost has the wrong sign to
// its other bound, and returns the number that have none.
func (s *Solver) flipInfeasible() (left int) {
	for j := range int32(s.n + s.m) {
		if s.dualInfeasibility(j) <= s.dualTolerance {
			continue
		}
		if s.canFlip(j) {
			s.place(j, s.move[j] > 0)
			s.primalStale = true
		} else {
			left++
		}
	}
	s.work += int64(s.n + s.m)
	return left
}

// shiftInfeasible changes the costs so that no reduced cost has the wrong sign.
func (s *Solver) shiftInfeasible() {
	for j := range int32(s.n + s.m) {
		if s.dualInfeasibility(j) > s.dualTolerance {
			s.shiftCost(j, s.move[j]*(1+s.uniform())*s.dualTolerance-s.d[j])
		}
	}
	s.work += int64(s.n + s.m)
}

// makeDualFeasible flips where it can and shifts where it must.
func (s *Solver) makeDualFeasible() {
	if s.dualUnchecked && s.hasDualInfeasibility() && s.flipInfeasible() > 0 {
		s.shiftInfeasible()
	}
	s.dualUnchecked = false
}

// shiftCost adds to the working cost of a nonbasic variable.
func (s *Solver) shiftCost(j int32, amount float64) {
	s.cost[j] += amount
	s.d[j] += amount
	s.objective += float64(amount * s.x[j])
	s.costsShifted = true
}

// useTrueCosts removes perturbations and shifts.
func (s *Solver) useTrueCosts() {
	copy(s.cost, s.trueCost)
	s.costsShifted, s.dualStale = false, true
	s.objective = 0
	for pos, j := range s.basic {
		s.x[j] = s.vars[pos].x
	}
	for j, c := range s.cost[:s.n] {
		s.objective += float64(c * s.x[j])
	}
}

// perturbCosts moves the reduced cost of each nonbasic variable away from
// zero by a random amount, so that ties in the ratio test are rare.
func (s *Solver) perturbCosts(size float64) {
	for j, move := range s.move {
		if move != 0 {
			s.shiftCost(int32(j), move*size*s.perturbationUnit(j)*(1+s.uniform()))
		}
	}
	s.run.perturbation, s.run.stalled = size, 0
	s.work += int64(2 * (s.n + s.m))
}

// perturbationUnit grows with the cost of j, but only so far: large costs often
// cancel, and leave an objective that is small beside them.
func (s *Solver) perturbationUnit(j int) float64 {
	const largestUnit = 10
	return smaller(1+math.Abs(s.trueCost[j]), largestUnit)
}

// watchStalling notes whether the step for an entering variable is degenerate,
// apart from the perturbation. While most are, it perturbs more strongly.
func (s *Solver) watchStalling(entering int32) {
	r := &s.run
	if math.Abs(s.d[entering]) > s.dualTolerance+r.perturbation*s.perturbationUnit(int(entering)) {
		r.stalled = max(r.stalled-1, 0)
		return
	}
	switch r.stalled++; {
	case r.perturbation == 0 && r.stalled > stallLimit:
		r.nextPerturbation = warmPerturbation
	case r.perturbation < maxPerturbation && r.stalled > stallLimit+s.m/4:
		r.nextPerturbation = smaller(perturbationGrowth*r.perturbation, maxPerturbation)
	case r.stalled > 1000+10*s.m:
		r.nextPerturbation = maxPerturbation
	}
}
