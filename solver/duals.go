package solver

import (
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// findDuals fills in the duals, reduced costs and slacks of the first objective.
func (r *run) findDuals(first *search.Outcome) {
	res, linear := r.result, isLinear(r.p)
	if !r.duals && (!linear || first.Status != search.Optimal) {
		return
	}
	plain := r.p.Unstrengthened()
	fixed, o := plain, first
	if !linear || plain != r.p || first.Status != search.Optimal {
		fixed = fixChoices(plain, res.X)
		o = r.solveFixed(fixed)
	}
	rows := r.p.NumRows()
	if o.Status != search.Optimal || len(o.Duals) < rows {
		r.warn("there are no duals, because their linear program ended as %v", r.status(o))
		return
	}
	// Duals describe an optimum of the fixed problem, which a search cut short may not have had.
	if x, ok := r.tidy(o.X); ok && len(r.p.Further) == 0 && r.p.Lazy == nil && r.tolerance == 0 && r.better(r.checker.Objective(x), res.Objective) {
		r.adopt(x)
	}
	res.Duals, res.ReducedCosts = o.Duals[:rows:rows], o.ReducedCosts
	for _, values := range [][]float64{res.Duals, res.ReducedCosts} {
		for k := range values {
			values[k] += 0 // -0 becomes 0
		}
	}
	res.Slacks = slacksAt(plain, fixed, res.X)
	if r.ranges {
		r.findRanges(fixed, o.Start.Basis)
	}
}

// slacksAt returns the slack at x of each row of p, whose bounds are those that it has in fixed.
func slacksAt(p, fixed *model.Problem, x []float64) []float64 {
	slacks, checker := make([]float64, p.NumRows()), verify.New(p)
	for i := range slacks {
		activity := checker.Activity(i, x)
		slacks[i] = max(0, min(activity-fixed.RowLower[i], fixed.RowUpper[i]-activity))
	}
	return slacks
}

// better reports whether the objective value a beats b by more than rounding.
func (r *run) better(a, b float64) bool {
	return (a > b) == r.p.Maximize && relativeGap(a, b) > tol.Epsilon
}

// maxLazyRounds ends the search for duals if a lazy function never runs out of rows.
const maxLazyRounds = 1000

// solveFixed solves a linear program, adding the user's lazy rows until none is broken.
func (r *run) solveFixed(fixed *model.Problem) *search.Outcome {
	for range maxLazyRounds {
		o := r.aside(fixed, func(c *search.Config) { c.Meter = r.meter })
		if o.Status != search.Optimal || r.p.Lazy == nil {
			return o
		}
		rows, err := r.p.Lazy(o.X)
		if err != nil {
			r.failure = err
			break
		}
		before := fixed.NumRows()
		for _, row := range rows {
			if r.checker.Excess(row, o.X) != 0 {
				addRow(fixed, row)
			}
		}
		if fixed.NumRows() == before {
			return o
		}
		if r.failure = fixed.Validate(); r.failure != nil {
			break
		}
	}
	return &search.Outcome{Status: search.Unsure}
}

// fixChoices returns the linear program that is left of p when each discrete choice is made as in x.
func fixChoices(p *model.Problem, x []float64) *model.Problem {
	q := extensible(p)
	zero := func(j int32) bool { return math.Abs(x[j]) <= tol.Feasibility }
	for j, kind := range p.Kinds {
		if kind.Whole() {
			fix(q, j, x[j])
		} else if kind.Semi() && zero(int32(j)) && (p.ColLower[j] > 0 || p.ColUpper[j] < 0) {
			fix(q, j, 0)
		}
		q.Kinds[j] = model.Continuous
	}
	for _, indicator := range p.Indicators {
		if (x[indicator.Col] > 0.5) != indicator.When {
			freeRow(q, int(indicator.Row))
		}
	}
	for _, set := range p.Sets {
		for _, j := range set.Cols {
			if zero(j) {
				fix(q, int(j), 0)
			}
		}
	}
	q.Indicators, q.Sets, q.Globals, q.Further, q.Lazy = nil, nil, nil, nil, nil
	return q
}
