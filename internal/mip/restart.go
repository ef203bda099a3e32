package mip

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

const (
	mostRestarts = 8
	// A restart needs this share of the integer columns fixed since presolve.
	rootRestartShare = 0.25
	treeRestartShare = 0.25
	// In the tree it also needs most of the search to lie ahead, or to have been short.
	restartProgress = 0.3
	// Below this many nonzeros a tree is cheaper than a second root.
	smallestRestart = 300
)

func (w *worker) fixedShare() float64 {
	d, fixed := w.domain, 0
	for _, j := range w.integers {
		if d.GlobalLower[j] == d.GlobalUpper[j] {
			fixed++
		}
	}
	w.extraWork += int64(len(w.integers))
	return float64(fixed-w.fixedAtStart) / float64(max(len(w.integers), 1))
}

func (w *worker) mayRestart() bool {
	r := w.run
	return !r.off(partRestarts) && w.reduction != nil && !r.lazy() && !r.light && r.restarts < mostRestarts &&
		w.problem.NumNonzeros() >= smallestRestart && !w.domain.Empty
}

func (w *worker) wantsRootRestart() bool {
	return w.mayRestart() && w.fixedShare() >= rootRestartShare
}

func (w *worker) wantsRestart() bool {
	return w.mayRestart() && w.openNodes() > 0 && w.closedWeight+w.others.closedWeight < restartProgress && w.fixedShare() >= treeRestartShare
}

// strengthened returns the stage's instance with the global bounds, and the
// cuts that are tight in the LP as rows.
func (w *worker) strengthened() instance {
	p := *w.problem
	p.ColLower, p.ColUpper = slices.Clone(w.domain.GlobalLower), slices.Clone(w.domain.GlobalUpper)
	for j := range p.ColLower {
		// Bounds propagated on continuous columns follow from the rows, and would only hinder presolve.
		if !w.local[j] && p.ColLower[j] < p.ColUpper[j] {
			p.ColLower[j], p.ColUpper[j] = w.problem.ColLower[j], w.problem.ColUpper[j]
		}
	}
	statuses := w.lp.Basis(nil)[p.NumCols():]
	w.appendCuts(&p, func(row int) bool { return statuses[row] != simplex.Basic })
	return instance{&p, w.switches}
}

// appendCuts gives p, a shallow copy of the stage's problem, the chosen rows of the LP beyond its own.
func (w *worker) appendCuts(p *model.Problem, chosen func(row int) bool) {
	p.Rows = model.Matrix{Start: slices.Clip(p.Rows.Start), Index: slices.Clip(p.Rows.Index), Value: slices.Clip(p.Rows.Value)}
	p.RowLower, p.RowUpper = slices.Clip(p.RowLower), slices.Clip(p.RowUpper)
	for i := p.NumRows(); i < w.lp.NumRows(); i++ {
		if chosen(i) {
			appendRow(p, w.lpRow(i))
		}
	}
}
