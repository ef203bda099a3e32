package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// A ladder splits a base once at each point where it is tested or bends. Every
// function of the base is then linear in the base, its hinges max(0, base - point)
// and its steps base > point. Hinges that are only pushed down need no binary.
// Otherwise the ladder is the incremental formulation (Markowitz and Manne), whose
// relaxation is the convex hull of all the functions together.
type ladder struct {
	base    Sum
	tag     Tag
	hinges  map[float64]ref
	steps   map[cut]Cond
	written bool
}

func (v *variable) worthSplitting() bool {
	if !v.gated && v.comparisons+v.kinks < 2 || v.related || v.size() <= 2 {
		return false
	}
	least, most := math.Inf(1), math.Inf(-1)
	for c := range v.cuts {
		least, most = min(least, c.at), max(most, c.at)
	}
	// The distances between points become coefficients of binaries.
	return max(most, -least) <= maxBigM*max(v.largest, v.step)
}

func (u *univariates) raiseLadder(v *variable) {
	if v.ladder != nil {
		return
	}
	v.ladder = &ladder{base: u.baseImage(v), tag: u.tag.auxiliary(), hinges: map[float64]ref{}, steps: map[cut]Cond{}}
	u.ladders = append(u.ladders, v.ladder)
	if u.rungs == nil {
		u.rungs = map[ref]*ladder{}
	}
}

// claim reports whether r is a new definition of the given sort, which is from now on a rung of l.
func (u *univariates) claim(l *ladder, r ref, ops ...op) bool {
	if r < firstDefinition || u.rungs[r] != nil || !slices.Contains(ops, u.definition(r).op) {
		return false
	}
	u.rungs[r] = l
	return true
}

// step returns the condition that the base of v is beyond a cut.
func (u *univariates) step(v *variable, c cut) Cond {
	c.at = v.near(c.at)
	excess := v.ladder.base.Plus(-c.at).Times(v.grain)
	step := u.comparison(opAtLeast, excess)
	if c.after {
		step = u.comparison(opAtMost, excess).Not()
	}
	if u.claim(v.ladder, step.ref(), opAtMost, opAtLeast) {
		v.ladder.steps[c] = step
	}
	return step
}

func (u *univariates) hinge(v *variable, at float64) Sum {
	at = v.near(at)
	excess := v.ladder.base.Plus(-at)
	switch {
	case at <= v.lower:
		return excess
	case at >= v.upper:
		return Sum{}
	}
	hinge := u.maximum([]Sum{excess, {}}, 0)
	if excess.ref != 0 && u.claim(v.ladder, hinge.ref, opMax) {
		v.ladder.hinges[at] = hinge.ref
	}
	return hinge
}

// stepsOf returns a condition with up to two cuts in terms of steps.
func (u *univariates) stepsOf(f univariate) (Cond, bool) {
	first := Truth(f.lines[0].offset == 1)
	switch len(f.cuts) {
	case 0:
		return first, true
	case 1:
		return u.step(f.of, f.cuts[0]) ^ first, true
	case 2:
		return u.both(u.step(f.of, f.cuts[0]), u.step(f.of, f.cuts[1]).Not()) ^ first, true
	}
	return False, false
}

