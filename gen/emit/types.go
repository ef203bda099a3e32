package emit

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// typ writes a type as it is declared.
func (f *File) typ(t types.Type) *jen.Statement {
	switch t := t.(type) {
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return f.std("unsafe", "Pointer")
		}
		return jen.Id(strings.TrimPrefix(types.Default(t).String(), "untyped "))
	case *types.Alias:
		return f.object(t.Obj())
	case *types.Named:
		return f.namedType(t)
	case *types.Pointer:
		return jen.Op("*").Add(f.typ(t.Elem()))
	case *types.Slice:
		return jen.Index().Add(f.typ(t.Elem()))
	case *types.Array:
		return jen.Index(jen.Lit(int(t.Len()))).Add(f.typ(t.Elem()))
	case *types.Map:
		return jen.Map(f.typ(t.Key())).Add(f.typ(t.Elem()))
	case *types.Chan:
		return jen.Op([...]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}[t.Dir()]).Parens(f.typ(t.Elem()))
	case *types.Signature:
		return jen.Func().Add(f.signature(t, func(_ int, t types.Type) code { return f.typ(t) }, nil))
	case *types.Struct:
		return f.structType(t)
	case *types.Interface:
		var methods []code
		for m := range t.Methods() {
			methods = append(methods, jen.Id(m.Name()).Add(f.signature(m.Signature(), func(_ int, t types.Type) code { return f.typ(t) }, nil)))
		}
		return jen.Interface(methods...)
	}
	f.refuse("the generated code cannot name the type %s; give the value a declared type", t)
	return jen.Id("any")
}

func (f *File) namedType(t *types.Named) *jen.Statement {
	name := f.object(t.Obj())
	if f.lower.Hoisted[t.Obj()] {
		delete(f.lower.Hoisted, t.Obj())
		decl := jen.Type().Id(t.Obj().Name()).Add(f.typ(t.Underlying()))
		f.support = append(f.support, decl)
	}
	return f.instantiate(name, slices.Collect(t.TypeArgs().Types()))
}

func (f *File) instantiate(name *jen.Statement, args []types.Type) *jen.Statement {
	var list []code
	for _, arg := range args {
		list = append(list, f.typ(arg))
	}
	return name.Types(list...)
}

func (f *File) structType(t *types.Struct) *jen.Statement {
	var fields []code
	for i := range t.NumFields() {
		field := t.Field(i)
		decl := jen.Id(field.Name()).Add(f.typ(field.Type()))
		if field.Embedded() && shortName(field.Type()) == field.Name() {
			decl = f.typ(field.Type())
		}
		if t.Tag(i) != "" {
			decl.Lit(t.Tag(i))
		}
		fields = append(fields, decl)
	}
	return jen.Struct(fields...)
}

// signature writes parameters and results, numbered together, with part; and
// the element of a variadic parameter with rest, if that is not nil.
func (f *File) signature(t *types.Signature, part func(i int, t types.Type) code, rest func(i int) code) *jen.Statement {
	var params, results []code
	n := t.Params().Len()
	for i := range n {
		switch param := t.Params().At(i).Type(); {
		case !t.Variadic() || i < n-1:
			params = append(params, part(i, param))
		case rest != nil:
			params = append(params, jen.Op("...").Add(rest(i)))
		default:
			params = append(params, jen.Op("...").Add(f.typ(param.Underlying().(*types.Slice).Elem())))
		}
	}
	for i := range t.Results().Len() {
		results = append(results, part(n+i, t.Results().At(i).Type()))
	}
	if len(results) == 0 {
		return jen.Params(params...)
	}
	return jen.Params(params...).Params(results...)
}

// shortName returns the name of t, or of what it points to or holds, for use in other names.
func shortName(t types.Type) string {
	switch t := t.(type) {
	case interface{ Obj() *types.TypeName }:
		return t.Obj().Name()
	case *types.Basic:
		return t.Name()
	case *types.Pointer:
		return shortName(t.Elem())
	case interface{ Elem() types.Type }:
		return shortName(t.Elem()) + "s"
	}
	return "value"
}

// isShadowed reports whether the builder holds values of shape s in a type of its
// own, with sums and conditions for some numbers and bools.
func (f *File) isShadowed(s *shape.Shape) bool {
	if s == nil {
		return false
	}
	s = s.Root()
	is, ok := f.shadowed[s]
	if !ok {
		is = s.Find(func(s *shape.Shape) bool { return s.Level > shape.Data && (s.IsScalar() || s.IsCoded()) }) != nil
		f.shadowed[s] = is
	}
	return is
}

// hasEntries reports whether s is a map whose keys depend on decisions.
func (f *File) hasEntries(s *shape.Shape) bool {
	return s.Kind == shape.Map && f.isShadowed(s.Presence())
}

