package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Market is what is known of the assets. Returns are for a year, as fractions.
type Market struct {
	Names      []string
	Return     []float64
	Covariance [][]float64
}

// Mandate is what the investor asks for.
type Mandate struct {
	Market
	Target   float64 // the least expected return
	Holdings int     // the most assets to hold
}

// Portfolio is the share of the money in each asset.
type Portfolio struct {
	Share            []float64
	Held             []bool
	Return, Variance float64
}

// Invest finds the portfolio of least variance that meets a mandate.
//
//fathom:model
func Invest(m *dsl.Model, d Mandate, x *Portfolio) {
	x.Share, x.Held = m.Floats(len(d.Names), 0, 1), m.Bools(len(d.Names))
	invested, holdings := 0.0, 0
	for i, share := range x.Share {
		if x.Held[i] {
			holdings++
		}
		m.Require("held", share <= dsl.Num(x.Held[i]), d.Names[i])
		invested += share
		x.Return += d.Return[i] * share
		for j, other := range x.Share {
			x.Variance += d.Covariance[i][j] * share * other
		}
	}
	m.Require("budget", invested == 1)
	m.Require("holdings", holdings <= d.Holdings)
	m.Require("return", x.Return >= d.Target)
	m.Minimize(x.Variance)
}
