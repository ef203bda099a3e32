package emit

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
)

// encode writes a string or time that is data as a model.Sum.
func (f *File) encode(value code, t types.Type) code {
	if ir.Is(t, types.IsString) {
		return method(jen.Id(f.b), "Text", cast(value, t, types.String))
	}
	return method(jen.Id(f.b), "Time", value)
}

// coded writes a string or time as a model.Sum.
func (w *writer) coded(x *ir.Expr) code {
	if w.symbolic(x) {
		return w.expr(x).code
	}
	return w.encode(w.expr(x).code, x.Type)
}

// timeMethod writes a call of a method of time.Time that depends on decisions.
func (w *writer) timeMethod(x *ir.Expr) code {
	t := w.coded(x.Args[0])
	switch name := x.TimeMethod(); name {
	case "IsZero":
		return w.builder("EQ", t, w.model("Sum").Values())
	case "Add":
		return w.builder("AddTime", t, w.sum(x.Args[1]))
	default:
		return w.builder(map[string]string{"Sub": "SubTime", "Compare": "CompareTime", "Before": "LT", "After": "GT", "Equal": "EQ"}[name], t, w.coded(x.Args[1]))
	}
}
