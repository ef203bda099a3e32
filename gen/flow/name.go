package flow

import (
	"go/constant"
	"go/token"
	"go/types"

	"github.com/fathom-mip/fathom/gen/ir"
)

// Each call of a helper has an instance of its own, so a constant that it is
// given is a constant within it, and can name a requirement.

// constantText returns the string that x always is, if it is known.
func (w *walker) constantText(x *ir.Expr) (string, bool) {
	switch {
	case !ir.Is(x.Type, types.IsString):
	case x.Value != nil:
		return constant.StringVal(x.Value), true
	case x.Op == ir.Local:
		text, ok := w.texts[x.Var]
		return text, ok && !w.varying[x.Var]
	case x.Op == ir.Convert:
		return w.constantText(x.Args[0])
	case x.Op == ir.Binary && x.Tok == token.ADD:
		left, known := w.constantText(x.Args[0])
		right, ok := w.constantText(x.Args[1])
		return left + right, known && ok
	}
	return "", false
}

// initialize notes that v starts as the value of x.
func (w *walker) initialize(v *ir.Var, x *ir.Expr) {
	if !ir.Is(v.Type, types.IsString) {
		return
	}
	text, ok := w.constantText(x)
	if earlier, seen := w.texts[v]; !ok || seen && earlier != text {
		w.vary(v)
	} else if !seen {
		w.texts[v], w.Changed = text, true
	}
}

// vary notes that v is not a constant.
func (w *walker) vary(v *ir.Var) {
	if v != nil && !w.varying[v] && ir.Is(v.Type, types.IsString) {
		w.varying[v], w.Changed = true, true
	}
}
