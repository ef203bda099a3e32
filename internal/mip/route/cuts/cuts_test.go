package cuts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// randomPoint returns a mixture of a few permutations, in which short cycles are common.
func randomPoint(random *rand.Rand, n int) *Graph {
	g, parts := new(Graph), 1+random.IntN(3)
	g.Reset(n)
	order := random.Perm(n)
	for range parts {
		for range 2 {
			a, b := random.IntN(n), random.IntN(n)
			slices.Reverse(order[min(a, b):max(a, b)])
		}
		split := []int{3, n - 3, n}[random.IntN(3)]
		for _, cycle := range [][]int{order[:split], order[split:]} {
			for k, u := range cycle {
				g.Add(int32(u), int32(cycle[(k+1)%len(cycle)]), 1/float64(parts))
			}
		}
	}
	return g
}

// eachTour visits every order of the stops that starts at 0.
func eachTour(order []int32, fixed int, visit func(order []int32)) {
	if fixed == len(order) {
		visit(order)
	}
	for k := fixed; k < len(order); k++ {
		order[fixed], order[k] = order[k], order[fixed]
		eachTour(order, fixed+1, visit)
		order[fixed], order[k] = order[k], order[fixed]
	}
}

// checkCut fails unless the point violates the cut as it says, and every allowed tour meets it.
func checkCut(t *testing.T, g *Graph, cut Cut, allowed func(order []int32) bool) {
	t.Helper()
	n, value := len(g.links), 0.0
	var weight [8][8]float64
	for _, set := range cut.Sets {
		value += g.crossing(set, make([]bool, n))
		for u := range int32(n) {
			for v := range int32(n) {
				if slices.Contains(set, u) != slices.Contains(set, v) {
					weight[u][v]++
				}
			}
		}
	}
	if math.Abs(cut.Least-value-cut.Violation) > 1e-9 || cut.Violation <= 0 {
		t.Fatalf("%+v has the value %v", cut, value)
	}
	eachTour([]int32{0, 1, 2, 3, 4, 5, 6, 7}[:n], 1, func(order []int32) {
		crossings := 0.0
		for k, u := range order {
			crossings += weight[u][order[(k+1)%n]]
		}
		if crossings < cut.Least && allowed(order) {
			t.Fatalf("%+v cuts off %v", cut, order)
		}
	})
}

func TestSubtoursFindTheMinimumCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := 6 + random.IntN(3)
		g, least, most := randomPoint(random, n), 2.0, 0.0
		for mask := 1; mask < 1<<n-1; mask++ {
			var set []int32
			for v := range int32(n) {
				if mask>>v&1 == 1 {
					set = append(set, v)
				}
			}
			least = min(least, g.crossing(set, make([]bool, n)))
		}
		for _, s := range g.Subtours(nil) {
			if value := g.crossing(s.Set, make([]bool, n)); math.Abs(2-value-s.Violation) > 1e-9 || !slices.Contains(s.Set, s.Inside) || slices.Contains(s.Set, s.Outside) {
				t.Fatalf("%+v has the value %v", s, value)
			}
			most = max(most, s.Violation)
		}
		if math.Abs(2-least-most) > 1e-9 {
			t.Fatalf("the minimum cut is %v, and the greatest violation %v", least, most)
		}
	}
}

func TestCombsHoldForAllTours(t *testing.T) {
	random, count := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		g := randomPoint(random, 6+random.IntN(3))
		for _, cut := range g.Combs() {
			checkCut(t, g, cut, func([]int32) bool { return true })
			count++
		}
	}
	if count < 20 {
		t.Errorf("only %d combs were found", count)
	}
}

func TestCapacitiesHoldForAllPlans(t *testing.T) {
	random, count := rand.New(rand.NewPCG(1, 3)), 0
	for range 150 {
		const n = 7
		g, depots := randomPoint(random, n), 1+random.IntN(3)
		isDepot, demand := make([]bool, n), make(network.Load, n)
		for v := range demand {
			if isDepot[v] = v < depots; !isDepot[v] {
				demand[v] = float64(random.IntN(7)) / 10
			}
		}
		for _, cut := range g.Capacities(isDepot, demand, 4) {
			checkCut(t, g, cut, func(order []int32) bool {
				load := 0.0
				for _, v := range order {
					if load += demand[v]; isDepot[v] {
						load = 0
					} else if load > 1+1e-9 {
						return false
					}
				}
				return true
			})
			count++
		}
	}
	if count < 100 {
		t.Errorf("only %d cuts were found", count)
	}
}
