package bnc

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// radialBound has each trip pay for the way to its farthest customer and back
// (Haimovich and Rinnooy Kan). On hundreds of stops the LP takes long to get as high.
func (g *graph) radialBound() float64 {
	bound := math.Inf(-1)
	if len(g.loads) == 0 || slices.Min(g.w.Cost) < 0 {
		return bound
	}
	reach := g.fromDepots(g.cost)
	order := make([]int, g.n)
	for v, back := range g.fromDepots(func(u, v int32) float64 { return g.cost(v, u) }) {
		reach[v], order[v] = reach[v]+back, v
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(reach[v], reach[u]) })
	for _, demand := range g.loads {
		total, load, trips := 0.0, 0.0, 0.0
		for _, v := range order {
			if load += demand[v]; load > 0 && network.Trips(load) > trips {
				total, trips = total+reach[v], trips+1
			}
		}
		bound = max(bound, total)
	}
	return bound
}

// fromDepots returns the length of the shortest path from a depot to each node (Dijkstra).
func (g *graph) fromDepots(cost func(u, v int32) float64) []float64 {
	length, done := slices.Repeat([]float64{math.Inf(1)}, g.n), make([]bool, g.n)
	for v, isDepot := range g.isDepot {
		if isDepot {
			length[v] = 0
		}
	}
	for range g.n {
		u := slices.Index(done, false)
		for v := u; v < g.n; v++ {
			if !done[v] && length[v] < length[u] {
				u = v
			}
		}
		done[u] = true
		for v := range length {
			length[v] = min(length[v], length[u]+cost(int32(u), int32(v)))
		}
	}
	return length
}
