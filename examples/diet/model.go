package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Food has a price and some of each nutrient, all for one kilogram.
type Food struct {
	Name     string
	Price    float64
	Contains map[string]float64
}

// Data is what the shop sells and what a day's food must provide.
type Data struct {
	Foods           []Food
	AtLeast, AtMost map[string]float64 // by nutrient
	MaxKilos        float64            // of any one food
}

// Plan is a day's food.
type Plan struct {
	Kilos  []float64          // by food
	Intake map[string]float64 // by nutrient
}

// Diet finds the cheapest food that is nourishing enough.
//
//fathom:model
func Diet(m *dsl.Model, d Data, x *Plan) {
	x.Kilos = m.Floats(len(d.Foods), 0, d.MaxKilos)
	x.Intake = map[string]float64{}
	cost := 0.0
	for f, food := range d.Foods {
		cost += food.Price * x.Kilos[f]
		for nutrient, amount := range food.Contains {
			x.Intake[nutrient] += amount * x.Kilos[f]
		}
	}
	for nutrient, least := range d.AtLeast {
		m.Require("at least", x.Intake[nutrient] >= least, nutrient)
	}
	for nutrient, most := range d.AtMost {
		m.Require("at most", x.Intake[nutrient] <= most, nutrient)
	}
	m.Minimize(cost)
}
