package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Order is for some cans of one paint, to leave by the end of a day.
type Order struct {
	ID         string
	Paint, Day int
	Cans       int
}

// Works mixes one paint a day, and washes the mixer when the colour changes.
type Works struct {
	Orders []Order
	Days   int
	Batch  int         // the cans that one day makes
	Colour []int       // of each paint
	Wash   [][]float64 // the cost of going from one colour to another
}

// Plan says what to mix and what to send.
type Plan struct {
	Mix  []int // the paint, by day
	Send []int // cans, by order
}

// deliver makes the decisions, and requires that each order is met from stock.
func deliver(m *dsl.Model, w Works, x *Plan) {
	x.Mix = m.Ints(w.Days, 0, len(w.Colour)-1)
	x.Send = m.Ints(len(w.Orders), 0, w.Batch)
	stock := make([]int, len(w.Colour))
	for day, paint := range x.Mix {
		stock[paint] += w.Batch
		for k, o := range w.Orders {
			if o.Day == day {
				stock[o.Paint] -= x.Send[k]
				m.Require("in stock", stock[o.Paint] >= 0, o.ID)
				m.Require("order", x.Send[k] == o.Cans, o.ID)
			}
		}
	}
}

// FirstTry finds the cheapest washes from a table by paint.
//
//fathom:model
func FirstTry(m *dsl.Model, w Works, x *Plan) {
	deliver(m, w, x)
	wash, cost := w.byPaint(), 0.0
	for day := 1; day < w.Days; day++ {
		cost += wash[x.Mix[day-1]][x.Mix[day]]
	}
	m.Minimize(cost)
}

// Paintworks finds the same from the table by colour, which is far smaller.
//
//fathom:model
func Paintworks(m *dsl.Model, w Works, x *Plan) {
	deliver(m, w, x)
	before, cost := w.Colour[x.Mix[0]], 0.0
	for _, paint := range x.Mix[1:] {
		colour := w.Colour[paint]
		cost += w.Wash[before][colour]
		before = colour
	}
	m.Minimize(cost)
}

// byPaint returns the cost of going from one paint to another.
func (w Works) byPaint() [][]float64 {
	table := make([][]float64, len(w.Colour))
	for from, a := range w.Colour {
		for _, b := range w.Colour {
			table[from] = append(table[from], w.Wash[a][b])
		}
	}
	return table
}
