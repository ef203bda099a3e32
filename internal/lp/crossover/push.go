package crossover

import (
	"iter"
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
)

const (
	// slack is how far a push may take a value or a reduced cost beyond its
	// bound, in order to find a larger pivot (Harris, 1973).
	slack = 1e-9
	// leastPivot is the size below which an entry does not block a push.
	leastPivot = 1e-7
	// pivotAgreement is how far a pivot as computed from its row and from its column may differ, relatively.
	pivotAgreement = 1e-7
	// pollInterval is the work between two looks at the Meter.
	pollInterval = 200_000
)

// pushAll pushes the variables in turn. A push that finds its pivot unreliable
// changes nothing, and is tried once more with new factors. It returns false if stopped.
func (s *state) pushAll(variables iter.Seq2[int, int32], push func(j int32) bool) bool {
	next := int64(0)
	for _, j := range variables {
		if s.factors.Wear(0) >= 1 && !s.factorize() {
			return false
		}
		if !push(j) && s.factors.Updates() > 0 {
			if !s.factorize() {
				return false
			}
			push(j)
		}
		if work := s.work + s.factors.Work; work >= next {
			if next = work + pollInterval; !s.meter.Poll() {
				return false
			}
		}
	}
	return true
}

// pushDual moves the duals until the reduced cost of a basic variable is zero,
// or that of another is about to take a sign that its value does not allow.
func (s *state) pushDual(j int32) bool {
	pos, step := s.pos[j], s.d[j]
	if pos < 0 || math.Abs(step) <= slack {
		return true
	}
	s.computeRow(pos)
	defer s.clearRow()
	// room says how far the reduced cost of k may fall, when it falls at a rate with this sign.
	room := func(k int32, rate float64) float64 {
		if rate > 0 && s.x[k] < s.upper[k] {
			return s.d[k]
		} else if rate < 0 && s.x[k] > s.lower[k] {
			return -s.d[k]
		}
		return math.Inf(1)
	}
	limit := math.Abs(step)
	for _, k := range s.listed {
		if a := math.Abs(s.row[k]); a > leastPivot {
			if r := room(k, s.row[k]*step) + slack; r < limit*a {
				limit = max(r, 0) / a
			}
		}
	}
	if limit < math.Abs(step) {
		entering, largest := int32(-1), leastPivot
		for _, k := range s.listed {
			if a := math.Abs(s.row[k]); a > largest && room(k, s.row[k]*step) <= limit*a {
				entering, largest = k, a
			}
		}
		if entering < 0 {
			return false
		}
		if !s.pivot(pos, entering, s.factors.Enter(s.columnOf(entering)), s.row[entering]) {
			return false
		}
		step = math.Copysign(max(room(entering, s.row[entering]*step), 0)/largest, step)
		s.d[entering], s.row[entering] = 0, 0
	}
	for _, k := range s.listed {
		s.d[k] -= step * s.row[k]
	}
	s.d[j] -= step
	return true
}

// computeRow sets row to the tableau's row at a position, for the nonbasic variables.
func (s *state) computeRow(pos int32) {
	s.factors.InverseRow(pos, &s.inverseRow)
	for e, i := range s.inverseRow.Index {
		multiple := s.inverseRow.Value[e]
		if logical := int32(s.n) + i; s.pos[logical] < 0 {
			s.row[logical], s.listed = multiple, append(s.listed, logical)
		}
		index, value := s.rows.Row(int(i))
		for c, k := range index {
			if s.pos[k] >= 0 {
				continue
			}
			if s.row[k] == 0 {
				s.listed = append(s.listed, k)
			}
			if s.row[k] += multiple * value[c]; s.row[k] == 0 {
				s.row[k] = 1e-100 // so that it is not listed again
			}
		}
		s.work += int64(2*len(index) + 4)
	}
	s.work += int64(5*len(s.listed) + 50)
}

func (s *state) clearRow() {
	for _, k := range s.listed {
		s.row[k] = 0
	}
	s.listed = s.listed[:0]
}

// pushPrimal moves a nonbasic variable to its nearer bound, or until a basic one meets its own.
func (s *state) pushPrimal(j int32) bool {
	if s.pos[j] >= 0 || s.x[j] == s.lower[j] || s.x[j] == s.upper[j] {
		return true
	}
	target := s.nearerBound(j)
	step := target - s.x[j]
	s.factors.Solve(s.columnOf(j), &s.column, true)
	s.work += int64(6*len(s.column.Index) + 50)
	// room says how far the variable at a position may go, when it falls at a rate with this sign.
	room := func(pos int32, rate float64) float64 {
		k := s.basic[pos]
		if rate > 0 {
			return s.x[k] - s.lower[k]
		}
		return s.upper[k] - s.x[k]
	}
	limit := math.Abs(step)
	for e, pos := range s.column.Index {
		if a := math.Abs(s.column.Value[e]); a > leastPivot {
			if r := room(pos, s.column.Value[e]*step) + slack; r < limit*a {
				limit = max(r, 0) / a
			}
		}
	}
	if limit == math.Abs(step) {
		s.moveBasics(step)
		s.x[j] = target
		return true
	}
	leaving, pivot := int32(-1), leastPivot
	for e, pos := range s.column.Index {
		if a := s.column.Value[e]; math.Abs(a) > math.Abs(pivot) && room(pos, a*step) <= limit*math.Abs(a) {
			leaving, pivot = pos, a
		}
	}
	if leaving < 0 {
		return false
	}
	k := s.basic[leaving]
	step = math.Copysign(max(room(leaving, pivot*step), 0)/math.Abs(pivot), step)
	if !s.pivot(leaving, j, pivot, s.factors.Leave(leaving)) {
		return false
	}
	x := s.x[j]
	s.moveBasics(step)
	s.x[j], s.x[k] = x+step, s.x[k]-step*pivot
	s.x[k] = s.nearerBound(k)
	return true
}

func (s *state) moveBasics(step float64) {
	for e, pos := range s.column.Index {
		s.x[s.basic[pos]] -= step * s.column.Value[e]
	}
}

// pivot makes an exchange, unless the two computations of its pivot disagree.
func (s *state) pivot(pos, entering int32, byColumn, byRow float64) bool {
	if !(math.Abs(byColumn-byRow) <= pivotAgreement*math.Abs(byColumn)) {
		return false
	}
	s.factors.Update(pos, byColumn)
	s.exchange(pos, entering)
	s.pivots++
	s.work += 100
	return true
}

func (s *state) columnOf(j int32) lu.Vector {
	if int(j) >= s.n {
		s.unit.Resize(0)
		s.unit.Add(j-int32(s.n), 1)
		return s.unit
	}
	index, value := s.cols.Row(int(j))
	return lu.Vector{Index: index, Value: value}
}

func entryAt(v *lu.Vector, index int32) float64 {
	for e, i := range v.Index {
		if i == index {
			return v.Value[e]
		}
	}
	return 0
}
