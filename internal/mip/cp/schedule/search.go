package schedule

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Search is a resumable, evolutionary search for a short timetable. It keeps a
// population of timetables that differ, crosses two, and improves the child.
type Search struct {
	network    *Network
	rng        *rand.Rand
	breeder    breeder
	size       int
	population []*Timetable
	child      *Timetable // the one that is being improved
	best       *Timetable
	idle       int // children since the population's best improved
	work       int64
}

// breeder makes and improves the timetables of one kind of network.
type breeder interface {
	// start returns a new timetable: the first call's by a rule, the later ones with chance.
	start() *Timetable
	cross(a, b *Timetable) *Timetable
	// improve works on t for about the given work, and reports whether it is done.
	improve(t *Timetable, work int64) bool
	spent() int64
}

const (
	shopPopulation    = 8
	projectPopulation = 60
	// staleGenerations is how many times its size in children a population may breed without progress.
	staleGenerations = 30
)

// NewSearch returns a search of the network.
func (n *Network) NewSearch(seed uint64) *Search {
	s := &Search{network: n, rng: rand.New(rand.NewPCG(seed, 1))}
	if n.shop {
		s.breeder, s.size = &shopBreeder{tabu: tabu{shop: newShop(n), rng: s.rng}, tails: n.tails()}, shopPopulation
	} else {
		s.breeder, s.size = newProject(n, s.rng), projectPopulation
	}
	return s
}

// Work returns the effort so far.
func (s *Search) Work() int64 { return s.work + s.breeder.spent() }

// Best returns the shortest timetable so far. The next Run may return another, but does not change this one.
func (s *Search) Best() *Timetable { return s.best }

// Adopt takes a timetable from elsewhere into the population.
func (s *Search) Adopt(t *Timetable) {
	s.note(t)
	s.admit(t)
}

// Run searches for about the given work, or until the span is at most enough.
func (s *Search) Run(work int64, enough int32) {
	const batch = 1 << 20
	for limit := s.Work() + work; s.Work() < limit && (s.best == nil || s.best.span > enough); {
		if n := len(s.population); s.child == nil && n < s.size {
			s.child = s.breeder.start()
		} else if s.child == nil {
			a := s.rng.IntN(n)
			s.child = s.breeder.cross(s.population[a], s.population[(a+1+s.rng.IntN(n-1))%n])
		}
		done := s.breeder.improve(s.child, min(batch, limit-s.Work()))
		if s.note(s.child); done {
			s.admit(s.child)
			s.child = nil
		}
	}
}

func (s *Search) note(t *Timetable) {
	if s.best == nil || t.span < s.best.span {
		s.best = &Timetable{slices.Clone(t.start), slices.Clone(t.mode), t.span}
	}
}

// admit lets t replace a worse member: one that is much like it if there is one, or else the worst.
func (s *Search) admit(t *Timetable) {
	worst, nearest, least, total, shortest := 0, 0, int64(math.MaxInt64), int64(0), int32(math.MaxInt32)
	for k, member := range s.population {
		d := distance(t, member)
		if total += d; d < least {
			nearest, least = k, d
		}
		if shortest = min(shortest, member.span); member.span > s.population[worst].span {
			worst = k
		}
	}
	s.work += int64(len(s.population) * (len(t.start) + 10))
	if s.idle++; t.span < shortest {
		s.idle = 0
	}
	switch {
	case s.idle > staleGenerations*s.size:
		s.population, s.idle = s.population[:0], 0
	case len(s.population) < s.size:
		s.population = append(s.population, t)
	default:
		if 2*least*int64(s.size) <= total {
			worst = nearest
		}
		if t.span <= s.population[worst].span {
			s.population[worst] = t
		}
	}
}

func distance(a, b *Timetable) (d int64) {
	for i, start := range a.start {
		d += int64(max(start-b.start[i], b.start[i]-start))
	}
	return d
}

// shopBreeder improves by tabu search, from a point between two parents (path relinking; Peng, Lü and Cheng).
type shopBreeder struct {
	tabu
	tails    []int32
	current  *Timetable
	runs     int64
	deadline int64 // the iteration at which the run ends unless it improves
}

// A run of the tabu search ends after patience moves an operation without progress.
const patience = 25

func (b *shopBreeder) spent() int64 { return b.work }

// start dispatches the operation that can start first, favouring those with much still to do, on the machine that ends it first.
func (b *shopBreeder) start() *Timetable {
	t := b.newTimetable()
	free := slices.Repeat([]int32{math.MinInt32}, len(b.capacity))
	waiting, urge := make([]int32, len(b.ops)), make([]float64, len(b.ops))
	var ready []int32
	for i, a := range b.activities {
		t.start[i], urge[i] = a.release, 0.1*float64(b.tails[i])
		if b.runs > 0 {
			urge[i] *= 2 * b.rng.Float64()
		}
		if waiting[i] = int32(len(a.before)); waiting[i] == 0 {
			ready = append(ready, int32(i))
		}
	}
	earliest := func(v int32) (start int32) {
		end := int32(math.MaxInt32)
		for w, mode := range b.activities[v].modes {
			at := t.start[v]
			if len(mode.uses) > 0 {
				at = max(at, free[mode.uses[0].resource])
			}
			if at+mode.length < end {
				start, end, t.mode[v] = at, at+mode.length, int32(w)
			}
			b.work += 4
		}
		return start
	}
	for len(ready) > 0 {
		const mostCompared = 200
		pick, least := 0, math.Inf(1)
		for k, v := range ready[:min(len(ready), mostCompared)] {
			if score := float64(earliest(v)) - urge[v]; score < least {
				pick, least = k, score
			}
		}
		v := ready[pick]
		ready[pick], ready = ready[len(ready)-1], ready[:len(ready)-1]
		t.start[v] = earliest(v)
		mode := b.activities[v].modes[t.mode[v]]
		if len(mode.uses) > 0 {
			free[mode.uses[0].resource] = t.start[v] + mode.length
		}
		for _, l := range b.activities[v].after {
			t.start[l.other] = max(t.start[l.other], t.start[v]+mode.length+l.lag)
			if waiting[l.other]--; waiting[l.other] == 0 {
				ready = append(ready, l.other)
			}
		}
	}
	return t
}

// cross averages the parents' starts, which keeps every order that they share.
func (b *shopBreeder) cross(p, q *Timetable) *Timetable {
	t, share := b.newTimetable(), 0.35+0.3*b.rng.Float64()
	for i := range t.start {
		t.start[i], t.mode[i] = p.start[i]+int32(math.Floor(share*float64(q.start[i]-p.start[i]))), p.mode[i]
		if b.rng.Float64() < share {
			t.mode[i] = q.mode[i]
		}
	}
	return t
}

func (b *shopBreeder) improve(t *Timetable, work int64) bool {
	limit, wait := b.work+work, patience*int64(len(b.ops))
	if b.current != t {
		b.load(t)
		b.save(t)
		b.iteration += 2 * int64(len(b.ops)+shortestTenure+tenureSpread) // so that nothing is forbidden
		b.current, b.record, b.deadline = t, b.span, b.iteration+wait
		b.runs++
	}
	for b.work < limit {
		if b.iteration >= b.deadline || !b.step() {
			return true
		}
		if b.span < b.record {
			b.save(t)
			b.record, b.deadline = b.span, b.iteration+wait
		}
	}
	return false
}
