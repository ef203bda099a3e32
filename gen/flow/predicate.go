package flow

import (
	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// schedule visits dsl.NoOverlap or dsl.Cumulative, whose last argument is the tasks.
func (w *walker) schedule(x *ir.Expr) *shape.Shape {
	level := shape.Data
	for _, arg := range x.Args {
		w.use(arg).Find(func(part *shape.Shape) bool {
			level = max(level, part.Level)
			return false
		})
	}
	return w.computed(x, level)
}
