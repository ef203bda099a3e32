package flow

import (
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// A float that decisions only pick from data has few values, and so has what a
// few operations make of such floats. Those are compared exactly. A total over
// a loop has too many values to list, and is compared with a tolerance.

// stepped returns the shape of a number that x computes from its operands with so many operations.
func (w *walker) stepped(x *ir.Expr, level shape.Level, operations int) *shape.Shape {
	if level == shape.Data {
		return w.own(x)
	}
	steps := 0
	for _, arg := range x.Args {
		if more := arg.Shape.Root().Steps; operations == 0 {
			steps = max(steps, more)
		} else {
			steps += more
		}
	}
	if operations > 0 && !ir.Is(x.Type, types.IsFloat) {
		steps = shape.ManySteps
	}
	w.carry(x)
	w.Raise(w.own(x), level)
	w.Step(x.Own, steps+operations)
	return x.Own
}

// compared notes whether the comparison x, which depends on a decision, is of picked floats.
func (w *walker) compared(x *ir.Expr) {
	left, right := x.Args[0], x.Args[1]
	x.Exact = x.Tok != token.LAND && x.Tok != token.LOR && ir.Is(left.Type, types.IsFloat) &&
		max(left.Shape.Root().Steps, right.Shape.Root().Steps) < shape.ManySteps
	w.model.Picks = w.model.Picks || x.Exact && w.reporting
}
