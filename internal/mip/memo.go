package mip

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

// memo is the whole state of the LP at a node of the plunge. Going back to it
// for the second child spares a factorisation and keeps the pricing weights.
type memo struct {
	node      *tree.Node
	lp        *simplex.Solver
	rows      int
	cutsAdded int64
	snapshot  simplex.Snapshot
}

// memoDepth is how many levels of the plunge keep a memo: fewer for a large LP, since each may hold its own factors.
func (w *worker) memoDepth() int {
	const deepest, nonzerosInAll = 16, 1 << 20
	return min(1+nonzerosInAll/(1+w.problem.NumNonzeros()+w.problem.NumCols()), deepest)
}

// memoriseLP keeps the LP's state at n, in place of that of an ancestor far up the path.
func (w *worker) memoriseLP(n *tree.Node) {
	k := int(n.Depth) % w.memoDepth()
	for len(w.memos) <= k {
		w.memos = append(w.memos, &memo{})
	}
	m := w.memos[k]
	m.node, m.lp, m.rows, m.cutsAdded = n, w.lp, w.lp.NumRows(), w.cutsAdded
	w.lp.Save(&m.snapshot)
}

// recallLP returns the LP to its state at n, if that is kept and the rows are the same.
func (w *worker) recallLP(n *tree.Node) bool {
	k := int(n.Depth) % w.memoDepth()
	if k >= len(w.memos) {
		return false
	}
	m := w.memos[k]
	if m.node != n || m.lp != w.lp || m.rows != w.lp.NumRows() || m.cutsAdded != w.cutsAdded {
		return false
	}
	w.lp.Restore(&m.snapshot)
	w.lp.SetCutoff(w.cutoff)
	for j := range w.local {
		w.syncColumn(int32(j))
	}
	w.extraWork += int64(len(w.local))
	return true
}
