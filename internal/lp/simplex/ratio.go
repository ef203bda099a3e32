package simplex

import "math"

const (
	// minRatioPivot is the size below which an entry does not block in a ratio test.
	minRatioPivot = 1e-9
	// pivotShare is the least size, relative to the largest on offer or to one,
	// of a pivot that is preferred for the sake of a longer step.
	pivotShare = 0.2
)

// stepLength is a dual step, as the bits of a float64 that is not negative.
// They are in the same order, and the least of integers is found without branches.
type stepLength uint64

func toStep(v float64) stepLength {
	bits := int64(math.Float64bits(v))
	return stepLength(max(bits, 0))
}

func (t stepLength) float() float64 { return math.Float64frombits(uint64(t)) }

// candidate is a breakpoint: a variable whose reduced cost the dual step takes to zero.
type candidate struct {
	step  stepLength // at which it is zero
	limit stepLength // at which it is wrong by the tolerance
	entry float64    // in the pivot row
	drop  float32    // by which flipping the variable lowers the infeasibility, rounded up
	j     int32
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
	groups, passed := append(s.groups[:0], 0), 0
	for rest := list; len(rest) > firstNarrowing; rest = list[passed:] {
		// Too many to take one at a time: split them as quickselect does.
		middle, tied := rest[s.random.Uint64()%uint64(len(rest))].step, harrisBound(rest)
		count, drop := moveToFront(rest, max(middle, tied))
		if count == len(rest) && middle > tied {
			count, drop = moveToFront(rest, middle-1)
		}
		if s.work += int64(3 * len(rest)); count == len(rest) {
			break
		}
		if drop >= slope {
			list = list[:passed+count]
		} else {
			passed, slope = passed+count, slope-drop
			groups = append(groups, passed)
		}
	}
	split := passed
	for slope > 0 && passed < len(list) {
		count, drop := moveToFront(list[passed:], harrisBound(list[passed:]))
		s.work += int64(2 * (len(list) - passed))
		passed, slope = passed+count, slope-drop
		groups = append(groups, passed)
	}
	s.groups = groups
	if slope > leastUnboundedSlope {
		return -1, 0
	}

	// Take the largest pivot of the last group that has a good one.
	largest := math.Abs(largestEntry(list[:passed]).entry)
	for g := len(groups) - 2; ; g-- {
		if best := largestEntry(list[groups[g]:groups[g+1]]); math.Abs(best.entry) >= pivotShare*smaller(largest, 10) || g == 0 {
			for k := range groups[g+1] {
				if k < groups[g] || k < split && list[k].limit < best.step {
					s.flips = append(s.flips, list[k].j)
				}
			}
			return best.j, best.entry
		}
	}
}

// largestEntry returns the first candidate with the largest entry.
func largestEntry(list []candidate) *candidate {
	best, size := 0, uint64(0)
	for k := range list {
		if bits := math.Float64bits(list[k].entry) << 1; bits > size {
			best, size = k, bits
		}
	}
	return &list[best]
}

// moveToFront moves the breakpoints up to a step to the front of the list, and
// returns their number and total drop.
func moveToFront(list []candidate, step stepLength) (count int, drop float64) {
	for k := range list {
		if c := &list[k]; c.step <= step {
			drop += float64(c.drop)
			list[k], list[count] = list[count], *c
			count++
		}
	}
	return count, drop
}

// leastUnboundedSlope is the infeasibility that must be left after all flips
// for a row to be tried as a proof; with less, the last candidate enters.
const leastUnboundedSlope = 1e-5

// harrisBound returns the longest step that breaks no reduced cost by more than the tolerance.
func harrisBound(list []candidate) stepLength {
	bound := stepLength(math.MaxUint64)
	for k := range list {
		bound = min(bound, list[k].limit)
	}
	return bound
}

// listCandidates returns the breakpoints, leaving out most of those that lie
// beyond the step at which the slope is used up.
func (s *Solver) listCandidates(sign, slope float64) []candidate {
	f, index, value := &s.sieve, s.row.Index, s.row.Value
	f.move, f.d, f.sign, f.bound, f.least = s.move, s.d, sign, math.Inf(1), minRatioPivot
	s.candidates, s.narrowAt, s.stepBound = s.candidates[:0], firstNarrowing, toStep(f.bound)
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
		s.tightenSieve(slope)
	}
	if s.rowIsDense {
		row := s.byColumn
		for count, next := 0, 0; next < len(row)&^3; {
			count, next = siftDense(f, row[:len(row)&^3], next)
			for _, j := range f.places[:count] {
				s.addCandidate(j, row[j], f.d[j]*f.move[j], slope)
			}
			s.tightenSieve(slope)
		}
		for j := len(row) &^ 3; j < len(row); j++ {
			if f.blocks(j, row[j]) {
				s.addCandidate(int32(j), row[j], f.d[j]*f.move[j], slope)
			}
		}
	}
	s.work += int64(len(index) + 4*len(s.candidates))
	s.dropBeyondBound()
	s.narrowCandidates(slope)
	return s.candidates
}

// firstNarrowing is the number of candidates from which it pays to narrow them down.
const firstNarrowing = 24

// addCandidate lists a breakpoint, and lowers the bound if the step cannot pass it.
func (s *Solver) addCandidate(j int32, entry, slack, slope float64) {
	rate, width := math.Abs(entry), s.upper[j]-s.lower[j]
	if width >= farBound {
		width = math.Inf(1)
	}
	if slack <= negligibleShift && rate*width >= slope {
		// The step will be degenerate, so only a larger pivot is of interest.
		if rate <= s.sieve.least {
			return
		}
		s.sieve.least = rate
	}
	step := toStep(slack / rate)
	c := candidate{step, max(step, toStep((slack+s.dualTolerance)/rate)), entry, float32(rate * width * (1 + 0x1p-23)), j}
	// A drop that is short of the slope has the sign bit, which keeps it from being the least.
	short := stepLength(math.Float64bits(float64(c.drop)-slope)) & (1 << 63)
	s.stepBound = min(s.stepBound, c.limit|short)
	s.candidates = append(s.candidates, c)
}

// tightenSieve passes the bound on to the sieve, after narrowing down the candidates if they are many.
func (s *Solver) tightenSieve(slope float64) {
	if len(s.candidates) > s.narrowAt {
		s.dropBeyondBound()
		s.narrowCandidates(slope)
		s.narrowAt = firstNarrowing + 3*len(s.candidates)
	}
	s.sieve.bound = s.stepBound.float()
}

func (s *Solver) dropBeyondBound() {
	list, bound, kept := s.candidates, s.stepBound, 0
	for _, c := range list {
		list[kept] = c
		kept += int((c.step - bound - 1) >> 63)
	}
	s.candidates = list[:kept]
}

// narrowCandidates lowers the bound to a step at which the slope is used up,
// if there is one, by trying steps that grow geometrically.
func (s *Solver) narrowCandidates(slope float64) {
	list, total := s.candidates, 0.0
	for k := range list {
		total += float64(list[k].drop)
	}
	if len(list) <= firstNarrowing/2 || total < slope {
		return
	}
	kept, step := 0, stepLength(0)
	for slope > 0 && kept < len(list) {
		const double = 1 << 52
		step = max(step+double, harrisBound(list[kept:])) + double
		count, drop := moveToFront(list[kept:], step)
		s.work += int64(2 * (len(list) - kept))
		kept, slope = kept+count, slope-drop
	}
	s.candidates, s.stepBound = list[:kept], min(s.stepBound, step)
}
