package compat

import (
	"cmp"
	"fmt"
	"go/types"
	"iter"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/fathom-mip/fathom"

func TestExportedAPI(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		r.keepsLines(t, "api.txt", func(released []string) []string { return listAPI(t, released) })
	})
}

// listAPI returns a line for each fact about the exported names on which a program can rely.
func listAPI(t *testing.T, released []string) []string {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: *checkout}, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("the packages do not load: %v", err)
	}
	var objects []types.Object
	for _, p := range loaded {
		if p.Name != "main" && !isInternal(p.Types) {
			for _, name := range p.Types.Scope().Names() {
				if o := p.Types.Scope().Lookup(name); o.Exported() {
					objects = append(objects, o)
				}
			}
		}
	}
	l := lister{names: map[*types.TypeName]string{}}
	l.nameTypes(objects, released)
	for _, o := range objects {
		l.object(o)
	}
	slices.Sort(l.lines)
	return l.lines
}

func isInternal(p *types.Package) bool { return strings.Contains(p.Path()+"/", "/internal/") }

func qualified(o types.Object) string {
	if o.Pkg() == nil {
		return o.Name()
	}
	return strings.TrimPrefix(o.Pkg().Path(), module+"/") + "." + o.Name()
}

type lister struct {
	names map[*types.TypeName]string // by which users know each type of this module
	lines []string
}

// nameTypes prefers the name that a type was released under, so that it may move and leave an alias.
func (l *lister) nameTypes(objects []types.Object, released []string) {
	ranks := map[*types.TypeName]int{}
	for _, o := range objects {
		named, ok := types.Unalias(o.Type()).(*types.Named)
		if _, isType := o.(*types.TypeName); !isType || !ok || named.TypeArgs().Len() > 0 {
			continue
		}
		rank := 1
		if slices.Contains(released, qualified(o)+": type "+qualified(o)) {
			rank = 3
		} else if named.Obj() == o {
			rank = 2
		}
		if rank > ranks[named.Obj()] {
			ranks[named.Obj()], l.names[named.Obj()] = rank, qualified(o)
		}
	}
}

func (l *lister) add(name, format string, args ...any) {
	l.lines = append(l.lines, name+": "+fmt.Sprintf(format, args...))
}

func (l *lister) object(o types.Object) {
	switch name := qualified(o); o := o.(type) {
	case *types.Const:
		l.add(name, "const %s = %s", l.text(o.Type()), o.Val().ExactString())
	case *types.Var:
		l.add(name, "var %s", l.text(o.Type()))
	case *types.Func:
		l.add(name, "%s", l.text(o.Type()))
	case *types.TypeName:
		l.add(name, "type %s", l.text(o.Type()))
		l.members(name, types.Unalias(o.Type()))
	}
}

func (l *lister) members(name string, t types.Type) {
	if named, ok := t.(*types.Named); ok && named.TypeParams().Len() > 0 {
		l.add(name, "takes %s", l.parameters(named.TypeParams()))
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		if types.Comparable(t) {
			l.add(name, "comparable")
		}
		l.fields(name, u, "field")
	case *types.Interface: // A further method would break those who implement it.
		l.add(name, "is %s", l.text(u))
		return
	default:
		l.add(name, "is %s", l.text(u))
	}
	for receiver, methods := range map[string]*types.MethodSet{"value": types.NewMethodSet(t), "pointer": types.NewMethodSet(types.NewPointer(t))} {
		for m := range methods.Methods() {
			// What a value has, a pointer has too, so moving a method to the value loses no line.
			if m.Obj().Exported() {
				l.add(name+"."+m.Obj().Name(), "on a %s, %s", receiver, l.text(m.Type()))
			}
		}
	}
}

// fields tells promoted fields from direct ones, which alone can be set in a literal.
func (l *lister) fields(name string, s *types.Struct, kind string) {
	for k := range s.NumFields() {
		f := s.Field(k)
		if f.Exported() {
			l.add(name+"."+f.Name(), "%s %s", kind, l.text(f.Type()))
		}
		if key, _, _ := strings.Cut(reflect.StructTag(s.Tag(k)).Get("json"), ","); f.Exported() && key != "" {
			l.add(name+"."+f.Name(), "in JSON %s", key)
		}
		if inner, ok := f.Type().Underlying().(*types.Struct); ok && f.Embedded() && !f.Exported() {
			l.fields(name, inner, "promoted field")
		}
	}
}

func join[T any](items iter.Seq[T], text func(T) string) string {
	var texts []string
	for item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, ", ")
}

func (l *lister) parameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	return "[" + join(list.TypeParams(), func(p *types.TypeParam) string { return l.text(p) + " " + l.text(p.Constraint().Underlying()) }) + "]"
}

// text spells a type without the names of parameters, and without those that no user can write.
func (l *lister) text(t types.Type) string {
	tuple := func(v *types.Tuple) string {
		return join(v.Variables(), func(v *types.Var) string { return l.text(v.Type()) })
	}
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := l.names[t.Obj()]
		if p := t.Obj().Pkg(); name == "" && p != nil && strings.HasPrefix(p.Path(), module) {
			return "internal"
		}
		if name = cmp.Or(name, qualified(t.Obj())); t.TypeArgs().Len() > 0 {
			name += "[" + join(t.TypeArgs().Types(), l.text) + "]"
		}
		return name
	case *types.TypeParam:
		return fmt.Sprint("T", t.Index())
	case *types.Pointer:
		return "*" + l.text(t.Elem())
	case *types.Slice:
		return "[]" + l.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.text(t.Elem()))
	case *types.Map:
		return "map[" + l.text(t.Key()) + "]" + l.text(t.Elem())
	case *types.Signature:
		dots := map[bool]string{true: "..."}[t.Variadic()]
		return strings.TrimSuffix(fmt.Sprintf("func%s(%s%s) (%s)", l.parameters(t.TypeParams()), tuple(t.Params()), dots, tuple(t.Results())), " ()")
	case *types.Interface:
		if !t.IsMethodSet() {
			return "interface{" + join(t.EmbeddedTypes(), l.text) + "}"
		}
		return "interface{" + join(t.Methods(), func(m *types.Func) string {
			if !m.Exported() {
				return "sealed"
			}
			return m.Name() + " " + l.text(m.Type())
		}) + "}"
	default:
		return types.TypeString(t, (*types.Package).Name)
	}
}
