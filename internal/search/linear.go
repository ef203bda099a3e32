package search

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/bnb"
	"github.com/fathom-mip/fathom/internal/mip/problem"
)

// solveLinear solves a problem that has nothing to branch on.
func solveLinear(t *problem.Transformed, c *Config, log *progressLog) *Outcome {
	o := &Outcome{Objective: t.Outward(math.Inf(1)), Bound: t.Outward(math.Inf(-1)), PresolvedRows: t.NumRows(), PresolvedCols: t.NumCols()}
	meter := c.Meter.Sub(c.WorkLimit)
	meter.Observe(func() bool {
		log.tick(func() Progress { return Progress{Work: meter.Used(), Objective: o.Objective, Bound: o.Bound} })
		return true
	})
	options := lpsolve.Options{Seed: c.Seed, Meter: meter, NoPresolve: c.Off(partPresolve), Basis: c.Start.Basis, Threads: c.Threads}.Without(c.Off)
	result := solveVerified(t, options, o)
	if result.Status == simplex.Unsure && (!options.NoPresolve || options.Basis != nil || len(o.Parts) > 0) {
		options.NoPresolve, options.Basis, options.Method = true, nil, lpsolve.Simplex
		options.Seed++
		result = solveVerified(t, options, o)
	}
	switch result.Status {
	case simplex.Optimal:
		fillOptimal(t, c, o, result)
	case simplex.Infeasible:
		o.Status, o.Bound, o.FarkasRay = Infeasible, o.Objective, result.FarkasRay
	case simplex.Unbounded:
		o.Status, o.Ray = Unbounded, result.UnboundedRay
	case simplex.Stopped:
		if o.Status = Stopped; meter.Exhausted() {
			o.Status = WorkLimit
		} else if !meter.Stopped() {
			o.Status = MemoryLimit
		}
		keepBestStart(t, c, o)
	default:
		o.Status = Unsure
		keepBestStart(t, c, o)
	}
	o.RootBound = o.Bound
	if o.X != nil && c.OnSolution != nil {
		c.OnSolution(o.X, o.Objective, o.Source)
	}
	log.report(Progress{LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound, Source: o.Source})
	o.History = log.history
	return o
}

func solveVerified(t *problem.Transformed, options lpsolve.Options, o *Outcome) lpsolve.Result {
	result := solveContinuous(t, options)
	o.LPIterations += result.Iterations
	o.Work += result.Work
	o.Parts.Add(result.Effort.Records()...)
	if result.Status == simplex.Optimal && t.Checker.Check(result.X) != nil {
		result.Status = simplex.Unsure
	}
	return result
}

func fillOptimal(t *problem.Transformed, c *Config, o *Outcome, result lpsolve.Result) {
	objective := t.Checker.Objective(result.X)
	o.Bound = objective
	if c.Cutoff != nil {
		if value, known := c.Cutoff(); known && t.Sign*objective >= t.Sign*value {
			o.Status = Infeasible
			return
		}
	}
	o.Status, o.X, o.Objective, o.Source, o.Start.Basis = Optimal, t.Own(result.X), objective, bnb.Relaxation, result.Basis
	o.Duals, o.ReducedCosts = result.Duals, result.ReducedCosts
	for _, values := range [][]float64{o.Duals, o.ReducedCosts} {
		for k, v := range values {
			values[k] = t.Outward(v)
		}
	}
}

func keepBestStart(t *problem.Transformed, c *Config, o *Outcome) {
	for _, x := range c.Start.Solutions {
		if t.Checker.Check(x) == nil && t.Sign*t.Checker.Objective(x) < t.Sign*o.Objective {
			o.X, o.Objective, o.Source = t.Own(x), t.Checker.Objective(x), sourceStart
		}
	}
}
