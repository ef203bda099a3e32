package bnb

import (
	"math"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/cutloop"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/probing"
	"github.com/fathom-mip/fathom/internal/mip/redcost"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/presolve"
)

const (
	// upkeepWork is the work between looks at progress, the gap and a restart.
	upkeepWork = 5e5
	// nodeWork stands for a node's fixed costs, which nothing else counts.
	nodeWork = 300
)

// worker is the node loop of one thread, and the parts that it calls. Worker 0
// is the lead: it runs on the caller's goroutine, and alone changes the Tree.
type worker struct {
	tree      *Tree
	id        int
	node      *focus.Node
	open      tree.Selector
	brancher  *branch.Brancher
	cuts      *cutloop.Loop
	fixer     *redcost.Fixer
	orbits    orbits
	scheduler *heur.Scheduler // nil if heuristics are off
	portfolio *portfolio.Portfolio
	threadState

	// lpAt is the node whose optimal basis the LP holds, and visited the last at which heuristics had a turn.
	lpAt, visited *tree.Node
	passes        int // LPs solved at the current node
	rootBasis     []simplex.VarStatus
	branchings    []int64 // by column, if a profile is asked for
	// workBefore is the work of the whole search before this presolved problem.
	workBefore, nextUpkeep int64
	reserved               int64 // bytes of the memory limit
	sweeps                 sweepAccount
	outlook                outlook

	// firstCutoff is the one that presolve knew, and hugeBigM whether it left such.
	firstCutoff float64
	hugeBigM    bool

	restart, halted bool
	status          shared.Status
	feasible        []float64 // a solution of the base, if the status is Unbounded
}

// newWorker sets up the parts around a focus node. They know the root as those of lead do, if that is not nil.
func newWorker(t *Tree, id int, f *focus.Node, p *portfolio.Portfolio, lead *worker) *worker {
	w := &worker{tree: t, id: id, node: f, portfolio: p, brancher: branch.New(f, t.Off, t.Heuristic)}
	w.others.bound = math.Inf(1)
	if lead == nil {
		lead, w.scheduler = &worker{}, t.scheduler
	}
	w.cuts, w.fixer = cutloop.New(f, t.Off, t.Heuristic, lead.cuts), redcost.New(f, t.Off, lead.fixer)
	if t.patient {
		w.cuts.BePatient()
	}
	w.orbits = newOrbits(f, t.Off(Symmetry) || t.Heuristic, lead.orbits.group)
	f.Meter.Track(func() int64 { return f.OwnWork() + w.cuts.Work() })
	if t.Profile {
		w.branchings, f.ConflictsByCol = make([]int64, f.Problem.NumCols()), make([]int64, f.Problem.NumCols())
	}
	if !t.Off(Heuristics) {
		c := t.Heuristics
		c.Off, c.Seed = t.Off, f.Seed
		if w.scheduler = probing.Attach(w.scheduler, f, c); id == 0 {
			t.scheduler = w.scheduler
		}
	}
	f.OnCutoff = func() {
		w.fixer.FromRoot()
		f.Meter.Add(10 * int64(w.open.Queued()))
		w.open.Prune(f.Cutoff)
	}
	f.OnIncumbent = func() {
		if w.scheduler != nil {
			w.scheduler.OnIncumbent()
		}
	}
	f.Refresh()
	f.Follow()
	return w
}

func (w *worker) spent() Effort {
	return Effort{w.node.Count, w.node.LP.Iterations() + w.node.AllIterations, w.node.Learnt()}
}

// totalSpent is the effort of the whole search, as far as this worker knows.
func (w *worker) totalSpent() Effort { return w.tree.Spent.Plus(w.spent()).Plus(w.others.spent) }

// openBound returns the least bound of the worker's open nodes, without the constant.
func (w *worker) openBound() float64 {
	if n := w.node.Current; n != nil {
		return min(w.open.Bound(), n.Bound)
	}
	return w.open.Bound()
}

// bound returns the least value that any thread's open nodes allow.
func (w *worker) bound() float64 {
	p := w.node.Problem
	return p.Step.RoundUp(min(w.openBound(), w.others.bound) + p.Offset)
}

