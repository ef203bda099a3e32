package mip

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// solveLinear solves a problem that has nothing to branch on.
func (f *front) solveLinear() *Outcome {
	c, p := f.config, f.problem
	o := &Outcome{Objective: f.outward(math.Inf(1)), Bound: f.outward(math.Inf(-1)), PresolvedRows: p.NumRows(), PresolvedCols: p.NumCols()}
	options := lpsolve.Options{Seed: c.Seed, Meter: c.Meter, NoPresolve: c.Off != nil && c.Off(partNames[partPresolve])}
	if len(c.Basis) == p.NumCols()+p.NumRows() {
		options.Basis = c.Basis
	}
	result := f.solveVerified(options, o)
	if result.Status == simplex.Unsure && (!options.NoPresolve || options.Basis != nil) {
		options.NoPresolve, options.Basis = true, nil
		options.Seed++
		result = f.solveVerified(options, o)
	}
	switch result.Status {
	case simplex.Optimal:
		f.fillOptimal(o, result)
	case simplex.Infeasible:
		o.Status, o.Bound, o.FarkasRay = Infeasible, o.Objective, result.FarkasRay
	case simplex.Unbounded:
		o.Status, o.Ray = Unbounded, result.UnboundedRay
	case simplex.Stopped:
		o.Status = Stopped
		f.keepBestStart(o)
	default:
		o.Status = Unsure
		f.keepBestStart(o)
	}
	o.RootBound = o.Bound
	if o.X != nil && c.OnSolution != nil {
		c.OnSolution(o.X, o.Objective, o.Source)
	}
	f.report(Progress{LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound, Source: o.Source})
	o.History = f.log.history
	return o
}

func (f *front) solveVerified(options lpsolve.Options, o *Outcome) lpsolve.Result {
	result := lpsolve.Solve(f.problem, options)
	o.LPIterations += result.Iterations
	o.Work += result.Work
	if result.Status == simplex.Optimal && f.checker.Check(result.X) != nil {
		result.Status = simplex.Unsure
	}
	return result
}

func (f *front) fillOptimal(o *Outcome, result lpsolve.Result) {
	objective := f.checker.Objective(result.X)
	o.Bound = objective
	if f.config.Cutoff != nil {
		if value, known := f.config.Cutoff(); known && f.sign*objective >= f.sign*value {
			o.Status = Infeasible
			return
		}
	}
	o.Status, o.X, o.Objective, o.Source, o.Basis = Optimal, f.own(result.X), objective, sourceRelaxation, result.Basis
	if len(f.original.Indicators) > 0 {
		return // the rows are no longer the original's
	}
	o.Duals, o.ReducedCosts = result.Duals, result.ReducedCosts
	for _, values := range [][]float64{o.Duals, o.ReducedCosts} {
		for k, v := range values {
			values[k] = f.outward(v)
		}
	}
}

func (f *front) keepBestStart(o *Outcome) {
	for _, x := range f.config.Starts {
		if f.checker.Check(x) == nil && f.sign*f.checker.Objective(x) < f.sign*o.Objective {
			o.X, o.Objective, o.Source = f.own(x), f.checker.Objective(x), sourceStart
		}
	}
}
