package simplex

import "math"

const (
	// maxRounds limits how often the primal and dual methods hand over to each other.
	maxRounds = 40
	// maxTroubles is the number of numerical failures after which a solve is given up.
	maxTroubles = 60
	// lookInterval is the work between two looks at the Meter.
	lookInterval = 100_000
	// residualShare is the part of a tolerance that rounding errors may use up.
	residualShare = 0.1
	// A reduced cost of the wrong sign that is within the tolerance still counts if, over the width of
	// its bounds, it is worth mostOverlooked of the objective. Below leastRate it is
	// rounding error, and bounds that are vastWidth apart stand for none.
	mostOverlooked, leastRate, vastWidth = 1e-5, 1e-12, 1e13
	mostPursuits                         = 4
)

// again is the status with which a method hands over to another.
const again = Unsure + 1

// Solve optimises, starting from the current basis.
func (s *Solver) Solve() Status {
	s.out.forget()
	last := int64(math.MaxInt64)
	if s.iterationLimit >= 0 {
		last = s.iterations + int64(s.iterationLimit)
	}
	if s.abandoned || !s.buildPriced() {
		return Stopped
	}
	s.applyChanges()
	if len(s.changed) > 0 || s.hasCrossedRow() {
		s.out.ray.Resize(0)
		return Infeasible
	}
	status := s.optimise(last)
	if status == Unsure {
		// Take another path from the start, with safer factors.
		s.factors.Tighten()
		s.resetBasis()
		s.useTrueCosts()
		status = s.optimise(last)
	}
	return status
}

// hasCrossedRow reports whether the bounds of a row contradict each other.
func (s *Solver) hasCrossedRow() bool {
	for j := s.n; j < s.n+s.m && !s.rowsChecked; j++ {
		if s.lower[j] > s.upper[j]+s.tolerance[j] {
			return true
		}
		if s.lower[j] > s.upper[j] {
			s.upper[j] = s.lower[j]
		}
	}
	s.rowsChecked = true
	return false
}

// optimise alternates between the dual method, which may change costs to make
// progress, and the primal, which may change bounds, until neither has to.
func (s *Solver) optimise(lastIteration int64) Status {
	s.run = run{lastIteration: lastIteration, cutoff: s.cutoff / s.costScale, sampledAt: s.Work()}
	for range maxRounds {
		if !s.refresh() {
			return Stopped
		}
		var status Status
		if s.dualUnchecked = s.dualUnchecked && s.hasDualInfeasibility(); s.dualUnchecked && !s.cold && s.chooseRow() < 0 {
			status = s.primalPhase()
		} else {
			status = s.dualPhase()
		}
		s.cold = false
		if status == Optimal {
			status = s.confirmOptimal()
		}
		if status != again {
			return status
		}
	}
	return Unsure
}

// dualPhase finds a dual feasible basis and runs the dual method from it.
func (s *Solver) dualPhase() Status {
	if s.dualUnchecked && s.flipInfeasible() > 0 && !s.run.phaseOneDone {
		s.run.phaseOneDone = true
		if status := s.dualPhaseOne(); status != Optimal {
			return status
		}
	} else if s.cold && s.run.perturbation == 0 {
		s.perturbCosts(coldPerturbation)
	}
	return s.dual()
}

// confirmOptimal checks a basis that seems optimal against the true costs and
// the matrix. If it fails, it sets a correction going and returns again.
func (s *Solver) confirmOptimal() Status {
	if s.costsShifted {
		s.useTrueCosts()
		s.computeDuals()
	}
	if s.dualUnchecked = s.hasDualInfeasibility(); s.dualUnchecked {
		return again
	}
	if s.run.overlooked > 0 && s.run.pursuits < mostPursuits {
		return s.pursueOverlooked()
	}
	dualError := s.dualError()
	s.computeResidual()
	primalError := 0.0
	for i, r := range s.byRow {
		if e := math.Abs(r); !(e <= primalError*s.tolerance[s.n+i]) {
			primalError = e / s.tolerance[s.n+i]
		}
	}
	if primalError <= residualShare && dualError <= residualShare {
		return Optimal
	}
	switch s.run.refinements++; {
	case s.run.refinements%3 == 2 && s.run.refinements < 9:
		s.distrust()
	case s.run.refinements%3 != 0 || s.factors.Updates() > 0 && s.run.refinements < 9:
		s.correctPrimal()
		s.dualStale = dualError > residualShare
	case s.errorsAreRounding():
		return Optimal
	case s.factors.Tighten():
		s.distrust()
	default:
		return Unsure
	}
	return again
}

