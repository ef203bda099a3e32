// Package app is what a user might have committed: models, their generated code, and tests.
package app

import (
	"math"

	"github.com/fathom-mip/fathom/dsl"
)

type Mix struct{ Doors, Windows float64 }

// Products has its optimum 36 at (2, 6), with shadow prices 0, 1.5 and 1 for hours of 4, 12 and 18.
//
//fathom:model
func Products(m *dsl.Model, hours map[string]float64, x *Mix) {
	x.Doors, x.Windows = m.Float(0, dsl.Inf), m.Float(0, dsl.Inf)
	use := map[string]float64{"cut": x.Doors, "glue": 2 * x.Windows, "paint": 3*x.Doors + 2*x.Windows}
	for name, most := range hours {
		m.Require("hours", use[name] <= most, name)
	}
	m.Maximize(3*x.Doors + 5*x.Windows)
}

type Bag struct {
	Weights, Values []int
	Room            int
}

type Packed struct {
	Take   []bool
	Weight int
}

// Pack has two objectives, and lazily keeps neighbours apart.
//
//fathom:model
func Pack(m *dsl.Model, d Bag, x *Packed) {
	x.Take = m.Bools(len(d.Weights))
	value := 0
	for i, take := range x.Take {
		if take {
			x.Weight += d.Weights[i]
			value += d.Values[i]
		}
	}
	m.Require("room", x.Weight <= d.Room)
	m.Maximize(float64(value))
	m.Minimize(float64(x.Weight))
	m.Lazy(func() {
		taken := dsl.Current(x.Take)
		for i := 1; i < len(taken); i++ {
			if taken[i-1] && taken[i] {
				m.Require("apart", !x.Take[i-1] || !x.Take[i], i)
			}
		}
	})
}

// Seat gives each of four guests another of six seats.
//
//fathom:model
func Seat(m *dsl.Model, draught []int, x *[]int) {
	*x = m.Ints(4, 0, len(draught)-1)
	m.Require("own seat", dsl.AllDifferent(*x...))
	m.Minimize(discomfort(draught, *x))
}

func discomfort(draught, seats []int) float64 {
	var atTable [3]int
	sum, worst := 0, 0
	for guest, seat := range seats {
		atTable[seat/2]++
		worst = max(worst, draught[seat])
		switch {
		case seat%2 == guest%2:
			sum += draught[seat]
		case seat > 3 || seat == guest+1:
			sum += 2 * min(seat, 4)
		default:
			sum += 5
		}
	}
	for _, count := range atTable {
		if count == 1 {
			sum += 3
		}
	}
	return float64(sum+worst) + math.Abs(float64(seats[0]-seats[3])) + 0.5*dsl.Num(seats[1] < seats[2])
}

// Heat buys from one supplier, or fires a boiler.
//
//fathom:model
func Heat(m *dsl.Model, prices []float64, x *[2]float64) {
	supplier, amount, boiler := m.Int(0, len(prices)-1), m.Float(0, 10), m.SemiFloat(4, 8)
	m.Require("heat", amount+boiler >= 2.5 && amount <= float64(supplier))
	*x = [2]float64{amount, boiler}
	m.Minimize(prices[supplier]*amount + dsl.Piecewise(boiler, []float64{0, 4, 8}, []float64{0, 6, 7}))
}
