package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// settleUnbounded deals with a node whose LP is unbounded. If no switch can
// block the ray, the problem is unbounded exactly if the node has a solution
// (Meyer, "On the existence of optimal solutions to integer and mixed-integer
// programming problems"), which a search without an objective decides.
func (w *worker) settleUnbounded(n *tree.Node) fate {
	d, ray := w.domain, slices.Clone(w.lp.UnboundedRay())
	for _, t := range w.switches {
		if ray[t.slack] > 0 && !d.Fixed(t.binary) {
			return w.split(n, t.on())
		}
	}
	sub := w.run.nested(w.feasibilityProblem())
	sub.config.FirstSolution, sub.config.WorkLimit = true, w.run.config.WorkLimit
	if limit := w.run.config.NodeLimit; limit > 0 {
		sub.config.NodeLimit = max(limit-w.totalSpent().nodes, 1)
	}
	w.solveNested(sub)
	switch {
	case sub.best != nil:
		return w.confirmUnbounded(n, sub.best.base, ray)
	case sub.status == Infeasible:
		return closed
	case sub.status == Unsure:
		w.lose(n)
		return closed
	}
	w.halt(sub.status)
	return suspended
}

// feasibilityProblem returns the current node with the LP's rows and no objective.
func (w *worker) feasibilityProblem() instance {
	p := *w.problem
	p.Cost, p.ColLower, p.ColUpper = make([]float64, p.NumCols()), slices.Clone(w.domain.Lower), slices.Clone(w.domain.Upper)
	w.appendCuts(&p, func(int) bool { return true })
	return instance{&p, w.switches}
}

// confirmUnbounded verifies a solution from which the ray leads, and that no lazy row blocks it.
func (w *worker) confirmUnbounded(n *tree.Node, x, ray []float64) fate {
	s, v := w.verified(x, sourceRelaxation)
	if s == nil {
		w.x = append(w.x[:0], x...)
		return w.lookCloser(n, v)
	}
	if w.run.lazy() && !w.rayPassesLazy(x, ray) {
		return resolve
	}
	w.unboundedFrom = s.base
	w.halt(Unbounded)
	return suspended
}

// rayPassesLazy reports whether x, and points far along the ray from it, break no lazy row.
func (w *worker) rayPassesLazy(x, ray []float64) bool {
	longest := tol.Epsilon
	for _, v := range ray {
		longest = max(longest, math.Abs(v))
	}
	for _, distance := range []float64{0, 1e2, 1e5, 1e9, 1e12, 1e15} {
		far := slices.Clone(x)
		for j := range far {
			if far[j] += distance * ray[j] / longest; w.whole[j] {
				far[j] = math.Round(far[j])
			}
		}
		if !w.passesLazy(w.restore(far)) {
			return false
		}
	}
	return true
}

// ray returns an improving direction from a solution x of the prepared problem, or nil.
func (f *front) ray(x []float64) []float64 {
	p := *f.problem
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for _, t := range f.switches {
		p.ColLower[t.binary], p.ColUpper[t.binary] = x[t.binary], x[t.binary]
		if t.isOn(x) {
			p.ColUpper[t.slack] = 0
		}
	}
	result := lpsolve.Solve(&p, lpsolve.Options{Seed: f.config.Seed, Meter: f.config.Meter})
	if result.Status != simplex.Unbounded {
		return nil
	}
	return f.own(result.UnboundedRay)
}
