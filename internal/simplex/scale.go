package simplex

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// A matrix whose entries all lie within a factor of wellScaled of one is left as it is.
	wellScaled = 5
	// scalingPasses is the number of rounds of geometric scaling.
	scalingPasses = 2
	// maxColumnScale limits the scale of a column, whose unit has a meaning for the tolerances.
	maxColumnScale = 1 << 20
	// leastTolerance is the tightest feasibility that rounding errors allow on scaled values.
	leastTolerance = 1e-10
	// maxRowSize caps the size that a row's tolerance is relative to.
	maxRowSize = 10
	// Costs are scaled so that their geometric mean lies between one and
	// maxMeanCost, but are not raised above maxRaisedCost.
	maxMeanCost, maxRaisedCost = 1 << 10, 1 << 20
	// costNoise is the rounding error of reduced costs, relative to the largest cost.
	costNoise = 1e-15
)

// powerOfTwo returns the power of two nearest to v, or 1 if v is zero or extreme.
func powerOfTwo(v float64) float64 {
	if !(v > 1e-150 && v < 1e150) {
		return 1
	}
	return math.Float64frombits(math.Float64bits(v*math.Sqrt2) &^ (1<<52 - 1))
}

// scaleMatrix equilibrates: it scales rows and then columns to a largest entry
// of one, which takes the fewest iterations. If that would leave entries too
// small to pivot on, or columns in units far from the user's, it starts with
// geometric scaling.
func (s *Solver) scaleMatrix() {
	colScale, rowScale := s.scale[:s.n], s.scale[s.n:]
	for j := range s.scale {
		s.scale[j] = 1
	}
	low, high := 1.0, 1.0
	for _, v := range s.cols.Value {
		low, high = smaller(low, math.Abs(v)), larger(high, math.Abs(v))
	}
	if low*wellScaled >= 1 && high <= wellScaled {
		return
	}
	// Until the end, rowScale holds multipliers.
	for i := range rowScale {
		rowScale[i] = 1 / s.rowScale(s.rows.Row(i))
	}
	if !s.equilibrateColumns() && !s.watch.Stopped() {
		for j := range colScale {
			colScale[j] = 1
		}
		for pass := 0; pass < scalingPasses && !s.watch.Stopped(); pass++ {
			for i := range rowScale {
				index, value := s.rows.Row(i)
				rowScale[i] = 1 / middleSize(index, value, colScale)
			}
			for j := range colScale {
				index, value := s.cols.Row(j)
				colScale[j] = 1 / middleSize(index, value, rowScale)
			}
		}
	}
	for j, v := range colScale {
		colScale[j] = powerOfTwo(smaller(larger(v, 1.0/maxColumnScale), maxColumnScale))
	}
	for i := range rowScale {
		rowScale[i] = s.rowScale(s.rows.Row(i))
	}
	for j, scale := range colScale {
		index, value := s.cols.Row(j)
		for k, i := range index {
			value[k] *= scale / rowScale[i]
		}
	}
}

// equilibrateColumns scales each column to a largest entry of one, given the
// multipliers of the rows, and reports whether the result is moderate.
func (s *Solver) equilibrateColumns() bool {
	const moderateScale, moderateRange = 1 << 10, 1e6
	for j := range s.n {
		index, value := s.cols.Row(j)
		if low, high := extremes(index, value, s.scale[s.n:]); high > 0 {
			if high*moderateScale < 1 || low*moderateRange < high {
				return false
			}
			s.scale[j] = 1 / high
		}
	}
	return true
}

// extremes returns the least and the greatest size in a scaled row or column.
func extremes(index []int32, value, scale []float64) (low, high float64) {
	least, greatest := uint64(math.MaxUint64), uint64(0) // sizes are in the order of their bits
	for k, i := range index {
		bits := math.Float64bits(value[k]*scale[i]) &^ (1 << 63)
		least, greatest = min(least, bits), max(greatest, bits)
	}
	return math.Float64frombits(min(least, greatest)), math.Float64frombits(greatest)
}

// middleSize returns the geometric mean of the extremes of a scaled row or
// column. Entries that are negligible beside the largest count as larger.
func middleSize(index []int32, value, scale []float64) float64 {
	const negligible = 1e-8
	low, high := extremes(index, value, scale)
	if high == 0 {
		return 1
	}
	return high * math.Sqrt(larger(low/high, negligible))
}

// rowScale returns what a row is divided by, given the scales of the columns.
func (s *Solver) rowScale(index []int32, value []float64) float64 {
	_, high := extremes(index, value, s.scale)
	return powerOfTwo(high)
}

// scaledTolerance returns the feasibility tolerance of a variable, such that
// tol.Primal holds when it is scaled and, relative to size, when it is not.
func scaledTolerance(size, scale float64) float64 {
	return larger(tol.Primal*smaller(size/scale, 1), leastTolerance)
}

// initLogical sets the bounds and tolerance of row i, whose scale is known.
func (s *Solver) initLogical(i int, lower, upper float64) {
	j, size := s.n+i, 0.0
	_, value := s.rows.Row(i)
	for _, v := range value {
		size = larger(size, math.Abs(v))
	}
	if size == 0 {
		size = 1
	}
	s.lower[j], s.upper[j] = -upper/s.scale[j], -lower/s.scale[j]
	s.tolerance[j] = scaledTolerance(smaller(size, maxRowSize), s.scale[j])
}

// SetCosts replaces the costs.
func (s *Solver) SetCosts(c []float64) {
	high, exponents, count := 0.0, 0, 0
	for j, v := range c[:s.n] {
		v *= s.scale[j]
		s.trueCost[j] = v
		if v != 0 {
			high = larger(high, math.Abs(v))
			exponents += int(math.Float64bits(v)>>52&0x7ff) - 1023
			count++
		}
	}
	s.costScale = 1
	if count > 0 {
		if mean := math.Ldexp(1, exponents/count); mean > maxMeanCost {
			s.costScale = powerOfTwo(mean / maxMeanCost)
		} else if mean < 1 {
			s.costScale = powerOfTwo(smaller(larger(mean, high/maxRaisedCost), 1))
		}
	}
	for j := range s.n {
		s.trueCost[j] /= s.costScale
	}
	s.dualTolerance = larger(tol.Dual, costNoise*high/s.costScale)
	s.costVersion++
	s.useTrueCosts()
	s.out.forget()
	s.work += int64(2 * s.n)
}
