package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/model"
)

// stage is the presolved problem between two restarts. Workers share it and
// do not change it.
type stage struct {
	instance
	run      *run
	previous *stage
	// reduction leads from the previous stage, or the run's base, to this one. It is nil without presolve.
	reduction *presolve.Result

	cols       model.Matrix
	integers   []int32 // the columns to branch on
	whole      []bool  // those, and the implied integers
	local      []bool  // columns whose local bounds the LP follows
	continuous bool
	// fixedAtStart counts integer columns that presolve had to keep although they are fixed.
	fixedAtStart int
	lattice      lattice
	leastCost    float64 // the smallest nonzero cost, or 1
}

// presolve returns the stage that follows previous, for the given instance in its columns.
func (r *run) presolve(in instance, previous *stage) (*stage, presolve.Status) {
	s := &stage{instance: in, run: r, previous: previous}
	if !r.off(partPresolve) && !r.plain {
		s.reduction = r.reduce(in, previous)
		if s.reduction.Status == presolve.Infeasible {
			r.audit.blame("presolve")
			return nil, presolve.Infeasible
		}
	}
	// The search itself tells infeasible from unbounded.
	if s.reduction == nil || s.reduction.Status != presolve.Reduced {
		s.reduction, s.problem = nil, withUnitRows(in.problem)
	} else {
		s.problem = s.reduction.Problem
		s.switches = s.renumber(in.switches, in.problem.NumCols())
	}
	if r.config.Meter.Stopped() {
		return s, presolve.Reduced
	}
	s.describe()
	if previous == nil {
		r.presolvedRows, r.presolvedCols = s.problem.NumRows(), s.problem.NumCols()
	}
	const trust = 1 // observations that an inherited pseudocost counts for
	switch {
	case r.history == nil || r.plain:
		r.history = branch.NewHistory(s.problem.NumCols(), len(s.integers))
	case s.reduction != nil:
		r.history = r.history.Project(s.reduction.Origin, len(s.integers), trust)
	default:
		r.history = r.history.Clone()
	}
	r.audit.enter(s)
	return s, presolve.Reduced
}

func (r *run) reduce(in instance, previous *stage) *presolve.Result {
	call := r.ledger.begin(partPresolve)
	options := presolve.Options{Light: r.light, Off: r.config.Off, Meter: r.config.Meter, Known: r.audit.point()}
	if len(in.switches) > 0 || r.lazy() {
		options.Keep = slices.Repeat([]bool{r.lazy()}, in.problem.NumCols())
		for _, t := range in.switches {
			options.Keep[t.binary], options.Keep[t.slack] = true, true
		}
	}
	var grid lattice
	if previous != nil {
		grid = previous.lattice
	}
	if cutoff, discarded := r.cutoff(r.best, r.rival, grid, r.spent.work); cutoff < math.Inf(1) {
		options.Cutoff, r.discarded = &cutoff, min(r.discarded, discarded)
		r.audit.lowerCutoff(cutoff)
	}
	result := presolve.Run(in.problem, options)
	r.spent.work += result.Work
	for _, p := range result.Parts {
		r.ledger.enter(Part(p))
	}
	r.audit.blame(result.Excluded)
	removed := 0
	if result.Status == presolve.Reduced {
		removed = in.problem.NumCols() - result.Problem.NumCols()
	}
	call.end(removed)
	return result
}

// places returns, for each of the columns before presolve, its column in this stage or −1.
func (s *stage) places(before int) []int32 {
	places := slices.Repeat([]int32{-1}, before)
	for j := range s.problem.NumCols() {
		if s.reduction == nil {
			places[j] = int32(j)
		} else {
			places[s.reduction.Origin[j]] = int32(j)
		}
	}
	return places
}

func (s *stage) renumber(switches []toggle, before int) []toggle {
	if len(switches) == 0 {
		return nil
	}
	places := s.places(before)
	renumbered := make([]toggle, len(switches))
	for k, t := range switches {
		renumbered[k] = toggle{places[t.binary], places[t.slack], t.when}
	}
	return renumbered
}

func (s *stage) impliedIntegers() []bool {
	if s.reduction == nil {
		return nil
	}
	return s.reduction.ImpliedInteger
}

func (s *stage) describe() {
	p := *s.problem
	s.problem, s.whole, s.leastCost = &p, wholeColumns(&p), math.Inf(1)
	for j, whole := range s.whole {
		if whole {
			s.integers = append(s.integers, int32(j))
			if p.ColLower[j] == p.ColUpper[j] {
				s.fixedAtStart++
			}
		}
		if p.Cost[j] != 0 {
			s.leastCost = min(s.leastCost, math.Abs(p.Cost[j]))
		}
	}
	if math.IsInf(s.leastCost, 1) {
		s.leastCost = 1
	}
	s.continuous = len(s.integers) < p.NumCols()
	for j, implied := range s.impliedIntegers() {
		s.whole[j] = s.whole[j] || implied
	}
	s.local = slices.Clone(s.whole)
	for _, t := range s.switches {
		s.whole[t.slack], s.local[t.slack] = false, true
	}
	roundBounds(&p, func(j int) bool { return s.whole[j] })
	s.cols = p.Rows.Transpose(p.NumCols())
	s.lattice = lattice{presolve.ObjectiveStep(&p, s.impliedIntegers()), p.Offset}
	if s.previous != nil && s.previous.lattice.step > s.lattice.step {
		s.lattice = s.previous.lattice
	}
}

// restore maps a solution of this stage to the run's base.
func (s *stage) restore(x []float64) []float64 {
	x = slices.Clone(x)
	for ; s != nil; s = s.previous {
		if s.reduction != nil {
			x = s.reduction.Restore(x)
		}
	}
	return x
}

// project maps a point of the run's base to this stage, where it may be infeasible.
func (s *stage) project(x []float64) []float64 {
	if s == nil {
		return x
	}
	if x = s.previous.project(x); s.reduction != nil {
		return s.reduction.Reduce(x)
	}
	return x
}
