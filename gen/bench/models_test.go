package bench

import "github.com/fathom-mip/fathom/dsl"

type lane struct {
	from, to int
	cost     float64
}

type network struct {
	supply, demand []float64
	lanes          []lane
}

// transport keeps a running sum for each site and town.
//
//fathom:model
func transport(m *dsl.Model, d network, ship *[]float64) {
	*ship = m.Floats(len(d.lanes), 0, dsl.Inf)
	sent, received := make([]float64, len(d.supply)), make([]float64, len(d.demand))
	cost := 0.0
	for l, lane := range d.lanes {
		cost += lane.cost * (*ship)[l]
		sent[lane.from] += (*ship)[l]
		received[lane.to] += (*ship)[l]
	}
	for s, supply := range d.supply {
		m.Require("supply", sent[s] <= supply, s)
	}
	for t, demand := range d.demand {
		m.Require("demand", received[t] >= demand, t)
	}
	m.Minimize(cost)
}

// dense is the assignment problem on an N×N table of costs.
//
//fathom:model
func dense(m *dsl.Model, costs [][]float64, does *[][]bool) {
	n, total := len(costs), 0.0
	for i := range n {
		row, jobs := m.Bools(n), 0.0
		*does = append(*does, row)
		for j, on := range row {
			jobs += dsl.Num(on)
			total += costs[i][j] * dsl.Num(on)
		}
		m.Require("one job", jobs == 1, i)
	}
	for j := range n {
		workers := 0.0
		for _, row := range *does {
			workers += dsl.Num(row[j])
		}
		m.Require("one worker", workers == 1, j)
	}
	m.Minimize(total)
}

// relations are three sparse tables, over (i, j, k), (j, k, l) and (k, l, m).
type relations struct {
	is, ms int
	ijk    [][3]int
	jkl    map[[2]int][]int
	klm    map[[2]int][]int
}

// join has a decision for each (i, j, k, l, m) that all three tables allow.
//
//fathom:model
func join(m *dsl.Model, d relations, flow *[][]float64) {
	byI, byM := make([]float64, d.is), make([]float64, d.ms)
	cost := 0.0
	for _, ijk := range d.ijk {
		i, j, k := ijk[0], ijk[1], ijk[2]
		for _, l := range d.jkl[[2]int{j, k}] {
			ends := d.klm[[2]int{k, l}]
			amounts := m.Floats(len(ends), 0, dsl.Inf)
			*flow = append(*flow, amounts)
			for e, end := range ends {
				byI[i] += amounts[e]
				byM[end] += amounts[e]
				cost += float64(1+l) * amounts[e]
			}
		}
	}
	for i, sum := range byI {
		m.Require("order", sum >= 1, i)
	}
	for end, sum := range byM {
		m.Require("machine", sum <= 1000, end)
	}
	m.Minimize(cost)
}