// overLadder returns a function in terms of the base, hinges and steps.
func (u *univariates) overLadder(f univariate) Sum {
	v := f.of
	u.book.note(splitAtTests, u.tag)
	var t linear
	constant := f.lines[0].offset
	add := func(coef float64, s func() Sum) {
		if coef != 0 {
			term := s().Times(coef)
			t, constant = u.appendTerms(t, term), constant+term.constant
		}
	}
	add(f.lines[0].slope, func() Sum { return v.ladder.base })
	for k, c := range f.cuts {
		left, right := f.lines[k], f.lines[k+1]
		change := addLines(right, line{-left.slope, -left.offset})
		jump := func(x float64) float64 {
			size := math.Abs(left.slope*x) + math.Abs(right.slope*x) + math.Abs(left.offset) + math.Abs(right.offset)
			if math.Abs(change.at(x)) <= roundoffShare*size {
				return 0
			}
			return change.at(x)
		}
		here, next := jump(c.at), jump(c.at+v.step)
		if change.slope != 0 && here*next <= 0 && v.step > 0 {
			// The lines cross between two whole values, and a chord joins those.
			add(next/v.step, func() Sum { return u.hinge(v, c.at) })
			add(-here/v.step, func() Sum { return u.hinge(v, c.at+v.step) })
			continue
		}
		add(change.slope, func() Sum { return u.hinge(v, c.at) })
		add(here, func() Sum { return u.step(v, c).value() })
	}
	return u.canonical(t.merged(), constant)
}

// roundoffShare is the part of its terms' sizes below which a jump is rounding.
const roundoffShare = tol.Epsilon / 1000

// near returns a point rounded to 12 digits, unless it is whole, so that the same
// point worked out in two ways gives one rung.
func (d domain) near(x float64) float64 {
	if d.step > 0 || x == 0 {
		return x
	}
	scale := math.Pow(10, 12-math.Ceil(math.Log10(math.Abs(x))))
	if rounded := math.Round(x*scale) / scale; finite(rounded) {
		return rounded
	}
	return x
}

// rung is a point of a ladder. The base is at most below where step is false,
// and at least above where it is true.
type rung struct {
	cut
	below, above           float64
	hinge                  ref
	step                   Cond
	holdsBelow, holdsAbove bool // something gains if step is wrongly false, or true
}

// rungsInUse returns the steps that have columns, each with the hinge at its point,
// and the other hinges. It reports whether any of them needs a binary.
func (f *finisher) rungsInUse(l *ladder) (rungs []rung, hinges int, binary bool) {
	values := f.declared.of(l.base)
	for c, step := range l.steps {
		needs, d := f.placement(step.ref()).needs, f.definition(step.ref())
		if needs == 0 {
			continue
		}
		r := rung{cut: c, below: c.at, above: c.at, step: step, holdsBelow: needs&notBelow != 0, holdsAbove: needs&notAbove != 0}
		if step.negated() {
			r.holdsBelow, r.holdsAbove = r.holdsAbove, r.holdsBelow
		}
		// The sum of the comparison and the base differ by a scale and a shift.
		edge := func(holds bool) float64 {
			s, _ := f.threshold(d.sum, d.side(), holds != step.negated())
			at := l.base.constant - s.constant/s.coef*l.base.coef
			if math.Abs(at-c.at) <= roundoffShare*(math.Abs(c.at)+math.Abs(l.base.constant)) {
				return c.at
			}
			return at
		}
		if r.holdsBelow || values.whole {
			r.below = min(edge(false), c.at)
		}
		if r.holdsAbove || values.whole {
			r.above = max(edge(true), c.at)
		}
		rungs, binary = append(rungs, r), true
	}
	byCut := func(a, b rung) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(Truth(a.after), Truth(b.after)))
	}
	slices.SortFunc(rungs, byCut)
	free := map[float64]ref{}
	for at, hinge := range l.hinges {
		if needs := f.placement(hinge).needs; needs != 0 {
			free[at], binary = hinge, binary || needs&notAbove != 0
		}
	}
	hinges = len(free)
	for k := range rungs {
		r := &rungs[k]
		if free[r.at] == 0 && values.whole && free[r.above] != 0 {
			r.at, r.after = r.above, false
		}
		r.hinge = free[r.at]
		delete(free, r.at)
	}
	for at, hinge := range free {
		rungs = append(rungs, rung{cut: cut{at, true}, below: at, above: at, hinge: hinge})
	}
	slices.SortFunc(rungs, byCut)
	for k := 1; k < len(rungs); k++ {
		rungs[k].above = max(rungs[k].above, rungs[k-1].above)
		back := len(rungs) - 1 - k
		rungs[back].below = min(rungs[back].below, rungs[back+1].below)
	}
	return rungs, hinges, binary
}

