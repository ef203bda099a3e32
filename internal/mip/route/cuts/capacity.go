package cuts

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// growing is a set of customers that changes a node at a time.
type growing struct {
	*Graph
	isDepot []bool
	demand  network.Load

	inside, listed []bool
	touched        []int32   // the members and their neighbours
	toward         []float64 // by node, the value of its edges into the set
	movable        []int     // by node, the move from which it may change sides again
	size, moves    int
	border, load   float64
	key            uint64
}

func (g *Graph) newGrowing(isDepot []bool, demand network.Load) *growing {
	n := len(g.links)
	return &growing{
		Graph: g, isDepot: isDepot, demand: demand,
		inside: make([]bool, n), listed: make([]bool, n), toward: make([]float64, n), movable: make([]int, n),
	}
}

func (s *growing) restart(seed int32) {
	for _, v := range s.touched {
		s.inside[v], s.listed[v], s.toward[v], s.movable[v] = false, false, 0, 0
	}
	s.touched, s.listed[seed] = append(s.touched[:0], seed), true
	s.size, s.border, s.load, s.key = 0, 0, 0, 0
	s.move(seed)
}

// after returns the border and the load that the set would have if v changed sides.
func (s *growing) after(v int32) (border, load float64) {
	change := s.degree[v] - 2*s.toward[v]
	if s.inside[v] {
		return s.border - change, s.load - s.demand[v]
	}
	return s.border + change, s.load + s.demand[v]
}

func (s *growing) move(v int32) {
	const tenure = 3
	s.border, s.load = s.after(v)
	sign := 1.0
	if s.inside[v] {
		sign = -1
	}
	s.moves++
	s.inside[v], s.size, s.key, s.movable[v] = !s.inside[v], s.size+int(sign), s.key^key(v), s.moves+tenure
	for _, l := range s.links[v] {
		if s.isDepot[l.to] {
			continue
		}
		if s.toward[l.to] += sign * l.x; !s.listed[l.to] {
			s.listed[l.to], s.touched = true, append(s.touched, l.to)
		}
	}
	s.Work += int64(10 + 3*len(s.links[v]))
}

// cheapest returns the node inside, or outside, whose move leaves the smallest border, or unreached.
func (s *growing) cheapest(inside bool) int32 {
	const perLoad = 1e-3 // of equal borders, the one around more load is nearer to violated
	best, least := int32(unreached), math.Inf(1)
	for _, v := range s.touched {
		if s.inside[v] == inside && s.movable[v] <= s.moves {
			if border, load := s.after(v); border-perLoad*load < least {
				best, least = v, border-perLoad*load
			}
		}
	}
	s.Work += int64(2 * len(s.touched))
	return best
}

// with returns the members once v, unless it is unreached, has changed sides.
func (s *growing) with(v int32) (set []int32) {
	for _, u := range s.touched {
		if s.inside[u] != (u == v) {
			set = append(set, u)
		}
	}
	s.Work += int64(3 * len(s.touched))
	return set
}

// maxGrown is the size up to which a set grows from one seed.
const maxGrown = 120

// Capacities returns violated rounded capacity inequalities: the border of a set of
// customers is crossed twice by each trip that their demand needs.
//
// It is the tabu search of Augerat et al. A set grows greedily from each customer.
// Wherever its load passes a whole number of trips, it swings about that load
// for the given number of moves.
func (g *Graph) Capacities(isDepot []bool, demand network.Load, swings int) []Cut {
	c := capacities{growing: g.newGrowing(isDepot, demand), seen: map[uint64]bool{}}
	c.components()
	visited := map[uint64]bool{}
	for seed := range int32(len(g.links)) {
		if isDepot[seed] {
			continue
		}
		c.restart(seed)
		for trips, left := 1.0, swings; c.size < maxGrown; {
			over := network.Trips(c.load) > trips
			if over && left == swings {
				if visited[c.key] {
					break
				}
				visited[c.key] = true
			}
			if over || left < swings {
				left--
			}
			if left < 0 {
				trips, left, over = max(trips+1, network.Trips(c.load)), swings, false
			}
			c.lookAround()
			v := c.cheapest(over)
			if v == unreached || over && c.size == 1 {
				if v = c.cheapest(false); v == unreached {
					break
				}
			}
			c.move(v)
		}
	}
	return c.found
}

type capacities struct {
	*growing
	seen  map[uint64]bool
	found []Cut
}

// lookAround records the most violated of the sets that are one move away.
func (c *capacities) lookAround() {
	if c.border-2*network.Trips(c.load) > 4 {
		return
	}
	best, most, trips := int32(unreached), minViolation, 0.0
	for _, v := range c.touched {
		if border, load := c.after(v); 2*load+2-border > most && (c.size > 1 || !c.inside[v]) {
			if need := network.Trips(load); 2*need-border > most {
				best, most, trips = v, 2*need-border, need
			}
		}
	}
	c.Work += int64(3 * len(c.touched))
	if best != unreached && !c.seen[c.key^key(best)] {
		c.seen[c.key^key(best)] = true
		c.found = append(c.found, Cut{[][]int32{c.with(best)}, 2 * trips, most})
	}
}

// components tries each connected set of customers, and all of them together. At a whole point that is exact.
func (c *capacities) components() {
	seen, marks := slices.Clone(c.isDepot), make([]bool, len(c.links))
	try := func(set []int32) {
		load := 0.0
		for _, v := range set {
			load += c.demand[v]
		}
		cut := Cut{Sets: [][]int32{set}, Least: 2 * network.Trips(load)}
		if cut.Violation = cut.Least - c.crossing(set, marks); len(set) > 0 && cut.Violation > minViolation && !c.seen[cut.Key()] {
			c.seen[cut.Key()], c.found = true, append(c.found, cut)
		}
	}
	var all []int32
	for first := range int32(len(seen)) {
		if seen[first] {
			continue
		}
		set := []int32{first}
		seen[first] = true
		for k := 0; k < len(set); k++ {
			for _, l := range c.links[set[k]] {
				if !seen[l.to] {
					seen[l.to], set = true, append(set, l.to)
				}
			}
		}
		try(set)
		all = append(all, set...)
	}
	try(all)
}

// Odd is a set whose border has a value far from any even number, which no circuit gives it.
type Odd struct {
	Set     []int32
	Promise float64 // higher for a border nearer to 3, and for more load
}

// OddSets returns sets to branch on, at most one grown from each customer: those with a border near 3.
func (g *Graph) OddSets(isDepot []bool, demand network.Load) (found []Odd) {
	const target, reach, largest = 2.85, 0.6, 40
	s, seen := g.newGrowing(isDepot, demand), map[uint64]bool{}
	for seed := range int32(len(g.links)) {
		if isDepot[seed] || !slices.ContainsFunc(g.links[seed], func(l link) bool { return l.x < whole }) {
			continue
		}
		var best Odd
		var bestKey uint64
		for s.restart(seed); s.size < min(largest, len(g.links)-2); {
			v := s.cheapest(false)
			if v == unreached {
				break
			}
			if s.move(v); network.Trips(s.load) > 1 {
				break
			}
			if own := (reach - math.Abs(s.border-target)) * s.load; own > best.Promise && !seen[s.key] {
				best, bestKey = Odd{s.with(unreached), own}, s.key
			}
		}
		if best.Set != nil {
			seen[bestKey], found = true, append(found, best)
		}
	}
	return found
}
