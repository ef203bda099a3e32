package model

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

// Cond is a condition on the columns of one Builder. The zero Cond is False.
type Cond uint32 // a ref, shifted left, and a bit for negation

// The constant conditions.
const (
	False Cond = 0
	True  Cond = 1
)

const (
	// Tolerance is how far a comparison of continuous values may be broken and
	// still hold. It is ten times the solver's, whose rows are scaled.
	Tolerance = 10 * tol.Feasibility
	// Margin is how far apart the sides of a strict comparison of continuous
	// values are kept where it has to hold, so that AtMost agrees.
	Margin = 10 * Tolerance
)

// AtMost reports whether a ≤ b within Tolerance and rounding.
func AtMost(a, b float64) bool {
	return a <= b || a-b <= Tolerance+tol.Epsilon*min(math.Abs(a), math.Abs(b))
}

// Equal reports whether a = b within Tolerance and rounding.
func Equal(a, b float64) bool { return AtMost(a, b) && AtMost(b, a) }

// Truth returns True or False.
func Truth(holds bool) Cond {
	if holds {
		return True
	}
	return False
}

// On returns the condition that the binary column j is 1.
func On(j int) Cond { return literal(ref(j + 1)) }

func literal(r ref) Cond { return Cond(r) << 1 }

func (c Cond) ref() ref      { return ref(c >> 1) }
func (c Cond) negated() bool { return c&1 == 1 }

// Not returns the negation of c.
func (c Cond) Not() Cond { return c ^ 1 }

// Constant returns the truth of c if it is True or False.
func (c Cond) Constant() (holds, ok bool) { return c == True, c.ref() == 0 }

// Col returns j if c is exactly On(j).
func (c Cond) Col() (j int, ok bool) { return int(c.ref() - 1), c.isOn() }

// isOn reports whether c is On(j) for some j.
func (c Cond) isOn() bool { return c&(Cond(firstDefinition)<<1|1) == 0 && c != False }

// value is 1 if c holds and 0 otherwise.
func (c Cond) value() Sum {
	var s Sum
	if c.ref() != 0 {
		s = single(c.ref())
	}
	if c.negated() {
		return s.Neg().Plus(1)
	}
	return s
}

// Num returns 1 where c holds and 0 elsewhere.
func (b *Builder) Num(c Cond) Sum {
	if d := b.logic(c); d != nil {
		b.use(c)
		d.asValue = true
	}
	return c.value()
}

// LE returns the condition l ≤ r.
func (b *Builder) LE(l, r Sum) Cond { return b.compare(opAtMost, l, r) }

// GE returns the condition l ≥ r.
func (b *Builder) GE(l, r Sum) Cond { return b.compare(opAtLeast, l, r) }

// EQ returns the condition l = r.
func (b *Builder) EQ(l, r Sum) Cond { return b.compare(opEqual, l, r) }

// LT returns the condition l < r. Sums of integer columns with whole
// coefficients compare exactly; others differ by Margin where this must hold.
func (b *Builder) LT(l, r Sum) Cond { return b.GE(l, r).Not() }

// GT returns the condition l > r, in the manner of LT.
func (b *Builder) GT(l, r Sum) Cond { return b.LE(l, r).Not() }

// NE returns the condition l ≠ r, in the manner of LT.
func (b *Builder) NE(l, r Sum) Cond { return b.EQ(l, r).Not() }

func (b *Builder) compare(op op, l, r Sum) (result Cond) {
	defer func() { b.noteComparison(op, l, r, result) }()
	if b.unbounded(l, r) && !math.IsNaN(l.constant) && !math.IsNaN(r.constant) {
		return b.extendedCompare(op, l, r)
	}
	if !b.finished && (b.outsize(l) || b.outsize(r)) && !math.IsNaN(l.constant) && !math.IsNaN(r.constant) {
		return b.wideCompare(op, l, r)
	}
	return b.plainCompare(op, b.Sub(l, r))
}

