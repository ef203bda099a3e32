package mip

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

const (
	// Other threads join a tree that has cost this much work, a few milliseconds, and has this many open nodes.
	teamWork, teamNodes = 5e6, 4
	// Workers meet after a share of their work so far, within these limits.
	meetingShare                    = 0.05
	shortestMeeting, longestMeeting = 2e6, 4e7
)

// team is what the workers of a stage share. A worker touches it only in its turn.
type team struct {
	clocks  clocks
	aborted atomic.Bool // by a panic

	best    *solution
	rival   float64
	history *branch.History
	clauses []sharedClause
	// dropped is how many clauses all workers had read, which have left the list.
	dropped   int
	global    []float64 // bounds by side
	pool      tree.Queue
	cutoff    float64 // to which the pool is pruned
	standings []standing

	over, restart, empty bool
	status               Status
}

// standing is a worker's state at its last meeting, or the sum of several.
type standing struct {
	spent        effort
	open         int
	bound        float64
	bytes        int64
	closedWeight float64
	reserved     int64 // nodes solved, or promised to it under a node limit
	read         int   // shared clauses
}

// teamwork is a worker's own part in a team.
type teamwork struct {
	team   *team
	others standing // with the pool
	// The worker's clock is its work plus clockOffset.
	clockOffset, nextMeeting int64
	meeting                  bool
	nodeQuota                int64
	plungesAtMeeting         int
	agreed                   *branch.History // the shared history at the last meeting
	outbox                   [][]domain.Literal
	scout                    *scout
}

func (w *worker) mayUseThreads() bool {
	r := w.run
	return r.config.Threads > 1 && r.front != nil && !r.lazy() && r.audit == nil
}

func (w *worker) wantsTeam() bool {
	return w.mayUseThreads() && w.openNodes() >= teamNodes && w.run.spent.work+w.work()-w.rootWork >= teamWork
}

// clone returns another worker at the root, with the same bounds, LP and
// knowledge. w must be at the root too.
func (w *worker) clone(id int) *worker {
	w.syncLP()
	p := *w.problem
	p.ColLower, p.ColUpper = w.domain.GlobalLower, w.domain.GlobalUpper
	c := blankWorker(w.stage, id, instance{problem: &p}, w.lp.Clone(), w.history.Clone())
	c.extraWork, c.extraIterations = -c.lp.Work(), -c.lp.Iterations()
	c.cutIDs, c.cutAges, c.cutsAdded = slices.Clone(w.cutIDs), slices.Clone(w.cutAges), w.cutsAdded
	c.uncut, c.cut = w.uncut, w.cut
	c.path = []*tree.Node{w.path[0]}
	c.rootX, c.rootCosts = slices.Clone(w.rootX), slices.Clone(w.rootCosts)
	c.best, c.incumbent, c.rival = w.best, w.incumbent, w.rival
	if w.group != nil {
		c.fixer = w.group.NewFixer()
	}
	if w.scheduler != nil {
		c.scheduler = c.newScheduler()
	}
	c.updateCutoff()
	return c
}

// guard runs f on a goroutine that must not take the program down, and returns its panic as an error.
func guard(f func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in a search thread: %v\n%s", cause, debug.Stack())
		}
	}()
	f()
	return nil
}

// searchAsTeam finishes the tree on all threads, and leaves w holding what is still open.
func (w *worker) searchAsTeam() {
	w.retreat(0)
	w.lpAt = nil
	w.propagate()
	threads := w.run.config.Threads
	t := &team{
		clocks: newClocks(threads), best: w.best, rival: w.rival, history: w.history.Clone(), cutoff: w.cutoff,
		global: slices.Clone(w.domain.Global), standings: slices.Repeat([]standing{{bound: math.Inf(1)}}, threads),
	}
	workers := []*worker{w}
	for id := 1; id < threads; id++ {
		workers = append(workers, w.clone(id))
	}
	for _, member := range workers {
		member.team, member.agreed, member.clockOffset = t, w.history.Clone(), -member.work()
	}
	errs := make([]error, threads)
	func() {
		var running sync.WaitGroup
		defer running.Wait()
		for id, member := range workers[1:] {
			running.Go(func() { errs[id] = guard(member.collaborate) })
		}
		w.collaborate()
	}()
	w.disband(workers[1:], errs)
}

// collaborate solves nodes, and meets the team when that is due or it has none left.
func (w *worker) collaborate() {
	t, finished := w.team, false
	defer func() {
		if !finished {
			t.aborted.Store(true)
		}
		t.clocks.advance(w.id, never)
	}()
	for w.meet() {
		for w.work() < w.nextMeeting && w.nodes < w.nodeQuota && w.step() {
		}
	}
	finished = true
}

// advanceClock publishes the worker's progress, with that of a sub-MIP under
// way, and reports whether it should go on.
func (w *worker) advanceClock(nested int64) bool {
	if w.scout != nil {
		return w.work()+nested <= w.scout.deadline.Load()
	}
	if !w.meeting {
		w.team.clocks.advance(w.id, w.clockOffset+w.work()+nested)
	}
	return !w.team.aborted.Load()
}

// disband gathers the results and the open nodes of a team in worker 0.
func (w *worker) disband(members []*worker, errs []error) {
	t, r := w.team, w.run
	w.team, w.others, w.restart = nil, standing{bound: math.Inf(1)}, t.restart
	if w.halted = false; t.over && !t.restart && !t.empty {
		w.halt(t.status)
	}
	for _, err := range errs {
		if err != nil {
			r.err = err
			r.halt(Interrupted)
			return
		}
	}
	open := slices.Collect(t.pool.All)
	for _, m := range members {
		m.handIn()
		if m.scheduler != nil {
			r.helperStats = mergeStats(r.helperStats, m.scheduler.Stats())
		}
		if m.unboundedFrom != nil {
			w.unboundedFrom, w.halted, w.status = m.unboundedFrom, true, Unbounded
		}
		open = append(slices.AppendSeq(open, m.queue.All), m.stack...)
	}
	for _, n := range open {
		w.queue.Push(n)
	}
	if t.best != nil && !r.halted && w.improves(t.best.value) {
		w.adopt(t.best)
	}
	if t.empty {
		w.stack, w.queue = nil, tree.Queue{}
	}
}
