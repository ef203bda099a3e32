package emit

import (
	"go/token"
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

func (w *writer) unary(x *ir.Expr) written {
	arg := x.Args[0]
	switch {
	case w.symbolic(x) && x.Tok == token.ADD:
		return w.expr(arg)
	case w.symbolic(x) && x.Tok == token.SUB && w.isPicked(x):
		return primary(w.apply(x, w.model("Sum").Values(), arg))
	case w.symbolic(x) && x.Tok == token.SUB:
		return primary(method(w.sum(arg), "Neg"))
	case w.symbolic(x) && x.Tok == token.NOT:
		return primary(method(w.cond(arg), "Not"))
	case w.replay && w.isShadowed(x.Shape) && checksOverflow(x):
		return primary(call(w.rt("Sub"), jen.Lit(0), w.expr(arg).code))
	}
	return written{jen.Op(x.Tok.String()).Add(w.operand(arg, primaryPrecedence)), unaryPrecedence}
}

func (w *writer) binary(x *ir.Expr) written {
	if x.Value == nil && w.isShadowed(x.Shape) {
		if !w.replay {
			return primary(w.buildBinary(x))
		} else if e, ok := w.replayBinary(x); ok {
			return e
		}
	}
	precedence := x.Tok.Precedence()
	return written{jen.Add(w.operand(x.Args[0], precedence)).Op(x.Tok.String()).Add(w.operand(x.Args[1], precedence+1)), precedence}
}

var comparisons = map[token.Token]string{token.LEQ: "LE", token.GEQ: "GE", token.EQL: "EQ", token.LSS: "LT", token.GTR: "GT", token.NEQ: "NE"}

func (w *writer) buildBinary(x *ir.Expr) code {
	left, right := x.Args[0], x.Args[1]
	switch {
	case x.Tok == token.LAND || x.Tok == token.LOR:
		return w.logical(x)
	case left.Shape.IsCoded():
		return w.builder("CompareText", w.coded(left), jen.Lit(x.Tok.String()), w.coded(right))
	case !left.Shape.IsScalar() && x.Tok == token.EQL:
		return w.equal(x.Cell.Root(), w.as(left, x.Cell), w.as(right, x.Cell))
	case !left.Shape.IsScalar():
		return method(w.equal(x.Cell.Root(), w.as(left, x.Cell), w.as(right, x.Cell)), "Not")
	case left.Shape.Kind == shape.Bool && x.Tok == token.EQL:
		return w.builder("Same", w.cond(left), w.cond(right))
	case left.Shape.Kind == shape.Bool:
		return method(w.builder("Same", w.cond(left), w.cond(right)), "Not")
	case x.Exact:
		return w.builder("Compare", w.here(x.Pos), w.sum(left), jen.Lit(x.Tok.String()), w.sum(right))
	case w.isPicked(x):
		return w.apply(x, w.sum(left), right)
	case comparisons[x.Tok] != "":
		return w.builder(comparisons[x.Tok], w.sum(left), w.sum(right))
	case x.Tok == token.QUO && ir.Is(x.Type, types.IsFloat):
		return method(w.sum(left), "Over", w.number(right, types.Float64, 0))
	case x.Tok == token.QUO:
		return w.builder("Div", w.here(x.Pos), w.sum(left), w.number(right, types.Int, 0))
	case x.Tok == token.REM:
		return w.builder("Mod", w.here(x.Pos), w.sum(left), w.number(right, types.Int, 0))
	}
	return w.arithmetic(x)
}

// logical writes && or ||. An operand that could panic or have an effect runs
// only if some plan needs it, and under the condition that it does.
func (w *writer) logical(x *ir.Expr) code {
	left, right := x.Args[0], x.Args[1]
	eager, lazy := "And", "AndThen"
	if x.Tok == token.LOR {
		eager, lazy = "Or", "OrElse"
	}
	if !right.Contains(func(part *ir.Expr) bool {
		safe := part.Op == ir.Local || part.Op == ir.Global || part.Op == ir.Field || part.Op == ir.Literal ||
			part.Op == ir.Deref && part.Args[0].Var != nil && w.fn.Caller == nil && w.fn.Parent == nil && part.Args[0].Var == w.fn.Params[2] ||
			(part.Op == ir.Unary || part.Op == ir.Binary) && part.Tok != token.QUO && part.Tok != token.REM && part.Tok != token.ARROW
		return !safe && part.Value == nil
	}) {
		return w.builder(eager, w.cond(left), w.cond(right))
	}
	return w.builder(lazy, w.cond(left), jen.Func().Params().Add(w.model("Cond")).Block(jen.Return(w.cond(right))))
}

// checksOverflow reports whether the replay computes x, if it depends on a decision, with a check.
func checksOverflow(x *ir.Expr) bool {
	return ir.Is(x.Type, types.IsInteger) && (x.Tok == token.SUB || x.Op == ir.Binary && (x.Tok == token.ADD || x.Tok == token.MUL))
}

// replayBinary writes the operators that the replay does not take from Go:
// comparisons with a tolerance, and integer arithmetic that must not wrap.
func (w *writer) replayBinary(x *ir.Expr) (written, bool) {
	var name string
	switch {
	case x.Exact:
	case checksOverflow(x):
		name = map[token.Token]string{token.ADD: "Add", token.SUB: "Sub", token.MUL: "Mul"}[x.Tok]
	case comparisons[x.Tok] != "" && ir.Is(x.Args[0].Type, types.IsFloat):
		name = map[token.Token]string{token.LEQ: "AtMost", token.GTR: "AtMost", token.GEQ: "AtLeast", token.LSS: "AtLeast", token.EQL: "Equal", token.NEQ: "Equal"}[x.Tok]
	default:
		return written{}, false
	}
	var e written
	switch left, right := w.expr(x.Args[0]).code, w.expr(x.Args[1]).code; {
	case x.Exact:
		e = primary(call(w.rt("Compare"), jen.Id(w.r), w.here(x.Pos), left, jen.Lit(x.Tok.String()), right))
	case x.Tok == token.GTR || x.Tok == token.LSS || x.Tok == token.NEQ:
		e = written{jen.Op("!").Add(call(w.rt(name), left, right)), unaryPrecedence}
	default:
		e = primary(call(w.rt(name), left, right))
	}
	if _, named := types.Unalias(x.Type).(*types.Named); named && x.Shape.Kind == shape.Bool {
		e = primary(call(w.typ(x.Type), e.code))
	}
	return e, true
}
