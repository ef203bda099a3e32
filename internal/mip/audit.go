package mip

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// auditTolerance is looser than the search's, so that roundoff blames nothing.
const auditTolerance = 10 * tol.Feasibility

// audit is the debug mode: it follows a known solution through the search and
// names the first step that excludes it. It lets the solution go once that is
// above the cutoff, or a step has legitimately traded it for one as good. A nil
// audit checks nothing.
type audit struct {
	x        []float64 // in the current stage; nil once let go
	value    float64   // total
	excluded string
}

func newAudit(f *front, known []float64) *audit {
	if known == nil {
		return nil
	}
	if v := f.checker.Check(known); v != nil {
		return &audit{excluded: "the problem itself: " + v.String()}
	}
	base := f.extend(known)
	return &audit{x: base, value: verify.Dot(f.problem.Cost, base, f.problem.Offset)}
}

func (a *audit) following() bool { return a != nil && a.x != nil }

func (a *audit) giveUp() {
	if a != nil {
		a.x = nil
	}
}

func (a *audit) blame(step string) {
	if a.following() && step != "" {
		a.excluded, a.x = step, nil
	}
}

func (a *audit) lowerCutoff(cutoff float64) {
	if a.following() && a.value > cutoff-tol.Primal*max(math.Abs(a.value), 1) {
		a.giveUp()
	}
}

// point returns the solution in the current columns, or nil.
func (a *audit) point() []float64 {
	if a == nil {
		return nil
	}
	return a.x
}

// enter follows the solution through presolve, whose dual reductions may drop it.
func (a *audit) enter(s *stage) {
	if !a.following() || s.reduction == nil {
		return
	}
	a.x = s.reduction.Reduce(a.x)
	a.value = verify.Dot(s.problem.Cost, a.x, s.problem.Offset)
	for j, whole := range s.whole {
		if whole && fractional(a.x[j]) {
			a.giveUp()
			return
		}
	}
	if verify.New(s.problem).Check(a.x) != nil {
		a.giveUp()
	}
}

func (a *audit) holds(l domain.Literal) bool { return l.Side.Of(a.x) >= l.Value-auditTolerance }

func describe(l domain.Literal) string {
	if l.Side.IsUpper() {
		return fmt.Sprintf("presolved column %d ≤ %v", l.Side.Col(), 0-l.Value)
	}
	return fmt.Sprintf("presolved column %d ≥ %v", l.Side.Col(), l.Value)
}

func (a *audit) checkGlobal(l domain.Literal, cause string) {
	if a.following() && !a.holds(l) {
		a.blame(cause + ": " + describe(l))
	}
}

// inside reports whether the solution satisfies the branchings that lead to n.
func (a *audit) inside(n *tree.Node) bool {
	for ; n.Parent != nil; n = n.Parent {
		if !a.holds(n.Branch) {
			return false
		}
	}
	return true
}

func (a *audit) checkLocal(w *worker, l domain.Literal, cause string) {
	if a.following() && a.inside(w.current) {
		a.checkGlobal(l, cause)
	}
}

func (a *audit) checkClosed(w *worker, n *tree.Node) {
	if !a.following() || !a.inside(n) || w.lost < math.Inf(1) {
		return
	}
	for _, step := range w.domain.Trail {
		if l := (domain.Literal{Side: step.Side, Value: step.Value}); !a.holds(l) && step.Reason != domain.NoReason {
			a.blame("propagation: " + describe(l))
			return
		}
	}
	a.blame(fmt.Sprintf("pruning node %d at depth %d, with bound %v", w.nodes, n.Depth, n.Bound+w.problem.Offset))
}

func (a *audit) checkClause(literals []domain.Literal) {
	if !a.following() {
		return
	}
	for _, l := range literals {
		if !a.holds(l) {
			return
		}
	}
	a.blame(fmt.Sprintf("a conflict clause of %d literals", len(literals)))
}

func (a *audit) checkProof(terms []domain.Term, rhs float64) {
	if !a.following() {
		return
	}
	activity := 0.0
	for _, t := range terms {
		activity += t.Weight * t.Side.Of(a.x)
	}
	if activity > rhs+auditTolerance*max(1, math.Abs(rhs)) {
		a.blame(fmt.Sprintf("a conflict proof of %d terms, broken by %v", len(terms), activity-rhs))
	}
}

func (a *audit) checkCuts(batch *sepa.Batch) {
	for k := 0; k < len(batch.Lower) && a.following(); k++ {
		index, value := batch.Rows.Row(k)
		activity := 0.0
		for e, j := range index {
			activity += value[e] * a.x[j]
		}
		if excess := max(batch.Lower[k]-activity, activity-batch.Upper[k]); excess > auditTolerance*max(1, math.Abs(activity)) {
			a.blame(fmt.Sprintf("a %s cut of %d terms, broken by %v", batch.Source[k], len(index), excess))
		}
	}
}
