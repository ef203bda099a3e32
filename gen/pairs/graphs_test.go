package pairs

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/dsl"
)

type edge struct {
	U, V   int
	Weight float64
	Apart  int
}

type graph struct {
	Nodes, Labels int
	Edges         []edge
}

func newGraph(r *rand.Rand, nodes, labels int, density float64) graph {
	g := graph{Nodes: nodes, Labels: labels}
	for u := range nodes {
		for v := range u {
			if r.Float64() < density {
				g.Edges = append(g.Edges, edge{u, v, float64(1 + r.IntN(9)), 1 + r.IntN(2)})
			}
		}
	}
	return g
}

// oneOf returns a bool for each of n options, of which one is on.
func oneOf(m *dsl.Model, n int) []bool {
	options, count := m.Bools(n), 0.0
	for _, on := range options {
		count += dsl.Num(on)
	}
	m.Require("one of", count == 1)
	return options
}

func labelling(m *dsl.Model, g graph) (has [][]bool) {
	for range g.Nodes {
		has = append(has, oneOf(m, g.Labels))
	}
	return has
}

// Graph colouring.

//fathom:model
func colourPlain(m *dsl.Model, g graph, _ *plan) {
	colour, highest := m.Ints(g.Nodes, 1, g.Labels), 0
	for _, e := range g.Edges {
		m.Require("differ", colour[e.U] != colour[e.V])
	}
	for _, c := range colour {
		highest = max(highest, c)
	}
	m.Minimize(float64(highest))
}

//fathom:model
func colourExpert(m *dsl.Model, g graph, _ *plan) {
	has, used, count := labelling(m, g), m.Bools(g.Labels), 0.0
	for c := range g.Labels {
		for _, e := range g.Edges {
			m.Require("differ", dsl.Num(has[e.U][c])+dsl.Num(has[e.V][c]) <= dsl.Num(used[c]))
		}
		if count += dsl.Num(used[c]); c > 0 {
			m.Require("in order", used[c-1] || !used[c])
		}
	}
	m.Minimize(count)
}

// Frequency assignment: neighbours keep their channels apart, and each channel has a price at each mast.

func price(node, channel int) float64 { return float64(channel + (node*7+channel*channel*3)%5) }

//fathom:model
func channelsPlain(m *dsl.Model, g graph, _ *plan) {
	channel, cost := m.Ints(g.Nodes, 0, g.Labels-1), 0.0
	for _, e := range g.Edges {
		m.Require("apart", math.Abs(float64(channel[e.U]-channel[e.V])) >= float64(e.Apart))
	}
	for node, c := range channel {
		for k := range g.Labels {
			if c == k {
				cost += price(node, k)
			}
		}
	}
	m.Minimize(cost)
}

//fathom:model
func channelsExpert(m *dsl.Model, g graph, _ *plan) {
	has, cost := labelling(m, g), 0.0
	for _, e := range g.Edges {
		for first := range g.Labels - e.Apart + 1 {
			window := 0.0
			for c := first; c < first+e.Apart; c++ {
				window += dsl.Num(has[e.U][c]) + dsl.Num(has[e.V][c])
			}
			m.Require("apart", window <= 1)
		}
	}
	for node := range has {
		for c, on := range has[node] {
			cost += price(node, c) * dsl.Num(on)
		}
	}
	m.Minimize(cost)
}

// Uniform labelling: each node has a price for each label, and an edge costs its weight if its ends differ.

func liking(node, label int) float64 { return float64((node*node*13 + label*31 + node*label*17) % 41) }

//fathom:model
func segmentsPlain(m *dsl.Model, g graph, _ *plan) {
	label, cost := m.Ints(g.Nodes, 0, g.Labels-1), 0.0
	for node, l := range label {
		prices := make([]float64, g.Labels)
		for k := range prices {
			prices[k] = liking(node, k)
		}
		cost += prices[l]
	}
	for _, e := range g.Edges {
		if label[e.U] != label[e.V] {
			cost += e.Weight
		}
	}
	m.Minimize(cost)
}

//fathom:model
func segmentsExpert(m *dsl.Model, g graph, _ *plan) {
	has, cost := labelling(m, g), 0.0
	for node := range has {
		for k, on := range has[node] {
			cost += liking(node, k) * dsl.Num(on)
		}
	}
	for _, e := range g.Edges {
		for k, excess := range m.Floats(g.Labels, 0, 1) {
			m.Require("cut", excess >= dsl.Num(has[e.U][k])-dsl.Num(has[e.V][k]))
			cost += e.Weight * excess
		}
	}
	m.Minimize(cost)
}
