package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// op is the kind of a definition.
type op uint8

const (
	// Conditions, which get a column only if they need one.
	opAtMost  op = iota // sum ≤ 0
	opAtLeast           // sum ≥ 0
	opEqual             // sum = 0
	opAnd               // left and right

	// Columns that rows written with them tie to their value.
	opValue     // the condition sum = 0, as one of an encoding
	opPredicate // the condition that a global constraint holds
	opSet       // the condition that sum, which is 0 or 1, is 1
	opPair      // the condition left and right, as one of Pairs
	opQuotient  // sum / divisor, truncated
	opRemainder // sum % divisor
	opHelper    // has no value of its own: a formulation chooses it

	// Functions, which Finish formulates in the directions that matter.
	opSum       // sum
	opMax       // the largest of args
	opBest      // the larger of sum if right and args[0] if left, or else the least that it can be
	opIf        // args[0] if left, else args[1]
	opProduct   // args[0]·args[1]
	opPiecewise // curve(sum)
	opInfinite  // +∞ if left, else 0; it must not reach a row
	opWide      // the value of the option that holds
)

// definition is a quantity that the user's columns determine.
type definition struct {
	op          op
	uses        uint8 // of a condition, counted up to 2
	asValue     bool  // the condition stands in a sum
	left, right Cond
	sum         Sum
	*operands
}

// operands are the parts that only some definitions have.
type operands struct {
	tag     Tag
	args    []Sum
	divisor float64
	curve   curve
	options options
	within  span // what is known of the value beyond what the arguments show
	shared  bool // an opIf is one of the shares of args[0], which a row adds up

	predicate *predicate
}

func (d *definition) side() side {
	if d.op == opAtMost {
		return atMost
	}
	return atLeast
}

func (b *Builder) define(d definition) ref {
	if b.inLazy && d.op > opAnd {
		b.Fail(Tag{}, errLazyColumn)
	}
	b.definitions.push(d)
	return firstDefinition + ref(b.definitions.n-1)
}

func (b *Builder) definition(r ref) *definition { return b.definitions.at(int(r - firstDefinition)) }

// If returns then where c holds, and otherwise elsewhere. To add t to s under
// a condition, Add(s, If(c, t, Sum{})) is far tighter than If(c, Add(s, t), s).
// Either may be infinite; the result can then be added to, compared, optimised
// and given to If, Max and Min.
func (b *Builder) If(c Cond, then, otherwise Sum) Sum {
	switch {
	case c == True || then == otherwise:
		return then
	case c == False:
		return otherwise
	}
	if best, ok := b.improve(c, then, otherwise); ok {
		return best
	}
	switch {
	case b.unbounded(then, otherwise):
		return b.extendedIf(c, then, otherwise)
	case !b.finished && (b.outsize(then) || b.outsize(otherwise)):
		return b.wideIf(c, then, otherwise)
	}
	return b.plainIf(c, then, otherwise)
}

// plainIf is If for sums that a row can hold.
func (b *Builder) plainIf(c Cond, then, otherwise Sum) Sum {
	switch {
	case c == True || then == otherwise:
		return then
	case c == False:
		return otherwise
	case then.variable() == otherwise.variable():
		return b.Add(otherwise, b.Num(c).Times(then.constant-otherwise.constant))
	}
	b.use(c)
	return single(b.define(definition{op: opIf, left: c, operands: &operands{args: []Sum{then, otherwise}}}))
}

// Max returns the largest of the sums, or -∞ if there are none. Where only a
// small result helps, it costs a row for each sum and no binary.
func (b *Builder) Max(sums ...Sum) Sum { return b.largest(sums, 1, math.Inf(-1)) }

// Min returns the smallest of the sums, or +∞ if there are none.
func (b *Builder) Min(sums ...Sum) Sum { return b.largest(sums, -1, math.Inf(-1)).Neg() }

// Abs returns the absolute value of s.
func (b *Builder) Abs(s Sum) Sum { return b.largest([]Sum{s, s.Neg()}, 1, 0) }

// largest returns the largest of sign·sums, which is known to be at least floor.
func (b *Builder) largest(sums []Sum, sign, floor float64) (result Sum) {
	defer func() { b.noteLargest(sums, sign, result) }()
	constant := math.Inf(-1)
	args := make([]Sum, 0, len(sums))
	for _, s := range sums {
		if s = s.Times(sign); s.ref == 0 || math.IsInf(s.constant, 0) {
			constant = max(constant, s.constant)
		} else {
			args = append(args, s)
		}
	}
	if len(args) == 0 || math.IsInf(constant, 1) {
		return Const(constant)
	}
	if !math.IsInf(constant, -1) {
		args = append(args, Const(constant))
	}
	if len(args) == 1 {
		return args[0]
	}
	if b.unbounded(args...) {
		return b.extendedMax(args)
	}
	if !b.finished && slices.ContainsFunc(args, b.outsize) {
		return b.wideMax(args, floor)
	}
	return b.plainMax(args, floor)
}

func (b *Builder) plainMax(args []Sum, floor float64) Sum {
	return single(b.define(definition{op: opMax, operands: &operands{args: args, within: span{lower: floor}}}))
}

