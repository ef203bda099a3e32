package routetest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Spelling is a way to say that a load grows along successors.
type Spelling int

// The spellings.
const (
	Conditional Spelling = iota // if next[i] == j { load[j] >= load[i]+demand[j] }
	Early                       // the same, before anything else has looked at next
	Exact                       // the same with ==
	Falling                     // left[j] <= left[i]-demand[j]
	Departing                   // load[j] >= load[i]+demand[i], before loading
	Indexed                     // load[next[i]] >= load[i]+demand[next[i]]
	Spellings
)

// Fleet is a delivery problem, with choices of how it is modelled. The first Vans stops are the depot.
type Fleet struct {
	Distance       [][]float64
	Demand         []float64
	Vans, Capacity int

	Spelling    Spelling
	Permutation bool // AllDifferent in place of Circuit
	Optional    bool // a customer may be left out, at a price
	Total       bool // the length is a column
	Maximize    bool
	VanCost     float64
	Timed       bool // stops have deadlines,
	Waiting     bool // the time at which the last customer is served costs,
	Makespan    bool // so does the latest time,
	Ordered     bool // and the last customer comes no earlier than the first
	Rules       bool // one arc is barred, and two exclude each other
}

const skipPrice, deadline = 40, 110

// RandomFleet returns a fleet with a plain model, which has a plan more often than not.
func RandomFleet(random *rand.Rand, stops, vans int) Fleet {
	f := Fleet{Vans: vans, Demand: make([]float64, stops), Capacity: 9}
	places := make([][2]float64, stops)
	for i := vans; i < stops; i++ {
		places[i], f.Demand[i] = [2]float64{60*random.Float64() - 30, 60*random.Float64() - 30}, float64(1+random.IntN(9))
		f.Capacity += int(f.Demand[i])
	}
	f.Capacity = max(f.Capacity/vans, 19)
	for _, p := range places {
		row := make([]float64, stops)
		for j, q := range places {
			row[j] = math.Ceil(math.Hypot(p[0]-q[0], p[1]-q[1]))
		}
		f.Distance = append(f.Distance, row)
	}
	return f
}

// Problem builds the model. Its first columns are the successors.
func (f Fleet) Problem() (*model.Problem, error) {
	b, n := model.NewBuilder("fleet"), len(f.Demand)
	var tag model.Tag
	next := b.Ints(tag, n, 0, n-1)
	if f.Spelling == Early {
		f.requireLoads(b, next)
	}
	switch {
	case f.Permutation:
		b.Require(tag, b.AllDifferent(next...))
	case f.Optional:
		b.Require(tag, b.Subcircuit(tag, next...))
	default:
		b.Require(tag, b.Circuit(tag, next...))
	}
	if f.Spelling != Early {
		f.requireLoads(b, next)
	}
	is := func(i, j int) model.Cond { return b.EQ(next[i], model.Const(float64(j))) }
	var cost model.Sum
	for i := range n {
		cost = b.Add(cost, b.Lookup(tag, model.True, next[i], f.Distance[i]))
		if i < f.Vans {
			cost = b.Add(cost, b.Num(b.GE(next[i], model.Const(float64(f.Vans)))).Times(f.VanCost))
		}
		if f.Optional && i < f.Vans {
			b.Require(tag, is(i, i).Not())
		} else if f.Optional {
			cost = b.Add(cost, b.Num(is(i, i)).Times(skipPrice))
		}
	}
	if f.Total {
		total := b.Float(tag, 0, math.Inf(1))
		b.RequireEQ(tag, total, cost)
		cost = total
	}
	if f.Timed {
		time := b.Floats(tag, n, 0, deadline)
		f.eachArc(func(i, j int) { b.RequireIf(tag, is(i, j), b.GE(time[j], time[i].Plus(f.Distance[i][j]))) })
		if f.Waiting {
			cost = b.Add(cost, time[n-1].Times(0.5))
		}
		if f.Makespan {
			cost = b.Add(cost, b.Max(time...).Times(2))
		}
		if f.Ordered {
			b.RequireGE(tag, time[f.Vans], model.Const(20))
			b.RequireGE(tag, time[n-1], time[f.Vans])
		}
	}
	if f.Rules {
		b.Require(tag, is(n-1, n-2).Not())
		b.Require(tag, b.Or(is(n-2, n-1).Not(), is(n-3, 0).Not()))
	}
	if f.Maximize {
		b.Maximize(cost.Neg().Plus(7))
	} else {
		b.Minimize(cost.Plus(-7))
	}
	return b.Finish(context.Background())
}

