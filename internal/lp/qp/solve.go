// Package qp solves continuous problems with a convex quadratic objective
//
//	minimise Cost·x + ½xᵀQx + Offset
//
// by the interior-point method, and tests whether an objective is convex.
// Q is a model.Matrix with a row for each column, and both its triangles.
package qp

import (
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/ipm"
	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// tolerance is the relative error that a solve aims for.
const tolerance = 1e-9

// Options configures Solve.
type Options struct {
	// Threads share each factorisation. Their number does not change the result.
	Threads int
	// Meter, if not nil, counts the work and can stop it.
	Meter *work.Meter
}

// Solve minimises the objective of p plus ½xᵀQx over its rows and bounds. It
// reads no other field of p. Q must be convex; see NotConvex.
//
// The result is as for a linear program, with ReducedCosts of Cost + Qx - Aᵀ·Duals
// and no Basis. Its Status is Optimal, Infeasible, Unbounded, Unsure, or
// Stopped, which it also is if the factors do not fit in memory.
func Solve(p *model.Problem, q *model.Matrix, o Options) lpsolve.Result {
	p = &model.Problem{
		Offset: p.Offset, Cost: p.Cost, ColLower: p.ColLower, ColUpper: p.ColUpper, Kinds: make([]model.Kind, p.NumCols()),
		Rows: p.Rows, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
	s := &solve{problem: p, q: q, threads: o.Threads, meter: o.Meter.Sub(0)}
	r := s.minimise(q, false)
	if r.Status == simplex.Unsure {
		r = s.findRay()
	}
	if r.Status == simplex.Unsure {
		r = s.minimise(convexified(q, s.meter), true)
	}
	r.Iterations, r.Work = s.iterations, s.meter.Used()
	return r
}

type solve struct {
	problem    *model.Problem
	q          *model.Matrix
	threads    int
	meter      *work.Meter
	iterations int64
}

func (s *solve) minimise(hessian *model.Matrix, hasOptimum bool) lpsolve.Result {
	p := s.problem
	found := ipm.New(p, ipm.Options{Hessian: hessian, Threads: s.threads, Meter: s.meter, Tolerance: tolerance, Polish: true, Persist: hasOptimum}).Solve()
	s.iterations += found.Iterations
	if found.Status == ipm.Stopped || found.Status == ipm.TooLarge {
		return lpsolve.Result{Status: simplex.Stopped}
	}
	if found.Status != ipm.Optimal || verify.New(p).Check(found.X) != nil {
		return lpsolve.Result{Status: simplex.Unsure}
	}
	r := lpsolve.Result{Status: simplex.Optimal, X: found.X, Duals: found.Duals}
	r.Objective, r.ReducedCosts = s.evaluate(r.X)
	for i, y := range r.Duals {
		index, value := p.Rows.Row(i)
		for k, j := range index {
			r.ReducedCosts[j] -= value[k] * y
		}
	}
	return r
}

// evaluate returns the objective and its gradient. The terms of an expanded
// square cancel, so both are summed in twice the precision.
func (s *solve) evaluate(x []float64) (objective float64, gradient []float64) {
	total, gradient := preciseSum{high: s.problem.Offset}, make([]float64, len(x))
	for j, c := range s.problem.Cost {
		var row preciseSum
		if j < s.q.Len() {
			index, value := s.q.Row(j)
			for e, k := range index {
				row.addProduct(value[e], x[k])
			}
		}
		total.addProduct(x[j], c)
		total.addProduct(x[j]/2, row.high)
		total.addProduct(x[j]/2, row.low)
		gradient[j] = c + row.high + row.low
	}
	return total.high + total.low, gradient
}

// preciseSum keeps the rounding errors of a sum of products in low (Ogita, Rump and Oishi, 2005).
type preciseSum struct{ high, low float64 }

func (s *preciseSum) addProduct(a, b float64) {
	product := float64(a * b)
	sum := s.high + product
	taken := sum - s.high
	s.high, s.low = sum, s.low+(math.FMA(a, b, -product)+((s.high-(sum-taken))+(product-taken)))
}

// times returns the product of row j of q with x, and the sum of the sizes of its terms.
func times(q *model.Matrix, j int, x []float64) (sum, size float64) {
	if j >= q.Len() {
		return 0, 0
	}
	index, value := q.Row(j)
	for e, k := range index {
		sum, size = sum+value[e]*x[k], size+math.Abs(value[e]*x[k])
	}
	return sum, size
}
