package model

import (
	"errors"
	"math"
	"slices"
)

// Data has numbers that no row can hold: math.MaxInt for "no limit", 64-bit
// ids, times in nanoseconds. A sum keeps those in a term of their own, a wide
// definition, which lists their exact values and the conditions that choose
// them. Comparisons, maxima and objectives take that term apart, so that only
// the outcome for each value reaches the matrix.

const (
	// large is the distance between the values of a choice from which they stay out of its rows.
	large = 1 << 30
	// huge is the size from which a constant is wide. A few below it add up exactly.
	huge = 1 << 49
	// exactInFloat is the size up to which a float64 holds every integer.
	exactInFloat = 1 << 53
	// reachable bounds a sum whose columns have no bounds. It is above a time in nanoseconds, and below math.MaxInt/2.
	reachable = 1 << 61
	// maxSteps is how many of its smallest steps a row may span and still be exact.
	maxSteps = 1 << 24
	// A choice among choices lists its values if they are few, or not many and no row could tell them apart.
	fewOptions, manyOptions = 4, 64
)

var errInexact = errors.New("it computes with numbers too large to be exact (a float64 holds whole numbers up to 2^53); " +
	"count from a nearer origin or in larger units, and forbid a choice with a requirement, not a huge number")

// option is a value and the condition under which it is taken.
type option struct {
	when  Cond
	value exact
}

// options has at most one that holds, and exactly one wherever the value matters.
type options []option

func (list options) extent() (least, most exact) {
	byValue := func(o, p option) int { return o.value.compare(p.value) }
	return slices.MinFunc(list, byValue).value, slices.MaxFunc(list, byValue).value
}

func (list options) mapped(f func(exact) exact) options {
	out := make(options, len(list))
	for k, o := range list {
		out[k] = option{o.when, f(o.value)}
	}
	return out
}

// wideSum is near + offset + the value of each choice.
type wideSum struct {
	near    Sum
	offset  exact
	choices []options
}

// add adds a choice, which is a constant if it has one option.
func (w *wideSum) add(list options) {
	if len(list) == 1 {
		w.offset = w.offset.plus(list[0].value)
	} else {
		w.choices = append(slices.Clip(w.choices), list)
	}
}

// only returns the values of w less its near part, if it has at most one choice.
func (w wideSum) only() (options, bool) {
	switch len(w.choices) {
	case 0:
		return options{{True, w.offset}}, true
	case 1:
		return w.choices[0].mapped(w.offset.plus), true
	}
	return nil, false
}

// spread returns how far apart the values of the choices lie, in all.
func (w wideSum) spread() float64 {
	total := 0.0
	for _, list := range w.choices {
		least, most := list.extent()
		total += most.minus(least).high
	}
	return total
}

// combinations returns the number of ways to take an option of each choice.
func (w wideSum) combinations() float64 {
	n := 1.0
	for _, list := range w.choices {
		n *= float64(len(list))
	}
	return n
}

// Exactly returns the constant high + low, which may have more digits than a
// float64. It is meant for generated code, as are Scale, Pick and ExactValue.
func (b *Builder) Exactly(high, low float64) Sum { return b.constant(twoSum(high, low)) }

func (b *Builder) constant(v exact) Sum {
	if v.size() < huge {
		return Const(v.high)
	}
	s, ok := b.constants[v]
	if !ok {
		if s = b.defineWide(options{{True, v}}); b.constants == nil {
			b.constants = map[exact]Sum{}
		}
		b.constants[v] = s
	}
	return s
}

func (b *Builder) defineWide(list options) Sum {
	least, most := list.extent()
	o := &operands{options: list, within: span{lower: least.high, upper: most.high, whole: true}}
	for _, each := range list {
		o.args = append(o.args, each.when.value())
		o.within.admit(each.value.high, true)
		o.within.admit(each.value.low, true)
	}
	b.wide = true
	return single(b.define(definition{op: opWide, operands: o}))
}

func (b *Builder) isWide(id int32) bool {
	return id+1 >= firstDefinition && b.definition(id+1).op == opWide
}

// hasWide reports whether s has a wide term, even one that cancels.
func (b *Builder) hasWide(s Sum) bool { return b.wide && s.ref != 0 && b.findWide(s) }

func (b *Builder) findWide(s Sum) (found bool) {
	b.arena.each(s.ref, s.coef, func(r ref, _ float64) { found = found || b.isWide(r-1) })
	return found
}

// outsize reports whether s has a wide term or a large constant.
func (b *Builder) outsize(s Sum) bool {
	return math.Abs(s.constant) >= large && finite(s.constant) || b.hasWide(s)
}

// widen takes s apart.
func (b *Builder) widen(s Sum) wideSum {
	w := wideSum{near: s}
	if b.hasWide(s) {
		all := b.termsOf(s)
		index, value := slices.Clone(all.index), slices.Clone(all.value)
		w.near = Const(s.constant)
		for k, id := range index {
			if b.isWide(id) && finite(value[k]) {
				w.add(b.definition(id + 1).options.mapped(exactly(value[k]).times))
			} else {
				w.near = b.Add(w.near, single(id+1).Times(value[k]))
			}
		}
	}
	// A large constant stays where it only offsets large columns.
	if k := math.Abs(s.constant); k >= large && finite(k) {
		if least, most := b.hull(wideSum{near: w.near}); k >= huge || least.high >= large/2 || most.high <= -large/2 {
			w = w.withoutConstant()
		}
	}
	return w
}

