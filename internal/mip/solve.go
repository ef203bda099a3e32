package mip

import (
	"math"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// front joins the user's problem to the minimisation that is searched in its
// place: it verifies solutions, converts values and reports progress.
type front struct {
	*prepared
	config  *Config
	checker *verify.Checker
	start   time.Time
	log     progressLog
	basis   []simplex.VarStatus
}

// Solve searches for the best solution of p, which must be valid. It ignores p.Further.
func Solve(p *model.Problem, c Config) *Outcome {
	f := &front{config: &c, checker: verify.New(p), start: time.Now()}
	f.prepared = prepare(p, &c)
	if f.problem.NumIntegers() == 0 && p.Lazy == nil {
		return f.solveLinear()
	}
	r := newRun(f.instance, c)
	r.front = f
	r.audit = newAudit(f, c.Known)
	for _, x := range c.Starts {
		r.tryStart(x)
	}
	r.solve()
	if r.status == Unsure && !r.off(partPresolve) {
		// Presolve can carry a tolerance from one row into another of a very different scale.
		r.plain = true
		r.solve()
	}
	return f.outcome(r)
}

func (f *front) outcome(r *run) *Outcome {
	o := &Outcome{
		Status: r.status, Objective: f.outward(math.Inf(1)), Bound: f.outward(r.bound), RootBound: f.outward(r.rootBound),
		Nodes: r.spent.nodes, LPIterations: r.spent.iterations, Work: r.spent.work, Conflicts: r.spent.conflicts,
		Restarts: r.restarts, PresolvedRows: r.presolvedRows, PresolvedCols: r.presolvedCols,
		Parts: r.ledger.list(), Heuristics: r.heuristicStats(), Basis: f.basis, Remainder: r.remainder, Err: r.err,
	}
	if r.audit != nil {
		o.Excluded = r.audit.excluded
	}
	if r.best != nil {
		o.X, o.Source = f.own(f.tidy(r)), r.best.source
		o.Objective = f.checker.Objective(o.X)
		if r.bound >= r.best.value || f.sign*o.Bound > f.sign*o.Objective {
			o.Bound = o.Objective
		}
	}
	if r.status == Unbounded {
		o.Bound, o.Ray = f.outward(math.Inf(-1)), f.ray(r.feasible)
	}
	f.note(Progress{Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound})
	o.History = f.log.history
	return o
}

// tidy returns the best solution with its continuous part solved again in the
// problem as given, which clears the roundoff that cuts and postsolve leave.
// On a large problem that was solved cheaply this is not worth its cost.
func (f *front) tidy(r *run) []float64 {
	const workPerNonzero, alwaysBelow = 2000, 2000
	p := f.problem
	if nonzeros := int64(p.NumNonzeros()); p.NumIntegers() == p.NumCols() || f.original.Lazy != nil ||
		nonzeros > alwaysBelow && nonzeros*workPerNonzero > r.spent.work || r.config.Meter.Stopped() {
		return r.best.base
	}
	polished := f.polish(r.best.base, &r.config)
	if polished.X != nil && polished.Objective <= r.best.value+r.best.margin && f.checker.Check(f.own(polished.X)) == nil {
		return polished.X
	}
	return r.best.base
}
