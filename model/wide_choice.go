package model

import (
	"maps"
	"slices"
)

// Pick is Select for cases of which at most one holds. If they are complete,
// one holds wherever the result matters; otherwise the result is 0 without one.
func (b *Builder) Pick(cases []Cond, values []Sum, complete bool) Sum {
	if len(cases) != len(values) || !slices.ContainsFunc(values, b.outsize) || b.unbounded(values...) {
		return b.Select(cases, values)
	}
	if !complete {
		cases, values = append(slices.Clip(cases), b.GE(b.count(cases), Const(1)).Not()), append(slices.Clip(values), Sum{})
	}
	return b.chooseWide(cases, values, func(cases []Cond, values []Sum) (total Sum) {
		for k, c := range cases {
			total = b.Add(total, b.plainIf(c, values[k], Sum{}))
		}
		return total
	})
}

func (b *Builder) wideIf(c Cond, then, otherwise Sum) Sum {
	return b.chooseWide([]Cond{c, c.Not()}, []Sum{then, otherwise}, func(_ []Cond, values []Sum) Sum {
		return b.plainIf(c, values[0], values[1])
	})
}

// chooseWide returns the value whose case holds. Plain does that for ordinary sums.
func (b *Builder) chooseWide(allCases []Cond, values []Sum, plain func([]Cond, []Sum) Sum) Sum {
	var cases []Cond
	var parts []wideSum
	for k, c := range allCases {
		if c != False {
			cases, parts = append(cases, c), append(parts, b.widen(values[k]))
		}
	}
	if len(parts) == 0 {
		return Sum{}
	}
	if b.closeTogether(parts) {
		return b.fromCommonBase(parts, func(values []Sum, _ exact) Sum { return plain(cases, values) })
	}
	// The options of the parts with one choice make one list, and any other choice one of its own.
	var result wideSum
	near := make([]Sum, len(parts))
	takers := map[exact][]Cond{}
	for k, w := range parts {
		// Huge values of two choices may cancel, so no later comparison could settle them one by one.
		if len(w.choices) > 1 && w.spread() >= exactInFloat && w.combinations() <= manyOptions {
			w = b.combined(w)
		}
		list, ok := w.only()
		if near[k] = w.near; !ok {
			list = options{{True, w.offset}}
			for _, other := range w.choices {
				result.add(b.under(cases[k], other))
			}
		}
		for _, o := range list {
			takers[o.value] = append(takers[o.value], b.And(cases[k], o.when))
		}
	}
	var merged options
	for _, v := range slices.SortedFunc(maps.Keys(takers), exact.compare) {
		merged = append(merged, option{b.Any(takers[v]...), v})
	}
	if len(merged) == 2 { // the one that is taken in fewer ways says it all
		rare := 0
		if len(takers[merged[1].value]) <= len(takers[merged[0].value]) {
			rare = 1
		}
		merged[1-rare].when = merged[rare].when.Not()
	}
	result.near = plain(cases, near)
	result.add(merged)
	return b.sum(result)
}

// under returns the choice where c holds, and 0 elsewhere.
func (b *Builder) under(c Cond, list options) options {
	out := options{{when: c.Not()}}
	for _, o := range list {
		out = append(out, option{b.And(c, o.when), o.value})
	}
	return out
}

// closeTogether reports whether a choice among the parts is best made as among
// ordinary sums: either nothing in it is far from the rest, or it would need a
// condition for each of many values that a row can hold after all.
func (b *Builder) closeTogether(parts []wideSum) bool {
	least, most := b.hull(parts...)
	width, values, listed := most.minus(least).high, map[exact]bool{}, false
	if width >= huge {
		return false
	}
	for _, w := range parts {
		near := b.declared.of(w.near)
		if own := near.upper - near.lower; finite(own) && width < large+4*own {
			return true
		}
		values[w.offset] = true
		for _, o := range slices.Concat(w.choices...) {
			values[w.offset.plus(o.value)], listed = true, true
		}
	}
	return width < large || listed && (len(values) > manyOptions || len(values) > fewOptions && b.wellScaled(parts...))
}

// fromCommonBase returns f of the parts, for an f that commutes with adding a
// constant. It counts them from a base if they are all far from zero.
func (b *Builder) fromCommonBase(parts []wideSum, f func(values []Sum, base exact) Sum) Sum {
	var base exact
	least, most := b.hull(parts...)
	if least.high >= large || most.high <= -large {
		if first, _ := (wideSum{offset: parts[0].offset, choices: parts[0].choices}).between(0, 0); first.size() >= huge || first.whole() {
			base = first
		}
	}
	values := make([]Sum, len(parts))
	for k, w := range parts {
		w.offset = w.offset.minus(base)
		values[k] = b.linear(w)
	}
	return b.Add(f(values, base), b.constant(base))
}

