package dsl

import "sort"

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Num returns 1 for true and 0 for false.
func Num(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Count returns how many of the conditions are true.
func Count(conditions ...bool) int {
	n := 0
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}

// Current returns v. Within [Model.Lazy] the result is data: the value of v in
// the candidate plan, which any Go code may work on.
func Current[T any](v T) T { return v }

// AllDifferent reports whether no two of the values are equal.
func AllDifferent[T Integer](values ...T) bool {
	seen := make(map[T]bool, len(values))
	for _, v := range values {
		if seen[v] {
			return false
		}
		seen[v] = true
	}
	return true
}

// Piecewise returns the value at x of the line through the points (xs[i], ys[i]).
// The points are data, at least two, and xs rises strictly. The first and last
// segments extend without limit.
func Piecewise(x float64, xs, ys []float64) float64 {
	if len(xs) < 2 || len(xs) != len(ys) {
		panic("dsl.Piecewise needs at least two points, and as many ys as xs")
	}
	i := sort.SearchFloat64s(xs[1:len(xs)-1], x)
	return ys[i] + (x-xs[i])*(ys[i+1]-ys[i])/(xs[i+1]-xs[i])
}
