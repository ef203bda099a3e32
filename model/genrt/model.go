package genrt

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/model"
)

// Model is a compiled model function with data D and plan P. S is P as the
// Builder holds it, with sums and conditions in it.
type Model[D, P, S any] struct {
	Name   string
	Lines  Lines
	Build  func(*Builder, D, *S)
	Replay func(*Replay, D, *P)
	Walk   func(Place, S, P) // nil if the plan holds no decision
}

// built is a model's problem for one set of data.
type built[D, P, S any] struct {
	Model[D, P, S]
	data    D
	builder *Builder
	plan    S
	problem *model.Problem
}

// Problem returns the problem for the data.
func (m Model[D, P, S]) Problem(ctx context.Context, d D) (*model.Problem, error) {
	b, err := m.build(ctx, d, nil, nil)
	if err != nil {
		return nil, err
	}
	return b.problem, nil
}

// run calls the model function on a new Builder.
func (m Model[D, P, S]) run(ctx context.Context, d D, t *trace, lazy lazyState) (*built[D, P, S], error) {
	b := &built[D, P, S]{Model: m, data: d}
	b.builder = &Builder{Builder: model.NewBuilder(m.Name), ctx: ctx, guard: model.True, trace: t, lazy: lazy}
	err := m.Lines.protect(m.Name, func() { m.Build(b.builder, d, &b.plan) })
	if first := b.builder.Err(); first != nil {
		return nil, first // a panic may have followed from it
	}
	return b, err
}

// build makes the problem, with the lazy requirements that the candidates break.
func (m Model[D, P, S]) build(ctx context.Context, d D, t *trace, candidates [][]float64) (*built[D, P, S], error) {
	b, err := m.run(ctx, d, t, lazyState{candidates: candidates})
	if err != nil {
		return nil, err
	}
	cols, times, plan := b.builder.NumCols(), b.builder.codes.times, b.plan
	labels := sync.OnceValue(func() []model.Label { return m.walk(cols, times, plan, *new(P), true).labels })
	b.builder.NameColumns(func(j int) (model.Label, bool) {
		if label := labels()[j]; label.Name != "" {
			return label, true
		}
		return model.Label{Name: unnamed, Key: []any{j}}, true
	})
	if b.problem, err = b.builder.Finish(ctx); err != nil {
		return nil, err
	}
	if book, ok := b.problem.Labels.(origin.Book); ok {
		*book.Rebuilds() = origin.Rebuilds{Count: len(candidates), Sources: b.builder.lazy.sources}
	}
	if b.builder.lazy.used {
		// The solver watches the context between candidates, and keeps its best plan.
		ctx := context.WithoutCancel(ctx)
		p := b.problem
		p.Lazy = func(x []float64) ([]model.Row, error) { return m.separate(ctx, d, b.builder.Builder, p, x) }
	}
	return b, nil
}

// separate returns rows that cut off x, if it breaks a lazy requirement.
func (m Model[D, P, S]) separate(ctx context.Context, d D, host *model.Builder, p *model.Problem, all []float64) ([]model.Row, error) {
	x := all[:host.NumCols()]
	b, err := m.run(ctx, d, nil, lazyState{candidates: [][]float64{x}, only: true})
	switch {
	case err != nil:
		return nil, err
	case b.builder.NumCols() != len(x):
		return nil, fmt.Errorf("%s: %w", m.Name, impure("the number of decisions").err)
	case b.builder.lazy.broken == 0:
		return nil, nil
	}
	rows, err := b.builder.RowsFor(ctx, host)
	if err != nil {
		return nil, err
	}
	if rows = cutsOff(rows, all); len(rows) >= b.builder.lazy.broken {
		return rows, nil
	}
	// Rows that the solver cannot tell are broken must not hide a requirement that has none.
	if _, within := marginal(p, rows, all); !within {
		return rows, nil
	}
	return nil, &needsColumns{slices.Clone(x)}
}

func (m Model[D, P, S]) walk(cols int, times map[model.Sum]shifted, symbolic S, plan P, names bool) *walk {
	w := &walk{holders: make([]holder, cols), times: times}
	if names {
		w.labels = make([]model.Label, cols)
	}
	if m.Walk != nil {
		m.Walk(Place{walk: w}, symbolic, plan)
	}
	return w
}

// values returns the decisions in a plan, NaN where it does not hold one, and
// the first way in which the plan is not of the form that the model makes.
func (b *built[D, P, S]) values(plan P) ([]float64, error) {
	w := b.walk(b.builder.NumCols(), b.builder.codes.times, b.plan, plan, false)
	x := make([]float64, len(w.holders))
	for j, h := range w.holders {
		if x[j] = h.value; h.rank == 0 {
			x[j] = math.NaN()
		}
	}
	return x, w.err
}

// replay runs the model function on the decisions x.
func (b *built[D, P, S]) replay(x []float64, at *model.Point) (plan P, r *Replay, err error) {
	r = &Replay{trace: b.builder.trace, problem: b.problem, x: x, at: at}
	err = b.Lines.protect(b.Name, func() {
		b.Replay(r, b.data, &plan)
		r.finish()
	})
	return plan, r, err
}

// checkError returns the breaches as an error, or nil if there are none.
func checkError(breaches []breach) error {
	if len(breaches) == 0 {
		return nil
	}
	e := &CheckError{}
	for _, b := range breaches {
		e.Broken = append(e.Broken, b.Broken)
	}
	return e
}
