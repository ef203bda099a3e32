// Package quadratic has models whose objectives multiply decisions.
package quadratic

import (
	"math"

	"github.com/fathom-mip/fathom/dsl"
)

type Data struct {
	Cov  [][]float64
	Y    []float64
	Sign float64
}

type Plan struct {
	W    []float64
	On   []bool
	K    []int
	Risk float64
}

func square(v float64) float64 { return v * v }

//fathom:model
func Fit(m *dsl.Model, d Data, x *Plan) {
	x.W = m.Floats(3, -4, 4)
	for i, row := range d.Cov {
		fit := 0.0
		for j, w := range x.W {
			fit += row[j] * w
		}
		miss := fit - d.Y[i]
		x.Risk += d.Sign * 0.3 * miss * miss
	}
	m.Minimize(x.Risk)
}

//fathom:model
func Holdings(m *dsl.Model, d Data, x *Plan) {
	x.W, x.On = m.Floats(3, 0, 4), m.Bools(3)
	gain := 0.0
	for i, w := range x.W {
		m.Require("held", w <= 4*dsl.Num(x.On[i]), i)
		gain += 5*d.Y[i]*w - dsl.Num(x.On[i])
		for j := range x.W {
			x.Risk += d.Cov[i][j] * w * x.W[j]
		}
	}
	m.Maximize(gain - x.Risk/2)
}

//fathom:model
func Units(m *dsl.Model, d Data, x *Plan) {
	x.W, x.On = m.Floats(3, -1, 3), m.Bools(3)
	cost := 0.0
	for i, w := range x.W {
		if x.On[i] {
			cost += 1 + square(w-d.Y[i]) - w
		} else {
			cost += 0.5 * square(w+x.W[0])
		}
	}
	cost += dsl.Num(x.On[0]) * x.W[1] * x.W[1]
	m.Minimize(cost)
}

//fathom:model
func ConvexOnlyMultipliedOut(m *dsl.Model, d Data, x *Plan) {
	x.W = m.Floats(2, -4, 4)
	a, b := x.W[0], x.W[1]
	m.Minimize((a+b-1)*(a+2) + (b-3)*(2*b+1) - 0.1*square(a-b) + (a-a)*b)
}

//fathom:model
func OfFunctions(m *dsl.Model, d Data, x *Plan) {
	x.W, x.K = m.Floats(2, -4, 4), m.Ints(2, 0, 2)
	parts := []float64{square(max(0, 3-x.W[0])), square(math.Abs(x.W[1]) - 1), square(d.Y[x.K[0]] - x.W[0] + 2*float64(x.K[1]))}
	m.Minimize(parts[0] + parts[1] + parts[2] + square(x.W[0]+x.W[1]-1000)/1000 + float64(x.K[0]*x.K[1]))
}

//fathom:model
func Lots(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(3, -40, 40)
	for i, row := range d.Cov {
		x.Risk += square(row[0]*float64(x.K[0]) + row[1]*float64(x.K[1]) + row[2]*float64(3*x.K[2]) - 7*d.Y[i])
	}
	m.Minimize(x.Risk)
}

//fathom:model
func Ranked(m *dsl.Model, d Data, x *Plan) {
	x.W = m.Floats(2, 0, 4)
	m.Require("enough", x.W[0]+x.W[1] >= 3)
	m.Minimize(x.W[0] + x.W[1])
	m.Minimize(square(x.W[0]) + 2*square(x.W[1]))
	m.Lazy(func() {
		if dsl.Current(x.W[0]) > 1.5 {
			m.Require("late", x.W[0] <= 1.5)
		}
	})
}
