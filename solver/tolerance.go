package solver

import (
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	leastTolerance = 1e-12
	// sumRoundoff is the error of a row's value, relative to its terms, that no point can avoid.
	sumRoundoff = 0x1p-50
	// farAway is the distance, in units of the worst violation, from which a bound plays no part in mending it.
	farAway = 1e9
	// maxRefinements limits the corrections of one point, and maxRejections the discrete choices that are given up.
	maxRefinements, maxRejections = 3, 20
)

// WithFeasibilityTolerance asks that the solution break no row or bound by more
// than tolerance, in its own units, beyond the roundoff of its terms. It is
// from 1e-12 to 1e-6; for requirements that may give more, there is Soften.
// Lazy rows, alternatives and streamed solutions keep the usual tolerance.
func WithFeasibilityTolerance(tolerance float64) Option {
	ok := tolerance >= leastTolerance && tolerance <= tol.Feasibility
	return checked(ok, "the feasibility tolerance must be from 1e-12 to 1e-6", tolerance, func(s *settings) { s.tolerance = tolerance })
}

// optimizeWithin is optimize under the user's tolerance. Discrete choices that
// only the usual tolerance allows are excluded, and the search is made again.
func (r *run) optimizeWithin(c search.Config) (first, last *search.Outcome) {
	first, last = r.optimize(r.p, c)
	if r.tolerance == 0 {
		return first, last
	}
	var choices []int32
	onlyIntegers := len(r.p.Sets) == 0 // are discrete
	for j, kind := range r.p.Kinds {
		if onlyIntegers = onlyIntegers && kind != model.SemiContinuous; kind.Whole() {
			choices = append(choices, int32(j))
		}
	}
	rest := extensible(r.p)
	c.Start, c.Known = search.WarmStart{}, nil
	for rejected := 0; last.Status != search.Unbounded && r.failure == nil; rejected++ {
		x, ok := r.tidy(last.X)
		if !ok {
			break
		}
		refined, impossible := r.refine(x)
		switch {
		case refined != nil:
			last.X = refined
			return first, last
		case !impossible || !onlyIntegers || rejected == maxRejections || last.Status != search.Optimal:
			if r.warn("the solution meets the usual tolerance, but not that of %g", r.tolerance); last.Status == search.Optimal {
				last.Status = search.Unsure
			}
			return first, last
		}
		r.explain = false // by the usual tolerance nothing conflicts
		if len(choices) == 0 {
			last.Status, last.X = search.Infeasible, nil
			break
		}
		exclude(rest, choices, x)
		first, last = r.optimize(rest, c)
	}
	return first, last
}

// refine moves x as little as it can to within the tolerance, by iterative
// refinement (Gleixner, Steffy and Wolter): what is broken is magnified until
// the simplex method sees it. It reports whether the discrete choices of x make that impossible.
func (r *run) refine(x []float64) (refined []float64, impossible bool) {
	fixed := fixChoices(r.p, x)
	for round, room := 0, 0.0; ; round++ {
		step, worst := r.residual(fixed, x, room)
		if worst <= r.tolerance {
			return x, false
		}
		if round > maxRefinements {
			return nil, false
		}
		o := r.aside(distanceFrom(step, make([]float64, len(x))), func(c *search.Config) { c.Meter = r.meter })
		switch {
		case o.Status == search.Infeasible && room == 0:
			room = 0.9 * r.tolerance
			continue
		case o.Status != search.Optimal:
			return nil, o.Status == search.Infeasible
		}
		for j := range x {
			x[j] = min(max(x[j]+worst*o.X[j], fixed.ColLower[j]), fixed.ColUpper[j])
		}
	}
}

// residual returns the largest violation at x, and the linear program p in
// steps from x of that size. Its rows are widened by room.
func (r *run) residual(p *model.Problem, x []float64, room float64) (step *model.Problem, worst float64) {
	step, checker := withOwnBounds(p), verify.New(p)
	for j, v := range x {
		step.ColLower[j], step.ColUpper[j] = p.ColLower[j]-v, p.ColUpper[j]-v
		worst = max(worst, step.ColLower[j], -step.ColUpper[j])
	}
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		activity, roundoff := checker.Activity(i, x), 0.0
		for k, j := range index {
			roundoff += sumRoundoff * math.Abs(value[k]*x[j])
		}
		below, above := p.RowLower[i]-activity, p.RowUpper[i]-activity
		worst = max(worst, below-roundoff, -above-roundoff)
		if step.RowLower[i], step.RowUpper[i] = below, above; room > 0 {
			step.RowLower[i], step.RowUpper[i] = below-room-roundoff/2, above+room+roundoff/2
		}
	}
	for _, bounds := range [][]float64{step.ColLower, step.ColUpper, step.RowLower, step.RowUpper} {
		for k, b := range bounds {
			if bounds[k] = b / max(worst, r.tolerance); math.Abs(bounds[k]) > farAway {
				bounds[k] = math.Copysign(math.Inf(1), b)
			}
		}
	}
	return step, worst
}
