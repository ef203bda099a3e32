package simplex

import "github.com/fathom-mip/fathom/internal/linalg/lu"

// results holds the values that callers have asked for, until the basis changes.
type results struct {
	x, activity, scaledDuals, duals, reducedCosts []float64 // empty until computed
	direction                                     []float64
	ray, inverseRow                               lu.Vector
	bound                                         float64 // proven by Cutoff
	hasBound                                      bool
}

func (r *results) forget() {
	r.x, r.activity, r.scaledDuals = r.x[:0], r.activity[:0], r.scaledDuals[:0]
	r.duals, r.reducedCosts, r.hasBound = r.duals[:0], r.reducedCosts[:0], false
}

// Objective returns the optimum after Optimal and a proven lower bound after
// Cutoff. After IterationLimit it is the objective reached, an estimate.
func (s *Solver) Objective() float64 {
	if s.out.hasBound {
		return s.out.bound * s.costScale
	}
	return s.objective * s.costScale
}

// X returns the values of the columns in the current basic solution.
func (s *Solver) X() []float64 {
	if len(s.out.x) == 0 {
		s.out.x = s.unscaled(s.out.x, 0, s.n, 1)
	}
	return s.out.x
}

// RowActivity returns the values of the rows in the current basic solution.
func (s *Solver) RowActivity() []float64 {
	if len(s.out.activity) == 0 {
		s.out.activity = s.unscaled(s.out.activity, s.n, s.m, -1)
	}
	return s.out.activity
}

// unscaled returns sign times the values of count variables from first on.
func (s *Solver) unscaled(dst []float64, first, count int, sign float64) []float64 {
	for pos, j := range s.basic {
		s.x[j] = s.vars[pos].x
	}
	dst = append(dst, s.x[first:first+count]...)
	for j, scale := range s.scale[first : first+count] {
		dst[j] = dst[j]*scale*sign + 0 // the sum turns -0 into 0
	}
	s.work += int64(count+s.m) / 2
	return dst
}

// scaledDuals returns the duals of the basis under the true costs.
func (s *Solver) scaledDuals() []float64 {
	if len(s.out.scaledDuals) > 0 {
		return s.out.scaledDuals
	}
	y := resized(s.out.scaledDuals, s.m)
	if !s.costsShifted && !s.dualStale {
		for i, d := range s.d[s.n:] {
			y[i] = -d
		}
	} else if s.ensureFactors() {
		s.solveDuals(s.trueCost, y)
	}
	for i := range y {
		if s.pos[s.n+i] >= 0 {
			y[i] = 0
		}
	}
	s.out.scaledDuals = y
	return y
}

// Duals returns the change of the objective per unit of each row's bound; it
// is positive at a lower bound. They are valid after Optimal and Cutoff.
func (s *Solver) Duals() []float64 {
	if len(s.out.duals) == 0 {
		duals := append(s.out.duals, s.scaledDuals()...)
		for i := range duals {
			duals[i] = duals[i]*s.costScale/s.scale[s.n+i] + 0
		}
		s.out.duals = duals
	}
	return s.out.duals
}

// ReducedCosts returns c - Aᵀy for the duals y.
func (s *Solver) ReducedCosts() []float64 {
	if len(s.out.reducedCosts) > 0 {
		return s.out.reducedCosts
	}
	y, kept := s.scaledDuals(), !s.costsShifted && !s.dualStale
	reduced := resized(s.out.reducedCosts, s.n)
	for j := range reduced {
		if kept && s.move[j] != 0 {
			reduced[j] = s.d[j] * s.costScale / s.scale[j]
		} else if s.pos[j] < 0 {
			reduced[j] = (s.trueCost[j] - s.dot(j, y)) * s.costScale / s.scale[j]
		}
	}
	s.work += int64(s.n)
	s.out.reducedCosts = reduced
	return reduced
}

// FarkasRay returns, after Infeasible, multipliers y of some rows such that
// Σ y_i·a_i·x ≥ Σ y_i·b_i cannot hold within the column bounds, where b_i is
// the row's lower bound if y_i > 0 and its upper bound otherwise. It is empty
// if the bounds of one column or row contradict each other.
func (s *Solver) FarkasRay() (rows []int32, y []float64) { return s.out.ray.Index, s.out.ray.Value }

// UnboundedRay returns, after Unbounded, a direction in which X stays feasible and improves.
func (s *Solver) UnboundedRay() []float64 { return s.out.direction }

// InverseRow returns the multipliers y for which Σ y_i·(a_i·x - activity_i) = 0
// is the tableau row of a basis position. The basic variable's coefficient is
// 1 if it is a column, and -1 if it is a row's activity.
func (s *Solver) InverseRow(pos int) (rows []int32, y []float64) {
	if !s.ensureFactors() {
		return nil, nil
	}
	out := &s.out.inverseRow
	s.factors.InverseRow(int32(pos), out)
	scale := s.scale[s.basic[pos]]
	for k, i := range out.Index {
		out.Value[k] *= scale / s.scale[s.n+int(i)]
	}
	return out.Index, out.Value
}
