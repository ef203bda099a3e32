package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// The constructors of this file take canonical operands and return a definition
// that exists already where they can: common subexpressions are found by hash consing.

type definitionKey struct {
	op          op
	left, right Cond
	s, t        Sum
}

// once returns the definition with the key, making it of d if there is none.
func (w *rewriter) once(key definitionKey, d definition) ref {
	r, ok := w.made[key]
	if !ok {
		r = w.define(d)
		w.made[key] = r
	}
	return r
}

// rebuild returns a definition made again of the images of its operands.
func (w *rewriter) rebuild(r ref, d *definition) image {
	switch d.op {
	case opAtMost, opAtLeast, opEqual:
		return condImage(w.comparison(d.op, w.imageOf(d.sum)))
	case opAnd:
		return condImage(w.both(w.cond(d.left), w.cond(d.right)))
	case opIf:
		return valueImage(w.choice(w.cond(d.left), w.imageOf(d.args[0]), w.imageOf(d.args[1])))
	case opMax:
		return valueImage(w.maximum(w.imagesOf(d.args), d.within.lower))
	case opSum:
		return valueImage(w.named(w.imageOf(d.sum)))
	case opWide:
		return valueImage(w.imageOf(w.narrow(single(r))))
	case opProduct:
		return valueImage(w.product(d.tag, w.imageOf(d.args[0]), w.imageOf(d.args[1])))
	case opPredicate:
		return condImage(literal(w.define(definition{op: d.op, operands: &operands{tag: d.tag, args: w.imagesOf(d.args), predicate: w.predicate(d.predicate)}})))
	}
	if d.isLeaf() {
		return condImage(literal(r))
	}
	copied := *d
	copied.sum, copied.left = w.imageOf(d.sum), w.cond(d.left)
	return valueImage(single(w.define(copied)))
}

func (w *rewriter) imagesOf(old []Sum) []Sum {
	images := make([]Sum, len(old))
	for k, s := range old {
		images[k] = w.imageOf(s)
	}
	return images
}

func (w *rewriter) predicate(old *predicate) *predicate {
	p := *old
	p.capacity, p.tasks, p.arcs = w.imageOf(p.capacity), slices.Clone(p.tasks), slices.Clone(p.arcs)
	for k, t := range p.tasks {
		p.tasks[k] = Task{w.imageOf(t.Start), w.imageOf(t.Length), w.imageOf(t.Use), w.cond(t.Absent)}
	}
	for i := range p.arcs {
		p.arcs[i] = slices.Clone(p.arcs[i])
		for j, c := range p.arcs[i] {
			p.arcs[i][j] = w.cond(c)
		}
	}
	return &p
}

// moderate is the size up to which a constant is moved about freely. A sum
// with a larger one, or a NaN, keeps the form that it was written in.
const moderate = 1e15

func (s Sum) isModerate() bool { return math.Abs(s.constant) < moderate && math.Abs(s.coef) < moderate }

// comparison returns the condition that s is at most, at least or equal to zero.
// Over a whole base, an inequality becomes base ≤ k or its negation.
func (w *rewriter) comparison(op op, s Sum) Cond {
	if !s.isModerate() {
		return literal(w.define(definition{op: op, sum: s}))
	}
	if s.ref == 0 {
		return Truth((op == opAtLeast || s.constant <= Tolerance) && (op == opAtMost || s.constant >= -Tolerance))
	}
	if s.coef < 0 {
		s, op = s.Neg(), op.mirrored()
	}
	negated := False
	if values := w.declared.of(s.base()); values.whole && values.step > 0 && math.Abs(s.constant/s.coef) < moderate {
		low, high := w.gridAround(s, values.step)
		switch {
		case op != opEqual:
		case low > high:
			return False
		case low == values.lower && low == high:
			op = opAtMost
		case high == values.upper && low == high:
			op = opAtLeast
		}
		switch {
		case op == opAtMost:
			s = s.base().Plus(-high)
		case op == opAtLeast:
			s, op, negated = s.base().Plus(values.step-low), opAtMost, True
		case low == high:
			s = s.base().Plus(-low)
		}
		if op == opAtMost && s.constant == 0 && w.isBinary(s.ref) {
			return literal(s.ref).Not() ^ negated
		}
	} else if op == opEqual && s.constant == 0 && values.lower == 0 {
		op = opAtMost
	}
	s.constant += 0 // -0 becomes 0
	return literal(w.once(definitionKey{op: op, s: s}, definition{op: op, sum: s})) ^ negated
}