func (w *worker) halt(status shared.Status) {
	if !w.halted {
		w.halted, w.status = true, status
	}
}

// stopped reports whether a limit has been reached.
func (w *worker) stopped() bool {
	if !w.halted && w.node.Stopped() {
		w.halt(w.tree.StopStatus(w.node.Store))
	}
	return w.halted
}

func (w *worker) nodeLimitReached() bool {
	reached := w.tree.NodeLimit > 0 && w.parallel == nil && w.totalSpent().Nodes >= w.tree.NodeLimit
	if reached {
		w.halt(shared.NodeLimit)
	}
	return reached
}

// search is the lead's work on one presolved problem.
func (w *worker) search() {
	f, t := w.node, w.tree
	root := f.Path[0]
	w.firstCutoff, w.hugeBigM = f.Cutoff, t.mayRestart(f) && presolve.HasHugeBigM(f.Problem.Problem)
	if w.nodeLimitReached() {
		w.open.Push(root)
		return
	}
	f.Current = root
	f.Count++
	w.report()
	w.finishNode(w.solveRoot())
	if t.Restarts == 0 || t.Spent.Nodes <= t.Restarts {
		_, _, t.RootBound = t.Standing()
	}
	for w.step() {
		if w.wantsThreads() && w.searchInParallel() {
			return
		}
	}
}

// step solves one node, and reports whether it did.
func (w *worker) step() bool {
	f := w.node
	if f.Follow(); f.Domain.Empty {
		f.Store.Debug.Blame("propagation of the global bounds")
		w.open.Clear()
		return false
	}
	if !w.fitsInMemory() {
		w.halt(shared.MemoryLimit)
	}
	if f.Work() >= w.nextUpkeep {
		w.upkeep()
	}
	if w.restart || w.stopped() {
		return false
	}
	w.planSweeps()
	n := w.open.Next(w.lpAt, f.Cutoff, f.Count, w.memoryShare() > depthFirstShare)
	if n == nil {
		return false
	}
	if w.nodeLimitReached() {
		w.open.Push(n)
		return false
	}
	f.Current, f.Deduced = n, f.Deduced[:0]
	f.Count++
	f.Meter.Add(nodeWork)
	result := focus.Pruned
	if jumped := n.Parent != w.lpAt; f.Enter(n, jumped && f.Domain.Behind()) && w.orbits.fix() {
		if n.Basis != nil && jumped {
			f.LP.Resume(n)
		}
		n.Basis = nil
		result = w.solveNode()
	}
	w.finishNode(result)
	return true
}

func (w *worker) upkeep() {
	f, t := w.node, w.tree
	w.nextUpkeep = f.Work() + upkeepWork
	if w.parallel == nil {
		f.Store.AskExternal()
		w.restart = w.restart || w.wantsRestart()
	}
	f.Refresh()
	w.report()
	if w.id == 0 && t.Yield != nil && !w.restart && t.Yield(w.open.Len()+w.others.open) {
		w.halt(shared.WorkLimit)
	}
}

// report publishes the outlook, and the lead's bound.
func (w *worker) report() {
	w.node.Store.Hopeless = w.outlook.hopeless(w.node.Work(), w.open.Done+w.others.done)
	if w.id != 0 {
		return
	}
	if w.node.Store.Raise(w.bound()); w.tree.OnProgress != nil {
		w.tree.OnProgress()
	}
}

func (w *worker) finishNode(result focus.Result) {
	f, n := w.node, w.node.Current
	f.Current, w.lpAt = nil, nil
	switch result {
	case focus.Pruned:
		if math.IsInf(f.Store.Unresolved, 1) {
			f.Store.Debug.CheckPruned(n, f.Domain.Trail, f.Problem.Offset)
		}
		w.open.Close(n)
		if n.Parent != nil && f.Path[len(f.Path)-1] == n {
			f.Retreat(len(f.Path) - 2)
		}
	case focus.Branched:
		w.lpAt = n
	default:
		w.open.Push(n)
	}
}
