// Package lower turns type-checked Go functions into package ir's form, one
// instance for each call that the analysis looks inside.
//
// It is plumbing, a stage of package gen: programs have no need of it.
package lower

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/load"
)

// Lowerer lowers the functions of one unit.
type Lowerer struct {
	Unit   *load.Unit
	Errors []ir.Error
	// Hoisted holds the types, declared inside functions, that generated code
	// must declare at package level.
	Hoisted map[*types.TypeName]bool
	// Locals holds the variables and package-level names in what has been lowered so far.
	Locals map[string]bool
	// Hidden holds the unexported fields of other packages that it uses, as package path and name.
	Hidden map[[2]string]bool

	hoistedBy map[string]*types.Named
}

// New returns a Lowerer for the unit.
func New(unit *load.Unit) *Lowerer {
	return &Lowerer{Unit: unit, Hoisted: map[*types.TypeName]bool{}, Locals: map[string]bool{}, Hidden: map[[2]string]bool{}, hoistedBy: map[string]*types.Named{}}
}

// scope is the state of lowering one function or literal.
type scope struct {
	*Lowerer
	info     *types.Info
	decl     *ast.FuncDecl
	typeArgs map[*types.TypeParam]types.Type
	fn       *ir.Func
	outer    *scope
	vars     map[types.Object]*ir.Var
	around   []*ir.Stmt // the statements that a break could leave, innermost last
	defers   bool       // a deferred call may see the variables after a return
	labels   map[string]*ir.Stmt
	label    string // of the statement about to be lowered
}

// Identity names a function together with its type arguments.
func Identity(fn *types.Func, typeArgs []types.Type) string {
	return fmt.Sprint(fn.Origin().Pkg().Path(), ".", load.DeclName(fn), typeArgs)
}

// Func returns a new instance of fn, or nil if fn has no source or has type
// errors, which are added to Errors.
func (l *Lowerer) Func(fn *types.Func, typeArgs []types.Type) *ir.Func {
	decl, pkg := l.Unit.Body(fn)
	if decl == nil {
		return nil
	}
	if l.Unit.Lowered != nil {
		l.Unit.Lowered[decl] = pkg
	}
	if errs := pkg.ErrorsIn(decl); len(errs) > 0 {
		for _, err := range errs {
			l.Errors = append(l.Errors, ir.Error{Pos: err.Pos, Message: err.Msg})
		}
		return nil
	}
	f := &ir.Func{Name: fn.Name(), Identity: Identity(fn, typeArgs), Pos: decl.Pos(), Pkg: pkg.Types, Names: map[string]bool{}}
	for node := range ast.Preorder(decl) {
		if id, ok := node.(*ast.Ident); ok {
			f.Names[id.Name] = true
		}
	}
	s := &scope{Lowerer: l, info: pkg.Info, decl: decl, typeArgs: map[*types.TypeParam]types.Type{}}
	sig := pkg.Info.Defs[decl.Name].Type().(*types.Signature)
	params := sig.TypeParams()
	if sig.Recv() != nil {
		params = sig.RecvTypeParams()
	}
	for i := range params.Len() {
		s.typeArgs[params.At(i)] = typeArgs[i]
	}
	s.function(f, sig, decl.Body)
	return f
}

// function fills in f from its signature and body.
func (s *scope) function(f *ir.Func, sig *types.Signature, body *ast.BlockStmt) {
	s.fn, s.vars, s.labels = f, map[types.Object]*ir.Var{}, map[string]*ir.Stmt{}
	for node := range ast.Preorder(body) {
		_, isDefer := node.(*ast.DeferStmt)
		s.defers = s.defers || isDefer
	}
	f.Return, f.Variadic = &ir.Target{Kind: token.RETURN}, sig.Variadic()
	if sig.Recv() != nil {
		f.Params = append(f.Params, s.declare(sig.Recv()))
	}
	for param := range sig.Params().Variables() {
		f.Params = append(f.Params, s.declare(param))
	}
	for result := range sig.Results().Variables() {
		f.Results = append(f.Results, s.declare(result))
		f.NamedResults = f.NamedResults || result.Name() != ""
	}
	f.Body = s.block(body.List)
}

