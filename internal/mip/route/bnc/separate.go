package bnc

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/cuts"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// The moves that the search for capacity cuts makes at each whole load.
	nodeSwings, rootSwings = 6, 18
	cutsPerRound           = 25 // more in a large graph
)

func isWhole(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.Abs(v-math.Round(v)) > tol.Integrality })
}

func (r *relaxation) supportOf(x []float64) *cuts.Graph {
	r.support.Reset(r.n)
	for k, c := range r.cols {
		r.support.Add(c.u, c.v, x[k])
	}
	return &r.support
}

// separate returns the rows that x violates most. At a whole point it returns none only if that is a plan.
func (r *relaxation) separate(x []float64, atRoot bool) []*row {
	g := r.supportOf(x)
	var found []cuts.Cut
	for _, load := range r.loads {
		swings := nodeSwings
		if atRoot {
			swings = rootSwings
		}
		found = append(found, g.Capacities(r.isDepot, load, swings)...)
	}
	if r.required < r.w.N { // only a set with a demand, and so a required stop, has to be entered
		found = slices.DeleteFunc(found, func(c cuts.Cut) bool {
			return !slices.ContainsFunc(c.Sets[0], func(v int32) bool { return !r.optional[v] })
		})
	}
	var rows []*row
	if len(found) == 0 {
		rows = r.subtours(x)
	}
	if len(found)+len(rows) <= r.n/50 && (atRoot || len(r.loads) == 0) && r.required == r.w.N {
		found = append(found, g.Combs()...)
	}
	r.work, g.Work = r.work+g.Work, 0
	slices.SortStableFunc(found, func(a, b cuts.Cut) int { return cmp.Compare(b.Violation, a.Violation) })
	for _, cut := range found[:min(len(found), max(cutsPerRound, r.n/4))] {
		for k, set := range cut.Sets {
			cut.Sets[k] = r.smallerSide(set)
		}
		rows = append(rows, &row{sets: cut.Sets, least: cut.Least, most: math.Inf(1)})
	}
	switch {
	case len(r.w.Resources) == 0:
	case r.directed:
		rows = append(rows, r.tournaments(x)...)
	case len(rows) == 0 && isWhole(x):
		rows = r.undrivableTrips(x)
	}
	return rows
}

// subtours returns the subtour inequalities that the support violates most.
func (r *relaxation) subtours(x []float64) (rows []*row) {
	visit := slices.Repeat([]float64{1}, r.n)
	for k, c := range r.cols {
		if c.u == c.v && r.optional[c.u] {
			visit[c.u] -= max(x[k], 0)
		}
	}
	found := r.support.Subtours(visit) // node 0 is outside each set
	slices.SortStableFunc(found, func(a, b cuts.Subtour) int { return cmp.Compare(b.Violation, a.Violation) })
	for _, s := range found[:min(len(found), max(cutsPerRound, r.n/2))] {
		cut := &row{sets: [][]int32{r.smallerSide(s.Set)}, least: 2, most: math.Inf(1)}
		if r.optional[s.Inside] {
			cut.arcs = []weighted{{s.Inside, s.Inside, -2}}
		}
		rows = append(rows, cut)
	}
	return rows
}

// smallerSide returns a set or its complement, which has the same border.
func (s *Search) smallerSide(set []int32) (side []int32) {
	if 2*len(set) <= s.n {
		return set
	}
	for _, v := range set {
		s.marks[v] = true
	}
	for v, inside := range s.marks {
		if s.marks[v] = false; !inside {
			side = append(side, int32(v))
		}
	}
	return side
}

// tournaments follows the heaviest arcs from each node to a path that the resources
// forbid. Fewer than all of its arcs can be taken, even counting those that skip
// ahead on it (Ascheuer, Fischetti and Grötschel).
func (r *relaxation) tournaments(x []float64) (rows []*row) {
	heavy := make([][]int, r.n)
	for k, c := range r.cols {
		if x[k] > 0.5 && c.u != c.v {
			heavy[c.u] = append(heavy[c.u], k)
		}
	}
	once := func(v int32) bool { return r.visits(v) == 1 }
	for first, arcs := range heavy {
		for _, k := range arcs {
			path, missing := []int32{int32(first)}, 0.0
			for {
				at := r.cols[k].v
				path, missing = append(path, at), missing+1-x[k]
				if r.work += int64(10 * len(path)); missing > 0.99 {
					break
				}
				if !r.drivable(path) {
					if len(path) == 2 || r.drivable(path[1:]) { // or else a later start finds a shorter one
						rows = append(rows, tournament(path, once))
					}
					break
				}
				if !once(at) || len(heavy[at]) == 0 || slices.Contains(path[:len(path)-1], at) {
					break
				}
				k = heavy[at][0]
			}
		}
	}
	return rows
}

func tournament(path []int32, once func(int32) bool) *row {
	cut := &row{least: float64(2 - len(path)), most: math.Inf(1)}
	closed := slices.Contains(path[:len(path)-1], path[len(path)-1])
	for k, u := range path {
		for l, v := range path[k+1:] {
			if l == 0 || !closed && once(u) && once(v) {
				cut.arcs = append(cut.arcs, weighted{u, v, 1})
			}
		}
	}
	return cut
}

// undrivableTrips forbids each trip of a whole point that the resources allow in neither direction.
func (r *relaxation) undrivableTrips(x []float64) (rows []*row) {
	for _, trip := range r.trips(r.cols, x) {
		if r.orient(trip) {
			continue
		}
		// An edge at the depot may be taken twice, so the others count for more than both of those can gain.
		cut := &row{least: 1, most: math.Inf(1)}
		for k, v := range trip[1:] {
			edge := weighted{trip[k], v, 3}
			if edge.u == 0 || edge.v == 0 {
				edge.weight = 1
			}
			if cut.least -= edge.weight; len(trip) != 3 || k == 0 {
				cut.arcs = append(cut.arcs, edge)
			}
		}
		if len(trip) > 2 {
			rows = append(rows, cut)
		}
	}
	return rows
}

// orient turns a trip round if it has no direction and cannot be driven as it is, and reports whether it can now.
func (g *graph) orient(trip []int32) bool {
	if !g.directed && !g.drivable(trip) {
		slices.Reverse(trip)
	}
	return g.drivable(trip)
}
