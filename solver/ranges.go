package solver

import (
	"github.com/fathom-mip/fathom/internal/lp/ranging"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// WithRanges asks for sensitivity analysis: Result.RowRanges and CostRanges. It implies WithDuals.
func WithRanges() Option { return always(func(s *settings) { s.duals, s.ranges = true, true }) }

// findRanges ranges the linear program that gave the duals, from its optimal basis.
func (r *run) findRanges(fixed *model.Problem, basis []simplex.VarStatus) {
	res, rows := r.result, r.p.NumRows()
	if isQuadratic(r.p) {
		r.warn("there are no ranges, because the objective is quadratic")
		return
	}
	found := ranging.Run(fixed, basis, r.meter)
	if found == nil {
		cause := "rounding errors defeated their linear program"
		if r.meter.Stopped() {
			cause = "the solve was stopped first"
		}
		r.warn("there are no ranges, because %s", cause)
		return
	}
	res.Stats.Work += found.Work
	// A degenerate optimum has several sets of duals, and the ranges hold for this one.
	res.Duals, res.ReducedCosts = found.Duals[:rows:rows], found.ReducedCosts
	res.RowRanges, res.CostRanges = found.Rows[:rows:rows], found.Costs
	for j, kind := range r.p.Kinds {
		if kind.Whole() || fixed.ColLower[j] != r.p.ColLower[j] && fixed.ColLower[j] == fixed.ColUpper[j] {
			res.CostRanges[j] = model.Range{} // it was held, so nothing is known
		}
	}
}
