package qp

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// findRay settles by two linear programs whether the problem is infeasible or
// unbounded. If it is neither, and so has an optimum, the status is Unsure.
func (s *solve) findRay() lpsolve.Result {
	rows := *s.problem
	rows.Cost = make([]float64, rows.NumCols())
	feasible := s.solveLinear(&rows)
	if feasible.Status != simplex.Optimal {
		return lpsolve.Result{Status: feasible.Status, FarkasRay: feasible.FarkasRay}
	}
	descent := s.solveLinear(s.flatDirections())
	if descent.Status == simplex.Stopped {
		return lpsolve.Result{Status: simplex.Stopped}
	}
	if descent.Status != simplex.Unbounded || !s.isFlat(descent.UnboundedRay) {
		return lpsolve.Result{Status: simplex.Unsure}
	}
	objective, _ := s.evaluate(feasible.X)
	return lpsolve.Result{Status: simplex.Unbounded, Objective: objective, X: feasible.X, UnboundedRay: descent.UnboundedRay}
}

func (s *solve) solveLinear(p *model.Problem) lpsolve.Result {
	r := lpsolve.Solve(p, lpsolve.Options{Meter: s.meter})
	s.iterations += r.Iterations
	return r
}

// flatDirections returns the problem of minimising the costs over the
// directions d that stay feasible for ever and have Qd = 0.
func (s *solve) flatDirections() *model.Problem {
	p := s.problem
	cone := &model.Problem{
		Cost: p.Cost, Kinds: p.Kinds, ColLower: atOrigin(p.ColLower), ColUpper: atOrigin(p.ColUpper),
		RowLower: atOrigin(p.RowLower), RowUpper: atOrigin(p.RowUpper),
	}
	for i := range p.NumRows() {
		cone.Rows.Append(p.Rows.Row(i))
	}
	for j := range s.q.Len() {
		if index, value := s.q.Row(j); len(index) > 0 {
			cone.Rows.Append(index, value)
			cone.RowLower, cone.RowUpper = append(cone.RowLower, 0), append(cone.RowUpper, 0)
		}
	}
	return cone
}

// atOrigin returns bounds with the finite ones moved to zero.
func atOrigin(bounds []float64) []float64 {
	moved := make([]float64, len(bounds))
	for k, b := range bounds {
		if math.IsInf(b, 0) {
			moved[k] = b
		}
	}
	return moved
}

// isFlat reports whether the curvature along d is no more than rounding error.
// The simplex method's tolerance alone would let a slight curvature pass.
func (s *solve) isFlat(d []float64) bool {
	const noise = 1e-13
	curvature, size, length, largest := 0.0, 0.0, 0.0, 0.0
	for j, v := range d {
		sum, terms := times(s.q, j, d)
		curvature, size, length = curvature+v*sum, size+math.Abs(v)*terms, max(length, math.Abs(v))
	}
	for _, v := range s.q.Value {
		largest = max(largest, math.Abs(v))
	}
	dust := 1e-3 * tol.Epsilon * length // in an element that should be zero
	return curvature <= noise*size+largest*dust*dust
}
