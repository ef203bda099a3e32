package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Item is something that could be packed.
type Item struct {
	Name        string
	Grams, Uses int
}

// Trip is the data.
type Trip struct {
	Items    []Item
	MaxGrams int
}

// Pack is the plan.
type Pack struct {
	Take        []bool // by item
	Grams, Uses int
}

// Knapsack packs the most useful items that can be carried.
//
//fathom:model
func Knapsack(m *dsl.Model, trip Trip, pack *Pack) {
	pack.Take = m.Bools(len(trip.Items))
	for i, item := range trip.Items {
		if pack.Take[i] {
			pack.Grams += item.Grams
			pack.Uses += item.Uses
		}
	}
	m.Require("weight", pack.Grams <= trip.MaxGrams)
	m.Maximize(float64(pack.Uses))
}
