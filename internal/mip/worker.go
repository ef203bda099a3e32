package mip

import (
	"math"

	"github.com/fathom-mip/fathom/conflict"
	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// worker searches nodes of one stage on one goroutine. Worker 0 runs on the
// caller's, and alone changes the run. A worker's objective values leave out
// the stage's constant, except where a comment says "total".
type worker struct {
	*stage
	id   int
	seed uint64

	domain    *domain.Domain
	lp        *simplex.Solver
	analyzer  *conflict.Analyzer
	history   *branch.History
	scheduler *heur.Scheduler // nil if heuristics are off
	probe     probe

	// x and objective are the solution of the last LP.
	x, rootX  []float64
	objective float64
	point     []float64

	best            *solution
	incumbent       []float64 // best in the stage's columns, if it is feasible there
	rival           float64   // total; see run
	cutoff          float64
	discarded, lost float64 // totals; see run
	objectiveRow    domain.Reason
	objectiveScale  float64
	lazyRows        sepa.Batch

	navigation
	cutState
	branching
	learning
	symmetries
	teamwork
	rootCosts []rootCost

	// deduced lists the bounds found at the current node that propagation would not find again.
	deduced []domain.Literal
	passes  int // LPs solved at the current node

	nodes, nodeIterations      int64
	extraWork, extraIterations int64
	failures                   int // LPs that could not be solved
	ledger                     ledger
	nextUpkeep                 int64
	restart                    bool
	halted                     bool
	status                     Status
	unboundedFrom              []float64 // a solution of the base, if the status is Unbounded
}

// newWorker returns worker 0 of a stage, at an unsolved root, or nil if the meter stopped it.
func newWorker(s *stage) *worker {
	r := s.run
	lp := simplex.New(s.problem, simplex.Options{Seed: r.config.Seed, Meter: r.config.Meter})
	if r.config.Meter.Stopped() {
		return nil
	}
	w := blankWorker(s, 0, s.instance, lp, r.history)
	if r.config.Meter.Stopped() {
		return nil
	}
	if !r.off(partHeuristics) {
		if r.scheduler == nil {
			r.scheduler = w.newScheduler()
		} else {
			r.scheduler.Rebind(s.problem, &s.cols, &w.probe)
		}
		w.scheduler = r.scheduler
	}
	if w.best, w.rival = r.best, r.rival; w.best != nil {
		if x := s.project(w.best.base); w.violation(x) <= tol.Feasibility {
			w.incumbent = x
		}
	}
	w.path = append(w.path, &tree.Node{Bound: r.bound - s.problem.Offset})
	w.updateCutoff()
	return w
}

// blankWorker returns a worker with the bounds of in, which is the stage's instance or a tighter one.
func blankWorker(s *stage, id int, in instance, lp *simplex.Solver, history *branch.History) *worker {
	inf := math.Inf(1)
	w := &worker{
		stage: s, id: id, seed: s.run.config.Seed + uint64(id)<<32, lp: lp, history: history,
		domain: domain.New(in.problem, s.whole, s.run.config.Meter), cutoff: inf, discarded: inf, lost: inf,
	}
	w.probe.worker, w.others.bound = w, inf
	w.analyzer = conflict.NewAnalyzer(w.domain, observer{w})
	for _, t := range s.switches {
		w.domain.AddSwitch(t.on(), t.slack)
	}
	return w
}

func (w *worker) newScheduler() *heur.Scheduler {
	c := w.run.config.Heuristics
	c.Off, c.Seed, c.Sub = w.run.config.Off, w.seed, w.run.nesting > 0
	return heur.NewScheduler(w.problem, &w.cols, &w.probe, c)
}

// addObjectiveRow lets cost·x ≤ cutoff propagate. It tightens continuous
// columns only if it is short, as a makespan is.
func (w *worker) addObjectiveRow() {
	const short = 8
	largest := w.leastCost
	for _, c := range w.problem.Cost {
		largest = max(largest, math.Abs(c))
	}
	w.objectiveScale = unitScale(min(largest, w.leastCost/tol.Feasibility))
	var terms []domain.Term
	for j, c := range w.problem.Cost {
		if c != 0 {
			terms = append(terms, domain.NewTerm(int32(j), c*w.objectiveScale))
		}
	}
	w.objectiveRow = w.domain.AddRow(terms, w.cutoff*w.objectiveScale, len(terms) <= short)
}

func (w *worker) work() int64 {
	return w.lp.Work() + w.domain.Work + w.analyzer.Work + w.cutWork() + w.extraWork
}

func (w *worker) spent() effort {
	return effort{w.nodes, w.lp.Iterations() + w.extraIterations, w.work(), w.analyzer.Clauses + w.analyzer.Proofs}
}

// totalSpent is the effort of the whole run, as far as this worker knows.
func (w *worker) totalSpent() effort { return w.run.spent.plus(w.spent()).plus(w.others.spent) }

func (w *worker) halt(status Status) {
	if !w.halted {
		w.halted, w.status = true, status
	}
}

// stopped reports whether a limit other than the node limit has been reached.
func (w *worker) stopped() bool {
	r := w.run
	switch {
	case w.halted:
	case w.id == 0 && r.halted:
		w.halt(r.status)
	case r.config.Meter.Stopped():
		w.halt(Stopped)
	case r.config.WorkLimit > 0 && w.totalSpent().work >= r.config.WorkLimit:
		w.halt(WorkLimit)
	case r.tick != nil && !r.tick(w.totalSpent().work):
		w.halt(Stopped)
	case (w.team != nil || w.scout != nil) && !w.advanceClock(0):
		w.halt(Stopped)
	}
	return w.halted
}

// retire hands the worker's results to the run, and returns the least total bound of its open nodes.
func (w *worker) retire() float64 {
	r := w.run
	if w.halted && w.openNodes() > 0 || w.status == Unbounded {
		r.halt(w.status)
		r.feasible = w.unboundedFrom
		if r.front != nil && r.config.Split > 0 && (r.status == NodeLimit || r.status == WorkLimit) {
			r.remainder = w.remainder()
		}
	}
	w.handIn()
	return w.lattice.roundUp(w.openBound() + w.problem.Offset)
}

// handIn adds the worker's records to the run's.
func (w *worker) handIn() {
	r := w.run
	r.spent = r.spent.plus(w.spent())
	r.discarded, r.lost = min(r.discarded, w.discarded), min(r.lost, w.lost)
	r.ledger.merge(&w.ledger)
	if w.separator != nil {
		for _, p := range w.separator.Parts() {
			r.ledger.enter(Part(p))
		}
	}
}
