package relax

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/work"
)

// nodeSnapshot is the whole state of the LP at a node of the plunge. Going back
// to it for the second child spares a factorisation and keeps the pricing weights.
type nodeSnapshot struct {
	simplex.Snapshot
	node   *tree.Node
	solver *simplex.Solver
	rows   int
	added  int64
}

// snapshotOf returns the place of a node's snapshot. Only some levels of the
// plunge keep one: fewer for a large LP, since each may hold its own factors.
func (lp *LP) snapshotOf(n *tree.Node) *nodeSnapshot {
	const deepest, bytesInAll = 16, 4 << 20
	each := work.Footprint{Nonzero: 8, Col: 45, Row: 400}.Of(lp.Simplex)
	k := int(n.Depth) % int(min(1+bytesInAll/(1+each), deepest))
	for len(lp.snapshots) <= k {
		lp.snapshots = append(lp.snapshots, &nodeSnapshot{})
	}
	return lp.snapshots[k]
}

// Remember keeps the LP's state at n, in place of that of an ancestor far up the path.
func (lp *LP) Remember(n *tree.Node) {
	s := lp.snapshotOf(n)
	s.node, s.solver, s.rows, s.added = n, lp.Simplex, lp.Simplex.NumRows(), lp.added
	lp.Simplex.Save(&s.Snapshot)
}

// Restore returns to a saved state, under the present cutoff.
func (lp *LP) Restore(s *simplex.Snapshot) {
	lp.Simplex.Restore(s)
	lp.SetCutoff(lp.cutoff)
}

// PackBasis returns the basis, for the children of a node.
func (lp *LP) PackBasis() *tree.Basis {
	lp.statuses = lp.Simplex.Basis(lp.statuses[:0])
	lp.meter.Add(int64(len(lp.statuses)))
	return tree.PackBasis(lp.statuses, lp.held)
}

// Resume returns to the state at the parent of n: the whole if that is
// remembered and the rows are the same, and else the basis.
func (lp *LP) Resume(n *tree.Node) {
	if s := lp.snapshotOf(n.Parent); s.node == n.Parent && s.solver == lp.Simplex && s.rows == lp.Simplex.NumRows() && s.added == lp.added {
		lp.Restore(&s.Snapshot)
		for j := range lp.problem.NumCols() {
			lp.syncColumn(int32(j))
		}
		lp.meter.Add(int64(lp.problem.NumCols()))
		return
	}
	lp.statuses = lp.regain(n.Basis, n.Basis.Unpack(lp.statuses[:0]))
	lp.SetBasis(lp.statuses)
}

// SetBasis starts the next solve from a basis.
func (lp *LP) SetBasis(basis []simplex.VarStatus) {
	lp.Sync()
	lp.Simplex.SetBasis(basis)
}
