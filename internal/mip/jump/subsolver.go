// Package jump is feasibility jump (Luteberget and Sartor), a local search that
// needs no LP. It seeks a first solution, and then better ones near the incumbent.
package jump

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/internal/mip/budget"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
)

// Name is that of the part.
const Name = "feasibility-jump"

const (
	// The head start, in passes over the problem and at most.
	headStartPasses, mostHeadStart = 40, 3e7
	// The share while there is no solution, and after that for each unit of promise.
	seekingShare, improvingShare = 0.04, 0.015
	// It tries to improve solutions once the tree has taken this many passes, and this much work.
	improvingPasses, improvingWork = 300, 3e7
	// batch is how much work passes between looks at the limits.
	batch = 1 << 14
)

type subsolver struct {
	*shared.View
	rng     *rand.Rand
	promise budget.Promise
	jumper  *jumper // made on first use
	// from and serial are the incumbent and the LP solution at the last restart.
	from   *shared.Solution
	serial int64
	best   []float64
}

// New returns the subsolver.
func New(func(string) bool) portfolio.Follower { return &subsolver{promise: 1} }

func (s *subsolver) Bind(v *shared.View) {
	const stream = 0x6a756d70 // keeps these random numbers apart from others of the same seed
	if s.View, s.jumper = v, nil; s.rng == nil {
		s.rng = rand.New(rand.NewPCG(v.Seed, stream))
	}
}

func (s *subsolver) HeadStart() int64 {
	if s.Solved() || len(s.Problem.Integers) == 0 {
		return 0
	}
	return min(headStartPasses*s.Problem.Size(), mostHeadStart)
}

func (s *subsolver) Share() float64 {
	switch {
	case len(s.Problem.Integers) == 0:
		return 0
	case !s.Solved():
		return seekingShare
	case s.Store.Best == nil || s.Store.Pace.Used() < max(improvingPasses*s.Problem.Size(), improvingWork):
		return 0
	}
	return improvingShare * float64(s.promise)
}

func (s *subsolver) Step(effort int64) {
	if s.jumper != nil || s.Solved() { // not the head start
		if s.Relaxation.Serial == 0 && s.Store.Pace.Used() < improvingWork {
			return // An easy LP soon gives something better to start from.
		}
		effort = budget.Effort{}.Of(s.Store.Pace.Used(), s.Problem.Size())
	}
	if s.jumper == nil && !s.Hold(work.Footprint{Col: 70, Row: 40}.Of(s.Problem)) {
		return
	}
	s.prepare()
	improved := s.search(s.Meter.Used()+effort) && s.offer()
	if s.Solved() {
		s.promise = s.promise.After(improved && s.from != nil)
	}
	if improved && s.from != nil {
		s.from = s.Store.Best // Its own find is no reason to restart.
	}
}

// prepare restarts from a new incumbent or, without one, from a new LP solution rounded at random.
func (s *subsolver) prepare() {
	fresh := s.jumper == nil
	if fresh {
		s.jumper = newJumper(s.Problem, s.rng)
	}
	f, lp := s.jumper, &s.Relaxation
	switch best := s.Store.Best; {
	case best != nil && (fresh || best != s.from):
		copy(f.x, s.Incumbent())
		for _, j := range s.Problem.Integers {
			f.x[j] = math.Round(f.x[j])
		}
	case best == nil && lp.Serial > s.serial:
		copy(f.x, lp.X)
		for _, j := range s.Problem.Integers {
			f.x[j] = math.Floor(f.x[j] + 0.1 + 0.4*(s.rng.Float64()+s.rng.Float64()))
		}
	case !fresh:
		return
	}
	s.from, s.serial = s.Store.Best, lp.Serial
	f.restart(s.Lower, s.Upper)
	s.best = append(s.best[:0], f.x...)
}

// search runs until the meter reads limit or, if no solution is known, to the
// first. It reports whether it has left in best a feasible point under the cutoff.
func (s *subsolver) search(limit int64) (found bool) {
	f, cutoff, first := s.jumper, s.Cutoff(), !s.Solved()
	defer func() { s.Meter.Add(f.work); f.work = 0 }()
	for {
		if f.feasible() && f.value < cutoff {
			for _, j := range f.moved.Members {
				s.best[j] = f.x[j]
			}
			f.moved.Reset(len(f.x))
			if found, cutoff = true, f.value; first {
				return true
			}
		}
		if f.work >= batch {
			if s.Meter.Add(f.work); s.Meter.Used() >= limit || !s.Meter.Poll() {
				f.work = 0
				return found
			}
			f.work = 0
		}
		if !f.step() {
			return found
		}
	}
}

func (s *subsolver) offer() bool {
	verdict, _ := s.Try(s.best, shared.Guess, Name)
	return verdict == shared.Improving
}
