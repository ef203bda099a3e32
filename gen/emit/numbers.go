package emit

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// modest is the size up to which a constant, added or as a factor, needs no care for its digits.
const modest = 1 << 24

// isLong reports whether t is an integer type with more digits than a float64.
func isLong(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	if !ok {
		return false
	}
	switch basic.Kind() {
	case types.Int, types.Int64, types.Uint, types.Uint64, types.Uintptr:
		return true
	}
	return false
}

func isModest(x *ir.Expr) bool {
	if x.Value == nil {
		return x.Op == ir.Builtin && (x.Text == "len" || x.Text == "cap")
	}
	v, _ := constant.Float64Val(constant.ToFloat(x.Value))
	return math.Abs(v) <= modest
}

// lift writes data of type t as a model.Sum.
func (f *File) lift(value code, t types.Type) code {
	if isLong(t) {
		return call(f.rt("Whole"), jen.Id(f.b), value)
	}
	return call(f.model("Const"), cast(value, t, types.Float64))
}

// sum writes the number x as a model.Sum.
func (w *writer) sum(x *ir.Expr) code {
	switch {
	case w.symbolic(x):
		return w.operand(x, primaryPrecedence)
	case isModest(x) || !isLong(x.Type):
		return call(w.model("Const"), w.number(x, types.Float64, 0))
	}
	return call(w.generic("Whole", x), jen.Id(w.b), w.expr(x).code)
}

// generic names a function of the runtime for the type of x, which a constant would not give it.
func (w *writer) generic(name string, x *ir.Expr) code {
	if x.Value != nil {
		return w.rt(name).Types(w.typ(x.Type))
	}
	return w.rt(name)
}

// number writes the data x as a value of a basic type.
func (w *writer) number(x *ir.Expr, kind types.BasicKind, precedence int) code {
	if x.Op == ir.Literal || types.Identical(x.Type, types.Typ[kind]) {
		return w.operand(x, precedence)
	}
	return cast(w.expr(x).code, x.Type, kind)
}

// arithmetic writes +, - or * of numbers, one of which depends on decisions.
func (w *writer) arithmetic(x *ir.Expr) code {
	left, right := x.Args[0], x.Args[1]
	if x.Tok != token.SUB && !w.symbolic(left) && (!left.Contains(hasEffect) || !right.Contains(hasEffect)) {
		left, right = right, left
	}
	data := !w.symbolic(right)
	switch plain := data && (isModest(right) || !isLong(right.Type)); {
	case x.Tok == token.MUL && data && isModest(right):
		return method(w.sum(left), "Times", w.number(right, types.Float64, 0))
	case x.Tok == token.MUL && data:
		return call(w.generic("Times", right), jen.Id(w.b), w.here(x.Pos), w.sum(left), w.expr(right).code)
	case x.Tok == token.MUL:
		return w.builder("Mul", w.here(x.Pos), w.sum(left), w.sum(right))
	case x.Tok == token.ADD && plain:
		return method(w.sum(left), "Plus", w.number(right, types.Float64, 0))
	case x.Tok == token.ADD:
		return w.builder("Add", w.sum(left), w.sum(right))
	case plain:
		return method(w.sum(left), "Plus", jen.Op("-").Add(w.number(right, types.Float64, primaryPrecedence)))
	}
	return w.builder("Sub", w.sum(left), w.sum(right))
}

// isPicked reports whether x is a floating-point number that the Builder follows value by value.
func (w *writer) isPicked(x *ir.Expr) bool {
	return w.picks && ir.Is(x.Type, types.IsFloat) && x.Shape.Root().Steps < shape.ManySteps
}

// apply writes an operation whose result is picked.
func (w *writer) apply(x *ir.Expr, left code, right *ir.Expr) code {
	return call(w.rt("Apply").Types(w.typ(x.Type)), w.definer(), w.here(x.Pos), left, jen.Lit(x.Tok.String()), w.sum(right))
}
