package genrt

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/model"
)

// trace is what a Builder met, in order, for a Replay to compare.
type trace struct {
	decisions    []decisions
	requirements []requirement
	conditions   bool // each requirement has its condition

	tolerant map[string]bool // the sources at which picked numbers had too many values to compare exactly
}

// decisions is one call that makes n decisions.
type decisions struct {
	source string
	n      int
	kind   model.Kind
	lo, hi float64
}

func bools(source string, n int) decisions { return decisions{source, n, model.Integer, 0, 1} }

func ints(source string, n, lo, hi int) decisions {
	return decisions{source, n, model.Integer, model.IntBound(lo), model.IntBound(hi)}
}

func floats(source string, n int, lo, hi float64) decisions {
	return decisions{source, n, model.Continuous, lo, hi}
}

func semi(d decisions) decisions {
	if d.kind == model.Integer {
		d.kind = model.SemiInteger
	} else {
		d.kind = model.SemiContinuous
	}
	return d
}

type requirement struct {
	site
	key          any
	guard, holds model.Cond
}

// Replay feeds a model function the values of its decisions, and notes what
// they break. Its methods are those of dsl.Model.
type Replay struct {
	trace       *trace
	problem     *model.Problem
	x           []float64
	at          *model.Point // x again, if a breach must know exactly which requirement it is
	col, calls  int          // the decisions made so far, and the calls that made them
	passed, met int          // the requirements of the trace that are behind, and those of them that ran
	lazy        bool
	shortfall   float64 // of the comparison that failed last

	broken     []breach
	objectives []float64
}

// breach is something broken, with what it depends on.
type breach struct {
	Broken
	col  int          // the column whose bounds are broken, or -1
	made *requirement // nil for a bound, and within Lazy
}

func impure(what string) failure {
	return failure{fmt.Errorf("%s differs from the first run of the model function, which must depend on nothing but its data, and leave that unchanged", what)}
}

// take returns the values of the next decisions.
func (r *Replay) take(d decisions) []float64 {
	if r.calls == len(r.trace.decisions) || r.trace.decisions[r.calls] != d {
		panic(impure("the sequence of decisions"))
	}
	values := r.x[r.col : r.col+d.n]
	for i, v := range values {
		miss := max(d.lo-v, v-d.hi)
		if d.kind.Whole() {
			miss = max(miss, math.Abs(v-math.Round(v)))
		}
		if inside := model.AtMost(d.lo, v) && model.AtMost(v, d.hi) && (!d.kind.Whole() || miss <= model.Tolerance); !inside && (!d.kind.Semi() || !model.Equal(v, 0)) {
			label := r.problem.ColLabel(r.col + i)
			r.broken = append(r.broken, breach{Broken: Broken{Name: label.Name, Key: label.Key, Source: d.source, Amount: miss, Bound: true}, col: r.col + i})
		}
	}
	r.col, r.calls = r.col+d.n, r.calls+1
	return values
}

func isOn(v float64) bool    { return v > 0.5 }
func rounded(v float64) int  { return int(math.Round(v)) }
func same(v float64) float64 { return v }

// all converts values into a slice that is never nil, as dsl.Model's are not.
func all[T any](values []float64, convert func(float64) T) []T {
	out := make([]T, len(values))
	for i, v := range values {
		out[i] = convert(v)
	}
	return out
}

// Bool returns the next decision.
func (r *Replay) Bool(source string) bool { return isOn(r.take(bools(source, 1))[0]) }

// Int returns the next decision.
func (r *Replay) Int(source string, lo, hi int) int {
	return rounded(r.take(ints(source, 1, lo, hi))[0])
}

// Float returns the next decision.
func (r *Replay) Float(source string, lo, hi float64) float64 {
	return r.take(floats(source, 1, lo, hi))[0]
}

// SemiInt returns the next decision.
func (r *Replay) SemiInt(source string, lo, hi int) int {
	return rounded(r.take(semi(ints(source, 1, lo, hi)))[0])
}

// SemiFloat returns the next decision.
func (r *Replay) SemiFloat(source string, lo, hi float64) float64 {
	return r.take(semi(floats(source, 1, lo, hi)))[0]
}

// Bools returns the next n decisions.
func (r *Replay) Bools(source string, n int) []bool { return all(r.take(bools(source, n)), isOn) }

// Ints returns the next n decisions.
func (r *Replay) Ints(source string, n, lo, hi int) []int {
	return all(r.take(ints(source, n, lo, hi)), rounded)
}

// Floats returns the next n decisions.
func (r *Replay) Floats(source string, n int, lo, hi float64) []float64 {
	return all(r.take(floats(source, n, lo, hi)), same)
}

// Minimize notes the value of an objective.
func (r *Replay) Minimize(value float64) { r.objectives = append(r.objectives, value) }

// Maximize notes the value of an objective.
func (r *Replay) Maximize(value float64) { r.objectives = append(r.objectives, value) }

// Lazy calls check.
func (r *Replay) Lazy(check func()) {
	r.lazy = true
	check()
	r.lazy = false
}

// Require is Check without a key.
func (r *Replay) Require(name, source string, holds bool) { Check(r, name, source, holds, struct{}{}) }

// Check is dsl.Model.Require.
func Check[K comparable](r *Replay, name, source string, holds bool, key K) {
	var made *requirement
	// The Builder met the requirements of every branch, and this run meets those of one.
	for !r.lazy && made == nil {
		if r.passed == len(r.trace.requirements) {
			panic(impure("the sequence of requirements"))
		}
		next := &r.trace.requirements[r.passed]
		r.passed++
		if next.site == (site{name, source}) && next.key == any(key) && (r.at == nil || r.at.Holds(next.guard)) {
			made = next
			r.met++
		}
	}
	if !holds {
		r.broken = append(r.broken, breach{Broken{Name: name, Key: keyParts(key), Source: source, Amount: r.shortfall}, -1, made})
	}
	r.shortfall = 0
}

// finish checks that the run left out nothing that it had to meet.
func (r *Replay) finish() {
	if r.calls < len(r.trace.decisions) {
		panic(impure("the number of decisions"))
	}
	for _, made := range r.trace.requirements {
		if made.guard == model.True {
			r.met--
		}
	}
	if r.met < 0 {
		panic(impure("the number of requirements"))
	}
}

// Meets compares the sides of a requirement, and notes by how much it fails.
// The operator is written as in Go.
func Meets[T Number](r *Replay, a T, operator string, b T) bool {
	atMost, atLeast, step := a <= b, a >= b, 1.0
	if fractional := T(1)/2 != 0; fractional {
		atMost, atLeast, step = AtMost(a, b), AtMost(b, a), 0
	}
	holds := atMost && atLeast
	switch operator {
	case "<=":
		holds, step = atMost, 0
	case ">=":
		holds, step = atLeast, 0
	case "<":
		holds = !atLeast
	case ">":
		holds = !atMost
	default:
		step = 0
	}
	if !holds {
		r.shortfall = math.Abs(float64(a)-float64(b)) + step
	}
	return holds
}
