// Package refused has models that cannot be compiled. A comment gives a part of
// the error that its line must get.
package refused

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"sort"
	"strconv"
	"sync"
	"time"

	"example.com/app/helper"
	"github.com/fathom-mip/fathom/dsl"
)

type Data struct {
	N      int
	Costs  []float64
	Names  []string
	ByRef  map[*int]int
	Score  func(float64) float64
	Oracle fmt.Stringer
}

type Plan struct {
	A, B float64
	K    int
	On   bool
	List []int
}

func decide(m *dsl.Model, x *Plan) {
	x.A, x.B, x.K, x.On = m.Float(1, 9), m.Float(1, 9), m.Int(0, 9), m.Bool()
	x.List = m.Ints(3, 0, 3)
}

//fathom:model
func Nonlinear(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	scale := 1.0
	for range d.N {
		_ = scale * x.A // want: scale (which is set to x.B at refused.go:
		scale = x.B
	}
	cells := []float64{1}
	alias := cells
	_ = cells[0] * x.A // want: product of continuous
	alias[0] = x.B
	_ = 1 / x.A            // want: division by a decision
	_ = 7 % x.K            // want: division by a decision
	_ = math.Floor(x.A)    // want: math.Floor is not linear
	_ = helper.Square(x.A) // want: in helper.Square, at helper.go:
	_ = int(x.A)           // want: would truncate
	_ = float32(x.A)       // want: would round
	_ = x.K & 1            // want: bits of a decision
	_ = 1 << x.K           // want: bits of a decision
	_ = string(rune(x.K))  // want: cannot be converted
}

//fathom:model
func Requirements(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	m.Require("a", x.A >= 0 && x.A > x.B) // want: strict
	m.Require("b", !(x.A <= 3))           // want: strict
	m.Require("c", x.A != x.B)            // want: strict
	m.Require("fine", x.A > x.B || x.On)
	m.Require(d.Names[0], x.On)   // want: must be a constant
	m.Require("d", x.On, x.K)     // want: key of a requirement must be data
	m.Require("e", x.On, d.Costs) // want: must be comparable
	m.Require("f", x.On, 1)
	m.Require("f", x.On, "one") // want: (string) here but (int)
	_ = m.Int(0, x.K)           // want: bounds of new decisions
	_ = dsl.Current(x.K)        // want: outside m.Lazy
	m.Lazy(func() {
		_ = m.Bool()           // want: within Lazy
		x.K = dsl.Current(x.K) // want: cannot change x.K
	})
}

func countdown(k int) int {
	if k <= 0 {
		return 0
	}
	return 1 + countdown(k-1) // want: only a decision ends this recursion
}

//fathom:model
func Loops(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	for i := 0; i < x.K; i++ { // want: length of this loop
	}
	for i := 0; ; i++ { // want: only a decision ends this loop
		if x.K == i {
			break
		}
	}
	_ = countdown(x.K)
	_ = make([]int, x.K) // want: size in make
	_ = d.Costs[:x.K]    // want: slice bound
	for range d.ByRef {  // want: have no order
	}
}

var (
	total float64
	calls int
)

func note() { calls++ } // want: package variable calls

//fathom:model
func Escapes(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	var boxed any = x.A // want: into an interface
	_ = boxed
	fmt.Println(x)        // want: into fmt.Println
	_ = strconv.Itoa(x.K) // want: into strconv.Itoa
	total = x.A           // want: a package variable
	c := make(chan int, 1)
	c <- x.K                                                     // want: a channel
	go func() { x.A += 1 }()                                     // want: a goroutine
	new(sync.WaitGroup).Go(func() { x.B += 1 })                  // want: cannot be followed
	_ = d.Score(x.A)                                             // want: source is not known
	d.Costs[0] = x.A                                             // want: part of the model's data
	_ = helper.Secret(x.K)                                       // want: needs helper.rate
	sort.Ints(x.List)                                            // want: into sort.Ints
	slices.Sort(x.List)                                          // want: slices.Sort cannot be given decisions
	slices.SortFunc(x.List, func(a, b int) int { return a - b }) // want: would depend on a decision
}

//fathom:model
func Guarded(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	var names []string
	row, name := d.Costs, "a"
	if x.On {
		_ = m.Bool()               // want: new decision
		m.Minimize(x.A)            // want: an objective
		names = append(names, "x") // want: append cannot
		os.Exit(1)                 // want: calling os.Exit
		_ = d.Oracle.String()      // want: may have an effect
		_ = d.Score(1)             // want: source is not known
		slices.Sort(d.Costs)       // want: may have an effect
		row = d.Costs[1:]          // want: which slice
		name = "b"                 // want: chooses this string
		defer fmt.Sprint()         // want: defer
		note()
		panic("no") // want: m.Require("name", false)
	}
	_, _ = len(name), row
}

type ticket struct{ issued *int }

func (t ticket) String() string {
	*t.issued++
	return "ticket"
}

type retry struct{}

func (retry) Error() string { return "again" }

func (retry) Is(error) bool {
	calls += 2
	return false
}

//fathom:model
func Callbacks(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	next := ticket{new(int)}
	_ = fmt.Sprint(ticket{new(int)})
	if x.On {
		_ = fmt.Sprintf("%v", next)                     // want: which calls ticket.String
		_ = fmt.Sprint([]struct{ T ticket }{{T: next}}) // want: which calls ticket.String
		_ = fmt.Errorf("%v", d.Oracle)                  // want: ticket.String
		_ = errors.Is(retry{}, os.ErrExist)             // want: which calls retry.Is
	}
}

type Unmet interface{ Meet(k int) }

func named(m *dsl.Model, name string, holds bool) {
	if len(name) > 3 {
		name = name[:3]
	}
	m.Require(name, holds) // want: must be a constant
}

//fathom:model
func Libraries(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	named(m, "changed", x.On)
	Unmet(nil).Meet(x.K)                          // want: can name no type
	_ = math.IsNaN(x.A)                           // want: test the data for NaN
	_ = d.Names[x.K] + "s"                        // want: compared and kept in the plan
	_ = time.Time{}.Add(time.Duration(x.K)).Day() // want: given to Add, Sub
	var first int
	for first = 0; first < 3; first++ { // want: a counter of its own
		if x.List[first] > 1 {
			break
		}
	}
}

//fathom:model
func AfterReturn(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	if x.On {
		return
	}
	m.Minimize(x.A) // want: an objective
}

//fathom:model
func Goto(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	if x.On {
		goto end // want: goto
	}
	x.A++
end:
}

//fathom:model
func Signature(m *dsl.Model, x Plan) {} // want: func Signature(m *dsl.Model, d Data, x *Plan)

//fathom:model
func Mistyped(m *dsl.Model, d Data, x *Plan) {
	x.K = m.Float(0, 1) // want: cannot use
}

func caller() { _, _ = SolveNonlinear(nil, Data{}) }

//fathom:model
func Products(m *dsl.Model, d Data, x *Plan) {
	decide(m, x)
	risks := []float64{x.A * x.A} // want: this one reaches risks[0] <= 4
	m.Require("risk", risks[0] <= 4)
	area := (x.A + 1) * x.B // want: a factor that is never squared
	cube := x.A * x.A * x.A // want: may have two factors
	worst := x.A * x.A      // want: reaches max(worst, 1)
	m.Minimize(risks[0] + area + cube + max(worst, 1) + x.A*x.A)
}
