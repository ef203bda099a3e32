// Package route is the subsolver for tours and fleets.
//
// Package extract reads a network out of the problem, local search (packages tour
// and fleet) finds plans in it, and branch and cut (package bnc) bounds them.
// The network is only a relaxation. Whatever else the problem requires is
// honoured, because each plan is completed to a solution and verified.
package route

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/route/bnc"
	"github.com/fathom-mip/fathom/internal/mip/route/extract"
	"github.com/fathom-mip/fathom/internal/mip/route/fleet"
	"github.com/fathom-mip/fathom/internal/mip/route/tour"
	"github.com/fathom-mip/fathom/internal/mip/shared"
)

// Name is the subsolver's name as a part, and the source of its solutions.
const Name = "routes"

// localSearch is a tour.Search or a fleet.Search.
type localSearch interface {
	Run(budget int64) (work int64)
	Best() (next []int32, value float64)
	Adopt(next []int32)
}

// Subsolver alternates between local search and branch and cut.
type Subsolver struct {
	store      *shared.Original
	successors extract.Successors
	stops      int64

	// Set by the first step.
	*extract.Routing
	local   localSearch
	exact   *bnc.Search // nil if there is none, or it is done
	judged  bool        // a plan has shown that the network is not the whole problem
	picky   bool        // the store has refused a plan that was completed, as lazy rows can
	guided  bool        // the local search has the arcs that the root LP favours
	useful  bool        // it has found an incumbent
	retired bool

	known     []float64 // the last incumbent seen,
	plan      []int32   // and its plan
	offered   float64   // the local search's value for its last plan that was tried
	nextOffer int64

	localWork, exactWork, improvedAt int64
}

// New returns the subsolver for a problem, or nil if that has no routes.
func New(store *shared.Original) portfolio.Subsolver {
	successors, ok := extract.Find(store.Problem)
	if !ok {
		return nil
	}
	return &Subsolver{store: store, successors: successors, stops: int64(successors.Stops), offered: math.Inf(1)}
}

// HeadStart lets small networks be solved, and large ones get good plans and a
// bound, before presolve has to read a column for every arc.
func (s *Subsolver) HeadStart() int64 { return 3000 * s.stops * s.stops }

// Share is large while the network seems to be the whole problem, for the tree then has little to add.
func (s *Subsolver) Share() float64 {
	switch {
	case s.retired:
		return 0
	case s.Routing == nil:
		return 1
	case s.exact != nil && s.Relaxes && !s.judged:
		return 30
	case s.localWork < s.patience():
		return 3
	}
	return 0.25
}

// patience is the work up to which the local search is expected to improve.
func (s *Subsolver) patience() int64 {
	perPair := int64(500)
	if s.judged && s.useful { // each round then completes a plan
		perPair *= 20
	}
	return 3*s.improvedAt + perPair*s.stops*s.stops
}

// slice is the work between two looks at the store.
const slice = 500_000

// Step searches for about the given work.
func (s *Subsolver) Step(budget int64) {
	meter := s.store.Meter
	end := meter.Used() + budget
	if s.Routing == nil && !s.retired {
		s.retired = !s.open()
	}
	for !s.retired {
		s.follow()
		if s.exact != nil && s.exactIsDue() {
			s.bound()
		} else {
			s.improve()
		}
		// A permutation whose cycles may be anything was only guessed to be a route.
		s.retired = !s.Relaxes && !s.useful && s.localWork > s.patience()
		if meter.Add(s.TakeWork()); !meter.Poll() || meter.Used() >= end {
			return
		}
	}
}

// open reads the network and builds a first plan, and reports whether there are routes after all.
func (s *Subsolver) open() bool {
	meter := s.store.Meter
	const bytesPerPair, bytesPerNonzero = 200, 30
	if !meter.Reserve(bytesPerPair*s.stops*s.stops + bytesPerNonzero*int64(s.store.Problem.NumNonzeros())) {
		return false
	}
	t := extract.Read(s.store.Problem, s.successors, meter)
	if s.Routing = t; t == nil {
		return false
	}
	if len(t.Resources)+len(t.Budgets) == 0 && !t.Optional() && t.N >= tour.MinStops {
		s.local = tour.New(t.Network, s.store.Seed)
	} else {
		s.local = fleet.New(t.Network, s.store.Seed)
	}
	s.offerBest()
	s.follow()
	if len(t.Required()) > 0 && !meter.Stopped() {
		s.exact = bnc.New(t.Network, host{s}, s.store.Seed, meter)
	}
	return true
}

