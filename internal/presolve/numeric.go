package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// roundoff bounds the relative error of a sum that has been through a few reductions.
	roundoff = 1e-14
	// cancellation is the share of its terms below which a sum counts as zero,
	// and the relative difference below which two coefficients are the same.
	cancellation = 1e-12
	// negligible is a change of a unit-sized row that no later tolerance can see.
	negligible = tol.Epsilon
	// hugeTerm is the size from which a term of an activity counts as infinite:
	// the other terms would drown in its rounding error.
	hugeTerm = 1e15
	// hugeBound is the size from which a derived bound does more harm to the
	// simplex method than good.
	hugeBound = 1e8
	// maxExact is the size up to which whole numbers are exact with room to spare.
	maxExact = 1 << 50
	// maxDenominator limits the search for the fraction behind a decimal number.
	maxDenominator = 1_000_000
)

var inf = math.Inf(1)

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// same reports whether a and b differ by rounding errors only.
func same(a, b float64) bool { return math.Abs(a-b) <= cancellation*math.Abs(a) }

// nearWhole reports whether v differs from a whole number by rounding errors only.
func nearWhole(v float64) bool {
	size := math.Abs(v)
	return size < maxExact && math.Abs(v-math.RoundToEven(v)) <= min(cancellation*(1+size), negligible)
}

// wholeMultiple reports whether a is a nonzero whole multiple of unit.
func wholeMultiple(a, unit float64) bool {
	ratio := a / unit
	return math.Abs(ratio) > 0.5 && nearWhole(ratio)
}

// sumOrZero returns a + b, or zero if only rounding errors remain of it.
func sumOrZero(a, b float64) float64 {
	if sum := a + b; math.Abs(sum) > cancellation*math.Abs(a) {
		return sum
	}
	return 0
}

// scaledRange returns the image of [lower, upper] under multiplication by factor ≠ 0.
func scaledRange(lower, upper, factor float64) (float64, float64) {
	if factor < 0 {
		return upper * factor, lower * factor
	}
	return lower * factor, upper * factor
}

// dividedRange returns the image of [lower, upper] under division by divisor.
func dividedRange(lower, upper, divisor float64) (float64, float64) {
	if divisor < 0 {
		return upper / divisor, lower / divisor
	}
	return lower / divisor, upper / divisor
}

// unitFactor returns the power of two that brings size into [1, 2).
func unitFactor(size float64) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(1-exponent, 1000))
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// denominator returns the least q ≤ maxDenominator for which q·v is whole, or
// 0. It walks the continued fraction of v > 0.
func denominator(v float64) float64 {
	previous, q := 0.0, 1.0
	for rest := v; q <= maxDenominator; {
		if p := q * v; p > 0.5 && math.Abs(p-math.RoundToEven(p)) <= min(roundoff*p, negligible) {
			return q
		}
		rest = 1 / (rest - math.Floor(rest))
		previous, q = q, math.Floor(rest)*q+previous
	}
	return 0
}

// divisor finds the largest number of which all the values added are whole
// multiples. The zero value has seen none.
type divisor struct {
	first   float64 // size of the first value
	parts   float64 // the divisor is first/parts
	largest float64
}

// add takes in v ≠ 0 and reports whether a common divisor remains.
func (d *divisor) add(v float64) bool {
	v = math.Abs(v)
	if d.first == 0 {
		*d = divisor{first: v, parts: 1, largest: v}
		return true
	}
	d.largest = max(d.largest, v)
	if unit := d.value(); v == unit {
		return true
	} else if v < maxExact && unit < maxExact && v == math.Floor(v) && unit == math.Floor(unit) {
		d.parts *= unit / float64(gcd(int64(v), int64(unit)))
		return true
	}
	d.parts *= denominator(v / d.first * d.parts)
	return d.parts > 0 && d.largest/d.first*d.parts <= 1/negligible
}

func (d *divisor) value() float64 { return d.first / d.parts }

// mix scrambles the bits of h (the finaliser of SplitMix64).
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
