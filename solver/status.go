package solver

import (
	"fmt"
	"slices"
)

// Status says why a solve ended.
type Status uint8

// The ways in which a solve ends. After any but the first three there may or
// may not be a solution, and the bound holds.
const (
	Optimal          Status = iota + 1 // no solution is better by more than the gap
	Infeasible                         // there is no solution
	Unbounded                          // there are solutions, and none is best
	TimeLimit                          // the time limit or the context's deadline came
	NodeLimit                          // see WithNodeLimit
	WorkLimit                          // see WithWorkLimit
	MemoryLimit                        // see WithMemoryLimit
	Interrupted                        // the context was cancelled, or a callback said stop
	NumericalTrouble                   // rounding errors left part of the search undecided
	ClusterFailed                      // workers or their server were lost after a solution was found; see Result.Fault
	TargetReached                      // see WithTarget
)

var statusNames = [...]string{
	"unknown", "optimal", "infeasible", "unbounded", "time-limit", "node-limit",
	"work-limit", "memory-limit", "interrupted", "numerical-trouble", "cluster-failed", "target-reached",
}

// String returns a name such as "optimal" or "time-limit".
func (s Status) String() string {
	if int(s) >= len(statusNames) {
		s = 0
	}
	return statusNames[s]
}

// MarshalText returns the status's name.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a status's name.
func (s *Status) UnmarshalText(text []byte) error {
	k := slices.Index(statusNames[:], string(text))
	if k < 0 {
		return fmt.Errorf("solver: there is no status %q", text)
	}
	*s = Status(k)
	return nil
}
