package flow

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// intrinsic visits a call of a function that the compiler knows, and returns
// nil for any other.
func (w *walker) intrinsic(x *ir.Expr) *shape.Shape {
	name := x.Callee()
	if strings.HasPrefix(name, "dsl.") && x.IsMethod() {
		w.set(&w.fn.Active)
		w.use(x.Args[0])
	}
	switch name {
	case "dsl.Bool", "dsl.Int", "dsl.SemiInt", "dsl.Bools", "dsl.Ints":
		return w.decision(x, shape.Discrete)
	case "dsl.Float", "dsl.SemiFloat", "dsl.Floats":
		return w.decision(x, shape.Continuous)
	case "dsl.Require":
		w.require(x)
	case "dsl.Minimize", "dsl.Maximize":
		w.unconditional(x, "an objective cannot be set", "add to a sum there, and optimise the sum at the end")
		w.objective(x.Args[1], name == "dsl.Maximize")
	case "dsl.Lazy":
		if w.lazy {
			w.refuse(x.Pos, "Lazy cannot be used within Lazy; call the function directly")
		}
		check := w.use(x.Args[1])
		w.Mark(check, shape.Lazy)
		w.callShape(x.Args[1], check, true)
	case "dsl.Current":
		return w.current(x)
	case "dsl.Num", "math.Abs", "math.Min", "math.Max":
		return w.extremum(x)
	case "dsl.NoOverlap", "dsl.Cumulative":
		return w.schedule(x)
	case "dsl.Count", "dsl.AllDifferent", "dsl.Circuit", "dsl.Subcircuit":
		return w.computed(x, w.use(x.Args[0]).Elem().Level)
	case "math.IsInf":
		w.data(x.Args[1], "the sign", "test for each sign under its own if")
		return w.computed(x, min(w.use(x.Args[0]).Level, shape.Discrete))
	case "dsl.Piecewise":
		w.data(x.Args[1], "the xs of Piecewise", "only its first argument may be a decision")
		w.data(x.Args[2], "the ys of Piecewise", "only its first argument may be a decision")
		return w.computed(x, w.use(x.Args[0]).Level)
	case "slices.Clone", "slices.Concat", "slices.Repeat", "maps.Clone":
		return w.clone(x)
	default:
		if x.DurationUnit() != "" {
			return w.extremum(x)
		}
		if x.TimeMethod() != "" {
			return w.timeMethod(x)
		}
		if ir.MapIterators[name] {
			return w.mapIterator(x)
		}
		return nil
	}
	return w.own(x)
}

// unconditional refuses a call that must be the same for all plans.
func (w *walker) unconditional(x *ir.Expr, what, advice string) {
	if w.lazy {
		w.refuse(x.Pos, "%s within Lazy; do that before it", what)
	} else if w.region != nil {
		w.refuse(x.Pos, "%s under a decision; %s", what, advice)
	}
}

func (w *walker) decision(x *ir.Expr, level shape.Level) *shape.Shape {
	w.unconditional(x, "a new decision cannot be made", "make it before the test, and use it there")
	for _, arg := range x.Args[1:] {
		w.data(arg, "the number and bounds of new decisions", "give bounds from the data, and add a Require")
	}
	leaf := w.allocate(x)
	if leaf.Kind == shape.Slice {
		leaf = leaf.Elem()
	}
	w.because(x.Pos, "is made by "+x.Source)
	w.Raise(leaf, level)
	w.Approach(leaf, 0)
	if level == shape.Continuous {
		w.Stain(leaf, shape.Taint{Decisions: w.decisions.bit(x)})
	}
	w.Step(leaf, shape.ManySteps)
	return x.Own
}

func (w *walker) current(x *ir.Expr) *shape.Shape {
	w.set(&w.fn.Active)
	if !w.lazy {
		w.refuse(x.Pos, "there is no current plan outside m.Lazy; use the decisions themselves")
	}
	arg := x.Args[0]
	if bad := w.expr(arg).Find(func(s *shape.Shape) bool { return s.Unknown() || s.Kind == shape.Func && s.Carries() }); bad != nil {
		w.refuse(x.Pos, "Current cannot turn the %s in %s into data; pass it only numbers and bools, and what holds them", w.typeName(bad.Type), arg.Source)
	}
	if arg.Shape.Symbolic() {
		shape.EachRef(arg.Shape, func(ref *shape.Shape) {
			if ref.Kind == shape.Map {
				w.observe(ref)
			}
		})
	}
	return w.foreign(x)
}

func (w *walker) require(x *ir.Expr) {
	name, holds, key := x.Args[1], x.Args[2], x.Args[3]
	w.use(holds)
	w.strict(holds, true)
	var known bool
	if x.Text, known = w.constantText(name); !known {
		w.refuse(name.Pos, "the name of a requirement must be a constant, here or where this function is called, and %s is not; put what varies in the key, as in m.Require(\"name\", holds, key)", name.Source)
		return
	}
	name.Contains(func(part *ir.Expr) bool { // the generated code has the name itself
		if part.Op == ir.Local {
			part.Var.Idle = true
		}
		return false
	})
	if !key.Packed {
		w.refuse(key.Pos, "the key of a requirement cannot be spread from a slice; list its parts")
		return
	}
	for _, part := range key.Args {
		w.data(part, "the key of a requirement", "use the loop's index or a name")
		if part.Op == ir.Nil || !types.Comparable(part.Type) {
			w.refuse(part.Pos, "the key of a requirement must be comparable, and %s is not; use an index or a name", part.Source)
		}
	}
	if w.reporting {
		w.record(&ir.Requirement{Name: x.Text, Pos: x.Pos, Key: key.Args})
	}
}

// record adds a requirement to the model, or checks it against the first of its name.
func (w *walker) record(r *ir.Requirement) {
	for _, first := range w.model.Requirements {
		if first.Name != r.Name {
			continue
		}
		if !slices.EqualFunc(first.Key, r.Key, func(a, b *ir.Expr) bool { return keyType(a) == keyType(b) }) {
			w.refuse(r.Pos, "the key of %q has the types (%s) here but (%s) at %s; use the same types, or another name",
				r.Name, w.keyTypes(r), w.keyTypes(first), w.where(first.Pos))
		}
		return
	}
	w.model.Requirements = append(w.model.Requirements, r)
}

func keyType(x *ir.Expr) string {
	t := types.Unalias(x.Type)
	if basic, ok := t.(*types.Basic); ok {
		t = types.Typ[basic.Kind()]
	}
	return t.String()
}

func (w *walker) keyTypes(r *ir.Requirement) string {
	var names []string
	for _, part := range r.Key {
		names = append(names, w.typeName(part.Type))
	}
	return strings.Join(names, ", ")
}

// strict refuses a strict comparison of continuous decisions that must be the
// given truth value in every plan.
func (w *walker) strict(x *ir.Expr, want bool) {
	switch {
	case x.Value != nil:
	case x.Op == ir.Unary && x.Tok == token.NOT:
		w.strict(x.Args[0], !want)
	case x.Op != ir.Binary:
	case x.Tok == token.LAND && want || x.Tok == token.LOR && !want:
		w.strict(x.Args[0], want)
		w.strict(x.Args[1], want)
	case max(x.Args[0].Shape.Root().Level, x.Args[1].Shape.Root().Level) < shape.Continuous:
	case (x.Tok == token.LSS || x.Tok == token.GTR || x.Tok == token.NEQ) == want:
		w.refuse(x.Pos, "%s asks for a strict difference between continuous decisions, which has no best plan; write <= or >= with the gap that you need, as in a+0.01 <= b", x.Source)
	}
}
