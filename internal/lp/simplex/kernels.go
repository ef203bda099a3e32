package simplex

import (
	"math"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
)

// These are the inner loops of an iteration, in portable form. Products are
// converted to float64 so that no compiler fuses them with a sum, which would
// make the result depend on the processor.

// tinyEntry is the size below which an entry of the pivot row is rounding error.
const tinyEntry = 1e-14

// addRowsGo adds the given multiples of the given rows to sum.
func addRowsGo(p *pricedMatrix, rows []int32, multiples, sum []float64) {
	for k, i := range rows {
		row, multiple := p.spans[i], multiples[k]
		value := p.value[row.from:row.to]
		for e, j := range p.index[row.from:row.to] {
			sum[j] += float64(multiple * value[e])
		}
	}
}

// addRowsListingGo is addRows that lists a column each time it finds it zero.
// It returns the length of the list.
func addRowsListingGo(p *pricedMatrix, rows []int32, multiples, sum []float64, list []int32) (count int) {
	for k, i := range rows {
		row, multiple := p.spans[i], multiples[k]
		value := p.value[row.from:row.to]
		for e, j := range p.index[row.from:row.to] {
			old := sum[j]
			sum[j], list[count] = old+float64(multiple*value[e]), j
			if math.Float64bits(old) == 0 {
				count++
			}
		}
	}
	return count
}

// gatherAll moves the entries of dense that are larger than least to index and
// value, zeroes the others, and returns the number moved.
func gatherAll(dense []float64, index []int32, value []float64, least float64) (count int) {
	for j, v := range dense {
		index[count], value[count] = int32(j), v
		if math.Abs(v) > least {
			count++
		}
	}
	clear(dense)
	return count
}

// gatherListed is gatherAll for nonzeros that are all listed in index.
func gatherListed(dense []float64, index []int32, value []float64, least float64) (count int) {
	for _, j := range index {
		v := dense[j]
		dense[j], index[count], value[count] = 0, j, v
		if math.Abs(v) > least {
			count++
		}
	}
	return count
}

// subtractSparseGo subtracts a multiple of a sparse vector from dense.
func subtractSparseGo(dense []float64, index []int32, value []float64, multiple float64) {
	value = value[:len(index)]
	for k, j := range index {
		dense[j] -= float64(multiple * value[k])
	}
}

// updateBasicsGo takes the primal step along the entering column a and updates
// the weights to w + a·(a·square + tau·cross); value holds the pairs (a, tau).
func updateBasicsGo(vars []basicVar, index []int32, value []lu.Pair, step, square, cross float64) {
	value = value[:len(index)]
	for k, pos := range index {
		v, a, tau := &vars[pos], value[k][0], value[k][1]
		v.x -= float64(step * a)
		v.weight = larger(minWeight, v.weight+float64(a*(float64(a*square)+float64(tau*cross))))
	}
}

// bestMeritGo returns the first infeasible position of greatest merit, or -1.
func bestMeritGo(vars []basicVar) int {
	best, merit := -1, 0.0
	for pos := range vars {
		if v := &vars[pos]; v.exceeds(merit) {
			best, merit = pos, v.merit()
		}
	}
	return best
}

// subtractAndClearGo subtracts a multiple of row from dense, and zeroes row.
func subtractAndClearGo(dense, row []float64, multiple float64) {
	for j, v := range row[:len(dense)] {
		dense[j] -= float64(multiple * v)
	}
	clear(row[:len(dense)])
}

// squaredNorm adds in two parts, which processors can do side by side.
func squaredNorm(values []float64) float64 {
	var even, odd float64
	for ; len(values) >= 2; values = values[2:] {
		even += float64(values[0] * values[0])
		odd += float64(values[1] * values[1])
	}
	for _, v := range values {
		even += float64(v * v)
	}
	return even + odd
}

// sieve finds the entries of a pivot row that block a dual step of a given length.
type sieve struct {
	move, d     []float64
	sign, bound float64
	least       float64 // entries up to this size are passed over
	places      [sieveBatch + 4]int32
}

// sieveBatch is the number of finds after which a sieve returns, so that its bound can be lowered.
const sieveBatch = 8

func (f *sieve) blocks(j int, entry float64) bool {
	rate := entry * f.sign * f.move[j]
	return rate > f.least && f.d[j]*f.move[j] <= f.bound*rate
}

// siftSparseGo lists in places those from next on that block, until the batch
// is full. It returns their number and where to go on.
func siftSparseGo(f *sieve, index []int32, value []float64, next int) (count, end int) {
	for ; next < len(index) && count < sieveBatch; next++ {
		if f.blocks(int(index[next]), value[next]) {
			f.places[count] = int32(next)
			count++
		}
	}
	return count, next
}

// siftDenseGo is siftSparseGo for a dense row whose length, like next, is a multiple of four.
func siftDenseGo(f *sieve, row []float64, next int) (count, end int) {
	for ; next < len(row) && (count < sieveBatch || next%4 != 0); next++ {
		if f.blocks(next, row[next]) {
			f.places[count] = int32(next)
			count++
		}
	}
	return count, next
}
