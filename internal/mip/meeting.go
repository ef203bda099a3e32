package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

// longestSharedClause keeps sharing to the conflicts that are likely to matter elsewhere in the tree.
const longestSharedClause = 8

type sharedClause struct {
	author   int
	literals []domain.Literal
}

func (w *worker) shareClause(literals []domain.Literal) {
	if w.team != nil && len(literals) > 1 && len(literals) <= longestSharedClause {
		w.outbox = append(w.outbox, slices.Clone(literals))
	}
}

// meet waits for the worker's turn, trades knowledge and nodes with the team,
// and reports whether the search goes on.
func (w *worker) meet() bool {
	t := w.team
	w.advanceClock(0)
	t.clocks.await(w.id)
	w.meeting = true
	w.tradeSolutions()
	w.tradeConflicts()
	w.history.Exchange(t.history, w.agreed)
	w.tradeNodes()
	w.tradeStandings()
	w.decideEnd()
	w.meeting = false

	interval := int64(min(max(meetingShare*float64(w.clockOffset+w.work()), shortestMeeting), longestMeeting))
	w.nextMeeting = w.work() + interval
	if w.openNodes() == 0 { // idle time passes too
		w.clockOffset = max(w.clockOffset, t.clocks[w.id].now.Load()-w.work()) + shortestMeeting/4
	}
	return !t.over && !t.aborted.Load()
}

func (w *worker) tradeSolutions() {
	t := w.team
	if w.id == 0 && w.run.askRival() {
		t.rival = w.run.rival
	}
	w.rival = t.rival
	if w.best != nil && (t.best == nil || w.best.value < t.best.value) {
		t.best = w.best
	} else if t.best != nil && w.improves(t.best.value) && (w.id != 0 || !w.run.halted) {
		w.adopt(t.best)
	}
	w.updateCutoff()
}

func (w *worker) tradeConflicts() {
	t, d := w.team, w.domain
	mine := &t.standings[w.id]
	for _, c := range t.clauses[mine.read-t.dropped:] {
		if c.author != w.id {
			w.analyzer.Adopt(c.literals)
		}
	}
	for _, literals := range w.outbox {
		t.clauses = append(t.clauses, sharedClause{w.id, literals})
	}
	w.outbox, mine.read = w.outbox[:0], t.dropped+len(t.clauses)
	least := slices.MinFunc(t.standings, func(a, b standing) int { return a.read - b.read }).read
	t.clauses, t.dropped = slices.Delete(t.clauses, 0, least-t.dropped), least

	for side, bound := range d.Global {
		if bound > t.global[side] {
			t.global[side] = bound
		} else if bound < t.global[side] && w.whole[domain.Side(side).Col()] {
			d.Establish(domain.Literal{Side: domain.Side(side), Value: t.global[side]})
		}
	}
}

// tradeNodes pools the worker's queue and takes back as many of the best nodes
// as it is likely to need before the next meeting.
func (w *worker) tradeNodes() {
	t, workers := w.team, len(w.team.clocks)
	for n := range w.queue.All {
		t.pool.Push(n)
	}
	w.queue = tree.Queue{}
	for len(w.stack) > 1 && t.pool.Len() < 2*workers { // the top of a plunge has the largest subtree
		t.pool.Push(w.stack[0])
		w.stack = slices.Delete(w.stack, 0, 1)
	}
	if w.cutoff < t.cutoff {
		t.cutoff = w.cutoff
		t.pool.Prune(w.cutoff, w.close)
	}
	wanted := min(2*(w.plunges-w.plungesAtMeeting)+2, t.pool.Len()/workers)
	if len(w.stack) == 0 {
		wanted = min(max(wanted, 1), t.pool.Len())
	}
	w.plungesAtMeeting = w.plunges
	for k := range wanted {
		order := tree.ByEstimate
		if (w.plunges+k)%bestBoundEvery == 0 {
			order = tree.ByBound
		}
		w.queue.Push(t.pool.Pop(order))
	}
}

func (w *worker) tradeStandings() {
	t := w.team
	o := standing{open: t.pool.Len(), bound: t.pool.Bound(), bytes: t.pool.Bytes()}
	for id, s := range t.standings {
		if id != w.id {
			o.spent, o.bound = o.spent.plus(s.spent), min(o.bound, s.bound)
			o.open += s.open
			o.bytes += s.bytes
			o.closedWeight += s.closedWeight
			o.reserved += s.reserved
		}
	}
	w.others, w.nodeQuota = o, math.MaxInt64
	if limit := w.run.config.NodeLimit; limit > 0 {
		free, workers := limit-w.run.spent.nodes-o.reserved-w.nodes, int64(len(t.clocks))
		if w.nodeQuota = w.nodes; w.openNodes() > 0 && free <= 0 {
			w.halt(NodeLimit)
		} else if w.openNodes() > 0 {
			w.nodeQuota += (free + workers - 1) / workers
		}
	}
	bound := min(w.openBound(), min(w.discarded, w.lost)-w.problem.Offset)
	t.standings[w.id] = standing{w.spent(), w.openNodes(), bound, w.queue.Bytes(), w.closedWeight, w.nodeQuota, t.standings[w.id].read}
}

func (w *worker) decideEnd() {
	t := w.team
	switch {
	case t.over:
	case w.stopped():
		t.over, t.status = true, w.status
	case w.domain.Empty || w.openNodes()+w.others.open == 0:
		t.over, t.empty = true, true
	case w.id == 0 && w.wantsRestart():
		t.over, t.restart = true, true
	}
}
