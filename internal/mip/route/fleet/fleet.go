// Package fleet improves the trips of a network with resources, budgets or
// optional stops by ruin and recreate under simulated annealing: slack
// induction by string removals (Christiaens and Vanden Berghe).
package fleet

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

const (
	neighbours = 64
	// The temperature falls from hot to cold, in units of the spacing of the stops.
	hot, cold = 1.0, 0.02
	// budgetWorth is the price of a budget, as a share of what a stop earns for the step to a neighbour.
	budgetWorth = 0.3
	// firstCycle is the number of rounds a stop of the first cooling. Each later one is longer by growth.
	firstCycle, growth = 20, 2
)

// Judge returns the true cost of a plan, which is at least its length in the
// network, and the number of requirements beyond the network's that it breaks.
type Judge func(next []int32) (cost float64, broken int)

// Search improves a plan for as long as it is run.
type Search struct {
	plan
	w      *network.Network
	judge  Judge // nil while the network is taken to be the whole problem
	random *rand.Rand
	work   int64

	cost             []float64 // with a penalty in place of +Inf
	guide, guideInto []float64 // what insertions minimise, and its transpose
	penalty, spacing float64
	price            float64     // of a unit of the first budget, in the guide
	leastAdd         [][]float64 // by resource and stop, the least that arriving there adds
	ceiling          []float64   // by resource, the highest cap
	heaviest         []float64   // by budget, the largest weight
	near             [][]int32
	links            [][]network.Link // by stop
	orders           [][]float64      // keys by which to sort the stops to insert; nil leaves them shuffled

	depots, customers []int32
	isDepot           []bool
	optional          bool

	pending, missing []int32   // to be inserted; required and on no trip
	absences         []float64 // by stop, the rounds for which it was missing before there was a plan
	scratch          []int32

	value, bestValue float64
	best             []int32
	round, cycle     int
}

// New returns a Search that has built its first plan by cheapest insertion. The network has two stops or more.
func New(w *network.Network, seed uint64) *Search {
	s := &Search{
		w: w, random: rand.New(rand.NewPCG(seed, 0xf1ee7)), depots: w.Depots(), optional: w.Optional(), bestValue: math.Inf(1),
		isDepot: make([]bool, w.N), absences: make([]float64, w.N), scratch: make([]int32, w.N), cycle: firstCycle * w.N,
	}
	s.findEnds()
	s.survey()
	count := len(s.depots)
	s.plan = plan{
		trips: make([]trip, count), saved: make([]trip, count), isChanged: make([]bool, count),
		tripOf: make([]int32, w.N), spent: make([]float64, len(w.Budgets)),
	}
	empty := s.scratch
	for i := range empty {
		empty[i] = int32(i)
	}
	for k, depot := range s.depots {
		empty[depot] = s.depots[(k+1)%count]
	}
	s.load(empty)
	s.pending = append(s.pending, s.customers...)
	s.recreate()
	s.settle()
	s.work += int64(len(w.Cost) * (8 + 4*len(w.Resources)))
	return s
}

// findEnds tells depots from customers. A network without a depot gets a required stop as one, if it has any.
func (s *Search) findEnds() {
	if len(s.depots) == 0 || len(s.depots) == s.w.N {
		s.depots = append(s.w.Required(), 0)[:1]
	}
	for i := range int32(s.w.N) {
		if s.isDepot[i] = slices.Contains(s.depots, i); !s.isDepot[i] {
			s.customers = append(s.customers, i)
		}
	}
}

// Best returns the successors in the best plan so far, or nil, and a value that falls whenever they change.
func (s *Search) Best() (next []int32, value float64) { return s.best, s.bestValue }

// Submit has every plan judged from now on, and forgets the best, which was not.
func (s *Search) Submit(judge Judge) {
	s.judge, s.best, s.bestValue = judge, nil, math.Inf(1)
	s.round, s.cycle = 0, firstCycle*s.w.N
	s.settle()
}

