package flow

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

func (w *walker) block(list []*ir.Stmt) {
	for _, s := range list {
		w.stmt(s)
	}
}

func (w *walker) stmt(s *ir.Stmt) {
	if s == nil {
		return
	}
	first := len(w.exits)
	switch s.Op {
	case ir.Eval:
		w.expr(s.X)
	case ir.Assign, ir.Declare:
		w.assign(s)
	case ir.Update:
		if target := s.Lhs[0]; target.Op == ir.Local {
			w.assigned(target.Var, true)
		}
		w.store(s.Lhs[0], w.expr(s.X), s.X.Args[1], "is updated with ")
	case ir.Define:
		w.declare(s.Lhs[0].Var)
	case ir.Block:
		w.block(s.Body)
	case ir.If:
		w.branches(w.use(s.X).Symbolic(), &s.Body, &s.Else)
	case ir.For:
		w.forLoop(s)
	case ir.Range:
		w.rangeLoop(s)
	case ir.Switch, ir.TypeSwitch, ir.Select, ir.Once:
		w.nested(func() {
			s.Break.Depth = w.depth
			w.cases(s)
		})
	case ir.Send:
		w.effect(s.Pos, "sending on a channel")
		w.use(s.X)
		w.escape(s.Rhs[0], w.expr(s.Rhs[0]), "a channel")
	case ir.Go:
		w.goroutine(s)
	case ir.Defer:
		if w.expr(s.X); len(w.masks) > 0 {
			w.refuse(s.Pos, "defer cannot be used under a decision; move it above the first test of a decision")
		}
	case ir.Jump:
		w.jump(s)
	}
	if slices.ContainsFunc(w.exits[first:], func(e exit) bool { return e.soft && e.target.Depth <= w.depth }) {
		w.set(&s.Leaves)
	}
}

// effect refuses an action that cannot depend on a decision, if here it would.
func (w *walker) effect(pos token.Pos, what string) {
	if w.region != nil {
		w.refuse(pos, "%s cannot happen under a decision: it may have an effect outside the model; do it after the solve, from the plan", what)
	}
}

func (w *walker) goroutine(s *ir.Stmt) {
	w.effect(s.Pos, "starting a goroutine")
	w.expr(s.X)
	for _, arg := range s.X.Args {
		if arg.Shape != nil {
			w.escape(arg, arg.Shape, "a goroutine")
		}
	}
	if f := s.X.Func; f != nil && f.Active {
		w.refuse(s.Pos, "decisions cannot be used in a goroutine; call the function directly")
	}
}

func (w *walker) cases(s *ir.Stmt) {
	switch s.Op {
	case ir.Once:
		w.block(s.Body)
		return
	case ir.Select:
		w.effect(s.Pos, "select")
	case ir.TypeSwitch:
		w.use(s.X)
		for _, subject := range s.Lhs {
			w.declare(subject.Var)
		}
	case ir.Switch:
		onDecision := s.X != nil && w.comparable(s.X).Symbolic()
		for _, c := range s.Cases {
			for _, value := range c.Values {
				onDecision = w.comparable(value).Symbolic() || onDecision
			}
		}
		fallsUnderMask := w.fn.Masks && slices.ContainsFunc(s.Cases, func(c *ir.Case) bool {
			return len(c.Body) > 0 && c.Body[len(c.Body)-1].Op == ir.Fallthrough
		})
		if onDecision || fallsUnderMask {
			s.ToChain(w.fn)
			w.Changed = true
			w.block(s.Body)
			return
		}
	}
	var bodies []*[]*ir.Stmt
	for _, c := range s.Cases {
		w.stmt(c.Comm)
		bodies = append(bodies, &c.Body)
	}
	w.branches(false, bodies...)
}

func (w *walker) forLoop(s *ir.Stmt) {
	w.loop(s, func() {
		if s.X == nil || !w.use(s.X).Symbolic() {
			return
		}
		if v := outerCounter(s); v != nil {
			w.refuse(s.X.Pos, "the counter %s is declared outside this loop, so its value afterwards depends on a decision, and it cannot count the loop; "+
				"give the loop a counter of its own, as in for k := 0; k < n; k++, and set %[1]s from that inside", v.Name)
			return
		}
		w.refuseLength(s.X)
	}, func() { w.block(s.Body) }, func() { w.stmt(s.Post) })
}

