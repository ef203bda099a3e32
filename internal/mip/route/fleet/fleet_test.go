package fleet

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/internal/testing/routetest"
)

func TestPlansAreAllowedAndNearlyAlwaysBest(t *testing.T) {
	const rounds = 120
	missed := 0
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 1))
		shape := routetest.RandomShape(random, 3+random.IntN(6))
		shape.Optional, shape.Budget, shape.Unlike = seed%3 == 0, seed%4 == 0, false
		w := routetest.New(random, shape)
		s := New(w, seed)
		s.Run(300_000)
		next, value := s.Best()
		if next != nil && (!routetest.Allows(w, next) || math.Abs(w.Length(next)-value) > 1e-9) {
			t.Fatalf("seed %d: %v has the length %v and the value %v, or is not allowed", seed, next, w.Length(next), value)
		}
		if value > routetest.Shortest(w)+1e-9 {
			t.Logf("seed %d, %+v: found %v, want %v", seed, shape, value, routetest.Shortest(w))
			missed++
		}
	}
	if missed > rounds/20 {
		t.Errorf("%d of %d optima were missed", missed, rounds)
	}
}

func TestTheJudgeHasTheLastWord(t *testing.T) {
	w := routetest.New(rand.New(rand.NewPCG(2, 2)), routetest.Shape{Stops: 8})
	judge := func(next []int32) (cost float64, broken int) { // stops 1 to 4 come in falling order, and 5 early
		for at, place, last := next[0], 0.0, int32(5); at != 0; at, place = next[at], place+1 {
			if at == 5 {
				cost = 3 * place
			} else if at < 5 {
				if at > last {
					broken++
				}
				last = at
			}
		}
		return cost + w.Length(next), broken
	}
	want := math.Inf(1)
	for next := range routetest.Plans(w.N, false) {
		if cost, broken := judge(next); broken == 0 {
			want = min(want, cost)
		}
	}
	s := New(w, 1)
	s.Submit(judge)
	s.Run(3e6)
	if next, value := s.Best(); value != want {
		t.Errorf("found %v at %v, want %v", next, value, want)
	}
}
