// Package activity keeps the activities of a problem's rows at a point that
// moves one column at a time, as in local search.
package activity

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// Rows is the activity of each row, and the rows that it breaks.
type Rows struct {
	Activity []float64
	Violated Set

	p    *model.Problem
	cols *model.Matrix
}

// New returns Rows for p, whose transpose is cols.
func New(p *model.Problem, cols *model.Matrix) *Rows {
	return &Rows{Activity: make([]float64, p.NumRows()), p: p, cols: cols}
}

// Load moves to the point x, and returns the work that this took.
func (r *Rows) Load(x []float64) int64 {
	clear(r.Activity)
	work := len(x) + len(r.Activity)
	for j, v := range x {
		if v != 0 {
			rows, value := r.cols.Row(j)
			for k, i := range rows {
				r.Activity[i] += value[k] * v
			}
			work += len(rows)
		}
	}
	r.Violated.Reset(len(r.Activity))
	for i, a := range r.Activity {
		if r.Violation(int32(i), a) > tol.Feasibility {
			r.Violated.Put(int32(i), true)
		}
	}
	return int64(work)
}

// Violation returns how far an activity lies outside the bounds of row i.
func (r *Rows) Violation(i int32, activity float64) float64 {
	if below := r.p.RowLower[i] - activity; below > 0 {
		return below
	}
	if above := activity - r.p.RowUpper[i]; above > 0 {
		return above
	}
	return 0
}

// Move sets x[j].
func (r *Rows) Move(x []float64, j int32, to float64) {
	delta := to - x[j]
	x[j] = to
	rows, value := r.cols.Row(int(j))
	for k, i := range rows {
		r.Activity[i] += value[k] * delta
		r.Violated.Put(i, r.Violation(i, r.Activity[i]) > tol.Feasibility)
	}
}

// RoundAlong rounds v up if direction is positive, and otherwise down.
func RoundAlong(v, direction float64) float64 {
	if direction > 0 {
		return math.Ceil(v - tol.Epsilon)
	}
	return math.Floor(v + tol.Epsilon)
}