// inner returns the scope of a function literal at pos.
func (s *scope) inner(pos token.Pos) (*scope, *ir.Func) {
	f := &ir.Func{Name: "func", Pos: pos, Pkg: s.fn.Pkg, Parent: s.fn, Names: s.fn.Names, Return: &ir.Target{Kind: token.RETURN}}
	return &scope{Lowerer: s.Lowerer, info: s.info, decl: s.decl, typeArgs: s.typeArgs, outer: s, fn: f}, f
}

func (s *scope) literal(lit *ast.FuncLit) *ir.Func {
	inner, f := s.inner(lit.Pos())
	inner.function(f, s.info.TypeOf(lit).(*types.Signature), lit.Body)
	return f
}

// declare returns the variable for obj, under a name that hides no other, so
// that generated code may add and remove blocks freely.
func (s *scope) declare(obj types.Object) *ir.Var {
	name := obj.Name()
	if name == "_" {
		name = ""
	}
	if name != "" {
		hidden := 0
		for at := obj.Parent(); at != nil; at = at.Parent() {
			if other, ok := at.Lookup(name).(*types.Var); ok && other != obj && other.Parent() != other.Pkg().Scope() && other.Pos() < obj.Pos() {
				hidden++
			}
		}
		if s.Reserved(name) {
			hidden++
		}
		if hidden > 0 {
			for name += strconv.Itoa(hidden + 1); s.fn.Names[name] || s.Reserved(name); {
				name += "_"
			}
		}
		s.Locals[name] = true
	}
	v := ir.NewVar(s.fn, name, s.subst(obj.Type()))
	s.vars[obj] = v
	return v
}

// Reserved reports whether generated code may need the name where the source
// does not write it, because it is predeclared or a type of the package.
func (l *Lowerer) Reserved(name string) bool {
	_, isType := l.Unit.Types.Scope().Lookup(name).(*types.TypeName)
	return isType || types.Universe.Lookup(name) != nil
}

// lookup returns the variable for obj, or nil if obj is not local.
func (s *scope) lookup(obj types.Object) *ir.Var {
	for at := s; at != nil; at = at.outer {
		if v := at.vars[obj]; v != nil {
			v.Shared = v.Shared || at != s && (at.defers || leaksFunctions(at.fn))
			return v
		}
	}
	return nil
}

// leaksFunctions reports whether a literal made in f could outlive the call.
func leaksFunctions(f *ir.Func) bool {
	for _, v := range f.Results {
		if hasFunc(v) {
			return true
		}
	}
	for _, v := range f.Params {
		if _, direct := v.Type.Underlying().(*types.Signature); !direct && hasFunc(v) {
			return true
		}
	}
	return f.Parent != nil
}

// private notes that the function names obj, which the generated file cannot if
// it is private to another package.
func (s *scope) private(obj types.Object) {
	if obj.Parent() == s.Unit.Types.Scope() {
		s.Locals[obj.Name()] = true
	}
	if s.CanName(obj) {
		return
	}
	f, name := s.fn.Outermost(), obj.Pkg().Name()+"."+obj.Name()
	f.Private = cmp.Or(f.Private, name)
	v, _ := obj.(*types.Var)
	fn, _ := obj.(*types.Func)
	switch own := !s.Unit.Standard(obj.Pkg()); {
	case own && v != nil && v.IsField() && s.canSpell(s.subst(v.Type())):
		s.Hidden[[2]string{obj.Pkg().Path(), obj.Name()}] = true
	case own && fn != nil: // it is copied too
	default:
		f.Blocked = cmp.Or(f.Blocked, name)
	}
}

// CanName reports whether the generated file can name obj.
func (l *Lowerer) CanName(obj types.Object) bool {
	own := l.Unit.Types.Path()
	return obj.Pkg() == nil || obj.Pkg().Path() == own || obj.Exported() && Importable(own, obj.Pkg().Path())
}

// canSpell reports whether the generated file can write the type.
func (l *Lowerer) canSpell(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return l.CanName(t.Obj()) && !slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return !l.canSpell(arg) })
	case *types.Map:
		return l.canSpell(t.Key()) && l.canSpell(t.Elem())
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !l.CanName(f) || !l.canSpell(f.Type()) })
	case interface{ Elem() types.Type }:
		return l.canSpell(t.Elem())
	}
	return true
}
