package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Width is in millimetres.
type Width int

// Pattern is one way to cut a roll: how many pieces of each width.
type Pattern map[Width]int

// Job is the pieces that are ordered, and the patterns known so far.
type Job struct {
	Roll     Width
	Need     map[Width]int
	Patterns []Pattern
}

// Cutting is the master problem: how many rolls to cut by each known pattern.
//
//fathom:model
func Cutting(m *dsl.Model, job Job, rolls *[]int) {
	*rolls = m.Ints(len(job.Patterns), 0, 1000)
	made, total := map[Width]int{}, 0
	for p, pattern := range job.Patterns {
		for width, pieces := range pattern {
			made[width] += pieces * (*rolls)[p]
		}
		total += (*rolls)[p]
	}
	for width, need := range job.Need {
		m.Require("need", made[width] >= need, width)
	}
	m.Minimize(float64(total))
}

// Market is a roll, and what one piece of each width is worth, in rolls.
type Market struct {
	Roll  Width
	Price map[Width]float64
}

// Pricing finds the pattern that is worth most.
//
//fathom:model
func Pricing(m *dsl.Model, market Market, pattern *Pattern) {
	*pattern = Pattern{}
	used, worth := 0, 0.0
	for width, price := range market.Price {
		pieces := m.Int(0, int(market.Roll/width))
		(*pattern)[width] = pieces
		used += pieces * int(width)
		worth += price * float64(pieces)
	}
	m.Require("fits", used <= int(market.Roll))
	m.Maximize(worth)
}
