package bnb

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/model"
)

const (
	// Workers sync after a share of their work so far, within these limits.
	syncShare                 = 0.05
	shortestSync, longestSync = 2e6, 4e7
	// longestSharedClause keeps sharing to the conflicts that are likely to matter elsewhere in the tree.
	longestSharedClause = 8
)

// workerStatus is a worker's state at its last sync, or the sum of several.
type workerStatus struct {
	spent    Effort
	work     int64
	open     int
	bound    float64
	bytes    int64
	done     float64 // the share of the tree that it has closed
	reserved int64   // nodes solved, or promised to it under a node limit
}

// bulletin holds, for each worker, what the others have posted since its last look.
type bulletin[T any] [][]T

func newBulletin[T any](workers int) bulletin[T] { return make(bulletin[T], workers) }

// trade posts a worker's news, and hands it that of the others.
func (b bulletin[T]) trade(id int, news []T, take func(T)) {
	for other := range b {
		if other != id {
			b[other] = append(b[other], news...)
		}
	}
	for _, item := range b[id] {
		take(item)
	}
	b[id] = b[id][:0]
}

func (w *worker) shareClause(literals []domain.Literal) {
	if len(literals) > 1 && len(literals) <= longestSharedClause {
		w.outbox = append(w.outbox, slices.Clone(literals))
	}
}

// sync waits for the worker's turn, trades knowledge and nodes with the others,
// and reports whether the search goes on.
func (w *worker) sync() bool {
	p, f := w.parallel, w.node
	f.Work()
	w.keepTime()
	p.clocks.Await(w.id)
	w.syncing = true
	w.tradeKnowledge()
	w.open.Give(&p.pool, len(p.clocks))
	if f.Cutoff < p.cutoff {
		p.cutoff = f.Cutoff
		p.pool.Prune(f.Cutoff, w.open.Close)
	}
	w.open.Take(&p.pool, len(p.clocks))
	w.tradeStatus()
	w.decideEnd()
	w.syncing = false

	now := w.threadWork()
	w.nextSync = now + int64(min(max(syncShare*float64(w.clockOffset+now), shortestSync), longestSync))
	if w.open.Len() == 0 { // idle time passes too
		w.clockOffset = max(w.clockOffset, p.clocks.Now(w.id)-now) + shortestSync/4
	}
	return !p.over && !p.aborted.Load()
}

func (w *worker) tradeKnowledge() {
	p, f, d := w.parallel, w.node, w.node.Domain
	store := f.Store
	store.AskExternal()
	p.external = min(p.external, store.External)
	store.External = p.external
	var best []*shared.Solution
	if store.Best != nil {
		best = store.Pool[:1]
	}
	p.solutions.trade(w.id, best, func(s *shared.Solution) {
		if !store.Halted {
			store.Add(s)
		}
	})
	p.rows.trade(w.id, f.Rows[w.rowsTraded:], func(row model.Row) { f.Rows = append(f.Rows, row) })
	w.rowsTraded = len(f.Rows)
	f.Follow()
	f.Refresh()

	p.clauses.trade(w.id, w.outbox, f.Analyzer.Adopt)
	w.outbox = w.outbox[:0]
	for side, bound := range d.Global {
		if bound > p.global[side] {
			p.global[side] = bound
		} else if bound < p.global[side] && d.Integer[domain.Side(side).Col()] {
			d.Establish(domain.Literal{Side: domain.Side(side), Value: p.global[side]})
		}
	}
	f.History.Exchange(p.history, w.agreed)
}

func (w *worker) tradeStatus() {
	p, f := w.parallel, w.node
	o := workerStatus{open: p.pool.Len(), bound: p.pool.Bound(), bytes: p.pool.Bytes()}
	for id, s := range p.statuses {
		if id != w.id {
			o.spent, o.bound = o.spent.Plus(s.spent), min(o.bound, s.bound)
			o.work += s.work
			o.open += s.open
			o.bytes += s.bytes
			o.done += s.done
			o.reserved += s.reserved
		}
	}
	f.Store.OtherWork = p.workBefore - w.startWork + o.work
	w.others, w.nodeQuota = o, math.MaxInt64
	if limit := w.tree.NodeLimit; limit > 0 {
		free, workers := limit-w.tree.Spent.Nodes-o.reserved-f.Count, int64(len(p.clocks))
		if w.nodeQuota = f.Count; w.open.Len() > 0 && free <= 0 {
			w.halt(shared.NodeLimit)
		} else if w.open.Len() > 0 {
			w.nodeQuota += (free + workers - 1) / workers
		}
	}
	p.statuses[w.id] = workerStatus{
		spent: w.spent(), work: w.threadWork() - w.startWork, open: w.open.Len(), bytes: w.open.Bytes(), done: w.open.Done, reserved: w.nodeQuota,
		bound: min(w.openBound(), min(f.Store.Pruned, f.Store.Unresolved)-f.Problem.Offset),
	}
}

func (w *worker) decideEnd() {
	p, f := w.parallel, w.node
	if !f.Store.Meter.Poll() { // not the node's meter, which would give subsolvers a turn while others wait
		w.halt(w.tree.StopStatus(f.Store))
	}
	switch {
	case p.over:
	case w.halted:
		p.over, p.status = true, w.status
	case f.Domain.Empty || w.open.Len()+w.others.open == 0:
		p.over, p.empty = true, true
	case w.id == 0 && w.wantsRestart():
		p.over, p.restart = true, true
	}
}
