// Package network is a routing problem apart from any model: stops, the cost of
// each arc, and the quantities that grow along a route.
//
// A plan is a slice of successors that forms one circuit, in which a stop that
// is left out follows itself. The trips of a fleet are parts of that circuit,
// each from one depot stop to the next.
package network

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// Network has one element for the arc from i to j at i·N+j of each table.
type Network struct {
	N int
	// Cost is +Inf for an arc that cannot be taken. The arc from a stop to itself leaves it out.
	Cost      []float64
	Resources []Resource
	Budgets   []Budget
	// Links are what local search should aim for. No bound rests on them.
	Links []Link
}

// Resource is a quantity with a value at each stop, such as a load or a time of arrival.
type Resource struct {
	Least []float64 // by stop
	Steps []Step    // by arc
}

// Step is what taking an arc asks of a resource: at most Cap at its tail, and at
// its head at least Floor, and at least Add more than at its tail.
type Step struct{ Add, Floor, Cap float64 }

// Allows reports whether the arc can be taken from a tail with the given value.
func (s *Step) Allows(value float64) bool { return value <= s.Cap }

// After returns the least value at the head.
func (s *Step) After(value float64) float64 {
	if value += s.Add; value > s.Floor {
		return value
	}
	return s.Floor
}

// Budget limits the total weight of the arcs taken.
type Budget struct {
	Weight []float64
	Limit  float64
}

// Link says that First comes before Second if they are on one trip, and perhaps that they must be.
type Link struct {
	First, Second int32
	Together      bool
}

// At returns the place of an arc in the tables.
func (w *Network) At(from, to int32) int { return int(from)*w.N + int(to) }

// Allowed reports whether an arc can be taken.
func (w *Network) Allowed(from, to int32) bool { return w.Cost[w.At(from, to)] <= math.MaxFloat64 }

// Optional reports whether any stop may be left out.
func (w *Network) Optional() bool { return len(w.Required()) < w.N }

// Symmetric reports whether every arc costs and weighs what its reverse does.
func (w *Network) Symmetric() bool {
	for i := range int32(w.N) {
		for j := range i {
			if !w.sameWeights(w.At(i, j), w.At(j, i)) {
				return false
			}
		}
	}
	return true
}

func (w *Network) sameWeights(k, l int) bool {
	return w.Cost[k] == w.Cost[l] &&
		(math.IsInf(w.Cost[k], 1) || !slices.ContainsFunc(w.Budgets, func(b Budget) bool { return b.Weight[k] != b.Weight[l] }))
}

// Required returns the stops that cannot be left out.
func (w *Network) Required() (stops []int32) {
	for i := range int32(w.N) {
		if !w.Allowed(i, i) {
			stops = append(stops, i)
		}
	}
	return stops
}

// Length returns the cost of a plan.
func (w *Network) Length(next []int32) (total float64) {
	for i, j := range next {
		total += w.Cost[w.At(int32(i), j)]
	}
	return total
}

// Drivable reports whether the resources allow the stops of path in a row.
func (w *Network) Drivable(path []int32) bool {
	for _, r := range w.Resources {
		value := r.Least[path[0]]
		for k, j := range path[1:] {
			step := &r.Steps[w.At(path[k], j)]
			if !step.Allows(value) {
				return false
			}
			value = step.After(value)
		}
	}
	return true
}

// Penalised returns the costs with a finite penalty for each arc that cannot be
// taken, and that penalty, which outweighs any detour.
func Penalised(cost []float64) (finite []float64, penalty float64) {
	largest := 0.0
	for _, c := range cost {
		if c <= math.MaxFloat64 {
			largest = max(largest, math.Abs(c))
		}
	}
	if penalty = 100 * largest; penalty == 0 {
		penalty = 1
	}
	finite = make([]float64, len(cost))
	for k, c := range cost {
		finite[k] = min(c, penalty)
	}
	return finite, penalty
}

// Nearest returns for each of n stops the count others that are nearest by distance, in order.
func Nearest(n, count int, distance func(from, to int32) float64) [][]int32 {
	count = min(count, n-1)
	lists, keys := make([][]int32, n), make([]float64, 0, count+1)
	for i := range int32(n) {
		list := make([]int32, 0, count+1)
		keys = keys[:0]
		for step := int32(1); int(step) < n; step++ {
			j := (i + step) % int32(n) // so that ties do not all go to the same stops
			d, at := distance(i, j), len(list)
			for at > 0 && d < keys[at-1] {
				at--
			}
			if at < count {
				list, keys = slices.Insert(list, at, j), slices.Insert(keys, at, d)
				list, keys = list[:min(len(list), count)], keys[:min(len(keys), count)]
			}
		}
		lists[i] = list
	}
	return lists
}

