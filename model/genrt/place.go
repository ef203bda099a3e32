package genrt

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Place is a part of a plan. Generated code visits the places of the Builder's
// plan beside those of a real one, which tells where each decision is held.
type Place struct {
	*walk
	name   string
	key    []any
	absent bool // the real plan does not reach this far
}

// walk finds, for each column, its name or its value in the real plan.
type walk struct {
	holders []holder
	labels  []model.Label // nil if values are wanted
	held    int
	times   map[model.Sum]shifted
	seen    map[any]bool
	err     error // the first way in which the real plan does not fit
}

// holder is the place that holds a column. If there are several, the one with
// the least rank was assigned the decision and the others are copies.
type holder struct {
	rank  int // 0 if there is none
	field string
	value float64 // NaN if the place is absent
}

// Field returns the place of a struct's field.
func (p Place) Field(name string) Place {
	if p.name != "" && p.labels != nil {
		name = p.name + "." + name
	}
	p.name = name
	return p
}

func (p Place) at(key func() any, absent bool) Place {
	if p.absent = p.absent || absent; p.labels != nil {
		p.key = append(slices.Clip(p.key), key())
	}
	return p
}

// Number visits a number, which is s in the Builder's plan and v in the real one.
func (p Place) Number(s model.Sum, v float64, rank int) {
	if j, coef, constant, ok := s.Term(); ok {
		if coef != 1 || constant != 0 {
			rank += derivedRank
		}
		p.hold(j, (v-constant)/coef, rank)
	}
}

// derivedRank ranks a multiple or shift of a decision below any plain copy.
const derivedRank = 1 << 20

// Bool visits a bool, like Number.
func (p Place) Bool(c model.Cond, v bool, rank int) {
	if j, ok := c.Col(); ok && v {
		p.hold(j, 1, rank)
	} else if ok {
		p.hold(j, 0, rank)
	}
}

func (p Place) hold(j int, value float64, rank int) {
	p.held++
	if p.absent {
		value = math.NaN()
	} else if p.labels == nil && math.IsNaN(value) {
		p.misfit("its %s is NaN", p.name)
	}
	h, label := &p.holders[j], model.Label{Name: p.name, Key: p.key}
	switch rank++; {
	case h.rank == 0 || rank < h.rank:
	case rank > h.rank || h.field != p.name:
		return
	case p.labels == nil:
		if rank < derivedRank && !p.absent && !math.IsNaN(h.value) && !model.Equal(h.value, value) {
			p.misfit("its %s holds one decision twice, as %v and as %v", p.name, min(h.value, value), max(h.value, value))
		}
		return
	case label.String() > p.labels[j].String(): // maps are visited in no fixed order
		return
	}
	if *h = (holder{rank, p.name, value}); p.labels != nil {
		p.labels[j] = label
	}
}

func (w *walk) misfit(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("the plan does not fit the data: "+format, args...)
	}
}

// Slice visits the elements of a slice.
func Slice[S, V any](p Place, s []S, v []V, visit func(Place, S, V)) {
	before := p.held
	for i := range s {
		var value V
		if i < len(v) {
			value = v[i]
		}
		visit(p.at(func() any { return i }, i >= len(v)), s[i], value)
	}
	if len(v) != len(s) && p.held > before && p.labels == nil {
		p.misfit("its %s has %d elements, where the model makes %d", p.name, len(v), len(s))
	}
}

// Map visits the elements of a map. One that the real plan lacks is zero.
func Map[K comparable, S, V any](p Place, s map[K]S, v map[K]V, visit func(Place, S, V)) {
	for key, element := range s {
		visit(p.at(func() any { return key }, false), element, v[key])
	}
}

// Pointer visits what a pointer points to, once.
func Pointer[S, V any](p Place, s *S, v *V, visit func(Place, S, V)) {
	if s == nil || p.seen[s] {
		return
	}
	if p.seen == nil {
		p.seen = map[any]bool{}
	}
	p.seen[s] = true
	before := p.held
	if v != nil {
		visit(p, *s, *v)
		return
	}
	p.absent = true
	if visit(p, *s, *new(V)); p.held > before && p.labels == nil {
		p.misfit("its %s is nil", p.name)
	}
}

// Entries is Map for a map whose keys depend on decisions.
func Entries[K comparable, S, V any](p Place, s map[K]Entry[S], v map[K]V, visit func(Place, S, V)) {
	Map(p, s, v, func(p Place, e Entry[S], value V) {
		if e.Present == model.True {
			visit(p, e.Value, value)
		}
	})
}
