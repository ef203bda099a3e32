package flow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/load"
	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// call visits a call of a declared function or method.
func (w *walker) call(x *ir.Expr) *shape.Shape {
	if result := w.intrinsic(x); result != nil {
		return result
	}
	fn := x.Obj.(*types.Func)
	standard := w.lower.Unit.Standard(fn.Pkg())
	dynamic := !standard && x.IsMethod() && types.IsInterface(x.Args[0].Type)
	readable := dynamic || load.DeclName(fn) != "" && (!standard || readablePackages[fn.Pkg().Path()] || readableFuncs[fn.FullName()])
	w.visitArgs(x, readable)
	involved := matters(w.own(x)) || slices.ContainsFunc(x.Args, func(arg *ir.Expr) bool { return arg.Shape.Carries() })
	if involved && w.inPlace(x) {
		return x.Own
	}
	if readable && (x.Func != nil || involved || w.mustCopy(fn) || !standard && (w.region != nil || w.rangesOverMap(fn))) && w.enter(x, fn) {
		return x.Own
	}
	w.opaque(x, standard)
	if !readable || involved || dynamic {
		return w.foreign(x)
	}
	// Should the result come to hold decisions, the next pass looks inside.
	x.Site = w.site()
	shape.EachRef(x.Own, func(ref *shape.Shape) { w.Own(ref, &x.Site) })
	return x.Own
}

// visitArgs visits the arguments of a call. Those of code that will not be read
// are not packed into a slice, so that errors name the callee.
func (w *walker) visitArgs(x *ir.Expr, readable bool) {
	for _, arg := range x.Args {
		if !arg.Packed || readable {
			w.expr(arg)
			continue
		}
		var parts []*shape.Shape
		for _, part := range arg.Args {
			parts = append(parts, w.expr(part))
		}
		arg.Shape = shape.Group(parts...)
	}
}

// matters reports whether the code that makes a value of shape s must be looked at.
func matters(s *shape.Shape) bool {
	return s.Find(func(s *shape.Shape) bool {
		return s.Level > shape.Data || s.Kind == shape.Func && s.Has(shape.Guarded) && !s.Has(shape.Borrowed)
	}) != nil
}

// enter visits the body of fn for the call x, and reports whether it has one.
func (w *walker) enter(x *ir.Expr, fn *types.Func) bool {
	identity, instance := lower.Identity(fn, x.TypeArgs), func() *ir.Func { return w.lower.Func(fn, x.TypeArgs) }
	if x.IsMethod() && types.IsInterface(x.Args[0].Type) {
		identity, instance = x.Args[0].Type.String()+"."+fn.Name(), func() *ir.Func { return w.lower.Dispatch(x.Pos, x.Args[0].Type, fn) }
	}
	for outer := w; outer != nil; outer = outer.caller {
		if outer.fn.Identity == identity {
			x.Func = outer.fn
			w.bind(x)
			w.recursion(outer, x.Pos)
			return true
		}
	}
	if x.Func == nil {
		if x.Func = instance(); x.Func == nil {
			return false
		}
		x.Func.Identity, x.Func.Caller, x.Func.CallPos, w.Changed = identity, w.fn, x.Pos, true
	}
	if w.mustCopy(fn) {
		w.set(&x.Func.Active)
	}
	w.bind(x)
	first := len(w.errors)
	w.callee().function(x.Func, w.region)
	if f := x.Func; f.Active && f.Blocked != "" {
		w.errors = w.errors[:first]
		w.refuse(x.Pos, "%s.%s cannot be given decisions, because its body needs %s, which only its own package can use; export that, or write the helper here", f.Pkg.Name(), f.Name, f.Blocked)
	}
	return true
}

// mustCopy reports whether fn is called by a copy of another package's function, which cannot name it.
func (w *walker) mustCopy(fn *types.Func) bool {
	return w.fn.Outermost().Active && !w.lower.CanName(fn) && !w.lower.Unit.Standard(fn.Pkg())
}

func (w *walker) callee() *walker {
	return &walker{analysis: w.analysis, caller: w, lazy: w.lazy, masked: w.masked || len(w.masks) > 0}
}

// bind connects the arguments and result of x with those of x.Func.
func (w *walker) bind(x *ir.Expr) {
	x.Into = x.Into[:0]
	for i, arg := range x.Args {
		x.Into = append(x.Into, x.Func.Params[i].Shape)
		w.copy(arg, arg.Shape, x.Into[i], "is passed ")
		w.initialize(x.Func.Params[i], arg)
	}
	var results []*shape.Shape
	for _, result := range x.Func.Results {
		results = append(results, result.Shape)
	}
	w.returns(x, results)
	if x.Func.Active {
		w.set(&w.fn.Active)
	}
	if x.Func.Ordered && x.Func.Outermost().Private == "" {
		w.set(&w.fn.Ordered)
	}
}

