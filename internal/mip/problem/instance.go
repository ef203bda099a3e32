// Package problem holds the forms that a problem takes on its way to the
// search, and the maps between them: the original is transformed into a
// minimisation, which is presolved once more at each restart.
package problem

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// Instance is what the engine searches: a minimisation over continuous and
// integer columns, with plain rows and other kinds of constraint.
type Instance struct {
	*model.Problem
	Constraints []cons.Constraint
}

// WithBounds returns the instance with copies of the given column bounds.
// Rows may be appended to the result.
func (in Instance) WithBounds(lower, upper []float64) Instance {
	p := *in.Problem
	p.ColLower, p.ColUpper = slices.Clone(lower), slices.Clone(upper)
	p.Rows = model.Matrix{Start: slices.Clip(p.Rows.Start), Index: slices.Clip(p.Rows.Index), Value: slices.Clip(p.Rows.Value)}
	p.RowLower, p.RowUpper = slices.Clip(p.RowLower), slices.Clip(p.RowUpper)
	return Instance{&p, in.Constraints}
}

// SolveFixed solves the LP that is left when the integers have their values in x.
// The result has no X unless it is optimal.
func (in Instance) SolveFixed(x []float64, o lpsolve.Options) lpsolve.Result {
	p := in.WithBounds(in.ColLower, in.ColUpper)
	for j, kind := range p.Kinds {
		if kind.Whole() {
			p.ColLower[j], p.ColUpper[j] = x[j], x[j]
		}
	}
	for c := range cons.All[cons.Conditional](in.Constraints) {
		c.Restrict(x, p.ColLower, p.ColUpper)
	}
	result := lpsolve.Solve(p.Problem, o)
	if result.Status != simplex.Optimal {
		result.X = nil
		return result
	}
	for j := range result.X {
		result.X[j] = min(max(result.X[j], p.ColLower[j]), p.ColUpper[j])
	}
	return result
}

// Ray returns an improving direction from the solution x, or nil.
func (in Instance) Ray(x []float64, o lpsolve.Options) []float64 {
	p := in.WithBounds(in.ColLower, in.ColUpper)
	for _, c := range in.Constraints {
		if conditional, ok := c.(cons.Conditional); ok {
			for _, j := range c.Columns() {
				if p.Kinds[j].Whole() {
					p.ColLower[j], p.ColUpper[j] = x[j], x[j]
				}
			}
			conditional.Restrict(x, p.ColLower, p.ColUpper)
		}
	}
	return lpsolve.Solve(p.Problem, o).UnboundedRay
}

// IntegerMarks returns whether each column of p is an integer.
func IntegerMarks(p *model.Problem) []bool {
	marks := make([]bool, p.NumCols())
	for j, kind := range p.Kinds {
		marks[j] = kind.Whole()
	}
	return marks
}

// RoundIntegers rounds, in place, the integer columns of p in x.
func RoundIntegers(p *model.Problem, x []float64) {
	for j, kind := range p.Kinds {
		if kind.Whole() {
			x[j] = math.Round(x[j]) + 0
		}
	}
}

// roundBounds gives p its own bounds, rounded inward on the integral columns.
func roundBounds(p *model.Problem, integral []bool) {
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j := range p.ColLower {
		if integral[j] {
			p.ColLower[j] = math.Ceil(p.ColLower[j]-tol.Integrality) + 0
			p.ColUpper[j] = math.Floor(p.ColUpper[j] + tol.Integrality)
		}
	}
}

// Fractional reports whether v is further from a whole number than the tolerance.
func Fractional(v float64) bool {
	f := v - math.Floor(v)
	return f > tol.Integrality && f < 1-tol.Integrality
}
