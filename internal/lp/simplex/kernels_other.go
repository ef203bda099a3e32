//go:build !amd64 || purego

package simplex

import "github.com/fathom-mip/fathom/internal/linalg/lu"

func addRows(p *pricedMatrix, rows []int32, multiples, sum []float64) {
	addRowsGo(p, rows, multiples, sum)
}

func addRowsListing(p *pricedMatrix, rows []int32, multiples, sum []float64, list []int32) (count int) {
	return addRowsListingGo(p, rows, multiples, sum, list)
}

func subtractSparse(dense []float64, index []int32, value []float64, multiple float64) {
	subtractSparseGo(dense, index, value, multiple)
}

func subtractAndClear(dense, row []float64, multiple float64) {
	subtractAndClearGo(dense, row, multiple)
}

func updateBasics(vars []basicVar, index []int32, value []lu.Pair, step, square, cross float64) {
	updateBasicsGo(vars, index, value, step, square, cross)
}

func bestMerit(vars []basicVar) (best int) {
	return bestMeritGo(vars)
}

func siftSparse(f *sieve, index []int32, value []float64, next int) (count, end int) {
	return siftSparseGo(f, index, value, next)
}

func siftDense(f *sieve, row []float64, next int) (count, end int) {
	return siftDenseGo(f, row, next)
}
