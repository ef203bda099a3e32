// Package bnc bounds, and solves, a network with at least one required stop, by
// branch and cut on its arcs alone.
//
// The root LP holds few columns and prices the rest, so that its bound is at
// least Held and Karp's whatever the size. The tree searches a core of columns
// with small reduced costs, and branches on columns and on the borders of sets.
package bnc

import (
	"container/heap"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/route/cuts"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/work"
)

// maxOpenBytes is the memory of open nodes at which the search gives up, unless the meter has less room.
const maxOpenBytes = 256 << 20

// Host is the problem of which the network is a relaxation.
type Host interface {
	// Cutoff returns the length above which plans do not matter.
	Cutoff() float64
	// Plan returns a good plan, or nil.
	Plan() []int32
	// Offer is given each plan that is the best of a node.
	Offer(next []int32)
}

// Search is a branch and cut that can be run a little at a time.
type Search struct {
	*graph
	nodes int64

	host    Host
	seed    uint64
	meter   *work.Meter
	work    int64
	support cuts.Graph
	marks   []bool // by node, clear between uses

	root    *root       // nil once it is solved,
	base    *relaxation // and then its last LP
	priced  float64     // the bound of the last pricing,
	reduced []float64   // and its reduced costs
	floor   float64     // the best bound of any pricing, or of a finished tree

	open            queue
	openBytes, room int
	core            int     // the most columns in the tree
	outside         float64 // bounds the plans that leave the core
	// unresolved bounds the nodes that were closed with a plan, which the host may have refused, or by a failed LP.
	unresolved float64
}

// state is the LP of a node that has been branched on.
type state struct {
	cols  []column
	rows  []*row
	basis []simplex.VarStatus
}

type node struct {
	parent *state
	decision
	bound float64
}

func (n *node) bytes() int { return 9*len(n.parent.cols) + 40*len(n.parent.rows) }

// queue is a heap of nodes, the least bound first.
type queue []*node

func (q queue) Len() int           { return len(q) }
func (q queue) Less(a, b int) bool { return q[a].bound < q[b].bound }
func (q queue) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *queue) Push(n any)        { *q = append(*q, n.(*node)) }
func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}

// New returns a Search of w, which has three stops or more. The meter only stops it: Run reports the work.
func New(w *network.Network, host Host, seed uint64, meter *work.Meter) *Search {
	s := &Search{graph: newGraph(w), host: host, seed: seed, meter: meter.Fork(), room: int(min(maxOpenBytes, meter.Room()/4)), outside: math.Inf(1), unresolved: math.Inf(1)}
	s.marks, s.reduced = make([]bool, s.n), make([]float64, s.n*s.n)
	s.floor = s.radialBound()
	s.core = max(3000, 6*s.degreeRows())
	s.openRoot(6)
	return s
}

// margin is the error allowed for in the value of an LP.
func margin(value float64) float64 { return 1e-9*math.Abs(value) + 1e-7 }

// cutoff returns the value above which an LP holds no plan that matters.
func (s *Search) cutoff() float64 {
	cutoff := s.host.Cutoff()
	if s.whole && !math.IsInf(cutoff, 0) {
		return math.Floor(cutoff+1e-9) + min(100*margin(cutoff), 0.5)
	}
	return cutoff
}

// Bound returns a length below which there is no plan that matters. It is +Inf if there is none at all.
func (s *Search) Bound() float64 {
	bound := s.floor
	if s.root == nil {
		bound = max(bound, min(s.searching(), s.outside, s.unresolved))
	}
	switch {
	case bound > s.cutoff():
		return math.Inf(1)
	case s.whole:
		return math.Ceil(bound - min(100*margin(bound), 0.5))
	}
	return bound
}

func (s *Search) searching() float64 {
	if len(s.open) == 0 {
		return math.Inf(1)
	}
	return s.open[0].bound
}

// Done reports whether more work would not raise the bound.
func (s *Search) Done() bool {
	limit := min(s.cutoff(), math.Nextafter(s.unresolved, math.Inf(-1)), math.MaxFloat64)
	return s.root == nil && (max(s.floor, min(s.searching(), s.outside)) > limit || s.openBytes > s.room)
}

// Run searches for about the given work, and returns the work done since the last call.
func (s *Search) Run(budget int64) (work int64) {
	for s.work < budget && !s.Done() && !s.meter.Stopped() {
		switch {
		case s.root != nil:
			s.rootRound()
		case s.searching() > min(s.outside, s.cutoff()):
			s.floor, s.open, s.openBytes = max(s.floor, min(s.outside, s.unresolved)), nil, 0
			s.openTree(3 * s.core)
		default:
			n := heap.Pop(&s.open).(*node)
			s.openBytes -= n.bytes()
			s.explore(n)
		}
	}
	work, s.work = s.work, 0
	return work
}

func (s *Search) push(n *node) {
	heap.Push(&s.open, n)
	s.openBytes += n.bytes()
}

// explore cuts at a node until that stalls, and then branches.
func (s *Search) explore(n *node) {
	s.nodes++
	cols, rows := slices.Clone(n.parent.cols), n.parent.rows
	if n.row != nil {
		rows = append(slices.Clip(rows), n.row)
	} else if n.narrows {
		cols[slices.IndexFunc(cols, func(c column) bool { return s.at(c) == s.at(n.narrowed) })] = n.narrowed
	}
	r := s.relax(cols, rows, n.parent.basis)
	var values progress
	for {
		r.lp.SetCutoff(s.cutoff())
		switch status := r.solve(); {
		case status == simplex.Infeasible || status == simplex.Cutoff || status == simplex.Optimal && r.lp.Objective() > s.cutoff():
			return
		case status == simplex.Stopped:
			s.push(n)
			return
		case status != simplex.Optimal:
			s.unresolved = min(s.unresolved, n.bound)
			return
		}
		x := r.lp.X()
		n.bound = max(n.bound, r.lp.Objective())
		whole := isWhole(x)
		var found []*row
		if !values.stalls(r.lp.Objective(), s.cutoff(), 2, 0.02) || whole {
			found = r.separate(x, false)
		}
		switch {
		case len(found) > 0:
			r.dropIdle(1)
			r.rows = append(r.rows, r.add(r.lp, found...)...)
		case whole:
			s.close(s.trips(cols, x))
			return
		default:
			r.branch(n.bound)
			return
		}
	}
}

// close ends a node whose best point is a plan.
func (s *Search) close(trips [][]int32) {
	for _, trip := range trips {
		s.orient(trip)
	}
	next := s.plan(trips)
	s.host.Offer(next)
	s.unresolved = min(s.unresolved, s.w.Length(next))
}