func (w *walker) returns(x *ir.Expr, results []*shape.Shape) {
	if len(results) == 1 {
		w.Unify(w.own(x), results[0])
		return
	}
	w.own(x)
	for i, result := range results {
		w.Unify(x.Own.Part(i), result)
	}
}

func (w *walker) callLocal(x *ir.Expr) *shape.Shape {
	w.visitArgs(x, true)
	if x.Func == nil {
		x.Func, w.Changed = x.Var.Template(), true
		x.Func.CallPos = x.Pos
		x.Var.Instances = append(x.Var.Instances, x.Func)
	}
	w.bind(x)
	w.callee().function(x.Func, w.region)
	return x.Own
}

// closure visits a function literal once, for all the calls that it may get.
func (w *walker) closure(x *ir.Expr) *shape.Shape {
	s, f := w.allocate(x), x.Func
	for i, v := range slices.Concat(f.Params, f.Results) {
		w.Unify(s.Part(i), v.Shape)
	}
	var entry *shape.Region
	if s.Has(shape.Guarded) {
		entry = w.within(nil, x)
	}
	inner := &walker{analysis: w.analysis, caller: w, self: s, lazy: w.lazy || s.Has(shape.Lazy), masked: s.Has(shape.Masked)}
	inner.function(f, entry)
	if f.Active {
		w.Mark(s, shape.Active)
		w.set(&w.fn.Active)
	}
	if f.Ordered {
		w.set(&w.fn.Ordered)
	}
	return s
}

func (w *walker) callValue(x *ir.Expr) *shape.Shape {
	fn := w.use(x.Args[0])
	x.Into = append(x.Into[:0], nil)
	for i, arg := range x.Args[1:] {
		w.copy(arg, w.expr(arg), fn.Part(i), "is passed ")
		x.Into = append(x.Into, fn.Part(i))
		if fn.Has(shape.Borrowed) {
			w.escape(arg, arg.Shape, x.Args[0].Source+", whose source is not known here")
		}
	}
	var results []*shape.Shape
	for i := len(x.Args) - 1; i < fn.Len(); i++ {
		results = append(results, fn.Part(i))
	}
	w.returns(x, results)
	if w.callShape(x.Args[0], fn, true); fn.Has(shape.Borrowed) {
		w.Borrow(x.Own)
	}
	return x.Own
}

// callShape notes that the function value x, of shape fn, is called here, and
// if passMasks, that the functions it calls run under the masks here.
func (w *walker) callShape(x *ir.Expr, fn *shape.Shape, passMasks bool) {
	if fn.Has(shape.Borrowed) {
		if !strings.HasPrefix(x.Callee(), "strings.") { // its iterators have no effect
			w.effect(x.Pos, "calling "+x.Source+", whose source is not known here,")
		}
		if fn.Symbolic() {
			w.refuse(x.Pos, "%s may come from the data or a package variable, so it cannot work on decisions; call a declared function instead", x.Source)
		}
	}
	if w.region != nil {
		w.Mark(fn, shape.Guarded)
	}
	if passMasks && (w.masked || len(w.masks) > 0) {
		w.Mark(fn, shape.Masked)
	}
	if w.lazy && fn.Has(shape.Active) {
		w.Mark(fn, shape.Lazy)
	}
	for outer := w; outer != nil; outer = outer.caller {
		if outer.self != nil && outer.self.Root() == fn.Root() && outer.fn == w.fn && x.Op == ir.Local && x.Var.Owner != w.fn {
			w.recursion(outer, x.Pos)
		}
	}
}

// rangesOverMap reports whether fn, or a function that it names, visits a map's keys.
func (a *analysis) rangesOverMap(fn *types.Func) bool {
	found, ok := a.ordered[fn.FullName()]
	if !ok {
		found = a.searchMapRange(fn, map[*ast.FuncDecl]bool{})
		a.ordered[fn.FullName()] = found
	}
	return found
}

func (a *analysis) searchMapRange(fn *types.Func, seen map[*ast.FuncDecl]bool) bool {
	unit := a.lower.Unit
	switch {
	case unit.Standard(fn.Pkg()):
		return fn.Pkg() != nil && ir.MapIterators[fn.Pkg().Path()+"."+fn.Name()]
	case fn.Pkg().Path() != unit.Types.Path() && (!fn.Exported() || fn.Pkg().Path() == shape.DSL):
		return false
	}
	decl, pkg := unit.Body(fn)
	if decl == nil || seen[decl] || len(pkg.ErrorsIn(decl)) > 0 {
		return false
	}
	seen[decl] = true
	for node := range ast.Preorder(decl.Body) {
		switch node := node.(type) {
		case *ast.RangeStmt:
			switch pkg.Info.TypeOf(node.X).Underlying().(type) {
			case *types.Map, *types.Interface: // the latter is a type parameter
				return true
			}
		case *ast.Ident:
			if callee, ok := pkg.Info.Uses[node].(*types.Func); ok && a.searchMapRange(callee, seen) {
				return true
			}
		}
	}
	return false
}
