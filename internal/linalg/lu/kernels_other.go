//go:build !amd64 || purego

package lu

import "slices"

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

func transform(f *factors, x []float64, marks []uint64, slots []int32, count int) (total int) {
	return transformGo(f, x, marks, slots, count)
}

func transformPairs(f *factors, x []Pair, marks []uint64, slots []int32, count int) (total int) {
	return transformPairsGo(f, x, marks, slots, count)
}

func transformBack(f *factors, x []float64, marks []uint64, sparse bool) {
	transformBackGo(f, x, marks, sparse)
}

func gatherFirst(x []Pair, slots, index []int32, value []float64) (count int) {
	return gatherFirstGo(x, slots, index, value)
}

func extendRows(f *factors, index []int32, value []float64, slot int32, next int) (done int) {
	return extendRowsGo(f, index, value, slot, next)
}

func spread(t, s *triangle) {
	spreadGo(t, s)
}

func subtractMultiple(y, x []float64, a float64) {
	subtractMultipleGo(y, x, a)
}

func findInLong(list []int32, i int32) int {
	return slices.Index(list, i)
}
