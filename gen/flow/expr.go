package flow

import (
	"go/constant"
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// expr visits x and returns the shape of its value.
func (w *walker) expr(x *ir.Expr) *shape.Shape {
	s := w.value(x).Root()
	if x.Shape = s; !w.fn.Active && s.Symbolic() {
		w.set(&w.fn.Active)
	}
	return s
}

// use visits an expression whose value is computed with, not merely copied.
func (w *walker) use(x *ir.Expr) *shape.Shape {
	s := w.expr(x)
	if !w.known(x, s) {
		return w.scratch(x)
	}
	return s
}

// known refuses a value that a decision chooses but that is no number or bool.
func (w *walker) known(x *ir.Expr, s *shape.Shape) bool {
	if !s.Unknown() {
		return true
	}
	pos := s.Root().Cause.Pos
	if !pos.IsValid() {
		pos = x.Pos
	}
	w.refuse(pos, "a decision chooses this %s, which can be %s, as %s is at %s; let the decision choose a number or a bool",
		w.typeName(s.Type), usesOf(s), x.Source, w.where(x.Pos))
	return false
}

// data visits an expression that must not depend on a decision.
func (w *walker) data(x *ir.Expr, role, advice string) {
	if x != nil && w.use(x).Symbolic() {
		w.refuse(x.Pos, "%s must be data, but is %s; %s", role, w.describe(x), advice)
	}
}

// own returns the shape of a value that x makes.
func (w *walker) own(x *ir.Expr) *shape.Shape {
	if x.Own == nil {
		x.Own = shape.New(x.Type)
	}
	return x.Own.Root()
}

// computed returns the shape of a scalar that x computes.
func (w *walker) computed(x *ir.Expr, level shape.Level) *shape.Shape {
	w.carry(x)
	if w.Raise(w.own(x), level); level > shape.Data && x.Own.Kind == shape.Number {
		w.Step(x.Own, shape.ManySteps)
	}
	return x.Own
}

// foreign returns the shape of a value that x gets from outside the model.
func (w *walker) foreign(x *ir.Expr) *shape.Shape {
	w.Borrow(w.own(x))
	return x.Own
}

// allocate returns the shape of a reference to memory that x allocates.
func (w *walker) allocate(x *ir.Expr) *shape.Shape {
	if x.Site = w.site(); w.own(x).IsRef() {
		w.Own(x.Own, &x.Site)
	}
	return x.Own
}

func (w *walker) value(x *ir.Expr) *shape.Shape {
	if x.Value != nil {
		return w.own(x)
	}
	switch x.Op {
	case ir.Local, ir.Global, ir.Field, ir.Index, ir.Deref:
		return w.read(x)
	case ir.Addr:
		return w.address(x)
	case ir.FuncValue:
		return w.expr(x.Alt)
	case ir.Closure:
		return w.closure(x)
	case ir.Unary:
		return w.unary(x)
	case ir.Binary:
		return w.binary(x)
	case ir.Slice:
		return w.slice(x)
	case ir.Assert:
		w.use(x.Args[0])
		return w.foreign(x)
	case ir.Convert:
		return w.convert(x)
	case ir.Composite:
		return w.composite(x)
	case ir.Builtin:
		return w.builtin(x)
	case ir.Call:
		return w.call(x)
	case ir.CallLocal:
		return w.callLocal(x)
	case ir.CallValue:
		return w.callValue(x)
	}
	return w.own(x)
}

func (w *walker) unary(x *ir.Expr) *shape.Shape {
	switch x.Tok {
	case token.ARROW:
		w.effect(x.Pos, "receiving from a channel")
		w.use(x.Args[0])
		return w.foreign(x)
	case token.XOR:
		w.data(x.Args[0], "the operand of ^", "write -1 - x instead")
		return w.own(x)
	}
	if level := w.use(x.Args[0]).Level; x.Tok != token.NOT {
		return w.stepped(x, level, 1)
	}
	return w.computed(x, x.Args[0].Shape.Root().Level)
}

func (w *walker) binary(x *ir.Expr) *shape.Shape {
	if result := w.compareStrings(x); result != nil {
		return result
	}
	left, right := x.Args[0], x.Args[1]
	l := w.use(left)
	var r *shape.Shape
	if x.Tok == token.LAND || x.Tok == token.LOR {
		w.conditional(x, l.Symbolic(), func() { r = w.use(right) })
	} else {
		r = w.use(right)
	}
	l = l.Root()
	if l.Kind != r.Kind || !l.IsScalar() {
		w.compareOthers(x, l, r)
		return w.own(x)
	}
	level := max(l.Level, r.Level)
	if rescales(x) {
		w.Approach(w.own(x), 1)
	}
	switch x.Tok {
	case token.ADD, token.SUB:
	case token.MUL:
		if l.Level == shape.Continuous && r.Level == shape.Continuous {
			w.product(x)
		}
	case token.QUO, token.REM:
		if r.Level > shape.Data {
			w.refuse(x.Pos, "division by a decision is not linear: the divisor is %s; multiply both sides by it instead, as in a <= 0.4*b for a/b <= 0.4", w.describe(right))
		}
		level = l.Level
	case token.SHL, token.SHR, token.AND, token.OR, token.XOR, token.AND_NOT:
		if level > shape.Data {
			w.refuse(x.Pos, "%s works on the bits of a decision: %s; use *, / and %% by a power of two, or a table", x.Tok, w.describe(map[bool]*ir.Expr{true: left, false: right}[l.Level > shape.Data]))
		}
		level = shape.Data
	default:
		if level > shape.Data {
			w.compared(x)
		}
		return w.computed(x, min(level, shape.Discrete))
	}
	return w.stepped(x, level, 1)
}

// rescales reports whether x is a new decision in other units, such as
// time.Duration(m.Int(0, 8)) * time.Hour, so that whatever holds x holds the decision.
func rescales(x *ir.Expr) bool {
	switch name := x.Callee(); {
	case x.Value != nil:
		return false
	case x.Op == ir.Convert:
		return rescales(x.Args[0])
	case x.TimeMethod() == "Add":
		return rescales(x.Args[1]) && !x.Args[0].Shape.Symbolic()
	case x.Op == ir.Binary && (x.Tok == token.ADD || x.Tok == token.SUB || x.Tok == token.MUL):
		left, right := x.Args[0], x.Args[1]
		return rescales(left) && !right.Shape.Symbolic() || rescales(right) && !left.Shape.Symbolic()
	default:
		return x.Op == ir.Call && (name == "dsl.Int" || name == "dsl.Float")
	}
}

// compareOthers visits an operation on strings, structs, references and the like.
func (w *walker) compareOthers(x *ir.Expr, l, r *shape.Shape) {
	switch {
	case !l.Symbolic() && !r.Symbolic() || x.Args[0].Op == ir.Nil || x.Args[1].Op == ir.Nil:
	case l.Kind == shape.Pointer && r.Kind == shape.Pointer && !l.Has(shape.Borrowed) && !r.Has(shape.Borrowed):
		w.Unify(l.Elem(), r.Elem())
	case l.Kind == r.Kind && comparesExactly(l) && comparesExactly(r):
		both := cell(x, x.Args[0].Type)
		w.Flow(l, both)
		w.Flow(r, both)
		w.computed(x, shape.Discrete)
	default:
		w.refuse(x.Pos, "%s compares values that hold decisions; compare their numbers and bools one by one", x.Source)
	}
}

// comparesExactly reports whether all that depends on decisions in s is its own integers, bools and strings.
func comparesExactly(s *shape.Shape) bool {
	return s.Find(func(s *shape.Shape) bool {
		return s.Symbolic() && (s.IsRef() || s.Unknown() && !ir.Is(s.Type, types.IsString) || ir.Is(s.Type, types.IsFloat))
	}) == nil
}

func (w *walker) slice(x *ir.Expr) *shape.Shape {
	base := w.use(x.Args[0])
	for _, bound := range x.Args[1:] {
		w.data(bound, "a slice bound", "loop over the whole slice and test the index with if")
	}
	if base.Kind != shape.Pointer {
		return base
	}
	if x.Own == nil {
		x.Own = shape.Around(shape.Slice, x.Type, base.Elem().Elem())
	}
	w.Own(x.Own, base.Root().Sites...)
	w.Mark(x.Own, base.Root().Flags&shape.Borrowed)
	return x.Own
}

func (w *walker) convert(x *ir.Expr) *shape.Shape {
	arg := x.Args[0]
	from, to := w.expr(arg), w.own(x)
	fromFloat := ir.Is(arg.Type, types.IsFloat)
	switch {
	case arg.Op == ir.Nil:
	case types.IsInterface(x.Type):
		w.copy(arg, from, to, "is converted from ")
	case from.Kind == shape.Slice && to.Kind == shape.Array:
		w.Flow(from.Elem(), to.Elem())
		w.Unify(from.Elem(), to.Elem())
	case from.Kind != to.Kind:
		if w.known(arg, from) && from.Symbolic() {
			w.refuse(x.Pos, "%s cannot be converted to %s; do that after the solve, from the plan", w.describe(arg), w.typeName(x.Type))
		}
		if to.Kind == shape.Slice {
			return w.allocate(x)
		}
		return w.foreign(x)
	case from.Level > shape.Data && fromFloat && ir.Is(x.Type, types.IsInteger) && !whole(arg):
		w.refuse(x.Pos, "converting %s to %s would truncate it; declare an Int decision k, and require float64(k) <= x && x <= float64(k+1)", w.describe(arg), w.typeName(x.Type))
	case from.Level > shape.Data && fromFloat && isFloat32(x.Type) && !isFloat32(arg.Type) && !whole(arg):
		w.refuse(x.Pos, "converting %s to %s would round it; keep it a float64", w.describe(arg), w.typeName(x.Type))
	default:
		w.Flow(from, to)
	}
	return to
}

func isFloat32(t types.Type) bool { return t.Underlying() == types.Typ[types.Float32] }

// whole reports whether the form of x shows that it is a whole number.
func whole(x *ir.Expr) bool {
	switch name := x.Callee(); {
	case ir.Is(x.Type, types.IsInteger) || name == "dsl.Num":
		return true
	case x.Value != nil:
		return constant.ToInt(x.Value).Kind() == constant.Int
	case x.Op == ir.Convert || x.Op == ir.Unary && x.Tok != token.ARROW || x.Op == ir.Binary && x.Tok != token.QUO,
		x.Op == ir.Builtin && (x.Text == "min" || x.Text == "max"),
		x.Op == ir.Call && (name == "math.Abs" || name == "math.Min" || name == "math.Max"):
		for _, arg := range x.Args {
			if !whole(arg) {
				return false
			}
		}
		return true
	}
	return false
}

func (w *walker) composite(x *ir.Expr) *shape.Shape {
	w.allocate(x)
	x.Into = x.Into[:0]
	for i, arg := range x.Args {
		var into *shape.Shape
		switch x.Own.Kind {
		case shape.Struct:
			into = x.Own.Part(x.Fields[i])
		case shape.Map:
			w.use(x.Keys[i])
			w.key(x.Keys[i], x.Own)
			w.Mark(x.Own.Presence(), shape.Filled)
			into = x.Own.Elem()
		default:
			into = x.Own.Elem()
		}
		w.copy(arg, w.expr(arg), into, "is set to ")
		x.Into = append(x.Into, into)
	}
	return x.Own
}
