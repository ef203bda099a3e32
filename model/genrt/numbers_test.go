package genrt

import (
	"math"
	"testing"
)

// fails reports whether f panics with a failure.
func fails(f func()) (failed bool) {
	defer func() { _, failed = recover().(failure) }()
	f()
	return false
}

func checkOverflow[T int8 | uint8](t *testing.T, lowest, highest int) {
	for a := lowest; a <= highest; a++ {
		for b := lowest; b <= highest; b += 5 {
			for _, c := range []struct {
				name  string
				op    func(a, b T) T
				exact int
			}{{"+", Add[T], a + b}, {"-", Sub[T], a - b}, {"*", Mul[T], a * b}, {"*", func(a, b T) T { return Mul(b, a) }, a * b}} {
				var got T
				failed := fails(func() { got = c.op(T(a), T(b)) })
				if failed != (c.exact < lowest || c.exact > highest) || !failed && int(got) != c.exact {
					t.Fatalf("%d %s %d as %T: got %d, failed %v", a, c.name, b, got, got, failed)
				}
			}
		}
	}
	for a := -300; a <= 300; a++ {
		if fails(func() { Convert[T](a) }) != (a < lowest || a > highest) {
			t.Fatalf("converting %d to %T", a, T(0))
		}
	}
}

func TestOverflowIsExact(t *testing.T) {
	checkOverflow[int8](t, math.MinInt8, math.MaxInt8)
	checkOverflow[uint8](t, 0, math.MaxUint8)
}
