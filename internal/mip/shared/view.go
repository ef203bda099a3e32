package shared

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Verdict is what became of a candidate.
type Verdict uint8

// The verdicts, from worst to best.
const (
	Refuted  Verdict = iota // no solution has these integer values
	Doubtful                // rejected, but a solution with these integer values may exist
	NoBetter
	Improving
)

// Origin says how far a candidate's continuous columns can be trusted.
type Origin uint8

// The origins of a candidate.
const (
	Guess      Origin = iota // they are solved for again
	LPSolution               // they are kept if they are feasible
	LPOptimum                // they are the best for the integer values
)

// View is one subsolver's access to a Store, in the columns of a presolved problem.
type View struct {
	*Findings
	Problem *problem.Presolved
	Store   *Store
	Meter   *work.Meter
	Seed    uint64
	// Iterations counts those of the LPs and sub-MIPs that the View has solved.
	Iterations int64

	point, lower, upper []float64
	completions         map[string]*completed // by the values of the integers
}

// Findings is what the subsolvers of one thread know of a presolved problem, beyond solutions.
type Findings struct {
	// Rows lists, scaled, the rows that constraints have given against candidates.
	Rows []model.Row
	// Lower and Upper are the tree's global bounds, and Proven lists further ones that it has yet to take up.
	Lower, Upper []float64
	Proven       []domain.Literal
	// Relaxation is a recent LP solution of the tree, and Start has its pseudocosts.
	Relaxation Relaxation
	Start      problem.WarmStart
	// AllIterations is the sum of the Views' Iterations.
	AllIterations int64
	// Held counts the bytes that subsolvers have reserved for as long as the problem is searched.
	Held int64
	// SubMIPSolver searches a subproblem on the given meter.
	SubMIPSolver func(SubMIP, *work.Meter) SubMIPResult

	projected  *Solution
	projection []float64
}

// Relaxation is an LP solution that the tree has published.
type Relaxation struct {
	X, ReducedCosts []float64
	// Basis is that of the first, without its cuts.
	Basis []simplex.VarStatus
	// Serial counts those published, so 0 says that there is none yet.
	Serial int64
	// Used is set by a subsolver that would like another.
	Used bool
}

// SubMIP is a subproblem to search on one thread, without callbacks.
type SubMIP struct {
	Instance problem.Instance
	Start    problem.WarmStart
	// Limit is the objective limit; Nodes and Work are limits if they are positive.
	Limit       float64
	Nodes, Work int64
	Seed        uint64
	// Heuristic keeps the effort on presolve, cuts and strong branching small.
	Heuristic, FirstSolution bool
}

// SubMIPResult is the end of the search of a SubMIP.
type SubMIPResult struct {
	Status     Status
	X          []float64 // the best solution, or nil
	Iterations int64
	Err        error
}

// Complete reports whether the search was exhaustive.
func (r SubMIPResult) Complete() bool { return r.Status == Optimal || r.Status == Infeasible }

// Another returns a View of the same things for another subsolver.
func (v *View) Another(meter *work.Meter) *View {
	return &View{Findings: v.Findings, Problem: v.Problem, Store: v.Store, Meter: meter, Seed: v.Seed}
}

// Fork returns a View for the thread of another store, with the same findings so far.
func (v *View) Fork(store *Store, meter *work.Meter, seed uint64) *View {
	return &View{Findings: &Findings{Rows: slices.Clone(v.Rows), SubMIPSolver: v.SubMIPSolver}, Problem: v.Problem, Store: store, Meter: meter, Seed: seed}
}

func (v *View) count(iterations int64) {
	v.Iterations += iterations
	v.AllIterations += iterations
}

// Cutoff returns the store's cutoff without the problem's constant.
func (v *View) Cutoff() float64 { return v.Store.Cutoff() - v.Problem.Offset }

// Hold reserves memory until the next restart, if it leaves as much again for the tree.
func (v *View) Hold(bytes int64) bool {
	if v.Meter.Room() < 2*bytes {
		return false
	}
	v.Held += bytes
	return v.Meter.Reserve(bytes)
}

// Solved reports whether any solution is known, or only those under an objective limit matter.
func (v *View) Solved() bool { return !math.IsInf(min(v.Store.Value(), v.Store.Limit), 1) }

