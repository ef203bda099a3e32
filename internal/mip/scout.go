package mip

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

const (
	// Spare threads scout once the root has cost this much work, a few milliseconds.
	scoutWork = 5e6
	// More scouts than this would repeat each other.
	mostScouts = 4
)

// scout runs the root's heuristics on a spare thread, with a seed of its own,
// while worker 0 adds cuts. Only what it finds within as much work as the cut
// loop took counts, so the result does not depend on which was quicker.
type scout struct {
	worker   *worker
	deadline atomic.Int64 // in the scout's work
	finds    []find
	err      error
	done     chan struct{}
}

type find struct {
	work     int64
	solution *solution
}

// withScouts runs f at the root beside scouts, and reports whether they improved the incumbent.
func (w *worker) withScouts(f func()) bool {
	if !w.mayUseThreads() || w.scheduler == nil || w.work() < scoutWork {
		f()
		return false
	}
	scouts := make([]*scout, min(w.run.config.Threads-1, mostScouts))
	for k := range scouts {
		s := &scout{worker: w.clone(k + 1), done: make(chan struct{})}
		s.worker.scout, s.worker.path = s, []*tree.Node{{Bound: math.Inf(-1)}}
		s.deadline.Store(never)
		scouts[k] = s
	}
	start, deadline := w.work(), int64(0)
	func() {
		for _, s := range scouts {
			go s.explore()
		}
		defer func() {
			for _, s := range scouts {
				s.deadline.Store(deadline)
			}
			for _, s := range scouts {
				<-s.done
			}
		}()
		if f(); !w.halted {
			deadline = w.work() - start
		}
	}()
	return w.debrief(scouts, deadline)
}

func (s *scout) explore() {
	defer close(s.done)
	s.err = guard(func() {
		w := s.worker
		w.deaf = true
		if !w.propagate() || w.runLP(noIterationLimit) != simplex.Optimal {
			return
		}
		w.keepSolution()
		if w.scheduler.AfterRootLP(); w.propagate() {
			w.scheduler.AfterCuts()
		}
	})
}

func (w *worker) debrief(scouts []*scout, deadline int64) (improved bool) {
	r := w.run
	for _, s := range scouts {
		if s.err != nil {
			r.err = s.err
			r.halt(Interrupted)
			return false
		}
		r.helperStats = mergeStats(r.helperStats, s.worker.scheduler.Stats())
		for _, f := range slices.Backward(s.finds) {
			if f.work <= deadline && !r.halted && w.improves(f.solution.value) {
				w.adopt(f.solution)
				improved = true
			}
		}
	}
	return improved
}
