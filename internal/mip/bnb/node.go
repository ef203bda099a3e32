package bnb

import (
	"math"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// After this many LPs at one node, it is branched on without further deductions:
// on unbounded integers they might never end.
const mostPasses = 30

// solveNode repeats LP, deductions, cuts, heuristics and branching until the current node is settled.
func (w *worker) solveNode() focus.Result {
	f, n := w.node, w.node.Current
	for w.passes = 0; ; w.passes++ {
		before := f.LP.Iterations()
		status := f.SolveLP()
		w.brancher.NodeIterations += f.LP.Iterations() - before
		if w.passes == 0 && n.Distance > 0 {
			w.brancher.Observe(n.Branch.Side, float64(n.Distance), n.Parent.Objective, status)
		}
		result := w.afterLP(status)
		if result == focus.Proceed && n.Parent != nil && w.passes == 0 && w.cuts.InTree() {
			result = focus.Resolve
		}
		if result == focus.Proceed && w.scheduler != nil && n.Parent != nil && w.visited != n {
			w.visited = n
			result = w.runHeuristics(func() {
				f.Publish()
				w.scheduler.AtNode(heur.Node{Bound: min(w.openBound(), w.others.bound)})
			})
		}
		if result == focus.Proceed {
			result = w.branch()
		}
		if result != focus.Resolve {
			return result
		}
		if w.restart = n.Parent == nil && w.wantsRootRestart(); w.restart || w.stopped() {
			return focus.Suspended
		}
	}
}

// afterLP draws the conclusions of a node's LP. It returns Proceed only for a
// fractional solution that the node's bounds still admit.
func (w *worker) afterLP(status simplex.Status) focus.Result {
	f, n := w.node, w.node.Current
	switch status {
	case simplex.Optimal:
	case simplex.Infeasible, simplex.Cutoff:
		return focus.Pruned
	case simplex.Stopped:
		w.halt(w.tree.StopStatus(f.Store))
		return focus.Suspended
	case simplex.Unbounded:
		return w.settleUnbounded()
	default:
		return w.branchWithoutLP()
	}
	n.Objective, n.Bound = f.LP.Objective, max(n.Bound, f.LP.Objective)
	if n.Parent == nil {
		f.RootX = append(f.RootX[:0], f.LP.X...)
		w.fixer.RecordRoot()
	}
	if f.Problem.IsIntegral(f.LP.X) {
		return w.settleIntegral()
	}
	since := len(f.Domain.Trail)
	if f.Follow(); w.passes < mostPasses {
		w.fixer.AtNode()
	}
	result := f.Reconcile(since)
	if result == focus.Proceed && w.passes < mostPasses && w.cuts.SeparateConstraints() {
		return focus.Resolve
	}
	return result
}

func (w *worker) runHeuristics(call func()) focus.Result {
	if w.node.Store.Resting() {
		return focus.Proceed
	}
	since := len(w.node.Domain.Trail)
	call()
	w.node.Follow()
	return w.node.Reconcile(since)
}

func (w *worker) branch() focus.Result {
	switch children, result := w.brancher.Choose(w.passes < mostPasses); result {
	case focus.Branched:
		return w.makeChildren(children)
	case focus.Proceed: // the LP holds fractional values just outside the bounds
		return w.settleIntegral()
	default:
		return result
	}
}

// settleIntegral deals with an LP solution whose integer columns are whole within the tolerance.
func (w *worker) settleIntegral() focus.Result {
	f, p, lp := w.node, w.node.Problem, w.node.LP
	for c := range cons.All[cons.Conditional](p.Constraints) {
		if l, broken := c.Branch(f.Domain, lp.X); broken {
			return w.split(l)
		}
	}
	verdict, value := f.Try(lp.X, shared.LPOptimum, Relaxation)
	value -= p.Offset
	switch {
	case lp.Objective > f.Cutoff:
		return focus.Pruned
	case f.RowsWaiting():
		return focus.Resolve
	case verdict >= shared.NoBetter && value <= lp.Objective+tol.Epsilon*max(min(math.Abs(value), math.Abs(value+p.Offset)), p.LeastCost):
		return focus.Pruned
	case w.stopped():
		return focus.Suspended
	}
	return w.branchNearIntegral(lp.X, verdict)
}

// branchNearIntegral goes on below a point that was whole within the tolerance but did not settle its node.
func (w *worker) branchNearIntegral(x []float64, verdict shared.Verdict) focus.Result {
	if l, ok := branch.NearIntegral(w.node.Problem, w.node.Domain, x); ok {
		return w.split(l)
	}
	if verdict == shared.Doubtful {
		return w.giveUp()
	}
	return focus.Pruned
}

// branchWithoutLP goes on below a node whose LP cannot be solved: smaller LPs may be.
func (w *worker) branchWithoutLP() focus.Result {
	const mostFailures = 2000
	f, d := w.node, w.node.Domain
	if f.LP.Failures >= mostFailures {
		return w.giveUp()
	}
	if l, ok := branch.Bisect(f.Problem, d); ok {
		return w.split(l)
	}
	point := make([]float64, len(d.Lower))
	for j := range point {
		point[j] = min(max(0, d.Lower[j]), d.Upper[j])
	}
	fixed, status := f.SolveFixed(f.Problem.Instance, point)
	if status == simplex.Infeasible {
		return focus.Pruned
	}
	if fixed != nil {
		if verdict, _ := f.Try(fixed, shared.LPOptimum, Relaxation); verdict != shared.Doubtful {
			return focus.Pruned
		}
	}
	if w.stopped() {
		return focus.Suspended
	}
	return w.giveUp()
}

// giveUp leaves the current node unresolved, so that its bound limits what the search can claim.
func (w *worker) giveUp() focus.Result {
	f := w.node
	f.Store.Unresolved = min(f.Store.Unresolved, f.Current.Bound+f.Problem.Offset)
	return focus.Pruned
}

// split branches on a literal that need not cut off the LP solution.
func (w *worker) split(l domain.Literal) focus.Result {
	if math.Abs(l.Value) >= 1<<53 { // its negation would be no different
		return w.giveUp()
	}
	bound := w.node.Current.Bound
	return w.makeChildren([2]branch.Child{{Literal: l, Bound: bound}, {Literal: l.Not(), Bound: bound}})
}

// makeChildren opens two children, of which the first is solved next.
func (w *worker) makeChildren(children [2]branch.Child) focus.Result {
	f, n, lowMemory := w.node, w.node.Current, w.lowMemory()
	if lowMemory {
		f.Deduced = f.Deduced[:min(len(f.Deduced), lowMemoryDeductions)]
	}
	if n.Parent != nil {
		n.Record(f.Deduced)
	}
	var basis *tree.Basis
	if !lowMemory {
		basis = f.LP.PackBasis()
	}
	f.LP.Remember(n)
	for k := range children {
		c := children[1-k]
		w.open.Push(&tree.Node{
			Parent: n, Branch: c.Literal, Depth: n.Depth + 1, Basis: basis,
			Bound: c.Bound, Estimate: max(c.Estimate, c.Bound), Distance: float32(c.Distance),
		})
	}
	if w.branchings != nil {
		w.branchings[children[0].Literal.Side.Col()]++
	}
	return focus.Branched
}
