package flow

import (
	"go/types"
	"strings"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

func words(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// What the analysis knows of the standard library.
var (
	// readablePackages have generic code that is specialised like the user's.
	readablePackages = words("cmp image maps slices")
	readableFuncs    = words(`math.Dim (time.Duration).Nanoseconds (time.Duration).Microseconds (time.Duration).Milliseconds (time.Duration).Truncate`)
	// quietPackages change nothing but their first argument, and that only in
	// mutators and in methods on pointers.
	quietPackages = words("bytes cmp errors image maps math math/bits math/cmplx path slices sort strconv strings time unicode unicode/utf8")
	quiet         = words("fmt.Errorf fmt.Sprint fmt.Sprintf fmt.Sprintln")
	noisy         = words("errors.As time.After time.AfterFunc time.NewTicker time.NewTimer time.Sleep time.Tick sort.Sort sort.Stable")
	readers       = words("Cap Len String") // methods on pointers that change nothing
	mutators      = words(`maps.Copy maps.DeleteFunc maps.Insert slices.AppendSeq slices.Compact slices.CompactFunc slices.Delete
		slices.DeleteFunc slices.Insert slices.Replace slices.Reverse slices.Sort slices.SortFunc slices.SortStableFunc
		sort.Float64s sort.Ints sort.Slice sort.SliceStable sort.Strings`)
	// movers rearrange the elements of their first argument without looking at them.
	movers = words(`slices.Clip slices.Delete slices.DeleteFunc slices.Grow slices.Insert slices.Replace
		slices.SortFunc slices.SortStableFunc sort.Slice sort.SliceStable`)
)

// opaque checks a call whose body is not looked at.
func (w *walker) opaque(x *ir.Expr, standard bool) {
	fn, name := x.Obj.(*types.Func), x.Callee()
	if name == "" {
		name = x.Args[0].Source + "." + fn.Name()
	}
	for i, arg := range x.Args {
		parts := []*ir.Expr{arg}
		if arg.Packed {
			parts = arg.Args
		}
		for _, part := range parts {
			switch {
			case !w.known(part, part.Shape):
			case part.Shape.Symbolic() && (name == "math.IsNaN" || name == "math.Signbit"):
				w.refuse(x.Pos, "%s cannot test %s; test the data for NaN before it is used, and a sign with <", name, w.describe(part))
			case part.Shape.Carries() && x.IsMethod() && types.IsInterface(x.Args[0].Type) && !standard:
				w.refuse(x.Pos, "%s carries decisions into %s, and the generated code can name no type that has this method; declare one in this package, or export it from one that this imports", w.describe(part), name)
			case part.Shape.IsScalar() && part.Shape.Symbolic() && strings.HasPrefix(name, "math."):
				w.refuse(x.Pos, "%s is not linear, and its argument depends on a decision: %s; approximate it with dsl.Piecewise, or read a table at an integer decision", name, w.describe(part))
			case part.Shape.Carries():
				w.refuse(x.Pos, "%s carries decisions, which cannot be followed into %s; call it on data, or on the plan after the solve", w.describe(part), name)
			case part.Shape.Kind == shape.Func && (i > 0 || !x.IsMethod()):
				w.callShape(part, part.Shape, true)
			}
		}
	}
	switch name := x.Callee(); {
	case w.region == nil:
	case quiet[name]:
		w.visitCallbacks(x)
	case !standard || fn.Pkg() == nil || !quietPackages[fn.Pkg().Path()] || noisy[name] || x.IsMethod() && types.IsInterface(x.Args[0].Type):
		w.effect(x.Pos, "calling "+callText(x))
	case mutators[name] || x.IsMethod() && x.Args[0].Shape.Kind == shape.Pointer && !readers[fn.Name()] || strings.HasPrefix(fn.Name(), "Append"):
		if !w.fresh(x.Args[0].Shape) {
			w.effect(x.Pos, "calling "+callText(x))
		}
		fallthrough
	default:
		w.visitCallbacks(x)
	}
}

func callText(x *ir.Expr) string {
	if x.IsMethod() {
		return x.Args[0].Source + "." + x.Obj.Name()
	}
	return x.Obj.Pkg().Name() + "." + x.Obj.Name()
}

// cell returns a shape, kept with x, for a converted argument of type t.
func cell(x *ir.Expr, t types.Type) *shape.Shape {
	if x.Cell == nil {
		x.Cell = shape.New(t)
	}
	return x.Cell.Root()
}

// inPlace visits a call of one of the movers, and reports whether x is one.
// They run as they are, on the builder's elements.
func (w *walker) inPlace(x *ir.Expr) bool {
	name := x.Callee()
	if !movers[name] || x.Args[0].Shape.Kind != shape.Slice {
		return false
	}
	list := cell(x, x.Args[0].Type)
	w.Flow(x.Args[0].Shape, list)
	w.Unify(w.own(x), list)
	x.Into = []*shape.Shape{list}
	for _, arg := range x.Args[1:] {
		var into *shape.Shape
		switch s := arg.Shape; s.Kind {
		case shape.Slice:
			w.copy(arg, s.Elem(), list.Elem(), "holds ")
			into = list
		case shape.Func:
			w.callShape(arg, s, true)
			for i := 0; i < s.Len()-1 && !strings.HasPrefix(name, "sort."); i++ {
				w.Unify(s.Part(i), list.Elem())
			}
			if s.Part(s.Len() - 1).Symbolic() {
				w.refuse(x.Pos, "the result of %s would depend on a decision; let its function look only at data, or require the order that you want", name)
			}
		default:
			w.data(arg, "an index for "+name, "loop over the possible values and test each with if")
		}
		x.Into = append(x.Into, into)
	}
	if mutators[name] {
		w.overwrite(x, name, x.Args[0])
	}
	return true
}

// clone visits a function that returns a new slice or map with the elements of its arguments.
func (w *walker) clone(x *ir.Expr) *shape.Shape {
	result := w.allocate(x)
	from, into := w.use(x.Args[0]), result
	if x.Callee() == "slices.Concat" {
		from, into = from.Elem(), shape.Around(shape.Slice, x.Args[0].Type, result)
	}
	for i := range from.Len() {
		w.copy(x.Args[0], from.Part(i), result.Part(i), "is copied from ")
	}
	if result.Kind == shape.Map && from.Kind == shape.Map && result.Presence().Has(shape.Observed) {
		w.observe(from)
	}
	x.Into = []*shape.Shape{into}
	for _, count := range x.Args[1:] {
		w.data(count, "the count", "make room for the largest case")
		x.Into = append(x.Into, nil)
	}
	return result
}

// mapIterator visits maps.All, maps.Keys and maps.Values.
func (w *walker) mapIterator(x *ir.Expr) *shape.Shape {
	m, seq := cell(x, x.Args[0].Type), w.allocate(x)
	w.Flow(w.use(x.Args[0]), m)
	x.Into = []*shape.Shape{m}
	w.order(x.Args[0], m)
	yield := seq.Part(0)
	if x.Obj.Name() != "Values" {
		w.Unify(yield.Part(0), m.Key())
	}
	if x.Obj.Name() != "Keys" {
		w.Unify(yield.Part(yield.Len()-2), m.Elem())
	}
	w.Mark(yield, seq.Root().Flags&shape.Guarded)
	if w.observe(m) && !m.Presence().Has(shape.Filled) || yield.Part(yield.Len()-1).Symbolic() {
		w.refuse(x.Pos, "which keys of %s are visited depends on a decision; range over the map itself", x.Args[0].Source)
	}
	return seq
}
