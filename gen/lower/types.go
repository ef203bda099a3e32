package lower

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fathom-mip/fathom/gen/internal/variant"
	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// typeOf returns the type of x in this instance.
func (s *scope) typeOf(x ast.Expr) types.Type { return s.subst(types.Default(s.info.TypeOf(x))) }

// subst replaces type parameters by their arguments, and local types by hoisted ones.
func (s *scope) subst(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.TypeParam:
		if arg, ok := s.typeArgs[t]; ok {
			return arg
		}
	case *types.Alias:
		if obj := t.Obj(); obj.Pkg() != nil && (t.TypeArgs().Len() > 0 || obj.Parent() != obj.Pkg().Scope() || !obj.Exported()) {
			return s.subst(types.Unalias(t))
		}
	case *types.Named:
		return s.substNamed(t)
	case *types.Pointer:
		return types.NewPointer(s.subst(t.Elem()))
	case *types.Slice:
		return types.NewSlice(s.subst(t.Elem()))
	case *types.Array:
		return types.NewArray(s.subst(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(s.subst(t.Key()), s.subst(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), s.subst(t.Elem()))
	case *types.Tuple:
		return s.substTuple(t)
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, s.substTuple(t.Params()), s.substTuple(t.Results()), t.Variadic())
	case *types.Struct:
		return s.substStruct(t, nil)
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(m.Pos(), m.Pkg(), m.Name(), s.subst(m.Type()).(*types.Signature)))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	}
	return t
}

func (s *scope) substTuple(t *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range t.Variables() {
		vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), "", s.subst(types.Default(v.Type()))))
	}
	return types.NewTuple(vars...)
}

// substStruct moves the fields to package pkg, if that is not nil.
func (s *scope) substStruct(t *types.Struct, pkg *types.Package) *types.Struct {
	var fields []*types.Var
	var tags []string
	for i := range t.NumFields() {
		f := t.Field(i)
		owner := f.Pkg()
		if pkg != nil {
			owner = pkg
		}
		fields, tags = append(fields, types.NewField(f.Pos(), owner, f.Name(), s.subst(f.Type()), f.Embedded())), append(tags, t.Tag(i))
	}
	return types.NewStruct(fields, tags)
}

func (s *scope) substNamed(t *types.Named) types.Type {
	obj := t.Obj()
	if obj.Pkg() != nil && obj.Parent() != nil && obj.Parent() != obj.Pkg().Scope() {
		return s.hoist(t)
	}
	if t.TypeArgs().Len() == 0 {
		return t
	}
	instance, err := types.Instantiate(nil, t.Origin(), s.substList(t.TypeArgs()), false)
	if err != nil {
		return t
	}
	return instance
}

func (s *scope) substList(list *types.TypeList) []types.Type {
	var args []types.Type
	for arg := range list.Types() {
		args = append(args, s.subst(arg))
	}
	return args
}

// hoist returns a package-level stand-in for a type declared in a function.
func (s *scope) hoist(t *types.Named) types.Type {
	key := fmt.Sprint(t.Obj().Pos(), s.fn.Outermost().Identity, s.substList(t.TypeArgs()))
	if named := s.hoistedBy[key]; named != nil {
		return named
	}
	obj := types.NewTypeName(t.Obj().Pos(), s.Unit.Types, s.Support(Lower(s.decl.Name.Name)+Upper(t.Obj().Name())), nil)
	named := types.NewNamed(obj, nil, nil)
	s.hoistedBy[key], s.Hoisted[obj] = named, true
	if fields, ok := t.Underlying().(*types.Struct); ok {
		named.SetUnderlying(s.substStruct(fields, s.Unit.Types))
	} else {
		named.SetUnderlying(s.subst(t.Underlying()))
	}
	return named
}

// Unique reserves a package-level name that is, or starts with, base.
func (l *Lowerer) Unique(base string) string {
	name := base
	for n := 2; l.Unit.Taken[name] || l.Locals[name] || types.Universe.Lookup(name) != nil; n++ {
		name = fmt.Sprint(base, n)
	}
	l.Unit.Taken[name] = true
	return name
}

// Support is Unique for a declaration that the code for other build constraints may have too.
func (l *Lowerer) Support(base string) string {
	if number := variant.Number(l.Unit.Output); number > 1 {
		base = fmt.Sprint(base, "For", number)
	}
	return l.Unique(base)
}

// Upper returns name with its first letter in upper case.
func Upper(name string) string { return mapFirst(name, unicode.ToUpper) }

// Lower returns name with its first letter in lower case.
func Lower(name string) string { return mapFirst(name, unicode.ToLower) }

func mapFirst(name string, change func(rune) rune) string {
	first, size := utf8.DecodeRuneInString(name)
	if size == 0 {
		return name
	}
	return string(change(first)) + name[size:]
}

// Importable reports whether the package at path from may import the one at path to.
func Importable(from, to string) bool {
	at := strings.LastIndex("/"+to+"/", "/internal/")
	return at < 0 || at > 0 && strings.HasPrefix(strings.TrimSuffix(from, "_test")+"/", to[:at])
}

func hasFunc(v *ir.Var) bool {
	return v.Shape.Find(func(s *shape.Shape) bool { return s.Kind == shape.Func }) != nil
}

func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return nil
}
