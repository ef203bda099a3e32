package genrt

import (
	"errors"
	"math"

	"github.com/fathom-mip/fathom/model"
)

const (
	// large is the size from which the Builder keeps a number that a condition chooses apart from the rest.
	large = 1 << 30
	// huge is the size from which data goes to the Builder with all its digits.
	huge = 1 << 49
)

const lowBits = 1<<32 - 1

func isWhole[T Number]() bool { return T(1)/2 == 0 }

// digits returns two numbers whose sum is exactly v.
func digits[T Number](v T) (high, low float64) {
	switch {
	case !isWhole[T]():
		return float64(v), 0
	case v < 0:
		return float64(int64(v) &^ lowBits), float64(int64(v) & lowBits)
	}
	return float64(uint64(v) &^ lowBits), float64(uint64(v) & lowBits)
}

// fromDigits returns high + low, rounded, and wrapped as Go's integers wrap.
func fromDigits(high, low float64) int64 {
	high = math.Round(high)
	upper := math.Floor(high / (lowBits + 1))
	return int64(upper)<<32 + int64(high-upper*(lowBits+1)) + int64(math.Round(low))
}

// Whole returns the integer v as a sum.
func Whole[T Integer](b *Builder, v T) model.Sum {
	if k := float64(v); math.Abs(k) < huge {
		return model.Const(k)
	}
	s := b.Exactly(digits(v))
	if b.wide = true; b.picked != nil {
		b.picked[s] = &picked{sum: s, value: float64(v)}
	}
	return s
}

// Times returns s·k.
func Times[T Number](b *Builder, source string, s model.Sum, k T) model.Sum {
	if constant, _ := s.Constant(); math.Abs(float64(k)) < large && math.Abs(float64(k)*constant) < huge {
		return s.Times(float64(k))
	}
	b.At(source)
	b.wide = true
	high, low := digits(k)
	return b.Scale(s, high, low, isWhole[T]())
}

// Rounded converts an integer to a float64.
func (b *Builder) Rounded(s model.Sum) model.Sum {
	if b.wide {
		return b.round(s)
	}
	return s
}

func (b *Builder) round(s model.Sum) model.Sum {
	rounded := b.Scale(s, 1, 0, false)
	if p := b.picked[s]; p != nil && b.picked[rounded] == nil {
		same := *p
		same.sum = rounded
		b.picked[rounded] = &same
	}
	return rounded
}

// WholeData is Data for an integer of any size.
func WholeData[T Integer](b *Builder, s model.Sum) T { return T(fromDigits(b.ExactValue(nil, s))) }

// CurrentWhole is CurrentInt for an integer of any size.
func CurrentWhole[T Integer](b *Builder, s model.Sum) T {
	return T(fromDigits(b.ExactValue(b.candidate(), s)))
}

// checkBounds refuses an integer decision all of whose values a float64 cannot tell apart.
func checkBounds(lo, hi int) {
	if float64(lo) >= 1<<53 || float64(hi) <= -1<<53 {
		panic(failure{errors.New("an integer decision must stay within ±2^53 to be exact; decide how far it lies from an origin, and add the origin")})
	}
}
