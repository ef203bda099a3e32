package simplex

import "math"

const (
	// minRatioPivot is the size below which an entry does not block in a ratio test.
	minRatioPivot = 1e-9
	// pivotShare is the least size, relative to the largest on offer or to one,
	// of a pivot that is preferred for the sake of a longer step.
	pivotShare = 0.1
)

// candidate is a variable whose reduced cost reaches zero at the dual step slack/rate.
type candidate struct {
	rate, slack float64
	drop        float64 // by which flipping the variable lowers the infeasibility
	j, place    int32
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
	if len(list) > 16 {
		list = s.narrowCandidates(list, slope)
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
			return best.j, s.row.Value[best.place]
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
// beyond one that cannot be passed.
func (s *Solver) listCandidates(sign, slope float64) []candidate {
	index, value := s.row.Index, s.row.Value
	if len(s.places) < len(index)+rowPadding {
		s.places = make([]int32, s.n+s.m+rowPadding)
	}
	count := listBlocking(index, value, s.move, sign, s.places)
	s.work += int64(len(index) + 2*count)
	list, bound, tolerance := s.candidates[:0], math.Inf(1), s.dualTolerance
	for k := 0; s.free > 0 && k < len(index); k++ {
		if j, rate := index[k], math.Abs(value[k]); s.isFree(j) && rate > minRatioPivot {
			c := candidate{rate, s.d[j] * math.Copysign(1, sign*value[k]), math.Inf(1), j, int32(k)}
			list, bound = append(list, c), smaller(bound, (c.slack+tolerance)/rate)
		}
	}
	d, move := s.d, s.move[:len(s.d)]
	for _, k := range s.places[:count] {
		j, rate := index[k], math.Abs(value[k])
		slack := d[j] * move[j]
		if slack > bound*rate {
			continue
		}
		width := s.upper[j] - s.lower[j]
		if width >= farBound {
			width = math.Inf(1)
		}
		drop := rate * width
		list = append(list, candidate{rate, slack, drop, j, k})
		if drop >= slope && slack+tolerance < bound*rate {
			bound = larger(slack+tolerance, 0) / rate
		}
	}
	s.candidates = list
	kept := 0
	bound = larger(bound*(1+1e-15), 0)
	for _, c := range list {
		list[kept] = c
		if c.slack <= bound*c.rate {
			kept++
		}
	}
	return list[:kept]
}

// narrowCandidates keeps the breakpoints up to a step at which the slope is
// used up, found by trying steps that grow geometrically.
func (s *Solver) narrowCandidates(list []candidate, slope float64) []candidate {
	kept, step := 0, 0.0
	for slope > 0 && kept < len(list) && step <= math.MaxFloat64 {
		step = 4 * larger(larger(step, 1e-12), harrisBound(list[kept:], s.dualTolerance))
		s.work += int64(2 * (len(list) - kept))
		for k := kept; k < len(list); k++ {
			if c := list[k]; c.slack <= step*c.rate {
				list[k], list[kept] = list[kept], c
				kept++
				slope -= c.drop
			}
		}
	}
	return list[:kept]
}
