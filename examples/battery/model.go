package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// quarter is the length of a period, in hours.
const quarter = 0.25

// Battery is a store that trades with the grid.
type Battery struct {
	Capacity float64 // kWh
	Power    float64 // kW, in or out
	Retain   float64 // the share that is left after going in, and again after going out
}

// Outlook is what is known when a schedule is made.
type Outlook struct {
	Battery
	Level float64   // kWh, now
	Price []float64 // for a kWh, by period from now
}

// Period is a quarter of an hour.
type Period struct {
	Charging bool
	In, Out  float64 // kW
	Level    float64 // kWh, at its end
}

// Schedule earns the most over the outlook, and leaves the battery half full.
//
//fathom:model
func Schedule(m *dsl.Model, d Outlook, plan *[]Period) {
	level, earned := d.Level, 0.0
	for t, price := range d.Price {
		p := Period{Charging: m.Bool(), In: m.Float(0, d.Power), Out: m.Float(0, d.Power), Level: m.Float(0, d.Capacity)}
		// At a negative price it would pay to do both at once, and burn the difference.
		m.Require("one way", p.In <= d.Power*dsl.Num(p.Charging) && p.Out <= d.Power*dsl.Num(!p.Charging), t)
		m.Require("balance", p.Level == level+quarter*(p.In*d.Retain-p.Out/d.Retain), t)
		level = p.Level
		earned += price * quarter * (p.Out - p.In)
		*plan = append(*plan, p)
	}
	m.Require("half full", level >= d.Capacity/2)
	m.Maximize(earned)
}
