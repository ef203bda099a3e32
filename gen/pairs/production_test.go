package pairs

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/dsl"
)

type unit struct{ Least, Most, Rate, Running, Start float64 }

type grid struct {
	Units  []unit
	Demand []float64
}

func newGrid(r *rand.Rand, units, hours int) (d grid) {
	total := 0.0
	for range units {
		most := float64(100 + r.IntN(300))
		d.Units = append(d.Units, unit{0.4 * most, most, 15 + 15*r.Float64(), float64(300 + r.IntN(700)), float64(500 + r.IntN(2000))})
		total += most
	}
	for t := range hours {
		d.Demand = append(d.Demand, math.Round(total*(0.5+0.25*math.Sin(float64(t)*math.Pi/12)+0.05*r.Float64())))
	}
	return d
}

// Unit commitment.

//fathom:model
func commitPlain(m *dsl.Model, d grid, _ *plan) {
	supply, cost := make([]float64, len(d.Demand)), 0.0
	for _, u := range d.Units {
		wasOn := false
		for t, power := range m.Floats(len(supply), 0, dsl.Inf) {
			on := m.Bool()
			if on {
				m.Require("range", u.Least <= power && power <= u.Most)
				cost += u.Running + u.Rate*power
				if !wasOn {
					cost += u.Start
				}
			} else {
				m.Require("off", power == 0)
			}
			supply[t] += power
			wasOn = on
		}
	}
	for t, demand := range d.Demand {
		m.Require("demand", supply[t] == demand, t)
	}
	m.Minimize(cost)
}

//fathom:model
func commitExpert(m *dsl.Model, d grid, _ *plan) {
	supply, cost := make([]float64, len(d.Demand)), 0.0
	for _, u := range d.Units {
		wasOn := 0.0
		for t, power := range m.Floats(len(supply), 0, u.Most) {
			on, starts := dsl.Num(m.Bool()), dsl.Num(m.Bool())
			m.Require("range", u.Least*on <= power && power <= u.Most*on)
			m.Require("starts", starts >= on-wasOn)
			cost += u.Running*on + u.Rate*power + u.Start*starts
			supply[t] += power
			wasOn = on
		}
	}
	for t, demand := range d.Demand {
		m.Require("demand", supply[t] == demand, t)
	}
	m.Minimize(cost)
}

// Machines with several modes, each with its own range and rate.

type mode struct{ Least, Most, Rate, Fixed float64 }

func modesOf(u unit) []mode {
	return []mode{{}, {0.2 * u.Most, 0.35 * u.Most, 1.3 * u.Rate, 0.3 * u.Running},
		{0.5 * u.Most, 0.7 * u.Most, u.Rate, u.Running}, {0.9 * u.Most, u.Most, 1.1 * u.Rate, 0.2 * u.Start}}
}

//fathom:model
func modesPlain(m *dsl.Model, d grid, _ *plan) {
	cost := 0.0
	for t, demand := range d.Demand {
		supply := 0.0
		for _, u := range d.Units {
			setting, power := m.Int(0, 3), m.Float(0, 1000)
			for k, mode := range modesOf(u) {
				if setting == k {
					m.Require("range", mode.Least <= power && power <= mode.Most)
					cost += mode.Fixed + mode.Rate*power
				}
			}
			supply += power
		}
		m.Require("demand", supply >= demand, t)
	}
	m.Minimize(cost)
}

//fathom:model
func modesExpert(m *dsl.Model, d grid, _ *plan) {
	cost := 0.0
	for t, demand := range d.Demand {
		supply := 0.0
		for _, u := range d.Units {
			modes := modesOf(u)
			for k, on := range oneOf(m, len(modes)) {
				power := m.Float(0, modes[k].Most)
				m.Require("range", modes[k].Least*dsl.Num(on) <= power && power <= modes[k].Most*dsl.Num(on))
				cost += modes[k].Fixed*dsl.Num(on) + modes[k].Rate*power
				supply += power
			}
		}
		m.Require("demand", supply >= demand, t)
	}
	m.Minimize(cost)
}

// Purchasing with discounts on all units, from suppliers that each sell every product.

type market struct {
	Price  [][]float64 // of each supplier, for each product
	Demand []float64
	Most   float64 // that a supplier delivers
}

var (
	tierStarts    = []float64{0, 200, 450, 700}
	tierDiscounts = []float64{1, 0.93, 0.87, 0.82}
)

