package lower

import (
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
)

// CallWithZeros returns a call in f of a method of recv, with zero for each argument. It is only to be analysed.
func (l *Lowerer) CallWithZeros(f *ir.Func, pos token.Pos, recv *ir.Var, method types.Object) *ir.Expr {
	sig := method.(*types.Func).Signature()
	call := &ir.Expr{Pos: pos, Type: resultType(sig)}
	(&scope{Lowerer: l, fn: new(ir.Func)}).method(call, recv.Use(pos), method)
	for param := range sig.Params().Variables() {
		call.Args = append(call.Args, ir.NewVar(f, "", param.Type()).Use(pos))
	}
	return call
}

// Dispatch returns a function that calls a method of an interface as a type switch
// over the types that implement it, or nil if the generated file can name none.
func (l *Lowerer) Dispatch(pos token.Pos, iface types.Type, method *types.Func) *ir.Func {
	sig := method.Signature()
	f := &ir.Func{Name: method.Name(), Pos: pos, Pkg: l.Unit.Types, Names: map[string]bool{}, Return: &ir.Target{Kind: token.RETURN}, Variadic: sig.Variadic(), Active: true}
	s := &scope{Lowerer: l, fn: f}
	f.Params = []*ir.Var{ir.NewVar(f, "", iface)}
	for param := range sig.Params().Variables() {
		f.Params = append(f.Params, ir.NewVar(f, "", param.Type()))
	}
	for result := range sig.Results().Variables() {
		f.Results = append(f.Results, ir.NewVar(f, "", result.Type()))
	}
	uses := func(vars []*ir.Var) (list []*ir.Expr) {
		for _, v := range vars {
			list = append(list, v.Use(pos))
		}
		return list
	}
	subject := ir.NewVar(f, "", iface)
	choice := &ir.Stmt{Op: ir.TypeSwitch, Pos: pos, X: f.Params[0].Use(pos), Lhs: []*ir.Expr{subject.Use(pos)}}
	choice.Break = &ir.Target{Kind: token.BREAK, Loop: choice}
	for _, t := range l.Unit.Implementers(iface.Underlying().(*types.Interface)) {
		if !l.canSpell(t) {
			continue
		}
		recv, call := ir.NewVar(f, "", t), &ir.Expr{Pos: pos, Source: method.Name(), Type: resultType(sig), Spread: f.Variadic}
		s.method(call, recv.Use(pos), method)
		call.Args, call.Args[0].Source = append(call.Args, uses(f.Params[1:])...), types.TypeString(t, (*types.Package).Name)
		last := &ir.Stmt{Op: ir.Eval, Pos: pos, X: call}
		if len(f.Results) > 0 {
			last = &ir.Stmt{Op: ir.Jump, Pos: pos, Target: f.Return, Lhs: uses(f.Results), Rhs: []*ir.Expr{call}}
		}
		value := &ir.Expr{Op: ir.Assert, Pos: pos, Type: t, Args: []*ir.Expr{subject.Use(pos)}, Implicit: true}
		first := &ir.Stmt{Op: ir.Assign, Pos: pos, Lhs: []*ir.Expr{recv.Use(pos)}, Rhs: []*ir.Expr{value}, New: []bool{true}}
		choice.Cases = append(choice.Cases, &ir.Case{Types: []types.Type{t}, Body: []*ir.Stmt{first, last}})
	}
	if len(choice.Cases) == 0 {
		return nil
	}
	unknown := &ir.Expr{Op: ir.Builtin, Text: ir.UnknownType, Pos: pos, Type: types.NewTuple(), Args: []*ir.Expr{subject.Use(pos)}}
	choice.Cases = append(choice.Cases, &ir.Case{Default: true, Body: []*ir.Stmt{{Op: ir.Eval, Pos: pos, X: unknown}}})
	f.Body = []*ir.Stmt{choice}
	return f
}

// resultType returns the type of a call of a function with the signature.
func resultType(sig *types.Signature) types.Type {
	if sig.Results().Len() == 1 {
		return sig.Results().At(0).Type()
	}
	return sig.Results()
}
