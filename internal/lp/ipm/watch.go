package ipm

import "math"

const (
	// Iterations without progress end a solve: many while the point is far from
	// optimal, fewer once its error is nearError, and fewest once that is acceptable.
	farPatience, nearPatience, acceptablePatience = 25, 8, 3
	nearError                                     = 1e-4
	// So many short steps in a row cause a restart.
	shortSteps, mostRestarts = 5, 3
)

// progressWatch notices when the method is getting nowhere.
type progressWatch struct {
	// least holds the least errors and mean product so far, and idle the iterations since one fell.
	least [4]float64
	idle  int
	// short counts the short steps in a row, before which the mean product was mu.
	short, restarts int
	mu              float64
}

// stalled reports whether none of the errors that matter has fallen for a while.
func (w *progressWatch) stalled(s *Solver, best float64) bool {
	w.idle++
	note := func(least *float64, value float64, matters bool) {
		if *least == 0 || value < 0.8**least {
			if *least = max(value, math.SmallestNonzeroFloat64); matters {
				w.idle = 0
			}
		}
	}
	worst := max(s.primalError, s.dualError, s.gapError)
	for k, e := range [...]float64{s.primalError, s.dualError, s.gapError} {
		note(&w.least[k], e, e > s.Tolerance && e > 1e-3*worst)
	}
	// While the objective falls with the gap, their ratio shows no progress.
	note(&w.least[3], s.mu, s.gapError > 1e-3)
	// Only crossover, and no polish, is sure to remove an acceptable error.
	return w.idle >= farPatience || w.idle >= nearPatience && best < nearError || w.idle >= acceptablePatience && best <= acceptableError && !s.Polish
}

// creeping reports whether steps have been short for a while, with products that hardly fall.
func (w *progressWatch) creeping(s *Solver) bool {
	// A large linear program takes short steps even when all is well.
	short, fall := 0.15, 1.0
	if s.quadratic {
		short, fall = 0.4, 0.6
	}
	if min(s.step.primal, s.step.dual) > short || w.mu == 0 || s.mu < fall*w.mu {
		w.short, w.mu = 0, s.mu
		return false
	}
	if w.short++; w.short < shortSteps || w.restarts == mostRestarts || s.gapError < nearError {
		return false
	}
	*w = progressWatch{restarts: w.restarts + 1}
	return true
}
