package flow

import (
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// A local number is often data first and a sum later: room := len(items), a
// loop over room, then room -= taken. So for a number that only its own function
// can change, the walk notes from where on it may depend on a decision.

// stillData reports whether v, which holds decisions elsewhere, is data here.
func (w *walker) stillData(v *ir.Var) bool {
	return v.Shape.Kind == shape.Number && v.Shape.Symbolic() && !v.Decided && !v.Shared && !v.Captured && v.Owner == w.fn && !w.fn.Goto.IsValid()
}

// assigned notes an assignment to v, whose value may depend on a decision.
func (w *walker) assigned(v *ir.Var, decided bool) {
	if v.Owner != w.fn {
		w.set(&v.Captured)
	}
	if !decided {
		return
	}
	v.Decided = true
	for _, loop := range w.loops {
		if !slices.Contains(loop.Decides, v) {
			loop.Decides, w.Changed = append(loop.Decides, v), true
		}
	}
}
