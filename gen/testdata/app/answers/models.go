// Package answers has models for testing what the generated functions return.
package answers

import (
	"math"
	"time"

	"github.com/fathom-mip/fathom/dsl"
)

type Shop struct {
	Hours  map[string]float64
	Profit [2]float64
	Least  float64
}

type Mix struct {
	Make   [2]float64
	Profit float64
}

// Products is the textbook problem with optimum 36 at (2, 6), and shadow prices 0, 1.5 and 1.
//
//fathom:model
func Products(m *dsl.Model, d Shop, x *Mix) {
	x.Make = [2]float64{m.Float(0, dsl.Inf), m.Float(0, dsl.Inf)}
	use := map[string]float64{"cut": x.Make[0], "glue": 2 * x.Make[1], "paint": 3*x.Make[0] + 2*x.Make[1]}
	for name, hours := range d.Hours {
		m.Require("machine hours", use[name] <= hours, name) // line: hours
	}
	for product := range 2 {
		m.Require("least", x.Make[product] >= d.Least && x.Make[product] >= 0, product, "units")
		x.Profit += d.Profit[product] * x.Make[product]
	}
	m.Maximize(x.Profit)
}

type Bag struct {
	Weights, Values []int
	Room            int
}

type Packed struct {
	Count int // computed, and at times exactly one decision
	Take  []bool
	Leave struct{ At time.Duration }
}

//fathom:model
func Pack(m *dsl.Model, d Bag, x *Packed) {
	x.Take = m.Bools(len(d.Weights)) // line: take
	x.Leave.At = time.Duration(m.Int(6, 9)) * time.Hour
	weight, value := 0, 0
	for i, take := range x.Take {
		if take {
			weight += d.Weights[i]
			value += d.Values[i] // line: values
			x.Count++
		}
	}
	m.Require("room", weight <= d.Room) // line: room
	m.Require("daylight", x.Leave.At == 7*time.Hour)
	m.Maximize(float64(value))
	m.Minimize(float64(weight))
}

// Hidden has a decision that its plan does not hold.
//
//fathom:model
func Hidden(m *dsl.Model, most int, x *struct{ N int }) {
	x.N = m.Int(0, 100)
	half := m.Int(0, 100)
	m.Require("even", x.N == 2*half)
	m.Require("most", x.N <= most)
	m.Maximize(float64(x.N))
}

//fathom:model
func Mixed(m *dsl.Model, prices []float64, x *[]float64) {
	supplier, amount := m.Int(0, len(prices)-1), m.Float(0, 10)
	boiler := m.SemiFloat(4, 8)
	m.Require("heat", amount+boiler >= 2.5 && amount <= float64(supplier))
	cost := prices[supplier]*amount + dsl.Piecewise(boiler, []float64{0, 4, 8}, []float64{0, 6, 7})
	if amount > 2.75 {
		cost -= 0.1
	}
	*x = []float64{amount, boiler}
	m.Minimize(cost)
}

//fathom:model
func Narrow(m *dsl.Model, _ struct{}, x *int8) {
	*x = int8(m.Int(0, 100))
	twice := *x + *x // line: overflow
	m.Maximize(float64(twice))
}

//fathom:model
func Impure(m *dsl.Model, runs *int, x *int) {
	*runs++
	*x = m.Int(0, 5)
	m.Require("drifting", *x <= 3, *runs) // line: impure
}

//fathom:model
func Endless(m *dsl.Model, n int, x *float64) {
	*x = m.Float(0, 1)
	for i := 0; i < n; i++ {
		*x += 0.5
	}
}

//fathom:model
func Nearest(m *dsl.Model, miles []float64, x *[]bool) {
	*x = m.Bools(len(miles))
	nearest := math.Inf(1)
	for i, open := range *x {
		if open {
			nearest = min(nearest, miles[i])
		}
	}
	m.Minimize(nearest)
}

// Rules has the numbers of one of many small models with every sort of requirement.
type Rules struct {
	Coef [3][3]int
	Rhs  [6]int
}

