package emit

import (
	"fmt"
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// holdsDecision reports whether a value of shape s has a place that is
// assigned a decision as it is, and is not computed.
func holdsDecision(s *shape.Shape) bool {
	return s.Kind != shape.Func && (!s.Unknown() || s.IsCoded()) && s.Find(func(s *shape.Shape) bool {
		return (s.IsScalar() || s.IsCoded()) && s.Level > shape.Data && s.Distance < shape.Computed
	}) != nil
}

// visitor returns a func(genrt.Place, S, V) that visits the decisions in a part
// of the plan, which is S in the builder and V as declared.
func (f *File) visitor(s *shape.Shape) code {
	s = s.Root()
	used := map[string]bool{}
	at, sums, plan := f.fresh(used, "at"), f.fresh(used, "sums"), f.fresh(used, "plan")
	params := jen.Params(jen.Add(at, f.rt("Place")), jen.Add(sums, f.held(s, s.Type)), jen.Add(plan, f.typ(s.Type)))
	if s.Kind != shape.Struct {
		return jen.Func().Add(params).Block(f.visit(s, at, sums, plan))
	}
	return f.declare(fmt.Sprintf("visit %p", s), "visit"+lower.Upper(shortName(s.Type)), func(name string) code {
		var body []code
		for i, field := range f.fields(s) {
			if part, name := s.Part(i), field.Name(); holdsDecision(part) {
				body = append(body, f.visit(part, method(at, "Field", jen.Lit(name)), jen.Add(sums).Dot(name), f.part(plan, false, field)))
			}
		}
		return jen.Commentf("%s finds the places in %s that hold decisions.", name, shortName(s.Type)).Line().Func().Id(name).Add(params).Block(body...)
	})
}

func (f *File) visit(s *shape.Shape, at, sums, plan code) code {
	switch s.Kind {
	case shape.Bool:
		return method(at, "Bool", sums, cast(plan, s.Type, types.Bool), jen.Lit(s.Distance))
	case shape.Number:
		return method(at, "Number", sums, cast(plan, s.Type, types.Float64), jen.Lit(s.Distance))
	case shape.Opaque:
		return method(at, "Time", sums, plan, jen.Lit(s.Distance))
	case shape.Struct:
		return call(f.visitor(s), at, sums, plan)
	}
	if !holdsDecision(s.Elem()) || s.Kind == shape.Map && f.isShadowed(s.Key()) {
		return jen.Null()
	}
	name := map[shape.Kind]string{shape.Array: "Slice", shape.Slice: "Slice", shape.Map: "Map", shape.Pointer: "Pointer"}[s.Kind]
	if s.Kind == shape.Array {
		whole := jen.Index(jen.Empty(), jen.Empty())
		sums, plan = jen.Add(sums, whole), jen.Add(plan, whole)
	} else if f.hasEntries(s) {
		name = "Entries"
	}
	return call(f.rt(name), at, sums, plan, f.visitor(s.Elem()))
}
