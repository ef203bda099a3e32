// Package tour shortens a round trip through all stops by chained Lin–Kernighan
// search (Martin, Otto and Felten): a double bridge disturbs the tour, and
// Lin–Kernighan and Or-opt moves mend it. Where costs depend on the direction
// it makes only the moves that reverse nothing.
package tour

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// MinStops is the size of the smallest network that a Search takes.
const MinStops = 8

const (
	neighbours = 8
	maxDepth   = 25
	// patience is the number of kicks a stop, without gain, after which the search leaves its tour.
	patience = 3
)

// breadth is the number of alternatives tried at the first levels of a Lin–Kernighan move.
var breadth = [...]int{4, 3, 2}

// Search improves a tour for as long as it is run.
type Search struct {
	ring
	n         int
	cost      []float64
	symmetric bool
	near      [][]int32
	random    *rand.Rand
	epsilon   float64 // the least gain that is not rounding

	queue  []int32 // the stops near which a move may gain
	queued []bool

	// The Lin–Kernighan move being tried, and its best prefix.
	added                  [][3]int32
	gain                   float64
	gainJournal, gainDepth int

	length, bestLength float64
	best               []int32
	stalled            int
}

// New returns a Search that starts from the nearest-neighbour tour.
func New(w *network.Network, seed uint64) *Search {
	s := &Search{
		n: w.N, symmetric: w.Symmetric(), random: rand.New(rand.NewPCG(seed, 0x7041)),
		queued: make([]bool, w.N), bestLength: math.Inf(1),
	}
	var penalty float64
	s.cost, penalty = network.Penalised(w.Cost)
	s.epsilon, s.place = 1e-13*penalty, make([]int32, w.N)
	s.near = network.Nearest(w.N, neighbours, s.arc)
	order := make([]int32, w.N)
	for k := range order {
		order[k] = int32(k)
	}
	for k := 1; k < w.N; k++ {
		for l := k + 1; l < w.N; l++ {
			if s.arc(order[k-1], order[l]) < s.arc(order[k-1], order[k]) {
				order[k], order[l] = order[l], order[k]
			}
		}
	}
	s.work += 4 * int64(len(s.cost))
	s.start(order)
	return s
}

func (s *Search) arc(from, to int32) float64 { return s.cost[int(from)*s.n+int(to)] }

func (s *Search) start(order []int32) {
	s.set(order)
	s.length, s.stalled = 0, 0
	for _, stop := range order {
		s.length += s.arc(stop, s.next(stop))
	}
	s.wake(order...)
	s.descend()
	s.record()
}

// Adopt continues from a tour found elsewhere.
func (s *Search) Adopt(next []int32) {
	order := make([]int32, s.n)
	for k := 1; k < s.n; k++ {
		order[k] = next[order[k-1]]
	}
	s.start(order)
}

// Favour adds to the arcs that moves try out of each stop.
func (s *Search) Favour(heads [][]int32) {
	for i, list := range heads {
		list = slices.Clone(list)
		for _, j := range s.near[i] {
			if len(list) < neighbours && !slices.Contains(list, j) {
				list = append(list, j)
			}
		}
		slices.SortStableFunc(list, func(a, b int32) int { return cmp.Compare(s.arc(int32(i), a), s.arc(int32(i), b)) })
		s.near[i] = list
	}
}

// Best returns the successors in the shortest tour so far, and a value that falls whenever they change.
func (s *Search) Best() (next []int32, value float64) { return s.best, s.bestLength }

func (s *Search) record() {
	if s.length < s.bestLength-s.epsilon {
		s.bestLength, s.best = s.length, make([]int32, s.n)
		for i := range s.best {
			s.best[i] = s.next(int32(i))
		}
		s.work += int64(s.n)
	}
}

// Run searches for about the given work, and returns the work done since the last call.
func (s *Search) Run(budget int64) (work int64) {
	for s.work < budget {
		before, kicks := s.length, 1
		leave := s.stalled > patience*s.n
		if s.journal = s.journal[:0]; leave {
			kicks = 3 + s.random.IntN(8)
		}
		for range kicks {
			s.kick()
		}
		s.descend()
		switch s.stalled++; {
		case leave || s.length < before-s.epsilon:
			s.stalled = 0
			s.record()
		case s.length > before+s.epsilon:
			s.rewind(0)
			s.length = before
		}
	}
	work, s.work = s.work, 0
	return work
}

