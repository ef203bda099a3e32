package emit

import (
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// hasEffect reports whether evaluating x itself twice could differ from evaluating it once.
func hasEffect(x *ir.Expr) bool {
	switch x.Op {
	case ir.Call:
		name := x.Callee()
		return name != "dsl.Num" && name != "dsl.Count" && !strings.HasPrefix(name, "math.")
	case ir.Unary:
		return x.Tok.String() == "<-"
	}
	return x.Op == ir.CallLocal || x.Op == ir.CallValue
}

// hoist evaluates x into a temporary, which stands for x in the rest of the statement.
func (w *writer) hoist(x *ir.Expr) []code {
	if x.Value != nil || x.Op == ir.Nil || w.hoisted[x] != nil {
		return nil
	}
	temp := w.temp("value")
	decl := jen.Add(temp).Op(":=").Add(w.expr(x).code)
	w.hoisted[x] = temp
	return []code{decl}
}

// stabilize hoists those operands of a path that pass the test: its indices,
// and the first reference that it follows.
func (w *writer) stabilize(x *ir.Expr, test func(*ir.Expr) bool) []code {
	if !x.IsPath() {
		return nil
	}
	var out []code
	if base := x.Args[0]; !base.Chosen && (base.Shape.IsRef() || !base.IsPath() && base.Op != ir.Local && base.Op != ir.Global) && test(base) {
		out = w.hoist(base)
	} else {
		out = w.stabilize(base, test)
	}
	if x.Op == ir.Index && test(x.Args[1]) {
		out = append(out, w.hoist(x.Args[1])...)
	}
	return out
}

// openSteps returns the steps of a path that index at a decision and stand for no value yet.
func (w *writer) openSteps(x *ir.Expr) []*ir.Expr {
	var steps []*ir.Expr
	for ; !w.replay && x.IsPath() && x.Chosen; x = x.Args[0] {
		if x.Op == ir.Index && w.cases[x] == nil && w.isShadowed(x.Args[1].Shape) && x.Args[1].Shape.IsScalar() {
			steps = append(steps, x)
		}
	}
	slices.Reverse(steps)
	return steps
}

// path writes a variable or a part of one, with no open steps.
func (w *writer) path(x *ir.Expr) code {
	if temp := w.hoisted[x]; temp != nil {
		return temp
	}
	switch x.Op {
	case ir.Deref:
		return jen.Op("*").Add(w.pathOperand(x.Args[0]))
	case ir.Field:
		return w.field(x)
	case ir.Index:
		if w.replay || !w.hasEntries(x.Args[0].Shape) {
			return w.element(x)
		} else if x.CommaOK {
			return method(w.element(x), "Get")
		}
		return jen.Add(w.element(x)).Dot("Value")
	}
	return w.expr(x).code
}

func (w *writer) element(x *ir.Expr) code {
	index := w.cases[x]
	if index == nil {
		index = w.expr(x.Args[1]).code
	}
	return jen.Add(w.base(x)).Index(index)
}

// base writes the operand of a selector, index or slice, less what Go implies.
func (w *writer) base(x *ir.Expr) code {
	base := x.Args[0]
	if base.Implicit && (base.Op == ir.Deref || base.Op == ir.Addr) && w.hoisted[base] == nil {
		base = base.Args[0]
	}
	if base.Op == ir.Field && base.Implicit && w.hoisted[base] == nil && !w.symbolic(base.Args[0]) && shortName(base.Type) == base.Obj.Name() {
		return w.base(base) // Go promotes what follows
	}
	if base.Op == ir.Deref && w.hoisted[base] == nil {
		return jen.Parens(w.path(base))
	}
	return w.pathOperand(base)
}

func (w *writer) pathOperand(x *ir.Expr) code {
	if x.IsPath() && len(w.openSteps(x)) == 0 {
		return w.path(x)
	}
	return w.operand(x, primaryPrecedence)
}

// lookup writes the value of a path with open steps.
func (w *writer) lookup(x *ir.Expr) code {
	once := len(w.openSteps(x)) == 1 && x.Shape.IsScalar()
	before := w.stabilize(x, func(operand *ir.Expr) bool {
		return operand.Contains(func(part *ir.Expr) bool {
			return hasEffect(part) || !once && w.symbolic(operand) && operand.Shape.IsScalar() && (part.Chosen || part.Op == ir.Binary || part.Op == ir.Builtin)
		})
	})
	if x.Shape.IsScalar() && len(before) == 0 {
		return w.gather(x, x.Cell, itself)
	}
	result := w.temp("chosen")
	body := w.gatherParts(x, x.Cell, result, itself)
	if len(body) == 0 { // nothing can be read, but the index must still be in range
		body = []code{jen.Id("_").Op("=").Add(w.gather(x, nil, nil))}
	}
	return jen.Func().Params().Params(jen.Add(result, w.held(x.Shape, x.Type))).Block(slices.Concat(before, body, []code{jen.Return()})...).Call()
}

// selector writes a part of a value.
type selector func(value code) code

func itself(value code) code { return value }

// gatherParts sets each number, bool, string and time of result from the part of x that is selected.
func (w *writer) gatherParts(x *ir.Expr, cell *shape.Shape, result code, selected selector) []code {
	var out []code
	switch {
	case cell.IsScalar() || cell.IsCoded():
		return []code{jen.Add(result).Op("=").Add(w.gather(x, cell, selected))}
	case cell.Kind == shape.Struct:
		for i, field := range w.fields(cell) {
			out = append(out, w.gatherParts(x, cell.Part(i), jen.Add(result).Dot(field.Name()), func(value code) code {
				return w.part(selected(value), w.isShadowed(cell), field)
			})...)
		}
	case cell.Kind == shape.Array:
		k := w.temp("k")
		element := func(value code) code { return jen.Add(selected(value)).Index(k) }
		if body := w.gatherParts(x, cell.Elem(), jen.Add(result).Index(k), element); len(body) > 0 {
			out = append(out, jen.For(jen.Add(k).Op(":=").Range().Add(result)).Block(body...))
		}
	}
	return out
}

// gather writes the Lookups for one number or bool of x, or for none if leaf is nil.
func (w *writer) gather(x *ir.Expr, leaf *shape.Shape, selected selector) code {
	sum := w.nest(x, func() []code {
		path := w.path(x)
		if x.Op == ir.Deref {
			path = jen.Parens(path)
		}
		if leaf == nil {
			return []code{jen.Id("_").Op("=").Add(path), jen.Return(w.model("Sum").Values())}
		}
		lifted := shape.New(leaf.Type)
		lifted.Level = shape.Discrete
		value := w.convert(selected(path), leaf, lifted)
		if leaf.Kind == shape.Bool {
			value = w.builder("Num", value)
		}
		return []code{jen.Return(value)}
	})
	if leaf != nil && leaf.Kind == shape.Bool {
		return w.builder("IsOne", sum)
	}
	return sum
}

func (w *writer) nest(x *ir.Expr, innermost func() []code) code {
	steps := w.openSteps(x)
	step, i := steps[0], w.temp("i")
	index, table := w.expr(step.Args[1]).code, w.base(step)
	w.cases[step] = i
	defer delete(w.cases, step)
	var body []code
	if len(steps) == 1 {
		body = innermost()
	} else {
		body = []code{jen.Return(w.nest(x, innermost))}
	}
	at := func(t code) code { return jen.Func().Params(jen.Add(i, t)).Add(w.model("Sum")).Block(body...) }
	if m := step.Args[0].Shape; m.Kind == shape.Map {
		return call(w.rt("LookupKey"), w.definer(), index, table, at(w.typ(m.Key().Type)))
	}
	return w.builder("Lookup", w.here(step.Pos), index, jen.Len(table), at(jen.Int()))
}
