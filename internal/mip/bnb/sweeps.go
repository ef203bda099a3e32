package bnb

const (
	// Sweeps get up to sweepShare of the tree's work, and half of that at sweepWork.
	sweepShare, sweepWork = 0.6, 2e8
	// They wait until they are owed this share of all the work, since a change between sweeps and plunges costs a jump.
	sweepBatch = 0.02
)

// sweepAccount is the work that is owed to sweeps, as of a reading of the worker's own.
type sweepAccount struct {
	credit float64
	paidTo int64
}

// planSweeps gives sweeps their share of the tree's work. That grows as the search
// turns out long and far from its end, for then the bound is all that the tree is sure to deliver.
func (w *worker) planSweeps() {
	a, now := &w.sweeps, w.node.Work()
	if a.paidTo == 0 {
		a.paidTo, w.open.Root = now, min(w.openBound(), w.others.bound)
	}
	elapsed, length := float64(now-a.paidTo), float64(now+w.workBefore)/sweepWork
	a.paidTo, a.credit = now, a.credit+elapsed*sweepShare*w.node.Store.Hopeless*length*length/(1+length*length)
	if w.open.Sweeping {
		a.credit -= elapsed
	}
	due := a.credit > sweepBatch*max(float64(now), sweepWork) || w.open.Sweeping && a.credit > 0
	w.open.SweepDue = due && !w.tree.Heuristic && w.node.Solved()
}
