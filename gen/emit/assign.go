package emit

import (
	"go/token"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// differ reports whether a value of shape from must be converted to be one of shape to.
func (w *writer) differ(from, to *shape.Shape) bool {
	return !w.replay && from.Kind == to.Kind && w.layout(from) != w.layout(to)
}

// destination returns the shape that target holds, or nil for the blank identifier.
func destination(target *ir.Expr) *shape.Shape {
	if target.Op == ir.Blank {
		return nil
	}
	return target.Cell
}

// special reports whether assigning to target takes more than "=".
func (w *writer) special(target *ir.Expr) bool {
	return !w.replay && (target.Guarded || target.Op == ir.Index && w.hasEntries(target.Args[0].Shape))
}

// converts reports whether s takes several values from one expression and must convert any.
func (w *writer) converts(s *ir.Stmt) bool {
	if len(s.Rhs) != 1 || len(s.Lhs) < 2 {
		return false
	}
	for i, target := range s.Lhs {
		if to := destination(target); to != nil && w.differ(s.Rhs[0].Shape.Part(i), to) {
			return true
		}
	}
	return false
}

// isGeneral reports whether an assignment may become more than one simple statement.
func (w *writer) isGeneral(s *ir.Stmt) bool {
	if w.replay && s.Op != ir.Update {
		return false
	}
	if len(s.Lhs) == 1 {
		return s.Lhs[0].Chosen || s.Lhs[0].Contains(hasEffect) || s.Op == ir.Update && s.X.Contains(hasEffect)
	}
	// Within "if b.Live()", ":=" would declare anew what the source only assigns.
	redeclares := w.fn.Masks && slices.Contains(s.New, true) && slices.ContainsFunc(s.Lhs, func(x *ir.Expr) bool {
		return x.Op == ir.Local && !s.New[slices.Index(s.Lhs, x)]
	})
	return redeclares || w.converts(s) || slices.ContainsFunc(s.Lhs, w.special)
}

// values writes the right side of s in the shapes of its left side. If apart, each
// value is a constant or a temporary that the statements before declare.
func (w *writer) values(s *ir.Stmt, apart bool) (before, values []code) {
	if len(s.Rhs) == 1 && len(s.Lhs) > 1 {
		tuple := w.expr(s.Rhs[0]).code
		if !apart && !w.converts(s) {
			return nil, []code{tuple}
		}
		var temps []code
		for i, target := range s.Lhs {
			temp := w.temp("value")
			if temps = append(temps, temp); destination(target) != nil {
				temp = w.convert(temp, s.Rhs[0].Shape.Part(i), destination(target))
			}
			values = append(values, temp)
		}
		return []code{jen.List(temps...).Op(":=").Add(tuple)}, values
	}
	for i, x := range s.Rhs {
		value := w.as(x, destination(s.Lhs[i]))
		if apart && x.Value == nil && x.Op != ir.Nil {
			temp := w.temp("value")
			before, value = append(before, jen.Add(temp).Op(":=").Add(value)), temp
		}
		values = append(values, value)
	}
	return before, values
}

func (w *writer) assign(s *ir.Stmt) []code {
	isNew := func(i int) bool { return s.Op != ir.Jump && s.New[i] }
	if len(s.Lhs) == 1 && !isNew(0) && w.special(s.Lhs[0]) {
		return w.assignOne(s.Lhs[0], s.Rhs[0])
	}
	general := len(s.Lhs) > 1 && w.isGeneral(s)
	var out []code
	for _, target := range s.Lhs {
		if general {
			out = append(out, w.stabilize(target, func(x *ir.Expr) bool { return true })...)
		}
	}
	before, values := w.values(s, general)
	out = append(out, before...)
	var targets, idle []code
	for i, target := range s.Lhs {
		if isNew(i) {
			if w.declareVar(target.Var, "value"); target.Var.Idle {
				idle = append(idle, jen.Id("_").Op("=").Add(w.vars[target.Var]))
			}
		}
		if !general {
			targets = append(targets, w.path(target))
		}
	}
	switch {
	case len(s.Lhs) == 0:
	case general || s.Op == ir.Declare && (len(values) != 1 || len(s.Lhs) == 1):
		for i, target := range s.Lhs {
			out = append(out, w.assignPart(s, i, target, values)...)
		}
	case s.Op == ir.Declare:
		first := slices.IndexFunc(s.Lhs, func(x *ir.Expr) bool { return x.Op == ir.Local })
		out = append(out, jen.Var().List(targets...).Do(func(decl *jen.Statement) {
			if first >= 0 {
				decl.Add(w.typeOf(s.Lhs[first].Var))
			}
		}).Op("=").List(values...))
	case slices.Contains(s.New, true):
		out = append(out, jen.List(targets...).Op(":=").List(values...))
	default:
		out = append(out, jen.List(targets...).Op("=").List(values...))
	}
	return append(out, idle...)
}

// assignPart declares or assigns destination i of s alone.
func (w *writer) assignPart(s *ir.Stmt, i int, target *ir.Expr, values []code) []code {
	switch {
	case target.Op == ir.Blank && (len(values) == 0 || len(s.Rhs) > i && s.Rhs[i].Op == ir.Nil):
		return nil
	case target.Op == ir.Blank:
		return []code{jen.Id("_").Op("=").Add(values[i])}
	case s.Op == ir.Jump || !s.New[i]:
		return w.store(target, func(old code) code { return w.set(target, old, values[i]) })
	case s.Op == ir.Assign:
		return []code{jen.Add(w.vars[target.Var]).Op(":=").Add(values[i])}
	}
	decl := jen.Var().Add(w.vars[target.Var], w.typeOf(target.Var))
	if len(values) > 0 {
		decl.Op("=").Add(values[i])
	}
	return []code{decl}
}

func (w *writer) set(target *ir.Expr, old, value code) code {
	if target.Guarded {
		return w.merge(target.Cell, old, value)
	}
	return value
}

// assignOne writes target = x for a special target.
func (w *writer) assignOne(target, x *ir.Expr) []code {
	if x.Op == ir.Binary && (x.Tok == token.ADD || x.Tok == token.SUB) && w.symbolic(x) && target.Guarded &&
		target.Source != "" && x.Args[0].Source == target.Source && !x.Contains(hasEffect) && !target.Chosen {
		return w.store(target, func(old code) code { return w.addIf(old, x) })
	}
	before := w.stabilize(target, func(x *ir.Expr) bool { return x.Contains(hasEffect) })
	if target.Chosen || x.Contains(hasEffect) && target.Guarded {
		before = append(before, w.hoist(x)...)
	}
	return enclose(before, w.store(target, func(old code) code { return w.set(target, old, w.as(x, target.Cell)) }))
}

// addIf writes old ± x.Args[1] under the guard.
func (w *writer) addIf(old code, x *ir.Expr) code {
	step := w.sum(x.Args[1])
	if x.Tok == token.SUB {
		step = method(step, "Neg")
	}
	return w.builder("AddIf", old, step)
}

func (w *writer) update(s *ir.Stmt) []code {
	target, x := s.Lhs[0], s.X
	switch {
	case !w.isShadowed(target.Cell) && !w.special(target), w.replay && !checksOverflow(x):
		if s.Tok == token.INC || s.Tok == token.DEC {
			return []code{jen.Add(w.path(target)).Op(s.Tok.String())}
		}
		return []code{jen.Add(w.path(target)).Op(s.Tok.String()).Add(w.expr(x.Args[1]).code)}
	}
	before := w.stabilize(target, func(x *ir.Expr) bool { return x.Contains(hasEffect) })
	if target.Chosen && !w.replay || x.Args[1].Contains(hasEffect) {
		before = append(before, w.hoist(x.Args[1])...)
	}
	shortcut := w.shortcut(target, x)
	statements := w.store(target, func(old code) code {
		if target.Guarded && w.symbolic(x) && (x.Tok == token.ADD || x.Tok == token.SUB) {
			return w.addIf(old, x)
		}
		if w.hoisted[target] = old; w.replay {
			return w.expr(x).code
		}
		return w.set(target, old, w.expr(x).code)
	})
	if shortcut != nil {
		return []code{jen.If(jen.Op("!").Add(shortcut)).Block(statements...)}
	}
	return enclose(before, statements)
}

// enclose keeps the temporaries of a statement to itself.
func enclose(before, statements []code) []code {
	if len(before) == 0 {
		return statements
	}
	return []code{jen.Block(append(before, statements...)...)}
}

// store assigns to target a value made from the one it has.
func (w *writer) store(target *ir.Expr, value func(old code) code) []code {
	if steps := w.openSteps(target); len(steps) > 0 {
		step, i := steps[0], w.temp("i")
		cases := w.builder("Cases", w.here(step.Pos), w.expr(step.Args[1]).code, jen.Len(w.base(step)))
		w.cases[step] = i
		defer delete(w.cases, step)
		return []code{jen.For(jen.Add(i).Op(":=").Range().Add(cases)).Block(w.store(target, value)...)}
	}
	if w.replay || target.Op != ir.Index || !w.hasEntries(target.Args[0].Shape) {
		place := w.path(target)
		return []code{jen.Add(place).Op("=").Add(value(place))}
	}
	entry := w.element(target)
	updated := value(jen.Add(entry).Dot("Value"))
	if target.Guarded {
		return []code{jen.Add(entry).Op("=").Add(call(w.rt("Put"), w.definer(), entry, updated))}
	}
	return []code{jen.Add(entry).Op("=").Add(call(w.rt("Always"), updated))}
}
