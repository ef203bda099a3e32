package route_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/route"
	"github.com/fathom-mip/fathom/internal/testing/routetest"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var rounds = flag.Int("rounds", 20, "the number of random models")

func problemOf(t *testing.T, f routetest.Fleet) *model.Problem {
	t.Helper()
	p, err := f.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Each model is solved with the subsolver, and then by the tree alone, which
// must not cut off the first solution; and the other way round.
func TestAgreesWithEnumeration(t *testing.T) {
	for seed := range *rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		oneIn := func(n int) bool { return random.IntN(n) == 0 }
		f := routetest.RandomFleet(random, 5+random.IntN(3), 1+random.IntN(3))
		f.Spelling, f.Total, f.Maximize = routetest.Spelling(random.IntN(int(routetest.Spellings))), oneIn(3), oneIn(3)
		f.Timed, f.Waiting, f.Ordered, f.Rules, f.VanCost = oneIn(2), oneIn(3), oneIn(3), oneIn(3), float64(random.IntN(2)*15)
		f.Optional, f.Makespan = oneIn(4), oneIn(2)
		f.Permutation = !f.Optional && !f.Rules && oneIn(3)
		p, want := problemOf(t, f), f.Best()
		options := [][]solver.Option{nil, {solver.Without(route.Name)}}
		var known []solver.Option
		for k := range options {
			res, err := solver.Solve(t.Context(), p, append(append(known, options[(k+seed)%2]...), solver.WithGap(0), solver.WithThreads(1), solver.WithExplanation(false))...)
			if err != nil && !errors.Is(err, solver.ErrInfeasible) {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if res.Objective != want && math.Abs(res.Objective-want) > 1e-4 || err == nil && res.Status != solver.Optimal || res.Excluded != "" {
				t.Fatalf("seed %d, %+v, solve %d: %v at %v, excluded by %q; want %v", seed, f, k, res.Status, res.Objective, res.Excluded, want)
			}
			if err == nil {
				known = []solver.Option{solver.WithDebugSolution(res.X)}
			}
		}
	}
}

func TestAFleetIsProvenWithLittleWork(t *testing.T) {
	f := routetest.RandomFleet(rand.New(rand.NewPCG(3, 2)), 28, 3)
	var first *solver.Result
	for _, f.Permutation = range []bool{false, true} {
		res, err := solver.Solve(t.Context(), problemOf(t, f), solver.WithThreads(1), solver.WithWorkLimit(1e8))
		if err != nil {
			t.Fatal(err)
		}
		if first == nil {
			first = res
		}
		if res.Status != solver.Optimal || res.Objective != first.Objective {
			t.Errorf("permutation %v: %v at %v, and first %v", f.Permutation, res.Status, res.Objective, first.Objective)
		}
	}
}

func TestLazyRowsSteerTheSearch(t *testing.T) {
	p := problemOf(t, routetest.RandomFleet(rand.New(rand.NewPCG(4, 2)), 30, 3))
	free, err := solver.Solve(t.Context(), p, solver.WithThreads(1), solver.WithWorkLimit(2e6))
	if err != nil {
		t.Fatal(err)
	}
	// The arcs between the last stops and their neighbours in that plan are closed, both ways.
	closed := model.Row{Lower: math.Inf(-1)}
	for _, a := range p.Globals[0].Arcs {
		if max(a.From, a.To) > 26 && min(a.From, a.To) > 2 && (free.X[a.From] == float64(a.To) || free.X[a.To] == float64(a.From)) {
			closed.Index, closed.Value = append(closed.Index, a.Col), append(closed.Value, 1)
		}
	}
	p.Lazy = func([]float64) ([]model.Row, error) { return []model.Row{closed}, nil }
	res, err := solver.Solve(t.Context(), p, solver.WithThreads(1), solver.WithWorkLimit(1e7))
	if err != nil {
		t.Fatal(err)
	}
	if res.Objective <= free.Objective || res.Objective > 1.2*free.Objective || res.Stats.Heuristics[route.Name].Improving == 0 {
		t.Errorf("got %v with %+v, and %v without the lazy row", res.Objective, res.Stats.Heuristics[route.Name], free.Objective)
	}
}

func TestTheTreeAloneProvesATour(t *testing.T) {
	f := routetest.RandomFleet(rand.New(rand.NewPCG(5, 2)), 25, 1)
	b := model.NewBuilder("tour")
	next, length := b.Ints(model.Tag{}, 25, 0, 24), model.Sum{}
	b.Require(model.Tag{}, b.Circuit(model.Tag{}, next...))
	for i, row := range f.Distance {
		length = b.Add(length, b.Lookup(model.Tag{}, model.True, next[i], row))
	}
	b.Minimize(length)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	want, err := solver.Solve(t.Context(), p, solver.WithThreads(1))
	if err != nil || want.Bound != want.Objective {
		t.Fatalf("got %+v, %v", want, err)
	}
	res, err := solver.Solve(t.Context(), p.Unstrengthened(), solver.WithThreads(1), solver.Without("heuristics"), solver.WithNodeLimit(50))
	if err != nil || res.Status != solver.Optimal || res.Objective != want.Objective {
		t.Errorf("got %+v, %v; want %v", res, err, want.Objective)
	}
}
