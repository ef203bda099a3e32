package bnc

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// graph is a network with its symmetries taken out. Depots that are all alike
// are one node, visited once for each, and where no cost depends on the
// direction an edge stands for both of its arcs.
type graph struct {
	w        *network.Network
	n        int
	stops    [][]int32 // by node
	nodeOf   []int32   // by stop
	directed bool
	isDepot  []bool
	loads    []network.Load
	whole    bool // every cost is a whole number
}

// column is an arc or an edge, with bounds on how often it is taken.
type column struct {
	u, v         int32
	lower, upper int32
}

func newGraph(w *network.Network) *graph {
	g := &graph{w: w, directed: !w.Symmetric(), nodeOf: make([]int32, w.N)}
	depots := w.Depots()
	merged := len(depots) > 1 && len(depots) < w.N && !slices.ContainsFunc(depots[1:], func(d int32) bool { return !w.Alike(depots[0], d) })
	if merged {
		g.stops, g.isDepot = [][]int32{depots}, []bool{true}
	}
	for i := range int32(w.N) {
		if isDepot := slices.Contains(depots, i); !merged || !isDepot {
			g.nodeOf[i], g.stops, g.isDepot = int32(len(g.stops)), append(g.stops, []int32{i}), append(g.isDepot, isDepot)
		}
	}
	g.n = len(g.stops)
	for _, byStop := range w.Loads(depots) {
		load := make(network.Load, g.n)
		for i, demand := range byStop {
			load[g.nodeOf[i]] = demand
		}
		g.loads = append(g.loads, load)
	}
	g.whole = !slices.ContainsFunc(w.Cost, func(c float64) bool { return c != math.Trunc(c) })
	return g
}

func (g *graph) visits(v int32) int32 { return int32(len(g.stops[v])) }

// cost returns the cost from u to v, which for a node with several stops may be the same node.
func (g *graph) cost(u, v int32) float64 {
	heads := g.stops[v]
	return g.w.Cost[g.w.At(g.stops[u][0], heads[len(heads)-1])]
}

// column returns the column from u to v with its widest bounds.
func (g *graph) column(u, v int32) column {
	c := column{u: u, v: v, upper: 1}
	if !g.directed {
		c.u, c.v = min(u, v), max(u, v)
	}
	if u == v {
		c.upper = g.visits(u) - 1
	} else if !g.directed && g.visits(u)+g.visits(v) > 2 {
		c.upper = 2 // a trip to one customer and back
	}
	return c
}

// columns yields every column.
func (g *graph) columns(yield func(column) bool) {
	for u := range int32(g.n) {
		first := u
		if g.directed {
			first = 0
		}
		for v := first; int(v) < g.n; v++ {
			if !math.IsInf(g.cost(u, v), 1) && !yield(g.column(u, v)) {
				return
			}
		}
	}
}

func (g *graph) at(c column) int { return int(c.u)*g.n + int(c.v) }

// trips takes apart a whole, connected point. Each trip is the nodes from node 0 back to it.
func (g *graph) trips(cols []column, x []float64) (trips [][]int32) {
	heads := make([][]int32, g.n)
	for k, c := range cols {
		for range int(math.Round(x[k])) {
			if heads[c.u] = append(heads[c.u], c.v); !g.directed && c.u != c.v {
				heads[c.v] = append(heads[c.v], c.u)
			}
		}
	}
	for len(heads[0]) > 0 {
		trip := []int32{0}
		for at := int32(0); at != 0 || len(trip) == 1; {
			to := heads[at][0]
			if heads[at] = heads[at][1:]; !g.directed && to != at {
				back := slices.Index(heads[to], at)
				heads[to] = slices.Delete(heads[to], back, back+1)
			}
			at, trip = to, append(trip, to)
		}
		trips = append(trips, trip)
	}
	return trips
}

// drivable reports whether the resources allow a path of nodes.
func (g *graph) drivable(path []int32) bool {
	stops := make([]int32, len(path))
	for k, v := range path {
		if stops[k] = g.stops[v][0]; k > 0 {
			stops[k] = g.stops[v][g.visits(v)-1]
		}
	}
	return g.w.Drivable(stops)
}

// plan chains trips into one circuit of the network.
func (g *graph) plan(trips [][]int32) []int32 {
	next, ends := make([]int32, g.w.N), g.stops[0]
	for t, trip := range trips {
		at := ends[t]
		for _, v := range trip[1 : len(trip)-1] {
			next[at], at = g.stops[v][0], g.stops[v][0]
		}
		next[at] = ends[(t+1)%len(ends)]
	}
	return next
}
