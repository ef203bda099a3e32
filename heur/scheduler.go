package heur

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/fathom-mip/fathom/internal/mip/budget"
	"github.com/fathom-mip/fathom/model"
)

const (
	// farkasEffort is the part of a dive's usual effort that Farkas diving gets
	// at the root, where it runs whether or not the budget allows.
	farkasEffort = 0.5
	// The effort of dives is stretched by up to mostStretch, and from the start by
	// subStretch in a sub-MIP, which is there for its solutions alone.
	subStretch, mostStretch = 2, 4
	// idleWork is the least work of the search between two looks at the budget.
	idleWork = 1e4
)

// Scheduler decides which heuristic runs when, and for how long. Heuristics
// get a share of the work that the search does itself, and take turns at it;
// success brings both more work and more turns. A Scheduler serves one goroutine.
type Scheduler struct {
	w   workspace
	all []heuristic
	// The heuristics with a fixed place at the root; nil if switched off.
	rounding, shifting, fixing, oneOpt, farkas *heuristic
	// farkasLast puts Farkas diving after the root's other heuristics, whose
	// budget it would otherwise use up.
	farkasLast bool

	budget  account
	weights lockWeights
	visit   int64 // counts the LP solutions at which heuristics took turns
	due     int64 // own work before which AtNode has nothing to do
	// offset turns the search's count of work into its own work, which leaves
	// out the heuristics' and goes on across restarts; own is the last reading.
	offset, own int64
	rootStart   int64 // own work when the present root began
	// stretch is a factor on the effort of dives. One that is cut short is wasted,
	// so it makes the next ones longer, and thereby fewer.
	stretch float64
	// unpolished is set while 1-opt has not seen the incumbent.
	unpolished bool
}

// NewScheduler returns the heuristics for a search s of p, which must minimise
// and have only continuous and integer columns. cols is the transpose of
// p.Rows. The configuration should have passed [Config.Validate].
func NewScheduler(p *model.Problem, cols *model.Matrix, s Search, c Config) *Scheduler {
	const stream = 0x68657572 // keeps these random numbers apart from others of the same seed
	h := &Scheduler{budget: account{sub: c.Sub}, stretch: 1}
	if c.Sub {
		h.stretch = subStretch
	}
	h.w = workspace{p: p, cols: cols, s: s, rng: rand.New(rand.NewPCG(c.Seed, stream))}
	h.assemble(c)
	return h
}

// Rebind moves the Scheduler to the problem of a restarted search. Statistics
// and the record of success carry over.
func (h *Scheduler) Rebind(p *model.Problem, cols *model.Matrix, s Search) {
	h.w = workspace{p: p, cols: cols, s: s, rng: h.w.rng}
	h.due, h.rootStart = 0, h.own
	h.offset = h.own - s.Work()
}

// BeforeLP runs what needs no LP solution.
func (h *Scheduler) BeforeLP() { h.polish() }

// AfterRootLP rounds the first LP solution.
func (h *Scheduler) AfterRootLP() {
	h.try(h.rounding, h.effort(quick()))
	h.try(h.shifting, h.effort(quick()))
	if h.try(h.fixing, h.effort(quick())) && !h.w.solved() && h.w.hasContinuous {
		h.try(h.fixing, h.effort(quick()))
	}
}

// DuringCuts runs the heuristics that are due after a round of cuts.
func (h *Scheduler) DuringCuts() {
	h.try(h.rounding, h.effort(quick()))
	h.takeTurns(0, 0)
}

// AfterCuts runs heuristics on the root's final LP solution. They may go into
// debt here, since a good solution now fixes columns for the whole tree.
func (h *Scheduler) AfterCuts() {
	if !h.farkasLast {
		h.diveFarkasAtRoot()
	}
	h.takeTurns(budget.RootAdvance*float64(h.ownWork()-h.rootStart), 0)
	if h.farkasLast {
		h.diveFarkasAtRoot()
	}
}

