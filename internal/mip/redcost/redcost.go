// Package redcost is reduced-cost fixing (Crowder, Johnson and Padberg), at
// each node and, whenever the cutoff falls, from the root's LPs.
package redcost

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
)

// Name is that of the part.
const Name = "reduced-cost-fixing"

// leastReducedCost is the size, relative to the smallest cost, below which a reduced cost may be noise.
const leastReducedCost = 10 * tol.Dual

// price says that every solution is worth at least objective + cost·(side − bound).
type price struct {
	side                   domain.Side
	objective, cost, bound float64
}

// limit returns the bound on the opposite side that a cutoff implies.
func (c price) limit(cutoff float64) domain.Literal {
	room := max(cutoff-c.objective, 0) + tol.Epsilon*math.Abs(cutoff)
	return domain.Literal{Side: c.side.Opposite(), Value: -c.bound - math.Floor(room/c.cost+tol.Integrality)}
}

// Fixer tightens the bounds of a focus node's integer columns.
type Fixer struct {
	Record work.Record

	node  *focus.Node
	off   bool
	least float64
	root  []price // for each integer column, from the root LP that would fix it soonest
}

// New returns a Fixer, which knows the root as from does, if that is not nil.
func New(f *focus.Node, off func(string) bool, from *Fixer) *Fixer {
	r := &Fixer{Record: work.Record{Name: Name}, node: f, off: off(Name), least: leastReducedCost * max(f.Problem.LeastCost, 1)}
	if from != nil {
		r.root = slices.Clone(from.root)
	}
	return r
}

// pressed returns the bound that a column's reduced cost presses it against.
func (r *Fixer) pressed(j int32, reduced float64) price {
	t := domain.NewTerm(j, reduced)
	return price{t.Side, r.node.LP.Objective, t.Weight, math.Round(t.Side.Of(r.node.LP.X))}
}

// AtNode deduces bounds from the LP that has just been solved.
func (r *Fixer) AtNode() {
	f := r.node
	if math.IsInf(f.Cutoff, 1) || r.off {
		return
	}
	call, d, before := r.Record.Begin(), f.Domain, len(f.Deduced)
	room, reduced := f.Cutoff-f.LP.Objective, f.LP.Simplex.ReducedCosts()
	for _, j := range f.Problem.Integers {
		if cost := math.Abs(reduced[j]); cost*(d.Upper[j]-d.Lower[j]) > room && cost > r.least {
			if l := r.pressed(j, reduced[j]).limit(f.Cutoff); math.Abs(l.Value) < domain.Huge {
				f.Deduce(l, "reduced-cost fixing")
			}
		}
	}
	f.Meter.Add(int64(len(reduced)))
	call.End(len(f.Deduced) - before)
}

// RecordRoot takes note of a root LP that has just been solved.
func (r *Fixer) RecordRoot() {
	f := r.node
	if r.off {
		return
	}
	if r.root == nil {
		r.root = make([]price, len(f.Problem.Integers))
	}
	reduced := f.LP.Simplex.ReducedCosts()
	for k, j := range f.Problem.Integers {
		old := r.root[k]
		if cost := math.Abs(reduced[j]); cost > r.least && (old.cost == 0 || f.LP.Objective+cost > old.objective+old.cost) {
			r.root[k] = r.pressed(j, reduced[j])
		}
	}
}

// FromRoot tightens global bounds, after the cutoff has fallen.
func (r *Fixer) FromRoot() {
	f := r.node
	for _, c := range r.root {
		if c.cost != 0 && f.Establish(c.limit(f.Cutoff), "reduced-cost fixing from the root") {
			r.Record.Found++
		}
	}
	f.Meter.Add(int64(len(r.root)))
}