//fathom:model
func Strict(m *dsl.Model, d Rules, x *[]int) {
	v := m.Ints(3, 0, 3)
	*x = v
	var s [3]int
	for i, row := range d.Coef {
		for j, a := range row {
			s[i] += a * v[j]
		}
	}
	for i := range 2 {
		m.Require("most", s[i] <= d.Rhs[i], i, "units")
	}
	m.Require("exact", s[2] == d.Rhs[2])
	m.Require("window", d.Rhs[3] < v[0]+v[1] && v[1]-v[2] <= d.Rhs[4])
	m.Require("either", v[0] > v[1] || v[2] != 1 && v[0] == 0)
	if v[2] >= 2 {
		m.Require("if busy", v[0]+v[1] >= d.Rhs[5]+3)
	}
	m.Maximize(float64(v[0] + 2*v[1] - v[2]))
}

//fathom:model
func Late(m *dsl.Model, most int, x *int) {
	*x = m.Int(0, 10)
	m.Require("least", *x >= 8)
	m.Lazy(func() { m.Require("most", *x <= most) }) // line: late
}

// Fault is a way to make a model slow.
type Fault int

const (
	NoBound Fault = iota
	LooseBigM
	Split
	RunningSum
	PairLookup
	ManyTests
	LazyColumns
)

//fathom:model
func Faulty(m *dsl.Model, fault Fault, cost *float64) {
	switch fault {
	case NoBound:
		for k := range 5 {
			flow := m.Float(0, dsl.Inf) // line: no-bound
			m.Require("some flow", flow >= float64(k), k)
			if max(flow, 1) > 2 {
				*cost += 10
			}
		}
	case LooseBigM:
		load := 0.0
		for k, part := range m.Floats(30, 0, 100) {
			load += part * float64(10+k)
			*cost -= part
		}
		m.Require("load", load <= 500)
		if load > 1 { // line: big-m
			*cost += 20
		}
	case Split:
		for k, trade := range m.Floats(30, -5, 5) {
			if trade > 0 { // line: split
				*cost -= trade * float64(k)
			} else {
				*cost += trade * 7
			}
		}
	case RunningSum:
		stock := 0.0
		for k, made := range m.Floats(120, 0, 10) {
			stock += made - 3
			m.Require("stock", stock >= 0, k) // line: running-sum
			*cost += made * float64(k%7)
		}
	case PairLookup:
		var table [25][25]float64
		for k := range 625 {
			table[k/25][k%25] = float64(k * k % 101)
		}
		from, to := m.Int(0, 24), m.Int(0, 24)
		*cost = table[from][to] // line: pair-lookup
	case ManyTests:
		for _, day := range m.Ints(10, 0, 99) {
			for k := range 100 {
				if day == k { // line: large-formulation
					*cost += float64(k * k % 37)
				}
			}
		}
	case LazyColumns:
		sizes := m.Floats(4, 0, 10)
		*cost = -sizes[0] - sizes[1] - sizes[2] - sizes[3]
		m.Lazy(func() {
			large := 0
			for _, size := range sizes {
				if size > 5 { // line: lazy-columns
					large++
				}
			}
			m.Require("few large", large <= 1)
		})
	}
	m.Minimize(*cost)
}

// Crowded has more work for one machine than fits, and a cap that is no cap.
//
//fathom:model
func Crowded(m *dsl.Model, lengths []int, starts *[]int) {
	*starts = m.Ints(len(lengths), 0, 20)
	var tasks []dsl.Task
	for k, start := range *starts {
		tasks = append(tasks, dsl.Task{Start: start, Length: lengths[k]})
		m.Require("due", start+lengths[k] <= 6, k)
		m.Require("cap", start <= math.MaxInt, k)
		m.Require("release", 0 <= start && start >= 25*(k/3), k)
	}
	m.Require("machine", dsl.NoOverlap(tasks...)) // line: machine
}
