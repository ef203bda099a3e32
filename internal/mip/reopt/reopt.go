// Package reopt solves an easy mixed-integer problem again after a small
// change. Where the relaxation is nearly whole, presolve and setting up the
// search take far longer than a few pivots from the last basis, so this is a
// plain depth-first branch and bound on the problem as it is, with little work.
package reopt

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// maxStuck is the number of columns that resist rounding from which a tree without cuts is hopeless.
const maxStuck = 16

// Result is in the problem's own sense.
type Result struct {
	// First is the first solution found, which keeps the old choices if that is possible, and Best the best. Either may be nil.
	First, Best []float64
	// Bound holds for all solutions. It is infinite if nothing is known.
	Bound float64
	// Basis is that of the relaxation, for the next time.
	Basis                   []simplex.VarStatus
	Nodes, Iterations, Work int64
}

// Suits reports whether p has only rows, and columns that are continuous or integer.
func Suits(p *model.Problem) bool {
	return len(p.Indicators)+len(p.Sets)+len(p.Globals)+len(p.Quadratic.Index) == 0 && p.Lazy == nil && !slices.ContainsFunc(p.Kinds, model.Kind.Semi)
}

type search struct {
	p        *model.Problem // minimised
	cols     model.Matrix
	lp       *simplex.Solver
	meter    *work.Meter
	checker  *verify.Checker
	maxNodes int64
	value    float64 // of Best
	diving   bool    // any solution will do
	Result
}

// Solve searches p, which must suit, for so many nodes or until the meter
// stops it. old has the last solution, with NaN for what is new, and basis may be nil.
func Solve(p *model.Problem, old []float64, basis []simplex.VarStatus, nodes int64, meter *work.Meter) Result {
	q, sign := *p, 1.0
	if p.Maximize {
		q.Maximize, q.Offset, q.Cost, sign = false, -p.Offset, slices.Clone(p.Cost), -1
		for j := range q.Cost {
			q.Cost[j] = -q.Cost[j]
		}
	}
	s := &search{p: &q, cols: p.Rows.Transpose(p.NumCols()), meter: meter, maxNodes: nodes, checker: verify.New(&q), value: math.Inf(1)}
	s.lp = simplex.New(&q, simplex.Options{Meter: meter})
	meter.Track(s.lp.Work)
	if len(basis) == p.NumCols()+p.NumRows() {
		s.lp.SetBasis(basis)
	}
	status := s.lp.Solve()
	if s.Basis, s.Bound = s.lp.Basis(nil), math.Inf(-1); status == simplex.Optimal {
		var root simplex.Snapshot
		s.lp.Save(&root)
		relaxed := s.lp.Objective() + q.Offset
		s.keepChoices(old)
		s.lp.Restore(&root)
		s.Bound = min(s.node(relaxed), s.value)
	}
	s.Bound, s.Iterations, s.Work = sign*s.Bound, s.lp.Iterations(), meter.Used()
	return s.Result
}

// keepChoices looks for a solution whose integers are as in old.
func (s *search) keepChoices(old []float64) {
	for j, v := range old {
		if s.p.Kinds[j].Whole() && v == math.Round(v) && s.p.ColLower[j] <= v && v <= s.p.ColUpper[j] {
			s.lp.SetBounds(j, v, v)
		}
	}
	s.diving = true
	s.node(math.Inf(-1))
	s.diving = false
}

// node searches the LP's present bounds, under which no solution is better than known, and returns such a bound.
func (s *search) node(known float64) float64 {
	if s.beaten(known) || s.diving && s.Best != nil || s.Nodes >= s.maxNodes || !s.meter.Poll() {
		return known
	}
	s.Nodes++
	switch s.lp.Solve() {
	case simplex.Infeasible:
		return math.Inf(1)
	case simplex.Optimal:
		known = max(known, s.lp.Objective()+s.p.Offset)
	default:
		return known
	}
	if s.beaten(known) {
		return known
	}
	x := slices.Clone(s.lp.X())
	j, stuck := s.round(x)
	if stuck == 0 {
		s.offer(x)
	}
	if stuck == 0 || stuck > maxStuck {
		return known
	}
	lower, upper := s.lp.Bounds(j)
	children := [2][2]float64{{lower, math.Floor(x[j])}, {math.Ceil(x[j]), upper}}
	if x[j]-math.Floor(x[j]) > 0.5 {
		children[0], children[1] = children[1], children[0]
	}
	bound := math.Inf(1)
	for _, child := range children {
		s.lp.SetBounds(j, child[0], child[1])
		bound = min(bound, s.node(known))
	}
	s.lp.SetBounds(j, lower, upper)
	return bound
}

func (s *search) beaten(bound float64) bool {
	return s.Best != nil && bound >= s.value-tol.Epsilon*math.Abs(s.value)
}

// round makes each integer of x whole that can move there at no cost and
// breaking no row (Wallace's ZI round). It returns the most fractional of the others, and their number.
func (s *search) round(x []float64) (worst, stuck int) {
	p, activity, distance := s.p, slices.Clone(s.lp.RowActivity()), 0.0
	s.meter.Add(int64(len(x) + len(activity)))
	for j, v := range x {
		off := math.Abs(v - math.Round(v))
		if !p.Kinds[j].Whole() || off <= tol.Epsilon {
			continue
		}
		rows, coefs := s.cols.Row(j)
		s.meter.Add(int64(len(rows)))
		fits := func(to float64) bool {
			for k, i := range rows {
				moved, slack := activity[i]+coefs[k]*(to-v), tol.Epsilon*math.Abs(coefs[k])
				if moved < min(activity[i], p.RowLower[i])-slack || moved > max(activity[i], p.RowUpper[i])+slack {
					return false
				}
			}
			return p.Cost[j]*(to-v) <= 0 && p.ColLower[j] <= to && to <= p.ColUpper[j]
		}
		ends := []float64{math.Floor(v), math.Ceil(v)}
		switch k := slices.IndexFunc(ends, fits); {
		case k >= 0:
			x[j] = ends[k]
			for k, i := range rows {
				activity[i] += coefs[k] * (x[j] - v)
			}
		case off > tol.Integrality:
			if stuck++; off > distance {
				worst, distance = j, off
			}
		}
	}
	return worst, stuck
}

// offer keeps x if it is a better solution.
func (s *search) offer(x []float64) {
	for j, kind := range s.p.Kinds {
		if kind.Whole() {
			x[j] = math.Round(x[j])
		}
	}
	s.meter.Add(4 * int64(s.p.NumNonzeros()))
	if value := s.checker.Objective(x); value < s.value && s.checker.Check(x) == nil {
		if s.Best, s.value = x, value; s.First == nil {
			s.First = x
		}
	}
}
