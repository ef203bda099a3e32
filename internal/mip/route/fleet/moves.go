package fleet

import (
	"cmp"
	"math"
	"slices"
)

// The sizes of a ruin, as Christiaens and Vanden Berghe tuned them.
const (
	meanRemoved   = 10
	longestString = 10
	blinkRate     = 0.01
)

// ruin takes strings of stops out of the trips that pass near a random stop, and lists them in s.pending.
func (s *Search) ruin() {
	longest := min(longestString, max(2, float64(len(s.customers))/float64(len(s.trips))))
	strings := 1 + int(s.random.Float64()*(4*meanRemoved/(1+longest)-1))
	seed := s.customers[s.random.IntN(len(s.customers))]
	s.pending = s.pending[:0]
	for k := -1; k < len(s.near[seed]) && strings > 0; k++ {
		stop := seed
		if k >= 0 {
			stop = s.near[seed][k]
		}
		switch t := s.tripOf[stop]; {
		case s.isDepot[stop]:
		case t == absent:
			if len(s.pending) < 2*meanRemoved {
				s.postpone(stop)
			}
		case !s.isChanged[t] || len(s.trips[t].stops) > 2*longestString: // a long trip may pass by more than once
			s.removeString(t, stop, longest)
			strings--
		}
		s.work += 2
	}
	for k, stop := range s.missing {
		if left := len(s.missing) - k; s.random.IntN(left) < meanRemoved {
			s.postpone(stop)
		}
	}
	s.removePartners()
}

// removePartners also takes out the stops that must share a trip with one that is out, lest they hold it there.
func (s *Search) removePartners() {
	for k := 0; k < len(s.pending) && len(s.w.Links) > 0; k++ {
		for _, l := range s.links[s.pending[k]] {
			other := l.First ^ l.Second ^ s.pending[k]
			if index := s.tripOf[other]; index != absent && (l.Together || len(s.pending) < 2*meanRemoved && s.random.IntN(2) == 0) {
				t := s.edit(index)
				s.remove(t, slices.Index(t.stops, other))
				s.measure(t)
			}
		}
	}
}

func (s *Search) remove(t *trip, at int) {
	stop := t.stops[at]
	s.spend(-1, t.stops[at-1], stop, t.stops[at+1])
	t.stops, s.tripOf[stop] = slices.Delete(t.stops, at, at+1), absent
	s.postpone(stop)
}

// between returns the places of a trip after which the links allow a stop, from first to before end.
func (s *Search) between(index, stop int32) (first, end int) {
	t := &s.trips[index]
	end = len(t.arcs)
	for _, l := range s.links[stop] {
		switch other := l.First ^ l.Second ^ stop; {
		case s.tripOf[other] == index && other == l.First:
			first = max(first, slices.Index(t.stops, other))
		case s.tripOf[other] == index:
			end = min(end, slices.Index(t.stops, other))
		case s.tripOf[other] != absent && l.Together:
			return 0, 0
		}
	}
	return first, end
}

func (s *Search) postpone(stop int32) {
	if !slices.Contains(s.pending, stop) {
		s.pending = append(s.pending, stop)
	}
}

// removeString takes out a string that passes a stop, at times sparing a part in its middle.
func (s *Search) removeString(index, stop int32, longest float64) {
	t := s.edit(index)
	size := len(t.stops) - 2
	count, spared := min(size, 1+int(s.random.Float64()*min(float64(size), longest))), 0
	if count > 1 && count < size && s.random.IntN(2) == 0 {
		spared = 1 + s.random.IntN(min(size-count, 2*longestString))
	}
	at := slices.Index(t.stops, stop)
	low, high := max(1, at-count-spared+1), min(at, size-count-spared+1)
	first, gap := low+s.random.IntN(high-low+1), count
	if spared > 0 {
		gap = 1 + s.random.IntN(count-1)
	}
	for k := range count {
		if k == gap {
			first += spared
		}
		s.remove(t, first)
	}
	s.measure(t)
}

func (s *Search) spend(sign float64, before, stop, after int32) {
	for b, budget := range s.w.Budgets {
		s.spent[b] += sign * s.detour(budget.Weight, before, stop, after)
	}
}

// recreate puts each pending stop where it costs least, in one of several orders.
func (s *Search) recreate() {
	s.random.Shuffle(len(s.pending), func(a, b int) { s.pending[a], s.pending[b] = s.pending[b], s.pending[a] })
	if key := s.orders[s.random.IntN(len(s.orders))]; key != nil {
		slices.SortStableFunc(s.pending, func(a, b int32) int { return cmp.Compare(key[b], key[a]) })
	}
	// Optional stops that pay only together get in when the first is let in at a loss.
	tolerated, blink := 0.0, blinkRate
	if s.optional && s.random.IntN(3) == 0 {
		tolerated = 2 * s.spacing * s.random.ExpFloat64()
	}
	if s.judge != nil && s.random.IntN(2) == 0 {
		blink = s.random.Float64() / 2 // the cheapest place may be one that the judge refuses
	}
	for _, stop := range s.pending {
		s.insert(stop, tolerated, blink)
	}
	s.work += int64(20 * len(s.pending))
}

// insert puts a stop at the cheapest place that it fits, overlooking each place at the rate blink.
func (s *Search) insert(stop int32, tolerated, blink float64) {
	n := s.w.N
	from, into := s.guide[int(stop)*n:][:n], s.guideInto[int(stop)*n:][:n]
	least, bestTrip, bestPlace := math.Inf(1), int32(absent), 0
	if s.w.Allowed(stop, stop) {
		least = from[stop] + tolerated
	}
	for index := range s.trips {
		t := &s.trips[index]
		if !s.hasRoom(t, stop) {
			continue
		}
		stops := t.stops
		first, end := s.between(int32(index), stop)
		for k := first; k < end; k++ {
			cost := into[stops[k]] + from[stops[k+1]] - t.arcs[k]
			for b := range s.spent {
				cost += s.overspent(b, s.spent[b]+s.detour(s.w.Budgets[b].Weight, stops[k], stop, stops[k+1])) - s.overspent(b, s.spent[b])
			}
			if cost < least && s.fits(t, k, stop) && s.random.Float64() >= blink {
				least, bestTrip, bestPlace = cost, int32(index), k
			}
		}
		s.work += int64(len(stops) * (2 + 8*len(s.spent)))
	}
	if s.work += int64(2 * len(s.trips)); bestTrip == absent {
		return
	}
	t := s.edit(bestTrip)
	s.spend(1, t.stops[bestPlace], stop, t.stops[bestPlace+1])
	t.stops, s.tripOf[stop] = slices.Insert(t.stops, bestPlace+1, stop), bestTrip
	s.measure(t)
}

// hasRoom is a quick test that passes wherever the stop fits some place of the trip.
func (s *Search) hasRoom(t *trip, stop int32) bool {
	for r, room := range t.room {
		if s.leastAdd[r][stop] > room {
			return false
		}
	}
	return true
}
