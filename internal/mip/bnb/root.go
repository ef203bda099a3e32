package bnb

import (
	"github.com/fathom-mip/fathom/internal/mip/budget"
	"github.com/fathom-mip/fathom/internal/mip/cutloop"
	"github.com/fathom-mip/fathom/internal/mip/focus"
)

// solveRoot solves the first node: heuristics, the LP, rounds of cuts, more
// heuristics, and then as any other node.
func (w *worker) solveRoot() focus.Result {
	f := w.node
	if !f.Propagate() {
		return focus.Pruned
	}
	w.portfolio.Bind(f.View)
	if f.Follow(); w.scheduler != nil && len(f.Problem.Integers) > 0 {
		w.scheduler.BeforeLP()
	}
	if f.Propagate() {
		w.startLP()
	}
	result := w.settleRoot()
	if w.rootBasis = nil; result != focus.Proceed {
		return result
	}
	if w.tree.Restarts == 0 {
		w.tree.RootIterations = f.LP.Iterations()
	}
	if f.Store.Transformed != nil && w.tree.Restarts == 0 {
		w.rootBasis = f.LP.Simplex.Basis(nil)[:f.Problem.NumCols()+f.Problem.NumRows()]
	}
	w.report()
	rounds := cutloop.Root{
		Settle: w.settleRoot, AfterRound: w.afterRound, Symmetry: w.orbits.detect,
		Interrupted: func() bool { return w.stopped() || w.wantsRootRestart() || !w.roomForCuts() || w.hurried() },
	}
	result = w.rootHeuristics(w.afterFirstLP)
	if result == focus.Proceed {
		if w.besideHeuristics(func() { result = w.cuts.AtRoot(rounds) }) && result == focus.Proceed {
			result = w.settleRoot()
		}
	}
	if result == focus.Proceed && !w.wantsRootRestart() {
		result = w.rootHeuristics(w.afterCuts)
	}
	if result == focus.Proceed && !w.wantsRootRestart() {
		result = w.cuts.Review(rounds)
	}
	if result != focus.Proceed {
		return result
	}
	if w.restart = w.wantsRootRestart(); w.restart || w.stopped() {
		return focus.Suspended
	}
	w.orbits.detect()
	w.brancher.RootWork = w.workBefore + f.Work()
	return w.solveNode()
}

// settleRoot solves the root's LP, again after each deduction that its solution breaks.
func (w *worker) settleRoot() focus.Result {
	for {
		if !w.node.Propagate() {
			return focus.Pruned
		}
		if result := w.afterLP(w.node.SolveLP()); result != focus.Resolve {
			return result
		}
		if w.stopped() {
			return focus.Suspended
		}
	}
}

func (w *worker) afterRound() focus.Result {
	result := w.rootHeuristics(func() { w.besideSubsolvers(w.scheduler.DuringCuts, 0) })
	if result == focus.Proceed {
		w.upkeep()
	}
	return result
}

// afterFirstLP rounds the LP solution. If that was costly to find the cuts will be
// too, and will slow every later LP, so the neighbourhoods have a turn before them.
func (w *worker) afterFirstLP() {
	const costlyLP = 5e7
	if work := float64(w.node.Work()); work > costlyLP && !w.tree.Heuristic {
		w.besideSubsolvers(w.scheduler.AfterRootLP, budget.RootAdvance*work)
	} else {
		w.scheduler.AfterRootLP()
	}
}

// afterCuts may go into debt, since a good solution now fixes columns for the whole tree.
func (w *worker) afterCuts() {
	w.besideSubsolvers(w.scheduler.AfterCuts, budget.RootAdvance*float64(w.node.Work()))
}

// besideSubsolvers runs the scheduler's heuristics on the root's LP solution, and
// then the subsolvers, with an advance on their shares.
func (w *worker) besideSubsolvers(heuristics func(), advance float64) {
	heuristics()
	w.fitsInMemory() // Their factors and trail are no room for a sub-MIP.
	w.node.Publish()
	w.portfolio.Turn(advance)
}

// rootHeuristics makes a call of heuristics, and draws the conclusions of a new incumbent.
func (w *worker) rootHeuristics(call func()) focus.Result {
	if w.scheduler == nil {
		return focus.Proceed
	}
	if result := w.runHeuristics(call); result != focus.Resolve {
		return result
	}
	return w.settleRoot()
}

// hurried reports whether a heuristic's sub-MIP needs what is left of its work for dives and nodes.
func (w *worker) hurried() bool {
	const rootShare = 0.25
	t := w.tree
	return t.Heuristic && t.WorkLimit > 0 && float64(w.node.Store.Work()) > rootShare*float64(t.WorkLimit)
}