// kick makes a double bridge at four stops that a random walk finds near each other.
func (s *Search) kick() {
	var ends [4]int32
	at := s.random.Int32N(int32(s.n))
	for k := range ends {
		for steps := 1 + s.random.IntN(20); steps > 0 || slices.Contains(ends[:k], at); steps-- {
			if near := s.near[at]; steps > 0 && s.random.IntN(4) > 0 {
				at = near[s.random.IntN(len(near))]
			} else {
				at = s.next(at)
			}
			s.work += 4
		}
		ends[k] = at
	}
	slices.SortFunc(ends[1:], func(a, b int32) int { return int(s.ahead(ends[0], a) - s.ahead(ends[0], b)) })
	var heads [4]int32
	for k, stop := range ends {
		heads[k] = s.next(stop)
	}
	for k, stop := range ends {
		s.length += s.arc(stop, heads[(k+2)%4]) - s.arc(stop, heads[k])
		s.wake(stop, heads[k])
	}
	s.reorder([2]int32{heads[0], ends[1]}, [2]int32{heads[1], ends[2]}, [2]int32{heads[2], ends[3]})
}

func (s *Search) wake(stops ...int32) {
	for _, stop := range stops {
		if !s.queued[stop] {
			s.queued[stop], s.queue = true, append(s.queue, stop)
		}
	}
}

// descend makes moves until none gains at any stop that is awake.
func (s *Search) descend() {
	for k := 0; k < len(s.queue); k++ {
		stop := s.queue[k]
		s.queued[stop] = false
		if !s.improve(stop) && s.symmetric {
			s.turn()
			s.improve(stop)
		}
	}
	s.queue = s.queue[:0]
}

func (s *Search) improve(stop int32) bool {
	return s.symmetric && s.linKernighan(stop) || s.orOpt(stop)
}

// orOpt exchanges two adjacent paths of any length that follow a.
func (s *Search) orOpt(a int32) bool {
	afterA := s.next(a)
	for _, afterB := range s.near[a] {
		first := s.arc(a, afterA) - s.arc(a, afterB)
		if first <= s.epsilon {
			break
		}
		b := s.previous(afterB)
		first += s.arc(b, afterB)
		for _, afterC := range s.near[b] {
			second := first - s.arc(b, afterC)
			if s.work += 4; second <= s.epsilon {
				break
			}
			if s.ahead(afterA, afterC) <= s.ahead(afterA, afterB) {
				continue
			}
			c := s.previous(afterC)
			if gain := second + s.arc(c, afterC) - s.arc(c, afterA); gain > s.epsilon {
				s.reorder([2]int32{afterA, b}, [2]int32{afterB, c})
				s.length -= gain
				s.wake(a, afterA, b, afterB, c, afterC)
				return true
			}
		}
	}
	return false
}

// linKernighan tries chains of 2-opt moves that start by opening the arc out of base.
func (s *Search) linKernighan(base int32) bool {
	s.added, s.gain = s.added[:0], s.epsilon
	if !s.deepen(base, s.arc(base, s.next(base))) {
		return false
	}
	s.rewind(s.gainJournal)
	s.length -= s.gain
	s.wake(base)
	for _, stops := range s.added[:s.gainDepth] {
		s.wake(stops[:]...)
	}
	return true
}

// deepen extends a chain that has gained open before the tour is closed, and reports whether some prefix gains.
func (s *Search) deepen(base int32, open float64) bool {
	type option struct {
		joined, freed int32
		gain          float64
	}
	var options [5]option
	depth, count, width := len(s.added), 0, 1
	if depth < len(breadth) {
		width = breadth[depth]
	}
	loose := s.next(base)
	for _, joined := range s.near[loose] {
		left := open - s.arc(loose, joined)
		if s.work += int64(4 + depth/2); left <= s.gain {
			break
		}
		freed := s.previous(joined)
		if joined == base || freed == loose || s.wasAdded(freed, joined) {
			continue
		}
		o, at := option{joined, freed, left + s.arc(freed, joined)}, count
		for ; at > 0 && options[at-1].gain < o.gain; at-- {
			options[at] = options[at-1]
		}
		options[at], count = o, min(count+1, width)
	}
	for _, o := range options[:count] {
		mark := len(s.journal)
		s.flip(loose, o.freed)
		s.added = append(s.added, [3]int32{loose, o.joined, o.freed})
		if closed := o.gain - s.arc(base, o.freed); closed > s.gain {
			s.gain, s.gainJournal, s.gainDepth = closed, len(s.journal), depth+1
		}
		if depth < maxDepth && s.deepen(base, o.gain) || s.gain > s.epsilon {
			return true
		}
		s.rewind(mark)
		s.added = s.added[:depth]
	}
	return false
}

func (s *Search) wasAdded(a, b int32) bool {
	for _, e := range s.added {
		if e[0] == a && e[1] == b || e[0] == b && e[1] == a {
			return true
		}
	}
	return false
}
