package simplex

import "math"

const (
	// pivotAgreement is how far the pivot as computed from its row and from its
	// column may differ, relatively, before the factors are distrusted.
	pivotAgreement = 1e-7
	// smallPivot is the size below which a pivot is taken only from fresh factors.
	smallPivot = 1e-6
	// stallLimit is the number of degenerate iterations after which costs are perturbed.
	stallLimit = 40
	// The relative sizes of perturbations. A small one rarely changes the optimal
	// basis, which suits re-solves; highly degenerate problems need a large one.
	warmPerturbation, coldPerturbation, maxPerturbation = 1e-6, 2e-5, 5e-4
	perturbationGrowth                                  = 25
)

// dual runs the dual simplex method with steepest-edge pricing (Forrest and
// Goldfarb, 1992). Optimal means primal feasible under the working costs.
func (s *Solver) dual() Status {
	for {
		if s.factorsStale || s.dualStale || s.primalStale || s.dualUnchecked {
			if !s.ensureFactors() {
				return Stopped
			}
			if s.dualStale {
				s.computeDuals()
			}
			s.makeDualFeasible()
			s.refresh()
		}
		if s.objective > s.run.cutoff && s.proveCutoff() {
			return Cutoff
		}
		pos := s.chooseRow()
		if pos < 0 {
			return Optimal
		}
		if status := s.interrupted(); status != again {
			return status
		}
		if s.wear() >= 1 {
			s.distrust()
			continue
		}
		if !s.computeInverseRow(pos) {
			continue
		}
		v, leaving := &s.vars[pos], s.basic[pos]
		excess := v.x - s.lower[leaving]
		if v.x > v.upper {
			excess = v.x - s.upper[leaving]
		}
		s.computePivotRow(s.free == 0)
		entering, pivot := s.dualRatioTest(excess)
		if entering < 0 {
			s.updateDuals(0)
			if s.resolveUnboundedRow(pos, excess) {
				return Infeasible
			}
			continue
		}
		s.watchStalling(entering)
		s.dualPivot(pos, entering, pivot, excess > 0)
		if s.run.nextPerturbation > 0 {
			s.perturbCosts(s.run.nextPerturbation)
			s.run.nextPerturbation = 0
		}
	}
}

// dualPivot carries out an iteration, unless the pivot proves unreliable.
func (s *Solver) dualPivot(pos, entering int32, rowPivot float64, toUpper bool) {
	s.solveEntering(entering)
	pivot := s.factors.First(&s.pair, pos)
	if !s.acceptPivot(pivot, rowPivot) {
		s.updateDuals(0)
		if s.factors.Updates() == 0 {
			// Make another variable the first to block next time.
			s.shiftCost(entering, s.move[entering]*(1+s.uniform())*1e3*s.dualTolerance)
		}
		return
	}
	if len(s.flips) > 0 {
		s.applyFlips()
	}
	// Harris's test may choose a reduced cost of the wrong sign; a step
	// backwards would undo progress, so the cost is shifted instead.
	dualStep := s.d[entering] / rowPivot
	if (dualStep > 0) != toUpper && dualStep != 0 {
		if math.Abs(s.d[entering]) > negligibleShift {
			s.shiftCost(entering, -s.d[entering])
		}
		dualStep = 0
	}
	v, leaving := s.vars[pos], s.basic[pos]
	bound := s.lower[leaving]
	if toUpper {
		bound = s.upper[leaving]
	}
	step := (v.x - bound) / pivot
	s.objective += float64(s.d[entering] * step)
	s.updateDuals(dualStep)
	s.d[leaving] = -dualStep

	s.stepBasics(pos, step, pivot)
	s.exchange(pos, entering, s.x[entering]+step, pivot, toUpper)
	s.noteInfeasibilities(s.pair.Index)
}

// negligibleShift is a change of a cost that is no more than rounding error.
const negligibleShift = 1e-11

// acceptPivot compares the two computations of a pivot. If they disagree it
// asks for new factors or, if those are new, more stable ones.
func (s *Solver) acceptPivot(pivot, other float64) bool {
	size, fresh := math.Abs(pivot), s.factors.Updates() == 0
	difference := math.Abs(pivot - other)
	if difference <= pivotAgreement*size && (size >= smallPivot || fresh) {
		return true
	}
	if fresh {
		if !s.factors.Tighten() && difference < 1e-3*size {
			return true
		}
		s.run.troubles++
	}
	s.distrust()
	return false
}

// updateDuals subtracts a multiple of the pivot row from the reduced costs,
// and clears the row's dense part.
func (s *Solver) updateDuals(step float64) {
	if s.rowIsDense {
		subtractAndClear(s.d[:s.n], s.byColumn, step)
		s.rowIsDense = false
	}
	if step != 0 {
		subtractSparse(s.d, s.row.Index, s.row.Value, step)
		s.work += int64(len(s.row.Index))
	}
}

// applyFlips moves the variables that the ratio test passed to their other bounds.
func (s *Solver) applyFlips() {
	s.rhs.Resize(0)
	for _, j := range s.flips {
		old := s.x[j]
		s.place(j, s.move[j] > 0)
		s.objective += float64(s.d[j] * (s.x[j] - old))
		s.addColumn(j, s.x[j]-old)
	}
	s.moveBasics()
}

// dualPhaseOne minimises the sum of dual infeasibilities, by solving the
// problem with bounds of 0 in place of finite ones and of ±1 in place of
// infinite ones (Fourer, 1994). What remains afterwards is left to cost shifting.
func (s *Solver) dualPhaseOne() Status {
	const freeWeight = 1000 // draws free variables into the basis early
	for j := range int32(s.n + s.m) {
		lower, upper := 0.0, 0.0
		if s.lower[j] <= -farBound {
			lower = -1
		}
		if s.upper[j] >= farBound {
			upper = 1
		}
		if lower < 0 && upper > 0 {
			lower, upper = -freeWeight, freeWeight
		}
		s.shiftBounds(j, lower, upper)
	}
	s.primalStale, s.priced.complete = true, false
	if s.run.perturbation == 0 {
		s.perturbCosts(coldPerturbation)
	}
	cutoff := s.run.cutoff
	s.run.cutoff = math.Inf(1)
	status := s.dual()
	s.run.cutoff = cutoff
	s.restoreBounds()
	s.dualStale, s.priced.complete = true, false
	if status == Infeasible { // zero is feasible, so only by rounding errors
		return Optimal
	}
	if status == IterationLimit {
		s.refresh()
	}
	return status
}
