package flow

import (
	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

func (w *walker) builtin(x *ir.Expr) *shape.Shape {
	switch x.Text {
	case "len", "cap":
		if of := w.use(x.Args[0]); of.Kind == shape.Map && w.observe(of) {
			return w.computed(x, shape.Discrete)
		}
	case "min", "max":
		return w.extremum(x)
	case "make":
		for _, size := range x.Args {
			w.data(size, "the size in make", "make room for the largest case")
		}
		return w.allocate(x)
	case "new":
		if w.allocate(x); len(x.Args) == 1 {
			x.Into = []*shape.Shape{x.Own.Elem()}
			w.copy(x.Args[0], w.expr(x.Args[0]), x.Own.Elem(), "is set to ")
		}
	case "append":
		return w.append(x)
	case "copy":
		to, from := w.use(x.Args[0]), w.use(x.Args[1])
		if from.Kind == shape.Slice {
			x.Into = []*shape.Shape{nil, to}
			w.copy(x.Args[1], from.Elem(), to.Elem(), "is copied from ")
		}
		w.overwrite(x, x.Text, x.Args[0])
	case "delete":
		m := w.use(x.Args[0])
		w.use(x.Args[1])
		w.key(x.Args[1], m)
		w.overwrite(x, x.Text, x.Args[0])
	case "clear":
		w.use(x.Args[0])
		w.overwrite(x, x.Text, x.Args[0])
	case "panic":
		if len(w.masks) > 0 && !w.underData {
			w.refuse(x.Pos, `panic cannot happen under a decision; rule those plans out with m.Require("name", false)`)
		}
		w.escape(x.Args[0], w.expr(x.Args[0]), "an interface")
	default:
		if x.Text == "print" || x.Text == "println" || x.Text == "close" || x.Text == "recover" {
			w.effect(x.Pos, x.Text)
		}
		for _, arg := range x.Args {
			w.escape(arg, w.expr(arg), x.Text)
		}
		return w.foreign(x)
	}
	return w.own(x)
}

// extremum visits min, max and the functions of package math that are like them.
func (w *walker) extremum(x *ir.Expr) *shape.Shape {
	level := shape.Data
	for _, arg := range x.Args {
		level = max(level, w.use(arg).Level)
	}
	switch name := x.Callee(); {
	case name == "math.Abs":
		return w.stepped(x, level, 1)
	case name == "math.Min" || name == "math.Max" || x.Op == ir.Builtin:
		return w.stepped(x, level, 0)
	}
	return w.computed(x, level)
}

func (w *walker) append(x *ir.Expr) *shape.Shape {
	result := w.allocate(x)
	w.Flow(w.use(x.Args[0]), result)
	x.Into = []*shape.Shape{result}
	for _, arg := range x.Args[1:] {
		switch value := w.expr(arg); {
		case !x.Spread:
			w.copy(arg, value, result.Elem(), "holds ")
			x.Into = append(x.Into, result.Elem())
		case w.known(arg, value) && value.Kind == shape.Slice:
			w.copy(arg, value.Elem(), result.Elem(), "holds ")
			x.Into = append(x.Into, result)
		default:
			x.Into = append(x.Into, nil)
		}
	}
	if !w.fresh(result) {
		w.refuseAppend(x)
	}
	return result
}

func (w *walker) refuseAppend(x *ir.Expr) {
	w.refuse(x.Pos, "append cannot happen under a decision: the length of %s would depend on it; append always, and keep the condition beside the element", x.Args[0].Source)
}

// overwrite checks a call x that changes many elements of target at once.
func (w *walker) overwrite(x *ir.Expr, name string, target *ir.Expr) {
	if w.mutate(target, target.Shape); !w.fresh(target.Shape) {
		w.refuse(x.Pos, "%s cannot change %s under a decision; assign its elements one by one", name, target.Source)
	}
}
