package tree

import "math"

// Order is a way to rank open nodes.
type Order int

// The orders in which a Queue gives out nodes.
const (
	ByBound Order = iota
	ByEstimate
)

// Queue holds open nodes in two binary heaps, one for each Order.
type Queue struct {
	heaps [2][]ranked
	bytes int64
}

type ranked struct {
	key  float64
	node *Node
}

func (a ranked) before(b ranked) bool {
	return a.key < b.key || a.key == b.key && a.node.Depth > b.node.Depth
}

// Len returns the number of nodes.
func (q *Queue) Len() int { return len(q.heaps[ByBound]) }

// Bytes estimates the memory that the nodes keep alive.
func (q *Queue) Bytes() int64 { return q.bytes }

// Bound returns the least bound of any node, or +Inf.
func (q *Queue) Bound() float64 {
	if q.Len() == 0 {
		return math.Inf(1)
	}
	return q.heaps[ByBound][0].key
}

// Push adds a node, which must not change while it is queued.
func (q *Queue) Push(n *Node) {
	q.bytes += n.bytes()
	for order, key := range [2]float64{ByBound: n.Bound, ByEstimate: n.Estimate} {
		q.heaps[order] = append(q.heaps[order], ranked{})
		q.settle(order, len(q.heaps[order])-1, ranked{key, n})
	}
}

// Pop removes and returns the first node in the given order, or nil.
func (q *Queue) Pop(order Order) *Node {
	if q.Len() == 0 {
		return nil
	}
	n := q.heaps[order][0].node
	q.bytes -= n.bytes()
	for o, heap := range q.heaps {
		last := heap[len(heap)-1]
		heap[len(heap)-1] = ranked{}
		q.heaps[o] = heap[:len(heap)-1]
		if last.node != n {
			q.settle(o, int(n.place[o]), last)
		}
	}
	return n
}

// All yields the nodes, in a fixed but meaningless order.
func (q *Queue) All(yield func(*Node) bool) {
	for _, r := range q.heaps[ByBound] {
		if !yield(r.node) {
			return
		}
	}
}

// Prune drops the nodes whose bound exceeds the cutoff, and passes each to dropped.
func (q *Queue) Prune(cutoff float64, dropped func(*Node)) {
	old := q.heaps[ByBound]
	clear(q.heaps[ByEstimate])
	*q = Queue{heaps: [2][]ranked{old[:0], q.heaps[ByEstimate][:0]}}
	for _, r := range old { // Push writes no further than this loop has read
		if r.key > cutoff {
			dropped(r.node)
		} else {
			q.Push(r.node)
		}
	}
	clear(old[q.Len():])
}

// settle fills a hole in a heap with r, sifting up or down as needed.
func (q *Queue) settle(order, hole int, r ranked) {
	heap := q.heaps[order]
	move := func(from int) {
		heap[hole] = heap[from]
		heap[hole].node.place[order] = int32(hole)
		hole = from
	}
	for hole > 0 && r.before(heap[(hole-1)/2]) {
		move((hole - 1) / 2)
	}
	for child := 2*hole + 1; child < len(heap); child = 2*hole + 1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(r) {
			break
		}
		move(child)
	}
	heap[hole] = r
	r.node.place[order] = int32(hole)
}
