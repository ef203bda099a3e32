package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Site is a place where a depot could open.
type Site struct {
	Name           string
	Rent, Capacity float64 // a week; capacity is in pallets
}

// Town needs some pallets a week.
type Town struct {
	Name string
	Need float64
}

// Lane leads from a site to a town, at a cost for each pallet.
type Lane struct {
	Site, Town int
	Cost       float64
}

// Data is the network.
type Data struct {
	Sites []Site
	Towns []Town
	Lanes []Lane
}

// Plan says where to open and what to ship.
type Plan struct {
	Open          []bool    // by site
	Ship          []float64 // by lane
	Rent, Freight float64
}

// Depots supplies every town at the least cost.
//
//fathom:model
func Depots(m *dsl.Model, d Data, x *Plan) {
	x.Open = m.Bools(len(d.Sites))
	x.Ship = m.Floats(len(d.Lanes), 0, dsl.Inf)

	sent := make([]float64, len(d.Sites))
	received := make([]float64, len(d.Towns))
	for l, lane := range d.Lanes {
		x.Freight += lane.Cost * x.Ship[l]
		sent[lane.Site] += x.Ship[l]
		received[lane.Town] += x.Ship[l]
	}
	for s, site := range d.Sites {
		capacity := 0.0
		if x.Open[s] {
			capacity = site.Capacity
			x.Rent += site.Rent
		}
		m.Require("capacity", sent[s] <= capacity, site.Name)
	}
	for t, town := range d.Towns {
		m.Require("demand", received[t] >= town.Need, town.Name)
	}
	m.Minimize(x.Rent + x.Freight)
}
