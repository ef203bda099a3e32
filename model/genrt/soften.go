package genrt

import (
	"context"
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/soft"
	"github.com/fathom-mip/fathom/model"
)

// Compromise is a plan that may break soft requirements. It is feasible only if Broken is empty.
type Compromise[P, R any] struct {
	Plan P
	// Broken has each broken requirement once, in the order of the model function.
	Broken []Broken
	// Amounts has the same by typed key. A condition that is no comparison is broken by 1.
	Amounts R
	// Penalties has the penalty at each priority, the highest first. No plan has a first penalty below Bound.
	Penalties []float64
	Bound     float64
	// Objective is the model's own first objective.
	Objective float64
	// Proven says that no limit ended the search, so that no plan is better by more than the gap.
	Proven   bool
	Warnings []string
}

// softening is the state of a Builder whose soft requirements become
// penalties. They never reach the problem as rows, so no bound is derived from them.
type softening struct {
	rules *soft.Rules
	byKey map[softKey]*softRequirement
	all   []*softRequirement
	goals []goal // the model's own objectives, which wait for the penalties
}

type goal struct {
	set func(model.Sum)
	sum model.Sum
}

type softKey struct {
	name string
	key  any
}

// softRequirement is all that is required under one name and key.
type softRequirement struct {
	softKey
	soft.Penalty
	broken   model.Cond
	amount   model.Sum
	measured bool // the amount is more than a count of conditions
}

// bend takes over a requirement if it is soft. Measure returns its condition, and by how much that fails.
func bend[K comparable](b *Builder, name, source string, key K, measure func() (holds model.Cond, amount model.Sum, measured bool)) bool {
	s := b.soft
	penalty, ok := s.rules.Find(model.Label{Name: name, Key: keyParts(key)})
	switch lazy := b.lazy.at != nil; {
	case ok && lazy && penalty.Named:
		panic(failure{fmt.Errorf("the requirement %q is lazy, and cannot be soft", name)})
	case !ok || lazy:
		return false
	}
	if _, wanted := admit(b, name, source, model.True, key); !wanted {
		return true
	}
	b.At(source)
	id := softKey{name, key}
	r := s.byKey[id]
	if r == nil {
		r = &softRequirement{softKey: id, Penalty: penalty}
		s.byKey[id], s.all = r, append(s.all, r)
	}
	if holds, amount, measured := measure(); holds != model.True {
		r.broken = b.Or(r.broken, b.And(b.guard, holds.Not()))
		r.amount, r.measured = b.AddIf(r.amount, amount), r.measured || measured
	}
	return true
}

// bendCond is bend for any condition.
func bendCond[K comparable](b *Builder, name, source string, holds model.Cond, key K) bool {
	return bend(b, name, source, key, func() (model.Cond, model.Sum, bool) {
		amount, measured := b.Shortfall(holds)
		return holds, amount, measured
	})
}

// bendRow is bend for one comparison, which keeps its amount even if it can never hold.
func bendRow[K comparable](b *Builder, name, source string, l model.Sum, relation Relation, r model.Sum, key K) bool {
	return bend(b, name, source, key, func() (model.Cond, model.Sum, bool) {
		holds := [...]func(l, r model.Sum) model.Cond{LE: b.LE, GE: b.GE, EQ: b.EQ}[relation](l, r)
		left, _ := l.Constant()
		right, _ := r.Constant()
		switch {
		case holds == model.True || math.IsInf(left, 0) || math.IsInf(right, 0):
			return holds, b.Num(holds.Not()), false
		case relation == LE:
			return holds, b.Max(b.Sub(l, r), model.Sum{}), true
		case relation == GE:
			return holds, b.Max(b.Sub(r, l), model.Sum{}), true
		}
		return holds, b.Abs(b.Sub(l, r)), true
	})
}

// setObjectives minimises the penalties by priority, then how far the counted
// requirements are broken, and only then turns to the model's own objectives.
func (s *softening) setObjectives(b *Builder) {
	levels := s.rules.Levels()
	totals := make([]model.Sum, levels+1)
	charge := func(level int, amount model.Sum, weight float64) {
		totals[level] = b.Add(totals[level], amount.Times(weight))
	}
	for _, r := range s.all {
		if !r.Count {
			charge(r.Level, r.amount, r.Weight)
			continue
		}
		if charge(r.Level, b.Num(r.broken), r.Weight); r.measured {
			charge(levels, r.amount, r.Weight)
		}
	}
	for level, total := range totals {
		if _, constant := total.Constant(); level == 0 || !constant {
			b.Builder.Minimize(total)
		}
	}
	for _, g := range s.goals {
		g.set(g.sum)
	}
}

// Soften returns the plan that breaks the soft requirements least and meets all the others.
func Soften[D, P, S, R any](ctx context.Context, m Model[D, P, S], d D, list []model.Soft, read func(Table) R, solve Solver) (*Compromise[P, R], error) {
	rules, err := soft.New(list)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.Name, err)
	}
	// A name counts as known also if this data gives it no requirement.
	read(Table{ofName: func(name string) map[any]float64 {
		rules.Find(model.Label{Name: name})
		return nil
	}})
	build := m.Build
	m.Build = func(b *Builder, d D, plan *S) {
		b.soft = &softening{rules: rules, byKey: map[softKey]*softRequirement{}}
		build(b, d, plan)
		if err := rules.Unused(); err != nil {
			panic(abort{fmt.Errorf("%s: %w", m.Name, err)})
		}
		if !b.lazy.only {
			b.soft.setObjectives(b)
		}
	}
	b, answer, err := m.search(ctx, d, solve, func(*built[D, P, S]) Job { return Job{} })
	if err != nil {
		return nil, err
	}
	plan, r, err := b.judge(answer.X)
	if err != nil {
		return nil, err
	}
	c := &Compromise[P, R]{Plan: plan, Penalties: make([]float64, rules.Levels()), Proven: answer.Proven, Warnings: answer.Warnings}
	if len(r.objectives) > 0 {
		c.Objective = r.objectives[0]
	}
	// The model function says what is broken, and the Builder's sums say how far.
	at, amounts := b.builder.Point(answer.X), map[string]map[any]float64{}
	var hard []breach
	for _, found := range r.broken {
		var bent *softRequirement
		if found.made != nil {
			bent = b.builder.soft.byKey[softKey{found.Name, found.made.key}]
		}
		if bent == nil {
			hard = append(hard, found)
			continue
		}
		if _, listed := amounts[bent.name][bent.key]; listed {
			continue
		}
		amount := at.Value(bent.amount)
		if amounts[bent.name] == nil {
			amounts[bent.name] = map[any]float64{}
		}
		if amounts[bent.name][bent.key], found.Amount = amount, 0; bent.measured {
			found.Amount = amount
		}
		c.Broken = append(c.Broken, found.Broken)
		c.Penalties[bent.Level] += bent.Of(amount)
	}
	if err := checkError(hard); err != nil {
		return nil, fmt.Errorf("%s: the model function rejects the solver's solution: %w", m.Name, err)
	}
	c.Bound = min(max(answer.Bound, 0), c.Penalties[0])
	c.Amounts = read(Table{ofName: func(name string) map[any]float64 { return amounts[name] }})
	return c, nil
}