// diveFarkasAtRoot makes the first call of Farkas diving, whatever the budget.
func (h *Scheduler) diveFarkasAtRoot() {
	if h.farkas == nil || h.farkas.stats.Calls > 0 || !h.canRun() || !h.w.hasObjective {
		return
	}
	h.run(h.farkas, int64(farkasEffort*float64(h.effort(dive()))))
	h.polish()
	// The call was not a turn, so it does not put off the first one in the tree.
	h.farkas.turn, h.farkas.visit = 0, h.visit+1
}

// AtNode runs the heuristics that are due, at a node with a fractional LP
// solution. It returns at once when none is.
func (h *Scheduler) AtNode(n Node) {
	if h.ownWork() < h.due {
		return
	}
	h.polish()
	height := 0.0
	if s := h.w.s; h.w.solved() && s.Cutoff() > n.Bound && !math.IsInf(n.Bound, 0) {
		height = (s.LPObjective() - n.Bound) / (s.Cutoff() - n.Bound)
	}
	h.takeTurns(0, height)
}

// OnIncumbent tells the Scheduler of a new incumbent. It only takes note, and
// so may be called from within [Search.Offer].
func (h *Scheduler) OnIncumbent() { h.unpolished, h.due, h.budget.improvedAt = true, 0, h.own }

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
	h.own = h.w.s.Work() + h.offset
	return h.own
}

func (h *Scheduler) effort(k kind) int64 {
	effort := k.effort.Of(h.ownWork(), h.w.size())
	if k == dive() {
		return int64(h.stretch * float64(effort))
	}
	return effort
}

// takeTurns runs heuristics on the present LP solution while the budget, with
// the given credit, lasts. height places that solution in the gap, from 0 at
// the tree's bound to 1 at the cutoff.
func (h *Scheduler) takeTurns(credit, height float64) {
	h.visit++
	a := &h.budget
	a.earn(h.ownWork(), h.w.solved())
	for a.allows(credit, height) {
		e := h.next()
		if e == nil {
			a.forfeit()
			break
		}
		e.visit, a.clock = h.visit, max(a.clock, e.turn)
		if !h.try(e, h.effort(e.kind)) {
			return
		}
	}
	h.due = h.own + int64(h.budget.wait()+idleWork)
}

// next returns the heuristic whose turn it is, or nil if all have had this LP solution.
func (h *Scheduler) next() *heuristic {
	var next *heuristic
	for k := range h.all {
		e := &h.all[k]
		if !e.benched && e.visit != h.visit && h.ready(e) && (next == nil || e.turn < next.turn) {
			next = e
		}
	}
	return next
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

// canRun readies the workspace, and reports whether any heuristic can be of use.
func (h *Scheduler) canRun() bool {
	if h.w.s.Stopped() {
		return false
	}
	h.w.prepare()
	return len(h.w.integers) > 0
}

// try runs e, if it is switched on and can run, and polishes what it finds. It reports whether e ran.
func (h *Scheduler) try(e *heuristic, effort int64) bool {
	if e == nil || !h.ready(e) || !h.canRun() {
		return false
	}
	h.run(e, effort)
	h.polish()
	return true
}

// polish applies 1-opt to an incumbent that has not had it.
func (h *Scheduler) polish() {
	if h.unpolished && h.oneOpt != nil && h.ready(h.oneOpt) && h.canRun() {
		h.run(h.oneOpt, 0)
	}
	h.unpolished = false
}

// run calls e and keeps its record.
func (h *Scheduler) run(e *heuristic, effort int64) {
	s, stats := h.w.s, &e.stats
	start, improving := time.Now(), stats.Improving
	work, iterations, conflicts := s.Work(), s.LPIterations(), s.Conflicts()
	h.w.running = stats
	e.run(&h.w, work+effort)
	h.w.running = nil

	work = s.Work() - work
	h.offset -= work
	stats.Calls++
	stats.Work += work
	stats.LPIterations += s.LPIterations() - iterations
	stats.Conflicts += s.Conflicts() - conflicts
	stats.Time += time.Since(start)

	improved := stats.Improving > improving
	if improved {
		h.OnIncumbent()
	} else if e.kind == dive() && work >= effort {
		h.stretch = min(2*h.stretch, mostStretch)
	}
	h.budget.settle(e, float64(work), improved)
}
