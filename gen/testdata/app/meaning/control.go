package meaning

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func BreakAndContinue(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	x.A = m.Int(0, 3)
rows:
	for i := 0; i < d.N; i++ {
		for j := range d.N {
			if j == i {
				continue
			}
			if x.On[j] && !x.On[i] {
				continue rows
			}
			if x.A == j {
				break
			}
			if x.On[i] && x.A < i {
				break rows
			}
			x.Total += d.Costs[j] - float64(i)
		}
		x.Total -= 1.5
		if i == 2 {
			break
		}
	}
	m.Maximize(x.Total)
}

//fathom:model
func EarlyReturn(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(3)
	m.Maximize(dsl.Num(x.On[0]) + 2*dsl.Num(x.On[1]) + 2.5*dsl.Num(x.On[2]))
	if !x.On[0] {
		return
	}
	m.Require("alone", !x.On[1] || !x.On[2])
}

func firstOn(on []bool) (int, bool) {
	for i, v := range on {
		if v {
			return i, true
		}
	}
	return 0, false
}

func run(on []bool, from int) int {
	if from == len(on) || false {
		return 0
	}
	if !on[from] {
		return 0
	}
	return 1 + run(on, from+1)
}

//fathom:model
func Returns(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	first, any := firstOn(x.On)
	m.Require("some", any)
	var tail func(i int) float64
	tail = func(i int) float64 {
		if i >= d.N {
			return 0
		}
		if x.On[i] {
			return d.Costs[i] + tail(i+2)
		}
		return tail(i + 1)
	}
	x.Total = d.Costs[first] + float64(run(x.On, 1)) - tail(0)
	m.Minimize(x.Total)
}

//fathom:model
func Switches(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 5), m.Int(-2, 2)
	switch k := x.A - x.B; k {
	case 0, 1:
		x.Total += 2
		fallthrough
	case 2:
		if x.B < 0 {
			break
		}
		x.Total *= 3
	default:
		x.Total = -1
	case x.B:
		x.Total = 5.5
	}
	switch {
	case d.N > 10:
		x.Total = 100
	case x.A > 3:
		x.Label = "high"
		x.Total += 0.5
	case d.N == 4:
		x.Total -= float64(x.B)
	}
	m.Maximize(x.Total)
}

func chosen(on []bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, v := range on {
			if v && !yield(i) {
				return
			}
		}
	}
}

//fathom:model
func Iterators(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	for i := range chosen(x.On) {
		x.Total += d.Costs[i]
		if i == 2 {
			break
		}
	}
	for i, on := range slices.Backward(x.On) {
		if !on {
			break
		}
		x.Total -= float64(i)
	}
	for on := range slices.Values(x.On) {
		x.Total += 0.25 * dsl.Num(on)
	}
	m.Maximize(x.Total)
}

func distance(a, b Option) float64 {
	parts := make([]float64, 0, 2)
	for _, v := range []float64{a.Cost - b.Cost, float64(a.Weight - b.Weight)} {
		parts = append(parts, v)
	}
	slices.Sort(parts)
	return math.Hypot(parts[0], parts[1])
}

func validate(k int) error {
	if k < 0 {
		return errors.New("negative")
	}
	return nil
}

//fathom:model
func DataUnderDecisions(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(3)
	for i, option := range d.Options {
		if x.On[i] {
			name := fmt.Sprintf("%s-%d", strings.ToUpper(option.Name), i)
			count := 0
			for _, r := range name {
				if r > 'M' {
					count++
				}
			}
			scratch := make([]int, 2)
			scratch[1] = count % d.N
			if err := validate(i); err != nil {
				panic(err)
			}
			x.Total += distance(option, d.Options[0]) - d.Costs[scratch[1]]
			m.Require("named", !x.On[(i+1)%3], name)
		}
	}
	m.Maximize(x.Total)
}

//fathom:model
func ShortCircuit(m *dsl.Model, d Data, x *Plan) {
	x.A = m.Int(-3, 7)
	inside := x.A >= 0 && x.A < d.N && d.Costs[x.A] > 2.5
	m.Require("outside or cheap", x.A < 0 || x.A >= d.N || d.Weights[x.A] < 5)
	sparse := make([]bool, 3)
	sparse[0] = m.Bool()
	for i := range sparse {
		if sparse[i] && d.Refs[i].Cost > 1 {
			x.Total++
		}
	}
	x.Total += 10*dsl.Num(inside) + float64(x.A)
	m.Maximize(x.Total)
}

//fathom:model
func RunningBest(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(3, 0, 3)
	least, at := math.MaxInt, -1
	most := math.Inf(-1)
	for i, k := range x.K {
		if k < least {
			least, at = k, i
		}
		most = math.Max(most, float64(k)*d.Costs[i])
	}
	m.Require("spread", x.K[0] != x.K[1])
	m.Maximize(float64(2*least+at) - most/2)
}

//fathom:model
func CheapestOpen(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	cheapest := math.Inf(1)
	for i, on := range x.On {
		if on {
			cheapest = min(cheapest, d.Costs[i])
			x.Total -= 1.25
		}
	}
	m.Require("some", slices.Contains(x.On, true))
	m.Maximize(cheapest - x.Total)
}

//fathom:model
func Deferred(m *dsl.Model, d Data, x *Plan) {
	defer func() { m.Minimize(x.Total) }()
	x.A = m.Int(0, 4)
	for i := 0; ; i++ {
		if i == d.N {
			return
		}
		if x.A == i {
			return
		}
		x.Total += d.Costs[i] - 2.5
	}
}

//fathom:model
func DataFirst(m *dsl.Model, d Data, x *Plan) {
	room := d.N
	x.On = m.Bools(room)
	for i := range room {
		x.Total += d.Costs[i] * dsl.Num(x.On[i])
	}
	for _, on := range x.On {
		if on {
			room--
		}
	}
	m.Require("room", room >= 2)
	m.Maximize(x.Total)
}