// Incumbent returns the best solution, or nil. One from before a restart may
// have been cut off by presolve, but still guides neighbourhoods and dives.
func (v *View) Incumbent() []float64 {
	if best := v.Store.Best; v.projected != best {
		v.projected, v.projection = best, v.Project(best)
	}
	return v.projection
}

// Project returns a solution in the problem's columns.
func (v *View) Project(s *Solution) []float64 {
	if s.foundIn == v.Problem {
		return s.reduced
	}
	return v.Problem.Project(s.X)
}

// SolveSubMIP searches a subproblem, and pays for it.
func (v *View) SolveSubMIP(sub SubMIP) SubMIPResult {
	result := v.SubMIPSolver(sub, v.Meter)
	if v.count(result.Iterations); result.Err != nil {
		v.Store.Fail(result.Err)
	}
	return result
}

// SolveWithin searches the problem within the given bounds for a solution under
// the cutoff, with a heuristic's effort. The caller tries the result.
func (v *View) SolveWithin(lower, upper []float64, nodes, work int64) SubMIPResult {
	return v.SolveFrom(nil, lower, upper, nodes, work)
}

// SolveFrom is SolveWithin from a basis, unless that is nil.
func (v *View) SolveFrom(basis []simplex.VarStatus, lower, upper []float64, nodes, work int64) SubMIPResult {
	start := v.Start
	start.Basis = basis
	in := v.Problem.WithBounds(lower, upper)
	for _, row := range v.Rows {
		problem.AppendRow(in.Problem, row)
	}
	return v.SolveSubMIP(SubMIP{
		Instance: in, Start: start.Fitting(in.Problem), Limit: v.Store.Cutoff(), Nodes: max(nodes, 1), Work: max(work, 1),
		Seed: v.Seed + uint64(v.Meter.Used()), Heuristic: true,
	})
}

// Try judges a point whose integer columns are nearly whole. It rounds them,
// solves again for the continuous ones where that is needed, checks the result
// against the user's problem, and adds it to the store. The value is that of
// the best solution with those integer values, if known.
func (v *View) Try(x []float64, origin Origin, source string) (verdict Verdict, value float64) {
	const nearlyFeasible = 1e-4 // a point that is further off is not worth an LP
	p := v.Problem
	v.point = append(v.point[:0], x...)
	point, moved := v.point, 0.0
	for _, j := range p.Integers {
		point[j] = math.Round(x[j]) + 0
		moved = max(moved, math.Abs(point[j]-x[j]))
	}
	violation := v.violation(point)
	if origin != LPOptimum && !(violation <= nearlyFeasible) {
		return Doubtful, 0
	}
	value = verify.Dot(p.Cost, point, p.Offset)
	if violation <= tol.Feasibility && !v.Store.Improves(value) && (origin != LPOptimum || moved <= tol.Epsilon) {
		return NoBetter, value
	}
	if t := v.Store.Transformed; t != nil && t.Complete != nil {
		return v.tryCompletion(point, origin, source)
	}
	if violation <= nearlyFeasible && !v.passesSeparating(point) {
		return Doubtful, 0
	}
	if p.HasContinuous && (violation > tol.Primal || moved > tol.Epsilon || origin == Guess) {
		if fixed, status := v.solveFixed(p.Instance, point, origin == Guess); fixed != nil {
			point = fixed
		} else if status == simplex.Infeasible {
			return Refuted, 0
		} else if violation > tol.Feasibility {
			return Doubtful, 0
		}
	} else if violation > tol.Feasibility {
		return Refuted, 0
	}
	s, verdict := v.Verified(point, source)
	switch {
	case s == nil:
		return verdict, 0
	case !v.Store.Improves(s.Value):
		return NoBetter, s.Value
	case !v.PassesConstraints(s.X):
		return Doubtful, 0
	}
	v.Store.Add(s)
	return Improving, s.Value
}

// violation returns the most by which x breaks a bound, a row or a conditional constraint.
func (v *View) violation(x []float64) float64 {
	const relative = 1e-12 // large terms leave more roundoff than the tolerance
	p, worst := v.Problem, 0.0
	lower, upper := p.ColLower, p.ColUpper
	for c := range cons.All[cons.Conditional](p.Constraints) {
		v.lower, v.upper = append(v.lower[:0], lower...), append(v.upper[:0], upper...)
		lower, upper = v.lower, v.upper
		c.Restrict(x, lower, upper)
	}
	for j, value := range x {
		worst = max(worst, lower[j]-value, value-upper[j])
	}
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		activity, size := 0.0, 0.0
		for k, j := range index {
			activity += value[k] * x[j]
			size += math.Abs(value[k] * x[j])
		}
		worst = max(worst, max(p.RowLower[i]-activity, activity-p.RowUpper[i])-relative*size)
	}
	v.Meter.Add(int64(p.NumNonzeros() + 2*len(x)))
	return worst
}

