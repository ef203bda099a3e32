package simplex

import "math"

// devexReset is the factor by which a Devex weight may be off before the
// reference framework is set up anew.
const devexReset = 1e6

// primalPhase runs the primal method from a primal feasible basis.
func (s *Solver) primalPhase() Status {
	if s.costsShifted {
		s.useTrueCosts()
	}
	status := s.primal()
	if len(s.shifted) > 0 {
		s.restoreBounds()
		s.dualStale, s.priced.complete = true, false
	}
	if status != Optimal && status != Unbounded {
		return status
	}
	if !s.refresh() {
		return Stopped
	}
	if s.chooseRow() >= 0 {
		s.run.phaseOneDone = true
		return again
	}
	return status
}

// primal runs phase 2 of the primal simplex method with Devex pricing and the
// two-pass ratio test (Harris, 1973). It shifts bounds to stay feasible.
func (s *Solver) primal() Status {
	s.resetDevex()
	stalled, listed := 0, false
	for {
		if s.factorsStale || s.dualStale || s.primalStale {
			if !s.refresh() {
				return Stopped
			}
			s.shiftInfeasibleBounds()
			listed = false
		}
		if !listed {
			s.listAttractive()
			listed = true
		}
		entering := s.chooseColumn()
		if entering < 0 {
			return Optimal
		}
		if status := s.interrupted(); status != again {
			return status
		}
		if s.wear() >= 1 {
			s.distrust()
			continue
		}
		s.factors.Solve(s.column(entering), &s.step, true)
		direction := -math.Copysign(1, s.d[entering])
		if !s.confirmReducedCost(entering) {
			continue
		}
		place, length := s.primalRatioTest(direction)
		if width := s.upper[entering] - s.lower[entering]; width <= length && !math.IsInf(width, 1) {
			s.subtractStep(direction * width)
			s.place(entering, direction > 0)
			s.objective += float64(s.d[entering] * direction * width)
			s.iterations++
			continue
		}
		if place < 0 {
			if s.factors.Updates() == 0 {
				s.keepUnboundedRay(entering, direction)
				return Unbounded
			}
			s.distrust()
			continue
		}
		s.primalPivot(entering, place, direction)
		if length < 1e-9 {
			stalled++
		}
		if stalled > stallLimit {
			s.perturbBounds()
			stalled = 0
		}
	}
}

func (s *Solver) resetDevex() {
	s.devex = resized(s.devex, s.n+s.m)
	for j := range s.devex {
		s.devex[j] = 1
	}
}

// listAttractive lists the variables whose reduced cost has the wrong sign.
func (s *Solver) listAttractive() {
	s.isListed, s.attractive = resized(s.isListed[:0], s.n+s.m), s.attractive[:0]
	for j := range int32(s.n + s.m) {
		s.noteAttractive(j)
	}
	s.work += int64(s.n + s.m)
}

func (s *Solver) noteAttractive(j int32) {
	if s.dualInfeasibility(j) > s.dualTolerance && !s.isListed[j] {
		s.isListed[j] = true
		s.attractive = append(s.attractive, j)
	}
}

// chooseColumn returns the variable with the steepest estimated edge, or -1.
func (s *Solver) chooseColumn() int32 {
	best, merit, kept := int32(-1), 0.0, s.attractive[:0]
	for _, j := range s.attractive {
		rate := s.dualInfeasibility(j)
		if rate <= s.dualTolerance {
			s.isListed[j] = false
			continue
		}
		kept = append(kept, j)
		if rate*rate > merit*s.devex[j] {
			best, merit = j, rate*rate/s.devex[j]
		}
	}
	s.work += int64(2 * len(s.attractive))
	s.attractive = kept
	return best
}

// confirmReducedCost computes the entering variable's reduced cost from its
// column in step, and reports whether that agrees in sign with the updated one.
func (s *Solver) confirmReducedCost(j int32) bool {
	d := s.cost[j]
	for k, pos := range s.step.Index {
		d -= float64(s.step.Value[k] * s.cost[s.basic[pos]])
	}
	old := s.d[j]
	s.d[j] = d
	return d*old > 0 && math.Abs(d) > s.dualTolerance/2
}

