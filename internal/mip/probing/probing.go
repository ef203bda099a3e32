// Package probing lends a focus node to the heuristics of package heur, and
// gives it back as it was.
package probing

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/tol"
)

// Attach puts a scheduler to work on a focus node: that of the search before a
// restart or, if it is nil, a new one.
func Attach(scheduler *heur.Scheduler, f *focus.Node, c heur.Config) *heur.Scheduler {
	s, p := &search{node: f, scheduler: scheduler}, f.Problem
	if scheduler == nil {
		s.scheduler = heur.NewScheduler(p.Problem, &p.Cols, s, c)
	} else {
		scheduler.Rebind(p.Problem, &p.Cols, s)
	}
	return s.scheduler
}

// Detach leaves a scheduler, unless it is nil, with only its record, so that the node's memory can be freed.
func Detach(scheduler *heur.Scheduler) {
	if scheduler != nil {
		scheduler.Rebind(nil, nil, ended{})
	}
}

// ended stands for the search between a Detach and the next Attach, when no heuristic runs.
type ended struct{ heur.Search }

func (ended) Work() int64 { return 0 }

// search implements heur.Search.
type search struct {
	node      *focus.Node
	scheduler *heur.Scheduler

	// What End restores.
	level     int
	saved     bool
	snapshot  simplex.Snapshot
	x         []float64
	objective float64
}

func (s *search) Bounds() (lower, upper []float64) { return s.node.Domain.Lower, s.node.Domain.Upper }

func (s *search) GlobalBounds() (lower, upper []float64) {
	return s.node.Domain.GlobalLower, s.node.Domain.GlobalUpper
}

func (s *search) X() []float64            { return s.node.LP.X }
func (s *search) LPObjective() float64    { return s.node.LP.Objective }
func (s *search) ReducedCosts() []float64 { return s.node.LP.Simplex.ReducedCosts() }
func (s *search) RootX() []float64        { return s.node.RootX }
func (s *search) BoundChanges() int       { return len(s.node.Domain.Trail) }
func (s *search) Incumbent() []float64    { return s.node.Incumbent() }
func (s *search) Cutoff() float64         { return s.node.Cutoff }
func (s *search) Conflicts() int64        { return s.node.Learnt() }
func (s *search) LPIterations() int64     { return s.node.LPIterations() }
func (s *search) Work() int64             { return s.node.Work() }
func (s *search) Charge(work int64)       { s.node.Meter.Add(work) }

// Stopped is also true once the node itself is beyond the cutoff, when no heuristic can gain.
func (s *search) Stopped() bool {
	f := s.node
	return f.Stopped() || f.Domain.Empty || f.Current != nil && f.Current.Bound > f.Cutoff
}

func (s *search) Begin(learn bool) {
	f := s.node
	f.LP.Sync()
	f.LearnFor(s.scheduler.Running())
	if s.level, f.Learning = f.Domain.Level(), focus.Never; learn {
		f.Learning = focus.Always
	}
}

// save keeps the node's LP. Heuristics that only propagate never need it.
func (s *search) save() {
	if lp := s.node.LP; !s.saved {
		lp.Simplex.Save(&s.snapshot)
		s.saved, s.x, s.objective = true, append(s.x[:0], lp.X...), lp.Objective
	}
}

func (s *search) End() {
	f, lp := s.node, s.node.LP
	f.Domain.Backtrack(s.level)
	f.LearnFor("")
	if lp.SetCosts(nil); s.saved {
		lp.Restore(&s.snapshot)
		lp.X, lp.Objective = append(lp.X[:0], s.x...), s.objective
	}
	s.saved, f.Learning = false, focus.Rationed
}

func (s *search) Tighten(col int, lower, upper float64) bool {
	d, j := s.node.Domain, int32(col)
	if d.Integer[j] {
		lower, upper = math.Ceil(lower-tol.Integrality), math.Floor(upper+tol.Integrality)
	}
	d.Open()
	return d.Assume(domain.AtLeast(j, lower)) && d.Assume(domain.AtMost(j, upper)) && s.node.Propagate()
}

func (s *search) Backtrack() {
	d := s.node.Domain
	d.Backtrack(max(d.Level()-1, s.level))
}

func (s *search) SolveLP(iterationLimit int) heur.LPStatus {
	s.save()
	switch status := s.node.LP.Run(iterationLimit); status {
	case simplex.Optimal:
		s.node.LP.Keep()
		return heur.LPOptimal
	case simplex.Infeasible, simplex.Cutoff:
		s.node.LearnFromLP(status)
		return heur.LPInfeasible
	}
	return heur.LPAborted
}

func (s *search) SetCosts(c []float64) {
	s.save()
	s.node.LP.SetCosts(c)
}

func (s *search) Offer(x []float64) heur.Verdict {
	origin := shared.Guess
	if slices.Equal(x, s.node.LP.X) {
		origin = shared.LPSolution
	}
	switch verdict, _ := s.node.Try(x, origin, s.scheduler.Running()); verdict {
	case shared.Improving:
		return heur.Improving
	case shared.NoBetter:
		return heur.Feasible
	}
	return heur.Rejected
}

func (s *search) SolveSubMIP(lower, upper []float64, nodes, work int64) (x []float64, complete bool) {
	result := s.node.SolveWithin(lower, upper, nodes, work)
	return result.X, result.Complete()
}

func (s *search) Establish(col int, lower, upper float64) {
	s.node.Establish(domain.AtLeast(int32(col), lower), s.scheduler.Running())
	s.node.Establish(domain.AtMost(int32(col), upper), s.scheduler.Running())
}

func (s *search) Conclude() {
	s.node.Store.Debug.Blame(s.scheduler.Running())
	s.node.Domain.Empty = true
}

func (s *search) Pseudocost(col int, up bool) float64 {
	if up {
		return s.node.History.Pseudocost(domain.LowerSide(int32(col)))
	}
	return s.node.History.Pseudocost(domain.UpperSide(int32(col)))
}

func (s *search) ConflictLocks(col int) (down, up int) { return s.node.Analyzer.Locks(int32(col)) }

// ConstraintLocks gives the heuristics the locks of the constraints that are not rows.
func (s *search) ConstraintLocks(lock func(col int, up bool)) {
	for c := range cons.All[cons.Locking](s.node.Problem.Constraints) {
		c.Locks(func(side domain.Side) { lock(int(side.Col()), !side.IsUpper()) })
	}
}
