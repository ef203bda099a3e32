package shared

// Status says why a search ended.
type Status uint8

// The ways in which a search ends.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped // by the context, the deadline, or a search around this one
	NodeLimit
	WorkLimit
	MemoryLimit
	Interrupted // by a callback or an error, or at the first solution
	Unsure      // some part of the tree defeated the numerics; the bound still holds
	Target      // a solution is as good as was asked for
)
