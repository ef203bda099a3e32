package genrt

import (
	"cmp"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Natural is the order of numbers and strings.
func Natural[K cmp.Ordered](a, b K) int { return cmp.Compare(a, b) }

// FalseFirst is the order of bools.
func FalseFirst[K ~bool](a, b K) int {
	switch {
	case a == b:
		return 0
	case bool(b):
		return -1
	}
	return 1
}

func sortedKeys[K comparable, V any](m map[K]V, order func(a, b K) int) []K {
	keys := slices.AppendSeq(make([]K, 0, len(m)), maps.Keys(m))
	slices.SortFunc(keys, order)
	return keys
}

// All is maps.All in the given order. As in a range over m, an entry that is
// deleted before its turn is left out.
func All[K comparable, V any](m map[K]V, order func(a, b K) int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, key := range sortedKeys(m, order) {
			if value, ok := m[key]; ok && !yield(key, value) {
				return
			}
		}
	}
}

// Keys is maps.Keys in the given order.
func Keys[K comparable, V any](m map[K]V, order func(a, b K) int) iter.Seq[K] {
	return func(yield func(K) bool) { All(m, order)(func(key K, _ V) bool { return yield(key) }) }
}

// Values is maps.Values in the given order of keys.
func Values[K comparable, V any](m map[K]V, order func(a, b K) int) iter.Seq[V] {
	return func(yield func(V) bool) { All(m, order)(func(_ K, value V) bool { return yield(value) }) }
}

// Entry is an element of a map to which keys are added under decisions.
type Entry[V any] struct {
	Value   V // zero where Present is false
	Present model.Cond
}

// Get returns the results of a map index with two.
func (e Entry[V]) Get() (V, model.Cond) { return e.Value, e.Present }

// Always returns an Entry that every plan has.
func Always[V any](value V) Entry[V] { return Entry[V]{value, model.True} }

// Put returns old with a new value, present also for the plans that run the current statement.
func Put[V any](b *Builder, old Entry[V], value V) Entry[V] {
	return Entry[V]{value, b.Or(old.Present, b.guard)}
}

// Len returns the number of keys that are present.
func Len[K comparable, V any](b *Builder, m map[K]Entry[V]) model.Sum {
	present := make([]model.Cond, 0, len(m))
	for _, e := range m {
		present = append(present, e.Present)
	}
	slices.Sort(present)
	var count model.Sum
	for _, c := range present {
		count = b.Add(count, b.Num(c))
	}
	return count
}

// Settled returns m as a plain map. Every plan must have all its keys.
func Settled[K comparable, V any](m map[K]Entry[V]) map[K]V {
	return ConvertMap(m, func(e Entry[V]) V {
		if e.Present != model.True {
			panic(failure{errors.New("which keys this map has depends on a decision; add all of them first, or range over the map itself")})
		}
		return e.Value
	})
}

// ConvertSlice returns a copy of s with each element converted.
func ConvertSlice[A, B any](s []A, convert func(A) B) []B {
	if s == nil {
		return nil
	}
	out := make([]B, len(s))
	for i, a := range s {
		out[i] = convert(a)
	}
	return out
}

// ConvertMap returns a copy of m with each element converted, in no fixed order.
func ConvertMap[K comparable, A, B any](m map[K]A, convert func(A) B) map[K]B {
	if m == nil {
		return nil
	}
	out := make(map[K]B, len(m))
	for key, a := range m {
		out[key] = convert(a)
	}
	return out
}

// ConvertPointer returns a pointer to a converted copy of *p. While it
// converts, p stands for that same copy, so cycles are kept.
func ConvertPointer[A, B any](b *Builder, p *A, convert func(A) B) *B {
	if p == nil {
		return nil
	}
	key := [2]any{p, (*B)(nil)}
	if out, ok := b.copies[key]; ok {
		return out.(*B)
	}
	if b.copies == nil {
		b.copies = map[[2]any]any{}
		defer func() { b.copies = nil }()
	}
	out := new(B)
	b.copies[key] = out
	*out = convert(*p)
	return out
}
