package presolve

import (
	"math"
	"math/bits"
)

// sparsify adds multiples of equations to other rows where that cancels
// nonzeros. It would spoil an LP's basis, so it serves MIPs only.
func (s *state) sparsify() {
	var signatures []uint64
	var candidates []entry
	budget := s.budget(20)
	for i := range int32(len(s.rows)) {
		r := &s.rows[i]
		if len(r.entries) < 2 || !r.equation() {
			continue
		}
		if signatures == nil {
			signatures = s.rowSignatures()
		}
		if s.work > budget || s.halted() {
			return
		}
		// A target lacks at most one of the equation's columns, so it has one of any two.
		first := s.shortestColumn(r.entries)
		second := entry{index: -1}
		for _, e := range r.entries {
			if e.index != first.index && (second.index < 0 || len(s.cols[e.index].entries) < len(s.cols[second.index].entries)) {
				second = e
			}
		}
		for _, pivot := range [...]entry{first, second} {
			candidates = candidates[:0]
			for _, e := range s.cols[pivot.index].entries {
				if e.index != i && bits.OnesCount64(signatures[i]&^signatures[e.index]) <= 1 && len(s.rows[e.index].entries) >= len(r.entries)-1 {
					candidates = append(candidates, e)
				}
			}
			s.work += int64(len(s.cols[pivot.index].entries) / 2)
			for _, e := range candidates {
				if s.work > budget || s.halted() {
					return
				}
				if factor := -e.value / pivot.value; s.cancels(i, e.index, factor) {
					before := s.work
					s.addToRow(e.index, r.entries, factor, r.lower, r.bulk)
					s.found()
					const reward = 10
					budget += reward * (s.work - before)
				}
			}
		}
	}
}

// cancels reports whether adding factor times equation i to the target row is a
// gain: it must remove nonzeros, leave the other shared coefficients few, and
// not give a row of whole columns a continuous one.
func (s *state) cancels(i, target int32, factor float64) bool {
	const maxFactor = 1000
	if size := math.Abs(factor); size > maxFactor || size < 1.0/maxFactor {
		return false
	}
	// The search does not know a side's rounding error, so that must be too small to see.
	if factor != math.Trunc(factor) && math.Abs(factor*s.rows[i].lower)*0x1p-52 > negligible {
		return false
	}
	terms, t := s.rows[i].entries, &s.rows[target]
	cancelled, added := 0, 0
	for seen, e := range terms {
		at := s.find(target, e.index)
		switch {
		case at < 0:
			if added++; added > 1 || !s.cols[e.index].whole && s.allWhole(t) {
				return false
			}
		case sumOrZero(t.entries[at].value, factor*e.value) == 0:
			cancelled++
		case seen-cancelled > added:
			return false
		}
	}
	return cancelled >= 2+added && cancelled >= len(terms)-1
}

func (s *state) allWhole(r *row) bool {
	for _, e := range r.entries {
		if s.work++; !s.cols[e.index].whole {
			return false
		}
	}
	return true
}
