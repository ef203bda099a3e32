// Package lns is large neighbourhood search: it fixes most integer columns, by
// one of several rules, and solves the rest as a sub-MIP. The rules take turns by
// fair queueing, and success brings more of them.
package lns

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/budget"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
)

// Name switches all neighbourhoods off.
const Name = "neighbourhoods"

const (
	// subMIPNodes limits the tree of a neighbourhood.
	subMIPNodes = 500
	// neededShare is added to the usual share as far as the search needs better solutions.
	neededShare = 0.4
	// One neighbourhood takes at most this much work, plus so many passes: many small ones do better than a few large.
	mostEffort, mostPasses = 1e8, 200
	// mostRepeats is how often a neighbourhood may be searched again at one LP solution.
	mostRepeats = 3
	// Neighbourhoods are searched before there is an LP solution once the tree
	// has spent this many passes over the problem, and this much work.
	longLPPasses, longLPWork = 500, 5e7
	// sortWork is the work of sorting, per element.
	sortWork = 30
)

// rule is a kind of neighbourhood.
type rule struct {
	name string
	// It needs so many solutions in the pool, and perhaps an LP solution.
	solutions int
	lp        bool
	// restrict narrows s.lower and s.upper, to the size that n asks for. It
	// reports whether the result is worth a search.
	restrict func(s *search, n *size) bool
}

// rules lists them in the order of their first turns.
func rules() []rule {
	return []rule{
		{"rens", 0, true, (*search).restrictToRoundings},
		{"rins", 1, true, (*search).restrictToAgreement},
		{"mutation", 1, false, (*search).restrictToRegion},
	}
}

// PartNames returns the names of the neighbourhoods.
func PartNames() (names []string) {
	for _, r := range rules() {
		names = append(names, r.name)
	}
	return names
}

type neighbourhood struct {
	rule
	size
	record  work.Record
	promise budget.Promise
	turn    float64 // the lowest runs next
	served  int64   // the last LP solution that it has had, plus one
	repeats int
}

// search is the subsolver.
type search struct {
	*shared.View
	rng            *rand.Rand
	neighbourhoods []neighbourhood
	clock          float64 // the latest turn taken
	lower, upper   []float64
	ranking        []ranked
}

// New returns the subsolver, with the neighbourhoods that are not switched off.
func New(off func(string) bool) portfolio.Follower {
	s := &search{}
	for _, r := range rules() {
		if !off(r.name) {
			s.neighbourhoods = append(s.neighbourhoods, neighbourhood{rule: r, size: size{scale: 1}, record: work.Record{Name: r.name}, promise: 1})
		}
	}
	return s
}

func (s *search) Bind(v *shared.View) {
	const stream = 0x6c6e73 // keeps these random numbers apart from others of the same seed
	if s.View = v; s.rng == nil {
		s.rng = rand.New(rand.NewPCG(v.Seed, stream))
	}
	for k := range s.neighbourhoods {
		s.neighbourhoods[k].served = 0
	}
}

func (s *search) Stats() (stats work.Stats) {
	for _, n := range s.neighbourhoods {
		stats = append(stats, n.record)
	}
	return stats
}

func (s *search) Share() float64 {
	_, share := budget.Shares(s.Store.Pace.Used(), s.Store.ImprovedAt, s.Solved())
	return share + neededShare*s.Store.Need()
}

// next returns the neighbourhood whose turn it is, or nil.
func (s *search) next() (next *neighbourhood) {
	serial := s.Relaxation.Serial
	longLP := s.Store.Pace.Used() > max(longLPPasses*s.Problem.Size(), longLPWork)
	for k := range s.neighbourhoods {
		n := &s.neighbourhoods[k]
		ready := len(s.Store.Pool) >= n.solutions && (serial > 0 && n.served <= serial || !n.lp && longLP)
		if ready && (next == nil || n.turn < next.turn) {
			next = n
		}
	}
	return next
}

// Step searches one neighbourhood, with an effort of its own choosing.
func (s *search) Step(int64) {
	n := s.next()
	if n == nil || len(s.Problem.Integers) == 0 {
		return
	}
	call, start, iterations := n.record.Begin(), s.Meter.Used(), s.Iterations
	effort := budget.Effort{Share: 0.25, Passes: 3000}.Of(s.Store.Pace.Used(), s.Problem.Size())
	effort = min(effort, mostEffort+mostPasses*s.Problem.Size()+s.Store.Pace.Used()/200)
	verdict := s.solve(n, start, effort)
	used, improved := s.Meter.Used()-start, verdict == shared.Improving
	call.End(0)
	if verdict >= shared.NoBetter {
		n.record.Found++
	}
	if improved {
		n.record.Improving++
	}
	n.record.Work += used
	n.record.LPIterations += s.Iterations - iterations

	s.clock, n.promise = max(s.clock, n.turn), n.promise.After(improved)
	n.turn = s.clock + float64(used)/float64(n.promise)
	// A neighbourhood that paid, or was too small, is another one now.
	if n.repeats++; !improved && 10*used >= effort || n.repeats > mostRepeats {
		n.served, n.repeats = s.Relaxation.Serial+1, 0
	}
}

func (s *search) solve(n *neighbourhood, start, effort int64) shared.Verdict {
	s.lower, s.upper = append(s.lower[:0], s.Lower...), append(s.upper[:0], s.Upper...)
	s.Meter.Add(int64(len(s.lower)))
	s.Relaxation.Used = s.Relaxation.Used || n.lp
	if !n.restrict(s, &n.size) || !s.Meter.Poll() {
		return shared.Refuted
	}
	result, verdict := s.SolveWithin(s.lower, s.upper, subMIPNodes, start+effort-s.Meter.Used()), shared.Refuted
	if result.X != nil {
		verdict, _ = s.Try(result.X, shared.Guess, n.name)
	}
	n.adapt(result.Complete(), verdict == shared.Improving, float64(s.Meter.Used()-start)/float64(effort))
	return verdict
}

// ranked is a column with a sort key.
type ranked struct {
	key float64
	col int32
}

// rank returns the open integer columns by rising key.
func (s *search) rank(key func(j int32) float64) []ranked {
	list := s.ranking[:0]
	for _, j := range s.Problem.Integers {
		if s.lower[j] < s.upper[j] {
			list = append(list, ranked{key(j), j})
		}
	}
	slices.SortFunc(list, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.key, b.key), int(a.col-b.col)) })
	s.ranking = list
	s.Meter.Add(int64(len(s.Problem.Integers) + sortWork*len(list)))
	return list
}

// fixToIncumbent fixes a column to its value in the incumbent, if the bounds still allow that.
func (s *search) fixToIncumbent(j int32) {
	if v := s.Incumbent()[j]; s.lower[j] <= v && v <= s.upper[j] {
		s.lower[j], s.upper[j] = v, v
	}
}
