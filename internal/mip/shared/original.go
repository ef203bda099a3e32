package shared

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Original is one subsolver's access to a Store, in the columns, the sense and
// the objective values of the user's problem, whose structure presolve has not touched.
type Original struct {
	Problem *model.Problem
	Meter   *work.Meter
	Seed    uint64
	// Known is the debug solution, or nil.
	Known []float64

	name  string
	store *Store
}

// Original returns the view for the named subsolver. The Store must be of the user's problem.
func (s *Store) Original(name string, meter *work.Meter, seed uint64) *Original {
	o := &Original{Problem: s.Transformed.Original, Meter: meter, Seed: seed, name: name, store: s}
	if known := s.Debug.Point(); known != nil {
		o.Known = s.Transformed.Own(known)
	}
	return o
}

// Incumbent returns the best solution, or nil. It is the same slice until that
// improves, and must not be changed.
func (o *Original) Incumbent() []float64 {
	if o.store.Best == nil {
		return nil
	}
	return o.store.Best.X[:o.Problem.NumCols()]
}

// Cutoff returns the value beyond which a solution does not matter. It is infinite while there is none.
func (o *Original) Cutoff() float64 { return o.store.Transformed.Outward(o.store.Cutoff()) }

// Bound returns the best bound that any subsolver has proven.
func (o *Original) Bound() float64 { return o.store.Transformed.Outward(o.store.Bound) }

// Prove reports that no solution within the cutoff is better than bound. An
// infinite bound says that there is none, and ends the solve.
func (o *Original) Prove(bound float64) { o.store.Prove(o.store.Transformed.Inward(bound), o.name) }

// Lattice reports that the optimum is origin plus a whole multiple of step, which lets the gap close exactly.
func (o *Original) Lattice(origin, step float64) {
	t := o.store.Transformed
	o.store.lattice = problem.ObjectiveStep{Size: math.Abs(t.Inward(step)), Origin: t.Inward(origin)}
}

// Blame reports a step that excludes the debug solution. It is ignored once that no longer matters.
func (o *Original) Blame(step string) { o.store.Debug.Blame(step) }

// Try adds x to the store if it is a better solution. If x is not feasible, the
// continuous columns are solved for, with the integers as they are in x.
func (o *Original) Try(x []float64, source string) Verdict {
	t := o.store.Transformed
	o.Meter.Add(4 * int64(o.Problem.NumNonzeros()+len(x)))
	if t.Checker.Check(x) == nil {
		return o.store.AddFeasible(x, source)
	}
	if o.Problem.NumIntegers() == len(x) {
		return Refuted
	}
	return o.TryIntegers(x, source)
}

// TryIntegers is Try for the best point that has the integers of x, whether x is feasible or not.
func (o *Original) TryIntegers(x []float64, source string) Verdict {
	t := o.store.Transformed
	if o.Problem.NumIntegers() == len(x) {
		return o.Try(x, source)
	}
	x = t.Own(x)
	problem.RoundIntegers(o.Problem, x)
	result := o.active(x).SolveFixed(x, lpsolve.Options{Seed: o.Seed, Meter: o.Meter})
	switch {
	case result.Status == simplex.Infeasible:
		return Refuted
	case result.X == nil || t.Checker.Check(result.X) != nil:
		return Doubtful
	}
	return o.store.AddFeasible(result.X, source)
}

// active returns a relaxation of the original with the rows that are in force at x.
func (o *Original) active(x []float64) problem.Instance {
	p, n := o.Problem, len(x)
	q := &model.Problem{
		Cost: o.store.Transformed.Cost[:n], Kinds: p.Kinds, ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper),
		Rows: p.Rows, RowLower: slices.Clone(p.RowLower), RowUpper: slices.Clone(p.RowUpper),
	}
	for j, kind := range p.Kinds {
		if kind.Semi() {
			q.ColLower[j], q.ColUpper[j] = min(q.ColLower[j], 0), max(q.ColUpper[j], 0)
		}
	}
	for _, c := range p.Indicators {
		if x[c.Col] > 0.5 != c.When {
			q.RowLower[c.Row], q.RowUpper[c.Row] = math.Inf(-1), math.Inf(1)
		}
	}
	return problem.Instance{Problem: q}
}

// AddFeasible adds a point that the original's checker has passed, if it is
// better and passes the constraints that the checker cannot judge.
func (s *Store) AddFeasible(x []float64, source string) Verdict {
	t := s.Transformed
	solution := newSolution(t.Problem, t.Extend(x), tol.Epsilon, source)
	if !s.Improves(solution.Value) {
		return NoBetter
	}
	if holds, _ := s.check(t.Constraints, solution.X); !holds {
		return Doubtful
	}
	s.Add(solution)
	return Improving
}
