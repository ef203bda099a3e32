package bnc

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/testing/routetest"
)

var rounds = flag.Int("rounds", 300, "the number of random networks")

// keeper keeps the best plan that the network allows.
type keeper struct {
	w      *network.Network
	length float64
}

func (k *keeper) Cutoff() float64 { return k.length - 1e-6 }
func (k *keeper) Plan() []int32   { return nil }

func (k *keeper) Offer(next []int32) {
	if routetest.Allows(k.w, next) {
		k.length = min(k.length, k.w.Length(next))
	}
}

// solve runs a search to its end, with a core of the given size, and checks each bound on the way.
func solve(t *testing.T, seed int, w *network.Network, core int, want float64) *Search {
	t.Helper()
	host := &keeper{w, math.Inf(1)}
	s := New(w, host, 1, nil)
	for s.core = core; !s.Done(); {
		if s.Run(1); min(s.Bound(), host.length) > want+1e-6 {
			t.Fatalf("seed %d: the bound %v is above the optimum %v", seed, s.Bound(), want)
		}
	}
	if host.length > want+1e-6 || !math.IsInf(s.Bound(), 1) {
		t.Fatalf("seed %d: found %v with the bound %v; want %v", seed, host.length, s.Bound(), want)
	}
	return s
}

func TestAgreesWithEnumeration(t *testing.T) {
	branched := 0
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		shape := routetest.RandomShape(random, 3+seed%6)
		shape.Optional, shape.Budget = seed%3 == 0, seed%5 == 0
		w := routetest.New(random, shape)
		if solve(t, seed, w, []int{6, 1000}[seed%2], routetest.Shortest(w)).nodes > 2 {
			branched++
		}
	}
	if branched < *rounds/30 {
		t.Errorf("only %d searches branched", branched)
	}
}

// heldKarp returns the length of the shortest tour by dynamic programming over the sets of stops.
func heldKarp(w *network.Network) float64 {
	n, best := w.N-1, math.Inf(1)
	path := make([]float64, n<<n)
	for set := 1; set < 1<<n; set++ {
		for last := range n {
			rest, least := set&^(1<<last), math.Inf(1)
			if rest == 0 {
				least = w.Cost[n*w.N+last]
			}
			for before := 0; rest != set && before < n; before++ {
				if rest>>before&1 == 1 {
					least = min(least, path[rest*n+before]+w.Cost[before*w.N+last])
				}
			}
			if path[set*n+last] = least; set == 1<<n-1 {
				best = min(best, least+w.Cost[last*w.N+n])
			}
		}
	}
	return best
}

func TestAgreesWithDynamicProgramming(t *testing.T) {
	for seed := range *rounds / 50 {
		w := routetest.New(rand.New(rand.NewPCG(uint64(seed), 2)), routetest.Shape{Stops: 15, Directed: seed%4 == 0})
		solve(t, seed, w, 30, heldKarp(w))
	}
}
