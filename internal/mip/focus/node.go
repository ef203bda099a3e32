// Package focus is the node that a thread is solving: the bounds, the LP and
// the learnt constraints that move through the tree together. Branching, the
// cut loop and the heuristics work on it, and know nothing of the node loop.
package focus

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/conflict"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/relax"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

// Result is how a step in solving a node ends.
type Result uint8

// The results of a step.
const (
	Proceed   Result = iota // the LP solution stands
	Resolve                 // bounds or rows changed, so the LP must be solved again
	Pruned                  // nothing better lies in the node
	Branched                // its children are open
	Suspended               // a limit or a restart came first, and the node is still open
)

// Node is the focus node. Its objective values leave out the problem's constant.
type Node struct {
	*shared.View
	Domain  *domain.Domain
	LP      *relax.LP
	History *history.History
	learner

	// Path leads from the root, Path[k] being level k of the domain. Current is
	// the node being solved, or nil between nodes.
	Path    []*tree.Node
	Current *tree.Node
	// Deduced lists the bounds found at Current that propagation would not find again.
	Deduced []domain.Literal
	// Count is the number of nodes that have had the focus.
	Count int64
	// RootX is the root's last LP solution.
	RootX []float64

	// Cutoff is the value above which nothing is sought. It follows the store at each Refresh.
	Cutoff float64
	// OnCutoff is called when that has fallen, and then OnIncumbent if the incumbent is new.
	OnCutoff, OnIncumbent func()

	incumbent      *shared.Solution
	objectiveRow   domain.Reason
	objectiveScale float64
	// Of the view's Rows, so many are in the domain, and so many in the LP.
	rowsInDomain, rowsInLP int
	descent                []*tree.Node
	publishedValue         float64
	publishedAt            int64
}

// New returns the focus at an unsolved root.
func New(v *shared.View, h *history.History) *Node {
	f := newNode(v, v.Problem.Instance, h)
	f.LP = relax.New(v.Problem, f.Domain, v.Seed, v.Meter)
	f.Path = []*tree.Node{{Bound: v.Store.Bound - v.Problem.Offset}}
	return f
}

// Clone returns a focus for another thread, with the same bounds and LP. f must be at the root.
func (f *Node) Clone(v *shared.View) *Node {
	c := newNode(v, f.Problem.WithBounds(f.Domain.GlobalLower, f.Domain.GlobalUpper), f.History.Clone())
	c.LP = f.LP.Clone(c.Domain, v.Seed, v.Meter)
	c.Path, c.RootX, c.rowsInLP, c.Off = []*tree.Node{f.Path[0]}, slices.Clone(f.RootX), f.rowsInLP, f.Off
	return c
}

func newNode(v *shared.View, in problem.Instance, h *history.History) *Node {
	d := domain.New(in.Problem, v.Problem.Integral, v.Meter)
	f := &Node{View: v, Domain: d, History: h, Cutoff: math.Inf(1), incumbent: v.Store.Best}
	v.Lower, v.Upper, v.Start.History = d.GlobalLower, d.GlobalUpper, h
	f.Analyzer, f.Record.Name = conflict.NewAnalyzer(d, observer{f}), Conflicts
	f.LearnFor("")
	for c := range cons.All[cons.Propagating](in.Constraints) {
		d.AddPropagator(c.NewPropagator(d))
	}
	return f
}

// OwnWork is the work that the LP, the domain and conflict analysis have counted for themselves.
func (f *Node) OwnWork() int64 { return f.LP.Work() + f.Domain.Work + f.Analyzer.Work }

// Work returns all the work done on the focus.
func (f *Node) Work() int64 { return f.Meter.Used() }

// LPIterations returns all the simplex iterations.
func (f *Node) LPIterations() int64 { return f.LP.Iterations() + f.Iterations }

// Stopped reports whether a limit has been reached. Other subsolvers may take a turn meanwhile.
func (f *Node) Stopped() bool { return !f.Meter.Poll() }

// Enter moves the domain to a node by way of the deepest ancestor on the path,
// or of the root if afresh, and reports whether propagation leaves it alive.
func (f *Node) Enter(n *tree.Node, afresh bool) bool {
	d := f.Domain
	descent, ancestor := f.descent[:0], n
	for ancestor.Parent != nil && (afresh || int(ancestor.Depth) >= len(f.Path) || f.Path[ancestor.Depth] != ancestor) {
		descent, ancestor = append(descent, ancestor), ancestor.Parent
	}
	f.descent = descent
	f.Retreat(int(ancestor.Depth))
	alive := f.Propagate()
	for _, step := range slices.Backward(descent) {
		if !alive {
			break
		}
		d.Open()
		f.Path = append(f.Path, step)
		before := len(d.Trail)
		for l := range step.Literals {
			alive = alive && d.Assume(l)
		}
		alive = alive && f.Propagate()
		if step == n && n.Distance > 0 {
			f.History.Tried(n.Branch.Side, len(d.Trail)-before)
			if !alive {
				f.History.CutOff(n.Branch.Side)
			}
		}
	}
	if !alive {
		f.Retreat(max(len(f.Path)-2, 0)) // the failed level was left half propagated
	}
	return alive
}

