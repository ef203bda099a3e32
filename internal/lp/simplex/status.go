package simplex

// Status tells how a call of Solve ended.
type Status uint8

// The ways in which Solve ends.
const (
	// Optimal means that the basis is primal and dual feasible.
	Optimal Status = iota
	// Infeasible means that no point meets the rows and bounds; FarkasRay proves it.
	Infeasible
	// Unbounded means that X is feasible and UnboundedRay improves it without end.
	Unbounded
	// Cutoff means that the optimum, if there is one, is proven to exceed the cutoff.
	Cutoff
	// IterationLimit means that the iteration limit was reached.
	IterationLimit
	// Stopped means that the Meter asked for an end.
	Stopped
	// Unsure means that rounding errors defeated every recovery.
	Unsure
)

// String returns the status in lower-case words.
func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cutoff", "iteration-limit", "stopped", "unsure"}[s]
}

// VarStatus is the place of a column, or of a row's activity, in a basis.
type VarStatus uint8

// The places that a variable can have.
const (
	// Basic variables are determined by the rows.
	Basic VarStatus = iota
	// AtLower is nonbasic at the lower bound.
	AtLower
	// AtUpper is nonbasic at the upper bound.
	AtUpper
	// AtZero is nonbasic and free.
	AtZero
)
