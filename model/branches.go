package model

import (
	"math"
	"slices"
	"sort"
)

// A big-M matters only where its row is switched off, so it may use what holds
// there: the test that failed, and the requirements of the other branch. With two
// cases that gives the hull of their bounds. With more, one row over all does.

// boundSource is what a big-M's bound came from.
type boundSource uint8

const (
	declaredBounds boundSource = iota
	otherRows                  // the requirements, on the same sum or by propagation
	otherBranch                // what holds where the row is off
)

type interval struct{ lower, upper float64 }

var anything = interval{math.Inf(-1), math.Inf(1)}

func (i interval) meet(j interval) interval {
	return interval{max(i.lower, j.lower), min(i.upper, j.upper)}
}

// branchKey is a base under a condition.
type branchKey struct {
	when Cond
	base ref
}

// branchBound says that a base is within an interval wherever a condition holds.
type branchBound struct {
	when Cond
	base Sum
	interval
}

// someConjuncts returns c and up to a few of its parts.
func (f *finisher) someConjuncts(c Cond) []Cond {
	parts := append(make([]Cond, 0, 4), c)
	for k := 0; k < len(parts) && len(parts) < 2*branchFacts; k++ {
		if d := f.logic(parts[k]); d != nil && d.op == opAnd && !parts[k].negated() {
			parts = append(parts, d.left, d.right)
		}
	}
	return parts
}

// boundOf returns the bound that c itself is.
func (f *finisher) boundOf(c Cond) branchBound {
	d := f.logic(c)
	switch {
	case d == nil || d.op == opAnd || d.op == opEqual && c.negated() || !d.sum.isModerate():
		v := Truth(!c.negated()).value().constant
		return branchBound{c, single(c.ref()), interval{v, v}}
	case d.op == opEqual:
		return branchBound{c, d.sum.base(), interval{-d.sum.constant / d.sum.coef, -d.sum.constant / d.sum.coef}}
	}
	s, direction := d.sum, d.side()
	if c.negated() {
		if direction = -direction; f.declared.of(s.variable()).whole {
			s, _ = f.threshold(s, d.side(), false)
		}
	}
	if float64(direction)*s.coef > 0 {
		return branchBound{c, s.base(), interval{math.Inf(-1), -s.constant / s.coef}}
	}
	return branchBound{c, s.base(), interval{-s.constant / s.coef, math.Inf(1)}}
}

// learn notes the bounds that are required under a guard, and appends them to all.
func (f *finisher) learn(all []branchBound, guard, holds Cond) []branchBound {
	if f.asWritten || guard.ref() == 0 || holds.ref() == 0 {
		return all
	}
	if f.branchBounds == nil {
		f.branchBounds = map[branchKey]interval{}
	}
	for _, part := range f.someConjuncts(holds) {
		if d := f.logic(part); d != nil && d.op == opAnd {
			continue
		}
		b := f.boundOf(part)
		key := branchKey{guard, b.base.ref}
		if known, ok := f.branchBounds[key]; ok {
			f.branchBounds[key] = known.meet(b.interval)
		} else {
			f.branchBounds[key], all = b.interval, append(all, branchBound{guard, b.base, b.interval})
		}
	}
	return all
}

// within returns the values that s has in the feasible plans in which c holds, or more.
func (f *finisher) within(c Cond, s Sum) interval { return f.withinBounds(f.boundsOf(c), s) }

// boundsOf returns the bounds that c and its parts are.
func (f *finisher) boundsOf(c Cond) (own []branchBound) {
	if f.asWritten || c.ref() == 0 {
		return nil
	}
	for _, part := range f.someConjuncts(c) {
		own = append(own, f.boundOf(part))
	}
	return own
}

// withinBounds is within for a condition whose bounds are known, which take a pass over its sums.
func (f *finisher) withinBounds(own []branchBound, s Sum) interval {
	values := f.ranges.of(s)
	plain := interval{values.lower, values.upper}
	if own == nil || s.ref == 0 {
		return plain
	}
	narrowed := false
	term := func(r ref, coef float64, known interval) interval {
		for _, b := range own {
			if b.base.ref == r {
				known, narrowed = known.meet(b.interval), true
			}
			if required, ok := f.branchBounds[branchKey{b.when, r}]; ok {
				known, narrowed = known.meet(required), true
			}
		}
		if coef < 0 {
			known.lower, known.upper = known.upper, known.lower
		}
		return interval{times(coef, known.lower), times(coef, known.upper)}
	}
	total, t := interval{s.constant, s.constant}, f.termsOf(s)
	for k, id := range t.index {
		known := f.ranges.ofRef(id + 1)
		part := term(id+1, t.value[k], interval{known.lower, known.upper})
		total = interval{total.lower + part.lower, total.upper + part.upper}
	}
	if whole := term(s.ref, s.coef, anything); narrowed {
		return plain.meet(total).meet(interval{whole.lower + s.constant, whole.upper + s.constant})
	}
	return plain
}

// reachWhere returns how far s can go on the given side where c holds, and notes why.
func (f *finisher) reachWhere(c Cond, s Sum, direction side) float64 {
	values := f.within(c, s)
	reach := span{lower: values.lower, upper: values.upper}.reach(direction)
	switch reach {
	case f.declared.of(s).reach(direction):
		f.source = declaredBounds
	case f.ranges.of(s).reach(direction):
		f.source = otherRows
	default:
		f.source = otherBranch
	}
	if math.Abs(reach) < cancelled*math.Abs(s.constant) {
		return 0
	}
	return reach
}

