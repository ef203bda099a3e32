package simplex

import "math"

const (
	// minRatioPivot is the size below which an entry does not block in a ratio test.
	minRatioPivot = 1e-9
	// pivotShare is the least size, relative to the largest on offer or to one,
	// of a pivot that is preferred for the sake of a longer step.
	pivotShare = 0.2
)

// candidate is a variable whose reduced cost reaches zero at the dual step slack/rate.
type candidate struct {
	rate, slack float64
	drop        float64 // by which flipping the variable lowers the infeasibility
	j           int32
	negative    bool // the entry in the pivot row is -rate
}

// dualRatioTest chooses the entering variable for a leaving one that is beyond
// its bound by excess, and lists in flips the variables to move to their other
// bounds. It is the bound-flipping test with Harris's tolerance, as given by
// Koberstein. It returns a negative variable if nothing limits the dual step.
func (s *Solver) dualRatioTest(excess float64) (entering int32, pivot float64) {
	s.flips = s.flips[:0]
	slope := math.Abs(excess)
	list := s.listCandidates(math.Copysign(1, excess), slope)
	if len(list) == 0 {
		return -1, 0
	}

	// Pass groups of breakpoints that tie within the tolerance, while the
	// dual objective still rises. Each group is moved to the front.
	groups, passed, largest := append(s.groups[:0], 0), 0, 0.0
	for slope > 0 && passed < len(list) {
		bound := harrisBound(list[passed:], s.dualTolerance)
		s.work += int64(2 * (len(list) - passed))
		for k := passed; k < len(list); k++ {
			if c := list[k]; c.slack <= bound*c.rate {
				list[k], list[passed] = list[passed], c
				passed++
				slope -= c.drop
				largest = larger(largest, c.rate)
			}
		}
		if passed == groups[len(groups)-1] { // only with NaN
			return -1, 0
		}
		groups = append(groups, passed)
	}
	s.groups = groups
	if slope > leastUnboundedSlope {
		return -1, 0
	}

	for g := len(groups) - 2; ; g-- {
		best := &list[groups[g]]
		for k := groups[g] + 1; k < groups[g+1]; k++ {
			if list[k].rate > best.rate {
				best = &list[k]
			}
		}
		if best.rate >= pivotShare*smaller(largest, 10) || g == 0 {
			for _, c := range list[:groups[g]] {
				s.flips = append(s.flips, c.j)
			}
			if best.negative {
				return best.j, -best.rate
			}
			return best.j, best.rate
		}
	}
}

// leastUnboundedSlope is the infeasibility that must be left after all flips
// for a row to be tried as a proof; with less, the last candidate enters.
const leastUnboundedSlope = 1e-5

// harrisBound returns the longest step that breaks no reduced cost by more than the tolerance.
func harrisBound(list []candidate, tolerance float64) float64 {
	bound := math.Inf(1)
	for k := range list {
		if c := &list[k]; c.slack+tolerance < bound*c.rate {
			bound = (c.slack + tolerance) / c.rate
		}
	}
	return larger(bound*(1+1e-15), 0)
}

// listCandidates returns the breakpoints, leaving out most of those that lie
// beyond the step at which the slope is used up.
func (s *Solver) listCandidates(sign, slope float64) []candidate {
	f, index, value := &s.sieve, s.row.Index, s.row.Value
	f.move, f.d, f.sign, f.bound = s.move, s.d, sign, math.Inf(1)
	s.candidates, s.narrowAt = s.candidates[:0], firstNarrowing
	for k := 0; s.free > 0 && k < len(index); k++ {
		if j := index[k]; s.isFree(j) && math.Abs(value[k]) > minRatioPivot {
			s.addCandidate(j, value[k], s.d[j]*math.Copysign(1, sign*value[k]), slope)
		}
	}
	for count, next := 0, 0; next < len(index); {
		count, next = siftSparse(f, index, value, next)
		for _, k := range f.places[:count] {
			j := index[k]
			s.addCandidate(j, value[k], f.d[j]*f.move[j], slope)
		}
	}
	if s.rowIsDense {
		row := s.byColumn
		for count, next := 0, 0; next < len(row)&^3; {
			count, next = siftDense(f, row[:len(row)&^3], next)
			for _, j := range f.places[:count] {
				s.addCandidate(j, row[j], f.d[j]*f.move[j], slope)
			}
		}
		for j := len(row) &^ 3; j < len(row); j++ {
			if f.blocks(j, row[j]) {
				s.addCandidate(int32(j), row[j], f.d[j]*f.move[j], slope)
			}
		}
	}
	s.work += int64(len(index) + 4*len(s.candidates))
	if s.dropBeyondBound(); len(s.candidates) > firstNarrowing {
		s.narrowCandidates(slope)
	}
	return s.candidates
}

// firstNarrowing is the number of candidates from which it pays to narrow them down.
const firstNarrowing = 24

// addCandidate lists a breakpoint, and lowers the sieve's bound if the step cannot pass it.
func (s *Solver) addCandidate(j int32, entry, slack, slope float64) {
	rate, bound := math.Abs(entry), s.sieve.bound
	if slack > bound*rate {
		return
	}
	width := s.upper[j] - s.lower[j]
	if width >= farBound {
		width = math.Inf(1)
	}
	drop := rate * width
	s.candidates = append(s.candidates, candidate{rate, slack, drop, j, math.Signbit(entry)})
	if drop >= slope {
		if slack+s.dualTolerance < bound*rate {
			s.sieve.bound = larger((slack+s.dualTolerance)/rate*(1+1e-15), 0)
		}
	} else if len(s.candidates) > s.narrowAt {
		s.dropBeyondBound()
		s.narrowCandidates(slope)
		s.narrowAt = firstNarrowing + 3*len(s.candidates)
	}
}

func (s *Solver) dropBeyondBound() {
	list, bound, kept := s.candidates, s.sieve.bound, 0
	for k := range list {
		c := &list[k]
		list[kept] = *c
		if c.slack <= bound*c.rate {
			kept++
		}
	}
	s.candidates = list[:kept]
}

// narrowCandidates lowers the sieve's bound to a step at which the slope is
// used up, if there is one, by trying steps that grow geometrically.
func (s *Solver) narrowCandidates(slope float64) {
	list, total := s.candidates, 0.0
	for k := range list {
		total += list[k].drop
	}
	if total < slope {
		return
	}
	kept, step := 0, 0.0
	for slope > 0 && kept < len(list) && step <= math.MaxFloat64 {
		step = 3 * larger(larger(step, 1e-12), harrisBound(list[kept:], s.dualTolerance))
		s.work += int64(2 * (len(list) - kept))
		for k := kept; k < len(list); k++ {
			if c := &list[k]; c.slack <= step*c.rate {
				slope -= c.drop
				list[k], list[kept] = list[kept], *c
				kept++
			}
		}
	}
	s.candidates, s.sieve.bound = list[:kept], smaller(s.sieve.bound, step)
}
