package genrt

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// Key is the generated type of a requirement's key that has several parts.
type Key interface{ FathomParts() []any }

// keyParts returns a key as Label.Key has it.
func keyParts[K any](key K) []any {
	switch key := any(key).(type) {
	case struct{}:
		return nil
	case Key:
		return key.FathomParts()
	}
	return []any{key}
}

// Require is dsl.Model.Require without a key.
func (b *Builder) Require(name, source string, holds model.Cond) {
	Require(b, name, source, holds, struct{}{})
}

// Require is dsl.Model.Require.
func Require[K comparable](b *Builder, name, source string, holds model.Cond, key K) {
	if b.soft != nil && bendCond(b, name, source, holds, key) {
		return
	}
	if tag, wanted := admit(b, name, source, holds, key); wanted {
		b.RequireIf(tag, b.guard, holds)
	}
}

// Relation is a comparison that a row can state.
type Relation uint8

// The relations.
const (
	LE Relation = iota
	GE
	EQ
)

// Row is the function Row without a key.
func (b *Builder) Row(name, source string, l model.Sum, relation Relation, r model.Sum) {
	Row(b, name, source, l, relation, r, struct{}{})
}

// Row is Require for one comparison, which it need not keep.
func Row[K comparable](b *Builder, name, source string, l model.Sum, relation Relation, r model.Sum, key K) {
	if b.soft != nil && bendRow(b, name, source, l, relation, r, key) {
		return
	}
	left, flat := l.Constant()
	right, fixed := r.Constant()
	if b.guard != model.True || b.lazy.at != nil || b.trace != nil && b.trace.conditions || flat && fixed || math.IsInf(left, 0) || math.IsInf(right, 0) {
		compare := [...]func(l, r model.Sum) model.Cond{LE: b.LE, GE: b.GE, EQ: b.EQ}[relation]
		Require(b, name, source, compare(l, r), key)
		return
	}
	switch tag, wanted := admit(b, name, source, model.True, key); {
	case !wanted:
	case relation == LE:
		b.RequireLE(tag, l, r)
	case relation == GE:
		b.RequireGE(tag, l, r)
	default:
		b.RequireEQ(tag, l, r)
	}
}

// admit notes a requirement, and returns its tag if it belongs in the problem.
func admit[K comparable](b *Builder, name, source string, holds model.Cond, key K) (model.Tag, bool) {
	b.Tick()
	switch at := b.lazy.at; {
	case at != nil && (!at.Holds(b.guard) || at.Holds(holds)), at == nil && b.lazy.only:
		return model.Tag{}, false
	case at != nil:
		b.lazy.broken++
		b.lazy.note(source)
	case b.trace != nil:
		b.trace.requirements = append(b.trace.requirements, requirement{site{name, source}, key, b.guard, holds})
	}
	known, _ := b.families.get(site{name, source})
	family, ok := known.(*model.Family[K])
	if !ok {
		family = model.NewFamily(b.Builder, name, source, keyParts[K])
		if b.families.put(site{name, source}, family); b.byName == nil {
			b.byName = map[string][]any{}
		}
		b.byName[name] = append(b.byName[name], family)
	}
	return family.At(key), true
}

// Duals returns the dual and the slack of each requirement with the name, or
// nils if the solve has none.
func Duals[K comparable](rows Rows, name string) (duals, slacks map[K]float64) {
	if rows.duals == nil {
		return nil, nil
	}
	return ByKey[K](rows.dualTable(), name), ByKey[K](rows.slackTable(), name)
}

// Rows is the solver's answer for each row.
type Rows struct {
	byName        map[string][]any
	duals, slacks []float64
	ranges        sensitivity
}

// Dual is Duals for a requirement without a key.
func (rows Rows) Dual(name string) (dual, slack float64) {
	duals, slacks := Duals[struct{}](rows, name)
	return duals[struct{}{}], slacks[struct{}{}]
}
