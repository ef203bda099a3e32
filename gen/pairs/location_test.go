package pairs

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/dsl"
)

type region struct {
	Distance                [][]float64 // from each customer to each site
	Demand, Fixed, Capacity []float64
	Open                    int
}

func distances(r *rand.Rand, from, to int) [][]float64 {
	points := make([][2]float64, from+to)
	for i := range points {
		points[i] = [2]float64{1000 * r.Float64(), 1000 * r.Float64()}
	}
	table := make([][]float64, from)
	for i := range table {
		others := points[from:]
		if to == 0 {
			others = points
		}
		for _, p := range others {
			table[i] = append(table[i], math.Round(math.Hypot(p[0]-points[i][0], p[1]-points[i][1])))
		}
	}
	return table
}

func newRegion(r *rand.Rand, customers, sites int) region {
	d := region{Distance: distances(r, customers, sites), Open: 1 + sites/5}
	for range customers {
		d.Demand = append(d.Demand, float64(5+r.IntN(30)))
	}
	for range sites {
		d.Fixed = append(d.Fixed, float64(600+r.IntN(600)))
		d.Capacity = append(d.Capacity, float64(customers*(60+r.IntN(60))/sites))
	}
	return d
}

// Uncapacitated facility location.

//fathom:model
func sitesPlain(m *dsl.Model, d region, _ *plan) {
	open, cost := m.Bools(len(d.Fixed)), 0.0
	for c, site := range m.Ints(len(d.Demand), 0, len(open)-1) {
		m.Require("open", open[site], c)
		cost += d.Distance[c][site]
	}
	for s, on := range open {
		if on {
			cost += d.Fixed[s]
		}
	}
	m.Minimize(cost)
}

// serve returns the distance from all customers to the open sites that serve them.
func serve(m *dsl.Model, d region, open []bool) (total float64) {
	for c := range d.Demand {
		served := 0.0
		for s, share := range m.Floats(len(open), 0, 1) {
			m.Require("open", share <= dsl.Num(open[s]), c)
			served += share
			total += d.Distance[c][s] * share
		}
		m.Require("served", served == 1, c)
	}
	return total
}

//fathom:model
func sitesExpert(m *dsl.Model, d region, _ *plan) {
	open := m.Bools(len(d.Fixed))
	cost := serve(m, d, open)
	for s, on := range open {
		cost += d.Fixed[s] * dsl.Num(on)
	}
	m.Minimize(cost)
}

// The p-median problem.

func openSome(m *dsl.Model, d region) []bool {
	open, count := m.Bools(len(d.Fixed)), 0.0
	for _, on := range open {
		count += dsl.Num(on)
	}
	m.Require("how many", count == float64(d.Open))
	return open
}

//fathom:model
func mediansPlain(m *dsl.Model, d region, _ *plan) {
	open, total := openSome(m, d), 0.0
	for _, distance := range d.Distance {
		nearest := math.Inf(1)
		for s, on := range open {
			if on {
				nearest = min(nearest, distance[s])
			}
		}
		total += nearest
	}
	m.Minimize(total)
}

//fathom:model
func mediansExpert(m *dsl.Model, d region, _ *plan) { m.Minimize(serve(m, d, openSome(m, d))) }

// Maximal covering.

const reach = 140

//fathom:model
func coverPlain(m *dsl.Model, d region, _ *plan) {
	open, total := openSome(m, d), 0.0
	for c, distance := range d.Distance {
		covered := false
		for s, on := range open {
			if on && distance[s] <= reach {
				covered = true
			}
		}
		if covered {
			total += d.Demand[c]
		}
	}
	m.Maximize(total)
}

//fathom:model
func coverExpert(m *dsl.Model, d region, _ *plan) {
	open, total := openSome(m, d), 0.0
	for c, covered := range m.Bools(len(d.Demand)) {
		near := 0.0
		for s, on := range open {
			if d.Distance[c][s] <= reach {
				near += dsl.Num(on)
			}
		}
		m.Require("covered", dsl.Num(covered) <= near, c)
		total += d.Demand[c] * dsl.Num(covered)
	}
	m.Maximize(total)
}

// Capacitated warehouse location.

//fathom:model
func warehousesPlain(m *dsl.Model, d region, _ *plan) {
	sent, cost := make([]float64, len(d.Fixed)), 0.0
	for c, demand := range d.Demand {
		received := 0.0
		for s, flow := range m.Floats(len(sent), 0, dsl.Inf) {
			sent[s] += flow
			received += flow
			cost += d.Distance[c][s] * flow / 20
		}
		m.Require("demand", received == demand, c)
	}
	for s, total := range sent {
		m.Require("capacity", total <= d.Capacity[s], s)
		if total > 0 {
			cost += d.Fixed[s]
		}
	}
	m.Minimize(cost)
}

//fathom:model
func warehousesExpert(m *dsl.Model, d region, _ *plan) {
	open, sent, cost := m.Bools(len(d.Fixed)), make([]float64, len(d.Fixed)), 0.0
	for c, demand := range d.Demand {
		received := 0.0
		for s, flow := range m.Floats(len(sent), 0, demand) {
			m.Require("open", flow <= demand*dsl.Num(open[s]), c)
			sent[s] += flow
			received += flow
			cost += d.Distance[c][s] * flow / 20
		}
		m.Require("demand", received == demand, c)
	}
	for s, total := range sent {
		m.Require("capacity", total <= d.Capacity[s]*dsl.Num(open[s]), s)
		cost += d.Fixed[s] * dsl.Num(open[s])
	}
	m.Minimize(cost)
}

// Bin packing.

type items struct {
	Weight     []int
	Bins, Room int
}

func newItems(r *rand.Rand, n int) items {
	d, total := items{Room: 150}, 0
	for i := range n {
		d.Weight = append(d.Weight, 15+r.IntN(50))
		total += d.Weight[i]
	}
	d.Bins = total/d.Room + 4
	return d
}

//fathom:model
func binsPlain(m *dsl.Model, d items, _ *plan) {
	load, used := make([]int, d.Bins), 0
	for i, bin := range m.Ints(len(d.Weight), 0, d.Bins-1) {
		load[bin] += d.Weight[i]
	}
	for bin, weight := range load {
		m.Require("room", weight <= d.Room, bin)
		if weight > 0 {
			used++
		}
	}
	m.Minimize(float64(used))
}

//fathom:model
func binsExpert(m *dsl.Model, d items, _ *plan) {
	load, count := make([]float64, d.Bins), 0.0
	for _, weight := range d.Weight {
		for bin, in := range oneOf(m, d.Bins) {
			load[bin] += float64(weight) * dsl.Num(in)
		}
	}
	for bin, used := range m.Bools(d.Bins) {
		m.Require("room", load[bin] <= float64(d.Room)*dsl.Num(used), bin)
		count += dsl.Num(used)
	}
	m.Minimize(count)
}