// layout returns a string that is the same for shapes of a type that the builder holds alike.
func (f *File) layout(s *shape.Shape) string {
	var out strings.Builder
	open := map[*shape.Shape]int{}
	var visit func(s *shape.Shape)
	visit = func(s *shape.Shape) {
		s = s.Root()
		if !f.isShadowed(s) {
			out.WriteByte('_')
			return
		}
		if depth, ok := open[s]; ok {
			out.WriteString("^" + strconv.Itoa(depth))
			return
		}
		if s.Kind == shape.Struct || s.Kind == shape.Map {
			open[s] = len(open)
			defer delete(open, s)
		}
		if s.Kind == shape.Struct {
			out.WriteString(types.Unalias(s.Type).String())
		}
		fmt.Fprint(&out, s.Kind, "(")
		for i := range s.Len() {
			visit(s.Part(i))
		}
		out.WriteByte(')')
	}
	visit(s)
	return out.String()
}

// identity returns a string that is the same only for the same shape.
func (f *File) identity(s *shape.Shape) string {
	if s = s.Root(); f.numbers[s] == 0 {
		f.numbers[s] = len(f.numbers) + 1
	}
	return "#" + strconv.Itoa(f.numbers[s])
}

// held writes the type in which the builder holds values of shape s, declared as t.
func (f *File) held(s *shape.Shape, t types.Type) *jen.Statement {
	if !f.isShadowed(s) {
		return f.typ(t)
	}
	part := func(i int) code { return f.held(s.Part(i), s.Part(i).Type) }
	switch s.Kind {
	case shape.Bool:
		return f.model("Cond")
	case shape.Number, shape.Opaque:
		return f.model("Sum")
	case shape.Struct:
		return f.shadowStruct(s.Root())
	case shape.Array:
		return jen.Index(jen.Lit(int(t.Underlying().(*types.Array).Len()))).Add(part(0))
	case shape.Slice:
		return jen.Index().Add(part(0))
	case shape.Pointer:
		return jen.Op("*").Add(part(0))
	case shape.Map:
		if s.Elem() == s.Root() {
			return f.declare("type "+f.layout(s), "nestedMap", func(name string) code { return jen.Type().Id(name).Add(f.shadowMap(s)) })
		}
		return f.shadowMap(s)
	}
	return jen.Func().Add(f.signature(t.Underlying().(*types.Signature), func(i int, t types.Type) code { return f.held(s.Part(i), t) },
		func(i int) code { return f.held(s.Part(i).Elem(), s.Part(i).Elem().Type) }))
}

func (f *File) shadowMap(s *shape.Shape) *jen.Statement {
	elem := f.held(s.Elem(), s.Elem().Type)
	if f.hasEntries(s) {
		elem = f.rt("Entry").Types(elem)
	}
	return jen.Map(f.held(s.Key(), s.Key().Type)).Add(elem)
}

func (f *File) shadowStruct(s *shape.Shape) *jen.Statement {
	return f.declare("type "+f.layout(s), lower.Lower(shortName(s.Type))+"Sums", func(name string) code {
		var fields []code
		for i, field := range f.fields(s) {
			fields = append(fields, jen.Id(field.Name()).Add(f.held(s.Part(i), field.Type())))
		}
		return jen.Commentf("%s is %s as the builder holds it.", name, shortName(s.Type)).Line().Type().Id(name).Struct(fields...)
	})
}

// fields yields the fields of a struct that the generated file can reach, with their places.
func (f *File) fields(s *shape.Shape) func(yield func(int, *types.Var) bool) {
	return func(yield func(int, *types.Var) bool) {
		all := s.Type.Underlying().(*types.Struct)
		for i := range all.NumFields() {
			if field := all.Field(i); field.Name() != "_" && (f.visible(field) || f.lower.Hidden[[2]string{field.Pkg().Path(), field.Name()}]) && !yield(i, field) {
				return
			}
		}
	}
}

// order returns a function that compares map keys of type t.
func (f *File) order(t types.Type) code {
	if basic, ok := t.Underlying().(*types.Basic); ok && basic.Info()&types.IsBoolean != 0 {
		return f.rt("FalseFirst").Types(f.typ(t))
	} else if ok {
		return f.rt("Natural").Types(f.typ(t))
	}
	return f.declare("order "+t.String(), "compare"+lower.Upper(shortName(t)), func(name string) code {
		used := map[string]bool{}
		p, q := f.fresh(used, "p"), f.fresh(used, "q")
		return jen.Func().Id(name).Params(jen.List(p, q).Add(f.typ(t))).Int().Block(f.compareParts(t, p, q, f.fresh(used, "c"))...)
	})
}
