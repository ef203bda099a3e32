package ipm

import "math"

const (
	// errorShare is the error that a solve may leave, beside the errors that the point has.
	errorShare = 0.05
	// leastError is the relative error in an equation that rounding alone explains.
	leastError = 1e-14
	// leadOfProducts is how far the products t·z may fall below the part of the gap that is due to infeasibility.
	leadOfProducts = 1e-3
)

// direction is a Newton step, and the lengths at which it meets a bound.
type direction struct {
	point
	// aim is the change of each product t·z that the step was solved for.
	aim          []float64
	primal, dual float64
}

// stepper is the workspace of an iteration.
type stepper struct {
	step, corrector direction
	target          []float64 // the right-hand side
	inverseT        []float64
	correctors      int
	// primalSize is the size of the variables at the start.
	primalSize float64
	// careful is set while the first solve of a system is not accurate enough.
	careful bool
}

// prepareSteps allows more correctors the more a factorisation costs beside a solve.
func (s *Solver) prepareSteps() {
	for _, d := range []*direction{&s.step, &s.corrector} {
		d.point, d.aim = s.newPoint(), make([]float64, len(s.bounds))
	}
	s.target, s.inverseT = make([]float64, s.n+s.m), make([]float64, len(s.bounds))
	factor, solve := s.layout.work()
	s.correctors = int(min(max(1+math.Log2(factor/(solve+float64(s.passWork())+1)), 1), 6))
}

// advance takes one step, and reports whether the Meter let it.
func (s *Solver) advance() bool {
	if !s.predict() {
		return false
	}
	d := &s.step
	if len(s.bounds) > 0 {
		ratio := s.meanProduct(d, min(d.primal, 1), min(d.dual, 1)) / s.mu
		centre := s.mu * min(max(ratio*ratio*ratio, 1e-6), 0.9)
		// Complementarity far beyond the tolerance only makes the systems harder.
		centre = max(centre, min(s.mu, max(0.01*s.Tolerance*s.objectiveSize, leadOfProducts*s.uncertain)/float64(len(s.bounds))))
		// After a short predictor its second-order term is mostly error.
		trust := min(1, 10*min(d.primal, d.dual))
		for k, t := range s.t {
			d.aim[k] = centre - t*s.z[k] - trust*d.t[k]*d.z[k]
		}
		s.solveFor(d, s.careful)
		for range s.correctors {
			if min(d.primal, d.dual) > 0.9 || s.Meter.Stopped() || !s.centre(centre) {
				break
			}
		}
	}
	primal, dual := s.stepLengths()
	addMultiple(s.xy, primal, d.xy[:s.n])
	addMultiple(s.xy[s.n:], dual, d.xy[s.n:])
	addMultiple(s.t, primal, d.t)
	addMultiple(s.z, dual, d.z)
	return !s.Meter.Stopped()
}

// predict factorises the system, again with more regularisation if it must,
// and finds the affine-scaling direction.
func (s *Solver) predict() bool {
	const hopeless, mostAttempts = 30, 4
	k := s.newton
	clear(k.weight)
	for e, b := range s.bounds {
		s.inverseT[e] = 1 / s.t[e]
		k.weight[b.variable] += s.z[e] * s.inverseT[e]
		s.step.aim[e] = -s.t[e] * s.z[e]
	}
	// A step may add an error that is small beside what is there or is yet to go.
	floor := max(s.Tolerance, min(s.gapError, 1))
	s.allowErrors(errorShare*max(s.primalError, floor), errorShare*max(s.dualError, floor), errorShare*max(s.gapError, s.Tolerance))
	k.rebalance()
	for attempt := 1; ; attempt++ {
		if !k.factorize() {
			return false
		}
		left := s.solveFor(&s.step, true)
		d := k.diagnosis
		s.careful = max(d.dualBias, d.dualNoise, d.primalBias, d.primalNoise) > 0.03
		if left <= hopeless || attempt == mostAttempts || !k.rebalance() {
			return true
		}
	}
}

// allowErrors sets the relative errors that a solve may leave. Times its
// variable or dual, the error in an equation must also be small beside the gap.
func (s *Solver) allowErrors(primal, dual, gap float64) {
	perValue := errorShare * math.Sqrt(float64(s.n+s.m)) / (gap * s.objectiveSize)
	for e, size := range s.size {
		allowed := primal
		if e < s.n {
			allowed = dual
		}
		s.newton.importance[e] = smaller(larger(1/(allowed*size), math.Abs(s.xy[e])*perValue), 1/(leastError*size))
	}
}

// solveFor finds the direction for its aim. If asked to refine it returns the error left.
func (s *Solver) solveFor(d *direction, refine bool) (left float64) {
	copy(s.target, s.lack)
	for k, b := range s.bounds {
		s.target[b.variable] -= b.sign * (d.aim[k] - s.z[k]*s.drift[k]) * s.inverseT[k]
	}
	if s.newton.solve(d.xy, s.target); refine {
		left = s.newton.refine(d.xy, s.target)
	}
	primalRate, dualRate := 1e-3, 1e-3
	for k, b := range s.bounds {
		dt := b.sign*d.xy[b.variable] + s.drift[k]
		dz := (d.aim[k] - s.z[k]*dt) * s.inverseT[k]
		d.t[k], d.z[k] = dt, dz
		if primalRate = larger(primalRate, -dt*s.inverseT[k]); -dz > dualRate*s.z[k] {
			dualRate = -dz / s.z[k]
		}
	}
	d.primal, d.dual = 1/primalRate, 1/dualRate
	s.Meter.Add(int64(6 * len(s.bounds)))
	return left
}

func (s *Solver) meanProduct(d *direction, primal, dual float64) float64 {
	sum := 0.0
	for k, t := range s.t {
		sum += (t + primal*d.t[k]) * (s.z[k] + dual*d.z[k])
	}
	return sum / float64(len(s.t))
}

// stepLengths stops short of the boundary by Mehrotra's rule: the product that
// blocks the step stays a fair share of the mean.
func (s *Solver) stepLengths() (primal, dual float64) {
	const share, least, most = 0.05, 0.9, 1 - 1e-6
	d := &s.step
	if len(s.bounds) == 0 {
		return 1, 1
	}
	fullPrimal, fullDual := min(d.primal, 1), min(d.dual, 1)
	wanted := share * s.meanProduct(d, fullPrimal, fullDual)
	primalPart, dualPart := most, most
	for k, t := range s.t {
		z := s.z[k]
		if t+d.primal*d.t[k] < 1e-9*t {
			primalPart = smaller(primalPart, 1-wanted/(t*larger(z+fullDual*d.z[k], 0)))
		}
		if z+d.dual*d.z[k] < 1e-9*z {
			dualPart = smaller(dualPart, 1-wanted/(z*larger(t+fullPrimal*d.t[k], 0)))
		}
	}
	primal, dual = min(larger(least, primalPart)*d.primal, 1), min(larger(least, dualPart)*d.dual, 1)
	if s.quadratic && primal != dual && !s.mayDiffer(primal, dual) {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

// mayDiffer reports whether different lengths leave the dual equations, in which
// Q ties the two steps, no worse than a common length does.
func (s *Solver) mayDiffer(primal, dual float64) bool {
	change, worst := s.target[:s.n], 0.0
	s.timesQ(change, s.step.xy)
	for j, v := range change {
		worst = larger(worst, math.Abs((1-dual)*s.lack[j]+(primal-dual)*v)/s.size[j])
	}
	return worst <= (1-min(primal, dual))*s.dualError
}
