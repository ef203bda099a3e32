package tour

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/testing/routetest"
)

func TestFindsTheShortestSmallTour(t *testing.T) {
	for seed := range uint64(40) {
		w := routetest.New(rand.New(rand.NewPCG(seed, 1)), routetest.Shape{Stops: MinStops, Directed: seed%2 == 0})
		s := New(w, seed)
		s.Run(100_000)
		next, value := s.Best()
		if want := routetest.Shortest(w); !routetest.Allows(w, next) || math.Abs(w.Length(next)-want) > 1e-9 || math.Abs(value-want) > 1e-9 {
			t.Errorf("seed %d: %v has the length %v and the value %v; want %v", seed, next, w.Length(next), value, want)
		}
	}
}

func TestWalksAGrid(t *testing.T) {
	const side = 14
	w := &network.Network{N: side * side}
	places := rand.New(rand.NewPCG(1, 2)).Perm(w.N)
	for _, a := range places {
		for _, b := range places {
			w.Cost = append(w.Cost, math.Hypot(float64(a/side-b/side), float64(a%side-b%side)))
		}
	}
	s := New(w, 1)
	s.Run(5e6)
	if next, _ := s.Best(); !routetest.Allows(w, next) || w.Length(next) != side*side {
		t.Errorf("the tour has the length %v, want %v", w.Length(next), side*side)
	}
}
