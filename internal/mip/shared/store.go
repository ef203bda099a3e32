// Package shared is where subsolvers meet: a store of verified solutions and
// proven bounds, and views of it in the columns of a presolved problem or of the
// original. Subsolvers know nothing else of each other.
package shared

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/debugsol"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// exactWork is the work, a few milliseconds, up to which a search with at
	// most the usual gap prunes exactly, so that an easy model ends with no gap.
	exactWork = 3e6
	usualGap  = 1e-4
	// gapUsed leaves a little of the gap for roundoff.
	gapUsed = 0.99
	// poolSize is how many solutions are kept.
	poolSize = 6
)

// Solution is a verified solution. It does not change, so threads share it.
type Solution struct {
	X      []float64 // in the columns of the base instance
	Value  float64
	Source string
	// Margin is the roundoff in Value: a better solution must gain more.
	Margin float64

	// reduced is the same point in foundIn, if a search of that found it.
	reduced []float64
	foundIn *problem.Presolved
}

func newSolution(p *model.Problem, x []float64, leastCost float64, source string) *Solution {
	const cancellation = 1e-15
	size := 0.0
	for j, c := range p.Cost {
		size += math.Abs(c * x[j])
	}
	value := verify.Dot(p.Cost, x, p.Offset)
	relative := tol.Epsilon * max(min(math.Abs(value), math.Abs(value-p.Offset)), leastCost)
	margin := max(min(relative, tol.Feasibility*leastCost), cancellation*(size+math.Abs(p.Offset)), math.SmallestNonzeroFloat64)
	return &Solution{X: x, Value: value, Margin: margin, Source: source}
}

// Goal says which solutions matter.
type Goal struct {
	// A solution that cannot beat the incumbent by more than either gap does not.
	Gap, AbsoluteGap float64
	// Limit is the objective limit, above which none does.
	Limit float64
}

// Store is what the subsolvers of one thread know about one instance. Its values
// are objective values of that instance, constant included. Threads have a Store
// each, and trade between them at fixed points of their work.
type Store struct {
	// Relaxed is set once an LP has been solved.
	Relaxed bool
	// Rising is set while rounds of cuts lift the bound fast. Their LP solutions are then poor guides, and soon replaced.
	Rising bool
	Goal
	// Transformed is nil unless the instance is the user's problem.
	Transformed *problem.Transformed
	Debug       *debugsol.Solution
	// Meter counts the thread's work, Pace the part of it that presolve and the
	// tree do, and OtherWork is that of the other threads.
	Meter, Pace *work.Meter
	OtherWork   int64
	// Rest is the work before which heuristics wait, if there is a solution.
	Rest int64
	// Step is the objective's step, as far as presolve has found one.
	Step problem.ObjectiveStep
	// lattice is the step that a subsolver has found, which serves where presolve has none.
	lattice problem.ObjectiveStep
	// OnIncumbent, if not nil, is told of each new incumbent.
	OnIncumbent func(*Solution)

	// Ask, if not nil, returns the value of a solution known elsewhere.
	Ask func() (value float64, known bool)

	// Best is the incumbent, or nil. Pool has it first, and then the next best.
	Best *Solution
	Pool []*Solution
	// Improvements counts the incumbents, and ImprovedAt is the reading of Pace at the last.
	Improvements, ImprovedAt int64
	// External is the value of a solution known elsewhere.
	External float64
	// Bound holds for all solutions. Pruned holds for those that the goal let
	// go, and Unresolved for those in nodes that could not be solved.
	Bound, Pruned, Unresolved float64
	proven                    float64 // by subsolvers, for the solutions that matter

	// Hopeless falls from 1 towards 0 as the tree's recent progress promises an end.
	Hopeless float64

	// Halted says that Status is final, although nodes may be open.
	Halted bool
	Status Status
	Err    error
}

