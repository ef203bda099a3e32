package meaning

import (
	"image"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	. "github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func Median(m *Model, d Data, x *Plan) {
	x.On = m.Bools(3)
	worst := math.Inf(-1)
	for town, row := range d.Grid {
		nearest := math.MaxFloat64
		for site, miles := range row {
			if x.On[site] && miles < nearest {
				nearest = miles
			}
		}
		m.Require("reach", nearest <= 8, town)
		x.Total += nearest
		worst = max(worst, nearest)
	}
	last := math.MaxInt
	for site, on := range x.On {
		if on {
			x.Total += 2
			last = site
		}
	}
	if last == math.MaxInt || last > 1 {
		x.Total++
	}
	m.Minimize(x.Total + worst/2)
}

//fathom:model
func DeferredSeesLocals(m *Model, d Data, x *Plan) {
	on, t := m.Bool(), 1
	defer func() { m.Minimize(float64(t) + Num(on)) }()
	if on {
		return
	}
	t = 5
}

type (
	flag  bool
	money int64
	shift uint8
	week  [3]shift
	loads map[string][]money
	chain struct {
		next  []chain
		value int
	}
)

const (
	early shift = iota
	late
	night
)

func (s shift) pay() (pay money, extra flag) {
	pay = 10
	switch s {
	case early:
		return
	case night:
		extra = true
		pay *= 2
	default:
		pay, extra = pay+3, s > early && pay > 50
	}
	return pay + 1, extra
}

func (w week) total() (sum money) {
	for _, s := range w {
		if pay, extra := s.pay(); extra {
			sum += pay - 15
		} else {
			sum += pay
		}
	}
	return
}

func (l loads) add(name string, v money) { l[name] = append(l[name], v) }

func (c chain) sum() int {
	for _, next := range c.next {
		c.value += next.sum()
	}
	return c.value
}

//fathom:model
func NamedTypes(m *Model, d Data, x *Plan) {
	var w week
	l := loads{}
	for day := range w {
		w[day] = shift(m.Int(int(early), int(night)))
		l.add(d.Options[day%2].Name, money(w[day]))
	}
	var rested flag = w[0] != night || w[1] != early
	switch rested {
	case false:
		m.Require("rest", false)
	}
	for name, list := range l {
		m.Require("load", slices.Max(list) >= 1, name, time.Monday)
	}
	c := chain{value: 1, next: []chain{{value: int(w[2])}, {next: []chain{{value: d.N}}}}}
	at := image.Pt(int(w[0]), 2).Add(image.Point{X: 1})
	m.Minimize(float64(w.total()) + float64(c.sum()*at.X))
}

type stack[T any] []T

func (s *stack[T]) push(v T) { *s = append(*s, v) }

func (s *stack[T]) pop() (top T) {
	*s, top = (*s)[:len(*s)-1], (*s)[len(*s)-1]
	return top
}

func zeros[T any](rows, cols int) [][]T {
	type row = []T
	out := make([]row, rows)
	for i := range out {
		out[i] = make(row, cols)
	}
	return out
}

func argmax[K comparable, V int | float64](m map[K]V) (best V) {
	type entry struct{ v V }
	for _, v := range m {
		if e := (entry{v}); e.v > best {
			best = e.v
		}
	}
	return best
}

type table struct{ cells []int }

func (t *table) init(n int) { t.cells = make([]int, n) }

//fathom:model
func Containers(m *Model, d Data, x *Plan) {
	var s stack[int]
	grid, fixed := zeros[int](2, 2), zeros[int](2, 2)
	var t table
	t.init(2)
	cells := t.cells
	for i := range 2 {
		s.push(m.Int(-1, 2))
		grid[i][1-i] = s[i] + fixed[i][0]
		cells[i] = s[i] * i
	}
	nested := map[string]map[int]int{"a": {}, "b": {1: 2}}
	if s.pop() > 0 {
		nested["a"][1] += 3
		nested["b"][1]--
	}
	totals := map[string]int{}
	for name, inner := range nested {
		totals[name] = argmax(inner) + argmax(d.Stock)
	}
	values := slices.Collect(maps.Values(totals))
	var i, v int
	for i, v = range grid[0] {
		x.B += v * (i + 1)
	}
	m.Maximize(float64(slices.Min(values) + 2*slices.Max(values) - x.B - grid[1][0] + t.cells[1] + len(s) + v))
}

//fathom:model
func Names(solver *Model, b Data, r *Plan) {
	genrt, model, math, builder := solver.Bools(2), 0.0, 2, strings.Builder{}
	builder.WriteString("x")
	for value, exit := range genrt {
		next, call := value, exit
		if call {
			var context strings.Builder
			context.WriteString("ab")
			model += float64(math + next + context.Len() + builder.Len())
			continue
		}
		next, fresh := 3, b.N
		model -= float64(next * fresh)
	}
	r.Total = model
	solver.Require("not both", !genrt[0] || !genrt[1])
	solver.Maximize(r.Total)
}

//fathom:model
func NoDecisions(m *Model, d Data, _ *Plan) {
	m.Require("data", d.N == 4)
	m.Minimize(d.Costs[1])
}

//fathom:model
func IteratorUnderDecision(m *Model, d Data, x *Plan) {
	x.On = m.Bools(2)
	for _, on := range x.On {
		if on {
			at := 0
			for w := range slices.Values(d.Weights) {
				at += w % 2
			}
			for range at {
				x.Total += d.Costs[at]
			}
			for word := range strings.FieldsSeq("a bc") {
				x.Total -= float64(len(word))
			}
		}
	}
	m.Maximize(x.Total)
}
