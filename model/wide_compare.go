package model

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

const (
	// astronomic is the size from which a number is a float that absorbs whatever a plan adds to it.
	astronomic = 1 << 80
	// A comparison is made for each combination of options if there are at most
	// fewSplits, or at most maxSplits and no row could hold them.
	fewSplits, maxSplits = 64, 1 << 12
)

// wideCompare compares outsize sums.
func (b *Builder) wideCompare(op op, l, r Sum) Cond {
	if v, w := b.widen(l), b.widen(r); v.astronomic() && w.astronomic() {
		l, r = b.absorbed(v), b.absorbed(w)
	}
	w := b.widen(b.Sub(l.variable(), r.variable())).withoutConstant()
	w.offset = w.offset.plus(twoSum(l.constant, -r.constant))
	if w.near.ref != 0 || len(w.choices) > 0 {
		if b.wellScaled(w, wideSum{}) {
			return b.plainCompare(op, b.linear(w))
		}
	}
	switch op {
	case opAtMost:
		return b.atMostZero(w, atMost)
	case opAtLeast:
		return b.atMostZero(w.neg(), atLeast)
	}
	if w.near.ref != 0 || len(w.choices) != 2 {
		return b.And(b.atMostZero(w, atMost), b.atMostZero(w.neg(), atLeast))
	}
	equal := False
	for _, o := range w.choices[0] {
		rest := w.offset.plus(o.value)
		equal = b.Or(equal, b.And(o.when, b.holdsAmong(w.choices[1], func(x exact) bool { return rest.plus(x).size() <= Tolerance })))
	}
	return equal
}

func (w wideSum) neg() wideSum {
	out := wideSum{near: w.near.Neg(), offset: w.offset.neg()}
	for _, list := range w.choices {
		out.add(list.mapped(exact.neg))
	}
	return out
}

func (w wideSum) astronomic() bool {
	least, most := w.between(0, 0)
	return max(least.size(), most.size()) >= astronomic
}

// absorbed returns w without its near part where the rest is astronomic.
func (b *Builder) absorbed(w wideSum) Sum {
	lost := Truth(w.offset.size() >= astronomic)
	for _, list := range w.choices {
		lost = b.Or(lost, b.holdsAmong(list, func(x exact) bool { return x.size() >= astronomic }))
	}
	w.near = b.If(lost, Sum{}, w.near)
	return b.sum(w)
}

// atMostZero returns the condition w ≤ 0. A row for it is written on the given side, which keeps the sign of its dual.
func (b *Builder) atMostZero(w wideSum, direction side) Cond {
	if least, most := b.limits(w); !most.positive() || least.positive() {
		return Truth(!most.positive())
	}
	if c, ok := b.settleOptions(w, direction); ok {
		return c
	}
	shortest, longest := 0, 1
	for k, list := range w.choices {
		if longest = max(longest, len(list)); len(list) < len(w.choices[shortest]) {
			shortest = k
		}
	}
	splits := w.combinations() / float64(longest)
	switch near := b.declared.of(w.near); {
	case w.near.ref == 0 && len(w.choices) == 2:
		return b.compareRanks(w.choices[0].mapped(w.offset.plus), w.choices[1].mapped(exact.neg))
	case near.whole && len(w.choices) <= 1:
		list, _ := w.only()
		w = wideSum{near: w.near}
		w.add(list.mapped(func(x exact) exact { return x.roundedUp(max(near.step, 1)) }))
	}
	switch spread := w.spread(); {
	case len(w.choices) == 0 || b.wellScaled(w, wideSum{}):
	case len(w.choices) == 1 && longest > fewOptions && spread < exactInFloat:
	case splits <= fewSplits && (w.near.ref != 0 || spread >= huge):
		return b.splitOn(w, shortest, direction)
	case spread < exactInFloat:
	default:
		if c, ok := b.compareMultiples(w, direction); ok {
			return c
		} else if splits <= maxSplits {
			return b.splitOn(w, shortest, direction)
		}
		b.failInexact()
		return False
	}
	if direction == atLeast {
		return b.plainCompare(opAtLeast, b.linear(w).Neg())
	}
	return b.plainCompare(opAtMost, b.linear(w))
}

