package tree

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

func TestQueueKeepsBothOrders(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var q Queue
	var open []*Node
	key := func(n *Node, o Order) float64 { return [2]float64{ByBound: n.Bound, ByEstimate: n.Estimate}[o] }
	for step := range 3000 {
		switch {
		case step%500 == 499:
			dropped := 0
			q.Prune(0.7, func(*Node) { dropped++ })
			before := len(open)
			if open = slices.DeleteFunc(open, func(n *Node) bool { return n.Bound > 0.7 }); dropped != before-len(open) {
				t.Fatalf("pruned %d nodes, want %d", dropped, before-len(open))
			}
		case len(open) == 0 || random.IntN(5) < 3:
			open = append(open, &Node{Bound: random.Float64(), Estimate: random.Float64()})
			q.Push(open[len(open)-1])
		default:
			order := Order(random.IntN(2))
			got := q.Pop(order)
			if slices.ContainsFunc(open, func(n *Node) bool { return key(n, order) < key(got, order) }) {
				t.Fatalf("step %d: a better node than %+v is open", step, got)
			}
			open = slices.DeleteFunc(open, func(n *Node) bool { return n == got })
		}
		if q.Len() != len(open) {
			t.Fatalf("step %d: %d nodes, want %d", step, q.Len(), len(open))
		}
	}
}

func TestBasisSurvivesChangingCuts(t *testing.T) {
	const basic, lower, upper = simplex.Basic, simplex.AtLower, simplex.AtUpper
	own := []simplex.VarStatus{lower, basic, upper, simplex.AtZero, basic}
	b := PackBasis(append(slices.Clone(own), upper, basic, lower), []int64{3, 5, 9})
	got := make([]simplex.VarStatus, len(own)+3)
	b.Unpack(got, []int64{3, 9, 12})
	if diff := cmp.Diff(append(own, upper, lower, basic), got); diff != "" {
		t.Error(diff)
	}
}

func TestCoverHoldsEachOpenNodeOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	open := []*Node{{}}
	for range 60 {
		k := random.IntN(len(open))
		parent := open[k]
		open[k] = &Node{Parent: parent, Bound: random.Float64()}
		if random.IntN(3) > 0 {
			open = append(open, &Node{Parent: parent, Bound: random.Float64()})
		}
	}
	for _, count := range []int{1, 2, 7, 1000} {
		cover := Cover(open, count)
		if len(cover) != min(count, len(open)) {
			t.Errorf("%d subtrees for %d asked and %d open", len(cover), count, len(open))
		}
		for _, leaf := range open {
			holders := 0
			for n := leaf; n != nil; n = n.Parent {
				if slices.ContainsFunc(cover, func(top Top) bool { return top.Node == n && top.Bound <= leaf.Bound }) {
					holders++
				}
			}
			if holders != 1 {
				t.Fatalf("count %d: a node lies in %d subtrees", count, holders)
			}
		}
	}
}
