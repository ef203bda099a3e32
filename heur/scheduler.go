package heur

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/fathom-mip/fathom/model"
)

// Scheduler decides which heuristic runs when, and for how long. Each may do a
// share of the work that the search does itself; the share grows with success
// and shrinks with failure. A Scheduler serves one goroutine.
type Scheduler struct {
	w   workspace
	all []heuristic
	// The heuristics with a fixed place at the root; nil if switched off.
	jump, rounding, shifting, fixing, oneOpt, farkas *heuristic

	weights lockWeights
	sub     bool
	haveLP  bool
	rounds  int   // of cuts, at this root
	spent   int64 // work of all heuristics
	due     int64 // own work before which AtNode has nothing to do
	// offset turns the search's count into ownWork, which goes on across restarts.
	offset, lastOwnWork int64
	// unpolished is set while 1-opt has not seen the incumbent.
	unpolished bool
}

// NewScheduler returns the heuristics for a search s of p, which must minimise
// and have only continuous and integer columns. cols is the transpose of
// p.Rows. The configuration should have passed [Config.Validate].
func NewScheduler(p *model.Problem, cols *model.Matrix, s Search, c Config) *Scheduler {
	const stream = 0x68657572 // keeps these random numbers apart from others of the same seed
	h := &Scheduler{sub: c.Sub}
	h.w = workspace{p: p, cols: cols, s: s, rng: rand.New(rand.NewPCG(c.Seed, stream))}
	h.assemble(c)
	return h
}

// Rebind moves the Scheduler to the problem of a restarted search. Statistics
// and the record of success carry over.
func (h *Scheduler) Rebind(p *model.Problem, cols *model.Matrix, s Search) {
	h.w = workspace{p: p, cols: cols, s: s, rng: h.w.rng}
	h.haveLP, h.rounds, h.due = false, 0, 0
	h.offset = h.lastOwnWork - s.Work() // the new search may count from zero
}

// BeforeLP runs what needs no LP solution.
func (h *Scheduler) BeforeLP() {
	const passes, most = 20, 2e7
	h.try(h.jump, min(passes*h.w.size(), most))
}

// AfterRootLP rounds the first LP solution.
func (h *Scheduler) AfterRootLP() {
	h.haveLP = true
	h.try(h.rounding, h.effort(quick))
	h.try(h.shifting, h.effort(quick))
	h.try(h.fixing, h.effort(quick))
}

// DuringCuts rounds the LP solution after a round of cuts.
func (h *Scheduler) DuringCuts() {
	h.haveLP = true
	h.rounds++
	h.try(h.rounding, h.effort(quick))
	if h.rounds&(h.rounds-1) == 0 { // rounds 1, 2, 4, 8, …
		h.try(h.shifting, h.effort(quick))
	}
}

// AfterCuts runs the heuristics of the root's final LP solution.
func (h *Scheduler) AfterCuts() {
	h.haveLP = true
	if h.w.prepare(); h.w.hasObjective {
		h.try(h.farkas, h.effort(dive))
	}
	// The others run in turn while the root's allowance lasts, and in any case
	// until there is a solution. Those left over are first in the tree.
	const rootShare = 0.5
	for k := range h.all {
		e := &h.all[k]
		if !e.rootOnly && e != h.farkas && e.kind != quick && e.due <= h.ownWork() &&
			(!h.w.solved() || float64(h.spent) < rootShare*float64(h.ownWork())) {
			h.try(e, h.effort(e.kind))
		}
	}
}

// AtNode runs the heuristics that are due, at a node with a fractional LP
// solution. It returns at once when none is.
func (h *Scheduler) AtNode(Node) {
	if h.ownWork() < h.due {
		return
	}
	h.haveLP = true
	h.polish()
	var next *heuristic
	for k := range h.all {
		if e := &h.all[k]; !e.rootOnly && h.ready(e) && (next == nil || e.due < next.due) {
			next = e
		}
	}
	switch {
	case next == nil:
		h.due = math.MaxInt64
	case next.due > h.ownWork():
		h.due = next.due
	default:
		h.try(next, h.effort(next.kind))
	}
}

// OnIncumbent tells the Scheduler of a new incumbent. It only takes note, and
// so may be called from within [Search.Offer].
func (h *Scheduler) OnIncumbent() { h.unpolished, h.due = true, 0 }

// Running returns the name of the heuristic now running, or "".
func (h *Scheduler) Running() string {
	if h.w.running == nil {
		return ""
	}
	return h.w.running.Name
}

// Stats returns the record of each heuristic that is switched on.
func (h *Scheduler) Stats() []Stats {
	stats := make([]Stats, len(h.all))
	for k := range h.all {
		stats[k] = h.all[k].stats
	}
	return stats
}

// ownWork is the work that the search has done outside heuristics.
func (h *Scheduler) ownWork() int64 {
	h.lastOwnWork = h.w.s.Work() + h.offset
	return h.lastOwnWork
}

// effort returns the most work that one call may do.
func (h *Scheduler) effort(k kind) int64 {
	own, size := h.ownWork(), h.w.size()
	switch k {
	case quick:
		return 50*size + own/10
	case dive:
		return 100*size + min(own, 2000*size+own/20)
	}
	return 200*size + min(own, 5000*size+own/20)
}

func (h *Scheduler) ready(e *heuristic) bool {
	switch e.need {
	case noSolution:
		return !h.w.solved()
	case incumbent:
		return h.w.s.Incumbent() != nil
	}
	return true
}

// try runs e, if it is switched on and can run, and then polishes what it found.
func (h *Scheduler) try(e *heuristic, effort int64) {
	if e == nil || !h.ready(e) || h.w.s.Stopped() {
		return
	}
	if h.w.prepare(); len(h.w.integers) == 0 {
		e.due = math.MaxInt64
		return
	}
	// A new incumbent may have closed the node.
	if e.kind != quick && h.haveLP && h.w.s.LPObjective() >= h.w.s.Cutoff() {
		return
	}
	h.run(e, effort)
	h.polish()
}

// polish applies 1-opt to an incumbent that has not had it.
func (h *Scheduler) polish() {
	if h.unpolished && h.oneOpt != nil && h.ready(h.oneOpt) && !h.w.s.Stopped() {
		h.w.prepare()
		h.run(h.oneOpt, 0)
	}
	h.unpolished = false
}

// run calls e and settles its account.
func (h *Scheduler) run(e *heuristic, effort int64) {
	s, stats := h.w.s, &e.stats
	before, start := *stats, time.Now()
	work, iterations, conflicts := s.Work(), s.LPIterations(), s.Conflicts()
	h.w.running = stats
	e.run(&h.w, work+effort)
	h.w.running = nil

	work = s.Work() - work
	h.spent += work
	h.offset -= work
	stats.Calls++
	stats.Work += work
	stats.LPIterations += s.LPIterations() - iterations
	stats.Conflicts += s.Conflicts() - conflicts
	stats.Time += time.Since(start)

	if stats.Improving > before.Improving {
		h.OnIncumbent()
		e.promise = min(max(2*e.promise, 2), maxPromise)
	} else {
		e.promise = max(e.promise*promiseDecay, minPromise)
	}
	share := e.share * e.promise
	if !h.w.solved() {
		share *= searchingBoost
	}
	e.due = h.ownWork() + int64(float64(work+callWork)/share)
}

const (
	maxPromise     = 8
	minPromise     = 0.1
	promiseDecay   = 0.85
	searchingBoost = 3
	// callWork is the fixed cost of running any heuristic.
	callWork = 500
)
