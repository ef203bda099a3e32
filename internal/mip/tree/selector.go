package tree

import (
	"math"
	"slices"
)

const (
	// A plunge backtracks to a sibling whose bound is within this share of the
	// gap above the best bound, for at most so many backtracks.
	plungeGapShare   = 0.9
	plungeBacktracks = 1000
	leastBacktracks  = 10
	// Every so-manyth plunge starts from the best bound, the others from the best estimate.
	bestBoundEvery = 4
	// A sweep takes the nodes whose bounds are within sweepGain of what the tree
	// has gained on the root, or within sweepGap of the gap.
	sweepGain, sweepGap = 0.15, 0.005
)

// Selector holds one thread's open nodes and picks the next: best-estimate
// search with plunging (Achterberg, Constraint Integer Programming, chapter 6).
// Plunges hardly move the bound of a large tree, so that also has sweeps, which
// start from the best bound and stay close to it.
type Selector struct {
	stack      []*Node // the open siblings of the plunge
	stackBytes int64
	queue      Queue

	backtracks, plunges, plungesAtTrade int
	// Sweeping is set while nodes are taken only up to the bound ceiling.
	Sweeping bool
	ceiling  float64
	// SweepDue makes the next plunge a sweep, and Root is the bound before any branching.
	SweepDue bool
	Root     float64
	// Done is the share of the tree that is closed, a node at depth k counting 2^−k.
	Done float64
}

// Len returns the number of open nodes.
func (s *Selector) Len() int { return s.queue.Len() + len(s.stack) }

// Queued returns the number of open nodes outside the plunge.
func (s *Selector) Queued() int { return s.queue.Len() }

// Bytes estimates the memory that the open nodes keep alive.
func (s *Selector) Bytes() int64 { return s.queue.Bytes() + s.stackBytes }

// Bound returns the least bound of an open node, or +Inf.
func (s *Selector) Bound() float64 {
	bound := s.queue.Bound()
	for _, n := range s.stack {
		bound = min(bound, n.Bound)
	}
	return bound
}

// Nodes returns the open nodes.
func (s *Selector) Nodes() []*Node { return append(slices.Collect(s.queue.All), s.stack...) }

// Push opens a node as the next of the plunge.
func (s *Selector) Push(n *Node) {
	s.stack = append(s.stack, n)
	s.stackBytes += n.bytes()
}

// Enqueue opens a node outside the plunge.
func (s *Selector) Enqueue(n *Node) { s.queue.Push(n) }

// Close notes that nothing is left below n.
func (s *Selector) Close(n *Node) { s.Done += math.Ldexp(1, -int(n.Depth)) }

// Clear drops every open node.
func (s *Selector) Clear() { s.stack, s.stackBytes, s.queue = nil, 0, Queue{} }

// Prune closes the queued nodes whose bound exceeds the cutoff.
func (s *Selector) Prune(cutoff float64) { s.queue.Prune(cutoff, s.Close) }

// Next takes the next node to solve, or returns nil if none is open. last is the
// node that was just branched on, if any, and solved the count of nodes so far.
func (s *Selector) Next(last *Node, cutoff float64, solved int64, depthFirst bool) *Node {
	for len(s.stack) > 0 {
		n := s.stack[len(s.stack)-1]
		s.stack = slices.Delete(s.stack, len(s.stack)-1, len(s.stack))
		s.stackBytes -= n.bytes()
		switch {
		case n.Bound > cutoff:
			s.Close(n)
		case s.Sweeping && !depthFirst && n.Bound > s.ceiling:
			s.queue.Push(n)
		case n.Parent == last:
			return n
		case depthFirst || s.worthBacktracking(n, cutoff, solved):
			s.backtracks++
			return n
		default:
			s.queue.Push(n)
		}
	}
	s.backtracks = 0
	s.plunges++
	if s.Sweeping = s.SweepDue && s.queue.Len() > 0; s.Sweeping {
		least := s.queue.Bound()
		s.ceiling = least + max(sweepGain*(least-s.Root), sweepGap*min(cutoff-least, math.Abs(least)))
		return s.queue.Pop(ByBound)
	}
	return s.queue.Pop(orderOf(s.plunges))
}

func orderOf(plunge int) Order {
	if plunge%bestBoundEvery == 0 {
		return ByBound
	}
	return ByEstimate
}

func (s *Selector) worthBacktracking(n *Node, cutoff float64, solved int64) bool {
	if s.Sweeping != s.SweepDue && s.backtracks >= leastBacktracks || s.backtracks >= min(plungeBacktracks, int(solved/10)+leastBacktracks) {
		return false
	}
	least := min(s.Bound(), n.Bound)
	return math.IsInf(cutoff, 1) || n.Bound <= least+plungeGapShare*(cutoff-least)
}

// Give moves the queue into the pool of so many threads, and the top of the
// plunge too if the pool runs low.
func (s *Selector) Give(pool *Queue, threads int) {
	for n := range s.queue.All {
		pool.Push(n)
	}
	s.queue = Queue{}
	for len(s.stack) > 1 && pool.Len() < 2*threads { // the top of a plunge has the largest subtree
		pool.Push(s.stack[0])
		s.stackBytes -= s.stack[0].bytes()
		s.stack = slices.Delete(s.stack, 0, 1)
	}
}

// Take takes as many of the pool's best nodes as are likely to be needed before the next call.
func (s *Selector) Take(pool *Queue, threads int) {
	wanted := min(2*(s.plunges-s.plungesAtTrade)+2, pool.Len()/threads)
	if len(s.stack) == 0 {
		wanted = min(max(wanted, 1), pool.Len())
	}
	s.plungesAtTrade = s.plunges
	for k := range wanted {
		s.queue.Push(pool.Pop(orderOf(s.plunges + k)))
	}
}
