package packing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	// mostTargets is the number of bins that one move looks at.
	mostTargets = 64
	// stepsPerItem is how long a set of open bins is tried, at first.
	stepsPerItem = 200
	// proposals is the number of sets of bins of which the roomiest is opened.
	proposals = 30
	// A broken limit's weight grows by weightStep at each local minimum, and all fade by weightDecay every so often.
	weightStep  = 0.2
	weightDecay = 0.9
	decayPeriod = 100
)

// Search packs the items into a fixed set of open bins, with overloads allowed
// at a price. It moves or swaps items out of an overloaded bin, and raises the
// price of a limit that stays broken (the breakout method; Morris).
type Search struct {
	*Packing
	rng      *rand.Rand
	at       []int32   // by item: its bin
	contents [][]int32 // by bin
	open     []bool
	targets  []int32 // the open bins
	states   []state // by limit
	broken   []int32 // bins that may be overloaded
	listed   []bool
	moved    []int64 // by item: the step before which it stays
	budget   int64   // on Σ Costs

	steps, reopenAt, patience int64
	work                      int64
}

type state struct {
	excess      int64   // the load less the capacity
	unit, price float64 // of one unit of excess: at first, and now
}

// NewSearch returns a search that starts from first fit decreasing.
func (p *Packing) NewSearch(seed uint64) *Search {
	s := &Search{
		Packing: p, rng: rand.New(rand.NewPCG(seed, 2)), at: make([]int32, p.items), moved: make([]int64, p.items),
		contents: make([][]int32, len(p.bins)), open: make([]bool, len(p.bins)), listed: make([]bool, len(p.bins)),
		states: make([]state, len(p.limits)), patience: stepsPerItem * int64(p.items), budget: math.MaxInt64,
	}
	for k, l := range p.limits {
		var total int64
		for _, t := range l.terms {
			total += t.Coef
		}
		unit := float64(len(l.terms)) / float64(total)
		s.states[k] = state{-s.capacity(l), unit, unit}
	}
	for b := range s.open {
		s.open[b], s.targets = true, append(s.targets, int32(b))
	}
	for _, i := range p.bySize() {
		s.insert(i)
	}
	s.reopenAt = math.MaxInt64
	return s
}

// Spent returns the effort so far.
func (s *Search) Spent() int64 { return s.work }

func (s *Search) capacity(l limit) int64 {
	_, upper := s.model.Bounds(s.model.Objective)
	return l.capacity + l.rate*min(s.budget, int64(upper))
}

func (s *Search) option(item, bin int32) int32 { return s.place[int(bin)*s.items+int(item)] }

// change returns what adding (1) or removing (−1) an option does to the price of the overloads.
func (s *Search) change(option int32, sign int64) (delta float64) {
	for _, w := range s.weightsOf(option) {
		l := &s.states[w.limit]
		delta += l.price * float64(max(l.excess+sign*w.amount, 0)-max(l.excess, 0))
	}
	return delta
}

func (s *Search) load(option int32, sign int64) {
	for _, w := range s.weightsOf(option) {
		s.states[w.limit].excess += sign * w.amount
	}
}

func (s *Search) put(item, bin int32) {
	s.at[item], s.contents[bin] = bin, append(s.contents[bin], item)
	s.load(s.option(item, bin), 1)
	s.suspect(bin)
}

func (s *Search) suspect(bin int32) {
	if !s.listed[bin] {
		s.listed[bin], s.broken = true, append(s.broken, bin)
	}
}

func (s *Search) take(item int32) {
	bin := s.at[item]
	k := slices.Index(s.contents[bin], item)
	s.contents[bin] = slices.Delete(s.contents[bin], k, k+1)
	s.load(s.option(item, bin), -1)
}

// insert puts an item in the first open bin that it overloads least. It opens one if none will have it.
func (s *Search) insert(item int32) {
	best, least := int32(none), math.Inf(1)
	for b := range int32(len(s.bins)) {
		if o := s.option(item, b); o != none {
			s.work += 10
			delta := s.change(o, 1)
			if !s.open[b] {
				delta += math.MaxFloat32
			}
			if delta < least {
				if best, least = b, delta; delta == 0 {
					break
				}
			}
		}
	}
	if !s.open[best] {
		s.open[best], s.targets = true, append(s.targets, best)
	}
	s.put(item, best)
}

// Demand makes the search aim at Σ Costs ≤ budget.
func (s *Search) Demand(budget int64) {
	if budget >= s.budget {
		return
	}
	for k, l := range s.limits {
		s.states[k].excess += s.capacity(l)
	}
	s.budget = budget
	for k, l := range s.limits {
		s.states[k].excess -= s.capacity(l)
	}
	for b := range s.bins {
		s.suspect(int32(b))
	}
	s.reopen()
}

// reopen picks bins that the budget can pay for, much like those in use, and moves the items out of the others.
func (s *Search) reopen() {
	// Among equals the last bins close first, as a model that breaks their symmetry is likely to ask.
	order := make([]int, len(s.bins))
	for k := range order {
		order[k] = len(order) - 1 - k
	}
	best := s.propose(order, 0)
	most := s.room(best)
	for range proposals {
		if open := s.propose(s.rng.Perm(len(s.bins)), s.rng.IntN(3)); s.room(open) > most {
			best, most = open, s.room(open)
		}
	}
	s.open, s.targets = best, s.targets[:0]
	for b, open := range s.open {
		if open {
			s.targets = append(s.targets, int32(b))
		}
	}
	for b := range s.bins {
		for !s.open[b] && len(s.contents[b]) > 0 {
			item := s.contents[b][0]
			s.take(item)
			s.insert(item)
		}
	}
	s.reopenAt = s.steps + s.patience
	s.work += int64(proposals * len(s.bins) * (20 + 2*len(s.dimensions)))
}

