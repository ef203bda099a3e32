package bnb

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/model"
)

// Other threads join a tree that has cost this much work, a few milliseconds, and has this many open nodes.
const parallelWork, parallelNodes = 5e6, 4

// threadState is a worker's own part in a search on several threads.
type threadState struct {
	parallel *parallelTree // nil while the worker is alone
	others   workerStatus  // with the pool
	// The worker's clock is its thread's work plus clockOffset.
	clockOffset, nextSync int64
	syncing               bool
	nodeQuota             int64
	// startWork is the thread's work when the others joined.
	startWork  int64
	agreed     *history.History // the shared history at the last sync
	outbox     [][]domain.Literal
	rowsTraded int // of the view's Rows
}

func (w *worker) mayUseThreads() bool { return w.tree.Threads > 1 && w.node.Store.Debug == nil }

func (w *worker) wantsThreads() bool {
	return w.mayUseThreads() && w.open.Len() >= parallelNodes && w.workBefore+w.node.Work()-w.brancher.RootWork >= parallelWork
}

// clone returns a worker for another thread, with the same bounds, LP and
// knowledge. w must be at the root. The clone has so many bytes, and stops when goOn says so.
func (w *worker) clone(id int, room int64, goOn func() bool) *worker {
	f, t := w.node, w.tree
	f.Work()
	store := f.Store.Fork(room)
	p := portfolio.New(store)
	t.Populate(p)
	view := f.Fork(store, store.Pace.Sub(0), t.Seed+uint64(id)<<32)
	c := newWorker(t, id, f.Clone(view), p, w)
	store.Meter.Observe(func() bool { return t.mayGoOn(store) && goOn() })
	return c
}

// threadWork returns the work of the worker's thread, subsolvers included.
func (w *worker) threadWork() int64 {
	w.node.Work()
	return w.node.Store.Meter.Used()
}

// searchInParallel finishes the tree on all threads, and leaves w holding what is still open.
// It does nothing, and reports false, if there is no memory for another thread.
func (w *worker) searchInParallel() bool {
	further, room := w.lend(w.tree.Threads - 1)
	if further == 0 {
		return false
	}
	f, threads := w.node, further+1
	defer f.Meter.Release(int64(further) * room)
	f.Retreat(0)
	w.lpAt = nil
	f.Propagate()
	p := &parallelTree{
		clocks: portfolio.NewClocks(threads), history: f.History.Clone(), cutoff: f.Cutoff, global: slices.Clone(f.Domain.Global),
		statuses: slices.Repeat([]workerStatus{{bound: math.Inf(1)}}, threads), external: f.Store.External,
		clauses: newBulletin[[]domain.Literal](threads), rows: newBulletin[model.Row](threads), solutions: newBulletin[*shared.Solution](threads),
	}
	workers := []*worker{w}
	for id := 1; id < threads; id++ {
		workers = append(workers, w.clone(id, room, func() bool { return workers[id].keepTime() }))
	}
	p.workBefore = w.threadWork()
	for _, member := range workers {
		member.parallel, member.agreed, member.rowsTraded = p, f.History.Clone(), len(f.Rows)
		member.startWork = member.threadWork()
		member.clockOffset = -member.startWork
		member.node.OnClause = member.shareClause
	}
	errs := make([]error, threads)
	func() {
		var running sync.WaitGroup
		defer running.Wait()
		for _, member := range workers[1:] {
			running.Go(func() { errs[member.id] = portfolio.Guard(member.collaborate) })
		}
		w.collaborate()
	}()
	w.join(workers[1:], errs)
	return true
}

// collaborate solves nodes, and syncs when that is due or it has none left.
func (w *worker) collaborate() {
	p, finished := w.parallel, false
	defer func() {
		if !finished {
			p.aborted.Store(true)
		}
		p.clocks.Advance(w.id, portfolio.Never)
	}()
	if w.id != 0 {
		w.portfolio.Bind(w.node.View)
	}
	for w.sync() {
		for w.threadWork() < w.nextSync && w.node.Count < w.nodeQuota && w.step() {
		}
	}
	finished = true
}

// keepTime publishes the thread's work, and reports whether it should go on.
func (w *worker) keepTime() bool {
	p := w.parallel
	if p != nil && !w.syncing {
		p.clocks.Advance(w.id, w.clockOffset+w.node.Store.Meter.Used())
	}
	return p == nil || !p.aborted.Load()
}

// join gathers the results and the open nodes of the other threads in the lead.
func (w *worker) join(members []*worker, errs []error) {
	p, t, f := w.parallel, w.tree, w.node
	w.threadState, w.restart = threadState{others: workerStatus{bound: math.Inf(1)}}, p.restart
	f.OnClause, f.Store.OtherWork = nil, 0
	if w.halted = false; p.over && !p.restart && !p.empty {
		w.halt(p.status)
	}
	for n := range p.pool.All {
		w.open.Enqueue(n)
	}
	for _, m := range members {
		if errs[m.id] != nil {
			f.Store.Fail(errs[m.id])
			continue
		}
		t.collect(m)
		t.helped.Add(heuristicStats(m.scheduler, m.portfolio)...)
		f.Store.Join(m.node.Store)
		if m.feasible != nil {
			w.feasible, w.halted, w.status = m.feasible, true, shared.Unbounded
		}
		for _, n := range m.open.Nodes() {
			w.open.Enqueue(n)
		}
	}
	if f.Follow(); p.empty {
		w.open.Clear()
	}
}

// parallelTree is what the workers of a presolved problem share. A worker touches it only in its turn.
type parallelTree struct {
	clocks  portfolio.Clocks
	aborted atomic.Bool // by a panic

	solutions bulletin[*shared.Solution]
	clauses   bulletin[[]domain.Literal]
	rows      bulletin[model.Row]
	external  float64
	history   *history.History
	global    []float64 // bounds by side
	pool      tree.Queue
	cutoff    float64 // to which the pool is pruned

	statuses   []workerStatus
	workBefore int64 // of the whole search, when the threads began

	over, restart, empty bool
	status               shared.Status
}
