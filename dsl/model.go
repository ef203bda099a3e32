// Package dsl holds what a model function calls.
//
// A model is a Go function marked //fathom:model, with the signature
//
//	func M(m *dsl.Model, d Data, x *Plan)
//
// for any types Data and Plan. It means what it computes when run as Go: the
// solver looks for the decisions that make every Require true and the
// objective best. "fathom gen" compiles it into SolveM, BuildM and CheckM, and
// [Play] runs it as it stands. docs/language.md is the reference.
package dsl

import "math"

// Inf, or -Inf, is the bound of a Float that has none.
var Inf = math.Inf(1)

// Model hands out decisions and takes requirements and objectives.
type Model struct {
	choose  func(Decision) float64
	outcome Outcome
}

// Bool returns a new yes-or-no decision.
func (m *Model) Bool() bool { return m.decide(Decision{Hi: 1, Whole: true}) != 0 }

// Int returns a new whole-number decision from lo to hi inclusive.
// math.MinInt and math.MaxInt mean that there is no bound.
func (m *Model) Int(lo, hi int) int {
	return int(m.decide(Decision{Lo: bound(lo), Hi: bound(hi), Whole: true}))
}

// Float returns a new continuous decision from lo to hi.
func (m *Model) Float(lo, hi float64) float64 { return m.decide(Decision{Lo: lo, Hi: hi}) }

// SemiInt returns a new decision that is zero or a whole number from lo to hi.
func (m *Model) SemiInt(lo, hi int) int {
	return int(m.decide(Decision{Lo: bound(lo), Hi: bound(hi), Whole: true, OrZero: true}))
}

// SemiFloat returns a new decision that is zero or any number from lo to hi,
// such as the output of a machine that is off or runs above a minimum load.
func (m *Model) SemiFloat(lo, hi float64) float64 {
	return m.decide(Decision{Lo: lo, Hi: hi, OrZero: true})
}

// Bools returns n new decisions, each like Bool.
func (m *Model) Bools(n int) []bool { return repeat(n, m.Bool) }

// Ints returns n new decisions, each like Int.
func (m *Model) Ints(n, lo, hi int) []int { return repeat(n, func() int { return m.Int(lo, hi) }) }

// Floats returns n new decisions, each like Float.
func (m *Model) Floats(n int, lo, hi float64) []float64 {
	return repeat(n, func() float64 { return m.Float(lo, hi) })
}

// Require admits only plans for which holds is true. The name is a constant.
// The key tells apart the requirements of one name in errors, duals and
// exported files; it is comparable data, of the same types wherever the name
// is used.
func (m *Model) Require(name string, holds bool, key ...any) {
	m.mustBePlaying()
	if !holds {
		m.outcome.Broken = append(m.outcome.Broken, Requirement{name, key})
	}
}

// Minimize asks for the plan with the least value. Each further Minimize or
// Maximize only breaks the ties of those before it.
func (m *Model) Minimize(value float64) { m.optimize(Objective{Value: value}) }

// Maximize asks for the plan with the greatest value. See Minimize.
func (m *Model) Maximize(value float64) { m.optimize(Objective{Value: value, Maximize: true}) }

// Lazy states requirements that are too many to list. The solver runs check on
// each candidate plan, which check reads through [Current], and each Require
// that fails there is added to the problem. Those requirements must hold for
// every plan that is wanted. As plain Go, Lazy calls check.
func (m *Model) Lazy(check func()) { check() }

func (m *Model) decide(d Decision) float64 {
	m.mustBePlaying()
	return m.choose(d)
}

func (m *Model) optimize(o Objective) {
	m.mustBePlaying()
	m.outcome.Objectives = append(m.outcome.Objectives, o)
}

func (m *Model) mustBePlaying() {
	if m == nil || m.choose == nil {
		panic("dsl: a model function runs through its generated Solve function or through dsl.Play")
	}
}

func bound(v int) float64 {
	switch v {
	case math.MinInt:
		return math.Inf(-1)
	case math.MaxInt:
		return math.Inf(1)
	}
	return float64(v)
}

func repeat[T any](n int, next func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}
