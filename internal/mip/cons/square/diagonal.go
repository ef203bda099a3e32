package square

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
)

// diagonalWork limits the search for a diagonal, of which each step is cubic.
const diagonalWork = 4e9

// largestDiagonal returns amounts of nearly the largest sum that can be taken
// from the chosen diagonal entries of a, which are 1, and leave it positive definite.
// This semidefinite program (Frangioni and Gentile) is minimum-trace factor analysis,
// solved by Newton's method on a barrier. It returns nil if a is singular.
func largestDiagonal(a dense, chosen []int, meter *work.Meter) []float64 {
	const firstBarrier, lastBarrier, shrink, least = 0.1, 1e-9, 0.1, 1e-7
	n, m := len(a), len(chosen)
	if m == 0 {
		return nil
	}
	cube, spent, factor := int64(n)*int64(n)*int64(n), int64(0), newDense(n)
	charge := func(work int64) { spent += work; meter.Add(work / 4) }
	definite := func(d []float64) bool {
		for i := range a {
			copy(factor[i], a[i])
		}
		for k, i := range chosen {
			factor[i][i] -= d[k]
		}
		charge(cube / 6)
		return slices.Min(d) > 0 && factor.cholesky()
	}
	d := slices.Repeat([]float64{0.5}, m)
	for !definite(d) {
		if d[0] < least || spent > diagonalWork || !meter.Poll() {
			return nil
		}
		d = slices.Repeat([]float64{d[0] / 4}, m)
	}
	columns, hessian, gradient, next := newDense(n), newDense(m), make([]float64, m), make([]float64, m)
	for barrier := firstBarrier; barrier > lastBarrier && spent < diagonalWork && meter.Poll(); {
		// With X = (a − D)⁻¹, Σd/μ + log det(a − D) + Σ log d has the gradient 1/μ − diag X + 1/d, and the Hessian −X∘X − 1/d².
		for k, i := range chosen {
			clear(columns[k])
			columns[k][i] = 1
			factor.forward(columns[k], i)
			for l := range k + 1 {
				x := dot(columns[k][i:], columns[l][i:])
				hessian[k][l], gradient[k] = x*x, 1/barrier-x+1/d[k]
			}
			hessian[k][k] += 1 / (d[k] * d[k])
		}
		if charge(cube / 2); !hessian.cholesky() {
			break
		}
		hessian.forward(gradient, 0)
		decrement := math.Sqrt(dot(gradient, gradient))
		hessian.backward(gradient)
		// A step of 1/(1 + decrement) is safe. A longer one must stop well short of the boundary.
		move := func(length float64) bool {
			copy(next, d)
			addMultiple(next, gradient, length)
			return definite(next)
		}
		length, safe := 1.0, 1/(1+decrement)
		for decrement > 0.5 && length > safe && !move(1.3*length) {
			length /= 2
		}
		if !move(max(length, safe)) {
			break
		}
		if d, next = next, d; decrement < 1 {
			barrier *= shrink
		}
	}
	return d
}

// dense is a square matrix by rows.
type dense [][]float64

func newDense(n int) dense {
	a, all := make(dense, n), make([]float64, n*n)
	for i := range a {
		a[i] = all[i*n : (i+1)*n]
	}
	return a
}

// cholesky replaces the lower triangle by its factor, and reports whether a is positive definite.
func (a dense) cholesky() bool {
	for i, row := range a {
		a[:i].forward(row[:i], 0)
		pivot := row[i] - dot(row[:i], row[:i])
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// forward solves with the lower triangle, for an x that is zero before first.
func (a dense) forward(x []float64, first int) {
	for i := first; i < len(a); i++ {
		x[i] = (x[i] - dot(a[i][first:i], x[first:i])) / a[i][i]
	}
}

// backward solves with the transpose of the lower triangle.
func (a dense) backward(x []float64) {
	for i := len(a) - 1; i >= 0; i-- {
		x[i] /= a[i][i]
		addMultiple(x[:i], a[i][:i], -x[i])
	}
}

func dot(x, y []float64) float64 {
	var even, odd float64
	for y = y[:len(x)]; len(x) >= 2 && len(y) >= 2; x, y = x[2:], y[2:] {
		even, odd = even+x[0]*y[0], odd+x[1]*y[1]
	}
	if len(x) == 1 {
		even += x[0] * y[0]
	}
	return even + odd
}

func addMultiple(to, x []float64, k float64) {
	for i, v := range x {
		to[i] += k * v
	}
}
