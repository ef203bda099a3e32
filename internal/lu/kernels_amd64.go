//go:build amd64 && !purego

package lu

import (
	"golang.org/x/sys/cpu"
)

// vectorised reports whether the processor can run the assembly kernels, which
// give the same results, bit for bit, as the portable ones.
var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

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
func subtractMultipleAVX(y, x []float64, a float64)

func subtractMultiple(y, x []float64, a float64) {
	if vectorised {
		subtractMultipleAVX(y, x, a)
		return
	}
	subtractMultipleGo(y, x, a)
}
