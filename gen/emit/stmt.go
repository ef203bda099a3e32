package emit

import (
	"go/token"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// breakable is a loop, switch or select that is being written.
type breakable struct {
	stmt   *ir.Stmt
	label  code // nil unless a jump needs it
	broken bool // by a plain break
}

func (w *writer) block(list []*ir.Stmt) []code {
	var out []code
	for i, s := range list {
		for k, c := range w.located(s) {
			if k == 0 && s.Op != ir.Label && s.Op != ir.Block && !isLabeled(c) {
				c = w.marker(s.Pos).Add(c)
			}
			out = append(out, c)
		}
		if rest := list[i+1:]; s.Leaves && !w.replay && len(rest) > 0 {
			return append(out, jen.If(w.builder("Live")).Block(w.block(rest)...))
		}
	}
	return out
}

// located writes a statement, after telling the Builder its line if it may need auxiliary rows or columns.
func (w *writer) located(s *ir.Stmt) []code {
	outer := w.defines
	defer func() { w.defines = outer }()
	w.defines = false
	out := w.stmt(s)
	if !w.defines || w.replay || !w.fn.Active {
		return out
	}
	return append([]code{w.builder("At", w.here(s.Pos))}, out...)
}

// label is a statement with a label before it. gofmt would give its marker a line of its own.
type label struct{ *jen.Statement }

func isLabeled(c code) bool {
	_, is := c.(label)
	return is
}

func (w *writer) stmt(s *ir.Stmt) []code {
	hoisted := w.hoisted
	w.hoisted, w.pos = maps.Clone(hoisted), w.locate(s.Pos).pos
	defer func() { w.hoisted = hoisted }()
	switch s.Op {
	case ir.Eval:
		return []code{w.expr(s.X).code}
	case ir.Assign, ir.Declare:
		return w.assign(s)
	case ir.Update:
		return w.update(s)
	case ir.Define:
		return w.define(s.Lhs[0].Var)
	case ir.Block:
		return []code{jen.Block(w.block(s.Body)...)}
	case ir.If:
		return w.ifStmt(s)
	case ir.For, ir.Range, ir.Switch, ir.TypeSwitch, ir.Select, ir.Once:
		return w.scope(s.Break, "exit", func() []code { return w.breakable(s) })
	case ir.Send:
		return []code{jen.Add(w.operand(s.X, unaryPrecedence)).Op("<-").Add(w.expr(s.Rhs[0]).code)}
	case ir.Go:
		return []code{jen.Go().Add(w.expr(s.X).code)}
	case ir.Defer:
		return []code{jen.Defer().Add(w.expr(s.X).code)}
	case ir.Jump:
		return w.jump(s)
	case ir.Goto:
		return []code{jen.Goto().Id(s.Label)}
	case ir.Label:
		return []code{jen.Id(s.Label).Op(":")}
	}
	return []code{jen.Fallthrough()}
}

// inHeader writes an expression of the header of an if, for or switch.
func (w *writer) inHeader(x *ir.Expr) code {
	if x == nil {
		return jen.Empty()
	}
	w.header = true
	defer func() { w.header = false }()
	return w.expr(x).code
}

// simple writes the first or last clause of a for statement, or that of a select case.
func (w *writer) simple(s *ir.Stmt) []code {
	if s == nil {
		return []code{jen.Empty()}
	}
	w.header = true
	defer func() { w.header = false }()
	return w.stmt(s)
}

func (w *writer) ifStmt(s *ir.Stmt) []code {
	if w.symbolic(s.X) {
		out := []code{jen.If(w.builder("If", w.expr(s.X).code)).Block(w.block(s.Body)...)}
		if len(s.Else) > 0 {
			out = append(out, jen.If(w.builder("Else")).Block(w.block(s.Else)...))
		}
		return append(out, w.builder("End"))
	}
	out := jen.If(w.inHeader(s.X)).Block(w.block(s.Body)...)
	for len(s.Else) == 1 && s.Else[0].Op == ir.If && !w.symbolic(s.Else[0].X) {
		s = s.Else[0]
		out.Else().If(w.marker(s.Pos).Add(w.inHeader(s.X))).Block(w.block(s.Body)...)
	}
	if len(s.Else) > 0 {
		out.Else().Block(w.block(s.Else)...)
	}
	return []code{out}
}

func (w *writer) breakable(s *ir.Stmt) []code {
	this := &breakable{stmt: s}
	w.around = append(w.around, this)
	var before []code
	var out code
	switch s.Op {
	case ir.For:
		before, out = w.forLoop(s)
	case ir.Range:
		out = w.rangeLoop(s)
	case ir.Once:
		body := w.block(s.Body)
		if out = jen.Block(body...); this.broken {
			out = jen.Switch().Block(jen.Default().Block(body...))
		}
	default:
		out = w.clauses(s)
	}
	w.around = w.around[:len(w.around)-1]
	if this.label != nil {
		out = label{jen.Add(this.label).Op(":").Line().Add(w.marker(s.Pos), out)}
	}
	if before != nil {
		out = jen.Block(append(before, out)...)
	}
	return []code{out}
}

func (w *writer) clauses(s *ir.Stmt) code {
	head := jen.Select()
	switch {
	case s.Op == ir.Switch:
		head = jen.Switch(w.inHeader(s.X))
	case s.Op == ir.TypeSwitch && len(s.Lhs) > 0:
		head = jen.Switch(jen.Add(w.declareVar(s.Lhs[0].Var, "subject")).Op(":=").Parens(w.expr(s.X).code).Assert(jen.Type()))
	case s.Op == ir.TypeSwitch:
		head = jen.Switch(jen.Parens(w.expr(s.X).code).Assert(jen.Type()))
	}
	var clauses []code
	for _, c := range s.Cases {
		var list, rest []code
		for _, value := range c.Values {
			list = append(list, w.expr(value).code)
		}
		for _, t := range c.Types {
			list = append(list, w.typ(t))
		}
		if c.Comm != nil {
			comm := w.simple(c.Comm)
			list, rest = comm[:1], comm[1:]
		}
		if body := slices.Concat(rest, w.block(c.Body)); c.Default {
			clauses = append(clauses, jen.Default().Block(body...))
		} else {
			clauses = append(clauses, jen.Case(list...).Block(body...))
		}
	}
	return head.Block(clauses...)
}

func (w *writer) forLoop(s *ir.Stmt) (before []code, loop code) {
	init := w.simple(s.Init)
	if len(init) > 1 || s.Init != nil && w.isGeneral(s.Init) {
		before, init = init, []code{jen.Empty()}
	}
	header := []code{w.inHeader(s.X)}
	if s.Init != nil || s.Post != nil {
		post := w.simple(s.Post)
		if len(post) > 1 || s.Post != nil && w.isGeneral(s.Post) {
			post = []code{jen.Func().Params().Block(post...).Call()}
		}
		header = []code{init[0], header[0], post[0]}
	}
	return before, jen.For(header...).Block(w.loopBody(s, true, func() []code { return w.block(s.Body) })...)
}

// loopBody adds to a loop's body what lets plans leave it and the context end it.
func (w *writer) loopBody(s *ir.Stmt, mayStop bool, body func() []code) []code {
	var out []code
	if !w.replay && w.fn.Active && (s.Op == ir.For || hasLoop(s.Body)) {
		out = append(out, w.builder("Tick"))
	}
	out = append(out, w.scope(s.Continue, "next", body)...)
	if !w.replay && len(s.Crossed) > 0 && mayStop {
		out = append(out, jen.If(jen.Op("!").Add(w.builder("Live"))).Block(jen.Break()))
	}
	return out
}

func hasLoop(list []*ir.Stmt) bool {
	return slices.ContainsFunc(list, func(s *ir.Stmt) bool { return s.Continue != nil || hasLoop(s.Body) || hasLoop(s.Else) })
}

func (w *writer) rangeLoop(s *ir.Stmt) code {
	over, of := w.inHeader(s.X), s.X.Shape.Root()
	if of.Kind == shape.Map {
		over = call(w.rt("All"), over, w.order(of.Key().Type))
	}
	names := []code{jen.Id("_"), jen.Id("_")}
	count := 0
	var entry code
	if !w.replay && w.hasEntries(of) {
		entry = w.temp("entry")
		names[1], count = entry, 2
	}
	var prelude []code
	for i, target := range s.Lhs {
		if target.Op != ir.Local {
			continue
		}
		v, from := target.Var, s.Yields[i]
		if from == nil {
			from = shape.New(v.Type)
		}
		name := w.declareVar(v, "item")
		switch count = max(count, i+1); {
		case i == 1 && entry != nil:
			prelude = append(prelude, jen.Add(name).Op(":=").Add(w.convert(jen.Add(entry).Dot("Value"), from, v.Shape)))
		case w.differ(from, v.Shape):
			names[i] = w.temp("item")
			prelude = append(prelude, jen.Add(name).Op(":=").Add(w.convert(names[i], from, v.Shape)))
		default:
			names[i] = name
		}
		if v.Idle {
			prelude = append(prelude, jen.Id("_").Op("=").Add(name))
		}
	}
	// An iterator that yields under a decision must run on for the other plans.
	masked := !w.replay && of.Kind == shape.Func && of.Part(0).Has(shape.Masked)
	body := w.loopBody(s, !masked, func() []code {
		body := append(prelude, w.block(s.Body)...)
		if entry != nil {
			return []code{jen.If(w.builder("If", jen.Add(entry).Dot("Present"))).Block(body...), w.builder("End")}
		} else if masked {
			return []code{jen.If(w.builder("Live")).Block(body...)}
		}
		return body
	})
	if count == 0 {
		return jen.For(jen.Range().Add(over)).Block(body...)
	}
	return jen.For(jen.List(names[:count]...).Op(":=").Range().Add(over)).Block(body...)
}

func (w *writer) jump(s *ir.Stmt) []code {
	t := s.Target
	switch {
	case s.Soft && !w.replay:
		return append(w.assign(s), w.builder("Leave", jen.Op("&").Add(w.scopes[t])))
	case t.Kind == token.RETURN:
		before, values := w.values(s, false)
		return append(before, jen.Return(values...))
	}
	out, innermost := jen.Id(t.Kind.String()), true
	for _, around := range slices.Backward(w.around) {
		if around.stmt != t.Loop {
			innermost = innermost && t.Kind == token.CONTINUE && around.stmt.Continue == nil
			continue
		}
		if around.broken = true; !innermost {
			if around.label == nil {
				around.label = w.temp(around.stmt.Label + "Loop")
			}
			out.Add(around.label)
		}
		break
	}
	return []code{out}
}
