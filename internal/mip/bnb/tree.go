// Package bnb is branch-and-cut on a presolved problem: the root, the node loop,
// and the same tree on several threads. It is the subsolver that sets the pace
// for the others.
package bnb

import (
	"math"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/probing"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/work"
)

// The names of the parts in this package.
const (
	Heuristics = "heuristics"
	Restarts   = "restarts"
	Symmetry   = "symmetry"
)

// Relaxation is the source of a solution that an LP gave.
const Relaxation = "relaxation"

// Options configures a Tree. A limit of 0 is none.
type Options struct {
	Seed                              uint64
	Threads                           int
	NodeLimit, WorkLimit, MemoryLimit int64
	Heuristics                        heur.Config
	Off                               func(part string) bool
	// Heuristic keeps the effort of a heuristic's sub-MIP small.
	Heuristic bool
	// Profile asks for the effort by column.
	Profile bool

	// SubMIPSolver searches subproblems.
	SubMIPSolver func(shared.SubMIP, *work.Meter) shared.SubMIPResult
	// Populate adds the subsolvers that follow the presolved problem to the portfolio of a further thread.
	Populate func(*portfolio.Portfolio)
	// OnProgress, if not nil, is called when the bound may have moved, and OnPoll at each poll of the meter.
	OnProgress, OnPoll func()
	// Yield, if not nil, is told now and then how many nodes are open. With true it ends the search as at the work limit.
	Yield func(open int) bool
}

// Effort is what a search has spent, beside work.
type Effort struct{ Nodes, Iterations, Conflicts int64 }

// Plus returns the sum.
func (e Effort) Plus(other Effort) Effort {
	return Effort{e.Nodes + other.Nodes, e.Iterations + other.Iterations, e.Conflicts + other.Conflicts}
}

// Tree is the tree search of one instance, through all its restarts.
type Tree struct {
	Options
	// Spent, Parts and the counts by column of the base cover the searches that have ended.
	Spent                      Effort
	Parts                      work.Stats
	Branchings, ConflictsByCol []int64
	Restarts                   int64
	// RootBound is the bound before any branching.
	RootBound float64
	// RootIterations is what the first LP took.
	RootIterations int64

	store     *shared.Store
	portfolio *portfolio.Portfolio
	scheduler *heur.Scheduler // the lead's, which carries its record across restarts
	lead      *worker         // on the caller's thread; nil between searches
	// patient is set once a long tree has shown that cuts deserve more effort.
	patient bool
	// helped is the record of the heuristics on other threads, and of the use of their conflicts.
	helped work.Stats
}

// New returns a Tree for the thread of a store and its portfolio. It observes the store's meter.
func New(store *shared.Store, p *portfolio.Portfolio, o Options) *Tree {
	t := &Tree{Options: o, RootBound: math.Inf(-1), store: store, portfolio: p}
	store.Meter.Observe(func() bool {
		if t.OnPoll != nil {
			t.OnPoll()
		}
		return t.mayGoOn(store) && (t.lead == nil || t.lead.keepTime())
	})
	return t
}

func (t *Tree) mayGoOn(s *shared.Store) bool { return !s.Halted && !s.Settled() && !t.outOfWork(s) }

func (t *Tree) outOfWork(s *shared.Store) bool { return t.WorkLimit > 0 && s.Work() >= t.WorkLimit }

// StopStatus says why the meter of a store's thread has stopped.
func (t *Tree) StopStatus(s *shared.Store) shared.Status {
	switch {
	case s.Halted:
		return s.Status
	case t.outOfWork(s):
		return shared.WorkLimit
	}
	return shared.Stopped
}

// Result is the end of the search of one presolved problem.
type Result struct {
	// Bound is the least bound of an open node, constant included, and Open lists those if a limit came.
	Bound float64
	Open  []*tree.Node
	// Restart asks for the problem to be presolved again.
	Restart bool
	// Strengthened is the problem with the global bounds and the tight cuts, if there is a restart or an open node.
	Strengthened problem.Instance
	// Start is what was learnt, for Strengthened, and RootBasis the basis before any cut.
	Start     problem.WarmStart
	RootBasis []simplex.VarStatus
	// Feasible is a solution of the base, if the problem is unbounded.
	Feasible []float64
}

