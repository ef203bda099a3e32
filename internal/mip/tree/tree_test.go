package tree

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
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

func TestBasisKeepsItsTightCuts(t *testing.T) {
	const basic, lower, upper = simplex.Basic, simplex.AtLower, simplex.AtUpper
	own := []simplex.VarStatus{lower, basic, upper, simplex.AtZero, basic}
	cuts := []*model.Row{{Upper: 1}, {Upper: 2}, {Upper: 3}}
	b := PackBasis(append(slices.Clone(own), upper, basic, lower), cuts)
	if diff := cmp.Diff(own, b.Unpack(nil)); diff != "" {
		t.Error(diff)
	}
	if got, want := maps.Collect(b.TightCuts), (map[*model.Row]simplex.VarStatus{cuts[0]: upper, cuts[2]: lower}); !maps.Equal(got, want) {
		t.Errorf("the tight cuts are %v, want %v", got, want)
	}
}

func TestASweepStaysNearTheBestBound(t *testing.T) {
	const cutoff = 200
	s := Selector{SweepDue: true, Root: 90}
	s.Enqueue(&Node{Bound: 105, Estimate: 106})
	s.Enqueue(&Node{Bound: 100, Estimate: 150})
	first := s.Next(nil, cutoff, 1, false)
	near, far := &Node{Parent: first, Bound: 101}, &Node{Parent: first, Bound: 110}
	s.Push(near)
	s.Push(far)
	var bounds []float64
	for n := first; n != nil; n = s.Next(n, cutoff, 1, false) {
		bounds = append(bounds, n.Bound)
	}
	if want := []float64{100, 101, 105, 110}; !slices.Equal(bounds, want) {
		t.Errorf("took the bounds %v, want %v", bounds, want)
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
