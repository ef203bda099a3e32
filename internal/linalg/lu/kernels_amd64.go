//go:build amd64 && !purego

package lu

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/simd"
)

// vectorised reports whether the processor can run the assembly kernels, which
// give the same results, bit for bit, as the portable ones.
var vectorised = simd.Available()

//go:noescape
func ascendAVX(t *triangle, x []float64, marks []uint64, slots []int32, sparse bool) (count, work int)

func ascend(t *triangle, x []float64, marks []uint64, slots []int32, sparse bool) (count, work int) {
	if vectorised {
		return ascendAVX(t, x, marks, slots, sparse)
	}
	return ascendGo(t, x, marks, slots, sparse)
}

//go:noescape
func descendAVX(t *triangle, x []float64, marks []uint64, name, index []int32, value []float64, sparse bool) (count, work int)

func descend(t *triangle, x []float64, marks []uint64, name, index []int32, value []float64, sparse bool) (count, work int) {
	if vectorised {
		return descendAVX(t, x, marks, name, index, value, sparse)
	}
	return descendGo(t, x, marks, name, index, value, sparse)
}

//go:noescape
func ascendPairsAVX(t *triangle, x []Pair, marks []uint64, slots []int32, sparse bool) (count, work int)

func ascendPairs(t *triangle, x []Pair, marks []uint64, slots []int32, sparse bool) (count, work int) {
	if vectorised {
		return ascendPairsAVX(t, x, marks, slots, sparse)
	}
	return ascendPairsGo(t, x, marks, slots, sparse)
}

//go:noescape
func descendPairsAVX(t *triangle, x []Pair, marks []uint64, name, index []int32, value []Pair, sparse bool) (count, work int)

func descendPairs(t *triangle, x []Pair, marks []uint64, name, index []int32, value []Pair, sparse bool) (count, work int) {
	if vectorised {
		return descendPairsAVX(t, x, marks, name, index, value, sparse)
	}
	return descendPairsGo(t, x, marks, name, index, value, sparse)
}

//go:noescape
func transformAVX(f *factors, x []float64, marks []uint64, slots []int32, count int) (total int)

func transform(f *factors, x []float64, marks []uint64, slots []int32, count int) (total int) {
	if vectorised {
		return transformAVX(f, x, marks, slots, count)
	}
	return transformGo(f, x, marks, slots, count)
}

//go:noescape
func transformPairsAVX(f *factors, x []Pair, marks []uint64, slots []int32, count int) (total int)

func transformPairs(f *factors, x []Pair, marks []uint64, slots []int32, count int) (total int) {
	if vectorised {
		return transformPairsAVX(f, x, marks, slots, count)
	}
	return transformPairsGo(f, x, marks, slots, count)
}

//go:noescape
func transformBackAVX(f *factors, x []float64, marks []uint64, sparse bool)

func transformBack(f *factors, x []float64, marks []uint64, sparse bool) {
	if vectorised {
		transformBackAVX(f, x, marks, sparse)
		return
	}
	transformBackGo(f, x, marks, sparse)
}

//go:noescape
func gatherFirstAVX(x []Pair, slots, index []int32, value []float64) (count int)

func gatherFirst(x []Pair, slots, index []int32, value []float64) (count int) {
	if vectorised {
		return gatherFirstAVX(x, slots, index, value)
	}
	return gatherFirstGo(x, slots, index, value)
}

//go:noescape
func extendRowsAVX(f *factors, index []int32, value []float64, slot int32, next int) (done int)

func extendRows(f *factors, index []int32, value []float64, slot int32, next int) (done int) {
	if vectorised {
		return extendRowsAVX(f, index, value, slot, next)
	}
	return extendRowsGo(f, index, value, slot, next)
}

//go:noescape
func spreadAVX(t, s *triangle)

func spread(t, s *triangle) {
	if vectorised {
		spreadAVX(t, s)
		return
	}
	spreadGo(t, s)
}

//go:noescape
func subtractMultipleAVX(y, x []float64, a float64)

func subtractMultiple(y, x []float64, a float64) {
	if vectorised {
		subtractMultipleAVX(y, x, a)
		return
	}
	subtractMultipleGo(y, x, a)
}

//go:noescape
func findAVX(list []int32, i int32) int

// findInLong is find for a list of at least eight.
func findInLong(list []int32, i int32) int {
	if vectorised {
		return findAVX(list, i)
	}
	return slices.Index(list, i)
}
