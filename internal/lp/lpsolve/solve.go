// Package lpsolve solves a whole linear program: presolve, the simplex or the
// interior-point method, postsolve, and a check of the answer against the
// problem as it was given.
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
	// NoPresolve sends the problem to the method as it is.
	NoPresolve bool
	// NoProof lets presolve's verdict of Infeasible stand, without the Farkas ray that a second solve would give.
	NoProof bool
	// Basis, if it has a status for each column and row, is where to start, without presolve.
	Basis []simplex.VarStatus
	// Method is how to solve without a Basis.
	Method Method
	// NoCrossover lets an optimum of the interior-point method stand, without a
	// basis, if it passes the checks.
	NoCrossover bool
	// Threads share the factorisations of the interior-point method. Their number does not change the result.
	Threads int
	// OnBound, if not nil, is told of lower bounds while Optimise is at a long solve. They leave out the offset.
	OnBound func(float64)

	near bool // the Basis comes from crossover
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
	// Basis is the last basis, columns first. An interior point has none.
	Basis []simplex.VarStatus
	// Iterations include those of Effort.
	Iterations, Work int64
	Effort           Effort

	sides []simplex.VarStatus // of an interior point, like a basis of any size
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
	switch {
	case first.Status == simplex.Stopped:
		return Result{Status: simplex.Stopped, Iterations: first.Iterations, Work: first.Work, Effort: first.Effort}
	case first.Status == simplex.Optimal && first.sides != nil:
		first.X, first.Duals, _, _ = reduced.RestoreLP(first.X, first.Duals, first.ReducedCosts, first.sides)
		first.ReducedCosts, _ = reducedCosts(p, p.Cost, first.Duals)
		if first.Objective = objective(p, first.X); closesGap(p, &first) {
			return first
		}
		o.Method = InteriorPoint
	case first.Status == simplex.Optimal:
		first.X, first.Duals, first.ReducedCosts, first.Basis = reduced.RestoreLP(first.X, first.Duals, first.ReducedCosts, first.Basis)
		if isOptimal(p, &first) {
			first.Objective = objective(p, first.X)
			return first
		}
		o.Basis, o.near = first.Basis, first.Effort.Crossover.Calls > 0
	}
	if o.NoProof && first.Status == simplex.Infeasible && reduced.Status != presolve.InfeasibleOrUnbounded {
		return Result{Status: simplex.Infeasible, Iterations: first.Iterations, Work: first.Work, Effort: first.Effort}
	}
	// Rays are not carried through postsolve: they come from the problem itself.
	second := solveDirectly(p, o)
	second.Iterations += first.Iterations
	second.Work += first.Work
	second.Effort.add(first.Effort)
	return second
}

func solveDirectly(p *model.Problem, o Options) Result {
	o.Meter = o.Meter.Sub(0)
	if !o.Meter.Reserve(simplex.Bytes(p)) {
		return Result{Status: simplex.Stopped}
	}
	defer o.Meter.Release(simplex.Bytes(p))
	s := simplex.New(p, simplex.Options{Seed: o.Seed, Meter: o.Meter})
	o.Meter.Track(s.Work)
	contest := &race{problem: p, options: o, simplex: s, answersAlone: true}
	var status simplex.Status
	switch {
	case o.Basis == nil:
		status = contest.run()
	case o.near:
		status = s.SolveFromNear(o.Basis)
	default:
		s.SetBasis(o.Basis)
		status = s.Solve()
	}
	r := contest.answer
	if r == nil {
		r = readSimplex(p, s, status)
	}
	r.Iterations, r.Work, r.Effort = s.Iterations()+contest.effort.Iterations(), o.Meter.Used(), contest.effort
	return *r
}

func readSimplex(p *model.Problem, s *simplex.Solver, status simplex.Status) *Result {
	r := &Result{Status: status, Basis: s.Basis(nil)}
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
	return r
}

// owned returns a copy that is not nil.
func owned(values []float64) []float64 {
	return append([]float64{}, values...)
}