// plainCompare compares with zero a sum that a row can hold.
func (b *Builder) plainCompare(op op, s Sum) Cond {
	// A NaN is kept, so that the error can name the requirement that it reaches.
	if k := s.constant; !math.IsNaN(k) && (s.ref == 0 || math.IsInf(k, 0)) {
		return Truth((op == opAtLeast || k <= Tolerance) && (op == opAtMost || k >= -Tolerance))
	}
	if op == opEqual && b.encodings != nil {
		if e, ok := b.encode(Tag{}, s, 0); ok {
			return e.is(0)
		}
	}
	if c, ok := b.compareByCases(op, s); ok {
		return c
	}
	return literal(b.define(definition{op: op, sum: s}))
}

// And returns the condition that both hold.
func (b *Builder) And(c, d Cond) Cond {
	if folded, ok := foldAnd(c, d); ok {
		return folded
	}
	b.use(c)
	b.use(d)
	return literal(b.define(definition{op: opAnd, left: c, right: d}))
}

// foldAnd returns the conjunction of c and d if it needs no definition.
func foldAnd(c, d Cond) (Cond, bool) {
	switch {
	case c == False || d == False || c == d.Not():
		return False, true
	case c == True || c == d:
		return d, true
	}
	return c, d == True
}

// Or returns the condition that at least one holds.
func (b *Builder) Or(c, d Cond) Cond { return b.And(c.Not(), d.Not()).Not() }

// All returns the condition that every one holds.
func (b *Builder) All(conds ...Cond) Cond {
	all := True
	for _, c := range conds {
		all = b.And(all, c)
	}
	return all
}

// Any returns the condition that at least one holds.
func (b *Builder) Any(conds ...Cond) Cond {
	some := False
	for _, c := range conds {
		some = b.Or(some, c)
	}
	return some
}

// Same returns the condition that both hold or neither does.
func (b *Builder) Same(c, d Cond) Cond { return b.IfCond(c, d, d.Not()) }

// IfCond returns then where c holds, and otherwise elsewhere.
func (b *Builder) IfCond(c, then, otherwise Cond) Cond {
	switch {
	case then == otherwise:
		return then
	case then == True:
		return b.Or(c, otherwise)
	case then == False:
		return b.And(c.Not(), otherwise)
	case otherwise == False:
		return b.And(c, then)
	}
	return b.And(b.Or(c.Not(), then), b.Or(c, otherwise))
}

// logic returns the comparison or conjunction behind c, or nil if c is a
// constant or has a column in any case.
func (b *Builder) logic(c Cond) *definition {
	if c.ref() < firstDefinition {
		return nil
	}
	if d := b.definition(c.ref()); d.op <= opAnd {
		return d
	}
	return nil
}

// use counts one more use of c. A condition used once is written out where it
// is used; one used more often gets a column.
func (b *Builder) use(c Cond) {
	if d := b.logic(c); d != nil && d.uses < 2 {
		d.uses++
	}
}

// conjuncts returns the parts of the conjunction c from left to right. It
// takes apart those conjunctions within that nothing else uses, or all.
func (b *Builder) conjuncts(c Cond, all bool) []Cond {
	var parts []Cond
	var seen map[Cond]bool
	root := b.logic(c)
	stack := append(make([]Cond, 0, 8), root.right, root.left)
	for len(stack) > 0 {
		part := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		d := b.logic(part)
		if d == nil || d.op != opAnd || part.negated() || d.uses > 1 && !all {
			parts = append(parts, part)
			continue
		}
		if d.uses > 1 {
			if seen[part] {
				continue
			}
			if seen == nil {
				seen = map[Cond]bool{}
			}
			seen[part] = true
		}
		stack = append(stack, d.right, d.left)
	}
	return parts
}

// side is the direction of an inequality between a sum and zero.
type side float64

const (
	atMost  side = 1
	atLeast side = -1
)

// threshold returns the inequality that makes the comparison of s with zero
// true or, if holds is false, untrue.
func (b *Builder) threshold(s Sum, direction side, holds bool) (Sum, side) {
	limit := -s.constant * float64(direction)
	s = s.variable()
	var gap float64
	if values := b.declared.of(s); values.whole {
		gap = max(values.step, 1)
		limit = gap * math.Floor((limit+Tolerance)/gap)
	} else if !holds {
		gap = b.strictGap(s, limit)
	}
	if holds {
		return s.Plus(-limit * float64(direction)), direction
	}
	return s.Plus(-(limit + gap) * float64(direction)), -direction
}
