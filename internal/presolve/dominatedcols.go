package presolve

import "math"

// lockSignature has a bit for each side of a row that a column can break by
// moving down (element 0) or up (element 1).
type lockSignature [2]uint64

func way(direction float64) int {
	if direction > 0 {
		return 1
	}
	return 0
}

// dominatedColumns fixes a column at a bound if another can always take over
// its part at no greater cost (Gamrath, Koch, Martin, Miltenberger and Weninger 2015).
func (s *state) dominatedColumns() {
	signatures := make([]lockSignature, len(s.cols))
	for j := range s.cols {
		entries := s.cols[j].entries
		for _, e := range entries {
			r, hash := &s.rows[e.index], mix(uint64(e.index))
			if r.upper < inf {
				signatures[j][way(e.value)] |= 1 << (hash & 63)
			}
			if r.lower > -inf {
				signatures[j][way(-e.value)] |= 1 << (hash >> 6 & 63)
			}
		}
		if s.work += int64(len(entries)); s.halted() {
			return
		}
	}
	budget := s.budget(s.searchEffort())
	for k := range int32(len(s.cols)) {
		for _, direction := range [...]float64{-1, 1} {
			if c := &s.cols[k]; c.gone || c.keep || !finite(c.bound(direction)) {
				continue
			}
			before := s.work
			if s.findDominator(k, direction, signatures) {
				const reward = 20 // searches paid for by a success
				budget += reward * (s.work - before)
			}
			if s.work > budget || s.halted() {
				return
			}
		}
	}
}

// findDominator looks for a column that lets column k move to its bound in the
// given direction. It must be in every row that objects, so the shortest is
// searched. If only the cost objects, the shortest of all is.
func (s *state) findDominator(k int32, direction float64, signatures []lockSignature) bool {
	var candidates []entry
	var coef float64
	entries := s.cols[k].entries
	locked := false
	for _, e := range entries {
		r := &s.rows[e.index]
		locks := r.locks(e.value, direction)
		if candidates == nil || locks && !locked || locks == locked && len(r.entries) < len(candidates) {
			candidates, coef, locked = r.entries, e.value, locks
		}
	}
	s.work += int64(len(entries) + len(candidates)/2)
	breaks, mends := signatures[k][way(direction)], signatures[k][way(-direction)]
	for _, e := range candidates {
		j, follows := e.index, -direction*coef*e.value
		if signature, w := &signatures[j], way(follows); breaks&^signature[1-w] != 0 || signature[w]&^mends != 0 {
			continue
		}
		s.work++
		c := &s.cols[j]
		if j == k || c.keep || c.whole && !s.cols[k].whole || s.relax && finite(c.bound(follows)) {
			continue
		}
		rate := s.exchangeRate(k, direction, j, math.Copysign(1, follows))
		if rate != 0 && (s.fixByExchange(k, direction, j, rate) || !s.relax && s.fixIfCovered(k, direction, j, rate)) {
			return true
		}
	}
	return false
}

// exchangeRate returns a step for column j, with the sign of follows, such that
// neither a row nor the cost objects when column k moves one unit in the given
// direction along with it. It returns 0 if there is none.
func (s *state) exchangeRate(k int32, direction float64, j int32, follows float64) float64 {
	cj, ck := &s.cols[j], &s.cols[k]
	least, most := minPivot*minPivot, 1/minPivot/minPivot
	if cj.whole {
		least = 1
	}
	// atMostZero demands fixed + size·perUnit ≤ 0.
	atMostZero := func(fixed, perUnit float64) bool {
		switch {
		case perUnit > 0:
			most = min(most, -fixed/perUnit)
		case perUnit < 0:
			least = max(least, -fixed/perUnit)
		case fixed > 0:
			return false
		}
		return least <= most*(1+roundoff)
	}
	holds := func(i int32, fixed, perUnit float64) bool {
		r := &s.rows[i]
		return (r.upper == inf || atMostZero(fixed, perUnit)) && (r.lower == -inf || atMostZero(-fixed, -perUnit))
	}
	if !atMostZero(direction*ck.cost, follows*cj.cost) {
		return 0
	}
	s.mark(ck.entries)
	ok := true
	for _, e := range cj.entries {
		s.work++
		fixed := 0.0
		if at := s.position[e.index]; at != 0 {
			fixed, s.position[e.index] = direction*ck.entries[at-1].value, 0
		}
		if ok = holds(e.index, fixed, follows*e.value); !ok {
			break
		}
	}
	for _, e := range ck.entries {
		ok = ok && (s.position[e.index] == 0 || holds(e.index, direction*e.value, 0))
		s.position[e.index] = 0
	}
	if cj.whole {
		least = math.Ceil(least * (1 - roundoff))
	}
	if !ok || least > most*(1+roundoff) {
		return 0
	}
	return follows * least
}

// fixIfCovered is fixByExchange for a column j that may reach its bound first.
// Column k is still fixed if, once j is there, nothing needs k any more.
func (s *state) fixIfCovered(k int32, direction float64, j int32, rate float64) bool {
	cj, ck := &s.cols[j], &s.cols[k]
	if ck.cost*direction > 0 || cj.whole && math.Abs(rate) != 1 || !finite(cj.bound(rate)) {
		return false
	}
	for _, e := range ck.entries {
		r := &s.rows[e.index]
		if !r.locks(e.value, direction) {
			continue
		}
		at := s.find(e.index, j)
		if at < 0 {
			return false
		}
		worst, side, sign := &r.max, r.upper, 1.0
		if e.value*direction < 0 {
			worst, side, sign = &r.min, r.lower, -1
		}
		coef := r.entries[at].value
		rest, ok := worst.without(coef, cj.bound(-rate))
		if !ok || sign*(rest+coef*cj.bound(rate)-side) > 0 {
			return false
		}
	}
	if s.known != nil {
		s.known[j] = min(max(s.known[j]+rate*math.Abs(ck.bound(direction)-s.known[k]), cj.lower), cj.upper)
		s.known[k] = ck.bound(direction)
	}
	s.fix(k, ck.bound(direction))
	s.found()
	return true
}
