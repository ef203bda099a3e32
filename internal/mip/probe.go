package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// probe lends a worker's domain and LP to the heuristics. It implements heur.Search.
type probe struct {
	worker  *worker
	visited *tree.Node // the last node at which heuristics were offered a turn

	active, saved, ownCosts bool
	level                   int
	snapshot                simplex.Snapshot
	x                       []float64
	objective               float64

	projected  *solution
	projection []float64
}

func (p *probe) Bounds() (lower, upper []float64) {
	return p.worker.domain.Lower, p.worker.domain.Upper
}

func (p *probe) GlobalBounds() (lower, upper []float64) {
	return p.worker.domain.GlobalLower, p.worker.domain.GlobalUpper
}

func (p *probe) X() []float64            { return p.worker.x }
func (p *probe) LPObjective() float64    { return p.worker.objective }
func (p *probe) ReducedCosts() []float64 { return p.worker.lp.ReducedCosts() }
func (p *probe) RootX() []float64        { return p.worker.rootX }
func (p *probe) BoundChanges() int       { return len(p.worker.domain.Trail) }
func (p *probe) Cutoff() float64         { return p.worker.cutoff }
func (p *probe) Conflicts() int64        { return p.worker.conflicts() }
func (p *probe) LPIterations() int64     { return p.worker.spent().iterations }
func (p *probe) Work() int64             { return p.worker.work() }
func (p *probe) Charge(work int64)       { p.worker.extraWork += work }

// Incumbent falls back on the best solution's projection, which presolve has
// cut off but which still guides neighbourhoods and dives.
func (p *probe) Incumbent() []float64 {
	w := p.worker
	if w.incumbent != nil || w.best == nil {
		return w.incumbent
	}
	if p.projected != w.best {
		p.projected, p.projection = w.best, w.project(w.best.base)
	}
	return p.projection
}

// Stopped is also true once the node itself is beyond the cutoff, when no heuristic can gain.
func (p *probe) Stopped() bool {
	w := p.worker
	return w.stopped() || w.domain.Empty || w.current != nil && w.current.Bound > w.cutoff
}

func (p *probe) Begin(learn bool) {
	w := p.worker
	w.syncLP()
	p.active, p.level, w.deaf = true, w.domain.Level(), !learn
}

// save keeps the node's LP. Heuristics that only propagate never need it.
func (p *probe) save() {
	if w := p.worker; !p.saved {
		w.lp.Save(&p.snapshot)
		p.saved, p.x, p.objective = true, append(p.x[:0], w.x...), w.objective
	}
}

func (p *probe) End() {
	w := p.worker
	w.domain.Backtrack(p.level)
	if p.ownCosts {
		w.lp.SetCosts(w.problem.Cost)
	}
	if p.saved {
		w.lp.Restore(&p.snapshot)
		w.lp.SetCutoff(w.cutoff)
		w.x, w.objective = append(w.x[:0], p.x...), p.objective
	}
	p.active, p.saved, p.ownCosts, w.deaf = false, false, false, false
}

func (p *probe) Tighten(col int, lower, upper float64) bool {
	w, j := p.worker, int32(col)
	if w.whole[j] {
		lower, upper = math.Ceil(lower-tol.Integrality), math.Floor(upper+tol.Integrality)
	}
	w.domain.Open()
	return w.domain.Assume(domain.AtLeast(j, lower)) && w.domain.Assume(domain.AtMost(j, upper)) && w.propagate()
}

func (p *probe) Backtrack() {
	d := p.worker.domain
	d.Backtrack(max(d.Level()-1, p.level))
}

func (p *probe) SolveLP(iterationLimit int) heur.LPStatus {
	w := p.worker
	p.save()
	switch status := w.runLP(iterationLimit); status {
	case simplex.Optimal:
		w.keepSolution()
		return heur.LPOptimal
	case simplex.Infeasible, simplex.Cutoff:
		w.learnFromLP(status)
		return heur.LPInfeasible
	}
	return heur.LPAborted
}

func (p *probe) SetCosts(c []float64) {
	p.save()
	p.ownCosts = true
	p.worker.lp.SetCutoff(math.Inf(1))
	p.worker.lp.SetCosts(c)
}

func (p *probe) Offer(x []float64) heur.Verdict {
	w := p.worker
	v, _ := w.consider(x, false, w.scheduler.Running())
	return v.forHeuristic()
}

// provenByClauses names the heuristics' deductions in an audit.
const provenByClauses = "the clause search"

func (p *probe) Establish(col int, lower, upper float64) {
	w := p.worker
	for _, l := range [...]domain.Literal{domain.AtLeast(int32(col), lower), domain.AtMost(int32(col), upper)} {
		if l.Value > w.domain.Global[l.Side] && math.Abs(l.Value) < domain.Huge {
			w.run.audit.checkGlobal(l, provenByClauses)
			w.domain.Establish(l)
		}
	}
}

func (p *probe) Conclude() {
	p.worker.run.audit.blame(provenByClauses)
	p.worker.domain.Empty = true
}

func (p *probe) Pseudocost(col int, up bool) float64 {
	if up {
		return p.worker.history.Pseudocost(domain.LowerSide(int32(col)))
	}
	return p.worker.history.Pseudocost(domain.UpperSide(int32(col)))
}

func (p *probe) ConflictLocks(col int) (down, up int) { return p.worker.analyzer.Locks(int32(col)) }

func (p *probe) SolveSubMIP(lower, upper []float64, nodes, work int64) (x []float64, complete bool) {
	w := p.worker
	problem := *w.problem
	problem.ColLower, problem.ColUpper = slices.Clone(lower), slices.Clone(upper)
	sub := w.run.nested(instance{&problem, w.switches})
	sub.light, sub.ceiling, sub.history = true, w.cutoff+problem.Offset, w.history
	sub.config.NodeLimit, sub.config.WorkLimit, sub.config.Seed = max(nodes, 1), max(work, 1), w.seed+uint64(w.work())
	w.solveNested(sub)
	if sub.best != nil {
		x = sub.best.base
	}
	return x, sub.status == Optimal || sub.status == Infeasible
}

// nested returns a run for a subproblem, on one thread and without callbacks.
func (r *run) nested(in instance) *run {
	c := &r.config
	sub := newRun(in, Config{Meter: c.Meter, Gap: c.Gap, Seed: c.Seed, Heuristics: c.Heuristics, Off: c.Off})
	sub.nesting = r.nesting + 1
	return sub
}

// solveNested solves a subproblem and pays for it.
func (w *worker) solveNested(sub *run) {
	if w.team != nil || w.scout != nil {
		sub.tick = w.advanceClock
	}
	sub.solve()
	w.extraWork += sub.spent.work
	w.extraIterations += sub.spent.iterations
}
