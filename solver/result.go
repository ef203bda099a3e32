package solver

import (
	"math"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// Result is the outcome of a solve. Objective values are in the problem's own
// sense and include its constant.
type Result struct {
	Status Status
	// X is the best solution found, or nil. Its integer columns are exactly whole.
	X []float64
	// Objective is the value of X, and no solution is better than Bound. Each
	// is infinite while nothing is known of it.
	Objective, Bound float64
	// Further has the values at X of the problem's further objectives.
	Further []float64

	// Duals has, for each row, the change of the objective per unit added to
	// the row's bounds, and ReducedCosts, for each column, the change per unit
	// added to its value. Slacks has each row's distance from its nearer bound,
	// which is infinite if a condition switches the row off. See WithDuals.
	Duals, ReducedCosts, Slacks []float64
	// RowRanges says how far each row's bounds may move while its dual holds, and
	// CostRanges how far each column's cost may while X stays best. See WithRanges.
	RowRanges, CostRanges []model.Range

	// Alternatives are the next best solutions, best first. See WithBest.
	Alternatives []Solution
	// Start says what became of the start, and is nil if there was none.
	Start *StartReport
	// Warnings name bad scaling, and whatever was asked for and not delivered.
	Warnings []string
	// Fault is the error with which a cluster cut the solve short after a solution was found, or nil.
	Fault error
	// Excluded is the first step that cut off the solution of WithDebugSolution.
	Excluded string
	Stats    Stats

	// For WithPrevious.
	start    search.WarmStart
	shortcut shortcut
	problem  *model.Problem
}

// Gap returns |Objective - Bound| over the larger of their magnitudes. It is
// infinite if either is.
func (r *Result) Gap() float64 { return relativeGap(r.Objective, r.Bound) }

func relativeGap(a, b float64) float64 {
	switch {
	case math.IsInf(a, 0) || math.IsInf(b, 0):
		return math.Inf(1)
	case a == b:
		return 0
	}
	return math.Abs(a-b) / max(math.Abs(a), math.Abs(b))
}

// Solution is a feasible point.
type Solution struct {
	X         []float64
	Objective float64
	Source    string // the heuristic or step that found it
}

// StartOutcome says what became of a start.
type StartOutcome uint8

// The fates of a start.
const (
	StartAccepted  StartOutcome = iota + 1 // it was feasible as given
	StartCompleted                         // its open values were filled in
	StartRepaired                          // some given values had to change
	StartRejected                          // no solution was made of it
)

// String returns "accepted", "completed", "repaired" or "rejected".
func (o StartOutcome) String() string {
	if o < StartAccepted || o > StartRejected {
		return "unknown"
	}
	return [...]string{"accepted", "completed", "repaired", "rejected"}[o-StartAccepted]
}

// StartReport describes the use of a start.
type StartReport struct {
	Outcome   StartOutcome
	Objective float64     // of the solution made of it, unless it was rejected
	Broken    []Violation // what the start broke as given
}
