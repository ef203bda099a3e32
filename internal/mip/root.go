package mip

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

// solveRoot solves the first node: heuristics, the LP, rounds of cuts, more
// heuristics, and then as any other node.
func (w *worker) solveRoot(root *tree.Node) fate {
	if !w.propagate() {
		return closed
	}
	if w.scheduler != nil && len(w.integers) > 0 {
		if w.scheduler.BeforeLP(); !w.propagate() {
			return closed
		}
	}
	w.loadEarlierBasis()
	if result := w.settleRoot(root); result != proceed {
		return result
	}
	w.saveBasisForLater()
	w.report("")
	result := w.rootHeuristics(root, func() { w.scheduler.AfterRootLP() })
	if result == proceed {
		if w.withScouts(func() { result = w.cutRoot(root) }) && result == proceed {
			result = w.settleRoot(root)
		}
	}
	if result == proceed && !w.wantsRootRestart() {
		result = w.rootHeuristics(root, func() { w.scheduler.AfterCuts() })
	}
	if result == proceed && !w.wantsRootRestart() {
		result = w.reviewCuts(root)
	}
	if result != proceed {
		return result
	}
	if w.restart = w.wantsRootRestart(); w.restart || w.stopped() {
		return suspended
	}
	w.detectSymmetry()
	w.rootWork = w.run.spent.work + w.work()
	return w.solveNode(root)
}

// settleRoot solves the root's LP, again after each deduction that its solution breaks.
func (w *worker) settleRoot(root *tree.Node) fate {
	for {
		if !w.propagate() {
			return closed
		}
		w.addLazyRows()
		if result := w.afterLP(root, w.solveLP()); result != resolve {
			return result
		}
		if w.stopped() {
			return suspended
		}
	}
}

// rootHeuristics makes a call of the scheduler, and draws the conclusions of a new incumbent.
func (w *worker) rootHeuristics(root *tree.Node, call func()) fate {
	if w.scheduler == nil {
		return proceed
	}
	if result := w.runHeuristics(call); result != resolve {
		return result
	}
	return w.settleRoot(root)
}

// The root's first basis is kept for a later search of a problem with the same
// shape. It is of the presolved problem, so it fits if presolve does the same again.
func (w *worker) loadEarlierBasis() {
	if basis := w.run.config.Basis; w.previous == nil && len(basis) > 0 && len(basis) == w.lp.NumCols()+w.lp.NumRows() {
		w.syncLP()
		w.lp.SetBasis(basis)
	}
}

func (w *worker) saveBasisForLater() {
	if f := w.run.front; f != nil && w.previous == nil {
		f.basis = w.lp.Basis([]simplex.VarStatus(nil))
	}
}
