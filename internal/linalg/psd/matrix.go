package psd

import (
	"cmp"
	"math"
	"slices"
)

// Matrix is a symmetric matrix by rows, with both its triangles. A model.Matrix converts to it.
type Matrix struct {
	Start, Index []int32
	Value        []float64
}

// Len returns the number of rows.
func (m *Matrix) Len() int { return max(len(m.Start)-1, 0) }

// Row returns the entries of row i, which share the matrix's storage.
func (m *Matrix) Row(i int) (index []int32, value []float64) {
	from, to := m.Start[i], m.Start[i+1]
	return m.Index[from:to:to], m.Value[from:to:to]
}

// Times returns k·m, which shares the pattern of m.
func (m *Matrix) Times(k float64) *Matrix {
	scaled := &Matrix{m.Start, m.Index, slices.Clone(m.Value)}
	for e := range scaled.Value {
		scaled.Value[e] *= k
	}
	return scaled
}

// Dot returns the product of row i with x.
func (m *Matrix) Dot(i int, x []float64) (sum float64) {
	index, value := m.Row(i)
	for e, j := range index {
		sum += value[e] * x[j]
	}
	return sum
}

// Product is the term Coef·x[I]·x[J].
type Product struct {
	I, J int32
	Coef float64
}

// Hessian returns the matrix Q for which ½xᵀQx is the sum of the products, which
// it reorders. Coefficients that cancel but for roundoff leave no entry.
func Hessian(products []Product) Matrix {
	const cancelled = 0x1p-48
	for k, p := range products {
		products[k].I, products[k].J = max(p.I, p.J), min(p.I, p.J)
	}
	slices.SortStableFunc(products, func(a, b Product) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) })
	merged := products[:0]
	for k := 0; k < len(products); {
		total, largest := Product{I: products[k].I, J: products[k].J}, 0.0
		for ; k < len(products) && products[k].I == total.I && products[k].J == total.J; k++ {
			total.Coef, largest = total.Coef+products[k].Coef, max(largest, math.Abs(products[k].Coef))
		}
		if total.Coef != 0 && !(math.Abs(total.Coef) < cancelled*largest) {
			merged = append(merged, total)
		}
	}
	if len(merged) == 0 {
		return Matrix{}
	}
	n := int(merged[len(merged)-1].I) + 1
	next := make([]int32, n+2)
	for _, p := range merged {
		if next[p.I+2]++; p.I != p.J {
			next[p.J+2]++
		}
	}
	for i := 2; i < len(next); i++ {
		next[i] += next[i-1]
	}
	q := Matrix{next[:n+1], make([]int32, next[n+1]), make([]float64, next[n+1])}
	put := func(i, j int32, value float64) {
		q.Index[next[i+1]], q.Value[next[i+1]] = j, value
		next[i+1]++
	}
	for _, p := range merged {
		if p.I == p.J {
			put(p.I, p.I, 2*p.Coef)
		} else {
			put(p.I, p.J, p.Coef)
			put(p.J, p.I, p.Coef)
		}
	}
	return q
}

// Lower yields the entries on and below the diagonal as the products whose sum is ½xᵀmx.
func (m *Matrix) Lower(yield func(Product) bool) {
	for i := range int32(m.Len()) {
		index, value := m.Row(int(i))
		for e, j := range index {
			if j < i && !yield(Product{i, j, value[e]}) || j == i && !yield(Product{i, j, value[e] / 2}) {
				return
			}
		}
	}
}
