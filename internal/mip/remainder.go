package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/model"
)

// Remainder is the open part of a search that was cut short. Every solution
// better than the incumbent has a counterpart, at least as good, in a subtree.
type Remainder struct {
	// Problem is the presolved problem with its cuts. It is complete in itself,
	// with the sense and objective values of the original.
	Problem  *model.Problem
	Subtrees []Subtree
	// Bound holds for the solutions that have none: those that the gap let go
	// and, if Unsure is set, those in nodes that defeated the numerics.
	Bound  float64
	Unsure bool
	// Restore maps a solution of Problem to the original's columns.
	Restore func(x []float64) []float64
}

// Subtree is the Remainder's problem with tighter bounds on some columns.
type Subtree struct {
	Cols         []int32
	Lower, Upper []float64
	Bound        float64 // no solution in the subtree is better
}

// remainder describes the worker's open nodes in the terms of the user's problem.
func (w *worker) remainder() *Remainder {
	f, s := w.run.front, w.stage
	p := w.strengthened().problem
	p.Maximize, p.Offset, p.Cost = f.original.Maximize, f.outward(p.Offset), slices.Clone(p.Cost)
	for j, c := range p.Cost {
		p.Cost[j] = f.outward(c)
	}
	for _, t := range w.switches {
		p.Indicators = append(p.Indicators, model.Indicator{Row: int32(p.NumRows()), Col: t.binary, When: t.when})
		appendRow(p, within(t.slack, math.Inf(-1), 0))
	}
	rest := &Remainder{Problem: p, Restore: func(x []float64) []float64 { return f.own(s.restore(x)) }}
	lost := min(w.run.lost, w.lost)
	rest.Bound, rest.Unsure = f.outward(min(w.run.discarded, w.discarded, lost)), !math.IsInf(lost, 1)
	for _, top := range tree.Cover(append(slices.Collect(w.queue.All), w.stack...), w.run.config.Split) {
		if sub, alive := subtree(p, top.Node); alive {
			sub.Bound = f.outward(top.Bound + w.problem.Offset)
			rest.Subtrees = append(rest.Subtrees, sub)
		}
	}
	return rest
}

// subtree collects the bounds on the way to a node, and reports whether they are consistent.
func subtree(p *model.Problem, n *tree.Node) (sub Subtree, alive bool) {
	places := map[int32]int{}
	for ; n != nil; n = n.Parent {
		for l := range n.Literals {
			j := l.Side.Col()
			k, seen := places[j]
			if !seen {
				k, places[j] = len(sub.Cols), len(sub.Cols)
				sub.Cols, sub.Lower, sub.Upper = append(sub.Cols, j), append(sub.Lower, p.ColLower[j]), append(sub.Upper, p.ColUpper[j])
			}
			if l.Side.IsUpper() {
				sub.Upper[k] = min(sub.Upper[k], 0-l.Value)
			} else {
				sub.Lower[k] = max(sub.Lower[k], l.Value)
			}
			if sub.Lower[k] > sub.Upper[k] {
				return sub, false
			}
		}
	}
	return sub, true
}
