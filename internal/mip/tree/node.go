// Package tree holds the nodes of a branch-and-bound tree and the queue of open ones.
package tree

import "github.com/fathom-mip/fathom/internal/domain"

// Node is a subproblem: its parent's, with one more branching. A node does not
// change once it has children, so workers can share ancestors.
type Node struct {
	Parent *Node
	Branch domain.Literal
	// Bound is a lower bound on the subproblem, and Estimate a guess at its best solution.
	Bound, Estimate float64
	// Objective is the value of the node's own LP, once that is solved.
	Objective float64
	// Basis is the parent's, while the node is open.
	Basis *Basis
	// Distance is how far Branch moves the parent's LP solution; 0 if that
	// says nothing new about pseudocosts.
	Distance float32
	Depth    int32

	deduced []deduction
	place   [2]int32 // in the queue's heaps
}

// deduction is a Literal in half the space.
type deduction struct {
	side  domain.Side
	value float32
}

// Record notes bounds that hold at the node and that propagation would not
// find again. One that does not fit the compact form is left out, which only
// makes the subproblem larger.
func (n *Node) Record(literals []domain.Literal) {
	if len(literals) == 0 {
		return
	}
	n.deduced = make([]deduction, 0, len(literals))
	for _, l := range literals {
		if float64(float32(l.Value)) == l.Value {
			n.deduced = append(n.deduced, deduction{l.Side, float32(l.Value)})
		}
	}
}

// Literals yields what the node adds to its parent: its branching, then the recorded bounds.
func (n *Node) Literals(yield func(domain.Literal) bool) {
	if n.Parent != nil && !yield(n.Branch) {
		return
	}
	for _, d := range n.deduced {
		if !yield(domain.Literal{Side: d.side, Value: float64(d.value)}) {
			return
		}
	}
}

// bytes estimates the memory that an open node keeps alive: itself, one inner
// node with its deductions, its heap places and its basis.
func (n *Node) bytes() int64 {
	const nodeBytes, placeBytes, deductionBytes = 96, 32, 8
	size := 2*nodeBytes + placeBytes + n.Basis.bytes()
	if n.Parent != nil {
		size += deductionBytes * cap(n.Parent.deduced)
	}
	return int64(size)
}
