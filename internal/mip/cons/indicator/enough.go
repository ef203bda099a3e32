package indicator

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// A column without an upper bound leaves its conditional rows without a big-M. But
// if more of it never lowers the cost, there is an amount that is enough for every row,
// as the remaining demand is for a batch, and some best solution has no more. This is
// dual bound strengthening (Achterberg, Bixby, Gu, Rothberg and Weninger), carried
// through balance equations: a column that one defines, such as a stock, falls along.

// balance is an equation, and the column that it defines from columns of earlier ones or of none.
type balance struct {
	model.Row
	defined int // its place in the row
}

// surplus works out how much of each column is enough.
type surplus struct {
	lower, upper []float64 // the bounds, with those of rows of one term
	enough       []float64
	slope        []float64 // of the cost, once the columns that fall along are counted
}

// capAtEnough gives the columns of conditional rows that have no upper bound the
// one that is enough, where there is such. Upper holds the propagated bounds.
func (f *reformulation) capAtEnough(conditionals []conditional, upper []float64) {
	q := f.Problem
	switched, open := make([]bool, q.NumCols()), false
	for _, c := range conditionals {
		switched[c.binary] = true
		for _, j := range c.Index {
			switched[j], open = true, open || math.IsInf(upper[j], 1)
		}
	}
	if !open || f.Original.Lazy != nil || len(f.Original.Globals) > 0 || f.IsQuadratic() {
		return
	}
	s := &surplus{slices.Clone(q.ColLower), slices.Clone(q.ColUpper), slices.Clone(q.ColLower), slices.Clone(q.Cost)}
	balances, others := findBalances(q, switched)
	for _, row := range others {
		if len(row.Index) == 1 && row.Value[0] != 0 {
			j, low, high := row.Index[0], row.Lower/row.Value[0], row.Upper/row.Value[0]
			s.lower[j], s.upper[j] = max(s.lower[j], min(low, high)), min(s.upper[j], max(low, high))
		}
	}
	for _, c := range conditionals {
		others = append(others, c.Row)
	}
	for _, row := range others {
		s.satisfy(row, 1, row.Lower)
		s.satisfy(row, -1, -row.Upper)
	}
	for _, b := range slices.Backward(balances) {
		s.follow(b)
	}
	for j, enough := range s.enough {
		if q.Kinds[j].Whole() {
			enough = math.Ceil(enough - tol.Epsilon)
		}
		if switched[j] && math.IsInf(upper[j], 1) && s.slope[j] >= 0 && !math.IsInf(enough, 0) {
			upper[j], q.ColUpper[j] = enough, enough
		}
	}
}

// findBalances splits the rows into equations that define a column, in order, and the others.
func findBalances(q *model.Problem, switched []bool) (balances []balance, others []model.Row) {
	equations, seen := make([]int32, q.NumCols()), make([]bool, q.NumCols())
	isEquation := func(row model.Row) bool { return row.Lower == row.Upper && len(row.Index) > 1 }
	for i := range q.NumRows() {
		if row := problem.Row(q, i); isEquation(row) {
			for _, j := range row.Index {
				equations[j]++
			}
		}
	}
	for i := range q.NumRows() {
		b := balance{problem.Row(q, i), -1}
		if isEquation(b.Row) {
			// A stock is what the next equation has too, or else what costs the most.
			for k, j := range b.Index {
				if best := b.Index[max(b.defined, 0)]; !seen[j] && !switched[j] && b.Value[k] != 0 &&
					(b.defined < 0 || equations[j] > equations[best] || equations[j] == equations[best] && q.Cost[j] > q.Cost[best]) {
					b.defined = k
				}
				seen[j] = true
			}
		}
		if b.defined >= 0 && b.staysWhole(q) {
			balances = append(balances, b)
		} else {
			others = append(others, b.Row)
		}
	}
	return balances, others
}

// staysWhole reports whether the defined column is continuous or can only move by whole steps.
func (b balance) staysWhole(q *model.Problem) bool {
	if !q.Kinds[b.Index[b.defined]].Whole() {
		return true
	}
	for k, j := range b.Index {
		if ratio := b.Value[k] / b.Value[b.defined]; !q.Kinds[j].Whole() || ratio != math.Trunc(ratio) {
			return false
		}
	}
	return true
}

// satisfy raises what is enough of each column that helps scale·row ≥ need, to
// where that holds with all the others at their worst. It leaves out the places given.
func (s *surplus) satisfy(row model.Row, scale, need float64, without ...int) {
	if math.IsInf(need, -1) {
		return
	}
	worst := func(k int) float64 {
		switch a, j := scale*row.Value[k], row.Index[k]; {
		case a == 0 || slices.Contains(without, k):
			return 0
		case a > 0:
			return a * s.lower[j]
		default:
			return a * s.upper[j]
		}
	}
	endless := 0
	for k := range row.Index {
		if w := worst(k); math.IsInf(w, -1) {
			endless++
		} else {
			need -= w
		}
	}
	for k, j := range row.Index {
		a, own, others := scale*row.Value[k], worst(k), endless
		if math.IsInf(own, -1) {
			own, others = 0, endless-1
		}
		switch {
		case a <= 0 || slices.Contains(without, k):
		case others > 0:
			s.enough[j] = math.Inf(1)
		default:
			s.enough[j] = max(s.enough[j], (need+own)/a)
		}
	}
}

// follow passes on what is enough of a defined column, and its cost, to the columns that define it.
func (s *surplus) follow(b balance) {
	defined, scale := b.Index[b.defined], -1/b.Value[b.defined]
	// The defined column is scale·(the other terms - the right side).
	s.satisfy(b.Row, scale, s.enough[defined]+scale*b.Lower, b.defined)
	for k, j := range b.Index {
		if a := scale * b.Value[k]; k != b.defined && a < 0 {
			s.enough[j] = math.Inf(1) // less of it would raise the defined column
		} else if k != b.defined {
			s.slope[j] += a * s.slope[defined]
		}
	}
}
