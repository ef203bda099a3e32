package search

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/qp"
	"github.com/fathom-mip/fathom/internal/mip/cons/square"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
)

// solveContinuous solves a problem that has nothing to branch on, by the method that its objective needs.
func solveContinuous(t *problem.Transformed, o lpsolve.Options) lpsolve.Result {
	if t.IsQuadratic() {
		return qp.Solve(t.Problem, t.Hessian(), qp.Options{Threads: o.Threads, Meter: o.Meter})
	}
	return lpsolve.Solve(t.Problem, o)
}

// solveQuadratic searches a problem with a quadratic objective by outer
// approximation. The subsolvers of the original know only linear objectives, and
// sit out. No problem could state the open nodes, so the search is not split.
func solveQuadratic(t *problem.Transformed, c Config, log *progressLog) *Outcome {
	c.Split, c.Yield = 0, nil
	r := newRun(c, shared.Goal{Gap: c.Gap, Limit: math.Inf(1)}, 0, false)
	preparing := r.store.Pace.Sub(c.WorkLimit)
	addUncheckable(t)
	addConstraints(t, preparing)
	approximation := square.Add(t, preparing)
	r.store.AbsoluteGap = math.Abs(t.Inward(c.AbsoluteGap))
	r.serve(t, log)
	for _, x := range c.Start.Solutions {
		if t.Checker.Check(x) == nil {
			r.store.AddFeasible(x, sourceStart)
		}
	}
	populate(r.portfolio, &r.config, nil)
	o := r.search(t, log)
	if o.Status == Unbounded {
		o.Ray = approximation.Ray(r.feasible, c.Meter)
	}
	return o
}
