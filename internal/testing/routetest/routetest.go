// Package routetest makes small random routing networks, and solves them by enumeration.
package routetest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// Shape says what a network has.
type Shape struct {
	Stops, Vans                        int // the first Vans stops are depots; without vans there is no resource
	Directed, Windows, Unlike, Limited bool
	Optional, Budget                   bool
}

// RandomShape returns a shape of so many stops, all of them required.
func RandomShape(random *rand.Rand, stops int) Shape {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	return Shape{Stops: stops, Vans: random.IntN(min(4, stops-1)), Directed: oneIn(3), Windows: oneIn(4), Unlike: oneIn(5), Limited: oneIn(4)}
}

// New returns a random network, which may have no plan.
func New(random *rand.Rand, s Shape) *network.Network {
	n := s.Stops
	w := &network.Network{N: n, Cost: make([]float64, n*n)}
	place := func(i int) int { // identical vans share a place
		if i < s.Vans && !s.Unlike {
			return 0
		}
		return i
	}
	table, unit := make([]float64, n*n), []float64{1, 0.37}[random.IntN(2)]
	for i := range n {
		for j := range i {
			table[i*n+j] = unit * float64(random.IntN(30)-2)
			if random.IntN(12) == 0 {
				table[i*n+j] = math.Inf(1)
			}
			if table[j*n+i] = table[i*n+j]; s.Directed {
				table[j*n+i] = unit * float64(random.IntN(30))
			}
		}
	}
	for k := range w.Cost {
		switch i, j := k/n, k%n; {
		case i != j:
			w.Cost[k] = table[place(i)*n+place(j)]
		case s.Optional && i >= max(s.Vans, 1):
			w.Cost[k] = float64(random.IntN(25))
		default:
			w.Cost[k] = math.Inf(1)
		}
	}
	resource := func(add func(i, j int) float64, opens, closes func(i int) float64) {
		r := network.Resource{Least: make([]float64, n), Steps: make([]network.Step, n*n)}
		for k := range r.Steps {
			i, j := k/n, k%n
			if r.Steps[k] = (network.Step{Add: add(i, j), Floor: opens(j), Cap: closes(j) - add(i, j)}); j < s.Vans {
				r.Steps[k].Add = math.Inf(-1)
			}
		}
		w.Resources = append(w.Resources, r)
	}
	if s.Vans > 0 {
		demand, opens, total := make([]float64, n), make([]float64, n), 0.0
		for i := s.Vans; i < n; i++ {
			demand[i], opens[i] = float64(1+random.IntN(9)), float64(random.IntN(40))
			total += demand[i]
		}
		capacity, always := math.Ceil(total/float64(s.Vans))+float64(random.IntN(8)), func(v float64) func(int) float64 { return func(int) float64 { return v } }
		resource(func(_, j int) float64 { return demand[j] }, always(0), always(capacity))
		travel := func(i, j int) float64 { return min(max(w.Cost[i*n+j], 0), 30) }
		if s.Windows {
			resource(travel, func(i int) float64 { return opens[i] }, func(i int) float64 { return opens[i] + 50 + 100*float64(max(1-int(demand[i]), 0)) })
		}
		if s.Limited {
			resource(travel, always(0), always(unit*float64(20+12*n/s.Vans)))
		}
	}
	if s.Budget {
		b := network.Budget{Weight: make([]float64, n*n), Limit: float64(4 * n)}
		for k := range b.Weight {
			if b.Weight[k] = float64(random.IntN(10)); !s.Directed && k%n < k/n {
				b.Weight[k] = b.Weight[k%n*n+k/n]
			}
		}
		w.Budgets = append(w.Budgets, b)
	}
	return w
}

// Allows reports whether a plan meets the resources and budgets. It visits stop 0.
func Allows(w *network.Network, next []int32) bool {
	path := []int32{0}
	for at := next[0]; at != 0 && len(path) <= w.N; at = next[at] {
		path = append(path, at)
	}
	for i, j := range next {
		if (j == int32(i)) == slices.Contains(path, int32(i)) {
			return false
		}
	}
	return w.Drivable(append(path, 0)) && !slices.ContainsFunc(w.Budgets, func(b network.Budget) bool {
		return (&network.Network{N: w.N, Cost: b.Weight}).Length(next) > b.Limit
	})
}

// Plans yields every circuit through stop 0 and at least one other, leaving out any of the rest if optional. It reuses the slice.
func Plans(n int, optional bool) func(yield func(next []int32) bool) {
	return func(yield func([]int32) bool) {
		next := make([]int32, n)
		for i := range next {
			next[i] = int32(i)
		}
		var extend func(last int32, left int) bool
		extend = func(last int32, left int) bool {
			if next[last] = 0; last != 0 && (left == 0 || optional) && !yield(next) {
				return false
			}
			for j := int32(1); int(j) < n; j++ {
				if next[j] == j {
					if next[last] = j; !extend(j, left-1) {
						return false
					}
				}
			}
			next[last] = last
			return true
		}
		extend(0, n-1)
	}
}

// Shortest returns the length of the best plan, or +Inf.
func Shortest(w *network.Network) float64 {
	best := math.Inf(1)
	for next := range Plans(w.N, w.Optional()) {
		if length := w.Length(next); length < best && Allows(w, next) {
			best = length
		}
	}
	return best
}