// eachArc visits the arcs into customers.
func (f Fleet) eachArc(visit func(i, j int)) {
	for i := range f.Demand {
		for j := f.Vans; j < len(f.Demand); j++ {
			if i != j || !f.Optional {
				visit(i, j)
			}
		}
	}
}

func (f Fleet) requireLoads(b *model.Builder, next []model.Sum) {
	var tag model.Tag
	load := b.Ints(tag, len(next), 0, f.Capacity)
	if f.Spelling == Indexed {
		for i, index := range next {
			onward := b.GE(index, model.Const(float64(f.Vans)))
			if f.Optional {
				onward = b.And(onward, b.NE(index, model.Const(float64(i))))
			}
			b.RequireIf(tag, onward, b.GE(b.Select(b.Choice(tag, model.True, index, len(next)), load), b.Add(load[i], b.Lookup(tag, model.True, index, f.Demand))))
		}
		return
	}
	f.eachArc(func(i, j int) {
		grows := b.GE(load[j], load[i].Plus(f.Demand[j]))
		switch f.Spelling {
		case Exact:
			grows = b.EQ(load[j], load[i].Plus(f.Demand[j]))
		case Falling:
			grows = b.LE(load[j], load[i].Plus(-f.Demand[j]))
		case Departing:
			grows = b.GE(load[j], load[i].Plus(f.Demand[i]))
		}
		b.RequireIf(tag, b.EQ(next[i], model.Const(float64(j))), grows)
	})
	for i := 0; f.Spelling == Departing && i < len(load); i++ {
		b.RequireLE(tag, load[i].Plus(f.Demand[i]), model.Const(float64(f.Capacity)))
	}
}

// Best returns the optimum by enumeration, which is infinite if there is no plan.
func (f Fleet) Best() float64 {
	best := math.Inf(1)
	for next := range Plans(len(f.Demand), f.Optional) {
		best = min(best, f.cost(next))
	}
	if f.Maximize {
		return 7 - best
	}
	return best - 7
}

func (f Fleet) cost(next []int32) (cost float64) {
	n := int32(len(next))
	if f.Rules && (next[n-1] == n-2 || next[n-2] == n-1 && next[n-3] == 0) {
		return math.Inf(1)
	}
	for i, j := range next {
		switch cost += f.Distance[i][j]; {
		case i < f.Vans && int(j) == i:
			return math.Inf(1)
		case int(j) == i:
			cost += skipPrice
		case i < f.Vans && int(j) >= f.Vans:
			cost += f.VanCost
		}
	}
	load, time := make([]float64, n), make([]float64, n)
	for range 3 { // the order of two stops can delay a trip that has been walked
		if f.Ordered {
			time[f.Vans] = max(time[f.Vans], 20)
			time[n-1] = max(time[n-1], time[f.Vans])
		}
		for i, j := int32(0), next[0]; j != 0; i, j = j, next[j] {
			if int(j) >= f.Vans {
				load[j], time[j] = load[i]+f.Demand[j], max(time[j], time[i]+f.Distance[i][j])
			}
			if load[j] > float64(f.Capacity) || f.Timed && time[j] > deadline {
				return math.Inf(1)
			}
		}
	}
	if f.Timed && f.Ordered && time[n-1] < time[f.Vans] {
		return math.Inf(1)
	}
	if f.Timed && f.Waiting {
		cost += time[n-1] / 2
	}
	if f.Timed && f.Makespan {
		cost += 2 * slices.Max(time)
	}
	return cost
}
