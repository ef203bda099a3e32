package emit

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// relaxation writes RelaxM, the method of MRun's kind that starts from an earlier one, and their result.
func (a *api) relaxation() []code {
	function, result := a.lower.Unique(verbed("Relax", a.name)), a.lower.Unique(a.name+"Relaxation")
	previous, raw, out, err, res := a.local("previous"), a.local("last"), a.local("relaxed"), a.local("failure"), a.local("relaxation")
	dot := func(c code, name string) *jen.Statement { return jen.Add(c).Dot(name) }
	solver := func(name string) *jen.Statement { return a.ours("solver", name) }
	signature := jen.Params(jen.Add(a.ctx, a.std("context", "Context")), jen.Add(a.d, a.data), jen.Add(a.options).Op("...").Add(solver("Option"))).
		Params(jen.Op("*").Id(result), jen.Error())

	var fields []code
	values := []code{jen.Id("Bound").Op(":").Add(dot(out, "Bound"))}
	if plan := a.model.Plan; holdsDecision(plan) {
		fields = append(fields, jen.Id("Values").Add(a.fractionType(plan)).Comment("the plan's decisions; a bool is from 0 to 1"))
		values = append(values, jen.Id("Values").Op(":").Add(a.fractions(plan, dot(out, "Point"), dot(out, "Sums"))))
	}
	fields = append(fields,
		jen.Id("Bound").Float64().Comment("no plan is better"),
		jen.List(jen.Id("Duals"), jen.Id("Slacks")).Id(a.requirements),
		jen.Id("Solver").Op("*").Add(solver("Result")).Comment("status, statistics and reduced costs"),
	)
	values = append(values, jen.Id("Solver").Op(":").Add(raw))
	all := jen.Append(jen.Index().Add(solver("Option")).Values(call(solver("WithRelaxation"))), jen.Add(a.options).Op("..."))
	return []code{
		doc("%s solves the linear relaxation of model %s, in which every decision may be fractional.", function, a.name).
			Func().Id(function).Add(signature).Block(
			jen.Return(method(jen.New(jen.Id(result)), "Again", a.ctx, a.d, jen.Add(a.options).Op("..."))),
		),
		doc("%s is the optimum of the linear relaxation of model %s. It is no plan.", result, a.name).Type().Id(result).Struct(fields...),
		doc("Again is %s for changed data. It starts from the basis of this relaxation.", function).
			Func().Params(jen.Add(previous).Op("*").Id(result)).Id("Again").Add(signature).Block(
			jen.Add(raw).Op(":=").Add(dot(previous, "Solver")),
			jen.List(out, err).Op(":=").Add(method(call(jen.Id(a.compiled)), "Relax", a.ctx, a.d, call(jen.Id(a.solver), jen.Op("&").Add(raw), all.Op("...")))),
			jen.If(jen.Add(err).Op("!=").Nil()).Block(jen.Return(jen.Nil(), err)),
			jen.Add(res).Op(":=").Op("&").Id(result).Values(values...),
			jen.List(dot(res, "Duals"), dot(res, "Slacks")).Op("=").Add(call(a.rt("DualsOf"), dot(out, "Rows"), jen.Id(a.read))),
			jen.Return(res, jen.Nil()),
		),
	}
}

// hasFractions reports whether a part of the plan holds decisions that a relaxation can show.
func (f *File) hasFractions(s *shape.Shape) bool {
	switch s.Kind {
	case shape.Map:
		return !f.isShadowed(s.Key()) && s.Elem() != s.Root() && f.hasFractions(s.Elem())
	case shape.Slice, shape.Array, shape.Pointer:
		return s.Elem() != s.Root() && f.hasFractions(s.Elem())
	}
	return holdsDecision(s) && (s.IsScalar() || s.Kind == shape.Struct)
}

// fractionType writes the type of a part of the plan with a float64 for each decision, and nothing else.
func (a *api) fractionType(s *shape.Shape) *jen.Statement {
	switch s = s.Root(); {
	case !a.hasFractions(s):
		return jen.Struct()
	case s.IsScalar():
		return jen.Float64()
	case s.Kind == shape.Array:
		return jen.Index(jen.Lit(int(s.Type.Underlying().(*types.Array).Len()))).Add(a.fractionType(s.Elem()))
	case s.Kind == shape.Slice:
		return jen.Index().Add(a.fractionType(s.Elem()))
	case s.Kind == shape.Pointer:
		return jen.Op("*").Add(a.fractionType(s.Elem()))
	case s.Kind == shape.Map:
		return jen.Map(a.typ(s.Key().Type)).Add(a.fractionType(s.Elem()))
	}
	return a.declare("fractions "+a.name+a.identity(s), a.name+"Relaxed"+lower.Upper(shortName(s.Type)), func(name string) code {
		var fields []code
		for i, field := range a.fields(s) {
			if a.hasFractions(s.Part(i)) {
				fields = append(fields, jen.Id(field.Name()).Add(a.fractionType(s.Part(i))))
			}
		}
		return jen.Commentf("%s has the decisions of %s, as fractions.", name, shortName(s.Type)).Line().Type().Id(name).Struct(fields...)
	})
}

// fractions converts value, a part of the builder's plan, to its fractionType at the point.
func (a *api) fractions(s *shape.Shape, at, value code) code {
	switch s = s.Root(); {
	case !a.hasFractions(s):
		return jen.Struct().Values()
	case s.Kind == shape.Number:
		return method(at, "Number", value)
	case s.Kind == shape.Bool:
		return method(at, "Bool", value)
	}
	return call(a.declare("relax "+a.name+a.identity(s), "relax"+lower.Upper(shortName(s.Type)), func(name string) code {
		used := map[string]bool{}
		at, in, out := a.fresh(used, "at"), a.fresh(used, "in"), a.fresh(used, "out")
		return jen.Func().Id(name).Params(jen.Add(at, a.rt("Fractions")), jen.Add(in, a.held(s, s.Type))).Params(jen.Add(out, a.fractionType(s))).
			Block(a.fractionParts(s, used, at, in, out)...)
	}), at, value)
}

func (a *api) fractionParts(s *shape.Shape, used map[string]bool, at, in, out code) []code {
	var body []code
	switch s.Kind {
	case shape.Struct:
		for i, field := range a.fields(s) {
			if a.hasFractions(s.Part(i)) {
				body = append(body, jen.Add(out).Dot(field.Name()).Op("=").Add(a.fractions(s.Part(i), at, jen.Add(in).Dot(field.Name()))))
			}
		}
		return append(body, jen.Return(out))
	case shape.Array:
		i := a.fresh(used, "i")
		return []code{jen.For(jen.Add(i).Op(":=").Range().Add(in)).Block(jen.Add(out).Index(i).Op("=").Add(a.fractions(s.Elem(), at, jen.Add(in).Index(i)))), jen.Return(out)}
	}
	v := a.fresh(used, "v")
	param, element := a.held(s.Elem(), s.Elem().Type), v
	if a.hasEntries(s) {
		param, element = a.rt("Entry").Types(param), jen.Add(v).Dot("Value")
	}
	each := jen.Func().Params(jen.Add(v, param)).Add(a.fractionType(s.Elem())).Values(jen.Return(a.fractions(s.Elem(), at, element)))
	switch s.Kind {
	case shape.Slice:
		return []code{jen.Return(call(a.rt("ConvertSlice"), in, each))}
	case shape.Map:
		return []code{jen.Return(call(a.rt("ConvertMap"), in, each))}
	}
	return []code{jen.Return(call(a.rt("ConvertPointer"), jen.Add(at).Dot("Builder"), in, each))}
}
