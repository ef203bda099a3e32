package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// tasks writes the last argument of dsl.NoOverlap or dsl.Cumulative as a []model.Task.
func (w *writer) tasks(x *ir.Expr) code {
	last := len(x.Args) - 1
	arg := x.Args[last]
	if arg.Op == ir.Nil || arg.Packed && len(arg.Args) == 0 {
		return jen.Nil()
	}
	task := arg.Shape.Elem()
	convert := w.declare("task "+w.layout(task), "asTask", func(name string) code {
		t := w.fresh(map[string]bool{}, "t")
		var fields []code
		for i, field := range w.fields(task) {
			lifted := shape.New(field.Type())
			lifted.Level = shape.Discrete
			fields = append(fields, jen.Id(field.Name()).Op(":").Add(w.convert(jen.Add(t).Dot(field.Name()), task.Part(i), lifted)))
		}
		return jen.Func().Id(name).Params(w.builderParam(), jen.Add(t, w.held(task, task.Type))).Add(w.model("Task")).Block(jen.Return(w.model("Task").Values(fields...)))
	})
	return call(w.rt("Tasks"), append([]code{jen.Id(w.b), convert}, w.args(x, last)...)...)
}