func newMarket(r *rand.Rand, suppliers, products int) market {
	d := market{Price: make([][]float64, suppliers), Most: 900}
	for range products {
		d.Demand = append(d.Demand, float64(suppliers*(250+r.IntN(300))/products))
		for s := range d.Price {
			d.Price[s] = append(d.Price[s], 0.8+0.4*r.Float64())
		}
	}
	return d
}

// buy returns what is spent with each supplier, before discounts.
func buy(m *dsl.Model, d market) (spent []float64) {
	bought := make([]float64, len(d.Demand))
	for s, prices := range d.Price {
		spent = append(spent, 0)
		for p, amount := range m.Floats(len(bought), 0, dsl.Inf) {
			bought[p] += amount
			spent[s] += prices[p] * amount
		}
	}
	for p, demand := range d.Demand {
		m.Require("demand", bought[p] == demand, p)
	}
	return spent
}

//fathom:model
func discountsPlain(m *dsl.Model, d market, _ *plan) {
	cost := 0.0
	for s, spent := range buy(m, d) {
		m.Require("most", spent <= d.Most, s)
		switch {
		case spent >= tierStarts[3]:
			cost += tierDiscounts[3] * spent
		case spent >= tierStarts[2]:
			cost += tierDiscounts[2] * spent
		case spent >= tierStarts[1]:
			cost += tierDiscounts[1] * spent
		default:
			cost += spent
		}
	}
	m.Minimize(cost)
}

//fathom:model
func discountsExpert(m *dsl.Model, d market, _ *plan) {
	ends, cost := append(tierStarts[1:4:4], d.Most), 0.0
	for s, spent := range buy(m, d) {
		total := 0.0
		for k, in := range oneOf(m, len(ends)) {
			part := m.Float(0, ends[k])
			m.Require("tier", tierStarts[k]*dsl.Num(in) <= part && part <= ends[k]*dsl.Num(in), s)
			total += part
			cost += tierDiscounts[k] * part
		}
		m.Require("spent", total == spent, s)
	}
	m.Minimize(cost)
}

// Lot sizing with backlogging.

type season struct {
	Demand          []float64
	Capacity, Setup float64
}

func newSeason(r *rand.Rand, periods int) season {
	d := season{Capacity: 400, Setup: 300}
	for range periods {
		d.Demand = append(d.Demand, float64(20+r.IntN(120)))
	}
	return d
}

//fathom:model
func backlogPlain(m *dsl.Model, d season, _ *plan) {
	stock, cost := 0.0, 0.0
	for t, made := range m.Floats(len(d.Demand), 0, d.Capacity) {
		if made > 0 {
			cost += d.Setup
		}
		if stock += made - d.Demand[t]; stock >= 0 {
			cost += stock
		} else {
			cost -= 3 * stock
		}
	}
	m.Require("end", stock == 0)
	m.Minimize(cost)
}

//fathom:model
func backlogExpert(m *dsl.Model, d season, _ *plan) {
	stock, cost := 0.0, 0.0
	for t, made := range m.Floats(len(d.Demand), 0, d.Capacity) {
		setUp, held, owed := dsl.Num(m.Bool()), m.Float(0, dsl.Inf), m.Float(0, dsl.Inf)
		m.Require("set up", made <= d.Capacity*setUp, t)
		m.Require("balance", held-owed == stock+made-d.Demand[t], t)
		stock = held - owed
		cost += d.Setup*setUp + held + 3*owed
	}
	m.Require("end", stock == 0)
	m.Minimize(cost)
}

// Lot sizing with no limit on a batch. The expert knows that none need exceed the remaining demand.

//fathom:model
func batchSizesPlain(m *dsl.Model, d season, _ *plan) {
	stock, cost := 0.0, 0.0
	for t, made := range m.Floats(len(d.Demand), 0, dsl.Inf) {
		if made > 0 {
			cost += d.Setup
		}
		stock += made - d.Demand[t]
		m.Require("no shortage", stock >= 0, t)
		cost += stock
	}
	m.Minimize(cost)
}

//fathom:model
func batchSizesExpert(m *dsl.Model, d season, _ *plan) {
	stock, cost, remaining := 0.0, 0.0, 0.0
	for _, demand := range d.Demand {
		remaining += demand
	}
	for t, demand := range d.Demand {
		made, held, setUp := m.Float(0, remaining), m.Float(0, dsl.Inf), dsl.Num(m.Bool())
		m.Require("set up", made <= remaining*setUp, t)
		m.Require("balance", held == stock+made-demand, t)
		stock, remaining = held, remaining-demand
		cost += d.Setup*setUp + held
	}
	m.Minimize(cost)
}
