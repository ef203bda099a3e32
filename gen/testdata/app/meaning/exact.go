package meaning

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/dsl"
)

var (
	noCap   = math.MaxInt
	demands = []int{3, math.MaxInt}
	racks   = []int64{1790000000000000001, 1790000000000000002, 1790000000000000003, 1790000000000000002}
	uptimes = []float64{0.999, 0.99995, 0.99999, math.Nextafter(0.9999, 1)}
)

//fathom:model
func NoCap(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(2, 0, 9)
	m.Require("stock", x.K[0]+x.K[1] <= 9 && x.K[0] <= noCap)
	for i, send := range x.K {
		if send > demands[i] {
			send = demands[i]
		}
		x.Total += float64((3 - i) * send)
	}
	m.Maximize(x.Total)
}

//fathom:model
func NearestInAField(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	nearest := struct{ miles, at int }{noCap, -1}
	for i, open := range x.On {
		if open {
			x.Total += math.Abs(d.Costs[i])
			if d.Weights[i] < nearest.miles {
				nearest.miles, nearest.at = d.Weights[i], i
			}
		}
	}
	m.Require("served", nearest.miles <= 4 && nearest.at != 1)
	m.Minimize(x.Total)
}

//fathom:model
func EveryPlanIsFar(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(2)
	nearest := math.MaxInt
	if x.On[0] {
		nearest = 3
	}
	m.Require("closed", !x.On[0])
	m.Minimize(float64(nearest) + dsl.Num(x.On[1]))
}

//fathom:model
func LongIDs(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 3), m.Int(0, 3)
	m.Require("other rack", racks[x.A] != racks[0] && racks[x.A] != racks[x.B] && racks[x.B]%2 == 0)
	m.Lazy(func() {
		if seen := dsl.Current(racks[x.B]); seen == racks[1] {
			m.Require("not the cheap one", x.B != 1)
		}
	})
	m.Minimize(d.Costs[x.A] + d.Costs[x.B] + float64(racks[x.A]-racks[x.B]))
}

//fathom:model
func LongIDsCancel(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 3), m.Int(0, 2)
	m.Require("next", racks[x.A] == racks[0]+int64(x.B) && x.B > 0)
	m.Maximize(d.Costs[x.A])
}

//fathom:model
func Nines(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 3), m.Int(0, 3)
	m.Require("sla", uptimes[x.A] > 0.9999 && 1-uptimes[x.B] < 0.00006 && uptimes[x.A] < uptimes[x.B])
	m.Minimize(math.Abs(d.Costs[x.A]-2) + d.Costs[x.B])
}

//fathom:model
func FineSum(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(3)
	up := 0.9999
	for i, on := range x.On {
		if on {
			up += 0.00005
			x.Total += float64(d.Weights[i])
		}
	}
	m.Require("above", up > 0.9999)
	m.Minimize(x.Total)
}

// SetMetAsAMultiple uses the same values of an integer first in a sum, and then as a condition.
//
//fathom:model
func SetMetAsAMultiple(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(-2, 2), m.Int(0, 2)
	limit, least := math.MaxUint32, math.MaxInt
	for i := range 2 {
		switch x.A {
		case 0, 1, 2:
			limit = i
			least = min(least, limit, 5)
		default:
			limit = 9
		}
		if x.B == 1 {
			break
		}
	}
	m.Minimize(float64(x.A+x.B+min(limit, 3)) - 7*dsl.Num(least < 3))
}

type grade int

func (g grade) String() string { return []string{"low", "high"}[g] }

//fathom:model
func QuietString(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(2)
	for i, on := range x.On {
		if on {
			x.Total += d.Costs[i] * float64(len(fmt.Sprint(grade(i), []any{i})))
		}
	}
	m.Maximize(x.Total)
}
