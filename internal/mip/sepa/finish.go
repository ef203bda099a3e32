package sepa

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// maxDynamism is the greatest ratio between two coefficients of a cut.
	maxDynamism = 1e6
	// noise is the share of the largest coefficient below which a coefficient is
	// roundoff, and may be dropped even from a column without bounds.
	noise = 1e-13
	// A cut on whole columns is scaled to whole coefficients if they are multiples
	// of one step to cutStepAccuracy, none more than maxCutMultiple times.
	cutStepAccuracy = 1e-9
	maxCutMultiple  = 1000
	// A cut may exceed the mean row by baseLength entries and a share of the columns.
	baseLength  = 100
	lengthShare = 0.15
)

// entry is a coefficient of a cut.
type entry struct {
	col int32
	a   float64
}

// least returns the bound of v at which a·v is smallest.
func (v *variable) least(a float64) float64 {
	if a > 0 {
		return v.lower
	}
	return v.upper
}

// finish cleans s.cut ≤ rhs and, if it is still violated, offers it to the
// pool. Every step keeps the cut valid: a coefficient changes only when the
// right-hand side pays for the worst case within the column's bounds.
func (s *Separator) finish(rhs total) bool {
	s.work += 3 * int64(len(s.cut.index))
	largest := 0.0
	for _, j := range s.cut.index {
		if a := math.Abs(s.cut.value[j]); a > largest && s.vars[j].lower != s.vars[j].upper {
			largest = a
		}
	}
	if largest < s.cut.resolution() {
		return false
	}
	entries, activity := s.entries[:0], 0.0
	for _, j := range s.cut.index {
		a, v := s.cut.value[j], &s.vars[j]
		switch {
		case a == 0:
		case math.Abs(a)*maxDynamism >= largest && v.lower != v.upper:
			entries = append(entries, entry{j, a})
			activity += a * v.x
		case !math.IsInf(v.least(a), 0):
			rhs.add(-a * v.least(a))
		case math.Abs(a) > noise*largest:
			return false
		}
	}
	s.entries = entries
	if !(activity-rhs.above() > 10*tol.Feasibility*largest) || len(entries) == 0 || !s.shorten(&rhs) {
		return false
	}
	bound := s.tighten(rhs.above())
	index, value := s.sortEntries()
	if !slices.ContainsFunc(index, func(j int32) bool { return !s.integer[j] }) {
		bound = s.makeWhole(index, value, bound)
	}
	s.work += 10 * int64(len(index))
	return s.pool.add(index, value, bound, s.running)
}

// sortEntries returns the entries in the order of their columns. A bit set sorts
// them unless they are very few for the number of columns.
func (s *Separator) sortEntries() (index []int32, value []float64) {
	index, value = s.pool.index[:0], s.pool.value[:0]
	for _, e := range s.entries {
		s.cut.value[e.col] = e.a
		index = append(index, e.col)
	}
	if len(s.columnBits) > 16*len(index) {
		slices.Sort(index)
	} else {
		for _, j := range index {
			s.columnBits[j>>6] |= 1 << (j & 63)
		}
		index = index[:0]
		for w, word := range s.columnBits {
			for ; word != 0; word &= word - 1 {
				index = append(index, int32(64*w+bits.TrailingZeros64(word)))
			}
		}
		clear(s.columnBits)
	}
	for _, j := range index {
		value = append(value, s.cut.value[j])
	}
	s.pool.index, s.pool.value = index, value
	return index, value
}

// shorten drops, smallest first, entries that contribute their least at the LP
// solution, which keeps the violation. It reports whether the cut is short enough.
func (s *Separator) shorten(rhs *total) bool {
	surplus := len(s.entries) - baseLength - int(lengthShare*float64(s.n)) - s.p.NumNonzeros()/max(s.p.NumRows(), 1)
	if surplus <= 0 {
		return true
	}
	s.ranking = s.ranking[:0]
	for k, e := range s.entries {
		if v := &s.vars[e.col]; math.Abs(v.x-v.least(e.a)) <= atBound {
			s.ranking = append(s.ranking, ranked{int32(k), -math.Abs(e.a)})
		}
	}
	if len(s.ranking) < surplus {
		return false
	}
	sortRanked(s.ranking)
	s.work += 10 * int64(len(s.ranking))
	for _, r := range s.ranking[:surplus] {
		e := &s.entries[r.item]
		rhs.add(-e.a * s.vars[e.col].least(e.a))
		e.a = 0
	}
	s.entries = slices.DeleteFunc(s.entries, func(e entry) bool { return e.a == 0 })
	return true
}

// tighten lowers each coefficient of a whole column to the amount by which the
// cut can be exceeded at all, and returns the new right-hand side.
func (s *Separator) tighten(bound float64) float64 {
	var most, rhs total
	most.add(-bound)
	largest := 0.0
	for _, e := range s.entries {
		top := s.vars[e.col].least(-e.a)
		if math.IsInf(top, 0) {
			return bound
		}
		most.add(e.a * top)
		largest = max(largest, math.Abs(e.a))
	}
	room := most.above()
	if room >= largest || room*maxDynamism < largest {
		return bound
	}
	rhs.add(bound)
	for k := range s.entries {
		if e := &s.entries[k]; s.integer[e.col] && math.Abs(e.a) > room {
			a := math.Copysign(room, e.a)
			rhs.add((a - e.a) * s.vars[e.col].least(-e.a))
			e.a = a
		}
	}
	return rhs.above()
}

// makeWhole scales a cut on whole columns to whole coefficients, if it can, and
// rounds the right-hand side down. Later cuts may then treat its slack as whole.
func (s *Separator) makeWhole(index []int32, value []float64, bound float64) float64 {
	step := commonStep(value, cutStepAccuracy, maxCutMultiple)
	if step == 0 {
		return bound
	}
	var rhs total
	rhs.add(bound / step)
	for k, j := range index {
		a := value[k] / step
		change := math.RoundToEven(a) - a
		top := s.vars[j].least(-change)
		if !math.IsInf(top, 0) {
			rhs.add(change * top)
		} else if math.Abs(change) > noise*math.Abs(a) {
			return bound
		}
	}
	for k := range value {
		value[k] = math.RoundToEven(value[k] / step)
	}
	// The margin keeps points that satisfy the source rows only within tolerance.
	const margin = 1e-3
	return math.Floor(rhs.above() + margin)
}
