package ipm

import "math"

// residuals says how far the point is from optimal.
type residuals struct {
	// lack is cost + Qx - Aᵀy - the duals of the bounds, and then rhs - Ax.
	lack []float64
	// drift is, for each bound, the true distance from it less t.
	drift []float64
	qx    []float64
	// unit is the least size that each element of lack is relative to, and size what it is relative to now.
	unit, size []float64
	// objectiveUnit is the same for the objective.
	objectiveUnit float64

	objective, mu                    float64
	primalError, dualError, gapError float64
	// uncertain is the part of the gap that is due to infeasibility.
	uncertain float64
	// objectiveSize is what gapError is relative to.
	objectiveSize float64
	// farkas is the bound that the duals prove for zero costs, if farkasLack is zero.
	farkas, farkasLack float64
}

// prepareResiduals sets the units such that an error is small both in the
// scaled problem and in the user's.
func (s *Solver) prepareResiduals() {
	const largestRowUnit = 10
	s.lack, s.unit, s.size = make([]float64, s.n+s.m), make([]float64, s.n+s.m), make([]float64, s.n+s.m)
	s.drift, s.qx = make([]float64, len(s.bounds)), make([]float64, s.n)
	for j := range s.n {
		s.unit[j] = 1
	}
	for i := range s.m {
		index, value := s.structuralRow(i)
		largest := 0.0
		for k, j := range index {
			largest = larger(largest, math.Abs(value[k])/s.colScale[j])
		}
		s.unit[s.n+i] = smaller(largest, largestRowUnit*s.rowScale[i])
	}
	s.objectiveUnit = 1e-3 * smaller(1, 1/s.costScale)
}

// measure computes the residuals and the errors.
func (s *Solver) measure() {
	x, y := s.xy[:s.n], s.xy[s.n:]
	if s.quadratic {
		s.timesQ(s.qx, x)
	}
	var products, uncertain, terms float64
	s.objective, s.primalError, s.dualError, s.farkas, s.farkasLack = 0, 0, 0, dot(s.rhs, y), 0
	for j, c := range s.cost {
		sum, size := rowTerms(&s.cols, j, y)
		s.lack[j] = c + s.qx[j] - sum
		s.size[j] = s.unit[j] + 1e-2*(size+math.Abs(c)+math.Abs(s.qx[j]))
		term := x[j] * (c + s.qx[j]/2)
		s.objective, terms = s.objective+term, terms+math.Abs(term)
	}
	for k, b := range s.bounds {
		j, z := b.variable, s.z[k]
		s.lack[j] -= b.sign * z
		s.drift[k] = b.sign*x[j] - b.limit - s.t[k]
		products, s.farkas = products+s.t[k]*z, s.farkas+b.limit*z
		uncertain += s.drift[k] * z
		// Only a bound that is broken makes the point infeasible.
		if outside := b.limit - b.sign*x[j]; outside > 0 {
			s.primalError = larger(s.primalError, outside/(s.boundUnit(j)+termShare*math.Abs(x[j])))
		}
	}
	dualUncertain := 0.0
	for j, v := range s.lack[:s.n] {
		s.dualError = larger(s.dualError, math.Abs(v)/s.size[j])
		s.farkasLack = larger(s.farkasLack, math.Abs(s.cost[j]+s.qx[j]-v))
		dualUncertain += v * x[j]
	}
	for i, b := range s.rhs {
		sum, size := rowTerms(&s.rows, i, x)
		e := s.n + i
		s.lack[e], s.size[e] = b-sum, s.unit[e]+termShare*size
		s.primalError = larger(s.primalError, math.Abs(b-sum)/s.size[e])
		uncertain -= (b - sum) * y[i]
	}
	s.mu = products / float64(max(len(s.bounds), 1))
	s.objectiveSize = s.objectiveUnit + 1e-6*terms + min(math.Abs(s.objective), math.Abs(s.objective+s.offset/s.costScale))
	s.uncertain = math.Abs(uncertain) + math.Abs(dualUncertain)
	s.gapError = (products + s.uncertain) / s.objectiveSize
	s.Meter.Add(s.passWork())
}

// boundUnit is the size that the error in a variable's bounds is relative to.
func (s *Solver) boundUnit(j int) float64 {
	if j >= s.structural {
		return s.unit[s.n+int(s.cols.Index[s.cols.Start[j]])]
	}
	return smaller(1, 1/s.colScale[j])
}

// divergence returns Optimal unless the point has become nearly a ray.
func (s *Solver) divergence() Status {
	const clearly = 1e7
	x := s.xy[:s.n]
	// Any feasible point would have to be clearly larger than this one.
	if s.primalError > s.Tolerance && s.farkas > 1e3*s.farkasLack*(1+math.Sqrt(float64(s.n)*dot(x, x))) &&
		s.farkas > clearly*s.farkasLack*s.primalSize {
		return DualsDiverged
	}
	descent := -dot(s.cost, x)
	if s.dualError <= s.Tolerance || descent < clearly*s.primalSize {
		return Optimal
	}
	rayLack := normInf(s.qx) / s.balance
	for i, b := range s.rhs {
		rayLack = larger(rayLack, math.Abs(b-s.lack[s.n+i]))
	}
	for _, b := range s.bounds {
		rayLack = larger(rayLack, -b.sign*x[b.variable])
	}
	if descent > clearly*rayLack*s.primalSize*s.balance {
		return ValuesDiverged
	}
	return Optimal
}
