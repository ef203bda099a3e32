package simplex

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// A matrix whose entries all lie within a factor of wellScaled of one is left as it is.
	wellScaled = 5
	// Equilibration may scale a column by up to moderateScale, and leave its
	// entries apart by up to moderateRange.
	moderateScale, moderateRange = 1 << 10, 1e6
	// scalingPasses is the number of rounds of geometric scaling.
	scalingPasses = 2
	// maxColumnScale limits the scale of a column, whose unit has a meaning for the tolerances.
	maxColumnScale = 1 << 20
	// leastTolerance is the tightest feasibility that rounding errors allow on scaled values.
	leastTolerance = 1e-10
	// maxRowSize caps the size that a row's tolerance is relative to.
	maxRowSize = 10
	// Costs are scaled so that their geometric mean lies between one and
	// maxMeanCost, but are not raised above maxRaisedCost; the small ones are
	// lowered below one only to bring the largest down to maxKeptCost.
	maxMeanCost, maxRaisedCost, maxKeptCost = 1 << 10, 1 << 20, 1 << 27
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
// small to pivot on, or columns in units far from the user's, it scales
// geometrically instead.
func (s *Solver) scaleMatrix() (finished bool) {
	for j := range s.scale {
		s.scale[j] = 1
	}
	if !slices.ContainsFunc(s.cols.Value, func(v float64) bool { return math.Abs(v) > wellScaled || math.Abs(v)*wellScaled < 1 }) {
		return true
	}
	// Until the last pass over the rows, rowScale holds multipliers.
	colScale, rowScale, moderate := s.scale[:s.n], s.scale[s.n:], true
	finished = s.eachLine(&s.rows, func(i int, index []int32, value []float64) {
		rowScale[i] = 1 / s.rowScale(index, value)
	}) && s.eachLine(&s.cols, func(j int, index []int32, value []float64) {
		if low, high := extremes(index, value, rowScale); high > 0 {
			colScale[j] = 1 / high
			moderate = moderate && high*moderateScale >= 1 && low*moderateRange >= high
		}
	})
	if !moderate {
		finished = finished && s.scaleGeometrically()
	}
	for j, v := range colScale {
		colScale[j] = powerOfTwo(smaller(larger(v, 1.0/maxColumnScale), maxColumnScale))
	}
	return finished && s.eachLine(&s.rows, func(i int, index []int32, value []float64) {
		rowScale[i] = s.rowScale(index, value)
	}) && s.eachLine(&s.cols, func(j int, index []int32, value []float64) {
		for k, i := range index {
			value[k] *= colScale[j] / rowScale[i]
		}
	})
}

// scaleGeometrically divides rows and columns in turn by their middle size.
func (s *Solver) scaleGeometrically() (finished bool) {
	colScale, rowScale := s.scale[:s.n], s.scale[s.n:]
	for j := range colScale {
		colScale[j] = 1
	}
	finished = true
	for range scalingPasses {
		finished = finished && s.eachLine(&s.rows, func(i int, index []int32, value []float64) {
			rowScale[i] = 1 / middleSize(index, value, colScale)
		}) && s.eachLine(&s.cols, func(j int, index []int32, value []float64) {
			colScale[j] = 1 / middleSize(index, value, rowScale)
		})
	}
	return finished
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

// costSizes returns roughly the first decile and the geometric mean of the
// sizes of the nonzero costs, and the largest. All are one if there are none.
func costSizes(costs []float64) (low, mean, high float64) {
	var histogram [128]int32 // of exponents, from -64 on
	sum, count := 0, 0
	for _, v := range costs {
		if v != 0 {
			exponent := int(math.Float64bits(v)>>52&0x7ff) - 1023
			histogram[min(max(exponent+64, 0), 127)]++
			high, sum, count = larger(high, math.Abs(v)), sum+exponent, count+1
		}
	}
	if count == 0 {
		return 1, 1, 1
	}
	decile := 0
	for below := histogram[0]; int(below) <= count/10; below += histogram[decile] {
		decile++
	}
	return math.Ldexp(1, decile-64), math.Ldexp(1, sum/count), high
}

// SetCosts replaces the costs.
func (s *Solver) SetCosts(c []float64) {
	for j, v := range c[:s.n] {
		s.trueCost[j] = v * s.scale[j]
	}
	low, mean, high := costSizes(s.trueCost[:s.n])
	s.costScale = 1
	if mean > maxMeanCost {
		s.costScale = powerOfTwo(larger(smaller(mean/maxMeanCost, larger(low, high/maxKeptCost)), 1))
	} else if mean < 1 {
		s.costScale = powerOfTwo(smaller(larger(mean, high/maxRaisedCost), 1))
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
