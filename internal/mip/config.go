// Package mip is the branch-and-cut search: it ties presolve, the LP, cuts,
// conflict analysis and heuristics together.
package mip

import (
	"time"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
)

// Config steers one search. Objective values are in the problem's own sense,
// constant included, and vectors are in its own columns. Callbacks run on the
// goroutine that called Solve.
type Config struct {
	Meter       *work.Meter
	Gap         float64 // relative gap at which the search may stop
	NodeLimit   int64   // 0 is none
	WorkLimit   int64   // 0 is none
	MemoryLimit int64   // bytes of open nodes; 0 is none
	Seed        uint64
	Threads     int

	// Heuristics picks the paper's setting, κ and the user's dive rules.
	Heuristics heur.Config
	// Off reports whether a part (see PartNames) is switched off. It may be nil.
	Off func(part string) bool

	// Starts are complete points to try first; those not feasible are ignored.
	Starts [][]float64
	// Basis is the Outcome.Basis of an earlier search; one of another shape is ignored.
	Basis []simplex.VarStatus
	// Cutoff, if not nil, is asked now and then for the value of a solution known
	// elsewhere. Only better ones are sought, and Infeasible then means that none exists.
	Cutoff func() (value float64, known bool)
	// FirstSolution stops the search, as Interrupted, at any solution.
	FirstSolution bool
	// Known is a solution that no reduction, cut or conflict may exclude while it beats the incumbent.
	Known []float64

	// OnSolution gets each improving, verified solution, and returns false to stop.
	OnSolution func(x []float64, objective float64, source string) bool
	// OnProgress is called when the incumbent improves and at intervals.
	OnProgress func(Progress)

	// Split, if positive, makes a search that hits its node or work limit hand
	// its open nodes back as at most this many Subtrees, of a Remainder.
	Split int
	// Yield, if not nil, is told between nodes, now and then, how many are open.
	// A positive answer ends the search as at its work limit, and replaces Split.
	Yield func(open int) (split int)
}

// Status says why a search ended.
type Status uint8

// The ways in which a search ends.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped // by the Meter
	NodeLimit
	WorkLimit
	MemoryLimit
	Interrupted // by OnSolution or FirstSolution
	Unsure      // some part of the tree defeated the numerics; Bound still holds
)

// Progress is a moment of the search.
type Progress struct {
	Time                      time.Duration
	Nodes, Open, LPIterations int64
	Work                      int64
	Objective, Bound          float64 // infinite while there is none
	Source                    string  // what found a new incumbent; empty otherwise
}

// Part is the record of one presolve reduction, separator or search technique.
type Part struct {
	Name         string
	Calls, Found int64
	Time         time.Duration
}

// Outcome is the end of a search.
type Outcome struct {
	Status           Status
	X                []float64 // the best verified solution, or nil
	Objective, Bound float64   // infinite while there is none
	Source           string    // what found X
	Ray              []float64 // if Unbounded, an improving direction

	// For a problem without integers: the change of the objective per unit of
	// right-hand side and of column value; if Infeasible, perhaps a Farkas ray.
	Duals, ReducedCosts, FarkasRay []float64
	Basis                          []simplex.VarStatus

	Nodes, LPIterations, Work, Conflicts, Restarts int64
	PresolvedRows, PresolvedCols                   int
	RootBound                                      float64
	Parts                                          []Part
	Heuristics                                     []heur.Stats
	// History has the first and last moments, each new incumbent and a sample of bound changes.
	History []Progress

	// Excluded names the first step that cut off Config.Known.
	Excluded string
	// Remainder is what is left to search, if Config.Split asked for it.
	Remainder *Remainder
	// Err is an error from Problem.Lazy, or a panic recovered from a worker.
	Err error
}
