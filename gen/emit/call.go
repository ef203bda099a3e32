package emit

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// args writes the arguments of a call from the given one on.
func (w *writer) args(x *ir.Expr, from int) []code {
	var out []code
	for i := from; i < len(x.Args); i++ {
		arg := x.Args[i]
		var into *shape.Shape
		if i < len(x.Into) {
			into = x.Into[i]
		}
		if !arg.Packed {
			out = append(out, w.as(arg, into))
			continue
		}
		if into == nil && arg.Shape != nil && arg.Shape.Kind == shape.Slice {
			into = arg.Shape
		}
		for _, part := range arg.Args {
			if into == nil {
				out = append(out, w.expr(part).code)
			} else {
				out = append(out, w.as(part, into.Elem()))
			}
		}
	}
	if x.Spread {
		out[len(out)-1] = jen.Add(out[len(out)-1]).Op("...")
	}
	return out
}

// runtime returns the Builder or the Replay.
func (w *writer) runtime() code {
	if w.replay {
		return jen.Id(w.r)
	}
	return jen.Id(w.b)
}

func (w *writer) call(x *ir.Expr) code {
	switch {
	case x.Op == ir.CallValue:
		return call(w.operand(x.Args[0], primaryPrecedence), w.args(x, 1)...)
	case x.Op == ir.CallLocal:
		return call(w.closures[x.Func], w.args(x, 0)...)
	case x.Func != nil && x.Func.Copied():
		return call(w.function(x.Func, w.replay), append([]code{w.runtime()}, w.args(x, 0)...)...)
	}
	if known := w.intrinsic(x); known != nil {
		return known
	}
	if x.IsMethod() {
		return method(w.base(x), x.Obj.Name(), w.args(x, 1)...)
	}
	name := w.object(x.Obj)
	if !w.symbolic(x) && (len(x.Args) == 0 || !w.symbolic(x.Args[0])) {
		name = w.instantiate(name, x.TypeArgs[:x.Written])
	}
	return call(name, w.args(x, 0)...)
}

func (w *writer) funcValue(x *ir.Expr) written {
	switch {
	case x.Alt.Contains(func(part *ir.Expr) bool { return part.Op == ir.Closure && part.Func.Copied() }):
		return w.expr(x.Alt)
	case x.IsMethod():
		return primary(jen.Add(w.base(x)).Dot(x.Obj.Name()))
	}
	return primary(w.instantiate(w.object(x.Obj), x.TypeArgs))
}

func (w *writer) builtin(x *ir.Expr) code {
	switch {
	case x.Text == ir.UnknownType:
		return jen.Panic(call(w.rt("UnknownType"), w.args(x, 0)...))
	case x.Text == "make":
		return jen.Make(append([]code{w.exprType(x)}, w.args(x, 0)...)...)
	case x.Text == "new" && len(x.Args) == 0:
		return jen.New(w.shapeType(x.Shape.Elem()))
	case x.Text == "len" && w.symbolic(x):
		return call(w.rt("Len"), w.definer(), w.expr(x.Args[0]).code)
	case (x.Text == "min" || x.Text == "max") && w.symbolic(x):
		return w.builder("M"+x.Text[1:], w.sums(x.Args)...)
	}
	if _, name, qualified := strings.Cut(x.Text, "."); qualified {
		return call(w.std("unsafe", name), w.args(x, 0)...)
	}
	return call(jen.Id(x.Text), w.args(x, 0)...)
}

func (w *writer) sums(list []*ir.Expr) []code {
	var out []code
	for _, x := range list {
		out = append(out, w.sum(x))
	}
	return out
}

