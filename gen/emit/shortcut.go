package emit

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// shortcut returns a call of model.Builder.Extend or a variant, which is
// inlined, for the update target = x. It is nil unless a loop adds one
// decision, perhaps times data, to a running sum.
func (w *writer) shortcut(target, x *ir.Expr) code {
	inLoop := slices.ContainsFunc(w.around, func(b *breakable) bool { return b.stmt.Op == ir.For || b.stmt.Op == ir.Range })
	if w.replay || w.header || !inLoop || x.Tok != token.ADD || w.special(target) || !w.symbolic(x.Args[1]) || !w.isCheap(target) {
		return nil
	}
	term, name, suffix := x.Args[1], "Extend", ""
	var factor *ir.Expr
	if term.Op == ir.Binary && term.Tok == token.MUL {
		if factor, term, suffix = term.Args[0], term.Args[1], "By"; w.symbolic(factor) {
			factor, term = term, factor
		}
		if w.symbolic(factor) || !w.isCheap(factor) {
			return nil
		}
	}
	write := w.sum
	if term.Op == ir.Call && term.Callee() == "dsl.Num" {
		term, name, write = term.Args[0], "ExtendNum", w.cond
	}
	if !w.isCheap(term) {
		return nil
	}
	args := []code{jen.Op("&").Add(w.path(target))}
	if factor != nil {
		args = append(args, w.number(factor, types.Float64, 0))
	}
	return w.builder(name+suffix, append(args, write(term))...)
}

// isCheap reports whether x can be evaluated twice at little cost: it has no
// effect, builds nothing and looks into no map.
func (w *writer) isCheap(x *ir.Expr) bool {
	return !x.Contains(func(part *ir.Expr) bool {
		switch part.Op {
		case ir.Local, ir.Global, ir.Literal, ir.Deref, ir.Field:
			return part.Chosen
		case ir.Index:
			return part.Chosen || part.Args[0].Shape.Kind == shape.Map
		case ir.Convert:
			return w.symbolic(part) && !ir.Is(part.Type, types.IsFloat)
		case ir.Unary, ir.Binary:
			return w.symbolic(part) || hasEffect(part)
		}
		return part.Value == nil
	})
}
