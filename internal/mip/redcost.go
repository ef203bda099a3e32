package mip

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/tol"
)

// leastReducedCost is the size, relative to the smallest cost, below which a reduced cost may be noise.
const leastReducedCost = 10 * tol.Dual

// rootCost says that every solution is worth at least objective + cost·(side − bound).
type rootCost struct {
	side                   domain.Side
	objective, cost, bound float64
}

// limit returns the bound on the opposite side that a cutoff implies.
func (c rootCost) limit(cutoff float64) domain.Literal {
	room := max(cutoff-c.objective, 0) + tol.Epsilon*math.Abs(cutoff)
	return domain.Literal{Side: c.side.Opposite(), Value: -c.bound - math.Floor(room/c.cost+tol.Integrality)}
}

// pressed returns the bound that a column's reduced cost presses it against.
func (w *worker) pressed(j int32, reduced float64) rootCost {
	t := domain.NewTerm(j, reduced)
	return rootCost{t.Side, w.objective, t.Weight, math.Round(t.Side.Of(w.x))}
}

// fixByReducedCosts applies reduced-cost fixing (Crowder, Johnson and Padberg) at the current node.
func (w *worker) fixByReducedCosts() {
	if math.IsInf(w.cutoff, 1) || w.run.off(partReducedCost) {
		return
	}
	call, d, before := w.ledger.begin(partReducedCost), w.domain, len(w.deduced)
	room, least := w.cutoff-w.objective, leastReducedCost*max(w.leastCost, 1)
	reduced := w.lp.ReducedCosts()
	for _, j := range w.integers {
		if cost := math.Abs(reduced[j]); cost*(d.Upper[j]-d.Lower[j]) > room && cost > least {
			if l := w.pressed(j, reduced[j]).limit(w.cutoff); math.Abs(l.Value) < domain.Huge {
				w.deduce(l, "reduced-cost fixing")
			}
		}
	}
	w.extraWork += int64(len(reduced))
	call.end(len(w.deduced) - before)
}

// recordRootCosts keeps, for each integer column, the root LP that would fix it soonest.
func (w *worker) recordRootCosts() {
	if w.run.off(partReducedCost) {
		return
	}
	if w.rootCosts == nil {
		w.rootCosts = make([]rootCost, len(w.integers))
	}
	reduced, least := w.lp.ReducedCosts(), leastReducedCost*max(w.leastCost, 1)
	for k, j := range w.integers {
		old := w.rootCosts[k]
		if cost := math.Abs(reduced[j]); cost > least && (old.cost == 0 || w.objective+cost > old.objective+old.cost) {
			w.rootCosts[k] = w.pressed(j, reduced[j])
		}
	}
}

// fixFromRoot tightens global bounds by the root's reduced costs, after the cutoff has fallen.
func (w *worker) fixFromRoot() {
	d := w.domain
	for _, c := range w.rootCosts {
		if c.cost == 0 {
			continue
		}
		if l := c.limit(w.cutoff); l.Value > d.Global[l.Side] && math.Abs(l.Value) < domain.Huge {
			w.run.audit.checkGlobal(l, "reduced-cost fixing from the root")
			d.Establish(l)
			w.ledger.own[partReducedCost].Found++
		}
	}
	w.extraWork += int64(len(w.rootCosts))
}
