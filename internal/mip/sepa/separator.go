// Package sepa finds cutting planes: inequalities that every integer solution
// satisfies and the current LP solution breaks.
//
// Most methods only choose a combination of LP rows. One shared pipeline then
// substitutes bounds (base.go), rounds or lifts (mir.go, cover.go), and makes
// the result safe (finish.go). All cuts pass through a pool, from which each
// round takes the best that are not nearly parallel.
package sepa

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// LP is a relaxation solved to optimality; see simplex.Solver for the methods.
// Its first rows are the problem's and the rest are valid cuts.
type LP interface {
	NumRows() int
	Row(i int) (index []int32, value []float64)
	RowBounds(i int) (lower, upper float64)
	X() []float64
	RowActivity() []float64
	Duals() []float64
	ReducedCosts() []float64
	BasicVars() []int32
	InverseRow(pos int) (rows []int32, y []float64)
	Work() int64
}

// Options configures a Separator. The zero value uses every method.
type Options struct {
	// ImpliedInteger is nil, or marks continuous columns that may be taken as whole.
	ImpliedInteger []bool
	Implications   []clique.Implication
	Seed           uint64
	// Off, if not nil, switches off the parts for which it returns true.
	Off   func(part string) bool
	Meter *work.Meter
}

// Effort says how hard a round tries.
type Effort uint8

// The efforts of a round.
const (
	Root     Effort = iota // every method that is not resting, and a choosy selection
	Thorough               // every method at length, and a generous selection
	Tree                   // the methods that have been yielding, with a small budget
	Pool                   // only look for broken cuts in the pool
)

// Batch is the cuts that a round selected, each scaled to about unit size.
type Batch struct {
	Rows         model.Matrix
	Lower, Upper []float64
	// Source names the part that each cut came from.
	Source []string
}

// method is a part with its schedule: after each fruitless round it rests
// twice as long as before.
type method struct {
	work.Record
	separate   func(*Separator)
	off        bool
	rest, wait int
	// latest is the number of its cuts that its last round selected.
	latest int
	// ran is whether it has its turn in this round, and foundBefore its count until then.
	ran         bool
	foundBefore int64
}

const (
	// A method's budget for a round is baseBudget plus budgetPerNonzero for each
	// nonzero of the problem. In the tree it gets one part in treeShare.
	baseBudget       = 100_000
	budgetPerNonzero = 40
	treeShare        = 8
	// A costly method makes leastTries attempts, and triesPerCut for each cut of its last round.
	leastTries, triesPerCut = 15, 4
	// longestRest is the most rounds that a fruitless method sits out.
	longestRest = 32
	// workScale converts entries touched here, at scattered places, into the
	// simplex method's cheaper unit.
	workScale = 3
	// checkInterval is the work between two looks at the clock.
	checkInterval = 1 << 16
)

// Separator generates, stores and selects cuts for one problem. It is not safe
// for concurrent use.
type Separator struct {
	p       *model.Problem
	options Options
	rng     *rand.Rand
	methods []method
	running source
	effort  Effort

	work, workEnd, nextCheck int64
	stopped                  bool

	point
	bounds varBounds
	pool   pool
	batch  Batch

	// Workspaces.
	combined, shifted, cut accumulator
	base                   base
	rounding               mirSpace
	covering               coverSpace
	flows                  []arc
	tableauRows            []ranked
	paths                  pathSpace
	mixing                 mixingSpace
	network                networkSpace
	images                 imageSpace
	parity                 paritySpace
	cliques                cliqueSpace
	entries                []entry
	columnBits             []uint64
	ranking                []ranked
}

// NewSeparator returns a Separator for p. Set-up waits for the first round.
func NewSeparator(p *model.Problem, o Options) *Separator {
	s := &Separator{p: p, options: o, rng: rand.New(rand.NewPCG(o.Seed, 0xc075))}
	for _, m := range methods() {
		s.methods = append(s.methods, method{Record: work.Record{Name: m.name}, separate: m.separate, off: o.Off != nil && o.Off(m.name)})
	}
	return s
}

// Round returns cuts that the solution of lp breaks. They are valid within the
// given bounds, which need not be the LP's own. The Batch is never nil, and is
// overwritten by the next round.
func (s *Separator) Round(lp LP, lower, upper []float64, effort Effort) *Batch {
	s.effort = effort
	s.batch.reset()
	if s.stopped = s.options.Meter.Stopped(); s.stopped {
		return &s.batch
	}
	if effort == Pool {
		s.selectCuts(lp.X(), lower, upper)
		return &s.batch
	}
	if !s.load(lp, lower, upper) {
		return &s.batch
	}
	for k := range s.fromPool() {
		m := &s.methods[k]
		if m.foundBefore, m.ran = m.Found, m.wait == 0 || effort == Thorough; m.ran {
			s.run(k)
		} else {
			m.wait--
		}
	}
	s.selectCuts(lp.X(), lower, upper)
	if s.batch.Rows.Len() == 0 && effort == Root {
		// The caller will stop at an empty round, so the resting methods get a last word.
		for k := range s.fromPool() {
			if !s.methods[k].ran {
				s.run(k)
			}
		}
		s.selectCuts(lp.X(), lower, upper)
	}
	s.addImages()
	for k := range s.fromPool() {
		m := &s.methods[k]
		if m.ran {
			m.latest = int(m.Found - m.foundBefore)
		}
		switch {
		case m.Found > m.foundBefore:
			m.rest, m.wait = 0, 0
		case m.ran:
			m.wait, m.rest = m.rest, min(2*m.rest+1, longestRest)
		}
	}
	return &s.batch
}

// run lets one method add cuts to the pool.
func (s *Separator) run(k source) {
	m := &s.methods[k]
	if m.off || s.stopped {
		return
	}
	budget := baseBudget + budgetPerNonzero*int64(s.p.NumNonzeros())
	switch s.effort {
	case Tree:
		budget /= treeShare
	case Thorough:
		budget *= 2
	}
	s.running, s.workEnd = k, s.work+budget
	start := time.Now()
	m.separate(s)
	m.Calls++
	m.Time += time.Since(start)
}

// tries returns how many costly attempts the running method may make: all that it
// likes at first, and then a multiple of its last yield.
func (s *Separator) tries() int {
	m := &s.methods[s.running]
	if m.Calls == 0 || s.effort == Thorough {
		return math.MaxInt
	}
	return leastTries + triesPerCut*m.latest
}

// spent reports whether the running method must stop.
func (s *Separator) spent() bool { return s.interrupted() || s.work > s.workEnd }

// interrupted reports whether the meter has stopped the round.
func (s *Separator) interrupted() bool {
	if s.work >= s.nextCheck {
		s.nextCheck = s.work + checkInterval
		s.stopped = s.options.Meter.Stopped()
	}
	return s.stopped
}

// Stats returns the record of each method. Found counts its cuts that were selected.
func (s *Separator) Stats() work.Stats {
	stats := make(work.Stats, len(s.methods))
	for k := range stats {
		stats[k] = s.methods[k].Record
	}
	return stats
}

// Work returns the effort spent so far, without that which the LP counts itself.
func (s *Separator) Work() int64 { return workScale * s.work }

func (b *Batch) reset() {
	b.Rows.Start, b.Rows.Index, b.Rows.Value = b.Rows.Start[:0], b.Rows.Index[:0], b.Rows.Value[:0]
	b.Lower, b.Upper, b.Source = b.Lower[:0], b.Upper[:0], b.Source[:0]
}
