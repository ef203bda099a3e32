package model

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

const (
	// smallDomain is the number of values up to which an integer that is
	// compared for equality gets a binary for each.
	smallDomain = 16
	// maxAssignment is the number of binaries past which AllDifferent is written pairwise.
	maxAssignment = 1 << 20
)

// encoding is a binary for each value of a sum, of which exactly one is on.
type encoding struct {
	first        ref
	count        int
	lowest, step float64 // binary k stands for the value lowest + k·step
}

func (e encoding) value(k int) float64 { return e.lowest + float64(k)*e.step }

// is returns the condition that the sum equals v.
func (e encoding) is(v float64) Cond {
	k := math.Round((v - e.lowest) / e.step)
	if !(k >= 0 && k < float64(e.count)) || math.Abs(e.value(int(k))-v) > Tolerance {
		return False
	}
	return literal(e.first + ref(k))
}

// encode returns the encoding of s, making one if s has at most limit values.
// Multiples and shifts of one column share their binaries.
func (b *Builder) encode(tag Tag, s Sum, limit int) (encoding, bool) {
	base, scale := s.variable(), 1.0
	if s.ref > 0 {
		base, scale = single(s.ref), s.coef
	}
	if !finite(scale) || !finite(s.constant) || math.Abs(scale) < Margin {
		return encoding{}, false
	}
	e, ok := b.encodings[base]
	if !ok {
		if limit == 0 {
			return e, false
		}
		values := b.declared.of(base)
		count := values.count()
		if !(count >= 1 && count <= float64(limit)) {
			return e, false
		}
		e = b.oneHot(tag.auxiliary(), base, encoding{count: int(count), lowest: values.lower, step: max(values.step, 1)})
		if b.encodings == nil {
			b.encodings = map[Sum]encoding{}
		}
		b.encodings[base] = e
	}
	e.lowest, e.step = scale*e.lowest+s.constant, scale*e.step
	return e, true
}

// oneHot makes the binaries of e, and the rows that hold s at one of its values.
func (b *Builder) oneHot(tag Tag, s Sum, e encoding) encoding {
	e.first = firstDefinition + ref(b.definitions.n)
	var ones, value Sum
	for k := range e.count {
		ones = b.Add(ones, single(b.define(definition{op: opValue, sum: s.Plus(-e.value(k))})))
	}
	for k := range e.count {
		value = b.Add(value, single(e.first+ref(k)).Times(float64(k)*e.step))
	}
	b.RequireEQ(tag, ones, Const(1))
	b.RequireEQ(tag, s, value.Plus(e.lowest))
	return e
}

type choiceKey struct {
	index Sum
	guard Cond
	n     int
}

// Choice returns the conditions index = 0, …, index = n-1, and requires under
// tag that one of them holds wherever guard does. Elsewhere at most one holds,
// not necessarily the true one. Uses of the same index share their binaries,
// and the caller must not change the slice.
func (b *Builder) Choice(tag Tag, guard Cond, index Sum, n int) []Cond {
	key := choiceKey{index, guard, n}
	if cases, ok := b.choices[key]; ok {
		return cases
	}
	cases := make([]Cond, max(n, 0))
	index = b.asIndex(index, n)
	values := b.declared.of(index)
	if !values.whole {
		b.Fail(tag, errors.New("the index is not always a whole number"))
		return cases
	}
	if k, ok := index.Constant(); ok || n <= 0 {
		if ok && k >= 0 && k < float64(n) {
			cases[int(k)] = True
		} else {
			b.Require(tag, guard.Not())
		}
		return cases
	}
	e, ok := b.encode(tag, index, 2*n+smallDomain)
	if !ok {
		e = b.oneHot(tag, b.If(guard, index, Sum{}), encoding{count: n, step: 1})
	}
	for k := range cases {
		cases[k] = e.is(float64(k))
	}
	if ok && (values.lower < 0 || values.upper >= float64(n)) {
		b.RequireGE(tag, b.count(cases), b.Num(guard))
	}
	if b.choices == nil {
		b.choices = map[choiceKey][]Cond{}
	}
	b.choices[key] = cases
	return cases
}

