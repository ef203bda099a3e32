package ipm

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// larger and smaller are max and min without their costly care for NaN.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func normInf(x []float64) (norm float64) {
	for _, v := range x {
		norm = larger(norm, math.Abs(v))
	}
	return norm
}

func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for k, v := range x {
		sum += v * y[k]
	}
	return sum
}

// rootMeanSquare is zero for no values.
func rootMeanSquare(x []float64) float64 { return math.Sqrt(dot(x, x) / float64(max(len(x), 1))) }

// addMultiple adds a·x to y.
func addMultiple(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	for k, v := range x {
		y[k] += a * v
	}
}

// rowDot returns the product of row i of a with x.
func rowDot(a *model.Matrix, i int, x []float64) (sum float64) {
	for k, end := a.Start[i], a.Start[i+1]; k < end; k++ {
		sum += a.Value[k] * x[a.Index[k]]
	}
	return sum
}

// rowTerms is rowDot with the sum of the sizes of its terms.
func rowTerms(a *model.Matrix, i int, x []float64) (sum, size float64) {
	for k, end := a.Start[i], a.Start[i+1]; k < end; k++ {
		term := a.Value[k] * x[a.Index[k]]
		sum, size = sum+term, size+math.Abs(term)
	}
	return sum, size
}