// Adopt continues from a plan found elsewhere.
func (s *Search) Adopt(next []int32) {
	if depot := s.depots[0]; next[depot] != depot {
		s.load(next)
		s.settle()
	}
}

// settle makes the plan as it stands the current one.
func (s *Search) settle() {
	s.keep()
	s.pending, s.missing = append(s.pending[:0], s.customers...), s.missing[:0]
	s.accept(s.evaluate(math.Inf(1)))
}

// evaluate returns the cost of the plan with its penalties, or some value above
// limit if it is that high, and whether it meets all requirements.
func (s *Search) evaluate(limit float64) (value float64, feasible bool) {
	faults := 0.0
	for t := range s.trips {
		value, faults = value+s.trips[t].cost, faults+s.penalty*float64(s.trips[t].late)
	}
	for b, spent := range s.spent {
		faults += s.overspent(b, spent)
	}
	stops := s.customers
	if !s.optional {
		stops = s.pending
		for _, stop := range s.missing {
			if !slices.Contains(s.pending, stop) {
				faults += s.missed(stop)
			}
		}
	}
	for _, stop := range stops {
		if s.tripOf[stop] != absent {
			continue
		}
		if s.w.Allowed(stop, stop) {
			value += s.cost[s.w.At(stop, stop)]
		} else {
			faults += s.missed(stop)
		}
	}
	s.work += int64(len(s.trips) + len(stops))
	if faults == 0 && s.best == nil && math.IsInf(s.w.Length(s.successors(s.scratch)), 1) {
		faults = s.penalty
	}
	if s.judge == nil || value+faults > limit {
		return value + faults, faults == 0 && s.judge == nil
	}
	broken := s.w.N // a plan that the judge need not see is worse than any that it refuses
	if faults == 0 {
		var cost float64
		if cost, broken = s.judge(s.successors(s.scratch)); broken == 0 {
			return cost, true
		}
	}
	if s.best != nil {
		return math.Inf(1), false
	}
	return value + faults + s.penalty*float64(broken), false
}

// missed is the penalty for a required stop that is on no trip. It grows for those that are hard to place.
func (s *Search) missed(stop int32) float64 { return s.penalty * (1 + s.absences[stop]/float64(s.w.N)) }

func (s *Search) accept(value float64, feasible bool) {
	s.value = value + s.thrift()
	s.missing = s.missing[:0]
	if !feasible {
		for _, stop := range s.customers {
			if s.tripOf[stop] == absent && !s.w.Allowed(stop, stop) {
				s.missing = append(s.missing, stop)
			}
		}
		s.work += int64(s.w.N)
	} else if value < s.bestValue-1e-13*s.penalty && !math.IsInf(s.w.Length(s.successors(s.scratch)), 1) {
		s.best, s.bestValue = slices.Clone(s.scratch), value
	}
}

// Run searches for about the given work, and returns the work done since the last call.
// A Judge counts its own work, which it can report through Charge.
func (s *Search) Run(budget int64) (work int64) {
	for s.work < budget {
		if s.round++; s.round > s.cycle {
			s.round, s.cycle = 0, min(growth*s.cycle, math.MaxInt32/growth)
			if s.best != nil {
				s.Adopt(s.best)
			}
		}
		temperature := s.spacing * hot * math.Pow(cold/hot, float64(s.round)/float64(s.cycle))
		if s.best == nil {
			temperature += s.penalty / 8
			for _, stop := range s.missing {
				s.absences[stop]++
				s.value += s.penalty / float64(s.w.N)
			}
		}
		s.ruin()
		s.recreate()
		limit := s.value - s.thrift() + temperature*s.random.ExpFloat64()
		if value, feasible := s.evaluate(limit); value <= limit || feasible && s.best == nil {
			s.keep()
			s.accept(value, feasible)
		} else {
			s.undo()
		}
		s.work += 100
	}
	work, s.work = s.work, 0
	return work
}

// Charge counts work towards the budget of Run.
func (s *Search) Charge(work int64) { s.work += work }