// count returns the number of the conditions that hold.
func (b *Builder) count(conds []Cond) Sum {
	var total Sum
	for _, c := range conds {
		total = b.Add(total, b.Num(c))
	}
	return total
}

// Pairs returns the conditions first[i] and second[j], at i·len(second)+j. Of
// each argument at most one may hold, as of a Choice. The pairs are tied to
// the arguments by their row and column sums, which is tighter than And.
func (b *Builder) Pairs(first, second []Cond) []Cond {
	pairs := make([]Cond, 0, len(first)*len(second))
	for _, c := range first {
		for _, d := range second {
			if c.ref() == 0 || d.ref() == 0 {
				pairs = append(pairs, b.And(c, d))
			} else {
				pairs = append(pairs, literal(b.define(definition{op: opPair, left: c, right: d})))
			}
		}
	}
	tag, n, from := Tag{}.auxiliary(), len(second), b.rows.n
	for i, c := range first {
		b.RequireLE(tag, b.count(pairs[i*n:(i+1)*n]), b.Num(c))
	}
	for j, d := range second {
		var total Sum
		for i := range first {
			total = b.Add(total, b.Num(pairs[i*n+j]))
		}
		b.RequireLE(tag, total, b.Num(d))
	}
	b.RequireGE(tag, b.count(pairs), b.Add(b.count(first), b.count(second)).Plus(-1))
	b.pairings = append(b.pairings, pairing{slices.Clone(first), slices.Clone(second), slices.Clone(pairs), from, b.rows.n})
	return pairs
}

// Select returns the sum of the values whose cases hold: for a Choice, the value chosen.
func (b *Builder) Select(cases []Cond, values []Sum) Sum {
	var total Sum
	if len(cases) != len(values) {
		b.Fail(b.caller("Select", nil), fmt.Errorf("%d cases for %d values", len(cases), len(values)))
		return total
	}
	for k, c := range cases {
		total = b.Add(total, b.If(c, values[k], Sum{}))
	}
	return total
}

// Lookup returns table[index], and holds index in range wherever guard holds.
func (b *Builder) Lookup(tag Tag, guard Cond, index Sum, table []float64) Sum {
	values := make([]Sum, len(table))
	for k, v := range table {
		values[k] = Const(v)
	}
	return b.Pick(b.Choice(tag, guard, index, len(table)), values, guard == True)
}

// AllDifferent returns the condition that no two of the sums are equal. For
// integers with bounds it is the assignment formulation: a binary for each sum
// and value, and a row for each value. Otherwise it compares each pair.
func (b *Builder) AllDifferent(sums ...Sum) Cond {
	if slices.ContainsFunc(sums, b.hasWide) {
		return b.wideDifferent(sums)
	}
	binaries := 0.0
	for _, s := range sums {
		binaries += b.declared.of(s).count()
	}
	// Few sums with many values each are better kept apart in pairs.
	pairs := float64(len(sums)) * float64(len(sums)-1) / 2
	if !(binaries <= min(maxAssignment, smallDomain*pairs)) {
		return b.pairwiseDifferent(sums)
	}
	takers := map[float64][]Cond{}
	for _, s := range sums {
		if k, ok := s.Constant(); ok {
			takers[k] = append(takers[k], True)
			continue
		}
		e, ok := b.encode(Tag{}, s, maxAssignment)
		if !ok {
			return b.pairwiseDifferent(sums)
		}
		for k := range e.count {
			takers[e.value(k)] = append(takers[e.value(k)], literal(e.first+ref(k)))
		}
	}
	all := True
	for _, v := range slices.Sorted(maps.Keys(takers)) {
		if len(takers[v]) > 1 {
			all = b.And(all, b.LE(b.count(takers[v]), Const(1)))
		}
	}
	return all
}

func (b *Builder) pairwiseDifferent(sums []Sum) Cond {
	all := True
	for k, s := range sums {
		for _, t := range sums[:k] {
			all = b.And(all, b.NE(t, s))
		}
	}
	return all
}
