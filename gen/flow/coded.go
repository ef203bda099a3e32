package flow

import (
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// comparable visits an operand of a comparison or a switch, which may be a string that a decision chose.
func (w *walker) comparable(x *ir.Expr) *shape.Shape {
	if ir.Is(x.Type, types.IsString) {
		return w.expr(x)
	}
	return w.use(x)
}

// compareStrings visits x if it compares strings, and otherwise returns nil.
func (w *walker) compareStrings(x *ir.Expr) *shape.Shape {
	if x.Tok == token.ADD || !ir.Is(x.Args[0].Type, types.IsString) || !ir.Is(x.Args[1].Type, types.IsString) {
		return nil
	}
	level := max(w.expr(x.Args[0]).Level, w.expr(x.Args[1]).Level)
	w.model.Picks = w.model.Picks || level > shape.Data
	return w.computed(x, level)
}

// timeMethod visits a call of a method of time.Time that works on decisions.
func (w *walker) timeMethod(x *ir.Expr) *shape.Shape {
	level := shape.Data
	for _, arg := range x.Args {
		level = max(level, w.expr(arg).Level)
	}
	if rescales(x) {
		w.Approach(w.own(x), 1)
	}
	w.because(x.Pos, "is computed from a decision")
	return w.computed(x, level)
}

// usesOf says what a model can do with a value of shape s that a decision chose.
func usesOf(s *shape.Shape) string {
	switch {
	case ir.Is(s.Type, types.IsString):
		return "compared and kept in the plan, but not otherwise used"
	case s.IsCoded():
		return "kept in the plan and given to Add, Sub, Before, After, Equal, Compare and IsZero, but not otherwise used"
	}
	return "kept in the plan but not used"
}
