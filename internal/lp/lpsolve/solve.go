// Package lpsolve solves a whole linear program: presolve, the simplex method,
// postsolve, and a check of the answer against the problem as it was given.
package lpsolve

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Options configures Solve.
type Options struct {
	// Seed determines the perturbations.
	Seed uint64
	// Meter, if not nil, counts the work and can stop the solve, also for want of memory.
	Meter *work.Meter
	// NoPresolve sends the problem to the simplex method as it is.
	NoPresolve bool
	// NoProof lets presolve's verdict of Infeasible stand, without the Farkas ray that a second solve would give.
	NoProof bool
	// Basis, if it has a status for each column and row, is where to start, without presolve.
	Basis []simplex.VarStatus
}

// Result is the answer to a linear program. What does not apply to its Status is nil.
type Result struct {
	Status simplex.Status
	// Objective includes the offset.
	Objective float64
	// X is optimal or, if the problem is unbounded, feasible.
	X []float64
	// Duals are the change of the objective per unit of a row's bound, and
	// ReducedCosts are c - Aᵀ·Duals.
	Duals, ReducedCosts []float64
	// FarkasRay has a multiplier for each row; see simplex.Solver.FarkasRay.
	FarkasRay []float64
	// UnboundedRay is a direction in which X stays feasible and improves.
	UnboundedRay []float64
	// Basis is the last basis, columns first.
	Basis            []simplex.VarStatus
	Iterations, Work int64
}

// Solve minimises p, ignoring the kinds of its columns.
func Solve(p *model.Problem, o Options) Result {
	if len(o.Basis) != p.NumCols()+p.NumRows() {
		o.Basis = nil
	}
	if o.NoPresolve || o.Basis != nil {
		return solveDirectly(p, o)
	}
	reduced := presolve.Run(p, presolve.Options{Relax: true, Meter: o.Meter})
	first := Result{Status: simplex.Infeasible}
	if o.Meter.Stopped() {
		first.Status = simplex.Stopped
	} else if reduced.Status == presolve.Reduced {
		first = solveDirectly(reduced.Problem, o)
	}
	first.Work += reduced.Work
	switch first.Status {
	case simplex.Stopped:
		return Result{Status: simplex.Stopped, Iterations: first.Iterations, Work: first.Work}
	case simplex.Optimal:
		first.X, first.Duals, first.ReducedCosts, first.Basis = reduced.RestoreLP(first.X, first.Duals, first.ReducedCosts, first.Basis)
		if isOptimal(p, &first) {
			first.Objective = objective(p, first.X)
			return first
		}
		o.Basis = first.Basis
	}
	if o.NoProof && first.Status == simplex.Infeasible && reduced.Status != presolve.InfeasibleOrUnbounded {
		return Result{Status: simplex.Infeasible, Iterations: first.Iterations, Work: first.Work}
	}
	// Rays are not carried through postsolve: they come from the problem itself.
	second := solveDirectly(p, o)
	second.Iterations += first.Iterations
	second.Work += first.Work
	return second
}

func solveDirectly(p *model.Problem, o Options) Result {
	meter := o.Meter.Sub(0)
	if !meter.Reserve(simplex.Bytes(p)) {
		return Result{Status: simplex.Stopped}
	}
	defer meter.Release(simplex.Bytes(p))
	s := simplex.New(p, simplex.Options{Seed: o.Seed, Meter: meter})
	meter.Track(s.Work)
	if o.Basis != nil {
		s.SetBasis(o.Basis)
	}
	r := Result{Status: s.Solve(), Basis: s.Basis(nil)}
	switch r.Status {
	case simplex.Optimal:
		r.X, r.Duals, r.ReducedCosts = owned(s.X()), owned(s.Duals()), owned(s.ReducedCosts())
		r.Objective = objective(p, r.X)
		for j, d := range r.ReducedCosts {
			if d < 0 && r.Basis[j] != simplex.Basic && p.ColLower[j] == p.ColUpper[j] {
				r.Basis[j] = simplex.AtUpper
			}
		}
	case simplex.Unbounded:
		r.X, r.UnboundedRay = owned(s.X()), owned(s.UnboundedRay())
		r.Objective = objective(p, r.X)
	case simplex.Infeasible:
		r.FarkasRay = make([]float64, p.NumRows())
		rows, y := s.FarkasRay()
		for k, i := range rows {
			r.FarkasRay[i] = y[k]
		}
	}
	r.Iterations, r.Work = s.Iterations(), meter.Used()
	return r
}

// owned returns a copy that is not nil.
func owned(values []float64) []float64 {
	return append([]float64{}, values...)
}
