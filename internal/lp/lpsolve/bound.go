package lpsolve

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// dualBound returns the lower bound on cost·x that the row multipliers y prove
// by weak duality, and the sum of the sizes of its terms. Towards a missing or
// huge bound, a multiplier counts as zero if it is within slack of its terms.
func dualBound(p *model.Problem, cost, y []float64, slack float64) (bound, size float64) {
	const huge = 1e9
	unit := costUnit(cost)
	add := func(multiplier, negligible, lower, upper float64) {
		at := lower
		if multiplier < 0 {
			at = upper
		}
		if math.Abs(at) < huge || math.Abs(multiplier) > negligible {
			bound, size = bound+multiplier*at, size+math.Abs(multiplier*at)
		}
	}
	for i, v := range y {
		add(v, slack*unit/rowSize(p, i), p.RowLower[i], p.RowUpper[i])
	}
	reduced, terms := reducedCosts(p, cost, y)
	for j, d := range reduced {
		add(d, slack*(unit+terms[j]), p.ColLower[j], p.ColUpper[j])
	}
	if math.IsInf(size, 1) {
		return math.Inf(-1), 0
	}
	return bound, size
}

// reducedCosts returns cost - Aᵀy, and for each column the largest term of that.
func reducedCosts(p *model.Problem, cost, y []float64) (reduced, largest []float64) {
	reduced, largest = owned(cost), make([]float64, len(cost))
	for i, v := range y {
		if v == 0 {
			continue
		}
		index, value := p.Rows.Row(i)
		for k, j := range index {
			reduced[j] -= value[k] * v
			largest[j] = max(largest[j], math.Abs(value[k]*v))
		}
	}
	return reduced, largest
}

// costUnit is the largest cost, or one if that is less.
func costUnit(cost []float64) (unit float64) {
	for _, c := range cost {
		unit = max(unit, math.Abs(c))
	}
	return min(unit, 1)
}

// rowSize is the largest entry of a row, or one if it has none.
func rowSize(p *model.Problem, i int) (size float64) {
	_, value := p.Rows.Row(i)
	for _, v := range value {
		size = max(size, math.Abs(v))
	}
	if size == 0 {
		return 1
	}
	return size
}

func activity(p *model.Problem, i int, x []float64) (sum float64) {
	index, value := p.Rows.Row(i)
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}
