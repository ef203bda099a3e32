// Package search solves a mixed-integer problem. It is wiring only: it transforms
// the problem, picks its kinds of constraint and its subsolvers, presolves it,
// and runs the tree again after each restart. docs/engine.md is the tour.
package search

import (
	"time"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
)

// Config steers one search. Objective values are in the problem's own sense,
// constant included, and vectors are in its own columns. Callbacks run on the
// goroutine that called Solve.
type Config struct {
	Meter *work.Meter
	// The search may stop once it is within the relative or the absolute gap.
	Gap, AbsoluteGap float64
	// Target, if not nil, ends the search at a solution that is at least as good.
	Target      *float64
	NodeLimit   int64 // 0 is none
	WorkLimit   int64 // 0 is none
	MemoryLimit int64 // in bytes; 0 is none
	Seed        uint64
	Threads     int

	// Heuristics picks the paper's setting, κ and the user's dive rules.
	Heuristics heur.Config
	// Off reports whether a part (see PartNames) is switched off. It may be nil.
	Off func(part string) bool

	// Start is what is known beforehand, such as the Outcome.Start of an earlier
	// search. A basis or a history of another shape is ignored.
	Start WarmStart
	// Cutoff, if not nil, is asked now and then for the value of a solution known
	// elsewhere. Only better ones are sought, and Infeasible then means that none exists.
	Cutoff func() (value float64, known bool)
	// FirstSolution stops the search, as Interrupted, at any solution.
	FirstSolution bool
	// Known is a solution that no reduction, cut or conflict may exclude while it beats the incumbent.
	Known []float64
	// Profile asks for Outcome.Branchings and Outcome.ConflictsByCol.
	Profile bool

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

// WarmStart is the solutions, the basis and the pseudocosts that one search hands to the next.
type WarmStart = problem.WarmStart

// Status says why a search ended.
type Status = shared.Status

// The ways in which a search ends; package shared describes them.
const (
	Optimal     = shared.Optimal
	Infeasible  = shared.Infeasible
	Unbounded   = shared.Unbounded
	Stopped     = shared.Stopped
	NodeLimit   = shared.NodeLimit
	WorkLimit   = shared.WorkLimit
	MemoryLimit = shared.MemoryLimit
	Interrupted = shared.Interrupted
	Unsure      = shared.Unsure
	Target      = shared.Target
)

// Progress is a moment of the search.
type Progress struct {
	Time                      time.Duration
	Nodes, Open, LPIterations int64
	Work                      int64
	Objective, Bound          float64 // infinite while there is none
	Source                    string  // what found a new incumbent; empty otherwise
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
	// Start has the basis of the LP, or of the root's first, and the pseudocosts.
	Start WarmStart

	Nodes, LPIterations, Work, Conflicts, Restarts int64
	PresolvedRows, PresolvedCols                   int
	RootBound                                      float64
	Parts, Heuristics                              work.Stats
	// Branchings and ConflictsByCol count, if Config.Profile asks and there was a
	// tree, how often each column was branched on and took part in a conflict.
	Branchings, ConflictsByCol []int64
	// History has the first and last moments, each new incumbent and a sample of bound changes.
	History []Progress

	// Excluded names the first step that cut off Config.Known.
	Excluded string
	// Remainder is what is left to search, if Config.Split asked for it.
	Remainder *Remainder
	// Err is an error from Problem.Lazy, or the *portfolio.Panic of another thread.
	Err error
}
