package emit

import (
	"go/constant"
	"go/token"
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

const (
	unaryPrecedence   = token.UnaryPrec
	primaryPrecedence = token.HighestPrec
)

// written is an expression, with the precedence of its outermost operator.
type written struct {
	code       code
	precedence int
}

func primary(c code) written { return written{c, primaryPrecedence} }

// operand writes x where an operator of the given precedence applies to it.
func (w *writer) operand(x *ir.Expr, precedence int) code {
	e := w.expr(x)
	if e.precedence < precedence {
		return jen.Parens(e.code)
	}
	return e.code
}

// symbolic reports whether this version holds x in a type of the builder's.
func (w *writer) symbolic(x *ir.Expr) bool { return !w.replay && w.isShadowed(x.Shape) }

// as writes x as a value of shape to, or as it is if that is nil.
func (w *writer) as(x *ir.Expr, to *shape.Shape) code {
	switch {
	case to == nil || x.Op == ir.Nil || x.Shape == nil || !w.differ(x.Shape, to):
		return w.expr(x).code
	case to.Kind == shape.Number && w.isShadowed(to):
		return w.sum(x)
	case to.Kind == shape.Bool && w.isShadowed(to):
		return w.cond(x)
	}
	return w.convert(w.expr(x).code, x.Shape, to)
}

// cond writes the bool x as a model.Cond.
func (w *writer) cond(x *ir.Expr) code {
	switch {
	case w.symbolic(x):
		return w.operand(x, primaryPrecedence)
	case x.Value != nil && constant.BoolVal(x.Value):
		return w.model("True")
	case x.Value != nil:
		return w.model("False")
	}
	return call(w.model("Truth"), cast(w.expr(x).code, x.Type, types.Bool))
}

// exprType writes the type of x in this version.
func (w *writer) exprType(x *ir.Expr) *jen.Statement {
	if w.symbolic(x) {
		return w.held(x.Shape, x.Type)
	}
	return w.typ(x.Type)
}

func (w *writer) expr(x *ir.Expr) written {
	if temp := w.hoisted[x]; temp != nil {
		if x.Op == ir.Deref {
			return written{temp, unaryPrecedence}
		}
		return primary(temp)
	}
	switch x.Op {
	case ir.Literal:
		return primary(jen.Op(x.Text))
	case ir.Nil:
		return primary(jen.Nil())
	case ir.Blank:
		return primary(jen.Id("_"))
	case ir.Local:
		if x.Early && !w.replay && isLong(x.Type) {
			return primary(call(w.rt("WholeData").Types(w.typ(x.Type)), jen.Id(w.b), w.vars[x.Var]))
		} else if x.Early && !w.replay {
			return primary(call(w.rt("Data").Types(w.typ(x.Type)), w.vars[x.Var]))
		}
		return primary(w.vars[x.Var])
	case ir.Global:
		return primary(w.object(x.Obj))
	case ir.FuncValue:
		return w.funcValue(x)
	case ir.Closure:
		return primary(jen.Func().Add(w.definition(x.Func)))
	case ir.Unary:
		return w.unary(x)
	case ir.Binary:
		return w.binary(x)
	case ir.Deref, ir.Field, ir.Index:
		if len(w.openSteps(x)) > 0 {
			return primary(w.lookup(x))
		} else if x.Op == ir.Deref {
			return written{w.path(x), unaryPrecedence}
		}
		return primary(w.path(x))
	case ir.Addr:
		if arg := x.Args[0]; arg.Op == ir.Composite && w.setsHidden(arg) {
			return primary(jen.New(w.composite(arg, false)))
		} else if arg.Op == ir.Composite {
			return written{jen.Op("&").Add(w.composite(arg, false)), unaryPrecedence}
		}
		return written{jen.Op("&").Add(w.operand(x.Args[0], unaryPrecedence)), unaryPrecedence}
	case ir.Slice:
		return primary(w.slice(x))
	case ir.Assert:
		return w.assert(x)
	case ir.Convert:
		return w.conversion(x)
	case ir.Composite:
		return primary(w.composite(x, false))
	case ir.Builtin:
		return primary(w.builtin(x))
	}
	return primary(w.call(x))
}

func (w *writer) assert(x *ir.Expr) written {
	if x.Implicit { // the variable of a type switch
		return w.expr(x.Args[0])
	}
	t := x.Type
	if tuple, ok := t.(*types.Tuple); ok {
		t = tuple.At(0).Type()
	}
	return primary(jen.Add(w.operand(x.Args[0], primaryPrecedence)).Assert(w.typ(t)))
}

func (w *writer) slice(x *ir.Expr) code {
	var bounds []code
	for i, bound := range x.Args[1:] {
		if bound != nil {
			bounds = append(bounds, w.expr(bound).code)
		} else if i < 2 {
			bounds = append(bounds, jen.Empty())
		}
	}
	return jen.Add(w.base(x)).Index(bounds...)
}

func (w *writer) conversion(x *ir.Expr) written {
	arg := x.Args[0]
	switch {
	case w.symbolic(arg) && isLong(arg.Type) && ir.Is(x.Type, types.IsFloat):
		return primary(w.builder("Rounded", w.expr(arg).code))
	case w.symbolic(x) && arg.Op != ir.Nil && arg.Shape.Kind == x.Shape.Kind:
		if !w.differ(arg.Shape, x.Shape) {
			return w.expr(arg)
		}
		return primary(w.as(arg, x.Shape))
	case w.replay && w.isShadowed(arg.Shape) && ir.Is(arg.Type, types.IsInteger) && ir.Is(x.Type, types.IsInteger) && arg.Type.Underlying() != x.Type.Underlying():
		return primary(call(w.rt("Convert").Types(w.typ(x.Type)), w.expr(arg).code))
	}
	t := w.exprType(x)
	switch x.Type.(type) {
	case *types.Pointer, *types.Signature, *types.Chan:
		t = jen.Parens(t)
	default:
		if w.symbolic(x) {
			t = jen.Parens(t)
		}
	}
	return primary(call(t, w.expr(arg).code))
}

// composite writes a literal, without its type if bare.
func (w *writer) composite(x *ir.Expr, bare bool) code {
	header := w.header
	w.header = false
	defer func() { w.header = header }()
	element := func(arg *ir.Expr, into *shape.Shape) code {
		if arg.Op == ir.Composite && arg.Implicit && !w.symbolic(x) && !w.setsHidden(arg) {
			return w.composite(arg, true)
		}
		return w.as(arg, into)
	}
	var elements []code
	for i, arg := range x.Args {
		if w.hiddenField(x, i) != nil {
			continue
		}
		value := element(arg, x.Into[i])
		if !w.replay && w.hasEntries(x.Shape) {
			value = call(w.rt("Always"), value)
		}
		if x.Fields != nil {
			value = jen.Id(x.Type.Underlying().(*types.Struct).Field(x.Fields[i]).Name()).Op(":").Add(value)
		} else if x.Keys[i] != nil {
			value = jen.Add(element(x.Keys[i], nil)).Op(":").Add(value)
		}
		elements = append(elements, value)
	}
	if bare {
		return jen.Values(elements...)
	}
	out := w.withHidden(x, w.exprType(x).Values(elements...))
	if header && (x.Shape.Kind == shape.Struct || shortName(x.Type) != shortName(x.Type.Underlying())) {
		return jen.Parens(out)
	}
	return out
}
