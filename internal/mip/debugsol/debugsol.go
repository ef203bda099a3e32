// Package debugsol follows a known solution through the search, and names the
// first step that excludes it.
package debugsol

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// tolerance is looser than the search's, so that roundoff blames nothing.
const tolerance = 10 * tol.Feasibility

// Solution is the debug solution. It is let go once it is above the cutoff, or
// a step has legitimately traded it for one as good. A nil Solution checks nothing.
type Solution struct {
	x        []float64 // in the current columns; nil once let go
	value    float64   // with the constant
	excluded string
}

// New starts to follow a point of the original, if known is not nil.
func New(t *problem.Transformed, known []float64) *Solution {
	if known == nil {
		return nil
	}
	if v := t.Checker.Check(known); v != nil {
		return &Solution{excluded: "the problem itself: " + v.String()}
	}
	x := t.Extend(known)
	return &Solution{x: x, value: verify.Dot(t.Cost, x, t.Offset)}
}

// Excluded names the first step that cut the solution off, if any did.
func (s *Solution) Excluded() string {
	if s == nil {
		return ""
	}
	return s.excluded
}

// Point returns the solution in the current columns, or nil.
func (s *Solution) Point() []float64 {
	if s == nil {
		return nil
	}
	return s.x
}

func (s *Solution) following() bool { return s.Point() != nil }

// LetGo ends the checks.
func (s *Solution) LetGo() {
	if s != nil {
		s.x = nil
	}
}

// Blame records that a step, unless its name is empty, leaves no room for the solution.
func (s *Solution) Blame(step string) {
	if s.following() && step != "" {
		s.excluded, s.x = step, nil
	}
}

// LowerCutoff lets the solution go if it no longer matters.
func (s *Solution) LowerCutoff(cutoff float64) {
	if s.following() && s.value > cutoff-tol.Primal*max(math.Abs(s.value), 1) {
		s.LetGo()
	}
}

// CheckBound checks a lower bound on the objective.
func (s *Solution) CheckBound(bound float64, cause string) {
	if s.following() && s.value < bound-tolerance*max(math.Abs(s.value), 1) {
		s.Blame(cause)
	}
}

// Extend follows the solution into the columns that have been added to t.
func (s *Solution) Extend(t *problem.Transformed) {
	if !s.following() {
		return
	}
	s.x = t.Extend(s.x)
	for j, v := range s.x {
		if v > t.ColUpper[j]+tolerance { // it has more of a column than is enough
			s.LetGo()
		}
	}
}

// Enter follows the solution through presolve, whose dual reductions may drop it.
func (s *Solution) Enter(p *problem.Presolved) {
	if !s.following() || p.Reduction == nil {
		return
	}
	s.x = p.Reduction.Reduce(s.x)
	s.value = verify.Dot(p.Cost, s.x, p.Offset)
	for j, integral := range p.Integral {
		if integral && problem.Fractional(s.x[j]) {
			s.LetGo()
			return
		}
	}
	if verify.New(p.Problem).Check(s.x) != nil {
		s.LetGo()
	}
}

func (s *Solution) holds(l domain.Literal) bool { return l.Side.Of(s.x) >= l.Value-tolerance }

func describe(l domain.Literal) string {
	if l.Side.IsUpper() {
		return fmt.Sprintf("presolved column %d ≤ %v", l.Side.Col(), 0-l.Value)
	}
	return fmt.Sprintf("presolved column %d ≥ %v", l.Side.Col(), l.Value)
}

// inside reports whether the solution is followed, and satisfies the branchings that lead to n.
func (s *Solution) inside(n *tree.Node) bool {
	for ; s.following() && n != nil && n.Parent != nil; n = n.Parent {
		if !s.holds(n.Branch) {
			return false
		}
	}
	return s.following()
}

// CheckLiteral checks a bound that is said to hold at n or, if that is nil, everywhere.
func (s *Solution) CheckLiteral(n *tree.Node, l domain.Literal, cause string) {
	if s.inside(n) && !s.holds(l) {
		s.Blame(cause + ": " + describe(l))
	}
}

// CheckPruned checks a node that was pruned with the given trail, and the objective's constant.
func (s *Solution) CheckPruned(n *tree.Node, trail []domain.Step, offset float64) {
	if !s.inside(n) {
		return
	}
	for _, step := range trail {
		if step.Reason != domain.NoReason {
			s.CheckLiteral(nil, domain.Literal{Side: step.Side, Value: step.Value}, "propagation")
		}
	}
	s.Blame(fmt.Sprintf("pruning a node at depth %d, with bound %v", n.Depth, n.Bound+offset))
}

// CheckClause checks literals that are said not to hold together.
func (s *Solution) CheckClause(literals []domain.Literal) {
	if !s.following() {
		return
	}
	for _, l := range literals {
		if !s.holds(l) {
			return
		}
	}
	s.Blame(fmt.Sprintf("a conflict clause of %d literals", len(literals)))
}

// CheckProof checks the inequality Σ terms ≤ rhs.
func (s *Solution) CheckProof(terms []domain.Term, rhs float64) {
	if !s.following() {
		return
	}
	activity := 0.0
	for _, t := range terms {
		activity += t.Weight * t.Side.Of(s.x)
	}
	if activity > rhs+tolerance*max(1, math.Abs(rhs)) {
		s.Blame(fmt.Sprintf("a conflict proof of %d terms, broken by %v", len(terms), activity-rhs))
	}
}

// CheckCut checks a cut from the named source.
func (s *Solution) CheckCut(cut model.Row, source string) {
	if !s.following() {
		return
	}
	activity := 0.0
	for k, j := range cut.Index {
		activity += cut.Value[k] * s.x[j]
	}
	if excess := max(cut.Lower-activity, activity-cut.Upper); excess > tolerance*max(1, math.Abs(activity)) {
		s.Blame(fmt.Sprintf("a %s cut of %d terms, broken by %v", source, len(cut.Index), excess))
	}
}
