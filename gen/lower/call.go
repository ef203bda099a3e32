package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
)

// funcName returns a call, without arguments, of the declared function that x
// names, or nil if x is anything else.
func (s *scope) funcName(x ast.Expr) *ir.Expr {
	written := 0
	switch index := x.(type) {
	case *ast.IndexExpr:
		x, written = ast.Unparen(index.X), 1
	case *ast.IndexListExpr:
		x, written = ast.Unparen(index.X), len(index.Indices)
	}
	if sel, ok := x.(*ast.SelectorExpr); ok && s.info.Selections[sel] == nil {
		x = sel.Sel
	}
	id, _ := x.(*ast.Ident)
	fn, ok := s.info.Uses[id].(*types.Func)
	if !ok {
		return nil
	}
	s.private(fn)
	return &ir.Expr{Obj: fn, TypeArgs: s.substList(s.info.Instances[id].TypeArgs), Written: written}
}

func (s *scope) call(e *ir.Expr, x *ast.CallExpr) *ir.Expr {
	fun := ast.Unparen(x.Fun)
	if s.info.Types[fun].IsType() {
		e.Op, e.Args = ir.Convert, s.exprs(x.Args)
		return e
	}
	e.Spread = x.Ellipsis.IsValid()
	if len(x.Args) == 1 {
		if values, ok := s.typeOf(x.Args[0]).(*types.Tuple); ok {
			return s.callWithTuple(e, x, values)
		}
	}
	var args []*ir.Expr
	for _, arg := range x.Args {
		if !s.info.Types[arg].IsType() {
			args = append(args, s.expr(arg))
		}
	}
	return s.apply(e, fun, args)
}

// apply completes e as a call of fun.
func (s *scope) apply(e *ir.Expr, fun ast.Expr, args []*ir.Expr) *ir.Expr {
	if s.info.Types[fun].IsBuiltin() {
		e.Op, e.Text, e.Args = ir.Builtin, types.ExprString(fun), args
		return e
	}
	sel, _ := fun.(*ast.SelectorExpr)
	id, _ := fun.(*ast.Ident)
	if fn := s.funcName(fun); fn != nil {
		e.Op, e.Obj, e.TypeArgs, e.Written = ir.Call, fn.Obj, fn.TypeArgs, fn.Written
	} else if selection := s.info.Selections[sel]; selection != nil && selection.Kind() == types.MethodVal {
		s.method(e, s.expr(sel.X), selection.Obj())
	} else if v := s.lookup(s.info.Uses[id]); v != nil && v.Template != nil {
		e.Op, e.Var = ir.CallLocal, v
	} else {
		e.Op, e.Args = ir.CallValue, []*ir.Expr{s.expr(fun)}
	}
	if sig := s.typeOf(fun).Underlying().(*types.Signature); sig.Variadic() && !e.Spread {
		last := sig.Params().Len() - 1
		rest := &ir.Expr{Op: ir.Composite, Pos: e.Pos, Type: sig.Params().At(last).Type(), Packed: true, Args: args[last:], Keys: make([]*ir.Expr, len(args)-last)}
		args = append(args[:last:last], rest)
	}
	e.Args = append(e.Args, args...)
	return e
}

// method makes e a call, so far without arguments, of the method of recv that
// has the name of obj.
func (s *scope) method(e, recv *ir.Expr, obj types.Object) {
	found, path, _ := types.LookupFieldOrMethod(recv.Type, true, obj.Pkg(), obj.Name())
	fn := found.(*types.Func)
	s.private(fn)
	recv = s.fields(recv, path[:len(path)-1])
	base := pointee(recv.Type)
	switch wantsPointer := pointee(fn.Signature().Recv().Type()) != nil; {
	case wantsPointer && base == nil:
		base, recv = recv.Type, address(recv, true)
	case !wantsPointer:
		recv = derefImplicitly(recv)
		base = recv.Type
	}
	e.Op, e.Obj, e.Args = ir.Call, fn, []*ir.Expr{recv}
	if named, ok := types.Unalias(base).(*types.Named); ok {
		for arg := range named.TypeArgs().Types() {
			e.TypeArgs = append(e.TypeArgs, arg)
		}
	}
	if fn.Pkg() != nil && e.Callee() != "" { // the generated code calls no method of dsl.Model
		recv.Contains(func(part *ir.Expr) bool {
			if part.Op == ir.Local {
				part.Var.Idle = true
			}
			return false
		})
	}
}

