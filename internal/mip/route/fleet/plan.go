package fleet

import "math"

// absent is the trip of a stop that is on none.
const absent = -1

// trip is a path from one depot to the next.
type trip struct {
	stops  []int32   // both depots included
	window []window  // by place and then resource
	arcs   []float64 // the guide's cost of the arc out of each place
	room   []float64 // by resource, the most that a stop put in anywhere may add
	cost   float64
	late   int // the places at which a resource is over its cap
}

// window is the least value of a resource at a stop, and the most from which the trip can be finished.
type window struct{ least, most float64 }

// plan is the trips, with what it takes to undo a round of changes.
type plan struct {
	trips  []trip
	tripOf []int32   // by stop
	spent  []float64 // by budget

	saved      []trip // by trip, its state before this round
	changed    []int32
	isChanged  []bool
	savedSpent []float64
}

// edit notes that a trip is about to change.
func (s *Search) edit(t int32) *trip {
	now := &s.trips[t]
	if !s.isChanged[t] {
		s.isChanged[t], s.changed = true, append(s.changed, t)
		old := &s.saved[t]
		*old, *now = *now, *old
		now.stops, now.arcs, now.late = append(now.stops[:0], old.stops...), now.arcs[:0], old.late
	}
	return now
}

// keep ends a round with its changes.
func (s *Search) keep() {
	for _, t := range s.changed {
		s.isChanged[t] = false
	}
	s.changed, s.savedSpent = s.changed[:0], append(s.savedSpent[:0], s.spent...)
}

// undo ends a round without its changes.
func (s *Search) undo() {
	for _, t := range s.changed {
		s.assign(t, absent)
	}
	for _, t := range s.changed {
		s.trips[t], s.saved[t] = s.saved[t], s.trips[t]
		s.assign(t, t)
	}
	copy(s.spent, s.savedSpent)
	s.keep()
}

func (s *Search) assign(t, to int32) {
	stops := s.trips[t].stops
	for _, stop := range stops[1 : len(stops)-1] {
		s.tripOf[stop] = to
	}
	s.work += int64(len(stops))
}

// measure works out a trip's cost and windows from its stops.
func (s *Search) measure(t *trip) {
	w, stops, count := s.w, t.stops, len(s.w.Resources)
	last := len(stops) - 1
	t.cost, t.late, t.arcs, t.room = 0, 0, t.arcs[:0], t.room[:0]
	for k, j := range stops[1:] {
		arc := w.At(stops[k], j)
		t.cost += s.cost[arc]
		t.arcs = append(t.arcs, s.guide[arc])
	}
	if size := len(stops) * count; cap(t.window) < size {
		t.window = make([]window, 2*size)
	}
	for r := range w.Resources {
		steps, value := w.Resources[r].Steps, w.Resources[r].Least[stops[0]]
		for k := range last {
			step := &steps[w.At(stops[k], stops[k+1])]
			if t.window[k*count+r].least = value; !step.Allows(value) {
				t.late++
			}
			value = step.After(value)
		}
		most, room := math.Inf(1), math.Inf(-1)
		t.window[last*count+r].most = most
		for k := last - 1; k >= 0; k-- {
			step, at := &steps[w.At(stops[k], stops[k+1])], &t.window[k*count+r]
			slack := most - at.least - s.leastAdd[r][stops[k+1]]
			if k == last-1 {
				slack = s.ceiling[r] - at.least
			}
			if slack > room {
				room = slack
			}
			if most -= step.Add; !(most < step.Cap) {
				most = step.Cap
			}
			at.most = most
		}
		t.room = append(t.room, room)
	}
	s.work += int64(len(stops) * (3 + 8*count))
}

// fits reports whether the resources allow a stop after place k of a trip.
func (s *Search) fits(t *trip, k int, stop int32) bool {
	w, count := s.w, len(s.w.Resources)
	in, out := w.At(t.stops[k], stop), w.At(stop, t.stops[k+1])
	s.work += int64(6 * count)
	for r := range w.Resources {
		steps, value := w.Resources[r].Steps, t.window[k*count+r].least
		if !steps[in].Allows(value) {
			return false
		}
		if value = steps[in].After(value); !steps[out].Allows(value) || steps[out].After(value) > t.window[(k+1)*count+r].most {
			return false
		}
	}
	return true
}

// detour returns what a stop between two others adds to a table's total, over leaving it out.
func (s *Search) detour(table []float64, before, stop, after int32) float64 {
	w := s.w
	return table[w.At(before, stop)] + table[w.At(stop, after)] - table[w.At(before, after)] - table[w.At(stop, stop)]
}

// overspent returns the penalty for spending so much of budget b.
func (s *Search) overspent(b int, spent float64) float64 {
	if excess := spent - s.w.Budgets[b].Limit; excess > 0 {
		return s.penalty * (0.1 + excess/s.heaviest[b])
	}
	return 0
}

// successors writes the plan into next.
func (s *Search) successors(next []int32) []int32 {
	for i := range next {
		next[i] = int32(i)
	}
	for t := range s.trips {
		stops := s.trips[t].stops
		for k, j := range stops[1:] {
			next[stops[k]] = j
		}
	}
	s.work += int64(2 * len(next))
	return next
}

// load replaces the plan by a circuit through all the depots.
func (s *Search) load(next []int32) {
	for i := range s.tripOf {
		s.tripOf[i] = absent
	}
	at := s.depots[0]
	for t := range s.trips {
		stops := append(s.trips[t].stops[:0], at)
		for at = next[at]; !s.isDepot[at]; at = next[at] {
			stops = append(stops, at)
		}
		s.trips[t].stops = append(stops, at)
		s.assign(int32(t), int32(t))
		s.measure(&s.trips[t])
	}
	for b, budget := range s.w.Budgets {
		s.spent[b] = 0
		for i, j := range next {
			s.spent[b] += budget.Weight[s.w.At(int32(i), j)]
		}
	}
	s.keep()
}
