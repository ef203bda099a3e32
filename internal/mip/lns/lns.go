// Package lns is large neighbourhood search: it fixes most integer columns, by
// one of several rules, and solves the rest as a sub-MIP. The rules take turns by
// fair queueing, and success brings more of them.
package lns

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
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
	// Long after the last improvement only staleNeed of it is.
	neededShare, staleNeed = 0.7, 0.3
	// runShare is added for each unit of promise beyond 1, in full once the tree has done well over runWork.
	runShare, runWork = 0.1, 2e8
	// One neighbourhood takes at most this much work, plus so many passes: many small ones do better than a few large.
	mostEffort, mostPasses = 3e7, 80
	// One that an LP solution guides spans the whole problem and gains more at once, so it may take this many times as much.
	guidedFactor = 3
	// While the gap exceeds wideGap, the first search that needs no incumbent may take as much work as the tree has.
	wideGap = 0.05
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
	// large keeps it to long searches of problems whose columns are mostly continuous.
	large bool
	// restrict narrows s.lower and s.upper, to the size that n asks for. It
	// reports whether the result is worth a search.
	restrict func(s *search, n *size) bool
}

// rules lists them in the order of their first turns.
func rules() []rule {
	return []rule{
		{name: "rens", lp: true, restrict: (*search).restrictToRoundings},
		{name: "rins", solutions: 1, lp: true, restrict: (*search).restrictToAgreement},
		{name: "mutation", solutions: 1, restrict: (*search).restrictToRegion},
		{name: "window", solutions: 1, large: true, restrict: (*search).restrictToWindow},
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
	needed := neededShare * s.Store.Need() * (staleNeed + (1-staleNeed)*budget.Recency(s.Store.Pace.Used(), s.Store.ImprovedAt))
	if s.Relaxation.Serial == 0 { // The first LP is worth more than any neighbourhood.
		return (share + needed/2) / 3
	}
	// A run of successes shows that the incumbent is poor, whatever the tree may do.
	promise, spent := budget.Promise(1), float64(s.Store.Pace.Used())
	for k := range s.neighbourhoods {
		promise = max(promise, s.neighbourhoods[k].promise)
	}
	run := runShare * float64(promise-1) * min(s.Store.OpenGap()/wideGap, 1) * spent / (spent + runWork)
	return share + needed + run
}

// next returns the neighbourhood whose turn it is, or nil.
func (s *search) next() (next *neighbourhood) {
	serial := s.Relaxation.Serial
	longLP := s.Store.Pace.Used() > max(longLPPasses*s.Problem.Size(), longLPWork)
	for k := range s.neighbourhoods {
		n := &s.neighbourhoods[k]
		ready := len(s.Store.Pool) >= n.solutions && (serial > 0 && n.served <= serial || !n.lp && longLP)
		ready = ready && (!n.large || longLP && 2*len(s.Problem.Integers) < s.Problem.NumCols())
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
	most := mostEffort + mostPasses*s.Problem.Size()
	if n.lp {
		most *= guidedFactor
	}
	effort = min(effort, most+s.Store.Pace.Used()/200)
	if n.solutions == 0 && n.record.Calls == 1 && s.Store.OpenGap() > wideGap {
		effort = max(effort, s.Store.Pace.Used())
	}
	value := s.Store.Value()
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
	repaid := s.Store.Repaid(value, used)
	if repaid == 1 && !n.lp { // It keeps the turn.
		return
	}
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
	var basis []simplex.VarStatus
	if n.lp {
		basis = s.Relaxation.Basis
	}
	result, verdict := s.SolveFrom(basis, s.lower, s.upper, subMIPNodes, start+effort-s.Meter.Used()), shared.Refuted
	if result.X != nil {
		verdict, _ = s.Try(result.X, shared.LPSolution, n.name)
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