// outerCounter returns the variable, if any, that is declared outside the loop s and
// makes its test depend on a decision only because some plans do not count it on.
func outerCounter(s *ir.Stmt) (counter *ir.Var) {
	others := s.X.Contains(func(x *ir.Expr) bool {
		if x.Op != ir.Local || x.Shape == nil || !x.Shape.Symbolic() {
			return x.IsPath() && x.Shape != nil && x.Shape.IsScalar() && x.Shape.Symbolic()
		}
		if counter = x.Var; x.Var.Depth >= s.Break.Depth || x.Var.Shape.Root().Cause.How != underDecision {
			return true
		}
		return !slices.ContainsFunc(append([]*ir.Stmt{s.Post}, s.Body...), func(t *ir.Stmt) bool { return t != nil && t.Op == ir.Update && t.Lhs[0].Var == x.Var })
	})
	if others {
		return nil
	}
	return counter
}

func (w *walker) refuseLength(x *ir.Expr) {
	w.refuse(x.Pos, "the length of this loop depends on a decision: %s; loop as far as the data allows, and test the decision inside with if or break", w.describe(x))
}

func (w *walker) rangeLoop(s *ir.Stmt) {
	over := w.use(s.X)
	if over.Kind == shape.Pointer {
		over = over.Elem()
	}
	var yields []*shape.Shape
	onDecision := false
	switch over.Kind {
	case shape.Number:
		if over.Symbolic() {
			w.refuseLength(s.X)
		}
	case shape.Slice, shape.Array:
		yields = []*shape.Shape{nil, over.Elem()}
	case shape.Map:
		w.order(s.X, over)
		yields, onDecision = []*shape.Shape{over.Key(), over.Elem()}, w.observe(over)
	case shape.Func:
		yield := over.Part(0)
		w.Own(yield, &s.X.Site)
		w.callShape(s.X, over, false) // the masks here cover the body already
		for i := range yield.Len() - 1 {
			yields = append(yields, yield.Part(i))
			if over.Has(shape.Borrowed) {
				w.Borrow(yield.Part(i))
			}
		}
		onDecision = yield.Has(shape.Masked)
		if len(s.Crossed) > 0 && !over.Has(shape.Borrowed) {
			w.Mark(over, shape.Guarded)
		}
	default:
		if _, isChan := s.X.Type.Underlying().(*types.Chan); isChan {
			w.effect(s.Pos, "receiving from a channel")
		}
	}
	s.Yields = append(yields, nil, nil)
	body := func() {
		for i, target := range s.Lhs {
			if target.Op != ir.Local {
				continue
			}
			w.declare(target.Var)
			if w.because(s.Pos, "ranges over "+s.X.Source); s.Yields[i] != nil {
				w.Flow(s.Yields[i], target.Var.Shape)
			} else {
				w.Borrow(target.Var.Shape)
			}
		}
		w.block(s.Body)
	}
	w.loop(s, func() {}, func() {
		if onDecision {
			w.conditional(&s.Body, true, body)
		} else {
			body()
		}
	}, func() {})
}

// observe notes that the model reads which keys a map has, and reports whether
// that depends on a decision.
func (w *walker) observe(m *shape.Shape) bool {
	w.Mark(m.Presence(), shape.Observed)
	return m.Presence().Symbolic()
}

// order notes that the keys of the map x are visited, which must be in a fixed order.
func (w *walker) order(x *ir.Expr, m *shape.Shape) {
	w.set(&w.fn.Ordered)
	if key := m.Key().Type; !ir.HasOrder(key, w.lower.Unit.Types) && (w.fn.Outermost().Private == "" || w.fn.Outermost().Active) {
		w.refuse(x.Pos, "the keys of %s, of type %s, have no order, so two runs of the model could differ; range over a slice of the keys instead", x.Source, w.typeName(key))
	}
}

func (w *walker) typeName(t types.Type) string {
	return types.TypeString(t, types.RelativeTo(w.lower.Unit.Types))
}