// settleOptions returns w ≤ 0 if any option decides that whatever the rest of w is.
func (b *Builder) settleOptions(w wideSum, direction side) (Cond, bool) {
	// What comes before and after each choice is summed apart: taking a huge number away again could lose digits.
	n := len(w.choices)
	leastAfter, mostAfter := make([]exact, n+1), make([]exact, n+1)
	leastAfter[n], mostAfter[n] = b.limits(wideSum{near: w.near, offset: w.offset})
	for k, list := range slices.Backward(w.choices) {
		least, most := list.extent()
		leastAfter[k], mostAfter[k] = leastAfter[k+1].plus(least), mostAfter[k+1].plus(most)
	}
	var leastBefore, mostBefore exact
	rest, fails, holds, settled := wideSum{near: w.near, offset: w.offset}, False, False, false
	for k, list := range w.choices {
		tooHigh := func(x exact) bool { return x.plus(leastBefore).plus(leastAfter[k+1]).positive() }
		lowEnough := func(x exact) bool { return !x.plus(mostBefore).plus(mostAfter[k+1]).positive() }
		open := slices.DeleteFunc(slices.Clone(list), func(o option) bool { return tooHigh(o.value) || lowEnough(o.value) })
		if len(open) == 0 {
			return b.holdsAmong(list, lowEnough), true
		}
		if rest.add(open); len(open) < len(list) {
			fails, holds, settled = b.Or(fails, b.holdsAmong(list, tooHigh)), b.Or(holds, b.holdsAmong(list, lowEnough)), true
		}
		least, most := list.extent()
		leastBefore, mostBefore = leastBefore.plus(least), mostBefore.plus(most)
	}
	if !settled {
		return False, false
	}
	return b.And(fails.Not(), b.Or(holds, b.atMostZero(rest, direction))), true
}

// compareRanks returns left ≤ right, by the places of their values in the order of those of right.
func (b *Builder) compareRanks(left, right options) Cond {
	slices.SortStableFunc(right, func(o, p option) int { return o.value.compare(p.value) })
	var l, r Sum
	for _, o := range left {
		rank := sort.Search(len(right), func(k int) bool { return !o.value.minus(right[k].value).positive() })
		l = b.Add(l, b.Num(o.when).Times(float64(rank)))
	}
	for rank, o := range right {
		r = b.Add(r, b.Num(o.when).Times(float64(rank)))
	}
	return b.LE(l, r)
}

// splitOn returns w ≤ 0 as a comparison for each option of one choice.
func (b *Builder) splitOn(w wideSum, choice int, direction side) Cond {
	others, all := slices.Delete(slices.Clone(w.choices), choice, choice+1), True
	for _, o := range w.choices[choice] {
		all = b.And(all, b.Or(o.when.Not(), b.atMostZero(wideSum{w.near, w.offset.plus(o.value), others}, direction)))
	}
	return all
}

// compareMultiples returns w ≤ 0 if all its options are small multiples of one
// number that outweighs the rest: first they count, and then the rest does.
func (b *Builder) compareMultiples(w wideSum, direction side) (Cond, bool) {
	unit := math.Inf(1)
	for _, o := range slices.Concat(w.choices...) {
		if o.value.size() > 0 {
			unit = min(unit, o.value.size())
		}
	}
	rest := wideSum{near: w.near, offset: w.offset}
	if least, most := b.limits(rest); max(least.size(), most.size()) >= unit {
		return False, false
	}
	var count Sum
	var first exact
	for _, o := range slices.Concat(w.choices...) {
		if o.value.size() == unit {
			first = cmp.Or(first, o.value.times(exactly(math.Copysign(1, o.value.high))))
		}
	}
	for _, o := range slices.Concat(w.choices...) {
		multiple := math.Round(o.value.high / unit)
		if math.Abs(multiple) > maxSteps || first.times(exactly(multiple)) != o.value {
			return False, false
		}
		count = b.Add(count, b.Num(o.when).Times(multiple))
	}
	return b.Or(b.LE(count, Const(-1)), b.And(b.LE(count, Sum{}), b.atMostZero(rest, direction))), true
}
