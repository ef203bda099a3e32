package meaning

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"example.com/app/helper"
	"github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func Pointers(m *dsl.Model, d Data, x *Plan) {
	x.A, x.B = m.Int(0, 3), m.Int(0, 3)
	a, b := 1, 2
	p, q := &a, &b
	p, q = q, p
	bump := func(to *int, by int) { *to += by }
	if x.A > x.B {
		bump(p, x.A)
		*q, *p = *p, *q
	}
	cells := [2]int{a, b}
	copied, view := cells, cells[:]
	view[0] -= x.B
	n := new(int)
	*n = copied[0] - 2*cells[0] + b
	m.Minimize(float64(*n))
}

type node struct {
	weight   int
	on       bool
	children []*node
}

func (n *node) total() int {
	sum := 0
	for _, child := range n.children {
		sum += child.total()
	}
	if n.on {
		return sum + n.weight
	}
	return 0
}

//fathom:model
func Tree(m *dsl.Model, d Data, x *Plan) {
	leaf := func(w int) *node { return &node{weight: w, on: m.Bool()} }
	root := leaf(-3)
	root.children = []*node{leaf(4), {weight: -1, on: m.Bool(), children: []*node{leaf(2), leaf(-5)}}}
	m.Maximize(float64(root.total()))
}

//fathom:model
func BorrowedData(m *dsl.Model, d Data, x *Plan) {
	previous := d.Weights[:2]
	stock := slices.Clone(d.Weights)
	have := maps.Clone(d.Stock)
	for range 2 {
		next := m.Ints(2, 0, 2)
		for i := range next {
			x.Total += float64(max(next[i]-previous[i], previous[i]-next[i]))
			stock[i] -= next[i]
		}
		previous = next
	}
	have["nut"] += stock[1]
	d.N -= stock[0]
	m.Require("left", have["nut"] >= 1 && d.N <= 2)
	both := append(slices.Concat(d.Weights[:1], previous), d.Weights...)
	copy(both[1:], d.Weights[2:3])
	m.Minimize(x.Total + float64(helper.Sum(both)+helper.Sum(d.Weights))/8)
}

//fathom:model
func GuardedMaps(m *dsl.Model, d Data, x *Plan) {
	x.On = m.Bools(d.N)
	load := map[int]int{}
	used := map[bool]struct{}{}
	for i, on := range x.On {
		if on {
			load[i%3] += d.Weights[i]
			used[i < 2] = struct{}{}
			x.Total += d.Costs[i]
		}
	}
	for group, weight := range load {
		m.Require("at least", weight >= 4, group)
		x.Total -= 0.5
	}
	if _, ok := load[2]; !ok {
		x.Total += 3
	}
	m.Maximize(x.Total - 0.75*float64(len(used)))
}

//fathom:model
func MapOrder(m *dsl.Model, d Data, x *Plan) {
	take := map[string]int{}
	for _, name := range helper.Names(d.Stock) {
		take[name] = m.Int(0, 2)
	}
	for _, name := range slices.Sorted(maps.Keys(take)) {
		m.Require("same", take[name] <= 2, name)
	}
	total := 0
	for k := range maps.Values(take) {
		total += k
	}
	m.Require("total", total <= 4)
	m.Maximize(float64(total))
}

type job struct {
	id   int
	span helper.Span
}

//fathom:model
func Sorting(m *dsl.Model, d Data, x *Plan) {
	var jobs []job
	for id := range 3 {
		start := m.Int(0, 4)
		jobs = append(jobs, job{d.Weights[id], helper.Span{Start: start, End: start + 2}})
	}
	slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(a.id, b.id) })
	sort.SliceStable(jobs, func(i, j int) bool { return jobs[i].id%2 > jobs[j].id%2 })
	slices.Reverse(jobs)
	jobs = slices.Insert(jobs, 1, job{id: 1})
	for i, a := range jobs {
		for _, b := range jobs[:i] {
			m.Require("apart", !a.span.Overlaps(b.span), a.id, b.id)
		}
		x.Total += float64(i * a.span.End)
	}
	m.Minimize(x.Total)
}

//fathom:model
func Structs(m *dsl.Model, d Data, x *Plan) {
	type base struct{ cost float64 }
	type state struct {
		base
		seen [2]bool
		name string
	}
	x.On = m.Bools(3)
	best := state{base: base{1}}
	for i, on := range x.On {
		next := state{base{best.cost + d.Costs[i]}, [2]bool{on, best.seen[0]}, d.Options[i].Name}
		if on != best.seen[1] {
			best = next
		}
	}
	x.Label = best.name
	m.Minimize(best.cost - dsl.Num(best.seen[1]))
}

//fathom:model
func Equality(m *dsl.Model, d Data, x *Plan) {
	a, b := helper.Span{Start: m.Int(0, 2), End: m.Int(0, 2)}, helper.Span{Start: 2, End: 2}
	pair := [2]bool{m.Bool(), a.Start > 0}
	m.Require("apart", a != b && pair == [2]bool{true, true})
	m.Maximize(float64(a.Start + 2*a.End))
}
