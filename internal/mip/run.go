package mip

import (
	"math"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/presolve"
)

// run is the search of one instance, through all its restarts: the user's
// problem, or a sub-MIP, a component or a feasibility question within it.
// Its values are objective values of that instance, constant included.
type run struct {
	base   instance
	config Config
	front  *front // nil unless the instance is the user's problem
	audit  *audit
	// light keeps the effort of a sub-MIP small; plain goes without presolve.
	light, plain    bool
	nesting         int
	triedComponents bool
	// tick, if not nil, is told the work done so far, and can stop the run.
	tick     func(work int64) bool
	disabled [partCount]bool

	best *solution
	// rival is a solution known elsewhere, and ceiling the value above which none matters.
	rival, ceiling float64
	// bound holds for all solutions. discarded holds for those that the gap or
	// the ceiling let go, and lost for those in nodes that could not be solved.
	bound, rootBound, discarded, lost float64

	status    Status
	halted    bool      // status is final although nodes may be open
	feasible  []float64 // a solution, if the status is Unbounded
	err       error
	remainder *Remainder

	spent                        effort
	ledger                       ledger
	restarts                     int64
	presolvedRows, presolvedCols int
	scheduler                    *heur.Scheduler
	helperStats                  []heur.Stats
	history                      *branch.History // for the columns of the next problem to presolve
}

func newRun(base instance, c Config) *run {
	inf := math.Inf(1)
	r := &run{base: base, config: c, rival: inf, ceiling: inf, bound: -inf, rootBound: -inf, discarded: inf}
	for p, name := range partNames {
		r.disabled[p] = c.Off != nil && c.Off(name)
	}
	return r
}

func (r *run) off(p part) bool { return r.disabled[p] }

func (r *run) lazy() bool { return r.front != nil && r.front.original.Lazy != nil }

func (r *run) halt(status Status) {
	if !r.halted {
		r.halted, r.status = true, status
	}
}

// solve presolves and searches, again after each restart, and settles the status.
func (r *run) solve() {
	r.lost = math.Inf(1)
	r.askRival()
	open := math.Inf(-1)
	next, previous := r.base, (*stage)(nil)
	for !r.halted {
		s, status := r.presolve(next, previous)
		if status == presolve.Infeasible {
			open = math.Inf(1)
			break
		}
		if r.config.Meter.Stopped() {
			r.halt(Stopped)
			break
		}
		previous = s
		if rest, split := r.solveComponents(s); split {
			next = rest
			continue
		}
		w := newWorker(s)
		if w == nil {
			r.halt(Stopped)
			break
		}
		w.searchTree()
		open = w.retire()
		if r.bound = max(r.bound, min(open, r.discarded, r.lost)); !w.restart || r.halted {
			break
		}
		r.restarts++
		r.ledger.own[partRestarts].Calls++
		next, r.history, open = w.strengthened(), w.history, math.Inf(-1)
	}
	r.conclude(open)
}

// conclude sets the bound and the status, given the least bound of an open node.
func (r *run) conclude(open float64) {
	value := r.rival
	if r.best != nil {
		value = min(value, r.best.value)
	}
	r.bound = min(max(r.bound, min(open, r.discarded, r.lost)), value)
	closed := value-r.bound <= r.config.Gap*max(math.Abs(value), math.Abs(r.bound)) && !math.IsInf(value-r.bound, 0)
	switch {
	case r.halted && (r.status == Unbounded || r.err != nil || !closed):
	case !r.halted && r.lost < min(value, r.discarded) && !closed:
		r.status = Unsure
	case r.best == nil:
		r.status, r.remainder = Infeasible, nil
	default:
		r.status, r.remainder = Optimal, nil
	}
}

// askRival takes up the value of a solution known elsewhere, and reports whether it is news.
func (r *run) askRival() bool {
	if r.front == nil || r.config.Cutoff == nil {
		return false
	}
	value, known := r.config.Cutoff()
	if value = r.front.inward(value); !known || value >= r.rival {
		return false
	}
	r.rival = value
	return true
}

func (r *run) heuristicStats() []heur.Stats {
	if r.scheduler == nil {
		return r.helperStats
	}
	return mergeStats(r.scheduler.Stats(), r.helperStats)
}
