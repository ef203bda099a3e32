package meaning

import (
	"math"
	"time"

	"example.com/app/helper"
	"github.com/fathom-mip/fathom/dsl"
)

type least int

func (n least) Apply(m *dsl.Model, on []bool) int {
	m.Require("least", dsl.Count(on...) >= int(n))
	return 0
}

var (
	rules   = []helper.Rule{helper.Apart{A: 0, B: 2}, helper.All{least(2), helper.NewWish(1, 3), helper.NewWish(2, 1)}}
	wishes  = []helper.Wish{*helper.NewWish(0, 4), *helper.NewWish(0, 9), *helper.NewWish(0, 2)}
	savings = helper.Opened(5)
	monday  = time.Date(2031, 3, 3, 8, 0, 0, 17, time.UTC)
	dues    = []time.Time{monday.Add(3 * time.Hour), monday.AddDate(0, 1, 0), {}, monday.Add(time.Hour + 1)}
)

//fathom:model
func NamesThroughHelpers(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(4)
	helper.Limit(m, "early", 1, x.On[:2])
	helper.Limit(m, "all", 2, x.On)
	need := func(name string, holds bool) { m.Require(name, holds) }
	need("first or last", x.On[0] || x.On[3])
	m.Maximize(float64(dsl.Count(x.On[0], true, x.On[1] && x.On[3]) + 2*dsl.Count(x.On[1:]...) + dsl.Count()))
}

//fathom:model
func RulesBehindAnInterface(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(4)
	for _, r := range rules {
		x.Total += float64(r.Apply(m, x.On))
	}
	for i, on := range x.On {
		x.Total += d.Costs[i] * dsl.Num(on)
	}
	m.Minimize(x.Total)
}

//fathom:model
func UnexportedFields(m *dsl.Model, d Data, x *Plan) {
	x.A = m.Int(0, 2)
	grants, account, fresh := helper.NewGrants(m, 3), savings, helper.Opened(1)
	for i := range 3 {
		if grants.Given(i) {
			account.Deposit(d.Weights[i])
			fresh.Deposit(x.A)
		}
	}
	m.Require("ceiling", account.Balance() <= 5+wishes[x.A].Weight())
	m.Maximize(float64(account.Balance() - 2*fresh.Balance()))
}

//fathom:model
func PickedStrings(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B, x.On = m.Int(0, 2), m.Int(0, 2), m.Bools(1)
	first, second := d.Options[x.A].Name, d.Options[x.B]
	if x.On[0] {
		x.Label = first
	}
	switch x.Label {
	case "van", "bike":
		x.Total += 3
	case "":
		x.Total++
	}
	m.Require("order", first < second.Name && first != "bike")
	m.Maximize(x.Total + second.Cost + dsl.Num(x.Label == first))
}

//fathom:model
func TimesOnDecisions(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 4), m.Int(0, 3)
	start := monday.Add(time.Duration(x.A) * time.Hour)
	end, due := start.Add(d.Times[x.B]), dues[x.B]
	if due.IsZero() {
		due = monday
	}
	if end.After(due) {
		x.Total -= 3
	}
	m.Require("not at once", monday.Before(start) && !end.Equal(dues[0]))
	m.Maximize(x.Total + end.Sub(monday).Hours() + float64(start.Compare(dues[3])) - d.Costs[x.B])
}

//fathom:model
func TestsForInfinity(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(3)
	cheapest := math.Inf(1)
	for i, on := range x.On {
		if on {
			cheapest = min(cheapest, d.Costs[i]+4)
		}
	}
	if math.IsInf(cheapest, 1) {
		cheapest = 2.25
	}
	m.Minimize(cheapest)
}
