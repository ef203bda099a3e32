package bnc

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// root is the state of the cutting and pricing that precede the tree.
type root struct {
	*relaxation
	neighbours int // of each node, in the first LP
	inLP       []bool
	rounds     int
	progress   progress
}

// openRoot starts from the arcs to the nearest nodes, those at the depots and those of the best plan.
func (s *Search) openRoot(neighbours int) {
	s.root = &root{neighbours: neighbours, inLP: make([]bool, s.n*s.n)}
	var cols []column
	take := func(u, v int32) {
		if c := s.column(u, v); !s.root.inLP[s.at(c)] && !math.IsInf(s.cost(u, v), 1) {
			s.root.inLP[s.at(c)], cols = true, append(cols, c)
		}
	}
	into := network.Nearest(s.n, neighbours, func(u, v int32) float64 { return s.distance(v, u) })
	for u, heads := range network.Nearest(s.n, neighbours, s.distance) {
		for k, v := range heads {
			take(int32(u), v)
			take(into[u][k], int32(u))
		}
		take(int32(u), int32(u))
		for v := int32(0); s.isDepot[u] && int(v) < s.n; v++ {
			take(int32(u), v)
			take(v, int32(u))
		}
	}
	for i, j := range s.host.Plan() {
		take(s.nodeOf[i], s.nodeOf[j])
	}
	var budgets []*row
	for _, b := range s.w.Budgets {
		budgets = append(budgets, &row{table: b.Weight, least: -b.Limit, most: math.Inf(1), kept: true})
	}
	s.root.relaxation = s.relax(cols, budgets, nil)
	s.work += int64(10 * s.n * s.n)
}

// distance is the cost of an arc, with its weight in the first budget to break ties.
func (g *graph) distance(u, v int32) float64 {
	if len(g.w.Budgets) == 0 {
		return g.cost(u, v)
	}
	return g.cost(u, v) + 1e-6*g.w.Budgets[0].Weight[g.arc(u, v)]
}

// priceInterval is the most rounds of cuts between two pricings, each of which gives a bound.
const priceInterval = 10

// rootRound solves the root LP once, and adds cuts or columns; or else it opens the tree.
func (s *Search) rootRound() {
	r := s.root
	switch status := r.solve(); {
	case status == simplex.Stopped:
		return
	case status == simplex.Infeasible && r.neighbours < s.n:
		s.openRoot(4 * r.neighbours)
		return
	case status == simplex.Infeasible:
		s.root, s.floor = nil, math.Inf(1)
		return
	case status != simplex.Optimal:
		s.root, s.unresolved = nil, s.floor
		return
	}
	value := r.lp.Objective()
	rows := r.separate(r.lp.X(), true)
	finished := len(rows) == 0 || r.progress.stalls(value, s.cutoff(), 12, 0.004)
	if r.rounds++; finished || r.rounds%priceInterval == 1 {
		s.priced = r.price(s.reduced)
		if s.floor = max(s.floor, s.priced); s.floor > s.cutoff() {
			s.root = nil
			return
		}
		if entering := r.entering(); len(entering) > 0 {
			r.dropIdle(0)
			r.progress, r.relaxation = progress{}, r.widened(slices.Concat(r.cols, entering))
		} else if finished {
			r.dropIdle(0)
			s.base, s.root = r.relaxation, nil
			s.openTree(s.core)
			return
		}
	}
	r.dropIdle(3)
	r.rows = append(r.rows, r.add(r.lp, rows...)...)
}

// entering returns the columns outside the LP that have the most negative reduced costs.
func (r *root) entering() (cols []column) {
	threshold := -1e-7 * math.Abs(r.priced) / float64(r.n)
	for c := range r.columns {
		if r.reduced[r.at(c)] < threshold-1e-9 && !r.inLP[r.at(c)] {
			cols = append(cols, c)
		}
	}
	cols = cols[:min(len(r.cheapestFirst(cols)), 2*r.degreeRows())]
	for _, c := range cols {
		r.inLP[r.at(c)] = true
	}
	return cols
}

func (s *Search) cheapestFirst(cols []column) []column {
	slices.SortFunc(cols, func(a, b column) int {
		return cmp.Or(cmp.Compare(s.reduced[s.at(a)], s.reduced[s.at(b)]), s.at(a)-s.at(b))
	})
	s.work += int64(60 * len(cols))
	return cols
}

// widened returns the relaxation over other columns, which include the basic ones.
func (r *relaxation) widened(cols []column) *relaxation {
	return r.relax(cols, r.sources(), r.basisFor(cols))
}

func (r *relaxation) basisFor(cols []column) []simplex.VarStatus {
	old, statusAt := r.lp.Basis(nil), map[int]simplex.VarStatus{}
	for k, c := range r.cols {
		statusAt[r.at(c)] = old[k]
	}
	basis := make([]simplex.VarStatus, len(cols))
	for k, c := range cols {
		status, ok := statusAt[r.at(c)]
		if basis[k] = status; !ok {
			basis[k] = simplex.AtLower
		}
	}
	return append(basis, old[len(r.cols):]...)
}

// openTree starts a tree on a core of at most so many columns, those of least
// reduced cost. A plan that takes any other costs at least s.outside.
func (s *Search) openTree(size int) {
	var cols []column
	cutoff := s.cutoff()
	for c := range s.columns {
		if s.priced+s.reduced[s.at(c)] <= cutoff {
			cols = append(cols, c)
		}
	}
	s.core, s.outside = size, math.Inf(1)
	if len(s.cheapestFirst(cols)) > size {
		cols, s.outside = cols[:size], s.priced+max(s.reduced[s.at(cols[size])], 0)
	}
	slices.SortFunc(cols, func(a, b column) int { return s.at(a) - s.at(b) })
	s.push(&node{parent: &state{cols, s.base.sources(), s.base.basisFor(cols)}, bound: s.floor})
}

// Promising returns for each stop the heads of its arcs of least reduced cost at
// the root, or nil until that is solved. The network has no depots.
func (s *Search) Promising(count int) [][]int32 {
	if s.base == nil {
		return nil
	}
	s.work += int64(10 * s.n * s.n)
	return network.Nearest(s.n, count, func(u, v int32) float64 {
		if math.IsInf(s.cost(u, v), 1) {
			return math.Inf(1)
		}
		return s.reduced[s.at(s.column(u, v))]
	})
}

// progress is the values of a cut loop's LPs.
type progress []float64

// stalls notes a value, and reports whether the last rounds closed less than a share of the gap.
func (p *progress) stalls(value, cutoff float64, rounds int, share float64) bool {
	*p = append(*p, value)
	gap := min(cutoff-value, 0.05*math.Abs(value))
	return len(*p) > rounds && value-(*p)[len(*p)-1-rounds] <= share*gap
}
