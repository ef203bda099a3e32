package presolve

import "math"

// rowSignatures returns for each row a word with a bit for each of its columns,
// or nil if presolve must stop.
func (s *state) rowSignatures() []uint64 {
	signatures := make([]uint64, len(s.rows))
	for i := range s.rows {
		entries := s.rows[i].entries
		for _, e := range entries {
			signatures[i] |= signatureBit(e.index)
		}
		if s.work += int64(len(entries)); s.halted() {
			return nil
		}
	}
	return signatures
}

func signatureBit(j int32) uint64 { return 1 << (uint32(j) * 0x9e3779b1 >> 26) }

// shortestColumn returns the entry of a non-empty row whose column is shortest.
func (s *state) shortestColumn(entries []entry) entry {
	best := entries[0]
	for _, e := range entries[1:] {
		if len(s.cols[e.index].entries) < len(s.cols[best.index].entries) {
			best = e
		}
	}
	s.work += int64(len(entries))
	return best
}

// dominatedRows looks at pairs of rows of which one has all the columns of the
// other, and drops an inequality that follows from a multiple of its partner
// and the bounds.
func (s *state) dominatedRows() {
	signatures := s.rowSignatures()
	budget := s.budget(s.searchEffort())
	var candidates []entry
	for i := range int32(len(signatures)) {
		r := &s.rows[i]
		if len(r.entries) < 2 {
			continue
		}
		if s.work > budget || s.halted() {
			return
		}
		pivot := s.shortestColumn(r.entries)
		candidates = candidates[:0]
		for _, e := range s.cols[pivot.index].entries {
			if signatures[i]&^signatures[e.index] == 0 && e.index != i && len(s.rows[e.index].entries) >= len(r.entries) {
				candidates = append(candidates, e)
			}
		}
		s.work += int64(len(s.cols[pivot.index].entries) / 2)
		for _, e := range candidates {
			if r.gone || s.work > budget || s.halted() {
				break
			}
			before := s.work
			if s.compareRows(i, e.index, e.value/pivot.value) {
				const reward = 30 // comparisons paid for by a success
				budget += reward * (s.work - before)
			}
		}
	}
}

// compareRows bounds row long less factor times row short, and drops one of
// them if that shows it to be redundant.
func (s *state) compareRows(short, long int32, factor float64) bool {
	a, b := &s.rows[short], &s.rows[long]
	if a.equation() && b.equation() || math.Abs(factor) < minPivot*minPivot || math.Abs(factor) > 1/minPivot/minPivot {
		return false
	}
	rest := row{min: b.min, max: b.max}
	for _, e := range a.entries {
		at := s.find(long, e.index)
		if at < 0 {
			return false
		}
		c, coef := &s.cols[e.index], b.entries[at].value
		rest.account(c, coef, -1)
		if left := coef - factor*e.value; math.Abs(left) > roundoff*math.Abs(coef) {
			rest.account(c, left, 1)
		}
	}
	least, greatest := -inf, inf
	if rest.min.infinite == 0 {
		least = rest.min.minus(0)
	}
	if rest.max.infinite == 0 {
		greatest = rest.max.minus(0)
	}
	lower, upper := scaledRange(a.lower, a.upper, factor)
	switch {
	case lower+least >= b.lower && upper+greatest <= b.upper:
		s.dropRow(long)
	case b.lower-greatest >= lower && b.upper-least <= upper:
		s.dropRow(short)
	default:
		return false
	}
	s.found()
	return true
}