// Search solves the root and then the tree of p, until it is done or a limit or
// a restart comes. A limit halts the store.
func (t *Tree) Search(p *problem.Presolved, start problem.WarmStart) Result {
	t.store.Rest = max(t.store.Rest, start.Rest)
	if start.History == nil {
		start.History = history.New(p.NumCols())
	}
	if !t.store.Meter.Reserve(workerBytes(p)) {
		t.store.Halt(shared.MemoryLimit)
		return Result{Bound: math.Inf(-1), Start: start}
	}
	view := &shared.View{
		Findings: &shared.Findings{SubMIPSolver: t.SubMIPSolver},
		Problem:  p, Store: t.store, Meter: t.store.Pace.Sub(0), Seed: t.Seed,
	}
	before, f := t.store.Work(), focus.New(view, start.History)
	if view.Meter.Stopped() {
		t.store.Halt(t.StopStatus(t.store))
		t.store.Meter.Release(workerBytes(p))
		return Result{Bound: math.Inf(-1), Start: start}
	}
	f.Off = t.Off(focus.Conflicts)
	w := newWorker(t, 0, f, t.portfolio, nil)
	t.lead, w.workBefore, w.rootBasis, w.reserved = w, before, start.Basis, workerBytes(p)
	w.search()
	t.lead = nil
	t.portfolio.Bind(nil)
	probing.Detach(t.scheduler)
	t.store.Meter.Release(w.reserved + view.Held)

	result := Result{Bound: w.bound(), RootBasis: w.rootBasis, Feasible: w.feasible, Start: problem.WarmStart{History: f.History}}
	if w.halted && w.open.Len() > 0 || w.status == shared.Unbounded {
		t.store.Halt(w.status)
		result.Open = w.open.Nodes()
	}
	t.collect(w)
	if result.Restart = w.restart && !t.store.Halted; result.Restart || len(result.Open) > 0 {
		result.Strengthened, result.Start.Basis = strengthened(f)
	}
	if result.Restart {
		t.Restarts++
		t.Parts.Add(work.Record{Name: Restarts, Calls: 1})
	}
	return result
}

// collect adds a worker's records to the Tree's.
func (t *Tree) collect(w *worker) {
	f := w.node
	f.Work()
	t.Spent = t.Spent.Plus(w.spent())
	t.Parts.Add(f.Record, w.brancher.Record, w.fixer.Record, w.orbits.record)
	t.Parts.Add(w.cuts.Stats()...)
	t.helped.Add(f.ConflictUses()...)
	if !t.Profile {
		return
	}
	if n := f.Problem.Base.NumCols(); t.Branchings == nil {
		t.Branchings, t.ConflictsByCol = make([]int64, n), make([]int64, n)
	}
	for j, origin := range f.Problem.BaseOrigin {
		t.Branchings[origin] += w.branchings[j]
		t.ConflictsByCol[origin] += f.ConflictsByCol[j]
	}
}

// Standing returns the effort so far, the number of open nodes, and a bound on all solutions.
func (t *Tree) Standing() (spent Effort, open int, bound float64) {
	w := t.lead
	if w == nil {
		return t.Spent, 0, t.store.Bound
	}
	bound = max(t.store.Bound, min(w.bound(), t.store.Pruned, t.store.Unresolved))
	return w.totalSpent(), w.open.Len() + w.others.open, bound
}

// HeuristicStats returns the records of the heuristics and the subsolvers, on all threads.
func (t *Tree) HeuristicStats() work.Stats {
	stats := heuristicStats(t.scheduler, t.portfolio)
	stats.Add(t.helped...)
	return stats
}

func heuristicStats(scheduler *heur.Scheduler, p *portfolio.Portfolio) (stats work.Stats) {
	if scheduler != nil {
		for _, h := range scheduler.Stats() {
			stats = append(stats, work.Record{
				Name: h.Name, Calls: h.Calls, Found: h.Solutions, Improving: h.Improving, Conflicts: h.Conflicts,
				PathLength: h.PathLength, LPIterations: h.LPIterations, Work: h.Work, Time: h.Time,
			})
		}
	}
	stats.Add(p.Stats()...)
	return stats
}
