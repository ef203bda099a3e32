package search

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/mip/debugsol"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/model"
)

// MemoryAllowance is what a search may hold beyond its memory limit, though not
// in open nodes, so that a small limit does not stop a small problem.
const MemoryAllowance = 8 << 20

// sourceStart is the source of a solution from Config.Start.
const sourceStart = "start"

// Solve searches for the best solution of p, which must be valid. It ignores p.Further.
func Solve(p *model.Problem, c Config) *Outcome {
	if c.Off == nil {
		c.Off = func(string) bool { return false }
	}
	if c.MemoryLimit > 0 {
		c.Meter = c.Meter.Sub(0)
		c.Meter.LimitMemory(min(c.MemoryLimit, math.MaxInt64-MemoryAllowance) + MemoryAllowance)
	}
	p, c.Start = requiring(p), c.Start.Fitting(p)
	t, log := problem.Transform(p), newProgressLog(c.OnProgress)
	if isLinear(p) {
		return solveLinear(t, &c, log)
	}
	if t.IsQuadratic() {
		return solveQuadratic(t, c, log)
	}
	addUncheckable(t)
	r := newRun(c, shared.Goal{Gap: c.Gap, AbsoluteGap: math.Abs(t.Inward(c.AbsoluteGap)), Limit: math.Inf(1)}, 0, false)
	r.serve(t, log)
	r.statedStep = problem.ObjectiveStep{Size: presolve.ObjectiveStep(t.Problem, nil), Origin: t.Offset}
	r.store.Step = r.statedStep
	for _, x := range c.Start.Solutions {
		if t.Checker.Check(x) == nil {
			r.store.AddFeasible(x, sourceStart)
		}
	}
	populate(r.portfolio, &r.config, r.store)
	if r.proceeds() {
		addConstraints(t, r.store.Pace)
		r.store.Extend()
	}
	return r.search(t, log)
}

// search solves the user's problem, once t has all its constraints.
func (r *run) search(t *problem.Transformed, log *progressLog) *Outcome {
	p, c := t.Original, &r.config
	cols, rows := t.Origins()
	start := c.Start.Remap(p.NumCols(), cols, rows)
	if r.solve(t.Instance, start); r.store.Status == Unsure && !c.Off(partPresolve) {
		// Presolve can carry a tolerance from one row into another of a very different scale.
		r.noPresolve = true
		r.solve(t.Instance, WarmStart{})
	}
	o := r.outcome(log)
	o.Start = r.learnt.Remap(t.NumCols(), problem.Identity(p.NumCols()), problem.Inverse(rows, p.NumRows()))
	return o
}

// serve makes r the search of the user's problem: it verifies against that,
// reports to the callbacks, and converts their values.
func (r *run) serve(t *problem.Transformed, log *progressLog) {
	c, s := &r.config, r.store
	s.Transformed, s.Debug = t, debugsol.New(t, c.Known)
	s.OnIncumbent = func(found *shared.Solution) {
		if c.OnSolution != nil {
			if x := t.Own(found.X); !c.OnSolution(x, t.Checker.Objective(x), found.Source) {
				s.Halt(Interrupted)
			}
		}
		if c.FirstSolution {
			s.Halt(Interrupted)
		}
		if c.Target != nil && found.Value <= t.Inward(*c.Target)+found.Margin {
			s.Halt(Target)
		}
		log.report(r.progress(found.Source))
	}
	if c.Cutoff != nil {
		s.Ask = func() (float64, bool) {
			value, known := c.Cutoff()
			return t.Inward(value), known
		}
	}
	r.tree.OnProgress = func() { log.report(r.progress("")) }
	if c.OnProgress != nil {
		r.tree.OnPoll = func() { log.tick(func() Progress { return r.progress("") }) }
	}
	if c.Yield != nil {
		r.tree.Yield = func(open int) bool {
			split := c.Yield(open)
			if split > 0 {
				c.Split = split
			}
			return split > 0
		}
	}
}

// progress returns how the search of the user's problem stands.
func (r *run) progress(source string) Progress {
	t, value := r.store.Transformed, math.Inf(1)
	if r.store.Best != nil {
		value = r.store.Best.Value
	}
	spent, open, bound := r.tree.Standing()
	return Progress{
		Nodes: spent.Nodes, Open: int64(open), LPIterations: spent.Iterations, Work: r.store.Work(),
		Objective: t.Outward(value), Bound: t.Outward(min(bound, value)), Source: source,
	}
}

func (r *run) outcome(log *progressLog) *Outcome {
	s, t, tree := r.store, r.store.Transformed, r.tree
	o := &Outcome{
		Status: s.Status, Objective: t.Outward(math.Inf(1)), Bound: t.Outward(s.Bound), RootBound: t.Outward(tree.RootBound),
		Nodes: tree.Spent.Nodes, LPIterations: tree.Spent.Iterations, Work: s.Work(), Conflicts: tree.Spent.Conflicts,
		Restarts: tree.Restarts, PresolvedRows: r.presolvedRows, PresolvedCols: r.presolvedCols,
		Parts: withFamiliesFirst(tree.Parts), Heuristics: tree.HeuristicStats(), Excluded: s.Debug.Excluded(), Err: s.Err,
	}
	if n := t.Original.NumCols(); tree.Branchings != nil {
		o.Branchings, o.ConflictsByCol = tree.Branchings[:n], tree.ConflictsByCol[:n]
	}
	if s.Status == NodeLimit || s.Status == WorkLimit {
		o.Remainder = r.remainder
	}
	if s.Best != nil {
		o.X, o.Source = t.Own(r.cleanedBest()), s.Best.Source
		o.Objective = t.Checker.Objective(o.X)
		if s.Bound >= s.Best.Value || t.Sign*o.Bound > t.Sign*o.Objective {
			o.Bound = o.Objective
		}
	}
	if s.Status == Unbounded {
		o.Bound = t.Outward(math.Inf(-1))
		if ray := t.Ray(r.feasible, r.lpOptions()); ray != nil {
			o.Ray = t.Own(ray)
		}
	}
	o.History = log.end(Progress{Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound})
	return o
}

// lpOptions are for the LPs that follow the search, which its work limit does not bind.
func (r *run) lpOptions() lpsolve.Options {
	return lpsolve.Options{Seed: r.config.Seed, Meter: r.config.Meter}
}

// cleanedBest returns the best solution with its continuous part solved again in
// the problem as given, which clears the roundoff that cuts and postsolve leave.
// On a large problem that was solved cheaply this is not worth its cost.
func (r *run) cleanedBest() []float64 {
	const workPerNonzero, alwaysBelow = 2000, 2000
	t, best := r.store.Transformed, r.store.Best
	if nonzeros := int64(t.NumNonzeros()); t.NumIntegers() == t.NumCols() || t.Original.Lazy != nil || t.IsQuadratic() ||
		nonzeros > alwaysBelow && nonzeros*workPerNonzero > r.store.Work() || r.config.Meter.Stopped() {
		return best.X
	}
	fixed := t.SolveFixed(best.X, r.lpOptions())
	if fixed.X != nil && fixed.Objective <= best.Value+best.Margin && t.Checker.Check(t.Own(fixed.X)) == nil {
		return fixed.X
	}
	return best.X
}