// Depots returns the stops at which trips start: no resource carries over into
// them. Narrow time windows can make that true of a customer too, but leave it far fewer arcs.
func (w *Network) Depots() []int32 {
	if len(w.Resources) == 0 {
		return nil
	}
	var depots []int32
	links := make([]int, w.N)
	for j := range int32(w.N) {
		in, out, resets := 0, 0, !w.Allowed(j, j)
		for i := int32(0); resets && int(i) < w.N; i++ {
			if w.Allowed(j, i) {
				out++
			}
			if w.Allowed(i, j) {
				in++
				resets = !slices.ContainsFunc(w.Resources, func(r Resource) bool { return !math.IsInf(r.Steps[w.At(i, j)].Add, -1) })
			}
		}
		if resets {
			depots, links[j] = append(depots, j), min(in, out)
		}
	}
	most := slices.Max(links)
	return slices.DeleteFunc(depots, func(j int32) bool { return 4*links[j] < 3*most })
}

// Alike reports whether exchanging the stops a and b leaves every arc's cost and steps as they are.
func (w *Network) Alike(a, b int32) bool {
	same := func(k, l int) bool {
		return w.sameWeights(k, l) &&
			(math.IsInf(w.Cost[k], 1) || !slices.ContainsFunc(w.Resources, func(r Resource) bool { return r.Steps[k] != r.Steps[l] }))
	}
	for j := range int32(w.N) {
		if j != a && j != b && (!same(w.At(a, j), w.At(b, j)) || !same(w.At(j, a), w.At(j, b))) {
			return false
		}
	}
	return same(w.At(a, b), w.At(b, a)) && same(w.At(a, a), w.At(b, b)) &&
		!slices.ContainsFunc(w.Resources, func(r Resource) bool { return r.Least[a] != r.Least[b] })
}

// Load says that the demands served between one depot and the next add up to at most 1.
// A depot, and a stop that may be left out, has none.
type Load []float64

// Trips returns the number of trips that a total demand needs, and at least 1.
func Trips(demand float64) float64 { return max(1, math.Ceil(demand-10*tol.Feasibility)) }

// Loads returns the loads that the resources imply, leaving out those that one trip could carry.
func (w *Network) Loads(depots []int32) (loads []Load) {
	if len(depots) == 0 {
		return nil
	}
	isDepot := make([]bool, w.N)
	for _, d := range depots {
		isDepot[d] = true
	}
	for k := range w.Resources {
		var best Load
		most := 1.0
		for _, onArrival := range []bool{true, false} {
			load, total := w.load(&w.Resources[k], isDepot, onArrival), 0.0
			for _, demand := range load {
				total += demand
			}
			if total > most {
				best, most = load, total
			}
		}
		if best != nil {
			loads = append(loads, best)
		}
	}
	return loads
}

// load takes as a customer's demand the least that r grows between customers, on
// arriving there or on leaving. The capacity is the widest range that a trip's ends allow.
func (w *Network) load(r *Resource, isDepot []bool, onArrival bool) Load {
	demand := slices.Repeat(Load{math.Inf(1)}, w.N)
	arcs := func(visit func(i, j int32, s *Step)) {
		for i := range int32(w.N) {
			for j := range int32(w.N) {
				if i != j && w.Allowed(i, j) {
					visit(i, j, &r.Steps[w.At(i, j)])
				}
			}
		}
	}
	arcs(func(i, j int32, s *Step) {
		if !isDepot[i] && !isDepot[j] {
			if onArrival {
				i = j
			}
			demand[i] = min(demand[i], max(s.Add, s.Floor-s.Cap))
		}
	})
	for i, d := range demand {
		if d < 0 {
			return nil
		} else if math.IsInf(d, 1) || w.Allowed(int32(i), int32(i)) {
			demand[i] = 0
		}
	}
	empty, full := math.Inf(1), math.Inf(-1)
	arcs(func(i, j int32, s *Step) {
		switch {
		case isDepot[i] == isDepot[j]:
		case isDepot[i] && onArrival:
			empty = min(empty, s.After(r.Least[i])-demand[j])
		case isDepot[i]:
			empty = min(empty, s.After(r.Least[i]))
		case onArrival:
			full = max(full, s.Cap)
		default:
			full = max(full, s.Cap+demand[i])
		}
	})
	capacity := full - empty
	if !(capacity > 0 && capacity <= math.MaxFloat64) {
		return nil
	}
	for i := range demand {
		demand[i] /= capacity
	}
	return demand
}
