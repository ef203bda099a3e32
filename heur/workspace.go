package heur

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// workspace is what all heuristics share: the problem, the search, facts about
// columns, and scratch memory. Only one heuristic runs at a time.
type workspace struct {
	p    *model.Problem
	cols *model.Matrix // the transpose of p.Rows
	s    Search
	rng  *rand.Rand

	// running gets the credit for solutions; nil between heuristics.
	running *Stats

	integers      []int32
	locks         [][2]int32 // per column and Direction (the paper's definition 1)
	hasObjective  bool
	hasContinuous bool

	point, reference []float64 // one element a column
	rows             *activity.Rows
	fractional       []int32
	steps            []step
	ranking          []ranked
	candidate        Candidate
}

// prepare does the set-up that a model solved by its first LP never needs.
func (w *workspace) prepare() {
	if w.locks != nil {
		return
	}
	p, n := w.p, w.p.NumCols()
	w.integers = make([]int32, 0, p.NumIntegers())
	for j, kind := range p.Kinds {
		if kind == model.Integer {
			w.integers = append(w.integers, int32(j))
		}
		w.hasObjective = w.hasObjective || p.Cost[j] != 0
	}
	w.hasContinuous = len(w.integers) < n
	w.locks = activity.Locks(p)
	if s, ok := w.s.(constrained); ok {
		s.ConstraintLocks(func(col int, up bool) { w.locks[col][upIf(up)]++ })
	}
	w.point, w.reference, w.rows = make([]float64, n), make([]float64, n), activity.New(p, w.cols)
	w.s.Charge(w.size())
}

// constrained is a Search whose problem has constraints that are not rows.
type constrained interface {
	ConstraintLocks(lock func(col int, up bool))
}

// size is the work of one pass over the problem.
func (w *workspace) size() int64 {
	return int64(w.p.NumNonzeros() + w.p.NumCols() + w.p.NumRows())
}

// solved reports whether any solution is known.
func (w *workspace) solved() bool { return !math.IsInf(w.s.Cutoff(), 1) }

// exhausted reports whether the search has stopped or its work has reached the limit.
func (w *workspace) exhausted(limit int64) bool { return w.s.Work() >= limit || w.s.Stopped() }

// Bounds on the iterations of one LP solve inside a heuristic.
const (
	minLPIterations = 100
	maxLPIterations = 1 << 20
)

// solveLP solves the relaxation with about as many iterations as the work up to limit pays for.
func (w *workspace) solveLP(limit int64) LPStatus {
	perIteration := w.s.Work()/(w.s.LPIterations()+1) + 1
	iterations := (limit - w.s.Work()) / perIteration
	return w.s.SolveLP(int(min(max(iterations, minLPIterations), maxLPIterations)))
}

// offer hands a point to the search and credits the running heuristic.
func (w *workspace) offer(x []float64) Verdict {
	verdict := w.s.Offer(x)
	if verdict != Rejected {
		w.running.Solutions++
	}
	if verdict == Improving {
		w.running.Improving++
	}
	return verdict
}

// offerIfBetter spares the search the check of a point that cannot improve.
func (w *workspace) offerIfBetter(x []float64) bool {
	return w.objective(x) < w.s.Cutoff() && w.offer(x) == Improving
}

func (w *workspace) objective(x []float64) float64 {
	sum := 0.0
	for j, c := range w.p.Cost {
		sum += c * x[j]
	}
	return sum
}

// findFractional lists the integer columns that are not whole in x.
func (w *workspace) findFractional(x []float64) []int32 {
	list := w.fractional[:0]
	for _, j := range w.integers {
		if !whole(x[j]) {
			list = append(list, j)
		}
	}
	w.fractional = list
	w.s.Charge(int64(len(w.integers)))
	return list
}

func whole(v float64) bool { return math.Abs(v-math.RoundToEven(v)) <= tol.Integrality }

func clamp(v, lower, upper float64) float64 {
	if v < lower {
		return lower
	}
	if v > upper {
		return upper
	}
	return v
}