// SolveFixed is Instance.SolveFixed at the View's expense.
func (v *View) SolveFixed(in problem.Instance, x []float64) ([]float64, simplex.Status) {
	return v.solveFixed(in, x, false)
}

// SeekFixed is SolveFixed for a guess, on which no proof rests.
func (v *View) SeekFixed(x []float64) ([]float64, simplex.Status) {
	return v.solveFixed(v.Problem.Instance, x, true)
}

// solveFixed may skip the proof of infeasibility, if no node is pruned on its word.
func (v *View) solveFixed(in problem.Instance, x []float64, noProof bool) ([]float64, simplex.Status) {
	const fixedPasses = 20 // for copying, and for presolve, whose work is dearer than it counts
	result := in.SolveFixed(x, lpsolve.Options{Seed: v.Seed, Meter: v.Meter, NoProof: noProof})
	v.count(result.Iterations)
	v.Meter.Add(fixedPasses * int64(in.NumNonzeros()+in.NumRows()+in.NumCols()))
	return result.X, result.Status
}

// Verified restores a feasible point and checks it against the user's problem.
// Without a solution, the verdict says why.
func (v *View) Verified(point []float64, source string) (*Solution, Verdict) {
	p := v.Problem
	x := p.Restore(point)
	problem.RoundIntegers(p.Base.Problem, x)
	v.Meter.Add(4 * int64(p.Base.NumNonzeros()))
	if t := v.Store.Transformed; t != nil && t.Checker.Check(t.Own(x)) != nil {
		fixed, status := v.SolveFixed(p.Base, x)
		if fixed == nil || t.Checker.Check(t.Own(fixed)) != nil {
			if p.Reduction == nil && (status == simplex.Infeasible || !p.HasContinuous || integersAloneFail(t, x)) {
				return nil, Refuted
			}
			return nil, Doubtful
		}
		x = fixed
	}
	s := newSolution(p.Base.Problem, x, p.LeastCost, source)
	s.reduced, s.foundIn = slices.Clone(point), p
	return s, Improving
}

// integersAloneFail reports whether x breaks a row that has no continuous column to mend it.
func integersAloneFail(t *problem.Transformed, x []float64) bool {
	p := t.Original
	return slices.ContainsFunc(t.Checker.All(t.Own(x)), func(v verify.Violation) bool {
		if v.Kind != verify.Row {
			return false
		}
		index, _ := p.Rows.Row(v.Index)
		return !slices.ContainsFunc(index, func(j int32) bool { return !p.Kinds[j].Whole() })
	})
}

// PassesConstraints checks a point of the base against the constraints that are
// not rows, and lists in Rows what they give against it.
func (v *View) PassesConstraints(x []float64) bool { return v.passes(v.Problem.Base.Constraints, x) }

// passesSeparating asks the constraints that have cuts before the original's
// checker does, which would refuse a point that breaks one and give no rows.
func (v *View) passesSeparating(point []float64) bool {
	var separating []cons.Constraint
	for _, c := range v.Problem.Base.Constraints {
		if _, ok := c.(cons.Separating); ok {
			separating = append(separating, c)
		}
	}
	return separating == nil || v.passes(separating, v.Problem.Restore(point))
}

func (v *View) passes(constraints []cons.Constraint, x []float64) bool {
	holds, rows := v.Store.check(constraints, x)
	for _, row := range rows {
		v.Rows = append(v.Rows, problem.ScaleToUnit(problem.Renumbered(row, v.Problem.Places)))
	}
	return holds
}

// check returns the verdict of the first constraint that x breaks.
func (s *Store) check(constraints []cons.Constraint, x []float64) (holds bool, rows []model.Row) {
	for k := 0; k < len(constraints) && s.Err == nil; k++ {
		holds, rows, err := constraints[k].Check(x)
		if err != nil {
			s.Fail(err)
		} else if !holds {
			return false, rows
		}
	}
	return s.Err == nil, nil
}
