package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/tree"
)

const (
	// A plunge backtracks to a sibling whose bound is within this share of the
	// gap above the best bound, for at most so many backtracks.
	plungeGapShare   = 0.9
	plungeBacktracks = 1000
	// Every so-manyth plunge starts from the best bound, the others from the best estimate.
	bestBoundEvery = 4
	// Once open nodes take this many bytes, new ones keep no basis and few deductions.
	generousBytes    = 200 << 20
	frugalDeductions = 12
	// depthFirstShare is the share of the memory limit at which the search turns depth-first.
	depthFirstShare = 0.8
)

// navigation is where a worker stands in the tree, and what it has left open.
type navigation struct {
	path    []*tree.Node // from the root; path[k] is level k of the domain
	current *tree.Node   // the node being solved, which is in neither stack nor queue
	stack   []*tree.Node // the open siblings of the plunge
	queue   tree.Queue

	backtracks, plunges int
	// closedWeight is the share of the tree that is done, a node at depth k counting 2^−k.
	closedWeight float64
	// lpAt is the node whose optimal basis the LP holds.
	lpAt     *tree.Node
	memos    []*memo
	descent  []*tree.Node
	statuses []simplex.VarStatus
}

func (w *worker) openNodes() int { return w.queue.Len() + len(w.stack) }

// openBound returns the least bound of the worker's open nodes.
func (w *worker) openBound() float64 {
	bound := w.queue.Bound()
	for _, n := range w.stack {
		bound = min(bound, n.Bound)
	}
	if w.current != nil {
		bound = min(bound, w.current.Bound)
	}
	return bound
}

// globalBound returns a total lower bound on all solutions.
func (w *worker) globalBound() float64 {
	open := w.lattice.roundUp(min(w.openBound(), w.others.bound) + w.problem.Offset)
	return min(open, w.discarded, w.lost, w.run.discarded, w.run.lost)
}

func (w *worker) close(n *tree.Node) { w.closedWeight += math.Ldexp(1, -int(n.Depth)) }

func (w *worker) pruneQueue() {
	w.extraWork += 10 * int64(w.queue.Len())
	w.queue.Prune(w.cutoff, w.close)
}

// memoryShare returns the share of the memory limit that open nodes take, or 0 without a limit.
func (w *worker) memoryShare() float64 {
	const plungeNodeBytes = 256
	if w.run.config.MemoryLimit <= 0 {
		return 0
	}
	bytes := w.queue.Bytes() + plungeNodeBytes*int64(len(w.stack)+len(w.path)) + w.others.bytes
	return float64(bytes) / float64(w.run.config.MemoryLimit)
}

func (w *worker) frugal() bool {
	return w.queue.Bytes()+w.others.bytes > generousBytes || w.memoryShare() > depthFirstShare/2
}

// nextNode takes the next node to solve: best-estimate search with plunging
// (Achterberg, Constraint Integer Programming, chapter 6). It returns nil if none is open.
func (w *worker) nextNode() *tree.Node {
	for len(w.stack) > 0 {
		n := w.stack[len(w.stack)-1]
		w.stack = w.stack[:len(w.stack)-1]
		switch {
		case n.Bound > w.cutoff:
			w.close(n)
		case n.Parent == w.lpAt:
			return n
		case w.worthBacktracking(n) || w.memoryShare() > depthFirstShare:
			w.backtracks++
			return n
		default:
			w.queue.Push(n)
		}
	}
	w.backtracks = 0
	if w.plunges++; w.plunges%bestBoundEvery == 0 {
		return w.queue.Pop(tree.ByBound)
	}
	return w.queue.Pop(tree.ByEstimate)
}

func (w *worker) worthBacktracking(n *tree.Node) bool {
	if w.backtracks >= min(plungeBacktracks, int(w.nodes/10)+10) {
		return false
	}
	least := min(w.openBound(), n.Bound)
	return math.IsInf(w.cutoff, 1) || n.Bound <= least+plungeGapShare*(w.cutoff-least)
}

// retreat backtracks to the node at the given depth of the path.
func (w *worker) retreat(depth int) {
	w.domain.Backtrack(depth)
	clear(w.path[depth+1:])
	w.path = w.path[:depth+1]
}

// enter moves the domain to a node by way of the deepest ancestor on the
// current path, and reports whether propagation leaves it alive.
func (w *worker) enter(n *tree.Node) bool {
	d := w.domain
	afresh := d.Behind() && n.Parent != w.lpAt
	descent, ancestor := w.descent[:0], n
	for ancestor.Parent != nil && (afresh || int(ancestor.Depth) >= len(w.path) || w.path[ancestor.Depth] != ancestor) {
		descent, ancestor = append(descent, ancestor), ancestor.Parent
	}
	w.descent = descent
	w.retreat(int(ancestor.Depth))
	alive := w.propagate()
	for _, step := range slices.Backward(descent) {
		if !alive {
			break
		}
		d.Open()
		w.path = append(w.path, step)
		before := len(d.Trail)
		for l := range step.Literals {
			alive = alive && d.Assume(l)
		}
		alive = alive && w.propagate()
		if step == n && n.Distance > 0 {
			w.history.Tried(n.Branch.Side, len(d.Trail)-before)
			if !alive {
				w.history.CutOff(n.Branch.Side)
			}
		}
	}
	if !alive {
		w.retreat(max(len(w.path)-2, 0)) // the failed level was left half propagated
	}
	return alive
}

// loadBasis gives the LP the basis of the node's parent, unless it still has it.
func (w *worker) loadBasis(n *tree.Node) {
	if n.Basis != nil && n.Parent != w.lpAt && !w.recallLP(n.Parent) {
		size := w.lp.NumCols() + w.lp.NumRows()
		w.statuses = slices.Grow(w.statuses[:0], size)[:size]
		n.Basis.Unpack(w.statuses, w.cutIDs)
		w.syncLP()
		w.lp.SetBasis(w.statuses)
	}
	n.Basis = nil
}

func (w *worker) saveBasis() *tree.Basis {
	if w.frugal() && w.queue.Len() > 0 {
		return nil
	}
	w.statuses = w.lp.Basis(w.statuses[:0])
	w.extraWork += int64(len(w.statuses))
	return tree.PackBasis(w.statuses, w.cutIDs)
}
