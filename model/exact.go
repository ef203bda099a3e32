package model

import (
	"cmp"
	"math"
	"math/big"
)

// exact is the number high + low, in which high is the nearest float64. This
// double-double arithmetic (Dekker, Knuth) holds every integer below 2^100. It
// saturates, so it is never infinite.
type exact struct{ high, low float64 }

func exactly(v float64) exact { return exact{high: max(-math.MaxFloat64, min(v, math.MaxFloat64))} }

func twoSum(a, b float64) exact {
	sum := a + b
	part := sum - a
	if low := (a - (sum - part)) + (b - part); finite(low) {
		return exact{sum, low}
	}
	return exactly(sum)
}

func (x exact) plus(y exact) exact {
	sum, rest := twoSum(x.high, y.high), twoSum(x.low, y.low)
	sum = twoSum(sum.high, sum.low+rest.high)
	return twoSum(sum.high, sum.low+rest.low)
}

func (x exact) neg() exact { return exact{-x.high, -x.low} }

func (x exact) minus(y exact) exact { return x.plus(y.neg()) }

func (x exact) times(y exact) exact {
	product := float64(x.high * y.high)
	if !finite(product) {
		return exactly(product)
	}
	return exact{product, math.FMA(x.high, y.high, -product)}.plus(exactly(x.low*y.high + x.high*y.low))
}

func (x exact) compare(y exact) int {
	return cmp.Or(cmp.Compare(x.high, y.high), cmp.Compare(x.low, y.low))
}

func (x exact) size() float64 { return math.Abs(x.high) }

func (x exact) whole() bool { return x.high == math.Trunc(x.high) && x.low == math.Trunc(x.low) }

// positive reports whether x is above zero by more than Tolerance.
func (x exact) positive() bool { return x.high > Tolerance }

// roundedUp returns the least multiple of step that x does not exceed by more than Tolerance.
func (x exact) roundedUp(step float64) exact {
	rest := math.Mod(math.Mod(x.high, step)+math.Mod(x.low, step), step)
	multiple := x.minus(exactly(rest))
	return multiple.plus(exactly(step * math.Ceil(rest/step-Tolerance/step)))
}

// quoRem is Go's x / divisor and x % divisor, for a whole x.
func (x exact) quoRem(divisor int) (quotient, remainder exact) {
	n, _ := big.NewFloat(x.high).Int(nil)
	low, _ := big.NewFloat(x.low).Int(nil)
	q, r := new(big.Int).QuoRem(n.Add(n, low), big.NewInt(int64(divisor)), new(big.Int))
	return exactInt(q), exactInt(r)
}

func exactInt(n *big.Int) exact {
	high, _ := n.Float64()
	rounded, _ := big.NewFloat(high).Int(nil)
	low, _ := rounded.Sub(n, rounded).Float64()
	return exact{high, low}
}