// intrinsic writes a call of a function that the compiler knows, or returns nil
// if the call can stay as it is.
func (w *writer) intrinsic(x *ir.Expr) code {
	name := x.Callee()
	switch {
	case ir.MapIterators[name]:
		m := w.as(x.Args[0], x.Into[0])
		if !w.replay && w.hasEntries(x.Into[0]) {
			m = call(w.rt("Settled"), m)
		}
		return call(w.rt(x.Obj.Name()), m, w.order(x.Into[0].Key().Type))
	case name == "dsl.Require":
		return w.require(x)
	case name == "dsl.Lazy" || w.replay && (name == "dsl.Minimize" || name == "dsl.Maximize"):
		return method(w.runtime(), x.Obj.Name(), w.args(x, 1)...)
	case name == "dsl.Minimize" || name == "dsl.Maximize":
		return w.builder(x.Obj.Name(), w.sum(x.Args[1]))
	case strings.HasPrefix(name, "dsl.") && x.IsMethod():
		return method(w.runtime(), x.Obj.Name(), append([]code{w.here(x.Pos)}, w.args(x, 1)...)...)
	case name == "dsl.Current" && w.symbolic(x.Args[0]):
		return w.convert(w.expr(x.Args[0]).code, x.Args[0].Shape, x.Shape)
	case !w.symbolic(x):
		return nil
	case x.TimeMethod() != "":
		return w.timeMethod(x)
	case x.DurationUnit() != "":
		return method(w.sum(x.Args[0]), "Over", jen.Float64().Call(w.std("time", x.DurationUnit())))
	}
	switch name {
	case "dsl.Num":
		return w.builder("Num", w.cond(x.Args[0]))
	case "math.Abs", "math.Min", "math.Max":
		return w.builder(x.Obj.Name(), w.sums(x.Args)...)
	case "math.IsInf":
		return w.builder("IsInf", w.sum(x.Args[0]), w.expr(x.Args[1]).code)
	case "dsl.Count", "dsl.AllDifferent":
		return w.builder(x.Obj.Name(), w.args(x, 0)...)
	case "dsl.NoOverlap":
		return w.builder("NoOverlap", w.here(x.Pos), w.tasks(x))
	case "dsl.Cumulative":
		return w.builder("Cumulative", w.here(x.Pos), w.sum(x.Args[0]), w.tasks(x))
	case "dsl.Circuit", "dsl.Subcircuit":
		return w.builder(x.Obj.Name(), append([]code{w.here(x.Pos)}, w.args(x, 0)...)...)
	case "dsl.Piecewise":
		return w.builder("Piecewise", append([]code{w.here(x.Pos)}, w.args(x, 0)...)...)
	}
	return nil
}

func (w *writer) require(x *ir.Expr) code {
	name, holds, key := x.Text, x.Args[2], x.Args[3].Args
	args := []code{jen.Lit(name), w.here(x.Pos)}
	function, keyed := "Require", "Require"
	switch {
	case w.replay:
		args, keyed = append(args, w.measured(holds)), "Check"
	case w.symbolic(holds) && holds.Op == ir.Binary && !holds.Exact && holds.Args[0].Shape.Kind == shape.Number && (holds.Tok == token.LEQ || holds.Tok == token.GEQ || holds.Tok == token.EQL):
		args, function, keyed = append(args, w.sum(holds.Args[0]), w.rt(comparisons[holds.Tok]), w.sum(holds.Args[1])), "Row", "Row"
	default:
		args = append(args, w.cond(holds))
	}
	if len(key) == 0 {
		return method(w.runtime(), function, args...)
	}
	value := w.expr(key[0]).code
	if len(key) > 1 {
		k := w.keys[name]
		var parts []code
		for _, part := range key {
			parts = append(parts, w.expr(part).code)
		}
		value = jen.Id(k).Values(parts...)
	}
	return call(w.rt(keyed), append(append([]code{w.runtime()}, args...), value)...)
}

// measured writes the condition of a Require so that the replay learns by how much it fails.
func (w *writer) measured(x *ir.Expr) code {
	if x.Op == ir.Binary && x.Value == nil && x.Tok == token.LAND {
		return jen.Add(w.measuredOperand(x.Args[0])).Op("&&").Add(w.measuredOperand(x.Args[1]))
	}
	if !isMeasurable(x) || !w.isShadowed(x.Shape) {
		return w.expr(x).code
	}
	if x.Exact {
		return call(w.rt("MeetsExactly"), jen.Id(w.r), w.here(x.Pos), w.expr(x.Args[0]).code, jen.Lit(x.Tok.String()), w.expr(x.Args[1]).code)
	}
	return call(w.rt("Meets"), jen.Id(w.r), w.expr(x.Args[0]).code, jen.Lit(x.Tok.String()), w.expr(x.Args[1]).code)
}

func (w *writer) measuredOperand(x *ir.Expr) code {
	if x.Op == ir.Binary && x.Tok == token.LOR {
		return w.operand(x, token.LAND.Precedence())
	}
	return w.measured(x)
}

func isMeasurable(x *ir.Expr) bool {
	return x.Op == ir.Binary && comparisons[x.Tok] != "" && x.Tok != token.NEQ && ir.Is(x.Args[0].Type, types.IsInteger|types.IsFloat)
}
