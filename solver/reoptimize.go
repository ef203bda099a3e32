package solver

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/reopt"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// easyNodes is the size of a tree up to which the next solve tries a shortcut.
	easyNodes = 20
	// The shortcut may do this part of the work of the last full search. Up to smallWork
	// it may do as much again, since such a search spends its time on setting up.
	shortcutShare, smallWork = 0.25, 500_000
)

// shortcut is what a solve leaves for the next one to try before a full search.
type shortcut struct {
	work  int64 // of the last full search if that was easy, and else 0
	basis []simplex.VarStatus
}

// reoptimize tries to settle an easy problem from the last basis alone, and
// returns the outcome if it does. Otherwise it may leave a solution in c.
func (r *run) reoptimize(from carriedOver, c *search.Config) *search.Outcome {
	p, res := r.p, r.result
	plain := len(p.Further) == 0 && r.start == nil && r.debug == nil && r.backend == nil && r.tolerance == 0
	if from.shortcut.work == 0 || from.x == nil || !plain || isLinear(p) || !reopt.Suits(p) || r.searchMeter.Stopped() {
		return nil
	}
	budget := int64(shortcutShare*float64(from.shortcut.work)) + min(from.shortcut.work, smallWork)
	budget = min(budget, 1+cmp.Or(r.workLimit, math.MaxInt64)/2)
	found := reopt.Solve(p, from.x, from.shortcut.basis, cmp.Or(r.nodeLimit, math.MaxInt64)/2, r.searchMeter.Sub(budget))
	r.nodes, r.work = found.Nodes, found.Work
	o := &search.Outcome{
		Status: search.Optimal, Source: "start", Bound: found.Bound, RootBound: math.NaN(), Start: c.Start,
		Nodes: found.Nodes, LPIterations: found.Iterations, Work: found.Work, PresolvedRows: p.NumRows(), PresolvedCols: p.NumCols(),
	}
	r.count(o)
	res.shortcut.basis = found.Basis
	x, ok := r.tidy(found.Best)
	if !ok {
		return nil
	}
	res.Start = &StartReport{Outcome: StartAccepted, Objective: r.checker.Objective(found.First)}
	broken := violations(p, from.x)
	if len(broken) > 0 || slices.ContainsFunc(from.x, math.IsNaN) {
		res.Start.Outcome = StartCompleted
	}
	if res.Start.Broken = slices.DeleteFunc(broken, isAuxiliary); len(res.Start.Broken) > 0 {
		res.Start.Outcome = StartRepaired
	}
	o.X, o.Objective = x, r.checker.Objective(x)
	if relativeGap(o.Objective, o.Bound) > max(r.gap, 2*tol.Epsilon) && math.Abs(o.Objective-o.Bound) > r.absoluteGap {
		c.Start.Solutions = [][]float64{x}
		return nil
	}
	res.shortcut.work = from.shortcut.work
	o.History = []search.Progress{{
		Time: time.Since(r.began), Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound, Source: o.Source,
	}}
	if c.OnSolution != nil {
		c.OnSolution(x, o.Objective, o.Source)
	}
	if c.OnProgress != nil {
		c.OnProgress(o.History[0])
	}
	return o
}

func isAuxiliary(v Violation) bool { return v.Label.Auxiliary }

// solveFrom searches from what is carried over, and from the user's start.
func (r *run) solveFrom(from carriedOver) (first, last *search.Outcome) {
	c := r.mainConfig()
	c.Start = from.start
	if o := r.reoptimize(from, &c); o != nil {
		return o, o
	}
	if c.Start.Solutions == nil {
		if x := r.prepareStart(from.x); x != nil {
			c.Start.Solutions = [][]float64{x}
		}
	}
	if r.failure != nil {
		return nil, nil
	}
	if !r.stillFits() {
		c.Start.Rest = 0
	}
	if first, last = r.optimizeWithin(c); first.Status == search.Optimal {
		if first.Start.Rest = first.Work; first.Nodes <= easyNodes {
			r.result.shortcut.work = first.Work
		}
	} else {
		first.Start.Rest = 0
	}
	return first, last
}

// stillFits reports whether the previous solution is feasible as it was and
// worth about as much, and so is likely to be nearly optimal.
func (r *run) stillFits() bool {
	const drift = 0.02
	start := r.result.Start
	return r.start == nil && start != nil && start.Outcome == StartAccepted && relativeGap(start.Objective, r.previous.Objective) <= drift
}