// Mul returns s·t. One factor must be constant, or depend only on integer
// columns with bounds, their own or those that the rows imply.
func (b *Builder) Mul(tag Tag, s, t Sum) Sum {
	switch {
	case s.ref == 0:
		return t.Times(s.constant)
	case t.ref == 0:
		return s.Times(t.constant)
	case b.isBinary(t.ref):
		s, t = t, s
	}
	if b.isBinary(s.ref) {
		return b.Add(b.If(literal(s.ref), t, Sum{}).Times(s.coef), t.Times(s.constant))
	}
	if b.hasWide(s) || b.hasWide(t) {
		return b.wideProduct(tag, s, t)
	}
	return single(b.define(definition{op: opProduct, operands: &operands{tag: tag, args: []Sum{s, t}}}))
}

func (b *Builder) isBinary(r ref) bool {
	if r >= firstDefinition {
		return b.definition(r).op <= opPair
	}
	if r < 0 || int(r) > b.cols {
		return false
	}
	run := b.book.run(int(r - 1))
	return run.kind == Integer && run.lower == 0 && run.upper == 1
}

// Div returns s / divisor, truncated toward zero as in Go. The sum must take whole values.
func (b *Builder) Div(tag Tag, s Sum, divisor int) Sum {
	if quotient, _, ok := b.wideDivision(tag, s, divisor); ok {
		return quotient
	}
	quotient, _ := b.divide(tag, s, math.Abs(float64(divisor)))
	if divisor < 0 {
		return quotient.Neg()
	}
	return quotient
}

// Mod returns s % divisor, which has the sign of s as in Go. The sum must take whole values.
func (b *Builder) Mod(tag Tag, s Sum, divisor int) Sum {
	if _, remainder, ok := b.wideDivision(tag, s, divisor); ok {
		return remainder
	}
	_, remainder := b.divide(tag, s, math.Abs(float64(divisor)))
	return remainder
}

type division struct {
	dividend Sum
	divisor  float64
}

func (b *Builder) divide(tag Tag, s Sum, divisor float64) (quotient, remainder Sum) {
	if r, ok := b.divisions[division{s, divisor}]; ok {
		return single(r), single(r + 1)
	}
	values := b.declared.of(s)
	switch {
	case divisor == 0:
		b.Fail(tag, errors.New("division by zero"))
		return Sum{}, Sum{}
	case !values.whole:
		b.Fail(tag, errors.New("the dividend is not always a whole number"))
		return Sum{}, Sum{}
	case divisor == 1:
		return s, Sum{}
	case s.ref == 0:
		rest := math.Mod(s.constant, divisor)
		return Const((s.constant - rest) / divisor), Const(rest)
	}
	shared := &operands{divisor: divisor}
	quotient = single(b.define(definition{op: opQuotient, sum: s, operands: shared}))
	remainder = single(b.define(definition{op: opRemainder, sum: s, operands: shared}))
	if b.divisions == nil {
		b.divisions = map[division]ref{}
	}
	b.divisions[division{s, divisor}] = quotient.ref

	negative := Truth(values.lower < 0)
	if values.lower < 0 && values.upper > 0 {
		negative = b.LT(s, Sum{})
	}
	tag = tag.auxiliary()
	b.RequireEQ(tag, s, b.Add(quotient.Times(divisor), remainder))
	b.RequireRange(tag, 0, b.Add(remainder, b.Num(negative).Times(divisor-1)), divisor-1)
	return quotient, remainder
}

// Piecewise returns f(s) for the continuous piecewise linear f through the
// points (xs[k], ys[k]), whose first and last segments go on without end. The
// xs must rise strictly. A convex f that is pushed down, or a concave one
// that is pushed up, costs a row a segment and no binary.
func (b *Builder) Piecewise(tag Tag, s Sum, xs, ys []float64) Sum {
	c := curve{slices.Clone(xs), slices.Clone(ys)}
	if err := c.check(); err != nil {
		b.Fail(tag, err)
		return Sum{}
	}
	switch s = b.narrow(s); {
	case s.ref == 0:
		return Const(c.at(s.constant))
	case len(xs) == 2:
		return c.line(0, s)
	}
	return single(b.define(definition{op: opPiecewise, sum: s, operands: &operands{tag: tag, curve: c}}))
}

// curve is a piecewise linear function. Segment k joins points k and k+1.
type curve struct{ xs, ys []float64 }

func (c curve) check() error {
	if len(c.xs) != len(c.ys) || len(c.xs) < 2 {
		return fmt.Errorf("a piecewise function needs two points or more, and has %d x and %d y", len(c.xs), len(c.ys))
	}
	for k, x := range c.xs {
		if !finite(x) || !finite(c.ys[k]) {
			return fmt.Errorf("point %d of the piecewise function is (%v, %v)", k, x, c.ys[k])
		}
		if k > 0 && x <= c.xs[k-1] {
			return fmt.Errorf("the x of a piecewise function must rise, and %v follows %v", x, c.xs[k-1])
		}
	}
	return nil
}

func (c curve) segments() int { return len(c.xs) - 1 }

func (c curve) slope(k int) float64 { return (c.ys[k+1] - c.ys[k]) / (c.xs[k+1] - c.xs[k]) }

// line returns the value at s of the line through segment k.
func (c curve) line(k int, s Sum) Sum { return s.Plus(-c.xs[k]).Times(c.slope(k)).Plus(c.ys[k]) }

func (c curve) at(x float64) float64 {
	k := sort.SearchFloat64s(c.xs[1:c.segments()], x)
	return c.ys[k] + times(c.slope(k), x-c.xs[k])
}

// bends reports whether the slope never moves against sign: 1 for convex, -1 for concave.
func (c curve) bends(sign float64) bool {
	for k := 1; k < c.segments(); k++ {
		if sign*(c.slope(k)-c.slope(k-1)) < -cancelled*math.Abs(c.slope(k)) {
			return false
		}
	}
	return true
}
