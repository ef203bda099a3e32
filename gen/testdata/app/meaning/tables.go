package meaning

import (
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func Lookups(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(-1, 3), m.Int(0, 2)
	c := m.Int(0, 1)
	x.Total = d.Grid[x.A][x.B] - float64(d.Cube[c][x.A%2][x.B]) + d.Price[x.A+1] + d.Refs[c].Cost + float64("ace"[x.B]-'a')
	m.Minimize(x.Total)
}

func (o Option) rate() float64 { return o.Cost - float64(o.Weight) }

//fathom:model
func ChosenStructs(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 5), m.Int(0, 3)
	option := d.Options[x.A]
	x.Label = option.Name
	row := d.Cube[1][x.B/2]
	allowed := []bool{true, false, true, true}
	m.Require("load", option.Weight >= x.B && allowed[x.B])
	m.Maximize(float64(x.B)*option.Cost - 3*d.Options[x.A].rate() + float64(row[1]))
}

//fathom:model
func Permutation(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(4, 0, 3)
	m.Require("once each", dsl.AllDifferent(x.K...))
	m.Require("no pairs", x.K[x.K[0]] != 0 && !dsl.AllDifferent(x.K[1], 2, 3))
	for i, k := range x.K {
		x.Total += d.Costs[k] * float64(i)
	}
	m.Minimize(x.Total)
}

//fathom:model
func WriteAtDecision(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(d.N, 0, 2)
	load, last := make([]int, 2), make([]int, 2)
	for i, k := range x.K {
		load[k] += d.Weights[i]
		last[k] = i
	}
	m.Minimize(float64(4*slices.Max(load) - last[0]))
}

//fathom:model
func Arithmetic(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(-7, 7), m.Int(-3, 4)
	on := m.Bool()
	v := x.A * x.B
	v /= -3
	v %= 5
	small := int8(x.B) * 2
	gap := int(math.Abs(float64(x.A - x.B)))
	x.Total = float64(v+int(small)-gap+int(dsl.Num(on))*x.A) + dsl.Piecewise(float64(x.A), []float64{-4, 0, 2, 5}, []float64{3, -2, 1, 0})
	m.Minimize(x.Total)
}

//fathom:model
func FractionalProducts(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 3), m.Int(0, 3)
	rate := 0.5
	if x.A > x.B {
		rate = 0.25 * float64(x.A)
	}
	m.Maximize(d.Costs[x.A]*d.Costs[x.B]*rate - max(0.5*float64(x.B), 0.75)*d.Costs[x.A])
}

//fathom:model
func Durations(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	start := time.Duration(m.Int(0, 2)) * time.Hour
	end := start
	for i, on := range x.On {
		if on {
			end += d.Times[i]
			x.Total += d.Costs[i]
		}
	}
	m.Require("early", end < 3*time.Hour+5*time.Minute)
	m.Require("not late", end <= 170*time.Minute-time.Nanosecond)
	m.Maximize(x.Total + 2*start.Hours() + end.Minutes()/100 + float64(end/time.Hour))
}

//fathom:model
func LazyRows(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(3, 0, 3)
	limit := 5
	m.Lazy(func() {
		for i, k := range dsl.Current(x.K) {
			if j := (i + 1) % 3; k+dsl.Current(x.K[j]) > limit {
				m.Require("pair", x.K[i]+x.K[j] <= limit, i)
			}
		}
	})
	limit = 100
	m.Maximize(float64(3*x.K[0] + 2*x.K[1] + x.K[2] + limit))
}

//fathom:model
func LazyColumns(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(3, 0, 3)
	m.Lazy(func() {
		seen := make([]bool, 4)
		now := dsl.Current(*x)
		for i, k := range now.K {
			for j := 0; j < i && seen[k]; j++ {
				m.Require("apart", x.K[i] < x.K[j] || x.K[i] > x.K[j], i, j)
			}
			seen[k] = true
		}
	})
	m.Maximize(float64(3*x.K[0] + 2*x.K[1] + x.K[2]))
}
