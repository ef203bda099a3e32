package main

import (
	"math"

	"github.com/fathom-mip/fathom/dsl"
)

//go:generate go tool fathom gen

// Stop is a place to visit, in kilometres east and north.
type Stop struct {
	Name string
	X, Y float64
}

func distance(a, b Stop) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

// Leg joins two stops, and may be driven either way.
type Leg struct{ A, B int }

// Plan says which legs to drive.
type Plan struct {
	Drive map[Leg]bool
}

// Tour finds the shortest round trip through three or more stops.
//
//fathom:model
func Tour(m *dsl.Model, stops []Stop, x *Plan) {
	x.Drive = map[Leg]bool{}
	legsAt := make([]int, len(stops))
	length := 0.0
	for b := range stops {
		for a := range b {
			x.Drive[Leg{a, b}] = m.Bool()
			if x.Drive[Leg{a, b}] {
				length += distance(stops[a], stops[b])
				legsAt[a]++
				legsAt[b]++
			}
		}
	}
	for s, stop := range stops {
		m.Require("in and out", legsAt[s] == 2, stop.Name)
	}
	m.Minimize(length)

	// The subtour cuts of Dantzig, Fulkerson and Johnson: a round trip uses fewer
	// than k legs among any k stops, unless those are all the stops.
	m.Lazy(func() {
		for _, loop := range loops(len(stops), dsl.Current(x.Drive)) {
			inside := 0
			for _, a := range loop {
				for _, b := range loop {
					if x.Drive[Leg{a, b}] {
						inside++
					}
				}
			}
			if len(loop) < len(stops) {
				m.Require("no subtour", inside < len(loop))
			}
		}
	})
}

// loops follows the legs that are driven, two at each of n stops, and returns
// the stops of each closed loop in order.
func loops(n int, drive map[Leg]bool) [][]int {
	var all [][]int
	seen := make([]bool, n)
	next := func(from int) int {
		for to := range n {
			if !seen[to] && (drive[Leg{from, to}] || drive[Leg{to, from}]) {
				return to
			}
		}
		return -1
	}
	for first := range n {
		if seen[first] {
			continue
		}
		var loop []int
		for s := first; s >= 0; s = next(s) {
			seen[s] = true
			loop = append(loop, s)
		}
		all = append(all, loop)
	}
	return all
}
