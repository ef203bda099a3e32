// Package genrt is the runtime of the code that "fathom gen" writes. It is
// plumbing: write no calls of it by hand.
//
// A generated file holds two versions of each model function. One runs on a
// [Builder], with model.Sum and model.Cond for the numbers and bools that
// depend on decisions, and fills the problem. The other runs on a [Replay],
// with the values of a solution, and fills and checks the plan.
//
// Programs commit generated code, so this package only grows. They have no
// need of it otherwise, except for its errors and the types in their results.
package genrt

import (
	"context"
	"time"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/model"
)

// Builder is a model.Builder that knows under which condition, its guard, the
// model function's current statement runs. Each source is a file:line.
type Builder struct {
	*model.Builder
	ctx   context.Context
	ticks int

	guard    model.Cond
	branches []branch
	pending  int // jumps taken whose targets are still ahead
	depth    int // of recursion under a guard
	narrowed map[model.Cond]narrowing
	picks    map[model.Sum]pick

	wide   bool                  // it has been given a huge number
	picked map[model.Sum]*picked // nil unless the model compares picked numbers
	// tracker is the Builder itself if picked is not nil. Max, Min and Abs were released as methods of the value.
	tracker *Builder
	visits  int // of those
	codes   codes

	sites    recent[model.Tag]
	families recent[any]      // each a *model.Family of its own key type
	byName   map[string][]any // the same, for one requirement's name
	trace    *trace           // nil if no replay will follow

	last  table // the latest Lookup
	pairs map[string][]model.Cond

	copies map[[2]any]any // of ConvertPointer
	lazy   lazyState
	soft   *softening // nil unless requirements may be broken
}

// site is a kind of thing made at a source.
type site struct{ name, source string }

// recent is a map from sites that finds the latest one fast, as loops need.
type recent[T any] struct {
	all   map[site]T
	site  site
	value T
}

func (r *recent[T]) get(s site) (T, bool) {
	if r.site == s {
		return r.value, true
	}
	value, ok := r.all[s]
	if ok {
		r.site, r.value = s, value
	}
	return value, ok
}

func (r *recent[T]) put(s site, value T) {
	if r.all == nil {
		r.all = map[site]T{}
	}
	r.all[s], r.site, r.value = value, s, value
}

func (b *Builder) tag(name, source string) model.Tag {
	tag, ok := b.sites.get(site{name, source})
	if !ok {
		tag = b.Site(name, source)
		b.sites.put(site{name, source}, tag)
	}
	return tag
}

// tickInterval is the number of ticks between looks at the context.
const tickInterval = 64

// Tick ends the build, now and then, if its context has ended.
func (b *Builder) Tick() {
	if b.ticks--; b.ticks < 0 {
		b.poll()
	}
}

func (b *Builder) poll() {
	b.ticks = tickInterval
	if err := stopped(b.ctx); err != nil {
		panic(abort{err})
	}
}

// stopped is ctx.Err, except that it reads the clock itself: on a
// single-threaded target no timer fires during a computation.
func stopped(ctx context.Context) error {
	if deadline, ok := ctx.Deadline(); ok && ctx.Err() == nil && time.Until(deadline) <= 0 {
		return context.DeadlineExceeded
	}
	return ctx.Err()
}

// decide notes a call that makes decisions, and returns their tag.
func (b *Builder) decide(d decisions) model.Tag {
	if b.Tick(); b.trace != nil {
		b.trace.decisions = append(b.trace.decisions, d)
	}
	return b.tag(unnamed, d.source)
}

// unnamed is the name of a decision that the plan does not hold.
const unnamed = origin.Unnamed

// Bool is dsl.Model.Bool.
func (b *Builder) Bool(source string) model.Cond { return b.Builder.Bool(b.decide(bools(source, 1))) }

// Int is dsl.Model.Int.
func (b *Builder) Int(source string, lo, hi int) model.Sum {
	checkBounds(lo, hi)
	return b.Builder.Int(b.decide(ints(source, 1, lo, hi)), lo, hi)
}

// Float is dsl.Model.Float.
func (b *Builder) Float(source string, lo, hi float64) model.Sum {
	return b.Builder.Float(b.decide(floats(source, 1, lo, hi)), lo, hi)
}

// SemiInt is dsl.Model.SemiInt.
func (b *Builder) SemiInt(source string, lo, hi int) model.Sum {
	checkBounds(lo, hi)
	return b.column(semi(ints(source, 1, lo, hi)))
}

// SemiFloat is dsl.Model.SemiFloat.
func (b *Builder) SemiFloat(source string, lo, hi float64) model.Sum {
	return b.column(semi(floats(source, 1, lo, hi)))
}

func (b *Builder) column(d decisions) model.Sum {
	return model.Col(b.Column(b.decide(d), d.kind, d.lo, d.hi))
}

// Bools is dsl.Model.Bools.
func (b *Builder) Bools(source string, n int) []model.Cond {
	return b.Builder.Bools(b.decide(bools(source, n)), n)
}

// Ints is dsl.Model.Ints.
func (b *Builder) Ints(source string, n, lo, hi int) []model.Sum {
	checkBounds(lo, hi)
	return b.Builder.Ints(b.decide(ints(source, n, lo, hi)), n, lo, hi)
}

// Floats is dsl.Model.Floats.
func (b *Builder) Floats(source string, n int, lo, hi float64) []model.Sum {
	return b.Builder.Floats(b.decide(floats(source, n, lo, hi)), n, lo, hi)
}

// Minimize is dsl.Model.Minimize.
func (b *Builder) Minimize(s model.Sum) {
	b.optimize(b.Builder.Minimize, s)
}

// Maximize is dsl.Model.Maximize.
func (b *Builder) Maximize(s model.Sum) {
	b.optimize(b.Builder.Maximize, s)
}

func (b *Builder) optimize(set func(model.Sum), s model.Sum) {
	if b.soft != nil {
		b.soft.goals = append(b.soft.goals, goal{set, s})
	} else if !b.lazy.only {
		set(s)
	}
}

// Mul returns s·t.
func (b *Builder) Mul(source string, s, t model.Sum) model.Sum {
	return b.Builder.Mul(b.tag("product", source), s, t)
}

// Div returns s / divisor as for Go's integers.
func (b *Builder) Div(source string, s model.Sum, divisor int) model.Sum {
	return b.Builder.Div(b.tag("division", source), s, divisor)
}

// Mod returns s % divisor.
func (b *Builder) Mod(source string, s model.Sum, divisor int) model.Sum {
	return b.Builder.Mod(b.tag("division", source), s, divisor)
}

// Piecewise is dsl.Piecewise.
func (b *Builder) Piecewise(source string, s model.Sum, xs, ys []float64) model.Sum {
	return b.Builder.Piecewise(b.tag("Piecewise", source), s, xs, ys)
}
