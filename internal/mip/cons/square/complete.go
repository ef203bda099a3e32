package square

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/qp"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// mostRounds ends a completion whose other constraints never run out of rows.
const mostRounds = 200

// fixed returns the rows and bounds that are left when the integers are as in x.
func (a *Approximation) fixed(x []float64) *model.Problem {
	p := a.exact.WithBounds(a.exact.ColLower, a.exact.ColUpper).Problem
	for j, kind := range p.Kinds {
		if kind.Whole() {
			p.ColLower[j], p.ColUpper[j] = x[j], x[j]
		}
	}
	for c := range cons.All[cons.Conditional](a.exact.Constraints) {
		c.Restrict(x, p.ColLower, p.ColUpper)
	}
	return p
}

// complete solves the quadratic program that the integers of x leave, with the
// rows that the other constraints give, and takes the tangents at its optimum.
func (a *Approximation) complete(x []float64, meter *work.Meter) (c problem.Completion) {
	t, p := a.t, a.fixed(x)
	meter.Add(4 * int64(t.NumNonzeros()+len(a.hessian.Index)))
	for range mostRounds {
		y, status := a.minimise(p, meter)
		if c.Status = status; status != simplex.Optimal {
			return c
		}
		rows, ok := a.otherRows(y)
		if c.Status = simplex.Unsure; !ok {
			return c
		}
		for _, row := range rows {
			problem.AppendRow(p, row)
		}
		if c.Rows = append(c.Rows, rows...); len(rows) > 0 {
			continue
		}
		if c.X = t.Own(y); t.Checker.Check(c.X) == nil {
			c.Status = simplex.Optimal
		}
		at := t.Extend(c.X)
		copy(at, y) // the switches as they were given
		for k := range a.squares {
			if slope, drop := a.squares[k].line(at); usable(slope, drop) {
				c.Rows = append(c.Rows, a.squares[k].cut(slope, drop))
			}
		}
		break
	}
	return c
}

// minimise solves a quadratic program. Rows of one open column become bounds
// first: those of a switch that is off leave no interior.
func (a *Approximation) minimise(p *model.Problem, meter *work.Meter) ([]float64, simplex.Status) {
	reduced := *p
	reduced.Rows, reduced.RowLower, reduced.RowUpper = model.Matrix{}, nil, nil
	open := false
	for i := range p.NumRows() {
		if row := problem.Row(p, i); !becomesBound(p, row) {
			problem.AppendRow(&reduced, row)
		}
	}
	for j, lower := range p.ColLower {
		open = open || lower != p.ColUpper[j]
	}
	if !open && reduced.NumRows() == 0 {
		return slices.Clone(p.ColLower), simplex.Optimal
	}
	result := qp.Solve(&reduced, a.hessian, qp.Options{Meter: meter})
	for j, v := range result.X {
		result.X[j] = min(max(v, p.ColLower[j]), p.ColUpper[j])
	}
	return result.X, result.Status
}

// becomesBound reports whether all but at most one of a row's columns are fixed, and the bounds of p now imply it.
func becomesBound(p *model.Problem, row model.Row) bool {
	open, activity := -1, 0.0
	for k, j := range row.Index {
		switch {
		case row.Value[k] == 0:
		case p.ColLower[j] == p.ColUpper[j]:
			activity += row.Value[k] * p.ColLower[j]
		case open >= 0:
			return false
		default:
			open = k
		}
	}
	if open < 0 {
		return row.Lower <= activity && activity <= row.Upper
	}
	j, from, to := row.Index[open], (row.Lower-activity)/row.Value[open], (row.Upper-activity)/row.Value[open]
	if row.Value[open] < 0 {
		from, to = to, from
	}
	lower, upper := max(p.ColLower[j], from), min(p.ColUpper[j], to)
	if lower > upper {
		return false // the solver judges by how much
	}
	p.ColLower[j], p.ColUpper[j] = lower+0, upper+0
	return true
}

// otherRows returns what the other constraints give against x, and false if one refuses it without a row.
func (a *Approximation) otherRows(x []float64) ([]model.Row, bool) {
	for _, c := range a.exact.Constraints {
		if holds, rows, err := c.Check(x); !holds {
			return rows, err == nil && len(rows) > 0
		}
	}
	return nil, true
}

// Ray returns a direction from the solution x in which the original's objective improves without end, or nil.
func (a *Approximation) Ray(x []float64, meter *work.Meter) []float64 {
	p := a.fixed(x)
	for j, kind := range p.Kinds { // Only an integer without bounds can run away.
		if lower, upper := a.exact.ColLower[j], a.exact.ColUpper[j]; kind.Whole() && math.IsInf(upper-lower, 1) {
			p.ColLower[j], p.ColUpper[j] = lower, upper
		}
	}
	if ray := qp.Solve(p, a.hessian, qp.Options{Meter: meter}).UnboundedRay; ray != nil {
		return a.t.Own(ray)
	}
	return nil
}
