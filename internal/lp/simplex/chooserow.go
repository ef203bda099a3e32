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
	listed    []bool
	threshold float64
	valid     bool
	dense     int // positive while recent changes were too many for a list to pay
	merits    []float64
}

func (l *infeasibleList) reset(m int) {
	l.listed, l.positions = resized(l.listed[:0], m), l.positions[:0]
	l.valid, l.dense = false, 0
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

// noteInfeasibility lists a position that has changed, if it now belongs in the list.
func (s *Solver) noteInfeasibility(pos int32) {
	if l := &s.infeasible; l.valid && !l.listed[pos] && s.vars[pos].exceeds(l.threshold) {
		l.listed[pos] = true
		l.positions = append(l.positions, pos)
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
		if s.vars[pos].exceeds(l.threshold) && !l.listed[pos] {
			l.listed[pos] = true
			l.positions = append(l.positions, pos)
		}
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
	best, merit, kept := int32(-1), 0.0, l.positions[:0]
	floor := l.threshold * (1 - 2*tie)
	for _, pos := range l.positions {
		v := &s.vars[pos]
		if !v.exceeds(floor) {
			l.listed[pos] = false
			continue
		}
		kept = append(kept, pos)
		if v.exceeds(merit) {
			best, merit = pos, v.merit()
		}
	}
	s.work += int64(2 * len(l.positions))
	l.positions = kept
	if best < 0 && l.threshold > 0 {
		l.valid = false
		return int32(bestMerit(s.vars))
	}
	return best
}

func (s *Solver) listInfeasible() {
	l := &s.infeasible
	l.reset(s.m)
	l.valid, l.threshold = true, 0
	for pos := range s.vars {
		if v := &s.vars[pos]; v.x < v.lower || v.x > v.upper {
			l.listed[pos] = true
			l.positions = append(l.positions, int32(pos))
		}
	}
}

// shortenList raises the threshold to the upper quartile of a sample of the
// merits, and keeps the positions above it and some of those that tie.
func (s *Solver) shortenList(ties int) {
	l := &s.infeasible
	l.merits = l.merits[:0]
	for k := 0; k < len(l.positions); k += len(l.positions) / 16 {
		merit := 0.0
		if v := &s.vars[l.positions[k]]; v.exceeds(0) {
			merit = v.merit()
		}
		l.merits = append(l.merits, merit)
	}
	slices.Sort(l.merits)
	l.threshold = larger(l.threshold, l.merits[len(l.merits)*3/4]*(1+tie))
	kept, floor := l.positions[:0], l.threshold*(1-2*tie)
	for _, pos := range l.positions {
		switch v := &s.vars[pos]; {
		case v.exceeds(l.threshold):
			kept = append(kept, pos)
		case ties > 0 && v.exceeds(floor):
			kept = append(kept, pos)
			ties--
		default:
			l.listed[pos] = false
		}
	}
	s.work += int64(2 * len(l.positions))
	l.positions = kept
}
