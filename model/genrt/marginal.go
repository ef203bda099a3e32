package genrt

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
)

// A lazy function that draws tangents always has one more, which the candidate
// breaks by a little. The search ends when that is less than the solver can
// tell, so a lazy requirement holds within the solver's tolerance for its row.

// marginal returns the most by which x breaks any of the rows, if it meets them all within that tolerance.
func marginal(p *model.Problem, rows []model.Row, x []float64) (most float64, ok bool) {
	checker := verify.New(p)
	for _, row := range rows {
		if slices.ContainsFunc(row.Index, func(j int32) bool { return int(j) >= len(x) }) || checker.Excess(row, x) != 0 {
			return 0, false
		}
		activity := 0.0
		for k, j := range row.Index {
			activity += row.Value[k] * x[j]
		}
		most = max(most, row.Lower-activity, activity-row.Upper)
	}
	return most, true
}

// judge is replay, which forgives lazy rows that hold within their tolerance.
func (b *built[D, P, S]) judge(x []float64) (P, *Replay, error) {
	plan, r, err := b.replay(x, nil)
	r.broken = b.beyondTolerance(r.broken, x)
	return plan, r, err
}

// beyondTolerance returns the breaches of x, less those of lazy rows that hold within their tolerance.
func (b *built[D, P, S]) beyondTolerance(breaches []breach, x []float64) []breach {
	isLazy := func(found breach) bool { return found.made == nil && !found.Bound && found.Amount > 0 }
	if b.problem.Lazy == nil || !slices.ContainsFunc(breaches, isLazy) {
		return breaches
	}
	rows, err := b.problem.Lazy(x)
	most, ok := marginal(b.problem, rows, x)
	if err != nil || !ok {
		return breaches
	}
	return slices.DeleteFunc(breaches, func(found breach) bool { return isLazy(found) && found.Amount <= most+model.Tolerance/2 })
}

// rescaled is the size from which an objective may have a part that the problem has scaled down.
const rescaled = huge / 2

// boundOf returns a bound for a plan whose objective the problem only ranks.
func boundOf(objective float64, answer Answer, maximize bool) float64 {
	switch {
	case answer.Proven || answer.Bound == answer.Objective:
		return objective
	case maximize:
		return math.Inf(1)
	}
	return math.Inf(-1)
}