// Retreat backtracks to the node at the given depth of the path.
func (f *Node) Retreat(depth int) {
	f.Domain.Backtrack(depth)
	clear(f.Path[depth+1:])
	f.Path = f.Path[:depth+1]
}

// Deduce applies a bound that holds at the current node. One that contradicts
// the node's bounds is passed over, and left for the LP to discover.
func (f *Node) Deduce(l domain.Literal, cause string) {
	if !f.Domain.Holds(l) {
		f.Store.Debug.CheckLiteral(f.Current, l, cause)
		if f.Domain.Assume(l) {
			f.Deduced = append(f.Deduced, l)
		}
	}
}

// Establish applies a bound that every solution under the cutoff keeps, and reports whether it is news.
func (f *Node) Establish(l domain.Literal, cause string) bool {
	if l.Value <= f.Domain.Global[l.Side] || !(math.Abs(l.Value) < domain.Huge) {
		return false
	}
	f.Store.Debug.CheckLiteral(nil, l, cause)
	f.Domain.Establish(l)
	return true
}

// SolveLP solves the current node's LP to the end, with the rows that
// constraints have given, and learns from its failure.
func (f *Node) SolveLP() simplex.Status {
	if f.RowsWaiting() { // They wait for this moment, since a dive may have been holding the LP.
		f.LP.AddRows(f.Rows[f.rowsInLP:], true)
		f.rowsInLP = len(f.Rows)
	}
	status := f.LP.Solve()
	f.LearnFromLP(status)
	return status
}

// RowsWaiting reports whether constraints have given rows that the LP does not have yet.
func (f *Node) RowsWaiting() bool { return f.rowsInLP < len(f.Rows) }

// Reconcile propagates what has changed since the trail had the given length,
// and says whether the LP solution survives.
func (f *Node) Reconcile(since int) Result {
	switch {
	case f.LP.Objective > f.Cutoff || !f.Propagate():
		return Pruned
	case !f.LP.Fits(since) || f.RowsWaiting():
		return Resolve
	}
	return Proceed
}

// Try is View.Try, after which the focus follows the store.
func (f *Node) Try(x []float64, origin shared.Origin, source string) (shared.Verdict, float64) {
	verdict, value := f.View.Try(x, origin, source)
	f.Follow()
	return verdict, value
}

// Follow takes up the rows, the bounds and the incumbent that any subsolver has found.
func (f *Node) Follow() {
	for ; f.rowsInDomain < len(f.Rows); f.rowsInDomain++ {
		f.Domain.AddRange(f.Rows[f.rowsInDomain])
	}
	for _, l := range f.Proven {
		f.Establish(l, "a subsolver")
	}
	f.Proven = f.Proven[:0]
	if f.incumbent != f.Store.Best {
		f.incumbent = f.Store.Best
		f.Refresh()
		f.OnIncumbent()
	}
}

// Publish offers the LP solution to the subsolvers. Those near the tree's bound
// guide best, so one that they have not used gives way only to a lower one.
func (f *Node) Publish() {
	const workPerCopy = 40 // for each column, which keeps copying to a few per cent
	r := &f.Relaxation
	if f.Current != nil && f.Current.Parent != nil &&
		(!r.Used && f.LP.Objective > f.publishedValue || f.Work() < f.publishedAt+workPerCopy*int64(len(r.X))) {
		return
	}
	r.X, r.ReducedCosts = append(r.X[:0], f.LP.X...), append(r.ReducedCosts[:0], f.LP.Simplex.ReducedCosts()...)
	if r.Serial == 0 {
		r.Basis = f.LP.Simplex.Basis(nil)[:f.Problem.NumCols()+f.Problem.NumRows()]
	}
	r.Serial++
	f.Store.Relaxed = true
	r.Used, f.publishedValue, f.publishedAt = false, f.LP.Objective, f.Work()
}

// Refresh passes a lower cutoff on to the LP, the objective row and the proofs.
func (f *Node) Refresh() {
	f.Work() // The cutoff depends on the work so far.
	cutoff := f.View.Cutoff()
	if cutoff >= f.Cutoff {
		return
	}
	fall := f.Cutoff - cutoff
	f.Cutoff = cutoff
	f.LP.SetCutoff(cutoff)
	if math.IsInf(fall, 1) {
		f.addObjectiveRow()
	} else {
		f.Domain.TightenRow(f.objectiveRow, fall*f.objectiveScale)
		f.Analyzer.LowerCutoff(fall)
	}
	f.OnCutoff()
}

// addObjectiveRow lets cost·x ≤ cutoff propagate. It tightens continuous
// columns only if it is short, as a makespan is.
func (f *Node) addObjectiveRow() {
	const short = 8
	p := f.Problem
	largest := p.LeastCost
	for _, c := range p.Cost {
		largest = max(largest, math.Abs(c))
	}
	f.objectiveScale = problem.UnitScale(min(largest, p.LeastCost/tol.Feasibility))
	var terms []domain.Term
	for j, c := range p.Cost {
		if c != 0 {
			terms = append(terms, domain.NewTerm(int32(j), c*f.objectiveScale))
		}
	}
	f.objectiveRow = f.Domain.AddRow(terms, f.Cutoff*f.objectiveScale, len(terms) <= short)
}
