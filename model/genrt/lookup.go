package genrt

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// table is a sum that equals the value whose case holds.
type table struct {
	sum    model.Sum
	cases  []model.Cond
	values []model.Sum
}

func (b *Builder) choice(source string, index model.Sum, n int) []model.Cond {
	b.Tick()
	return b.Choice(b.tag("index in range", source), b.guard, index, n)
}

// each yields the place of each case that some plan takes, under its guard.
func (b *Builder) each(cases []model.Cond) iter.Seq[int] {
	return func(yield func(int) bool) {
		outer := b.guard
		for i, c := range cases {
			if b.guard = b.And(outer, c); b.Live() && !yield(i) {
				break
			}
		}
		b.guard = outer
	}
}

// Cases yields each value below n that index can take, under the guard that it
// does, and holds index in that range.
func (b *Builder) Cases(source string, index model.Sum, n int) iter.Seq[int] {
	return b.each(b.choice(source, index, n))
}

// Lookup returns at(index), and holds index from 0 to below n.
func (b *Builder) Lookup(source string, index model.Sum, n int, at func(i int) model.Sum) model.Sum {
	t := table{cases: b.choice(source, index, n), values: make([]model.Sum, n)}
	// If each element is a Lookup at one other index, the pairs of their cases are tighter than products.
	var inner []model.Cond
	var grid []model.Sum
	nested := true
	for i := range b.each(t.cases) {
		b.last = table{}
		t.values[i] = at(i)
		if inner == nil && nested {
			inner, grid = b.last.cases, make([]model.Sum, n*len(b.last.cases))
		}
		if nested = nested && inner != nil && b.last.sum == t.values[i] && slices.Equal(b.last.cases, inner); nested {
			copy(grid[i*len(inner):], b.last.values)
		}
	}
	if nested && inner != nil && !slices.Contains(inner, model.True) && !slices.Contains(t.cases, model.True) {
		t.cases, t.values = b.pairsOf(t.cases, inner), grid
	}
	t.sum = b.remember(b.Pick(t.cases, t.values, true), picked{cases: t.cases, complete: true}, t.values...)
	b.last = t
	return t.sum
}

func (b *Builder) pairsOf(first, second []model.Cond) []model.Cond {
	key := binary.AppendUvarint(nil, uint64(len(first)))
	for _, c := range slices.Concat(first, second) {
		key = binary.AppendUvarint(key, uint64(c))
	}
	pairs, ok := b.pairs[string(key)]
	if !ok {
		if pairs = b.Pairs(first, second); b.pairs == nil {
			b.pairs = map[string][]model.Cond{}
		}
		b.pairs[string(key)] = pairs
	}
	return pairs
}

// LookupKey returns at(key) where m has that key, and zero elsewhere.
func LookupKey[K Integer, V any](b *Builder, key model.Sum, m map[K]V, at func(K) model.Sum) model.Sum {
	keys := sortedKeys(m, Natural[K])
	cases, values := make([]model.Cond, len(keys)), make([]model.Sum, len(keys))
	for i, k := range keys {
		cases[i] = b.EQ(key, Whole(b, k))
	}
	for i := range b.each(cases) {
		values[i] = at(keys[i])
	}
	return b.remember(b.Pick(cases, values, false), picked{cases: cases}, append(values, model.Sum{})...)
}

// IsOne is the inverse of Num.
func (b *Builder) IsOne(s model.Sum) model.Cond { return b.GE(s, model.Const(1)) }
