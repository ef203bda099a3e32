package emit

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// fresh returns a new variable that is not among those used.
func (f *File) fresh(used map[string]bool, wishes ...string) code {
	name := f.free(used, wishes...)
	used[name] = true
	return jen.Id(name)
}

// builder calls a method of the Builder.
func (f *File) builder(name string, args ...code) *jen.Statement {
	f.defines = f.defines || !plainMethods[name]
	return method(jen.Id(f.b), name, args...)
}

// plainMethods are those of the Builder that make no condition or function for which a line could be blamed.
var plainMethods = map[string]bool{
	"Add": true, "Sub": true, "Num": true, "Rounded": true, "Count": true, "AddTime": true, "Extend": true, "ExtendBy": true, "ExtendNum": true, "ExtendNumBy": true,
	"Tick": true, "Live": true, "Open": true, "Close": true, "Else": true, "End": true,
	"Descend": true, "Ascend": true, "CurrentBool": true, "CurrentFloat": true,
}

// definer returns the Builder as the argument of a function that may make conditions or functions.
func (f *File) definer() code {
	f.defines = true
	return jen.Id(f.b)
}

func (f *File) builderParam() code { return jen.Id(f.b).Op("*").Add(f.rt("Builder")) }

// cast converts value, of type from, to the basic type to, if they differ.
func cast(value code, from types.Type, to types.BasicKind) code {
	if types.Identical(from, types.Typ[to]) {
		return value
	}
	return call(jen.Id(types.Typ[to].Name()), value)
}

// convert turns a value of shape from into one of shape to. Data becomes
// constant sums, and sums become their values at a Lazy's candidate.
func (f *File) convert(value code, from, to *shape.Shape) code {
	from, to = from.Root(), to.Root()
	switch {
	case from.Kind != to.Kind || from.Kind == shape.Func || f.layout(from) == f.layout(to):
		return value
	case from.Kind == shape.Bool && f.isShadowed(to):
		return call(f.model("Truth"), cast(value, from.Type, types.Bool))
	case from.Kind == shape.Number && f.isShadowed(to):
		return f.lift(value, from.Type)
	case from.IsCoded():
		return f.encode(value, from.Type)
	case from.Kind == shape.Bool:
		return call(f.typ(to.Type), f.builder("CurrentBool", value))
	case from.Kind == shape.Number && ir.Is(to.Type, types.IsInteger):
		return call(f.rt("CurrentWhole").Types(f.typ(to.Type)), jen.Id(f.b), value)
	case from.Kind == shape.Number:
		return call(f.typ(to.Type), f.builder("CurrentFloat", value))
	}
	wish := "lift"
	if !f.isShadowed(to) {
		wish = "current"
	}
	purpose := "convert " + from.Type.String() + f.layout(from) + " to " + to.Type.String() + f.layout(to)
	return call(f.declare(purpose, wish+lower.Upper(shortName(to.Type)), func(name string) code {
		used := map[string]bool{}
		in, out := f.fresh(used, "in"), f.fresh(used, "out")
		return jen.Func().Id(name).Params(f.builderParam(), jen.Add(in, f.held(from, from.Type))).Params(jen.Add(out, f.held(to, to.Type))).
			Block(f.convertParts(used, in, out, from, to)...)
	}), jen.Id(f.b), value)
}

func (f *File) convertParts(used map[string]bool, in, out code, from, to *shape.Shape) []code {
	var body []code
	switch from.Kind {
	case shape.Struct:
		for i, field := range f.fields(to) {
			body = append(body, f.partAt(out, f.isShadowed(to), field).Op("=").Add(f.convert(f.part(in, f.isShadowed(from), field), from.Part(i), to.Part(i))))
		}
		return append(body, jen.Return(out))
	case shape.Array:
		i := f.fresh(used, "i")
		return []code{
			jen.For(jen.Add(i).Op(":=").Range().Add(in)).Block(jen.Add(out).Index(i).Op("=").Add(f.convert(jen.Add(in).Index(i), from.Elem(), to.Elem()))),
			jen.Return(out),
		}
	}
	v := f.fresh(used, "v")
	param, result := f.held(from.Elem(), from.Elem().Type), f.held(to.Elem(), to.Elem().Type)
	var element code
	switch {
	case f.hasEntries(from) && f.hasEntries(to):
		param, result = f.rt("Entry").Types(param), f.rt("Entry").Types(result)
		element = jen.Add(result).Values(
			jen.Id("Value").Op(":").Add(f.convert(jen.Add(v).Dot("Value"), from.Elem(), to.Elem())), jen.Id("Present").Op(":").Add(v).Dot("Present"))
	case f.hasEntries(to):
		result, element = f.rt("Entry").Types(result), call(f.rt("Always"), f.convert(v, from.Elem(), to.Elem()))
	default:
		if element = f.convert(v, from.Elem(), to.Elem()); f.hasEntries(from) {
			in = call(f.rt("CurrentMap"), jen.Id(f.b), in)
		}
	}
	each := jen.Func().Params(jen.Add(v, param)).Add(result).Block(jen.Return(element))
	switch from.Kind {
	case shape.Slice:
		return []code{jen.Return(call(f.rt("ConvertSlice"), in, each))}
	case shape.Map:
		return []code{jen.Return(call(f.rt("ConvertMap"), in, each))}
	}
	return []code{jen.Return(call(f.rt("ConvertPointer"), jen.Id(f.b), in, each))}
}

