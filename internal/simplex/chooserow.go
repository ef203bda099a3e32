package simplex

import (
	"math"
	"slices"
)

// shortList is the number of positions kept when the list is cut down.
const shortList = 64

// infeasibleList holds every position whose merit, its squared infeasibility
// over its weight, exceeds a threshold. While iterations change few positions,
// it spares a scan of all of them (Hall and McKinnon, 2005).
type infeasibleList struct {
	positions []int32
	listed    []bool
	threshold float64
	valid     bool
	dense     bool // the last iteration changed too many positions for a list to pay
	merits    []float64
}

func (l *infeasibleList) reset(m int) {
	l.listed, l.positions = resized(l.listed[:0], m), l.positions[:0]
	l.valid, l.dense = false, false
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
	if l.dense = 8*len(positions)+64 > s.m; l.dense {
		l.valid = false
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
		if l.dense || s.m < 64 {
			return int32(bestMerit(s.vars))
		}
		s.listInfeasible()
	}
	best, bestMerit, kept := int32(-1), 0.0, l.positions[:0]
	for _, pos := range l.positions {
		v := &s.vars[pos]
		if !v.exceeds(l.threshold) {
			l.listed[pos] = false
			continue
		}
		kept = append(kept, pos)
		if v.exceeds(bestMerit) {
			best, bestMerit = pos, v.merit()
		}
	}
	s.work += int64(2 * len(l.positions))
	l.positions = kept
	if best < 0 && l.threshold > 0 {
		l.valid = false
		return s.chooseRow()
	}
	if len(kept) > 4*shortList+s.m/64 {
		s.shortenList(bestMerit)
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

// shortenList raises the threshold, by a sample of the merits, so that about
// a quarter of the list stays.
func (s *Solver) shortenList(best float64) {
	l := &s.infeasible
	l.merits = l.merits[:0]
	for k := 0; k < len(l.positions); k += len(l.positions) / 16 {
		l.merits = append(l.merits, s.vars[l.positions[k]].merit())
	}
	slices.Sort(l.merits)
	l.threshold = larger(l.threshold, smaller(l.merits[len(l.merits)*3/4], best)*(1-1e-9))
}
