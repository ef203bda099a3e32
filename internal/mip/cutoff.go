package mip

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// exactWork is the work, a few milliseconds, up to which a search with at
	// most the usual gap prunes exactly, so that an easy model ends with no gap.
	exactWork = 3e6
	usualGap  = 1e-4
	// gapUsed leaves a little of the gap for roundoff.
	gapUsed = 0.99
	// latticeSafety is the share of a step by which an LP bound may be too high.
	latticeSafety = 0.02
	// latticeReach is how many steps from the origin a value can be placed on the lattice with certainty.
	latticeReach = 1e11
)

// lattice says that the optimum is origin plus a whole multiple of step, if step is not zero.
type lattice struct{ step, origin float64 }

// cutoff returns the value above which a node cannot matter, and a lower bound
// on all that is thereby discarded.
func (r *run) cutoff(best *solution, rival float64, grid lattice, work int64) (cutoff, discarded float64) {
	value, margin := rival, tol.Epsilon*math.Abs(rival)
	if best != nil && best.value <= value {
		value, margin = best.value, best.margin
	}
	if math.IsInf(value, 1) {
		return r.ceiling, r.ceiling
	}
	discarded = value
	if gap := r.config.Gap; gap > usualGap || work > exactWork {
		discarded -= gapUsed * gap * math.Abs(value)
	}
	cutoff = min(discarded, value-margin)
	if steps := (discarded - grid.origin) / grid.step; math.Abs(steps) < latticeReach {
		steps = math.Ceil(steps - tol.Integrality - 1e-13*math.Abs(steps))
		discarded = min(value, grid.origin+steps*grid.step)
		cutoff = min(cutoff, grid.origin+(steps-1+latticeSafety)*grid.step)
	}
	if r.ceiling < cutoff {
		return r.ceiling, min(discarded, r.ceiling)
	}
	return cutoff, discarded
}

// roundUp returns the least value on the lattice that a lower bound allows.
func (l lattice) roundUp(bound float64) float64 {
	if steps := (bound - l.origin) / l.step; math.Abs(steps) < latticeReach {
		return max(bound, l.origin+math.Ceil(steps-latticeSafety-tol.Primal*math.Abs(steps))*l.step)
	}
	return bound
}

// updateCutoff passes a lower cutoff on to the LP, the objective row, the
// proofs, the root's reduced costs and the open nodes.
func (w *worker) updateCutoff() {
	cutoff, discarded := w.run.cutoff(w.best, w.rival, w.lattice, w.totalSpent().work)
	w.run.audit.lowerCutoff(cutoff)
	if cutoff -= w.problem.Offset; cutoff >= w.cutoff {
		return
	}
	fall := w.cutoff - cutoff
	w.cutoff, w.discarded = cutoff, min(w.discarded, discarded)
	if !w.probe.ownCosts {
		w.lp.SetCutoff(cutoff)
	}
	if math.IsInf(fall, 1) {
		w.addObjectiveRow()
	} else {
		w.domain.TightenRow(w.objectiveRow, fall*w.objectiveScale)
		w.analyzer.LowerCutoff(fall)
	}
	w.fixFromRoot()
	w.pruneQueue()
}