// wideMax returns the largest of args, which is known to be at least floor.
func (b *Builder) wideMax(args []Sum, floor float64) Sum {
	var parts []wideSum
	var bar exact // that some argument always reaches
	first := 0
	for k, s := range args {
		parts = append(parts, b.widen(s))
		if least, _ := b.limits(parts[k]); k == 0 || least.compare(bar) > 0 {
			bar, first = least, k
		}
	}
	kept := []wideSum{parts[first]}
	for k, w := range parts {
		if _, most := b.limits(w); k != first && most.compare(bar) > 0 {
			kept = append(kept, w)
		}
	}
	chosen := slices.ContainsFunc(kept, func(w wideSum) bool { return len(w.choices) > 0 })
	switch {
	case len(kept) == 1:
		return args[first]
	case !chosen || b.wellScaled(kept...) || b.closeTogether(kept):
		return b.fromCommonBase(kept, func(values []Sum, base exact) Sum { return b.plainMax(values, floor-base.high) })
	}
	most := args[first]
	for _, w := range kept[1:] {
		most = b.larger(most, b.sum(w))
	}
	return most
}

// larger returns the larger of two sums. If one has options that decide the
// matter, as a running minimum from math.MaxInt has, the rest is an ordinary maximum.
func (b *Builder) larger(s, t Sum) Sum {
	v, w := b.widen(s), b.widen(t)
	if len(v.choices) == 0 {
		s, t, v, w = t, s, w, v
	}
	if len(v.choices) > 1 && len(w.choices) == 0 && v.combinations() <= manyOptions {
		v = b.combined(v)
	}
	if list, ok := v.only(); ok && len(w.choices) == 0 {
		// The value of s is above t where the option is above most, and below where it is below least.
		least, most := b.limits(wideSum{near: b.Sub(w.near, v.near), offset: w.offset})
		above := func(x exact) bool { return x.compare(most) >= 0 }
		below := func(x exact) bool { return !above(x) && x.compare(least) <= 0 }
		open := slices.DeleteFunc(slices.Clone(list), func(o option) bool { return above(o.value) || below(o.value) })
		if len(open) < len(list) {
			value := t
			if len(open) > 0 {
				rest := wideSum{near: v.near}
				rest.add(open)
				value = b.If(b.holdsAmong(list, below), t, b.Max(b.sum(rest), t))
			}
			high := wideSum{near: v.near}
			if kept := slices.DeleteFunc(slices.Clone(list), func(o option) bool { return !above(o.value) }); len(kept) > 0 {
				high.add(kept)
			}
			return b.If(b.holdsAmong(list, above), b.sum(high), value)
		}
	}
	return b.If(b.GE(s, t), s, t)
}

// asIndex returns an ordinary sum that equals index where that is from 0 to below n, and is outside elsewhere.
func (b *Builder) asIndex(index Sum, n int) Sum {
	if !b.hasWide(index) {
		return index
	}
	w := b.widen(index)
	if len(w.choices) > 1 && w.combinations() <= maxSplits {
		w = b.combined(w)
	}
	list, ok := w.only()
	if !ok {
		return b.narrow(index)
	}
	least, most := b.limits(wideSum{near: w.near})
	possible := func(x exact) bool { return x.plus(most).high >= 0 && x.plus(least).high < float64(n) }
	rest := wideSum{near: w.near}
	if open := slices.DeleteFunc(slices.Clone(list), func(o option) bool { return !possible(o.value) }); len(open) > 0 {
		rest.add(open)
	}
	return b.plainIf(b.holdsAmong(list, possible), b.linear(rest), Const(-1))
}

// wideDifferent is AllDifferent for sums with wide terms.
func (b *Builder) wideDifferent(sums []Sum) Cond {
	var parts []wideSum
	takers, listed := map[exact][]Cond{}, true
	for _, s := range sums {
		w := b.widen(s).withoutConstant()
		list, ok := w.only()
		parts, listed = append(parts, w), listed && ok && w.near.ref == 0
		for _, o := range list {
			takers[o.value] = append(takers[o.value], o.when)
		}
	}
	all := True
	switch {
	case listed:
		for _, v := range slices.SortedFunc(maps.Keys(takers), exact.compare) {
			if len(takers[v]) > 1 {
				all = b.And(all, b.LE(b.count(takers[v]), Const(1)))
			}
		}
	case b.wellScaled(parts...):
		b.fromCommonBase(parts, func(values []Sum, _ exact) Sum {
			all = b.AllDifferent(values...)
			return Sum{}
		})
	default:
		all = b.pairwiseDifferent(sums)
	}
	return all
}