// merge returns value for the plans that run the current statement, and old for the others.
func (f *File) merge(s *shape.Shape, old, value code) code {
	switch {
	case !f.isShadowed(s) || s.IsRef():
		return value // unknown until there is a plan, and never used
	case s.Kind == shape.Number || s.IsCoded():
		return f.builder("Set", old, value)
	case s.Kind == shape.Bool:
		return f.builder("SetCond", old, value)
	}
	return call(f.declare("merge "+s.Type.String()+f.layout(s), "set"+lower.Upper(shortName(s.Type)), func(name string) code {
		used := map[string]bool{}
		old, value := f.fresh(used, "old"), f.fresh(used, "value")
		step := func(part *shape.Shape, selector code) code {
			return jen.Add(value, selector).Op("=").Add(f.merge(part, jen.Add(old, selector), jen.Add(value, selector)))
		}
		var body []code
		if s.Kind == shape.Array && !s.Elem().IsRef() {
			i := f.fresh(used, "i")
			body = append(body, jen.For(jen.Add(i).Op(":=").Range().Add(value)).Block(step(s.Elem(), jen.Index(i))))
		} else if s.Kind == shape.Struct {
			for i, field := range f.fields(s) {
				if f.isShadowed(s.Part(i)) && !s.Part(i).IsRef() {
					body = append(body, step(s.Part(i), jen.Dot(field.Name())))
				}
			}
		}
		t := f.held(s, s.Type)
		return jen.Func().Id(name).Params(f.builderParam(), jen.List(old, value).Add(t)).Add(t).Block(append(body, jen.Return(value))...)
	}), f.definer(), old, value)
}

// compareParts writes the body of a function that orders the arrays or structs p and q.
func (f *File) compareParts(t types.Type, p, q, c code) []code {
	if ir.HasCompare(t) {
		return []code{jen.Return(method(p, "Compare", q))}
	}
	if array, ok := t.Underlying().(*types.Array); ok {
		whole := jen.Index(jen.Empty(), jen.Empty())
		return []code{jen.Return(call(f.std("slices", "CompareFunc"), jen.Add(p, whole), jen.Add(q, whole), f.order(array.Elem())))}
	}
	var body []code
	for _, field := range f.fields(shape.New(t)) {
		compare := call(f.order(field.Type()), jen.Add(p).Dot(field.Name()), jen.Add(q).Dot(field.Name()))
		body = append(body, jen.If(jen.Add(c).Op(":=").Add(compare), jen.Add(c).Op("!=").Lit(0)).Block(jen.Return(c)))
	}
	return append(body, jen.Return(jen.Lit(0)))
}

// equal returns the condition that p and q, arrays or structs of shape s, are equal.
func (f *File) equal(s *shape.Shape, p, q code) code {
	switch {
	case !f.isShadowed(s):
		return call(f.model("Truth"), jen.Add(p).Op("==").Add(q))
	case s.Kind == shape.Number || s.IsCoded():
		return f.builder("EQ", p, q)
	case s.Kind == shape.Bool:
		return f.builder("Same", p, q)
	}
	return call(f.declare("equal "+s.Type.String()+f.layout(s), "equal"+lower.Upper(shortName(s.Type)), func(name string) code {
		used := map[string]bool{}
		p, q, all := f.fresh(used, "p"), f.fresh(used, "q"), f.fresh(used, "all")
		step := func(part *shape.Shape, selector code) code {
			return jen.Add(all).Op("=").Add(f.builder("And", all, f.equal(part, jen.Add(p, selector), jen.Add(q, selector))))
		}
		body := []code{jen.Add(all).Op(":=").Add(f.model("True"))}
		if s.Kind == shape.Array {
			i := f.fresh(used, "i")
			body = append(body, jen.For(jen.Add(i).Op(":=").Range().Add(p)).Block(step(s.Elem(), jen.Index(i))))
		} else {
			for i, field := range f.fields(s) {
				body = append(body, step(s.Part(i), jen.Dot(field.Name())))
			}
		}
		return jen.Func().Id(name).Params(f.builderParam(), jen.List(p, q).Add(f.held(s, s.Type))).Add(f.model("Cond")).Block(append(body, jen.Return(all))...)
	}), f.definer(), p, q)
}
