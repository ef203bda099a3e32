package simplex

import "github.com/fathom-mip/fathom/internal/lu"

func addRows(p *pricedMatrix, rows []int32, multiples, sum []float64) {
	addRowsGo(p, rows, multiples, sum)
}

func gatherAll(dense []float64, index []int32, value []float64, least float64) int {
	return gatherAllGo(dense, index, value, least)
}

func subtractSparse(dense []float64, index []int32, value []float64, multiple float64) {
	subtractSparseGo(dense, index, value, multiple)
}

func updateBasics(vars []basicVar, index []int32, value []lu.Pair, step, square, cross float64) {
	updateBasicsGo(vars, index, value, step, square, cross)
}

func bestMerit(vars []basicVar) int { return bestMeritGo(vars) }

func listBlocking(index []int32, value, move []float64, sign float64, places []int32) int {
	return listBlockingGo(index, value, move, sign, places)
}
