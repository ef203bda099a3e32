package simplex

import (
	"math"
	"slices"
)

// denseMemory is the number of sparse changes after a dense one that go
// without a list, since filling it costs several plain scans.
const denseMemory = 6

// tie is the relative difference up to which two merits count as equal.
const tie = 1e-9

// infeasibleList holds every position whose merit, its squared infeasibility
// over its weight, exceeds a threshold, and some that tie with it. While iterations change few positions,
// it spares a scan of all of them (Hall and McKinnon, 2005).
type infeasibleList struct {
	positions []int32
	// merits has those of the positions when they last changed, side by side so that a scan stays in the cache.
	merits    []float64
	place     []int32 // per position, 1 + its place in the list, or 0
	threshold float64
	valid     bool
	dense     int // positive while recent changes were too many for a list to pay
	sample    []float64
}

func (l *infeasibleList) reset(m int) {
	l.place, l.positions, l.merits = resized(l.place[:0], m), l.positions[:0], l.merits[:0]
	l.valid, l.dense = false, 0
}

func (l *infeasibleList) add(pos int32, merit float64) {
	l.positions, l.merits = append(l.positions, pos), append(l.merits, merit)
	l.place[pos] = int32(len(l.positions))
}

// remove fills place k with the last position.
func (l *infeasibleList) remove(k int) {
	last, pos := len(l.positions)-1, l.positions[k]
	l.positions[k], l.merits[k] = l.positions[last], l.merits[last]
	l.place[l.positions[k]] = int32(k + 1)
	l.place[pos], l.positions, l.merits = 0, l.positions[:last], l.merits[:last]
}

// note takes in a position that has changed.
func (l *infeasibleList) note(pos int32, v *basicVar) {
	switch k := int(l.place[pos]) - 1; {
	case k < 0:
		if v.exceeds(l.threshold) {
			l.add(pos, v.merit())
		}
	case v.exceeds(l.threshold * (1 - 2*tie)):
		l.merits[k] = v.merit()
	default:
		l.remove(k)
	}
}

// exceeds reports whether the variable is infeasible with a merit above the given one.
func (v *basicVar) exceeds(merit float64) bool {
	below, above, limit := v.lower-v.x, v.x-v.upper, merit*v.weight
	return below*math.Abs(below) > limit || above*math.Abs(above) > limit
}

func (v *basicVar) merit() float64 {
	excess := larger(v.lower-v.x, v.x-v.upper)
	return excess * excess / v.weight
}

func (s *Solver) noteInfeasibility(pos int32) {
	if s.infeasible.valid {
		s.infeasible.note(pos, &s.vars[pos])
	}
}

func (s *Solver) noteInfeasibilities(positions []int32) {
	l := &s.infeasible
	s.work += int64(2 * len(positions))
	if l.dense = max(l.dense-1, 0); 8*len(positions)+64 > s.m {
		l.valid, l.dense = false, min(l.dense+denseMemory, 2*denseMemory)
	}
	if !l.valid {
		return
	}
	for _, pos := range positions {
		l.note(pos, &s.vars[pos])
	}
}

// chooseRow returns the infeasible position of greatest merit, or -1.
func (s *Solver) chooseRow() int32 {
	l := &s.infeasible
	if !l.valid {
		s.work += int64(s.m / 2)
		if l.dense > 0 || s.m < 64 {
			return int32(bestMerit(s.vars))
		}
		s.listInfeasible()
	}
	// This length balances scanning the list against filling it again.
	length := 32 + 2*int(math.Sqrt(float64(s.m)))
	for pass := 0; pass < 8 && len(l.positions) > 3*length; pass++ {
		s.shortenList(length)
	}
	for len(l.merits) > 0 {
		s.work += int64(len(l.merits) / 2)
		best, merit := 0, 0.0
		for k, other := range l.merits {
			if other > merit {
				best, merit = k, other
			}
		}
		// A weight may have changed unnoticed.
		pos := l.positions[best]
		if l.note(pos, &s.vars[pos]); l.place[pos] > 0 && l.merits[best] >= merit {
			return pos
		}
	}
	if l.threshold > 0 {
		l.valid = false
		return int32(bestMerit(s.vars))
	}
	return -1
}

func (s *Solver) listInfeasible() {
	l := &s.infeasible
	l.reset(s.m)
	l.valid, l.threshold = true, 0
	for pos := range s.vars {
		if v := &s.vars[pos]; v.x < v.lower || v.x > v.upper {
			l.add(int32(pos), v.merit())
		}
	}
}

// shortenList raises the threshold to the upper quartile of a sample of the
// merits, and keeps the positions above it and some of those that tie.
func (s *Solver) shortenList(ties int) {
	l := &s.infeasible
	l.sample = l.sample[:0]
	for k := 0; k < len(l.merits); k += len(l.merits) / 16 {
		l.sample = append(l.sample, l.merits[k])
	}
	slices.Sort(l.sample)
	l.threshold = larger(l.threshold, l.sample[len(l.sample)*3/4]*(1+tie))
	positions, merits, floor := l.positions, l.merits, l.threshold*(1-2*tie)
	l.positions, l.merits = positions[:0], merits[:0]
	for k, pos := range positions {
		switch merit := merits[k]; {
		case merit > l.threshold:
			l.add(pos, merit)
		case ties > 0 && merit > floor:
			l.add(pos, merit)
			ties--
		default:
			l.place[pos] = 0
		}
	}
	s.work += int64(2 * len(positions))
}
