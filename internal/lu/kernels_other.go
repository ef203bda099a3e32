//go:build !amd64 || purego

package lu

func ascend(t *triangle, x []float64, marks []uint64, slots []int32, sparse bool) (count, work int) {
	return ascendGo(t, x, marks, slots, sparse)
}

func descend(t *triangle, x []float64, marks []uint64, name, index []int32, value []float64, sparse bool) (count, work int) {
	return descendGo(t, x, marks, name, index, value, sparse)
}

func ascendPairs(t *triangle, x []Pair, marks []uint64, slots []int32, sparse bool) (count, work int) {
	return ascendPairsGo(t, x, marks, slots, sparse)
}

func descendPairs(t *triangle, x []Pair, marks []uint64, name, index []int32, value []Pair, sparse bool) (count, work int) {
	return descendPairsGo(t, x, marks, name, index, value, sparse)
}

func subtractMultiple(y, x []float64, a float64) {
	subtractMultipleGo(y, x, a)
}
