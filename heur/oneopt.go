package heur

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

// improveIncumbent is 1-opt: each integer column of the incumbent, the dearest
// first, moves as far towards its cheaper bound as the rows' slack allows.
func (w *workspace) improveIncumbent(int64) {
	x := w.point
	copy(x, w.s.Incumbent())
	w.s.Charge(w.rows.Load(x))
	// Most incumbents allow no move, so look for one before sorting.
	movable := false
	for _, j := range w.integers {
		if movable = w.freeMove(x, j) != 0; movable {
			break
		}
	}
	if !movable {
		return
	}
	for _, r := range w.rank(w.p.ColLower, w.p.ColUpper, func(j int32) float64 { return -math.Abs(w.p.Cost[j]) }) {
		if delta := w.freeMove(x, r.col); delta != 0 {
			w.rows.Move(x, r.col, x[r.col]+delta)
		}
	}
	w.offerIfBetter(x)
}

// freeMove returns the longest whole move of column j that lowers the cost and breaks nothing.
func (w *workspace) freeMove(x []float64, j int32) float64 {
	p := w.p
	sign, room := 1.0, p.ColUpper[j]-x[j]
	if p.Cost[j] > 0 {
		sign, room = -1, x[j]-p.ColLower[j]
	}
	if p.Cost[j] == 0 || room < 1-tol.Integrality {
		return 0
	}
	rows, value := w.cols.Row(int(j))
	w.s.Charge(int64(len(rows)))
	for k, i := range rows {
		if rate := sign * value[k]; rate > 0 {
			room = min(room, (p.RowUpper[i]-w.rows.Activity[i])/rate)
		} else if rate < 0 {
			room = min(room, (p.RowLower[i]-w.rows.Activity[i])/rate)
		}
		if room < 1-tol.Integrality {
			return 0
		}
	}
	if math.IsInf(room, 1) {
		return 0
	}
	return sign * math.Floor(room+tol.Epsilon)
}
