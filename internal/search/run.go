package search

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/bnb"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/internal/work"
)

// warmRestartIterations is the length of a root LP from which a restart keeps the basis.
const warmRestartIterations = 2000

// run is the search of one instance, through all its restarts: the user's
// problem, or a sub-MIP, a component or a feasibility question within it.
type run struct {
	config    Config
	store     *shared.Store
	portfolio *portfolio.Portfolio
	tree      *bnb.Tree

	statedStep                  problem.ObjectiveStep // of the instance, before presolve
	nesting                     int
	noPresolve, triedComponents bool

	presolvedRows, presolvedCols int
	learnt                       WarmStart // in the instance's columns and rows
	feasible                     []float64 // a solution, if the status is Unbounded
	remainder                    *Remainder
}

// newRun returns a run, nested in so many others. That of a heuristic keeps its effort small.
func newRun(c Config, goal shared.Goal, nesting int, heuristic bool) *run {
	r := &run{config: c, nesting: nesting, store: shared.NewStore(goal, c.Meter.Sub(0))}
	r.portfolio = portfolio.New(r.store)
	c.Heuristics.Sub = nesting > 0
	r.tree = bnb.New(r.store, r.portfolio, bnb.Options{
		Seed: c.Seed, Threads: c.Threads, NodeLimit: c.NodeLimit, WorkLimit: c.WorkLimit, MemoryLimit: c.MemoryLimit,
		Heuristics: c.Heuristics, Off: c.Off, Heuristic: heuristic, Profile: c.Profile, SubMIPSolver: r.solveSubMIP,
		Populate: func(p *portfolio.Portfolio) { populate(p, &r.config, nil) },
	})
	return r
}

// nested returns a run for a subproblem, on one thread and without callbacks.
func (r *run) nested(sub shared.SubMIP, gap float64, meter *work.Meter) *run {
	c := &r.config
	inner := Config{Meter: meter, NodeLimit: sub.Nodes, WorkLimit: sub.Work, Seed: sub.Seed, Heuristics: c.Heuristics, Off: c.Off}
	n := newRun(inner, shared.Goal{Gap: gap, Limit: sub.Limit}, r.nesting+1, sub.Heuristic)
	if sub.FirstSolution {
		n.store.OnIncumbent = func(*shared.Solution) { n.store.Halt(Interrupted) }
	}
	return n
}

// solveSubMIP reads nothing of r that changes, so any thread may call it.
func (r *run) solveSubMIP(sub shared.SubMIP, meter *work.Meter) shared.SubMIPResult {
	if room := meter.Room(); sub.Heuristic && room < math.MaxInt64 {
		// Estimates of memory can be low, so what the search can do without leaves it a reserve.
		meter = meter.Sub(0)
		meter.LimitMemory(room / 2)
	}
	n := r.nested(sub, r.store.Gap, meter)
	n.solve(sub.Instance, sub.Start)
	result := shared.SubMIPResult{Status: n.store.Status, Iterations: n.tree.Spent.Iterations, Err: n.store.Err}
	if n.store.Best != nil {
		result.X = n.store.Best.X
	}
	return result
}

// proceeds reports whether there is more to do, and halts the store if a limit says otherwise.
func (r *run) proceeds() bool {
	if !r.store.Meter.Poll() {
		r.store.Halt(r.tree.StopStatus(r.store))
	}
	return !r.store.Halted
}

// solve presolves and searches, again after each restart, and settles the status.
func (r *run) solve(in problem.Instance, start WarmStart) {
	s := r.store
	s.Unresolved, s.Step = math.Inf(1), r.statedStep
	s.AskExternal()
	open, reserved := math.Inf(-1), int64(0)
	defer func() { s.Meter.Release(reserved) }()
	for p := (*problem.Presolved)(nil); r.proceeds(); {
		reduction := r.presolve(in)
		if reduction != nil && reduction.Status == presolve.Infeasible {
			s.Debug.Blame(partPresolve)
			open = math.Inf(1)
			break
		}
		if !r.proceeds() {
			break
		}
		p, start = r.enter(in, p, reduction, start)
		if !s.Meter.Reserve(p.Bytes()) { // Postsolve keeps every presolved problem alive.
			s.Halt(MemoryLimit)
			break
		}
		reserved += p.Bytes()
		if rest, split := r.solveComponents(p); split {
			in = rest
			continue
		}
		result := r.tree.Search(p, start)
		r.keepLearnt(p, result)
		if s.Raise(result.Bound); !result.Restart {
			open, r.feasible = result.Bound, result.Feasible
			if r.config.Split > 0 && len(result.Open) > 0 {
				r.remainder = newRemainder(s, p, result, r.config.Split)
			}
			break
		}
		// Presolve leaves a basis in need of repair, which pays only where a cold LP is long.
		if in, start = result.Strengthened, result.Start; r.tree.RootIterations < warmRestartIterations {
			start.Basis = nil
		}
	}
	s.Conclude(open)
}

// presolve returns nil if it is switched off.
func (r *run) presolve(in problem.Instance) *presolve.Result {
	s := r.store
	if r.noPresolve || r.config.Off(partPresolve) {
		return nil
	}
	record := work.Record{Name: partPresolve}
	call, cutoff := record.Begin(), s.Cutoff()
	options := presolve.Options{
		Light: r.tree.Heuristic, Off: r.config.Off, Meter: r.store.Pace, Known: s.Debug.Point(), Keep: cons.Marks(in.Constraints, in.NumCols()),
	}
	if cutoff < math.Inf(1) {
		options.Cutoff = &cutoff
	}
	result, removed := presolve.Run(in.Problem, options), 0
	if s.Debug.Blame(result.Excluded); result.Status == presolve.Reduced {
		removed = in.NumCols() - result.Problem.NumCols()
	}
	call.End(removed)
	r.tree.Parts.Add(record)
	r.tree.Parts.Add(result.Parts...)
	return result
}

// enter returns the problem that a reduction leaves of an instance, and the warm start for it.
func (r *run) enter(in problem.Instance, previous *problem.Presolved, reduction *presolve.Result, start WarmStart) (*problem.Presolved, WarmStart) {
	if reduction != nil && reduction.Status != presolve.Reduced {
		reduction = nil // The search itself tells infeasible from unbounded.
	}
	p := problem.NewPresolved(in, previous, reduction)
	if previous == nil {
		r.presolvedRows, r.presolvedCols = p.NumRows(), p.NumCols()
	}
	r.store.Step = p.Step
	r.store.Debug.Enter(p)
	if reduction != nil {
		return p, start.Remap(in.NumCols(), reduction.Origin, reduction.RowOrigin)
	}
	if start.History != nil {
		start.History = start.History.Clone()
	}
	return p, start
}

// keepLearnt notes, for a later solve of the user's problem, the first root's basis and the last pseudocosts.
func (r *run) keepLearnt(p *problem.Presolved, result bnb.Result) {
	if r.nesting > 0 {
		return
	}
	r.learnt.History = result.Start.History.Project(p.Places)
	if r.learnt.Basis == nil {
		r.learnt.Basis = WarmStart{Basis: result.RootBasis}.Remap(p.NumCols(), p.Places, p.RowPlaces()).Basis
	}
}
