package ipm

import "math"

const (
	// firstRegularisation is ρ and δ at a start, for variables and duals of one size.
	firstRegularisation = 1e-10
	// widening is how much further inside the bounds each restart begins.
	widening = 100
)

// start finds a first point as Mehrotra does: the least-squares solutions of the
// primal and the dual equations, shifted well inside the bounds.
// It reports whether the Meter let it finish.
func (s *Solver) start() bool {
	k, rhs, solution := s.newton, s.target, s.step.xy
	x, y := s.xy[:s.n], s.xy[s.n:]
	for j := range x {
		x[j], k.weight[j] = min(max(0, s.lower[j]), s.upper[j]), 1
	}
	if k.rho, k.delta = 0, 1e-8; !k.factorize() {
		return false
	}
	clear(rhs)
	for i, b := range s.rhs {
		rhs[s.n+i] = b - rowDot(&s.rows, i, x)
	}
	if s.quadratic {
		s.timesQ(rhs[:s.n], x)
		for j, c := range s.cost {
			if s.diagonal[j] > 0 {
				rhs[j] += c * s.diagonal[j] / (1 + s.diagonal[j])
			}
		}
	}
	k.solve(solution, rhs)
	addMultiple(x, 1, solution[:s.n])

	clear(rhs)
	s.timesQ(rhs[:s.n], x)
	addMultiple(rhs, 1, s.cost)
	k.solve(solution, rhs)
	copy(y, solution[s.n:])
	reduced := solution[:s.n]
	for j := range reduced {
		reduced[j] = rhs[j] - rowDot(&s.cols, j, y)
	}
	s.shiftInside(reduced)
	return true
}

// shiftInside gives each bound a positive distance and dual, of even products.
func (s *Solver) shiftInside(reduced []float64) {
	var primalShift, dualShift float64
	for k, b := range s.bounds {
		j := b.variable
		s.t[k], s.z[k] = b.sign*s.xy[j]-b.limit, b.sign*reduced[j]
		if !math.IsInf(s.upper[j]-s.lower[j], 0) {
			s.z[k] = larger(s.z[k], 0)
		}
		primalShift, dualShift = larger(primalShift, -1.5*s.t[k]), larger(dualShift, -1.5*s.z[k])
	}
	primalShift = larger(primalShift, 1e-2*(1+rootMeanSquare(s.xy[:s.n])))
	dualShift = larger(dualShift, 1e-2*(1+rootMeanSquare(s.cost)))
	// A bound that is far away, such as 1e9 for none, must not set the scale.
	far := 1e3 * (primalShift + normInf(s.xy[:s.n]))
	var limits []float64
	for _, b := range s.bounds {
		if math.Abs(b.limit) < 1e8 {
			limits = append(limits, b.limit)
		}
	}
	far = larger(far, 100*typicalSize(limits))
	products, distances, duals, count := primalShift*dualShift, primalShift, dualShift, 1.0
	for k := range s.bounds {
		t, z := s.t[k]+primalShift, s.z[k]+dualShift
		if t < far {
			products, distances, duals, count = products+t*z, distances+t, duals+z, count+1
		}
	}
	primalShift, dualShift = primalShift+products/duals/2, dualShift+products/distances/2
	for k := range s.bounds {
		s.t[k] += primalShift
		s.z[k] = (s.z[k] + dualShift) * smaller(1, larger(far, 10*primalShift)/s.t[k])
	}
	s.setSizes(primalShift+distances/count, dualShift+duals/count)
}

// widen starts again, further inside the bounds. From a start that is small
// beside the solution the method only creeps.
func (s *Solver) widen() {
	primal, dual := larger(s.primalSize, typicalSize(s.xy[:s.n])), larger(s.primalSize*s.balance, rootMeanSquare(s.z))
	primal, dual = widening*primal, widening*dual
	for k := range s.bounds {
		s.t[k] += primal
		s.z[k] = dual * smaller(1, 1e3*primal/s.t[k])
	}
	s.setSizes(primal, dual)
}

func (s *Solver) setSizes(primal, dual float64) {
	s.primalSize, s.balance = primal, dual/primal
	s.newton.rho, s.newton.delta = firstRegularisation*s.balance, firstRegularisation/s.balance
}
