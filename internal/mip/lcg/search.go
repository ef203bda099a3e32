package lcg

import (
	"math"
	"math/bits"
)

const (
	// restartUnit is the number of conflicts for one step of the Luby sequence.
	restartUnit = 50
	// glueMemory is about how many conflicts Glue averages over.
	glueMemory = 300
)

// Status says why a search returned.
type Status uint8

// The ends of a search.
const (
	Paused     Status = iota // the work is spent
	Solved                   // all but passive variables are fixed, and propagation finds no fault
	Refuted                  // no solution keeps the assumption
	Infeasible               // no solution is left
	Stuck                    // propagation creeps through a huge domain, and the Solver is of no more use
)

type restarts struct{ count, next int64 }

// Glue returns the mean number of decision levels in recent clauses. The lower
// it is, the sooner the search is likely to end.
func (s *Solver) Glue() float64 { return s.glue }

// Propagate does what can be done without a decision, within about the given work.
func (s *Solver) Propagate(work int64) Status {
	s.backtrack(0)
	if s.infeasible = s.infeasible || !s.propagate(s.limit(work)); s.infeasible {
		return Infeasible
	}
	if len(s.trail) >= longestTrail {
		return Stuck
	}
	return Paused
}

func (s *Solver) limit(work int64) int64 { return s.work + min(work, math.MaxInt64/2) }

// Search seeks a solution in which assumption holds, until about the given work
// is spent. With the same assumption it resumes where it was. After Solved the
// caller must exclude the point, lest it be found again.
func (s *Solver) Search(assumption Lit, work int64) Status {
	if assumption != s.assumption {
		s.backtrack(0)
		s.assumption = assumption
	}
	base := 0
	if assumption != True {
		base = 1
	}
	for limit := s.limit(work); !s.infeasible; {
		switch {
		case !s.propagate(limit):
			s.resolve()
		case len(s.trail) >= longestTrail:
			return Stuck
		case s.work >= limit:
			return Paused
		case len(s.levels) == 0 && (s.crowded() || s.untidy()):
			s.tidy()
		case len(s.levels) < base:
			if s.fails(assumption) {
				return Refuted
			}
			if s.open(); !s.holds(assumption) {
				s.set(assumption, reason{})
			}
			if assumption == s.guard && !s.setAll(s.supposed, reason{implied, int32(assumption.Var), assumption.Min}) {
				s.resolve()
			}
		case s.conflicts >= s.restarts.next && (!s.Greedy || s.crowded()):
			s.restarts.count++
			s.restarts.next = s.conflicts + restartUnit*luby(s.restarts.count)
			if s.backtrack(base); s.crowded() {
				s.backtrack(0)
			}
		default:
			l, ok := s.decision()
			if !ok {
				return Solved
			}
			s.open()
			s.set(l, reason{})
		}
	}
	return Infeasible
}

// Complete seeks a solution in which all the hints hold, with no backtracking
// and about the given work. It learns nothing, and reports whether it found one.
func (s *Solver) Complete(hints []Lit, work int64) bool {
	limit := s.limit(work)
	if s.Propagate(work) != Paused || !s.settled() {
		return false
	}
	s.open()
	for ok := s.setAll(hints, reason{}); ok && s.propagate(limit) && s.settled(); {
		l, open := s.decision()
		if !open {
			s.assumption = Lit{Var: -1} // so that the next search starts afresh
			return true
		}
		s.open()
		if s.set(l, reason{}); !s.propagate(limit) {
			s.backtrack(len(s.levels) - 1)
			s.set(l.Not(), reason{})
		}
	}
	s.backtrack(0)
	return false
}

func (s *Solver) setAll(lits []Lit, why reason) bool {
	s.work += int64(len(lits))
	for _, l := range lits {
		if !s.holds(l) && !s.set(l, why) {
			return false
		}
	}
	return true
}

// Suppose returns a new literal that, as an assumption, implies the given ones.
// The literal from the call before is false from now on.
func (s *Solver) Suppose(lits []Lit) Lit {
	if s.guard != True {
		s.AddClause(s.guard.Not())
	}
	s.guard, s.supposed = s.NewVar(0, 1).AtLeast(1), lits
	return s.guard
}

// Probe returns the bounds that follow from l by propagation within about the given work.
func (s *Solver) Probe(l Lit, work int64) (implied []Lit) {
	if s.Propagate(work) != Paused || !s.settled() || s.fails(l) || s.holds(l) {
		return nil
	}
	s.open()
	if s.set(l, reason{}) && s.propagate(s.limit(work)) {
		for _, e := range s.trail {
			implied = append(implied, Lit{e.v, e.value})
		}
	}
	s.backtrack(0)
	return implied
}

// Exclude rules out the point that a search has just ended at, whatever its passive variables.
func (s *Solver) Exclude() {
	var other []Lit
	for i := range s.trail {
		if e := &s.trail[i]; e.level > 0 && e.reason.kind == decided {
			other = append(other, Lit{e.v, e.value}.Not())
		}
	}
	s.AddClause(other...)
}

// luby returns the i-th term, from 1, of the sequence 1, 1, 2, 1, 1, 2, 4, … of Luby, Sinclair and Zuckerman.
func luby(i int64) int64 {
	for {
		half := int64(1) << (bits.Len64(uint64(i)) - 1)
		if i == 2*half-1 {
			return half
		}
		i -= half - 1
	}
}
