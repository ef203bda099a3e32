package bnb

import (
	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/mip/relax"
)

// startLP gives the root's LP the basis that is known for it, or else solves it
// by the better of the simplex and the interior-point method. The node's own
// solve then has nothing left to do but draw the conclusions.
func (w *worker) startLP() {
	f, s := w.node, w.node.LP.Simplex
	if w.rootBasis != nil {
		f.LP.SetBasis(w.rootBasis)
		return
	}
	if s.Iterations() > 0 || s.NumRows() != f.Problem.NumRows() {
		return
	}
	f.LP.Sync()
	p := f.Problem.WithBounds(f.Problem.ColLower, f.Problem.ColUpper).Problem
	for j := range p.ColLower {
		p.ColLower[j], p.ColUpper[j] = s.Bounds(j)
	}
	options := lpsolve.Options{Meter: f.Meter, Threads: w.tree.Threads}.Without(w.tree.Off)
	if w.tree.Heuristic && options.Method == lpsolve.InteriorPoint {
		options.Method = lpsolve.Automatic
	}
	if !w.tree.Heuristic {
		options.OnBound = func(bound float64) {
			if root := f.Current; bound > root.Bound {
				root.Bound = bound
				w.report()
			}
		}
	}
	s.SetIterationLimit(relax.NoIterationLimit)
	_, effort := lpsolve.Optimise(s, p, options)
	w.tree.Parts.Add(effort.Records()...)
}
