package sepa

import (
	"flag"
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/model"
)

var trials = flag.Int("trials", 600, "random problems for each method")

var inf = math.Inf(1)

// sample is a random problem small enough to enumerate. Its integer columns lie
// within lower and upper, even where the problem says so only through a row.
type sample struct {
	model.Problem
	lower, upper []float64
	rng          *rand.Rand
}

func (m *sample) between(lo, hi int) float64 { return float64(lo + m.rng.IntN(hi-lo+1)) }

func (m *sample) column(kind model.Kind, cost, lower, upper float64) int32 {
	m.Kinds, m.Cost = append(m.Kinds, kind), append(m.Cost, cost)
	m.ColLower, m.ColUpper = append(m.ColLower, lower), append(m.ColUpper, upper)
	m.lower, m.upper = append(m.lower, lower), append(m.upper, upper)
	return int32(len(m.Cost) - 1)
}

func (m *sample) row(index []int32, value []float64, lower, upper float64) {
	m.Rows.Append(index, value)
	m.RowLower, m.RowUpper = append(m.RowLower, lower), append(m.RowUpper, upper)
}

// switched adds a flow that costs a fixed charge, sometimes with a big M or a least size.
func (m *sample) switched() int32 {
	capacity := m.between(3, 20)
	if m.rng.IntN(5) == 0 {
		capacity *= 1000
	}
	flow := m.column(model.Continuous, m.between(0, 3), 0, inf)
	open := m.column(model.Integer, m.between(5, 40), 0, 1)
	m.row([]int32{flow, open}, []float64{1, -capacity}, -inf, 0)
	if m.rng.IntN(5) == 0 {
		m.row([]int32{flow, open}, []float64{1, -m.between(1, 3)}, 0, inf)
	}
	return flow
}

// mixedRows has negative, free and general integer columns, and rows of every sense.
func (m *sample) mixedRows() {
	var inside []float64
	for j := range 7 {
		kind, lower, span := model.Integer, m.between(-3, 1), m.between(1, 3)
		if j >= 4 {
			kind = model.Continuous
		} else if m.rng.IntN(2) == 0 {
			lower, span = 0, 1
		}
		col := m.column(kind, m.between(-9, 9), lower, lower+span)
		inside = append(inside, lower+m.between(0, int(span)))
		if m.rng.IntN(6) == 0 {
			m.row([]int32{col}, []float64{1}, lower, lower+span)
			m.ColUpper[col] = inf
			if m.rng.IntN(2) == 0 {
				m.ColLower[col] = -inf
			}
		}
	}
	for range 2 + m.rng.IntN(4) {
		var index []int32
		var value []float64
		activity, unit := 0.0, []float64{1, 1, 0.1, 1.0 / 3}[m.rng.IntN(4)]
		for _, j := range m.rng.Perm(7)[:2+m.rng.IntN(4)] {
			a := m.between(1, 9) * unit * (2*m.between(0, 1) - 1)
			index, value, activity = append(index, int32(j)), append(value, a), activity+a*inside[j]
		}
		below := []float64{0, 2.5, inf, inf}[m.rng.IntN(4)]
		m.row(index, value, activity-below, activity+min(below, m.between(0, 6)/2))
	}
}

func (m *sample) knapsacks() {
	for range 6 {
		m.column(model.Integer, -m.between(1, 20), 0, 1)
	}
	m.column([]model.Kind{model.Integer, model.Continuous}[m.rng.IntN(2)], m.between(-9, 9), 0, 2)
	for range 1 + m.rng.IntN(3) {
		value, sum := make([]float64, 7), 0.0
		for j := range value {
			value[j] = m.between(1, 24)
			if m.rng.IntN(6) == 0 {
				value[j] *= -1
			}
			sum += value[j]
		}
		m.row([]int32{0, 1, 2, 3, 4, 5, 6}, value, -inf, math.Floor(sum*m.between(2, 7)/10))
	}
}