// primalRatioTest returns the place in step of the leaving variable, or -1,
// and how far the entering variable moves in its direction.
func (s *Solver) primalRatioTest(direction float64) (place int, length float64) {
	bound := math.Inf(1)
	for k, pos := range s.step.Index {
		v, rate := &s.vars[pos], direction*s.step.Value[k]
		room := v.x - v.lower
		if rate < 0 {
			room, rate = v.upper-v.x, -rate
		}
		if rate > minRatioPivot && room < bound*rate {
			bound = larger(room, 0) / rate
		}
	}
	s.work += int64(4 * len(s.step.Index))
	place, length = -1, math.Inf(1)
	if math.IsInf(bound, 1) {
		return place, length
	}
	largest := minRatioPivot
	for k, pos := range s.step.Index {
		rate := direction * s.step.Value[k]
		if math.Abs(rate) <= largest {
			continue
		}
		j := s.basic[pos]
		room := s.vars[pos].x - s.lower[j]
		if rate < 0 {
			room, rate = s.upper[j]-s.vars[pos].x, -rate
		}
		if room <= bound*rate {
			place, length, largest = k, larger(room, 0)/rate, rate
		}
	}
	return place, length
}

// primalPivot carries out an iteration, unless the pivot proves unreliable.
func (s *Solver) primalPivot(entering int32, place int, direction float64) {
	pos, pivot := s.step.Index[place], s.step.Value[place]
	s.computeInverseRow(pos)
	s.computePivotRow(false)
	rowPivot := 0.0
	for k, j := range s.row.Index {
		if j == entering {
			rowPivot = s.row.Value[k]
			break
		}
	}
	if !s.acceptPivot(pivot, rowPivot) {
		s.devex[entering] *= 1e3
		return
	}
	leaving, x, toUpper := s.basic[pos], s.vars[pos].x, direction*pivot < 0
	bound := s.lower[leaving]
	if toUpper {
		bound = s.upper[leaving]
	}
	step := (x - bound) / pivot
	if step*direction < 0 {
		// The variable is just beyond its bound, which is moved to meet it.
		if step = 0; math.Abs(x-bound) > negligibleShift && s.lower[leaving] < s.upper[leaving] {
			s.shiftBounds(leaving, smaller(x, s.lower[leaving]), larger(x, s.upper[leaving]))
		}
	}
	s.objective += float64(s.d[entering] * step)
	s.subtractStep(step)
	dualStep, weight := s.d[entering]/pivot, s.devex[entering]/(pivot*pivot)
	s.updateDuals(dualStep)
	s.d[leaving] = -dualStep
	s.vars[pos].weight = larger(s.vars[pos].weight/(pivot*pivot), minWeight)
	s.exchange(pos, entering, s.x[entering]+step, pivot, toUpper)
	for k, j := range s.row.Index {
		s.devex[j] = larger(s.devex[j], weight*s.row.Value[k]*s.row.Value[k])
		s.noteAttractive(j)
	}
	s.work += int64(3 * len(s.row.Index))
	if s.devex[leaving] = larger(weight, 1); weight > devexReset {
		s.resetDevex()
	}
}

// shiftInfeasibleBounds widens the bounds that recomputed basic variables break.
func (s *Solver) shiftInfeasibleBounds() {
	for pos, j := range s.basic {
		if v := &s.vars[pos]; v.x < v.lower || v.x > v.upper {
			margin := (1 + s.uniform()) * s.tolerance[j]
			s.shiftBounds(j, smaller(s.lower[j], v.x-margin), larger(s.upper[j], v.x+margin))
		}
	}
}

// perturbBounds widens, by small random amounts, the bounds at which basic variables lie.
func (s *Solver) perturbBounds() {
	const perturbation = 10 // in units of the tolerance
	for pos, j := range s.basic {
		x, lower, upper, t := s.vars[pos].x, s.lower[j], s.upper[j], s.tolerance[j]
		if lower == upper {
			continue
		}
		if x < lower+t {
			s.shiftBounds(j, lower-perturbation*t*(1+s.uniform()), upper)
		} else if x > upper-t {
			s.shiftBounds(j, lower, upper+perturbation*t*(1+s.uniform()))
		}
	}
	s.work += int64(2 * s.m)
}

// keepUnboundedRay records the edge along which the entering variable moves.
func (s *Solver) keepUnboundedRay(entering int32, direction float64) {
	ray := resized(s.out.direction[:0], s.n)
	if int(entering) < s.n {
		ray[entering] = direction * s.scale[entering]
	}
	for k, pos := range s.step.Index {
		if j := s.basic[pos]; int(j) < s.n {
			ray[j] = -direction * s.step.Value[k] * s.scale[j]
		}
	}
	s.out.direction = ray
}
