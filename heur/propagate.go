package heur

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

// stopCheckInterval is how many fixings pass between looks at the limits.
const stopCheckInterval = 16

// roundAndPropagate is fix-and-propagate rounding. It rounds the LP solution at
// random, with each value's fraction as the chance of going up, and fixes the
// integer columns to that in turn. An LP then sets the continuous columns.
func (w *workspace) roundAndPropagate(limit int64) {
	s := w.s
	x, target := s.X(), w.reference
	// Without a solution every other call rounds up: more open depots or running generators seldom break a row.
	upward := !w.solved() && w.running.Calls%2 == 1
	for _, j := range w.integers {
		if target[j] = math.Floor(x[j] + w.roundingThreshold()); upward {
			target[j] = math.Ceil(x[j] - tol.Integrality)
		}
	}
	order := w.fixingOrder(x)
	s.Begin(true)
	defer s.End()
	if _, ok := w.fixInOrder(order, target, limit); !ok {
		return
	}
	if !w.solved() { // An infeasible LP shows soon, so a long one is likely to give the first solution.
		limit = max(limit, s.Work()+s.Work()/2)
	}
	w.completeFixing(limit)
}

// roundingThreshold is random in [0.1, 0.9], most often near one half.
func (w *workspace) roundingThreshold() float64 {
	return 0.1 + 0.4*(w.rng.Float64()+w.rng.Float64())
}

// fixingOrder sorts the open integer columns by falling height above their lower
// bound. What the LP switches on propagates most, and the columns that it
// leaves off stay free to make up for the rounding.
func (w *workspace) fixingOrder(x []float64) []ranked {
	const noise = 0.1
	lower, upper := w.s.Bounds()
	return w.rank(lower, upper, func(j int32) float64 {
		return noise*w.rng.Float64() - min(x[j]-lower[j], 1)
	})
}

// fixInOrder fixes each column to the value nearest its target that propagation
// has left, or failing that to a neighbouring one, and writes the value back
// to target. It returns the levels opened and whether all columns are fixed.
func (w *workspace) fixInOrder(order []ranked, target []float64, limit int64) (levels int, ok bool) {
	s := w.s
	for _, r := range order {
		j := int(r.col)
		lower, upper := s.Bounds()
		v := clamp(target[j], lower[j], upper[j])
		target[j] = v
		if lower[j] == upper[j] {
			continue
		}
		if levels%stopCheckInterval == 0 && w.exhausted(limit) {
			return levels, false
		}
		levels++
		if s.Tighten(j, v, v) {
			continue
		}
		s.Backtrack()
		if v < upper[j] {
			v++
		} else {
			v--
		}
		target[j] = v
		if !s.Tighten(j, v, v) {
			return levels, false
		}
	}
	return levels, true
}

// completeFixing offers the best point within bounds that fix every integer
// column. It reports whether that is a solution.
func (w *workspace) completeFixing(limit int64) bool {
	if !w.hasContinuous {
		lower, _ := w.s.Bounds()
		copy(w.point, lower)
		return w.offerIfBetter(w.point)
	}
	return w.solveLP(limit) == LPOptimal && w.roundSimply(w.s.X(), nil) && w.offerIfBetter(w.point)
}
