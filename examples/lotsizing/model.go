package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Line is a production line for one product.
type Line struct {
	Capacity       int // crates a week
	Setup, Holding int // the cost of a week with a run, and of keeping a crate for a week
}

// Outlook is what is known at the start of a week.
type Outlook struct {
	Line        Line
	Week, Stock int
	Demand      []int // crates, for this week and the next few
}

// Plan says how much to make. It is keyed by the week of the year, so that it
// still means the same when the horizon has moved on.
type Plan struct {
	Make map[int]int
}

// LotSizing meets demand at the least cost of setups and stock.
//
//fathom:model
func LotSizing(m *dsl.Model, d Outlook, x *Plan) {
	x.Make = map[int]int{}
	stock, cost := d.Stock, 0
	for ahead, demand := range d.Demand {
		week := d.Week + ahead
		x.Make[week] = m.Int(0, d.Line.Capacity)
		if x.Make[week] > 0 {
			cost += d.Line.Setup
		}
		stock += x.Make[week] - demand
		m.Require("no shortage", stock >= 0, week)
		cost += d.Line.Holding * stock
	}
	m.Minimize(float64(cost))
}