// NewStore returns an empty Store.
func NewStore(goal Goal, meter *work.Meter) *Store {
	inf := math.Inf(1)
	return &Store{Goal: goal, Hopeless: 1, Meter: meter, Pace: meter.Sub(0), External: inf, Bound: -inf, Pruned: inf, Unresolved: inf, proven: -inf}
}

// Fork returns a Store with the same knowledge, for another thread that has so many bytes.
func (s *Store) Fork(room int64) *Store {
	f := *s
	f.Meter, f.OtherWork, f.OnIncumbent, f.Ask, f.Pool = s.Meter.Fork(), s.Work(), nil, nil, slices.Clone(s.Pool)
	f.Meter.LimitMemory(room)
	f.Pace, f.ImprovedAt = f.Meter.Sub(0), 0
	return &f
}

// Join takes up the work and the results of a fork, whose thread has ended.
func (s *Store) Join(f *Store) {
	s.Meter.Add(f.Meter.Used())
	s.Pruned, s.Unresolved, s.proven = min(s.Pruned, f.Pruned), min(s.Unresolved, f.Unresolved), max(s.proven, f.proven)
	if f.Err != nil {
		s.Fail(f.Err)
	}
	if f.Best != nil && !s.Halted {
		s.Add(f.Best)
	}
}

// AskExternal brings External up to date.
func (s *Store) AskExternal() {
	if s.Ask == nil {
		return
	}
	if value, known := s.Ask(); known {
		s.External = min(s.External, value)
	}
}

// Work returns the work of all threads, as far as this one knows.
func (s *Store) Work() int64 { return s.Meter.Used() + s.OtherWork }

// Resting reports whether the searches for better solutions are to wait.
func (s *Store) Resting() bool { return s.Best != nil && (s.Rising || s.Rest > 0 && s.Work() < s.Rest) }

// OpenGap returns the relative gap between the best solution and the bound, at most 1.
func (s *Store) OpenGap() float64 {
	value := s.Value()
	if gap := (value - s.Bound) / max(math.Abs(value), math.Abs(s.Bound)); gap < 1 {
		return max(gap, 0)
	}
	return 1
}

// Need returns how much the search depends on better solutions, from 0 to 1: it
// has been long, the end of the tree is not in sight, and the gap is wide.
func (s *Store) Need() float64 {
	const longWork, wideGap = 5e8, 0.005
	length, wide := float64(s.Pace.Used())/longWork, min(s.OpenGap()/wideGap, 1)
	return length * length / (1 + length*length) * s.Hopeless * wide
}

// Repaid returns the part of a heuristic's work, from 0 to 1, that it made good by improving on a
// value: the share of the gap that it closed, at a price, over its share of the work so far.
func (s *Store) Repaid(before float64, work int64) float64 {
	after := s.Value()
	if after >= before || math.IsInf(before, 1) {
		return 0
	}
	gap := min(before-s.Bound, max(math.Abs(before), math.Abs(after)))
	price := 1.5
	if !s.Relaxed { // A poor plan is easy to improve, but the first LP will lead to a far better one.
		price = 0.2
	}
	return min(price*(before-after)/gap*float64(s.Meter.Used())/float64(work+1), 1)
}

// Halt ends the search with a status, unless it has one.
func (s *Store) Halt(status Status) {
	if !s.Halted {
		s.Halted, s.Status = true, status
	}
}

// Fail ends the search with an error.
func (s *Store) Fail(err error) {
	if s.Err == nil {
		s.Err = err
	}
	s.Halt(Interrupted)
}

// Value returns that of the best solution known here or elsewhere, or +Inf.
func (s *Store) Value() float64 {
	if s.Best == nil {
		return s.External
	}
	return min(s.Best.Value, s.External)
}

// Improves reports whether a solution of the given value would be the incumbent.
func (s *Store) Improves(value float64) bool {
	return value <= s.Limit && value < s.External && (s.Best == nil || value < s.Best.Value-s.Best.Margin/2)
}