// callWithTuple lowers f(g()) as func() R { a, b := g(); return f(a, b) }().
func (s *scope) callWithTuple(e *ir.Expr, x *ast.CallExpr, values *types.Tuple) *ir.Expr {
	results, ok := e.Type.(*types.Tuple)
	if !ok {
		results = types.NewTuple(types.NewParam(e.Pos, nil, "", e.Type))
	}
	inner, f := s.inner(e.Pos)
	unpack := &ir.Stmt{Op: ir.Assign, Pos: e.Pos, Rhs: inner.exprs(x.Args)}
	var args []*ir.Expr
	for value := range values.Variables() {
		v := ir.NewVar(f, "", value.Type())
		unpack.Lhs, unpack.New, args = append(unpack.Lhs, v.Use(e.Pos)), append(unpack.New, true), append(args, v.Use(e.Pos))
	}
	call := *e
	f.Body = []*ir.Stmt{unpack, yield(f, results, inner.apply(&call, ast.Unparen(x.Fun), args))}
	e.Op, e.Args = ir.CallValue, []*ir.Expr{closure(e, f, types.NewSignatureType(nil, nil, nil, nil, results, false))}
	return e
}

// yield gives f its results and returns the statement that ends f with value.
func yield(f *ir.Func, results *types.Tuple, value *ir.Expr) *ir.Stmt {
	if results.Len() == 0 {
		return &ir.Stmt{Op: ir.Eval, Pos: value.Pos, X: value}
	}
	end := &ir.Stmt{Op: ir.Jump, Pos: value.Pos, Target: f.Return, Rhs: []*ir.Expr{value}}
	for result := range results.Variables() {
		v := ir.NewVar(f, "", result.Type())
		f.Results, end.Lhs = append(f.Results, v), append(end.Lhs, v.Use(value.Pos))
	}
	return end
}

func closure(at *ir.Expr, f *ir.Func, t types.Type) *ir.Expr {
	return &ir.Expr{Op: ir.Closure, Pos: at.Pos, Source: at.Source, Type: t, Func: f}
}

// wrapper returns a literal of the type of e whose body is one call, which
// complete fills in from the parameters.
func (s *scope) wrapper(e *ir.Expr, complete func(params []*ir.Expr, call *ir.Expr)) *ir.Expr {
	sig := e.Type.Underlying().(*types.Signature)
	_, f := s.inner(e.Pos)
	f.Variadic = sig.Variadic()
	var params []*ir.Expr
	for param := range sig.Params().Variables() {
		v := ir.NewVar(f, "", param.Type())
		f.Params, params = append(f.Params, v), append(params, v.Use(e.Pos))
	}
	call := &ir.Expr{Op: ir.Call, Pos: e.Pos, Source: e.Source, Type: sig.Results(), Spread: f.Variadic}
	if sig.Results().Len() == 1 {
		call.Type = sig.Results().At(0).Type()
	}
	complete(params, call)
	f.Body = []*ir.Stmt{yield(f, sig.Results(), call)}
	return closure(e, f, e.Type)
}

func (s *scope) funcValue(e, fn *ir.Expr) *ir.Expr {
	if sig := e.Type.Underlying().(*types.Signature); len(fn.TypeArgs) > 0 {
		instance, _ := types.Instantiate(nil, fn.Obj.Type(), fn.TypeArgs, false) // without validation it cannot fail
		e.Type = types.NewSignatureType(nil, nil, nil, instance.(*types.Signature).Params(), instance.(*types.Signature).Results(), sig.Variadic())
	}
	e.Op, e.Obj, e.TypeArgs, e.Written = ir.FuncValue, fn.Obj, fn.TypeArgs, len(fn.TypeArgs)
	e.Alt = s.wrapper(e, func(params []*ir.Expr, call *ir.Expr) {
		call.Obj, call.TypeArgs, call.Written, call.Args = fn.Obj, fn.TypeArgs, len(fn.TypeArgs), params
	})
	return e
}

// methodValue lowers x.M, whose Alt is func(r T) F { return func(a) { r.M(a) } }(x).
func (s *scope) methodValue(e, x *ir.Expr, obj types.Object) *ir.Expr {
	s.method(e, x, obj)
	binder, f := s.inner(e.Pos)
	recv := ir.NewVar(f, "", e.Args[0].Type)
	f.Params = []*ir.Var{recv}
	bound := binder.wrapper(e, func(params []*ir.Expr, call *ir.Expr) {
		call.Obj, call.TypeArgs, call.Args = e.Obj, e.TypeArgs, append([]*ir.Expr{recv.Use(e.Pos)}, params...)
	})
	tuple := func(t types.Type) *types.Tuple { return types.NewTuple(types.NewParam(token.NoPos, nil, "", t)) }
	f.Body = []*ir.Stmt{yield(f, tuple(e.Type), bound)}
	bind := closure(e, f, types.NewSignatureType(nil, nil, nil, tuple(recv.Type), tuple(e.Type), false))
	e.Op, e.Alt = ir.FuncValue, &ir.Expr{Op: ir.CallValue, Pos: e.Pos, Source: e.Source, Type: e.Type, Args: []*ir.Expr{bind, e.Args[0]}}
	return e
}
