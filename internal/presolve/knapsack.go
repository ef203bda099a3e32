package presolve

import (
	"cmp"
	"math"
	"slices"
)

// maxKnapsack is the length up to which an inequality is sorted to simplify it.
const maxKnapsack = 1000

// simplifyInequalities replaces inequalities by tighter ones with the same whole solutions.
func (s *state) simplifyInequalities() {
	var sorted []entry
	for i := range int32(len(s.rows)) {
		r := &s.rows[i]
		sign, _, ok := r.oneSided()
		if !ok || len(r.entries) < 2 || len(r.entries) > maxKnapsack {
			continue
		}
		if s.halted() {
			return
		}
		largest, smallest, wholeLeads := 0.0, inf, false
		for _, e := range r.entries {
			size := math.Abs(e.value)
			if smallest = min(smallest, size); size > largest {
				largest, wholeLeads = size, s.cols[e.index].whole
			}
		}
		s.work += int64(len(r.entries))
		if !wholeLeads || largest == smallest || s.replaceByClique(i, sign, largest) {
			continue
		}
		sorted = append(sorted[:0], r.entries...)
		slices.SortFunc(sorted, func(a, b entry) int {
			return cmp.Or(cmp.Compare(math.Abs(b.value), math.Abs(a.value)), cmp.Compare(a.index, b.index))
		})
		s.work += 4 * int64(len(sorted))
		s.dropSmallTerms(i, sorted)
	}
}

// replaceByClique rewrites a knapsack of binaries in which any one item fits and no two do.
func (s *state) replaceByClique(i int32, sign, largest float64) bool {
	r := &s.rows[i]
	capacity := r.slackBelow()
	if sign < 0 {
		capacity = r.slackAbove()
	}
	if largest > capacity || 2*largest <= capacity {
		return false
	}
	lightest, second, side := inf, inf, 1.0
	for _, e := range r.entries {
		if !s.cols[e.index].binary() {
			return false
		}
		if size := math.Abs(e.value); size < second {
			lightest, second = min(lightest, size), max(lightest, size)
		}
		if sign*e.value < 0 {
			side--
		}
	}
	if lightest+second <= capacity+s.feasibility+r.noise(&r.min)+r.noise(&r.max) {
		return false
	}
	for at, e := range r.entries {
		s.setEntry(i, int32(at), math.Copysign(1, e.value))
	}
	r.bulk = 0
	s.setOneSide(i, sign, side)
	s.found()
	return true
}

// setOneSide makes row i read sign·(a·x) ≤ side.
func (s *state) setOneSide(i int32, sign, side float64) {
	lower, upper := scaledRange(-inf, side, sign)
	s.setSides(i, lower, upper)
}

// dropSmallTerms removes the smallest terms of an inequality if the others move
// in steps so large that they never decide it. sorted lists the entries by falling size.
func (s *state) dropSmallTerms(i int32, sorted []entry) {
	r := &s.rows[i]
	sign, side, _ := r.oneSided()
	tail := row{min: r.min, max: r.max}
	slack := s.feasibility + r.noise(&r.min) + r.noise(&r.max)
	step := int64(0)
	for k, e := range sorted[:len(sorted)-1] {
		c := &s.cols[e.index]
		if !c.whole || !exactlyWhole(e.value) {
			return
		}
		step = gcd(step, int64(e.value))
		if tail.account(c, e.value, -1); tail.min.infinite+tail.max.infinite > 0 {
			continue
		}
		least, greatest := scaledRange(tail.min.minus(0), tail.max.minus(0), sign)
		head := float64(step) * math.Floor((side-least+slack)/float64(step))
		if head+greatest <= side {
			for _, small := range sorted[k+1:] {
				s.deleteEntry(i, s.cols[small.index].entries[small.twin].twin)
			}
			s.setOneSide(i, sign, head)
			s.found()
			return
		}
	}
}
