package mip

import (
	"math"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// fate is how a step in solving a node ends.
type fate uint8

const (
	proceed   fate = iota // the LP solution stands
	resolve               // bounds or rows changed, so the LP must be solved again
	closed                // nothing better lies in the node
	branched              // its children are on the stack
	suspended             // a limit or a restart came first, and the node is still open
)

const (
	// upkeepWork is the work between looks at progress, the gap and other searches.
	upkeepWork = 5e5
	// nodeWork stands for a node's fixed costs, which nothing else counts.
	nodeWork = 300
	// After this many LPs at one node, it is branched on without further deductions:
	// on unbounded integers they might never end.
	mostPasses = 30
)

// searchTree solves the root and then the tree, until it is done or a limit or a restart comes.
func (w *worker) searchTree() {
	root := w.path[0]
	if w.nodeLimitReached() {
		w.stack = append(w.stack, root)
		return
	}
	w.current = root
	w.nodes++
	w.report("")
	w.finishNode(root, w.solveRoot(root))
	if w.run.restarts == 0 || w.run.spent.nodes <= w.run.restarts {
		w.run.rootBound = w.globalBound()
	}
	for w.step() {
		if w.wantsTeam() {
			w.searchAsTeam()
			return
		}
	}
}

func (w *worker) nodeLimitReached() bool {
	if limit := w.run.config.NodeLimit; limit > 0 && w.team == nil && w.run.spent.nodes+w.nodes >= limit {
		w.halt(NodeLimit)
		return true
	}
	return false
}

// step solves one node, and reports whether it did.
func (w *worker) step() bool {
	if w.domain.Empty {
		w.run.audit.blame("propagation of the global bounds")
		w.stack, w.queue = nil, tree.Queue{}
		return false
	}
	if w.memoryShare() > 1 {
		w.halt(MemoryLimit)
	}
	if w.work() >= w.nextUpkeep {
		w.upkeep()
	}
	if w.restart || w.stopped() {
		return false
	}
	n := w.nextNode()
	if n == nil {
		return false
	}
	if w.nodeLimitReached() {
		w.stack = append(w.stack, n)
		return false
	}
	w.current, w.deduced = n, w.deduced[:0]
	w.nodes++
	w.extraWork += nodeWork
	result := closed
	if w.enter(n) && w.fixOrbits() {
		w.loadBasis(n)
		result = w.solveNode(n)
	}
	w.finishNode(n, result)
	return true
}

func (w *worker) upkeep() {
	w.nextUpkeep = w.work() + upkeepWork
	if w.team == nil {
		w.run.askRival()
		w.rival, w.restart = w.run.rival, w.restart || w.wantsRestart()
	}
	w.updateCutoff()
	w.report("")
	if r := w.run; w.id == 0 && r.front != nil && r.config.Yield != nil && !w.restart {
		if split := r.config.Yield(w.openNodes() + w.others.open); split > 0 {
			r.config.Split = split
			w.halt(WorkLimit)
		}
	}
}

func (w *worker) finishNode(n *tree.Node, result fate) {
	w.current, w.lpAt = nil, nil
	switch result {
	case closed:
		w.run.audit.checkClosed(w, n)
		w.close(n)
		if n.Parent != nil && w.path[len(w.path)-1] == n {
			w.retreat(len(w.path) - 2)
		}
	case branched:
		w.lpAt = n
	default:
		w.stack = append(w.stack, n)
	}
}

// solveNode repeats LP, deductions, cuts, heuristics and branching until the node is settled.
func (w *worker) solveNode(n *tree.Node) fate {
	for w.passes = 0; ; w.passes++ {
		w.addLazyRows()
		before := w.lp.Iterations()
		status := w.solveLP()
		w.nodeIterations += max(w.lp.Iterations()-before, 0)
		if w.passes == 0 && n.Distance > 0 {
			w.observeBranching(n, status)
		}
		result := w.afterLP(n, status)
		if result == proceed && n.Parent != nil {
			result = w.separateInTree(n)
		}
		if result == proceed && w.scheduler != nil && n.Parent != nil && w.probe.visited != n {
			w.probe.visited = n
			result = w.runHeuristics(func() {
				w.scheduler.AtNode(heur.Node{Bound: min(w.openBound(), w.others.bound)})
			})
		}
		if result == proceed {
			result = w.branch(n)
		}
		if result != resolve {
			return result
		}
		if w.restart = n.Parent == nil && w.wantsRootRestart(); w.restart || w.stopped() {
			return suspended
		}
	}
}

// afterLP draws the conclusions of a node's LP. It returns proceed only for a
// fractional solution that the node's bounds still admit.
func (w *worker) afterLP(n *tree.Node, status simplex.Status) fate {
	switch status {
	case simplex.Optimal:
	case simplex.Infeasible, simplex.Cutoff:
		return closed
	case simplex.Stopped:
		return suspended
	case simplex.Unbounded:
		return w.settleUnbounded(n)
	default:
		return w.branchBlindly(n)
	}
	n.Objective, n.Bound = w.objective, max(n.Bound, w.objective)
	if n.Parent == nil {
		w.rootX = append(w.rootX[:0], w.x...)
		w.recordRootCosts()
	}
	if w.integral(w.x) {
		return w.settleIntegral(n)
	}
	since := len(w.domain.Trail)
	if w.passes < mostPasses {
		w.fixByReducedCosts()
	}
	return w.reconcile(since)
}

// reconcile propagates what has changed since the trail had the given length,
// and says whether the LP solution survives.
func (w *worker) reconcile(since int) fate {
	switch {
	case w.objective > w.cutoff || !w.propagate():
		return closed
	case !w.solutionFits(since) || len(w.lazyRows.Lower) > 0:
		return resolve
	}
	return proceed
}

// deduce applies a bound that holds at the current node. One that contradicts
// the node's bounds is passed over, and left for the LP to discover.
func (w *worker) deduce(l domain.Literal, cause string) {
	if !w.domain.Holds(l) {
		w.run.audit.checkLocal(w, l, cause)
		if w.domain.Assume(l) {
			w.deduced = append(w.deduced, l)
		}
	}
}

func (w *worker) runHeuristics(call func()) fate {
	since := len(w.domain.Trail)
	call()
	return w.reconcile(since)
}

// settleIntegral deals with an LP solution whose integer columns are whole within the tolerance.
func (w *worker) settleIntegral(n *tree.Node) fate {
	for _, t := range w.switches {
		if t.isOn(w.x) && w.x[t.slack] > tol.Primal && !w.domain.Fixed(t.binary) {
			return w.split(n, t.on())
		}
	}
	v, value := w.consider(w.x, true, sourceRelaxation)
	value -= w.problem.Offset
	switch {
	case w.objective > w.cutoff:
		return closed
	case len(w.lazyRows.Lower) > 0:
		return resolve
	case v >= noBetter && value <= w.objective+tol.Epsilon*max(min(math.Abs(value), math.Abs(value+w.problem.Offset)), w.leastCost):
		return closed
	case w.stopped():
		return suspended
	}
	return w.lookCloser(n, v)
}

// lookCloser goes on below a point that was whole within the tolerance but did
// not settle its node, as when a big-M lets flow pass a binary of 1e-7.
func (w *worker) lookCloser(n *tree.Node, v verdict) fate {
	if l, ok := w.leastWhole(); ok {
		return w.split(n, l)
	}
	if v == doubtful {
		w.lose(n)
	}
	return closed
}

// leastWhole returns a branching on the unfixed column whose distance from a
// whole number weighs most in some row.
func (w *worker) leastWhole() (l domain.Literal, ok bool) {
	most := -1.0
	for _, j := range w.integers {
		if w.domain.Fixed(j) {
			continue
		}
		weight := math.Abs(w.problem.Cost[j])
		_, values := w.cols.Row(int(j))
		for _, v := range values {
			weight = max(weight, math.Abs(v))
		}
		if harm := weight * (math.Abs(w.x[j]-math.Round(w.x[j])) + domain.Roundoff); harm > most {
			most, l, ok = harm, w.cleave(j, w.x[j]), true
		}
	}
	return l, ok
}

// cleave returns a literal near value that splits the range of an unfixed integer column.
func (w *worker) cleave(j int32, value float64) domain.Literal {
	return domain.AtLeast(j, min(max(math.Ceil(value), w.domain.Lower[j]+1), w.domain.Upper[j]))
}

// branchBlindly goes on below a node whose LP cannot be solved: smaller LPs may be.
func (w *worker) branchBlindly(n *tree.Node) fate {
	const mostFailures = 2000
	if w.failures >= mostFailures {
		w.lose(n)
		return closed
	}
	d := w.domain
	for _, j := range w.integers {
		if !d.Fixed(j) {
			middle := (d.Lower[j] + d.Upper[j]) / 2
			if !(math.Abs(middle) < domain.Huge) {
				middle = 0
			}
			return w.split(n, w.cleave(j, middle))
		}
	}
	point := make([]float64, len(d.Lower))
	for j := range point {
		point[j] = min(max(0, d.Lower[j]), d.Upper[j])
	}
	polished, status := w.polish(w.instance, point)
	if status == simplex.Infeasible {
		return closed
	}
	if polished != nil {
		if v, _ := w.consider(polished, true, sourceRelaxation); v != doubtful {
			return closed
		}
	}
	w.lose(n)
	return closed
}

// lose gives up a node, whose bound then limits what the search can claim.
func (w *worker) lose(n *tree.Node) { w.lost = min(w.lost, n.Bound+w.problem.Offset) }

// split branches on a literal that need not cut off the LP solution.
func (w *worker) split(n *tree.Node, l domain.Literal) fate {
	if math.Abs(l.Value) >= 1<<53 { // its negation would be no different
		w.lose(n)
		return closed
	}
	return w.makeChildren(n, [2]child{{literal: l, bound: n.Bound}, {literal: l.Not(), bound: n.Bound}})
}

// child describes one side of a branching.
type child struct {
	literal         domain.Literal
	bound, estimate float64
	distance        float64
}

// makeChildren puts two children on the stack, the first on top.
func (w *worker) makeChildren(n *tree.Node, children [2]child) fate {
	if n.Parent != nil {
		if w.frugal() {
			w.deduced = w.deduced[:min(len(w.deduced), frugalDeductions)]
		}
		n.Record(w.deduced)
	}
	basis := w.saveBasis()
	w.memoriseLP(n)
	for k := range children {
		c := children[1-k]
		w.stack = append(w.stack, &tree.Node{
			Parent: n, Branch: c.literal, Depth: n.Depth + 1, Basis: basis,
			Bound: c.bound, Estimate: max(c.estimate, c.bound), Distance: float32(c.distance),
		})
	}
	return branched
}
