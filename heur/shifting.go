package heur

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// maxIdleShifts ends shifting after so many repairs in a row that neither
// round a column nor set a new low in violated rows.
const maxIdleShifts = 20

// shift is the shifting heuristic (Berthold). It rounds the fractional columns
// of the LP solution one by one, and whenever that breaks a row, moves another
// column of the row to repair it.
func (w *workspace) shift(limit int64) {
	x := w.point
	copy(x, w.s.X())
	pending := w.findFractional(x)
	for _, j := range w.integers {
		if whole(x[j]) {
			x[j] = math.RoundToEven(x[j])
		}
	}
	w.s.Charge(w.rows.Load(x))
	// lastShift holds the sign of each column's last move, which may not be undone.
	lastShift := w.reference
	clear(lastShift)
	idle, fewest := 0, math.MaxInt
	for idle < maxIdleShifts && !w.exhausted(limit) {
		if broken := w.rows.Violated.Members; len(broken) > 0 {
			j, to := w.chooseRepair(x, broken[w.rng.IntN(len(broken))], lastShift)
			if j < 0 {
				return
			}
			idle++
			if len(broken) < fewest || w.p.Kinds[j] == model.Integer && !whole(x[j]) {
				idle, fewest = 0, min(fewest, len(broken))
			}
			lastShift[j] = to - x[j]
			w.rows.Move(x, j, to)
			continue
		}
		if len(pending) == 0 {
			w.offerIfBetter(x)
			return
		}
		k := w.rng.IntN(len(pending))
		j := pending[k]
		pending[k], pending = pending[len(pending)-1], pending[:len(pending)-1]
		if !whole(x[j]) {
			to := w.saferRounding(x, j)
			lastShift[j] = to - x[j]
			w.rows.Move(x, j, to)
			idle, fewest = 0, math.MaxInt
		}
	}
}

// saferRounding returns the floor or ceiling of x[j] that breaks fewer rows, or else the cheaper.
func (w *workspace) saferRounding(x []float64, j int32) float64 {
	floor := math.Floor(x[j])
	down, up := w.damage(j, floor-x[j]), w.damage(j, floor+1-x[j])
	if up < down || up == down && w.p.Cost[j] < 0 {
		return floor + 1
	}
	return floor
}

// damage counts the rows that moving column j by delta makes worse, less those it mends.
func (w *workspace) damage(j int32, delta float64) int {
	count := 0
	rows, value := w.cols.Row(int(j))
	for k, i := range rows {
		before, after := w.rows.Violation(i, w.rows.Activity[i]), w.rows.Violation(i, w.rows.Activity[i]+value[k]*delta)
		if after > before+tol.Feasibility {
			count++
		} else if before > tol.Feasibility && after <= tol.Feasibility {
			count--
		}
	}
	w.s.Charge(int64(2 * len(rows)))
	return count
}

// chooseRepair picks a column of the violated row i and a value for it that
// lessens the violation: fractional columns first, then by least damage, then
// by least cost per unit of repair. The column is negative if there is none.
func (w *workspace) chooseRepair(x []float64, i int32, lastShift []float64) (col int32, to float64) {
	lower, upper := w.s.GlobalBounds()
	need := clamp(w.rows.Activity[i], w.p.RowLower[i], w.p.RowUpper[i]) - w.rows.Activity[i]
	col = -1
	bestHarm, bestPrice := math.MaxInt, 0.0
	index, value := w.p.Rows.Row(int(i))
	for k, j := range index {
		delta := need / value[k]
		target, harm := x[j]+delta, 0
		if w.p.Kinds[j] == model.Integer {
			if !whole(x[j]) {
				target, harm = x[j], -len(w.rows.Activity)
			}
			target = activity.RoundAlong(target, delta)
		}
		target = clamp(target, lower[j], upper[j])
		moved := target - x[j]
		if moved*delta <= 0 || delta*lastShift[j] < 0 || math.Abs(moved) < tol.Epsilon || math.IsInf(moved, 0) {
			continue
		}
		harm += w.damage(j, moved)
		price := w.p.Cost[j] * moved / min(math.Abs(moved*value[k]), math.Abs(need))
		if harm < bestHarm || harm == bestHarm && price < bestPrice {
			col, to, bestHarm, bestPrice = j, target, harm, price
		}
	}
	w.s.Charge(int64(3 * len(index)))
	return col, to
}
