package bnb

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/problem"
)

const (
	mostRestarts = 8
	// A restart needs this share of the integer columns fixed since presolve.
	restartShare = 0.25
	// In the tree it also needs most of the search to lie ahead, or to have been short.
	restartProgress = 0.3
	// Below this many nonzeros a tree is cheaper than a second root.
	smallestRestart = 300
)

func fixedShare(f *focus.Node) float64 {
	d, integers, fixed := f.Domain, f.Problem.Integers, 0
	for _, j := range integers {
		if d.GlobalLower[j] == d.GlobalUpper[j] {
			fixed++
		}
	}
	f.Meter.Add(int64(len(integers)))
	return float64(fixed-f.Problem.FixedAtStart) / float64(max(len(integers), 1))
}

func (t *Tree) mayRestart(f *focus.Node) bool {
	return !t.Heuristic && f.Problem.Reduction != nil && t.Restarts < mostRestarts && !f.Domain.Empty && !t.Off(Restarts)
}

func (w *worker) wantsRootRestart() bool {
	f := w.node
	return w.tree.mayRestart(f) && (w.cutoffMayShrinkBigM() || f.Problem.NumNonzeros() >= smallestRestart && fixedShare(f) >= restartShare)
}

// cutoffMayShrinkBigM reports whether presolve would now bound, by the cutoff,
// columns that a huge big-M switches. Their binaries are whole within the
// tolerance in every LP solution, so until then no cut or pseudocost works.
func (w *worker) cutoffMayShrinkBigM() bool {
	const fall = 30
	f := w.node
	if !w.hugeBigM || math.IsInf(f.Cutoff, 1) {
		return false
	}
	least := f.Store.Bound - f.Problem.Offset
	return math.IsInf(w.firstCutoff, 1) || fall*(f.Cutoff-least) < w.firstCutoff-least
}

func (w *worker) wantsRestart() bool {
	return w.open.Len() > 0 && w.open.Done+w.others.done < restartProgress && (w.wantsRootRestart() || w.wantsPatientRoot())
}

// wantsPatientRoot asks, once, for a new root with more cuts. The first had to
// guess the gap; a long tree whose bound hardly moves shows that it was worth more.
func (w *worker) wantsPatientRoot() bool {
	const leastWork, rootsWorth, mostDone = 1e9, 4, 0.05
	t, f := w.tree, w.node
	if t.patient || w.open.Done+w.others.done > mostDone || w.workBefore+f.Work() < max(leastWork, rootsWorth*w.brancher.RootWork) {
		return false
	}
	t.patient = t.mayRestart(f) && w.brancher.RootWork > 0 && w.cuts.Underrated(min(w.openBound(), w.others.bound))
	return t.patient
}

// strengthened returns the focus node's problem with the global bounds, and the
// cuts that are tight in the LP as rows, and the basis for it.
func strengthened(f *focus.Node) (problem.Instance, []simplex.VarStatus) {
	p := f.Problem
	in := p.WithBounds(f.Domain.GlobalLower, f.Domain.GlobalUpper)
	for j := range in.ColLower {
		// Bounds propagated on continuous columns follow from the rows, and would only hinder presolve.
		if !p.Local[j] && in.ColLower[j] < in.ColUpper[j] {
			in.ColLower[j], in.ColUpper[j] = p.ColLower[j], p.ColUpper[j]
		}
	}
	return in, f.LP.AppendCuts(in.Problem, true)
}