// writeLadder ties the rungs of l to the base, once all that is needed of them is known.
func (f *finisher) writeLadder(l *ladder) {
	rungs, hinges, binary := f.rungsInUse(l)
	if l.written = true; !binary || hinges == 0 && len(rungs) == 1 {
		for _, r := range rungs {
			of := max(r.hinge, r.step.ref())
			for _, n := range [...]need{notBelow, notAbove} {
				if f.placement(of).needs&n != 0 {
					f.tasks = append(f.tasks, task{of, n, l.tag})
				}
			}
		}
		return
	}
	f.climbing = l
	f.At(f.book.sourceOf(max(rungs[0].hinge, rungs[0].step.ref())))
	if hinges == 0 {
		f.writeSteps(l, rungs)
	} else {
		f.writeSegments(l, rungs)
	}
	f.flush()
	f.climbing = nil
}

// writeSteps holds the base between the points of the last step that is on and the first that is off.
func (f *finisher) writeSteps(l *ladder, rungs []rung) {
	for k := 1; k < len(rungs); k++ {
		f.RequireGE(l.tag, rungs[k-1].step.value(), rungs[k].step.value())
	}
	values := f.ranges.of(l.base)
	if down := slices.DeleteFunc(slices.Clone(rungs), func(r rung) bool { return !r.holdsBelow }); len(down) > 0 {
		excess, last := l.base.Plus(-down[0].below), down[len(down)-1]
		for k, r := range down[:len(down)-1] {
			excess = f.Sub(excess, r.step.value().Times(down[k+1].below-r.below))
		}
		f.switched(l.tag, last.step.Not(), excess, atMost, max(values.upper-last.below, 0))
	}
	if up := slices.DeleteFunc(rungs, func(r rung) bool { return !r.holdsAbove }); len(up) > 0 {
		excess := l.base.Plus(-up[0].above)
		for k, r := range up[1:] {
			excess = f.Sub(excess, r.step.value().Times(r.above-up[k].above))
		}
		f.switched(l.tag, up[0].step, excess, atLeast, min(values.lower-up[0].above, 0))
	}
}

// writeSegments lets the part of the base between two points start only when that before it is full.
func (f *finisher) writeSegments(l *ladder, rungs []rung) {
	values := f.ranges.of(l.base)
	for k := range rungs {
		r := &rungs[k]
		if r.step == False {
			r.step = f.binary()
		}
		if r.hinge == 0 {
			r.hinge = f.helper(span{upper: max(values.upper-r.at, 0)})
			f.book.loose = append(f.book.loose, looseColumn{f.column(l.tag, r.hinge, 0), 0, math.Inf(1)})
		}
	}
	first, last := rungs[0], rungs[len(rungs)-1]
	shortfall := f.Sub(l.base, single(first.hinge)).Plus(-first.at)
	f.switched(l.tag, first.step, shortfall, atLeast, min(values.lower-first.at, 0))
	f.RequireLE(l.tag, shortfall, first.step.Not().value().Times(first.below-first.at))
	for k, next := range rungs[1:] {
		r := rungs[k]
		covered := f.Sub(f.Sub(single(r.hinge), single(next.hinge)), next.step.value().Times(next.at-r.at))
		within := f.Sub(r.step.value(), next.step.value())
		f.RequireGE(l.tag, covered, within.Times(r.above-r.at))
		f.RequireLE(l.tag, covered, within.Times(next.below-r.at))
		if next.below-r.above < 1 { // a wider segment orders its steps itself
			f.RequireGE(l.tag, within, Sum{})
		}
	}
	f.RequireGE(l.tag, single(last.hinge), last.step.value().Times(last.above-last.at))
	f.switched(l.tag, last.step.Not(), single(last.hinge), atMost, max(values.upper-last.at, 0))
}
