package bnb

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/relax"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

const (
	// Spare threads run heuristics once the root has cost this much work, a few milliseconds.
	sideThreadWork = 5e6
	// More of them than this would repeat each other.
	mostSideThreads = 4
)

// sideThread runs the root's heuristics, with a seed of its own, while the lead adds cuts.
type sideThread struct {
	worker *worker
	finds  []find
	err    error
}

type find struct {
	work     int64
	solution *shared.Solution
}

// besideHeuristics runs f at the root beside side threads, and reports whether
// they improved the incumbent. Only what they find within as much work as f took
// counts, so the result does not depend on which was quicker; but if the clock
// has ended the search, everything does.
func (w *worker) besideHeuristics(f func()) (improved bool) {
	if !w.mayUseThreads() || w.scheduler == nil || w.node.Work() < sideThreadWork {
		f()
		return false
	}
	var allowed atomic.Int64
	allowed.Store(portfolio.Never)
	count, room := w.lend(min(w.tree.Threads-1, mostSideThreads))
	defer w.node.Meter.Release(int64(count) * room)
	sides := make([]sideThread, count)
	for k := range sides {
		s := &sides[k]
		s.worker = w.clone(k+1, room, func() bool { return s.worker.threadWork() <= allowed.Load() })
		s.worker.node.Store.OnIncumbent = func(x *shared.Solution) { s.finds = append(s.finds, find{s.worker.threadWork(), x}) }
	}
	start, spent := w.threadWork(), int64(0)
	func() {
		var running sync.WaitGroup
		defer running.Wait()
		defer func() { allowed.Store(spent) }()
		for k := range sides {
			running.Go(func() { sides[k].err = portfolio.Guard(sides[k].search) })
		}
		f()
		spent = w.threadWork() - start
	}()
	store := w.node.Store
	if store.Meter.Fork().Stopped() {
		spent = portfolio.Never
	}
	for _, s := range sides {
		if s.err == nil {
			s.err = s.worker.node.Store.Err
		}
		if s.err != nil {
			store.Fail(s.err)
			return false
		}
		w.tree.helped.Add(heuristicStats(s.worker.scheduler, s.worker.portfolio)...)
		for _, found := range slices.Backward(s.finds) {
			improved = found.work <= spent && !store.Halted && store.Add(found.solution) || improved
		}
	}
	w.node.Follow()
	return improved
}

func (s *sideThread) search() {
	w, f := s.worker, s.worker.node
	f.Path, f.Learning = []*tree.Node{{Bound: math.Inf(-1)}}, focus.Never
	if !f.Propagate() || f.LP.Run(relax.NoIterationLimit) != simplex.Optimal {
		return
	}
	f.LP.Keep()
	w.portfolio.Bind(f.View)
	if w.scheduler.AfterRootLP(); f.Propagate() {
		w.afterCuts()
	}
}
