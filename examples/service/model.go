package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Van can carry so much.
type Van struct {
	Name     string `json:"name"`
	MaxKilos int    `json:"max_kilos"`
}

// Order must go on one van.
type Order struct {
	Name  string `json:"name"`
	Kilos int    `json:"kilos"`
	Costs []int  `json:"costs"` // by van
}

// Request is the data, as a client sends it.
type Request struct {
	Vans   []Van   `json:"vans"`
	Orders []Order `json:"orders"`
}

// Plan names the van for each order.
type Plan struct {
	Van map[string]string
}

// Dispatch puts every order on a van at the least cost.
//
//fathom:model
func Dispatch(m *dsl.Model, d Request, x *Plan) {
	x.Van = map[string]string{}
	load := make([]int, len(d.Vans))
	cost := 0
	for _, order := range d.Orders {
		v := m.Int(0, len(d.Vans)-1)
		load[v] += order.Kilos
		cost += order.Costs[v]
		x.Van[order.Name] = d.Vans[v].Name
	}
	for v, van := range d.Vans {
		m.Require("payload", load[v] <= van.MaxKilos, van.Name)
	}
	m.Minimize(float64(cost))
}