// Add makes a solution the incumbent if it improves, and reports whether it did.
func (s *Store) Add(solution *Solution) bool {
	if !s.Improves(solution.Value) {
		return false
	}
	s.Best, s.Pool = solution, slices.Insert(s.Pool[:min(len(s.Pool), poolSize-1)], 0, solution)
	s.Improvements, s.ImprovedAt = s.Improvements+1, s.Pace.Used()
	if s.OnIncumbent != nil {
		s.OnIncumbent(solution)
	}
	return true
}

// Extend gives the solutions the columns that have been added to the transformed problem.
func (s *Store) Extend() {
	s.Debug.Extend(s.Transformed)
	for k, solution := range s.Pool {
		s.Pool[k] = new(*solution)
		s.Pool[k].X = s.Transformed.Extend(solution.X)
		s.Best = s.Pool[0]
	}
}

// Cutoff returns the value above which a solution does not matter, and notes a
// bound on those that are thereby pruned.
func (s *Store) Cutoff() float64 {
	cutoff, pruned := s.cutoff()
	s.Pruned = min(s.Pruned, pruned)
	s.Debug.LowerCutoff(cutoff)
	return cutoff
}

func (s *Store) cutoff() (cutoff, pruned float64) {
	value, margin := s.External, tol.Epsilon*math.Abs(s.External)
	if s.Best != nil && s.Best.Value <= value {
		value, margin = s.Best.Value, s.Best.Margin
	}
	if math.IsInf(value, 1) {
		return s.Limit, s.Limit
	}
	pruned = value - gapUsed*s.AbsoluteGap
	if s.Gap > usualGap || s.Work() > exactWork {
		pruned = min(pruned, value-gapUsed*s.Gap*math.Abs(value))
	}
	cutoff = min(pruned, value-margin)
	step := s.Step
	if step.Size == 0 {
		step = s.lattice
	}
	if steps, known := step.Steps(pruned); known {
		steps = math.Ceil(steps - tol.Integrality - 1e-13*math.Abs(steps))
		pruned = min(value, step.Origin+steps*step.Size)
		cutoff = min(cutoff, step.Origin+(steps-1+problem.StepSafety)*step.Size)
	}
	if s.Limit < cutoff {
		return s.Limit, min(pruned, s.Limit)
	}
	return cutoff, pruned
}

// Raise lifts Bound, given the least bound of the solutions that are still to be searched.
func (s *Store) Raise(open float64) { s.Bound = max(s.Bound, min(open, s.Pruned, s.Unresolved)) }

// Prove records a subsolver's proof that no solution under the cutoff is better than bound.
func (s *Store) Prove(bound float64, source string) {
	s.Debug.CheckBound(bound, "the bound of "+source)
	s.proven = max(s.proven, bound)
	s.Bound = max(s.Bound, min(bound, s.Pruned))
}

// Settled reports whether subsolvers have proven that no solution under the cutoff is left.
func (s *Store) Settled() bool {
	return math.IsInf(s.proven, 1) || !math.IsInf(s.proven, -1) && s.proven > s.Cutoff()
}

// Conclude sets the final bound and status, given the least bound of an open node.
func (s *Store) Conclude(open float64) {
	if s.Settled() {
		open, s.Unresolved = math.Inf(1), math.Inf(1)
		s.Halted = s.Err != nil
	}
	value := s.Value()
	s.Raise(open)
	s.Bound = min(s.Bound, value)
	gap := value - s.Bound
	closed := !math.IsInf(gap, 0) && gap <= max(s.Gap*max(math.Abs(value), math.Abs(s.Bound)), s.AbsoluteGap)
	switch {
	case s.Halted && (s.Status == Unbounded || s.Err != nil || !closed):
	case !s.Halted && s.Unresolved < min(value, s.Pruned) && !closed:
		s.Status = Unsure
	case s.Best == nil:
		s.Status = Infeasible
	default:
		s.Status = Optimal
	}
}
