//go:build amd64 && !purego

package simplex

import (
	"github.com/fathom-mip/fathom/internal/linalg/lu"
	"github.com/fathom-mip/fathom/internal/linalg/simd"
)

// vectorised reports whether the processor can run the assembly kernels, which
// give the same results, bit for bit, as the portable ones.
var vectorised = simd.Available()

//go:noescape
func addRowsAVX(p *pricedMatrix, rows []int32, multiples, sum []float64)

func addRows(p *pricedMatrix, rows []int32, multiples, sum []float64) {
	if vectorised {
		addRowsAVX(p, rows, multiples, sum)
		return
	}
	addRowsGo(p, rows, multiples, sum)
}

//go:noescape
func addRowsListingAVX(p *pricedMatrix, rows []int32, multiples, sum []float64, list []int32) (count int)

func addRowsListing(p *pricedMatrix, rows []int32, multiples, sum []float64, list []int32) (count int) {
	if vectorised {
		return addRowsListingAVX(p, rows, multiples, sum, list)
	}
	return addRowsListingGo(p, rows, multiples, sum, list)
}

//go:noescape
func subtractSparseAVX(dense []float64, index []int32, value []float64, multiple float64)

func subtractSparse(dense []float64, index []int32, value []float64, multiple float64) {
	if vectorised {
		subtractSparseAVX(dense, index, value, multiple)
		return
	}
	subtractSparseGo(dense, index, value, multiple)
}

//go:noescape
func subtractAndClearAVX(dense, row []float64, multiple float64)

func subtractAndClear(dense, row []float64, multiple float64) {
	if vectorised {
		subtractAndClearAVX(dense, row, multiple)
		return
	}
	subtractAndClearGo(dense, row, multiple)
}

//go:noescape
func updateBasicsAVX(vars []basicVar, index []int32, value []lu.Pair, step, square, cross float64)

func updateBasics(vars []basicVar, index []int32, value []lu.Pair, step, square, cross float64) {
	if vectorised {
		updateBasicsAVX(vars, index, value, step, square, cross)
		return
	}
	updateBasicsGo(vars, index, value, step, square, cross)
}

//go:noescape
func bestMeritAVX(vars []basicVar) (best int)

func bestMerit(vars []basicVar) (best int) {
	if vectorised {
		return bestMeritAVX(vars)
	}
	return bestMeritGo(vars)
}

//go:noescape
func siftSparseAVX(f *sieve, index []int32, value []float64, next int) (count, end int)

func siftSparse(f *sieve, index []int32, value []float64, next int) (count, end int) {
	if vectorised {
		return siftSparseAVX(f, index, value, next)
	}
	return siftSparseGo(f, index, value, next)
}

//go:noescape
func siftDenseAVX(f *sieve, row []float64, next int) (count, end int)

func siftDense(f *sieve, row []float64, next int) (count, end int) {
	if vectorised {
		return siftDenseAVX(f, row, next)
	}
	return siftDenseGo(f, row, next)
}
