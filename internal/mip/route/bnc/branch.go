package bnc

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/route/cuts"
	"github.com/fathom-mip/fathom/internal/tol"
)

// Strong branching tries so many candidates, with so many iterations for each child.
const strongCandidates, strongIterations = 8, 40

// decision is a row, or a column with narrower bounds, or at the root neither.
type decision struct {
	row      *row
	narrows  bool
	narrowed column
}

// branch opens the children of a node whose LP is solved, choosing them by strong branching.
func (r *relaxation) branch(bound float64) {
	value, cutoff := r.lp.Objective(), r.cutoff()
	x := slices.Clone(r.lp.X())
	kept := r.fix(cutoff - value)
	r.dropIdle(0)
	core := r
	if len(kept) < len(r.cols) {
		basis, before := r.lp.Basis(nil), len(r.cols)
		cols := make([]column, len(kept))
		for to, k := range kept {
			cols[to], basis[to], x[to] = r.cols[k], basis[k], x[k]
		}
		x, core = x[:len(kept)], r.relax(cols, r.sources(), slices.Delete(basis, len(kept), before))
	}
	parent := &state{core.cols, core.sources(), core.lp.Basis(nil)}
	core.solve()
	var best [2]node
	bestScore := -1.0
	for _, pair := range core.candidates(x) {
		var children [2]node
		score, least := 1.0, 1e-6*(1+math.Abs(value))/float64(r.n)
		for side, d := range pair {
			estimate, proven := core.try(d, cutoff)
			children[side] = node{parent, d, max(bound, proven)}
			if score *= max(min(estimate, cutoff)-value, least); side == 0 && score*(cutoff-value) <= bestScore {
				score = 0
				break
			}
		}
		if score > bestScore {
			best, bestScore = children, score
		}
		if min(best[0].bound, best[1].bound) > cutoff || r.meter.Stopped() {
			break
		}
	}
	for _, child := range best {
		if child.bound <= cutoff && !math.IsInf(child.bound, 1) {
			r.push(&child)
		}
	}
}

// fix narrows the columns whose reduced costs exceed the gap, and returns the places of those that are not fixed at 0.
func (r *relaxation) fix(gap float64) (kept []int) {
	gap += margin(r.lp.Objective())
	x := r.lp.X()
	for k, reduced := range r.lp.ReducedCosts() {
		c := &r.cols[k]
		if reduced > gap && x[k] < float64(c.lower)+tol.Integrality {
			c.upper = c.lower
		} else if -reduced > gap && x[k] > float64(c.upper)-tol.Integrality {
			c.lower = c.upper
		}
		if c.upper > 0 || x[k] != 0 {
			kept = append(kept, k)
		}
	}
	return kept
}

// candidates returns ways to split a fractional point: at a column, or by whether a set is entered once or more often.
func (r *relaxation) candidates(x []float64) (pairs [][2]decision) {
	demand, count := slices.Repeat([]float64{1 / float64(r.n)}, r.n), strongCandidates/2
	if len(r.loads) > 0 {
		demand, count = r.loads[0], strongCandidates-2
	}
	if r.required < r.w.N {
		count = 1 // whether to visit a stop matters more
	}
	sets := r.supportOf(x).OddSets(r.isDepot, demand)
	slices.SortStableFunc(sets, func(a, b cuts.Odd) int { return cmp.Compare(b.Promise, a.Promise) })
	for _, odd := range sets[:min(len(sets), count)] {
		set := [][]int32{odd.Set}
		pairs = append(pairs, [2]decision{
			{row: &row{sets: set, least: math.Inf(-1), most: 2, kept: true}},
			{row: &row{sets: set, least: 4, most: math.Inf(1), kept: true}},
		})
	}
	var fractional []int
	promise := make([]float64, len(x))
	for k, v := range x {
		if off := math.Abs(v - math.Round(v)); off > tol.Integrality {
			fractional, promise[k] = append(fractional, k), off*off*(1e-9+math.Abs(r.cost(r.cols[k].u, r.cols[k].v)))
		}
	}
	slices.SortStableFunc(fractional, func(a, b int) int { return cmp.Compare(promise[b], promise[a]) })
	for _, k := range fractional[:min(len(fractional), strongCandidates-len(pairs))] {
		down, up := r.cols[k], r.cols[k]
		down.upper, up.lower = int32(x[k]), int32(x[k])+1
		pairs = append(pairs, [2]decision{{narrows: true, narrowed: down}, {narrows: true, narrowed: up}})
	}
	return pairs
}

// try returns the value that the LP reaches in a few steps after a decision, and a bound that this proves.
func (r *relaxation) try(d decision, cutoff float64) (estimate, proven float64) {
	lp := r.lp.Clone(r.meter)
	if d.row != nil {
		r.add(lp, d.row)
	} else {
		k := slices.IndexFunc(r.cols, func(c column) bool { return r.at(c) == r.at(d.narrowed) })
		lp.SetBounds(k, float64(d.narrowed.lower), float64(d.narrowed.upper))
	}
	lp.SetCutoff(cutoff)
	lp.SetIterationLimit(strongIterations)
	status := lp.Solve()
	r.work += lp.Work() - r.lp.Work() + int64(10*len(r.cols))
	switch status {
	case simplex.Infeasible, simplex.Cutoff:
		return math.MaxFloat32, math.Inf(1)
	case simplex.Optimal:
		return lp.Objective(), lp.Objective()
	case simplex.IterationLimit:
		return lp.Objective(), math.Inf(-1)
	}
	return math.Inf(-1), math.Inf(-1)
}
