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
	optional []bool // by node; node 0 is not
	required int    // the visits that must be made
	whole    bool   // every cost is a whole number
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
	g.stops, g.required = [][]int32{append(slices.Clip(depots), w.Required()[0])[:1]}, len(w.Required())
	if merged {
		g.stops[0] = depots
	}
	for i := range int32(w.N) {
		if !slices.Contains(g.stops[0], i) {
			g.nodeOf[i], g.stops = int32(len(g.stops)), append(g.stops, []int32{i})
		}
	}
	for _, stops := range g.stops {
		g.isDepot, g.optional = append(g.isDepot, slices.Contains(depots, stops[0])), append(g.optional, w.Allowed(stops[0], stops[0]))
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

// arc returns the place in the network's tables of an arc from u to v. From a node
// to itself it leads from one of its stops to another, if it has several.
func (g *graph) arc(u, v int32) int { return g.w.At(g.stops[u][0], g.stops[v][g.visits(v)-1]) }

func (g *graph) cost(u, v int32) float64 { return g.w.Cost[g.arc(u, v)] }

// column returns the column from u to v with its widest bounds.
func (g *graph) column(u, v int32) column {
	c := column{u: u, v: v, upper: 1}
	if !g.directed {
		c.u, c.v = min(u, v), max(u, v)
	}
	if u == v && int(g.visits(u)) == g.required { // no van needs to leave
		c.upper = g.visits(u)
	} else if u == v {
		c.upper = max(g.visits(u)-1, 1)
	} else if !g.directed && c.u == 0 && (g.visits(0) > 1 || g.required == 1 || g.required == 2 && !g.optional[c.v]) {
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
	for i := range next {
		next[i] = int32(i)
	}
	for t, trip := range trips {
		at := ends[t]
		for _, v := range trip[1 : len(trip)-1] {
			next[at], at = g.stops[v][0], g.stops[v][0]
		}
		next[at] = ends[(t+1)%len(ends)]
	}
	return next
}
