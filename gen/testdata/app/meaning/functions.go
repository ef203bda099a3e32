package meaning

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"sync"

	"example.com/app/helper"
	"github.com/fathom-mip/fathom/dsl"
)

//fathom:model
func Imported(m *dsl.Model, d Data, x *Plan) {
	grid := helper.NewGrid(2, 3, m.Bool)
	weights := helper.NewGrid(2, 3, func() float64 { return 1.5 })
	for row := range 2 {
		helper.AtMostOne(m, strconv.Itoa(row), grid.Cells[3*row:3*row+3])
		for col := range 3 {
			x.Total += weights.At(row, col) * d.Grid[2*row][col] * dsl.Num(grid.At(row, col))
		}
	}
	var account helper.Account
	account.Deposit(helper.Secret(d.N))
	m.Require("columns", helper.Count(grid.At(0, 2), grid.At(1, 0), d.N > 9) < 2)
	m.Maximize(x.Total + float64(account.Balance()))
}

type roster struct {
	*dsl.Model
	cost float64
}

func (r *roster) charge(amount float64) { r.cost += amount }

func (r *roster) optional(amount float64) bool {
	on := r.Bool()
	if on {
		r.charge(amount)
	}
	return on
}

func mapped[A, B any](in []A, f func(A) B) []B {
	out := make([]B, len(in))
	for i, a := range in {
		out[i] = f(a)
	}
	return out
}

func accumulator(start float64) (add func(float64), read func() float64) {
	return func(v float64) { start += v }, func() float64 { return start }
}

func pair(a, b int) (int, int) { return b, a - b }

//fathom:model
func FunctionValues(m *dsl.Model, d Data, x *Plan) {
	r := &roster{Model: m}
	x.On = mapped(d.Costs, r.optional)
	x.A = m.Int(-2, 2)
	add, read := accumulator(d.Score(1))
	charge := (*roster).charge
	for i, v := range mapped(mapped(x.On, dsl.Num), math.Abs) {
		if x.A < i {
			add(v - 0.75)
		} else {
			charge(r, -1)
		}
	}
	abs := func(v int) int { return max(v, -v) }
	rules := []func() bool{func() bool { return x.On[abs(-2)] || x.On[0] }, func() bool { return abs(x.A) != 2 }}
	for i, rule := range rules {
		r.Require("rule", rule(), i)
	}
	m.Minimize(r.cost + read() + float64(max(pair(pair(x.A, 1)))))
}

type priced interface{ price() float64 }

type order struct{ quantity int }

func (o order) price() float64 { return 1.5 * float64(o.quantity) }

func bill[T priced](items ...T) (total float64) {
	for _, item := range items {
		total += item.price()
	}
	return
}

//fathom:model
func Generics(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Ints(3, 0, 2)
	m.Require("first two", slices.Index(x.K, 2) == 1 && slices.ContainsFunc(x.K, func(k int) bool { return k == 0 }))
	m.Require("order", math.Dim(float64(x.K[2]), float64(x.K[0])) == 0 && !slices.Equal(x.K, []int{1, 2, 1}))
	var fixed priced = order{2}
	m.Maximize(bill(order{x.K[0]}, order{slices.Min(x.K)}) + bill(fixed) + float64(cmp.Or(x.K[2], 7)))
}

type level uint8

const (
	low level = iota + 1
	high
)

func (l level) String() string { return "level" + strconv.Itoa(int(l)) }

// AnyGo has statements of every kind, on data.
//
//fathom:model
func AnyGo(m *dsl.Model, d Data, x *Plan) {
	const (
		third = 1.0 / 3
		big   = 1 << 40
		minus = -2
	)
	type key struct {
		Name string `json:"name"`
		l    level
	}
	var (
		total float64
		u, v  = 1, 2.5
		_     = d.N
	)
	results := make(chan int, 4)
	var group sync.WaitGroup
	for i := range 2 {
		group.Go(func() { results <- i + 1 })
	}
	group.Wait()
	go func(c chan<- int) { c <- 4; close(c) }(results)
	for r := range results {
		total += float64(r)
	}
	select {
	case r, ok := <-results:
		if !ok {
			total += float64(r) + third*3
		}
	default:
	}
	for _, item := range []any{1, "two", high, nil, []int{3}} {
		switch item := item.(type) {
		case int, nil:
			total++
		case fmt.Stringer:
			total += float64(len(item.String()))
		case []int:
			total -= float64(item[0] - minus)
		}
	}
	if s, ok := any(low).(fmt.Stringer); ok && (key{s.String(), low}) != (key{}) {
		u <<= 2
	}
	i := 0
again:
	if i++; i < 3 {
		goto again
	}
	order := []int{2, 0, 1}
	sort.Slice(order, func(a, b int) bool { return d.Costs[order[a]] < d.Costs[order[b]] })
	limits := map[key]*[2]int{{"a", low}: {0, 2}, {"b", high}: {1: 3}}
	var len, model float64
	for k, limit := range limits {
		len, model = len+real(complex(v, 1)), model+float64(int64(big)>>39)
		x.Total += float64(int(1<<k.l)) * 0
		m.Require(`raw
name /*@1*/`, limit[1] > 0, k)
	}
	x.A = m.Int(0, order[0]+i)
	m.Maximize(float64(x.A*u) + total + len + model)
}
