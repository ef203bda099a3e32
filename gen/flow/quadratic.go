package flow

import (
	"fmt"
	"go/token"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// A product of continuous decisions may be added up, scaled and chosen on its way
// to an objective, and nothing else. Whether that objective is convex mostly
// depends on the data, and is left to the Builder.

// quadratics is what the passes so far have learnt of such products. Its sets are those of a shape.Taint.
type quadratics struct {
	decisions, products places
	optimised           uint64            // the products that reach an objective
	squared             uint64            // the decisions that may be on both sides of a product
	faults              map[uint64]string // by the bit of a product
}

// places gives each expression a bit.
type places map[*ir.Expr]uint64

func (p *places) bit(x *ir.Expr) uint64 {
	if *p == nil {
		*p = places{}
	}
	if (*p)[x] == 0 {
		(*p)[x] = 1 << min(len(*p), 63)
	}
	return (*p)[x]
}

func (q *quadratics) blame(products uint64, fault string) {
	if q.faults == nil {
		q.faults = map[uint64]string{}
	}
	for ; products != 0; products &= products - 1 {
		if bit := products & -products; q.faults[bit] == "" {
			q.faults[bit] = fault
		}
	}
}

// carry gives the scalar that x computes the taint of its operands.
func (w *walker) carry(x *ir.Expr) {
	var all shape.Taint
	for _, arg := range x.Args {
		if arg != nil && arg.Shape != nil {
			all = all.With(arg.Shape.Root().Taint)
		}
	}
	arithmetic := (x.Op == ir.Binary || x.Op == ir.Unary) && (x.Tok == token.ADD || x.Tok == token.SUB || x.Tok == token.MUL || x.Tok == token.QUO)
	if all.Products != 0 && !arithmetic {
		w.blame(all.Products, fmt.Sprintf("may only be added to the objective, and this one reaches %s at %s", x.Source, w.where(x.Pos)))
	}
	if w.own(x).Kind == shape.Number {
		w.Stain(x.Own, all)
	}
}

// product visits x, a product of two continuous numbers.
func (w *walker) product(x *ir.Expr) {
	left, right := x.Args[0], x.Args[1]
	l, r, bit := left.Shape.Root().Taint, right.Shape.Root().Taint, w.products.bit(x)
	w.Stain(w.own(x), shape.Taint{Products: bit})
	w.squared |= l.Decisions & r.Decisions
	fault := w.faults[bit]
	switch {
	case l.Products|r.Products != 0:
		fault = "may have two factors, and this one has more"
	case fault != "":
	case w.optimised&bit == 0:
		fault = "may only be added to the objective, and this one is not"
	case l.Decisions != 0 && r.Decisions != 0 && (l.Decisions&w.squared == 0 || r.Decisions&w.squared == 0):
		fault = "must be part of a convex objective, such as a sum of squares, and this one has a factor that is never squared"
	default:
		return
	}
	w.refuse(x.Pos, "a product of continuous decisions %s: %s times %s; make one of them data, a bool or a bounded integer", fault, w.describe(left), w.describe(right))
}

// objective visits the argument of Minimize or Maximize.
func (w *walker) objective(x *ir.Expr, maximize bool) {
	products := w.use(x).Taint.Products
	w.optimised |= products
	if maximize && x.Op == ir.Binary && x.Tok == token.MUL && x.Args[0].Source == x.Args[1].Source {
		w.blame(products, "must be part of a convex objective, and this square is maximised")
	}
}