// pursueOverlooked runs the primal method with a tolerance that sees the overlooked
// reduced cost. Beside a coefficient of 1e9, one of 1e-9 can be worth whole units.
func (s *Solver) pursueOverlooked() Status {
	usual := s.dualTolerance
	s.dualTolerance = s.run.overlooked / 2
	s.run.pursuits++
	status := s.primalPhase()
	if s.dualTolerance = usual; status == Stopped || status == IterationLimit {
		return status
	}
	s.out.forget() // A ray this flat is no proof.
	return again
}

// dualError returns the largest reduced cost of a basic column, as the duals
// imply it, in units of the tolerance.
func (s *Solver) dualError() float64 {
	worst := 0.0
	for _, j := range s.basic {
		if int(j) < s.n {
			if e := math.Abs(s.reducedCost(j)); !(e <= worst) {
				worst = e
			}
		}
	}
	return worst / s.dualTolerance
}

// errorsAreRounding reports whether the residuals, those of the rows being in
// byRow, are no larger than the tolerances and the size of their terms explain.
func (s *Solver) errorsAreRounding() bool {
	const noise = 1e-11
	for i, r := range s.byRow {
		index, value := s.rows.Row(i)
		size := 0.0
		for k, j := range index {
			size += math.Abs(value[k] * s.x[j] * s.scale[j])
		}
		if !(math.Abs(r) <= 5*s.tolerance[s.n+i]+noise*size/s.scale[s.n+i]) {
			return false
		}
	}
	for _, j := range s.basic {
		if int(j) >= s.n {
			continue
		}
		index, value := s.cols.Row(int(j))
		size := 0.0
		for k, i := range index {
			size += math.Abs(value[k] * s.d[s.n+int(i)])
		}
		if !(math.Abs(s.reducedCost(j)) <= 5*s.dualTolerance+noise*size) {
			return false
		}
	}
	return true
}

// interrupted returns the status with which to end before an iteration, or again.
func (s *Solver) interrupted() Status {
	if s.iterations >= s.run.lastIteration {
		return IterationLimit
	}
	if s.run.troubles > maxTroubles {
		return Unsure
	}
	if work := s.Work(); work >= s.nextLook {
		if !s.meter.Poll() {
			return Stopped
		}
		s.nextLook = work + lookInterval
	}
	return again
}

// savedBounds records the true bounds of a variable.
type savedBounds struct {
	j            int32
	lower, upper float64
}

// shiftBounds gives a variable other bounds until restoreBounds.
func (s *Solver) shiftBounds(j int32, lower, upper float64) {
	s.shifted = append(s.shifted, savedBounds{j, s.lower[j], s.upper[j]})
	s.lower[j], s.upper[j] = lower, upper
	s.boundsShifted(j)
}

func (s *Solver) restoreBounds() {
	for k := len(s.shifted) - 1; k >= 0; k-- {
		b := s.shifted[k]
		s.lower[b.j], s.upper[b.j] = b.lower, b.upper
		s.boundsShifted(b.j)
		s.primalStale = true
	}
	s.shifted = s.shifted[:0]
}

func (s *Solver) boundsShifted(j int32) {
	if pos := s.pos[j]; pos >= 0 {
		s.loadBounds(j, pos)
	} else if s.move[j] != 0 {
		s.place(j, s.move[j] < 0)
	} else {
		s.placeNear(j, 0)
	}
}
