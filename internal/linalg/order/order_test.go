package order_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/work"
)

type edges [][]int32

func (e edges) join(u, v int) {
	if u != v && !slices.Contains(e[u], int32(v)) {
		e[u], e[v] = append(e[u], int32(v)), append(e[v], int32(u))
	}
}

func (e edges) graph() *order.Graph {
	g := &order.Graph{Start: []int32{0}}
	for _, list := range e {
		g.Adjacent = append(g.Adjacent, list...)
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

func cube(side int) *order.Graph {
	e := make(edges, side*side*side)
	for v := range e {
		for stride := 1; stride < len(e); stride *= side {
			if v/stride%side > 0 {
				e.join(v, v-stride)
			}
		}
	}
	return e.graph()
}

func TestTreeAndCountsAreThoseOfElimination(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := r.IntN(1 + 7*int(seed))
		e := make(edges, n)
		for range r.IntN(3*n + 1) {
			e.join(r.IntN(n), r.IntN(n))
			e.join(r.IntN(n)*int(seed%2), n/2) // a hub
		}
		for _, o := range []*order.Ordering{order.MinimumDegree(e.graph(), nil), order.Dissect(e.graph(), nil)} {
			columns := make([][]int32, n)
			for k, v := range o.Node {
				for _, u := range e[v] {
					if i := o.Step[u]; int(i) > k {
						columns[k] = append(columns[k], i)
					}
				}
				below, parent := slices.Compact(slices.Sorted(slices.Values(columns[k]))), int32(-1)
				if len(below) > 0 {
					parent = below[0]
					columns[parent] = append(columns[parent], below[1:]...)
				}
				if len(o.Node) != n || int(o.Step[v]) != k || o.Parent[k] != parent || int(o.Count[k]) != len(below)+1 {
					t.Fatalf("seed %d, step %d: parent %d and count %d, want %d and %d", seed, k, o.Parent[k], o.Count[k], parent, len(below)+1)
				}
			}
		}
	}
}

func TestPathHasNoFill(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	e, names := make(edges, 500), r.Perm(500)
	for k := 1; k < len(e); k++ {
		e.join(names[k-1], names[k])
	}
	if got := order.MinimumDegree(e.graph(), nil).Entries; got != 999 {
		t.Errorf("%v entries, want 999", got)
	}
}

func TestDissectionWinsOnACube(t *testing.T) {
	g := cube(26)
	if greedy, nested := order.MinimumDegree(g, nil).Products, order.Dissect(g, nil).Products; nested >= greedy {
		t.Errorf("%.3g products after dissection, and %.3g without", nested, greedy)
	}
}

func TestMeterStopsAnOrdering(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g, meter := cube(20), work.New(ctx, time.Time{})
	if order.MinimumDegree(g, meter) != nil || order.Dissect(g, meter) != nil {
		t.Error("an ordering ran to its end")
	}
}
