package heur

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/cdcl"
)

// clauseBatch is how much work of the clause search passes between looks at the limits.
const clauseBatch = 1 << 18

// The clause search's share of the work depends on its prospects.
const (
	// provingShare applies while its clauses have at most goodGlue, and halves with each glueStep beyond.
	provingShare = 1.0
	goodGlue     = 7.0
	glueStep     = 2.0
	// provingWork is the work without a proof at which that share has halved.
	provingWork = 2e8
	// findingShare is added per unit of promise, and seekingShare while there is no solution.
	findingShare = 0.015
	seekingShare = 0.4
)

// clauseShare returns the work that the clause search e may do per unit of the search's own.
func (w *workspace) clauseShare(e *heuristic) float64 {
	share := findingShare * e.promise
	if !w.solved() {
		share += seekingShare
	}
	if c := w.clauses; c != nil && c.Conflicts() > 0 {
		share += provingShare * math.Exp2(-max(c.Glue()-goodGlue, 0)/glueStep) / (1 + float64(e.stats.Work)/provingWork)
	}
	return share
}

// searchClauses resumes a search by clause learning, which needs no LP. It
// starts from the LP solution or the incumbent, and passes on the bounds that
// it proves as well as solutions.
func (w *workspace) searchClauses(limit int64) {
	s := w.s
	if w.clauses == nil {
		w.clauses = cdcl.New(w.p)
	}
	c := w.clauses
	restrict := func() {
		lower, upper := s.GlobalBounds()
		c.Restrict(lower, upper, s.Cutoff())
	}
	restrict()
	if x := s.Incumbent(); x != nil && w.rng.IntN(2) == 0 {
		c.Guide(x)
	} else if w.haveLP {
		c.Guide(s.X())
	}
	for going := true; going && !w.exhausted(limit); {
		status := c.Search(min(clauseBatch, limit-s.Work()))
		s.Charge(c.Work() - w.clauseWork)
		w.clauseWork = c.Work()
		switch status {
		case cdcl.Exhausted:
			s.Conclude()
			return
		case cdcl.Assigned:
			switch improved, refuted := w.completeAssignment(limit); {
			case improved:
				restrict()
			case refuted:
				c.Exclude()
			default:
				going = false
			}
		}
	}
	lower, upper := c.Proven()
	for _, j := range w.integers {
		s.Establish(int(j), lower[j], upper[j])
	}
}

// completeAssignment seeks the best solution with the clause search's integer
// values. It reports whether that is a new incumbent, or is proven to be none.
func (w *workspace) completeAssignment(limit int64) (improved, refuted bool) {
	values, _ := w.clauses.Bounds()
	if !w.hasContinuous {
		copy(w.point, values)
		if w.objective(w.point) > w.s.Cutoff() {
			return false, true
		}
		return w.offer(w.point) == Improving, false
	}
	lower, upper := w.s.GlobalBounds()
	copy(w.lower, lower)
	copy(w.upper, upper)
	for _, j := range w.integers {
		w.lower[j], w.upper[j] = values[j], values[j]
	}
	x, complete := w.s.SolveSubMIP(w.lower, w.upper, subMIPNodes, max(limit-w.s.Work(), 0)+w.size()*100)
	if x == nil {
		return false, complete
	}
	return w.offer(x) == Improving, false
}