// learnBranches notes what every implication requires, and writes the hulls of the cases of each encoded integer.
func (f *finisher) learnBranches() {
	var bounds []branchBound
	for k := range f.implied.n {
		i := f.implied.at(k)
		from := len(bounds)
		bounds = f.learn(bounds, i.guard, i.holds)
		if len(bounds) > from && (i.guard.negated() || f.encodingOf(i.guard) < 0) {
			bounds = bounds[:from]
		}
	}
	slices.SortStableFunc(bounds, func(a, b branchBound) int { return f.encodingOf(a.when) - f.encodingOf(b.when) })
	for len(bounds) > 0 {
		e := f.encodingOf(bounds[0].when)
		n := sort.Search(len(bounds), func(k int) bool { return f.encodingOf(bounds[k].when) > e })
		f.At(f.book.sourceOf(f.encoded[e].first))
		f.writeHull(Tag{}, bounds[:n], f.encoded[e].count)
		bounds = bounds[n:]
	}
	f.At("")
}

// encodingOf returns the place in f.encoded of the encoding of which c is a column, or -1.
func (f *reformulation) encodingOf(c Cond) int {
	k := sort.Search(len(f.encoded), func(k int) bool { return f.encoded[k].first > c.ref() }) - 1
	if k < 0 || int(c.ref()-f.encoded[k].first) >= f.encoded[k].count {
		return -1
	}
	return k
}

// writeHull bounds each base by the bounds of the case that holds. Of the given number of cases exactly one does.
func (f *finisher) writeHull(tag Tag, bounds []branchBound, cases int) {
	slices.SortStableFunc(bounds, func(a, b branchBound) int { return int(int64(a.base.ref) - int64(b.base.ref)) })
	for len(bounds) > 0 {
		base := bounds[0].base
		n := sort.Search(len(bounds), func(k int) bool { return bounds[k].base.ref > base.ref })
		for _, s := range [...]Sum{base, base.Neg()} {
			if n > 1 {
				f.boundByCases(tag, s, bounds[:n], n == cases)
			}
		}
		bounds = bounds[n:]
	}
}

// boundByCases writes s ≤ Σ (the most that s can be in a case)·case.
func (f *finisher) boundByCases(tag Tag, s Sum, cases []branchBound, complete bool) {
	values, limits := f.ranges.of(s), make([]float64, len(cases))
	for k, b := range cases {
		limits[k] = f.within(b.when, s).upper
	}
	top, limit := values.upper, Sum{}
	if complete {
		top = slices.Max(limits)
	}
	for k, b := range cases {
		if limits[k] < top {
			limit = f.Add(limit, b.when.value().Times(limits[k]-top))
		}
	}
	if (limit.size > 1 || complete) && top-slices.Min(limits) <= maxBigM*values.largest && (limit.size > 0 || top < values.upper) {
		f.book.note(caseHull, tag)
		f.redundant(func() { f.RequireLE(tag.auxiliary(), s, limit.Plus(top)) })
	}
}

// redundant has write add rows that others imply, and that Problem.Unstrengthened frees.
func (f *finisher) redundant(write func()) {
	from := f.book.rows.n
	write()
	for i := from; i < f.book.rows.n; i++ {
		f.book.redundant = append(f.book.redundant, int32(i))
	}
}

// chooseBox enforces one of several options, if some bound a value on more than
// one side, by a binary for each and the hull of their bounds.
func (f *finisher) chooseBox(tag Tag, options []Cond) bool {
	isBox := func(c Cond) bool {
		d := f.logic(c)
		return d != nil && d.op >= opEqual && !c.negated()
	}
	if f.asWritten || f.host != nil || !slices.ContainsFunc(options, isBox) || slices.ContainsFunc(options, func(c Cond) bool { return !f.inline(c) }) {
		return false
	}
	var bounds []branchBound
	chosen := make([]Cond, len(options))
	for k, option := range options {
		chosen[k] = f.binary()
		bounds = f.learn(bounds, chosen[k], option)
	}
	f.RequireEQ(tag, f.count(chosen), Const(1))
	for k, option := range options {
		f.enforce(tag, chosen[k], option)
	}
	f.writeHull(tag, bounds, len(options))
	return true
}

// switchEachTerm adds a row for each term of a sum that guard holds at its very
// least or most, as a closed depot does what it ships. Together they are the convex
// hull, and one row for the whole sum is far from it.
func (f *finisher) switchEachTerm(tag Tag, guard Cond, s Sum, direction side) {
	if s = s.Times(float64(direction)); f.asWritten || f.host != nil || s.size < 2 || guard == True || f.declared.of(s).lower != 0 {
		return
	}
	all, total, off := f.expand(s), 0.0, f.boundsOf(guard.Not())
	parts, reaches := make([]Sum, len(all)), make([]float64, len(all))
	for k, term := range all {
		part := single(term.ref).Times(math.Copysign(1, term.coef))
		parts[k] = part.Plus(-f.declared.of(part).lower)
		reaches[k] = f.withinBounds(off, parts[k]).upper
		if total += math.Abs(term.coef) * reaches[k]; !(reaches[k] <= maxBigM*f.ranges.of(part).largest) {
			return
		}
	}
	// Where a capacity lets only a few terms be large at once, the one row does nearly as well.
	if f.withinBounds(off, s).upper*float64(len(all)) < fewTerms*total {
		return
	}
	f.book.note(termByTerm, tag)
	f.redundant(func() {
		for k, part := range parts {
			f.RequireLE(tag.auxiliary(), part, f.number(guard.Not()).Times(reaches[k]))
		}
	})
}

// fewTerms is the number of a sum's terms that must fit its capacity, at their
// largest and on average, for each to get a row.
const fewTerms = 5