// exactIsDue gives the local search a start, then half of the work, and a tenth once it has stalled.
func (s *Subsolver) exactIsDue() bool {
	if s.localWork < s.patience() {
		return s.exactWork+100*s.stops*min(s.stops, 200) < s.localWork
	}
	return s.exactWork < 10*s.localWork
}

func (s *Subsolver) bound() {
	work := s.exact.Run(slice)
	s.store.Meter.Add(work)
	s.exactWork += work
	if s.Relaxes {
		s.store.Prove(s.Sign * (s.exact.Bound() + s.Offset))
	}
	if search, ok := s.local.(*tour.Search); ok && !s.guided {
		if heads := s.exact.Promising(5); heads != nil {
			search.Favour(heads)
			s.guided = true
		}
	}
	if s.exact.Done() {
		s.exact = nil
	}
}

func (s *Subsolver) improve() {
	work := s.local.Run(slice)
	s.store.Meter.Add(work)
	if s.localWork += work; s.localWork >= s.nextOffer {
		s.offerBest()
	}
}

// offerBest tries the local search's best plan if it is new. Verifying one reads the whole problem, so they are spaced out.
func (s *Subsolver) offerBest() {
	next, value := s.local.Best()
	if next == nil || value >= s.offered {
		return
	}
	s.offered, s.nextOffer = value, s.localWork+20*int64(s.store.Problem.NumNonzeros())
	if s.offer(next) {
		s.improvedAt, s.known, s.plan = s.localWork, s.store.Incumbent(), next
	}
}

// offer completes a plan and tries it, and reports whether it is the new incumbent.
func (s *Subsolver) offer(next []int32) bool {
	length := s.Length(next)
	if math.IsInf(length, 1) {
		return false
	}
	x, value, broken := s.Complete(next)
	verdict := shared.NoBetter
	if value <= s.Sign*s.store.Cutoff() || broken > 0 {
		verdict = s.store.Try(x, Name)
	}
	refused := broken == 0 && verdict < shared.NoBetter
	if refused && !s.picky || !s.judged && (broken > 0 || value > length+s.Offset+1e-9*(1+math.Abs(value))) {
		s.picky = s.picky || refused
		s.judge()
	}
	s.useful = s.useful || verdict == shared.Improving
	return verdict == shared.Improving
}

// judge has the local search complete each plan that it would accept.
func (s *Subsolver) judge() {
	search, ok := s.local.(*fleet.Search)
	if !ok {
		search = fleet.New(s.Network, s.store.Seed)
		if next, _ := s.local.Best(); next != nil {
			search.Adopt(next)
		}
	}
	s.local, s.judged, s.offered = search, true, math.Inf(1)
	search.Submit(func(next []int32) (float64, int) {
		x, value, broken := s.Complete(next)
		before := s.store.Meter.Used()
		if s.picky && broken == 0 && !slices.Equal(next, s.plan) && !s.becomesIncumbent(next, x, value) {
			broken++
		}
		search.Charge(s.TakeWork() + s.store.Meter.Used() - before) // a try counts twice, for the model runs again to check it
		return value - s.Offset, broken
	})
	if s.plan != nil {
		search.Adopt(s.plan)
	}
}

// becomesIncumbent tries a completed plan. The store asks for lazy rows only at
// a better solution, so a search that must meet them can accept no other.
func (s *Subsolver) becomesIncumbent(next []int32, x []float64, value float64) bool {
	if value > s.Sign*s.store.Cutoff() || s.store.Try(x, Name) != shared.Improving {
		return false
	}
	s.improvedAt, s.useful, s.known, s.plan = s.localWork, true, s.store.Incumbent(), slices.Clone(next)
	return true
}

// follow hands an incumbent that came from elsewhere to the local search.
func (s *Subsolver) follow() {
	x := s.store.Incumbent()
	if x == nil || s.known != nil && &x[0] == &s.known[0] {
		return
	}
	s.known = x
	if next := s.Plan(x); next != nil && !slices.Equal(next, s.plan) {
		s.plan = next
		s.local.Adopt(next)
	}
}

// host is the problem as branch and cut sees it.
type host struct{ *Subsolver }

func (h host) Cutoff() float64    { return h.Sign*h.store.Cutoff() - h.Offset }
func (h host) Plan() []int32      { return h.plan }
func (h host) Offer(next []int32) { h.offer(next) }
