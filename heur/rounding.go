package heur

import "math"

// roundSimply is simple rounding: each fractional column of an LP solution goes
// in a direction without locks, which can break no row. It reports whether all
// have one, and then leaves the result in w.point.
func (w *workspace) roundSimply(x []float64, fractional []int32) bool {
	for _, j := range fractional {
		if w.locks[j][Down] > 0 && w.locks[j][Up] > 0 {
			return false
		}
	}
	copy(w.point, x)
	for _, j := range w.integers {
		w.point[j] = math.RoundToEven(x[j])
	}
	for _, j := range fractional {
		if w.locks[j][Down] == 0 && (w.locks[j][Up] > 0 || w.p.Cost[j] >= 0) {
			w.point[j] = math.Floor(x[j])
		} else {
			w.point[j] = math.Ceil(x[j])
		}
	}
	w.s.Charge(int64(2 * len(x)))
	return true
}

// roundNode applies simple rounding to the node's LP solution.
func (w *workspace) roundNode(int64) {
	if x := w.s.X(); w.roundSimply(x, w.findFractional(x)) {
		w.offerIfBetter(w.point)
	}
}
