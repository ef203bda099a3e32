package genrt

import (
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/model"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Number is any integer or floating-point type.
type Number interface{ Integer | ~float32 | ~float64 }

// AtMost is a <= b for floating-point numbers that depend on decisions.
func AtMost[T Number](a, b T) bool { return model.AtMost(float64(a), float64(b)) }

// AtLeast is a >= b, like AtMost.
func AtLeast[T Number](a, b T) bool { return AtMost(b, a) }

// Equal is a == b, like AtMost.
func Equal[T Number](a, b T) bool { return model.Equal(float64(a), float64(b)) }

// The problem computes with unbounded integers, so a plan in which Go's would
// wrap round is not the plan that the solver found.
func overflow[T Integer](format string, args ...any) failure {
	return failure{fmt.Errorf("in this plan %s overflows %T; use a wider type, or require the value to fit", fmt.Sprintf(format, args...), T(0))}
}

// Add is a + b for integers that depend on decisions.
func Add[T Integer](a, b T) T {
	if sum := a + b; sum < a == (b < 0) {
		return sum
	}
	panic(overflow[T]("%d + %d", a, b))
}

// Sub is a - b, like Add.
func Sub[T Integer](a, b T) T {
	if difference := a - b; difference > a == (b < 0) {
		return difference
	}
	panic(overflow[T]("%d - %d", a, b))
}

// Mul is a * b, like Add.
func Mul[T Integer](a, b T) T {
	if product := a * b; a == 0 || b == 0 || product/a == b && product/b == a {
		return product
	}
	panic(overflow[T]("%d * %d", a, b))
}

// Convert is T(a), like Add.
func Convert[T, A Integer](a A) T {
	if t := T(a); A(t) == a && t < 0 == (a < 0) {
		return t
	}
	panic(overflow[T]("%d", a))
}

// Data returns the value of a variable that holds a sum, where it holds only data so far.
func Data[T Number](s model.Sum) T {
	k, _ := s.Constant()
	if whole := T(1)/2 == 0; whole && math.Abs(k) > 1<<53 {
		panic(failure{fmt.Errorf("%g is too large for a variable that later holds decisions; use a variable of its own", k)})
	}
	return T(k)
}
