package sepa

import (
	"cmp"
	"math"
	"slices"
)

const (
	// atBound is the distance within which an LP value counts as lying on a bound.
	atBound = 1e-6
	// minFraction is the least distance from a whole number that is worth a cut.
	minFraction = 1e-3
	// roundoff bounds the relative error of a short computation, generously.
	roundoff = 1e-14
	// cancelled is the share of its operands below which a sum is noise, to be taken as zero.
	cancelled = 1e-13
	// maxCancellation is how much smaller than its operands a sum may be and still be relied on.
	maxCancellation = 1e6
	// hugeBound is the size from which a bound is treated as missing: shifting
	// by it would cost the digits that rounding depends on.
	hugeBound = 1e9
	// minEfficacy is the least distance by which a cut must remove the LP solution.
	minEfficacy = 1e-4
)

// total is a compensated sum (Knuth's two-sum) that also adds up the sizes of
// its terms, to bound the error that they brought with them.
type total struct{ sum, carry, size float64 }

func (t *total) add(v float64) {
	next := t.sum + v
	part := next - t.sum
	t.carry += (t.sum - (next - part)) + (v - part)
	t.sum = next
	t.size += math.Abs(v)
}

// above returns a value that is no less than the exact sum.
func (t *total) above() float64 { return t.sum + t.carry + roundoff*t.size }

// accumulator is a sparse vector with dense access. Entries of index may have value zero.
type accumulator struct {
	value  []float64
	listed []bool
	index  []int32
	// square is the greatest square of anything added.
	square float64
}

// reset empties the vector and makes room for indices below n.
func (a *accumulator) reset(n int) {
	for _, j := range a.index {
		a.value[j], a.listed[j] = 0, false
	}
	a.index, a.square = a.index[:0], 0
	if len(a.value) < n {
		a.value, a.listed = make([]float64, n+n/4), make([]bool, n+n/4)
	}
}

func (a *accumulator) add(j int32, v float64) {
	if !a.listed[j] {
		a.listed[j] = true
		a.index = append(a.index, j)
	}
	if v*v > a.square {
		a.square = v * v
	}
	sum := a.value[j] + v
	if sum*sum <= cancelled*cancelled*v*v {
		sum = 0
	}
	a.value[j] = sum
}

// resolution returns the size below which a coefficient is too much the product
// of cancellation to be scaled up to unit size.
func (a *accumulator) resolution() float64 { return math.Sqrt(a.square) / maxCancellation }

// addRow adds weight times a sparse row.
func (a *accumulator) addRow(index []int32, value []float64, weight float64) {
	dense, listed, list := a.value, a.listed[:len(a.value)], a.index
	value = value[:len(index)]
	for k, j := range index {
		v := weight * value[k]
		if v*v > a.square {
			a.square = v * v
		}
		if !listed[j] {
			listed[j], dense[j] = true, v
			list = append(list, j)
		} else if sum := dense[j] + v; sum*sum > cancelled*cancelled*v*v {
			dense[j] = sum
		} else {
			dense[j] = 0
		}
	}
	a.index = list
}

// fraction returns the distance from v to the nearest whole number.
func fraction(v float64) float64 { return math.Abs(v - math.RoundToEven(v)) }

// commonStep returns a step of which every value is a whole multiple, to the
// relative accuracy given, or 0 if there is none with multiples up to maxMultiple.
func commonStep(values []float64, accuracy, maxMultiple float64) float64 {
	largest := 0.0
	for _, v := range values {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	if largest == 0 {
		return 0
	}
	parts := 1.0 // the step is largest/parts
	for _, v := range values {
		ratio := math.Abs(v) / largest * parts
		if fraction(ratio) <= accuracy*ratio {
			continue
		}
		// The continued fraction of ratio gives the least denominator that fits.
		previous, denominator := 0.0, 1.0
		for rest := ratio; fraction(ratio*denominator) > accuracy*ratio*denominator; {
			rest = 1 / (rest - math.Floor(rest))
			previous, denominator = denominator, math.Floor(rest)*denominator+previous
			if !(denominator*parts <= maxMultiple) {
				return 0
			}
		}
		parts *= denominator
	}
	return largest / parts
}

// ranked is an item with a score.
type ranked struct {
	item  int32
	score float64
}

// sortRanked puts the highest scores first.
func sortRanked(list []ranked) {
	slices.SortFunc(list, func(a, b ranked) int {
		switch {
		case a.score > b.score:
			return -1
		case a.score < b.score:
			return 1
		}
		return cmp.Compare(a.item, b.item)
	})
}

// resized returns a slice of length n with arbitrary contents, reusing s if it can.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