func (m *sample) network() {
	const nodes = 3
	var index [nodes + 1][]int32
	var value [nodes + 1][]float64
	for k := range 6 {
		from, to := m.rng.IntN(nodes+1), k%nodes
		if from == to || k == 0 {
			from = nodes // the source
		}
		flow := m.switched()
		index[from], value[from] = append(index[from], flow), append(value[from], -1)
		index[to], value[to] = append(index[to], flow), append(value[to], 1)
	}
	for node := range nodes {
		demand := m.between(0, 12) / 2
		m.row(index[node], value[node], demand, demand+[]float64{0, 0, inf}[m.rng.IntN(3)])
	}
}

func (m *sample) lotSizing() {
	stock := m.column(model.Continuous, 1, 0, m.between(0, 2))
	for range 5 {
		next, demand := m.column(model.Continuous, m.between(1, 3), 0, []float64{6, inf}[m.rng.IntN(2)]), m.between(0, 7)
		m.row([]int32{stock, m.switched(), next}, []float64{1, 1, -1}, demand, demand)
		stock = next
	}
}

func (m *sample) packing() {
	for range 7 {
		m.column(model.Integer, -m.between(3, 5), 0, 1)
	}
	for range 6 + m.rng.IntN(8) {
		var index []int32
		var value []float64
		for _, j := range m.rng.Perm(7)[:2+m.rng.IntN(5)/4] {
			index, value = append(index, int32(j)), append(value, 1)
		}
		m.row(index, value, -inf, 1)
	}
}

// rolls cuts two widths from two identical rolls.
func (m *sample) rolls() {
	widths := []float64{-100, m.between(26, 50), m.between(21, 33)}
	for range 2 {
		m.row([]int32{m.column(model.Integer, 1, 0, 1), m.column(model.Integer, 0, 0, 3), m.column(model.Integer, 0, 0, 3)}, widths, -inf, 0)
	}
	m.row([]int32{1, 4}, []float64{1, 1}, m.between(1, 2), inf)
	m.row([]int32{2, 5}, []float64{1, 1}, m.between(1, 3), inf)
}

// tinyRows has so few columns that cuts often cancel to nothing, and bounds that
// are not multiples of the rows' steps.
func (m *sample) tinyRows() {
	index := []int32{m.column(model.Integer, m.between(0, 2), 0, 1), m.column(model.Integer, -1, 0, m.between(2, 7))}
	for range 1 + m.rng.IntN(2) {
		step := m.between(1, 4)
		m.row(index, []float64{-step * m.between(1, 9), step * m.between(1, 2)}, -inf, m.between(0, 5))
	}
}

// disguise complements and shifts some columns, and scales some rows.
func (m *sample) disguise() {
	for j := range int32(m.NumCols()) {
		if m.rng.IntN(4) != 0 {
			continue
		}
		// The column becomes shift − x.
		shift := 1.0
		if m.Kinds[j] == model.Continuous {
			shift = m.between(-20, 20) / 4
		}
		m.Cost[j] *= -1
		m.ColLower[j], m.ColUpper[j] = shift-m.ColUpper[j], shift-m.ColLower[j]
		m.lower[j], m.upper[j] = shift-m.upper[j], shift-m.lower[j]
		for i := range m.NumRows() {
			index, value := m.Rows.Row(i)
			for k := range index {
				if index[k] == j {
					m.RowLower[i] -= value[k] * shift
					m.RowUpper[i] -= value[k] * shift
					value[k] *= -1
				}
			}
		}
	}
	for i := range m.NumRows() {
		scale := []float64{1, 1, 1, -1, 0.3, -70}[m.rng.IntN(6)]
		_, value := m.Rows.Row(i)
		for k := range value {
			value[k] *= scale
		}
		a, b := scale*m.RowLower[i], scale*m.RowUpper[i]
		m.RowLower[i], m.RowUpper[i] = min(a, b), max(a, b)
	}
}
