package search

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/bnb"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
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

// newRemainder describes the nodes that a search left open, as at most count
// subtrees, in the terms of the user's problem.
func newRemainder(s *shared.Store, presolved *problem.Presolved, result bnb.Result, count int) *Remainder {
	t, p := s.Transformed, result.Strengthened.Problem
	p.Maximize, p.Offset, p.Cost = t.Original.Maximize, t.Outward(p.Offset), slices.Clone(p.Cost)
	for j, c := range p.Cost {
		p.Cost[j] = t.Outward(c)
	}
	for _, c := range presolved.Constraints {
		statable, ok := c.(cons.Statable)
		if !ok {
			return nil // No problem could state it.
		}
		statable.AppendTo(p)
	}
	rest := &Remainder{Problem: p, Restore: func(x []float64) []float64 { return t.Own(presolved.Restore(x)) }}
	rest.Bound, rest.Unsure = t.Outward(min(s.Pruned, s.Unresolved)), !math.IsInf(s.Unresolved, 1)
	for _, top := range tree.Cover(result.Open, count) {
		if sub, alive := subtree(p, top.Node); alive {
			sub.Bound = t.Outward(top.Bound + presolved.Offset)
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
