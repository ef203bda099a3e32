package main

import (
	"math"

	"github.com/fathom-mip/fathom/dsl"
)

//go:generate go tool fathom gen

// Stop is a place to visit, in metres east and north, with the parcels to leave there.
type Stop struct{ X, Y, Parcels int }

// distances returns the metres from one stop to each.
func distances(from Stop, stops []Stop) []int {
	row := make([]int, len(stops))
	for j, to := range stops {
		row[j] = int(math.Round(math.Hypot(float64(to.X-from.X), float64(to.Y-from.Y))))
	}
	return row
}

// Plan says which stop follows each.
type Plan struct{ Next []int }

// Tour finds the shortest round trip through all stops.
//
//fathom:model
func Tour(m *dsl.Model, stops []Stop, x *Plan) {
	x.Next = m.Ints(len(stops), 0, len(stops)-1)
	m.Require("one round trip", dsl.Circuit(x.Next...))
	length := 0
	for i, stop := range stops {
		length += distances(stop, stops)[x.Next[i]]
	}
	m.Minimize(float64(length))
}

// Day is the work of a fleet. The first Vans of the stops all stand for the depot.
type Day struct {
	Stops          []Stop
	Vans, Capacity int
}

// Fleet delivers all parcels over the shortest distance. The vans' trips, one
// after the other, make one circuit.
//
//fathom:model
func Fleet(m *dsl.Model, d Day, x *Plan) {
	Tour(m, d.Stops, x)
	delivered := m.Ints(len(d.Stops), 0, d.Capacity)
	for i := range d.Stops {
		for j := d.Vans; j < len(d.Stops); j++ {
			if x.Next[i] == j {
				m.Require("capacity", delivered[j] >= delivered[i]+d.Stops[j].Parcels, i, j)
			}
		}
	}
}