func (w wideSum) withoutConstant() wideSum {
	if finite(w.near.constant) {
		w.near, w.offset = w.near.variable(), w.offset.plus(exactly(w.near.constant))
	}
	return w
}

// sum puts w together again.
func (b *Builder) sum(w wideSum) Sum {
	if list, ok := w.only(); ok && len(list) > 1 {
		return b.Add(w.near, b.defineWide(list))
	}
	total := b.Add(w.near, b.constant(w.offset))
	for _, list := range w.choices {
		total = b.Add(total, b.defineWide(list))
	}
	return total
}

// linear returns w as an ordinary sum, rounded. A choice among whole or huge numbers
// counts from the one nearest to zero, so that the digits they share cancel.
func (b *Builder) linear(w wideSum) Sum {
	total, offset := w.near, w.offset
	for _, list := range w.choices {
		var base exact
		if nearest := slices.MinFunc(list, bySize).value; nearest.size() >= huge || !slices.ContainsFunc(list, option.fractional) {
			base = nearest
		}
		for _, o := range list {
			if step := o.value.minus(base).high; step != 0 {
				total = b.Add(total, b.Num(o.when).Times(step))
			}
		}
		offset = offset.plus(base)
	}
	return total.variable().Plus(offset.plus(exactly(total.constant)).high)
}

func bySize(o, p option) int { return exactly(o.value.size()).compare(exactly(p.value.size())) }

func (o option) fractional() bool { return !o.value.whole() }

// narrow returns s without wide terms, or fails if that cannot be exact.
func (b *Builder) narrow(s Sum) Sum {
	if !b.hasWide(s) {
		return s
	}
	w := b.widen(s)
	if least, most := b.hull(w); max(least.size(), most.size()) > exactInFloat {
		b.failInexact()
		return Sum{}
	}
	return b.linear(w)
}

// failInexact fails at the line that is being built.
func (b *Builder) failInexact() {
	b.Fail(b.Site("", b.book.sourceOf(firstDefinition+ref(b.definitions.n))), errInexact)
}

// hull returns the least and the most that any of the sums can be. A missing
// bound counts as the other one, or as zero: it asks where the values start.
func (b *Builder) hull(sums ...wideSum) (least, most exact) {
	for k, w := range sums {
		values := b.declared.of(w.near)
		if !finite(values.lower) {
			values.lower = min(0, values.upper)
		}
		if !finite(values.upper) {
			values.upper = max(0, values.lower)
		}
		low, high := w.between(values.lower, values.upper)
		if k == 0 || low.compare(least) < 0 {
			least = low
		}
		if k == 0 || high.compare(most) > 0 {
			most = high
		}
	}
	return least, most
}

// limits returns bounds on w that hold in any plan of reachable size.
func (b *Builder) limits(w wideSum) (least, most exact) {
	values := b.declared.of(w.near)
	return w.between(min(max(values.lower, -reachable), values.upper), max(min(values.upper, reachable), values.lower))
}

// between returns the range of w, given that of its near part.
func (w wideSum) between(lower, upper float64) (least, most exact) {
	least, most = w.offset, w.offset
	for _, list := range w.choices {
		low, high := list.extent()
		least, most = least.plus(low), most.plus(high)
	}
	return least.plus(exactly(lower)), most.plus(exactly(upper))
}

// wellScaled reports whether the sums, as ordinary ones, take so few of their
// smallest steps from end to end that the solver tells their values apart.
func (b *Builder) wellScaled(sums ...wideSum) bool {
	steps := span{whole: true}
	for _, w := range sums {
		values := b.declared.of(w.near)
		steps.admit(values.step, values.whole)
		steps.admit(w.offset.minus(sums[0].offset).high, true)
		for _, list := range w.choices {
			for _, o := range list {
				steps.admit(o.value.minus(list[0].value).high, true)
			}
		}
	}
	if !steps.whole {
		steps.step = 1
	}
	least, most := b.hull(sums...)
	width := most.minus(least).high
	return width < huge && width <= maxSteps*max(steps.step, 1)
}

// holdsAmong returns the condition that an option that passes the test is taken.
func (b *Builder) holdsAmong(list options, test func(exact) bool) Cond {
	var in, out []Cond
	for _, o := range list {
		if test(o.value) {
			in = append(in, o.when)
		} else {
			out = append(out, o.when)
		}
	}
	switch {
	case len(in) == 0 || len(out) == 0:
		return Truth(len(out) == 0)
	case len(in) == 1:
		return in[0]
	case len(out) == 1:
		return out[0].Not()
	}
	return b.GE(b.count(in), Const(1))
}

// valueOf returns the value of the option that holds.
func (list options) valueOf(holds func(Cond) bool) exact {
	return list[max(0, slices.IndexFunc(list, func(o option) bool { return holds(o.when) }))].value
}

// ExactValue returns the value of s at the point as high + low. The point may
// be nil if s is a constant.
func (b *Builder) ExactValue(at *Point, s Sum) (high, low float64) {
	w := b.widen(s)
	near := w.near.constant
	if at != nil {
		near = at.Value(w.near)
		for _, list := range w.choices {
			w.offset = w.offset.plus(list.valueOf(at.Holds))
		}
	}
	if !finite(near) {
		return near, 0
	}
	total := w.offset.plus(exactly(near))
	return total.high, total.low
}
