package bnb

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/tol"
)

// settleUnbounded deals with a node whose LP is unbounded. If no constraint can
// block the ray, the problem is unbounded exactly if the node has a solution
// (Meyer, "On the existence of optimal solutions to integer and mixed-integer
// programming problems"), which a search without an objective decides.
func (w *worker) settleUnbounded() focus.Result {
	f, d := w.node, w.node.Domain
	ray := slices.Clone(f.LP.Simplex.UnboundedRay())
	for c := range cons.All[cons.Conditional](f.Problem.Constraints) {
		if l, blocks := c.BranchOnRay(d, ray); blocks {
			return w.split(l)
		}
	}
	sub := shared.SubMIP{Instance: f.Problem.WithBounds(d.Lower, d.Upper), Limit: math.Inf(1), Seed: w.tree.Seed, FirstSolution: true}
	sub.Instance.Cost = make([]float64, len(d.Lower))
	f.LP.AppendCuts(sub.Instance.Problem, false)
	if limit := w.tree.NodeLimit; limit > 0 {
		sub.Nodes = max(limit-w.totalSpent().Nodes, 1)
	}
	switch result := f.SolveSubMIP(sub); {
	case result.X != nil:
		return w.confirmUnbounded(result.X, ray)
	case result.Status == shared.Infeasible:
		return focus.Pruned
	case result.Status == shared.Unsure:
		return w.giveUp()
	case !w.stopped():
		w.halt(result.Status)
	}
	return focus.Suspended
}

// confirmUnbounded verifies a solution from which the ray leads, and that no constraint has a row against it.
func (w *worker) confirmUnbounded(x, ray []float64) focus.Result {
	f := w.node
	s, verdict := f.Verified(x, Relaxation)
	if s == nil {
		return w.branchNearIntegral(x, verdict)
	}
	if probeRay(f, x, ray); f.RowsWaiting() || f.Store.Err != nil {
		f.Follow()
		return focus.Resolve
	}
	w.feasible, w.halted, w.status = s.X, true, shared.Unbounded
	return focus.Suspended
}

// probeRay shows the constraints x, and points far along the ray from it, until one gives a row.
func probeRay(f *focus.Node, x, ray []float64) {
	longest := tol.Epsilon
	for _, v := range ray {
		longest = max(longest, math.Abs(v))
	}
	for _, distance := range []float64{0, 1e2, 1e5, 1e9, 1e12, 1e15} {
		if len(f.Problem.Constraints) == 0 || f.RowsWaiting() {
			return
		}
		far := slices.Clone(x)
		for j := range far {
			if far[j] += distance * ray[j] / longest; f.Problem.Integral[j] {
				far[j] = math.Round(far[j])
			}
		}
		f.PassesConstraints(f.Problem.Restore(far))
	}
}
