// Package heur holds the primal heuristics: the dives of Witzig and Gleixner's
// "Conflict-Driven Heuristics for Mixed Integer Programming" and their older
// relatives, rounding and the feasibility pump. All start from a node's LP solution.
//
// A program that only solves models needs [Rule], to add a dive of its own,
// and [Stats]. The rest is plumbing, which keeps working but will not grow: the
// meeting point with the tree search, which implements [Search] and calls a [Scheduler].
package heur

import "time"

// Search is plumbing: what the heuristics need from a branch-and-bound search of a
// minimisation problem. Objective values leave out the problem's constant.
// Returned slices belong to the search and must not be changed.
type Search interface {
	// Bounds returns the current local bounds, which follow Tighten and Backtrack.
	Bounds() (lower, upper []float64)
	// GlobalBounds returns the bounds that hold in the whole tree.
	GlobalBounds() (lower, upper []float64)
	// X returns the last LP solution: the node's optimum when a heuristic starts.
	X() []float64
	// LPObjective returns the objective value of X.
	LPObjective() float64
	// ReducedCosts returns the reduced costs that go with X.
	ReducedCosts() []float64
	// RootX returns the LP solution of the root node.
	RootX() []float64

	// Begin comes before any use of Tighten, SolveLP and SetCosts. Conflicts
	// are analysed only if learn is true.
	Begin(learn bool)
	// End restores the node's bounds, LP, costs and X.
	End()
	// Tighten opens a level, narrows a column's bounds and propagates. It
	// returns false if that is infeasible; the level stays open either way.
	Tighten(col int, lower, upper float64) bool
	// Backtrack undoes the last Tighten.
	Backtrack()
	// BoundChanges returns how many bound changes lead to the current bounds.
	BoundChanges() int
	// SolveLP solves the relaxation within the current bounds.
	SolveLP(iterationLimit int) LPStatus
	// SetCosts replaces the LP's objective until End.
	SetCosts(c []float64)

	// Offer checks a point and keeps a copy of it if it is a good solution.
	Offer(x []float64) Verdict
	// Incumbent returns the best solution, or nil. After a restart it need
	// not be feasible any more.
	Incumbent() []float64
	// Cutoff returns the objective value that a new solution must stay below.
	Cutoff() float64
	// SolveSubMIP searches within the given bounds, for at most so many nodes
	// and so much work. It returns the best point under the cutoff, or nil, and
	// whether the search was exhaustive. The caller offers the point.
	SolveSubMIP(lower, upper []float64, nodes, work int64) (x []float64, complete bool)

	// Establish reports bounds on an integer column that every solution under the cutoff keeps.
	Establish(col int, lower, upper float64)
	// Conclude reports that no solution under the cutoff exists.
	Conclude()

	// Pseudocost returns the objective's expected rise per unit that a column is pushed.
	Pseudocost(col int, up bool) float64
	// ConflictLocks counts the live conflict constraints that lowering and raising a column can break.
	ConflictLocks(col int) (down, up int)
	// Conflicts returns how many conflict constraints have been created.
	Conflicts() int64

	// LPIterations returns the simplex iterations so far.
	LPIterations() int64
	// Work returns the effort so far, about one unit per nonzero touched.
	Work() int64
	// Charge adds effort that the search did not see.
	Charge(work int64)
	// Stopped reports whether a limit has been reached.
	Stopped() bool
}

// LPStatus is the outcome of [Search.SolveLP].
type LPStatus uint8

// The outcomes of solving a relaxation.
const (
	LPOptimal    LPStatus = iota
	LPInfeasible          // or no better than the cutoff
	LPAborted             // by a limit or by numerical trouble
)

// Verdict is the outcome of [Search.Offer].
type Verdict uint8

// The verdicts on a point.
const (
	Rejected  Verdict = iota // not a solution
	Feasible                 // a solution, but no better than the incumbent
	Improving                // the new incumbent
)

// Node describes the node whose relaxation has just been solved.
type Node struct {
	Bound float64 // the lower bound of the whole tree
}

// Stats is the record of one heuristic.
type Stats struct {
	Name         string
	Calls        int64
	Solutions    int64 // feasible points found
	Improving    int64 // those that became the incumbent
	Conflicts    int64 // conflict constraints created
	PathLength   int64 // of a dive: its roundings, summed over the calls
	LPIterations int64
	Work         int64
	Time         time.Duration
}
