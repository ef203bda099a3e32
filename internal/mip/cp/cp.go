// Package cp is the subsolver for schedules, packings and rosters, whose linear
// relaxations say little. It restates the problem over integers (discrete), and
// shares its work among strategies, by what they yield:
//
//   - search by lazy clause generation (lcg), for better solutions and for the proof;
//   - the same search under a guess at the objective, for lower bounds;
//   - the same search in neighbourhoods of the best solution;
//   - local search on the part that is a shop, a project (schedule) or a packing (packing);
//   - relaxations that keep only loads, solved as small MIPs;
//   - branch-and-price, where the problem falls into blocks (blocks).
package cp

import (
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// turn is the work that a strategy does at a time.
const turn = 1 << 20

// BoundFunc returns a lower bound on a small minimisation, within the meter's limit, and whether that is its optimum.
type BoundFunc func(p *model.Problem, meter *work.Meter) (bound float64, optimal bool)

// strategy is one way to spend work.
type strategy interface {
	// weight returns the share of the work that it asks for, beside the others' weights.
	weight() float64
	// run does about the given work, and returns how much.
	run(work int64) int64
}

type account struct {
	strategy
	credit float64
}

// Solver is the subsolver.
type Solver struct {
	*shared.Original
	relax    BoundFunc
	rng      *rand.Rand
	prospect prospect
	model    *discrete.Model
	accounts []account
	done     bool
	spent    int64
	yield    yield

	prover *searcher
	known  []int32 // the debug solution as a point of the model

	// Only solutions with limit ≥ Σ Costs and Objective ≥ floor are left.
	limit int64
	floor int32
	// proving is false once a point has been excluded that may hide a solution.
	proving bool

	guide     []int32 // the best solution or, while there is none, a hint
	guides    int     // how often the guide has changed
	solved    bool    // the guide is a solution
	incumbent []float64
}

// New returns the subsolver, or nil if a glance at the problem shows nothing for it.
func New(o *shared.Original, relax BoundFunc) *Solver {
	prospect := glance(o.Problem)
	if prospect == hopeless {
		return nil
	}
	return &Solver{Original: o, relax: relax, rng: rand.New(rand.NewPCG(o.Seed, 0)), prospect: prospect, limit: math.MaxInt64, floor: -lcg.MaxValue, proving: true}
}

// Step resumes the search for about the given work.
func (s *Solver) Step(budget int64) {
	defer s.retire()
	for end := s.spent + budget; s.spent < end && !s.done && s.Meter.Poll(); {
		if s.model == nil {
			if s.charge(s.begin(min(end-s.spent, turn))); s.yield.doubtful {
				return
			}
			continue
		}
		if s.follow(); s.done {
			return
		}
		k := s.next()
		if k < 0 {
			s.done = true
			return
		}
		used := max(s.accounts[k].run(turn), turn/100)
		s.accounts[k].credit -= float64(used)
		s.charge(used)
	}
}

// retire gives up the memory of a search that has ended.
func (s *Solver) retire() {
	if s.done && s.model != nil {
		s.model, s.accounts, s.prover = nil, nil, nil
		s.Meter.Release(s.footprint())
	}
}

func (s *Solver) charge(work int64) {
	s.spent += work
	s.Meter.Add(work)
}

// next returns the strategy that is owed most, after it has shared out what the last one took.
func (s *Solver) next() int {
	best := -1
	weights := make([]float64, len(s.accounts))
	total, debt := 0.0, 0.0
	for k, a := range s.accounts {
		if weights[k] = a.weight(); weights[k] > 0 {
			total, debt = total+weights[k], debt-a.credit
		}
	}
	for k := range s.accounts {
		if a := &s.accounts[k]; weights[k] > 0 {
			if a.credit += debt * weights[k] / total; best < 0 || a.credit > s.accounts[best].credit {
				best = k
			}
		}
	}
	return best
}

func (s *Solver) add(strategy strategy) { s.accounts = append(s.accounts, account{strategy: strategy}) }

// follow takes up what the other subsolvers have found.
func (s *Solver) follow() {
	if x := s.Incumbent(); len(x) > 0 && (s.incumbent == nil || &x[0] != &s.incumbent[0]) {
		s.incumbent, s.solved = x, true
		s.setGuide(s.model.Near(x))
		s.yield.overtaken()
	}
	s.demand(s.model.CostLimit(s.Cutoff()))
}

func (s *Solver) setGuide(point []int32) {
	s.guide = point
	s.guides++
}

// demand gives up the solutions with Σ Costs above limit.
func (s *Solver) demand(limit int64) {
	if s.limit = min(s.limit, limit); s.limit < int64(s.floor)*s.model.Unit {
		s.conclude()
	}
}

// raise records that no solution within the limit has its Objective below floor.
func (s *Solver) raise(floor int32) {
	if floor <= s.floor || s.done {
		return
	}
	s.floor = floor
	if s.demand(s.limit); !s.done && s.proving {
		before := s.Bound()
		if s.Prove(s.model.Value(floor)); !math.IsInf(before, 0) && s.Bound() != before {
			s.yield.doubtful = false
		}
	}
}

// conclude ends the search, because no solution within the limit is left.
func (s *Solver) conclude() {
	if s.proving && !s.done {
		if s.Problem.Maximize {
			s.Prove(math.Inf(-1))
		} else {
			s.Prove(math.Inf(1))
		}
	}
	s.done = true
}

// offer passes a point of the model to the store. It reports whether that leaves nothing to find with its integers.
func (s *Solver) offer(point []int32, source string) (sure bool) {
	try := s.Try
	if !s.model.Exact {
		try = s.TryIntegers
	}
	verdict := try(s.model.X(point), source)
	if x := s.Incumbent(); len(x) > 0 && (s.incumbent == nil || &x[0] != &s.incumbent[0]) {
		s.incumbent, s.solved = x, true
		s.setGuide(point)
		s.yield.improved(s.spent)
	}
	if verdict >= shared.NoBetter && s.model.Exact {
		s.demand(s.model.Cost(point) - 1)
	}
	s.demand(s.model.CostLimit(s.Cutoff()))
	return verdict != shared.Doubtful && s.model.Faithful(point)
}

// complete seeks a solution in which the hints hold. If there is none, they guide the search until there is a solution.
func (s *Solver) complete(hints []lcg.Lit, source string) (found bool, used int64) {
	const workPerVariable = 5000
	p := s.searcher()
	before := p.Work()
	p.Greedy = true
	if p.update(); p.Complete(hints, turn+workPerVariable*int64(p.NumVars())) {
		found = true
		s.offer(p.Point(), source)
	} else if !s.solved {
		point := append([]int32(nil), s.model.Lower...)
		s.model.Lean(point, hints)
		s.setGuide(point)
	}
	return found, p.Work() - before
}