func (o op) mirrored() op {
	switch o {
	case opAtMost:
		return opAtLeast
	case opAtLeast:
		return opAtMost
	}
	return o
}

// gridAround returns the least multiple of step at which the base of s makes s ≥ 0
// hold, and the greatest at which it makes s ≤ 0 hold. The coefficient is positive.
func (w *rewriter) gridAround(s Sum, step float64) (low, high float64) {
	slack := Tolerance
	if !w.declared.of(s.variable()).whole {
		slack += tol.Epsilon * math.Abs(s.constant)
	}
	unit := s.coef * step
	return step * math.Ceil((-s.constant-slack)/unit), step * math.Floor((-s.constant+slack)/unit)
}

// both returns the conjunction of c and d.
func (w *rewriter) both(c, d Cond) Cond {
	if folded, ok := foldAnd(c, d); ok {
		return folded
	}
	return literal(w.once(definitionKey{op: opAnd, left: min(c, d), right: max(c, d)}, definition{op: opAnd, left: c, right: d}))
}

func (w *rewriter) either(c, d Cond) Cond { return w.both(c.Not(), d.Not()).Not() }

// choice returns then where c holds, and otherwise elsewhere.
func (w *rewriter) choice(c Cond, then, otherwise Sum) Sum {
	switch {
	case c == True || then == otherwise:
		return then
	case c == False:
		return otherwise
	case then.variable() == otherwise.variable():
		return w.plus(otherwise, c.value().Times(then.constant-otherwise.constant))
	case c.negated():
		c, then, otherwise = c.Not(), otherwise, then
	}
	key := definitionKey{op: opIf, left: c, s: then, t: otherwise}
	return single(w.once(key, definition{op: opIf, left: c, operands: &operands{args: []Sum{then, otherwise}}}))
}

// maximum returns the largest of args, which is known to be at least floor.
func (w *rewriter) maximum(args []Sum, floor float64) Sum {
	constant := math.Inf(-1)
	args = slices.DeleteFunc(args, func(s Sum) bool {
		if s.ref == 0 {
			constant = max(constant, s.constant)
		}
		return s.ref == 0
	})
	if !math.IsInf(constant, -1) {
		args = append(args, Const(constant))
	}
	d := definition{op: opMax, operands: &operands{args: args, within: span{lower: floor}}}
	switch {
	case len(args) == 1 || len(args) == 2 && args[0] == args[1]:
		return args[0]
	case len(args) > 2:
		return single(w.define(d))
	}
	key := definitionKey{op: opMax, s: args[0], t: args[1]}
	if key.s.ref < key.t.ref || key.s.ref == key.t.ref && key.s.coef < key.t.coef {
		key.s, key.t = key.t, key.s
	}
	return single(w.once(key, d))
}

func (w *rewriter) product(tag Tag, s, t Sum) Sum {
	switch {
	case s.ref == 0:
		return t.Times(s.constant)
	case t.ref == 0:
		return s.Times(t.constant)
	case s.ref > t.ref:
		s, t = t, s
	}
	return single(w.once(definitionKey{op: opProduct, s: s, t: t}, definition{op: opProduct, operands: &operands{tag: tag, args: []Sum{s, t}}}))
}

// named returns s as one term, with a column of its own if it has several.
func (w *rewriter) named(s Sum) Sum {
	if s.ref >= 0 {
		return s
	}
	return single(w.once(definitionKey{op: opSum, s: s.base()}, definition{op: opSum, sum: s.base()})).Times(s.coef).Plus(s.constant)
}
