package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// cut parts the values of a base in two, just before a point or just after it.
type cut struct {
	at    float64
	after bool
}

// compare orders cuts. Points that differ only by rounding are the same.
func (c cut) compare(d cut) int {
	switch gap := c.at - d.at; {
	case math.Abs(gap) > min(tol.Epsilon*math.Abs(c.at), tol.Epsilon*math.Abs(d.at), Tolerance/1000):
		return int(math.Copysign(1, gap))
	case c.after == d.after:
		return 0
	case c.after:
		return 1
	}
	return -1
}

type line struct{ slope, offset float64 }

func (l line) at(x float64) float64 { return times(l.slope, x) + l.offset }

// function is piecewise linear, and may jump. Line k holds between cuts k-1 and k.
// A condition is a function that is 0 or 1.
type function struct {
	cuts  []cut
	lines []line
}

func straight(slope, offset float64) function { return function{lines: []line{{slope, offset}}} }

// extend continues f with l from the cut c on, which is ignored for the first line.
func (f *function) extend(c cut, l line) {
	switch last := len(f.lines) - 1; {
	case last < 0:
		f.lines = append(f.lines, l)
	case f.lines[last] != l:
		f.cuts, f.lines = append(f.cuts, c), append(f.lines, l)
	}
}

func (f function) sloped() bool {
	return slices.ContainsFunc(f.lines, func(l line) bool { return l.slope != 0 })
}

// scaled returns coef·f + constant.
func (f function) scaled(coef, constant float64) function {
	lines := make([]line, len(f.lines))
	for k, l := range f.lines {
		lines[k] = line{coef * l.slope, coef*l.offset + constant}
	}
	return function{f.cuts, lines}
}

// domain is the values of a base: an interval, and the multiples of step in it unless that is 0.
type domain struct{ lower, upper, step float64 }

func (s span) domain() domain {
	if s.whole {
		return domain{s.lower, s.upper, max(s.step, 1)}
	}
	return domain{s.lower, s.upper, 0}
}

// piece returns the first and last values on which line k of f holds. Over
// continuous values an end may be left out of the piece.
func (d domain) piece(f function, k int) (from, to float64) {
	from, to = d.lower, d.upper
	if k > 0 {
		from = f.cuts[k-1].at + d.step
	}
	if k < len(f.cuts) {
		to = f.cuts[k].at
	}
	return from, to
}

// overlay calls visit for each stretch on which f and g are both straight.
func (d domain) overlay(f, g function, visit func(from, to cut, a, b line)) {
	from := cut{d.lower - d.step, d.step > 0}
	for k, l := 0, 0; ; {
		a, b, order := f.lines[k], g.lines[l], 0
		switch {
		case k == len(f.cuts) && l == len(g.cuts):
			visit(from, cut{d.upper, true}, a, b)
			return
		case k == len(f.cuts):
			order = 1
		case l == len(g.cuts):
			order = -1
		default:
			order = f.cuts[k].compare(g.cuts[l])
		}
		var to cut
		if order >= 0 {
			to, l = g.cuts[l], l+1
		}
		if order <= 0 {
			to, k = f.cuts[k], k+1
		}
		visit(from, to, a, b)
		from = to
	}
}

// combine returns the function that is op of the lines of f and g.
func (d domain) combine(f, g function, op func(a, b line) line) (h function) {
	d.overlay(f, g, func(from, _ cut, a, b line) { h.extend(from, op(a, b)) })
	return h
}

func addLines(a, b line) line {
	add := func(u, v float64) float64 {
		if math.Abs(u+v) < cancelled*math.Abs(v) {
			return 0
		}
		return u + v
	}
	return line{add(a.slope, b.slope), add(a.offset, b.offset)}
}

// multiplyLines needs one of the lines to be level.
func multiplyLines(a, b line) line {
	return line{a.slope*b.offset + b.slope*a.offset, a.offset * b.offset}
}

// total adds up functions by halves, which takes n·log n steps for n small ones.
func (d domain) total(all []function) function {
	if len(all) == 1 {
		return all[0]
	}
	return d.combine(d.total(all[:len(all)/2]), d.total(all[len(all)/2:]), addLines)
}

// cutWhere returns the cut at which a sloped line passes zero, with the values
// within slack of zero on the side where it is negative.
func (d domain) cutWhere(l line, slack float64) cut {
	if d.step == 0 {
		return cut{-l.offset/l.slope + 0, l.slope > 0}
	}
	steps := (slack - l.offset) / (l.slope * d.step)
	if l.slope > 0 {
		return cut{d.step*math.Floor(steps) + 0, true}
	}
	return cut{d.step*(math.Ceil(steps)-1) + 0, true}
}

// split continues h from one cut to the next with low where test is at most slack, and with high elsewhere.
func (d domain) split(h *function, from, to cut, test line, slack float64, low, high line) {
	if test.slope == 0 {
		if test.offset > slack {
			low = high
		}
		h.extend(from, low)
		return
	}
	if test.slope < 0 {
		low, high = high, low
	}
	c := d.cutWhere(test, slack)
	if from.compare(c) < 0 {
		h.extend(from, low)
		from = c
	}
	if from.compare(to) < 0 {
		h.extend(from, high)
	}
}

// atMost returns the condition f ≤ 0.
func (d domain) atMost(f function, slack float64) (h function) {
	d.overlay(f, f, func(from, to cut, a, _ line) { d.split(&h, from, to, a, slack, line{0, 1}, line{}) })
	return h
}

// compare returns the condition that f is at most, at least or equal to zero.
func (d domain) compare(op op, f function, slack float64) function {
	switch op {
	case opAtMost:
		return d.atMost(f, slack)
	case opAtLeast:
		return d.atMost(f.scaled(-1, 0), slack)
	}
	return d.combine(d.atMost(f, slack), d.atMost(f.scaled(-1, 0), slack), multiplyLines)
}

func (d domain) maximum(f, g function) (h function) {
	d.overlay(f, g, func(from, to cut, a, b line) {
		test := line{a.slope - b.slope, a.offset - b.offset}
		if test.slope < 0 { // so that a kink is always cut just after its point
			test, a, b = line{-test.slope, -test.offset}, b, a
		}
		d.split(&h, from, to, test, 0, b, a)
	})
	return h
}

// choose returns then where the condition c holds, and otherwise elsewhere.
func (d domain) choose(c, then, otherwise function) function {
	return d.combine(d.combine(c, then, multiplyLines), d.combine(c.scaled(-1, 1), otherwise, multiplyLines), addLines)
}

// compose returns c(f).
func (d domain) compose(c curve, f function) function {
	all := []function{f.scaled(c.slope(0), c.ys[0]-c.slope(0)*c.xs[0])}
	for k := 1; k < c.segments(); k++ {
		all = append(all, d.maximum(f.scaled(1, -c.xs[k]), straight(0, 0)).scaled(c.slope(k)-c.slope(k-1), 0))
	}
	return d.total(all)
}

// tabulate returns op of the values of f and g, over a domain of few whole values.
func (d domain) tabulate(f, g function, op func(u, v float64) float64) (h function) {
	d.overlay(f, g, func(from, to cut, a, b line) {
		for x := from.at + d.step; x <= to.at; x += d.step {
			h.extend(cut{x - d.step, true}, line{0, op(a.at(x), b.at(x))})
		}
	})
	return h
}