// propose closes bins in the given order until the budget holds, and some extra, and then opens what it can from the other end.
func (s *Search) propose(order []int, extra int) []bool {
	open, left := make([]bool, len(s.bins)), s.budget-s.leastCost
	for b, bin := range s.bins {
		if open[b] = bin.cost == 0 || len(s.contents[b]) > 0; open[b] {
			left -= bin.cost
		}
	}
	for _, b := range order {
		if open[b] && s.bins[b].cost > 0 && (left < 0 || extra > 0) {
			if left >= 0 {
				extra--
			}
			open[b], left = false, left+s.bins[b].cost
		}
	}
	for _, b := range slices.Backward(order) {
		if !open[b] && s.bins[b].cost <= left {
			open[b], left = true, left-s.bins[b].cost
		}
	}
	return open
}

// room rates a set of bins by its tightest dimension.
func (s *Search) room(open []bool) float64 {
	const ample = 1e6
	room := ample
	for _, d := range s.dimensions {
		var supply, demand int64
		for b, capacity := range d.capacities {
			if open[b] {
				supply += capacity
			}
		}
		for _, size := range d.sizes {
			demand += size
		}
		room = min(room, float64(supply)/float64(max(demand, 1)))
	}
	return room
}

// Run searches for about the given work. If it finds a packing it returns its literals.
func (s *Search) Run(work int64) []lcg.Lit {
	for limit := s.work + work; s.work < limit; s.steps++ {
		bin := s.overloaded()
		if bin == none {
			return s.result()
		}
		if s.steps >= s.reopenAt {
			s.patience += s.patience / 4
			s.reopen()
			continue
		}
		s.relieve(bin)
		if s.steps%decayPeriod == 0 {
			for k := range s.states {
				l := &s.states[k]
				l.price = l.unit + (l.price-l.unit)*weightDecay
			}
			s.work += int64(len(s.states))
		}
	}
	return nil
}

// Shake moves some items at random, so that a packing which the model has rejected is not found again.
func (s *Search) Shake() {
	for range 2 + s.items/10 {
		if item, bin := int32(s.rng.IntN(s.items)), s.targets[s.rng.IntN(len(s.targets))]; s.option(item, bin) != none {
			s.take(item)
			s.put(item, bin)
		}
	}
}

func (s *Search) result() (hints []lcg.Lit) {
	for item, bin := range s.at {
		hints = append(hints, s.options[s.option(int32(item), bin)].when)
	}
	for b, bin := range s.bins {
		if len(s.contents[b]) == 0 {
			hints = append(hints, bin.closed)
		}
	}
	s.work += int64(5 * len(hints))
	return hints
}

// overloaded returns an overloaded bin at random, or none.
func (s *Search) overloaded() int32 {
	for len(s.broken) > 0 {
		k := s.rng.IntN(len(s.broken))
		bin := s.broken[k]
		s.work += int64(10 + 10*len(s.contents[bin]))
		if slices.ContainsFunc(s.contents[bin], func(item int32) bool { return s.change(s.option(item, bin), -1) < 0 }) {
			return bin
		}
		s.listed[bin], s.broken[k], s.broken = false, s.broken[len(s.broken)-1], s.broken[:len(s.broken)-1]
	}
	return none
}

// relieve makes the best move or swap out of a bin. Unless that gains, the bin's broken limits get dearer.
func (s *Search) relieve(from int32) {
	var best struct{ item, to, other int32 }
	least, first := math.Inf(1), s.rng.IntN(len(s.targets))
	for _, item := range s.contents[from] {
		own := s.option(item, from)
		gain := s.change(own, -1)
		if gain == 0 || s.moved[item] > s.steps {
			continue
		}
		s.load(own, -1)
		for k := range min(len(s.targets), mostTargets) {
			to := s.targets[(first+k)%len(s.targets)]
			there := s.option(item, to)
			if to == from || there == none {
				continue
			}
			shift := gain + s.change(there, 1)
			if shift < least {
				least, best.item, best.to, best.other = shift, item, to, none
			}
			s.load(there, 1)
			for _, other := range s.contents[to] {
				if back := s.option(other, from); back != none && s.moved[other] <= s.steps {
					if delta := shift + s.change(s.option(other, to), -1); delta < least {
						if delta += s.change(back, 1); delta < least {
							least, best.item, best.to, best.other = delta, item, to, other
						}
					}
				}
			}
			s.load(there, -1)
			s.work += int64(20 + 15*len(s.contents[to]))
		}
		s.load(own, 1)
	}
	if least > -1e-9 {
		for _, k := range s.bins[from].limits {
			if l := &s.states[k]; l.excess > 0 {
				l.price += weightStep * l.unit
			}
		}
		s.work += int64(len(s.bins[from].limits))
	}
	if math.IsInf(least, 1) {
		return
	}
	s.take(best.item)
	s.put(best.item, best.to)
	s.moved[best.item] = s.steps + 2 + s.rng.Int64N(5)
	if best.other != none {
		s.take(best.other)
		s.put(best.other, from)
		s.moved[best.other] = s.steps + 2 + s.rng.Int64N(5)
	}
}
