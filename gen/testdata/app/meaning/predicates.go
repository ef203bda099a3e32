package meaning

import "github.com/fathom-mip/fathom/dsl"

//fathom:model
func Machine(m *dsl.Model, d Data, x *Plan) {
	x.K, x.On = m.Ints(3, 0, 3), m.Bools(2)
	tasks := []dsl.Task{{Start: 1, Length: 1}}
	for i, start := range x.K {
		tasks = append(tasks, dsl.Task{Start: start, Length: d.Weights[i] - 2, Absent: x.On[i%2]})
		x.Total += float64(start)*d.Costs[i] + 7*dsl.Num(x.On[i%2])
	}
	m.Require("machine", dsl.NoOverlap(tasks...) && dsl.NoOverlap() && dsl.NoOverlap(dsl.Task{Length: d.N}))
	m.Require("together", !dsl.NoOverlap(dsl.Task{Start: x.K[1], Length: 2}, dsl.Task{Start: 2, Length: x.K[0]}))
	m.Minimize(x.Total)
}

//fathom:model
func Crew(m *dsl.Model, d Data, x *Plan) {
	x.K, x.A = m.Ints(3, 0, 3), m.Int(0, 4)
	fixed := []dsl.Task{{Start: 0, Length: 2, Use: 1}, {Start: 1, Length: 2, Use: 1}}
	m.Require("fixed work", dsl.Cumulative(x.A, fixed...))
	if x.A < 4 {
		m.Require("crew", dsl.Cumulative(3, fixed[0], dsl.Task{Start: x.K[0], Length: 2, Use: x.A}, dsl.Task{Start: 2 * x.K[1], Length: x.K[2] + 1, Use: 2}))
	}
	m.Minimize(float64(2*x.A + x.K[0] + x.K[1] - x.K[2]))
}

type stop uint8

//fathom:model
func Rounds(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(4, 0, 3)
	m.Require("one trip", dsl.Subcircuit(x.K...))
	for i, k := range x.K {
		x.Total += d.Costs[k] * float64(i-1)
	}
	if !dsl.Circuit(x.K...) {
		x.Total += 2
	}
	m.Require("not that", !dsl.Circuit(stop(x.K[0]), 2, 0))
	m.Minimize(x.Total)
}
