package square

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/model"
)

// mostProducts limits the terms of the residuals' squares, multiplied out.
const mostProducts = 2_000_000

// residual is a column that an equation defines, and that the quadratic term has only as coef times its square.
type residual struct {
	col, row int32
	coef     float64
}

// withoutResiduals returns Q with the residuals of a fit multiplied out, or nil, and
// adds the linear part to the objective of p. If they outnumber the columns that
// they are made of, that leaves fewer squares, and a diagonal for those that gain by one.
func withoutResiduals(p *model.Problem, q *psd.Matrix, gains func(j int32) bool) *psd.Matrix {
	residuals, isResidual := findResiduals(p, q, gains)
	used, count, gaining := map[int32]bool{}, 0, false
	for _, r := range residuals {
		index, _ := p.Rows.Row(int(r.row))
		count += len(index) * len(index) / 2
		for _, j := range index {
			if j != r.col {
				used[j], gaining = true, gaining || gains(j)
			}
		}
	}
	if !gaining || len(used) > len(residuals) || count > mostProducts {
		return nil
	}
	var products []psd.Product
	for product := range q.Lower {
		if !isResidual[product.I] {
			products = append(products, product)
		}
	}
	for _, r := range residuals {
		index, value := p.Rows.Row(int(r.row))
		own, side := slices.Index(index, r.col), p.RowLower[r.row]
		weight := r.coef / (value[own] * value[own]) // of (Σ value·x − side)²
		p.Offset += weight * side * side
		for k, i := range index {
			if k == own {
				continue
			}
			p.Cost[i] -= 2 * weight * side * value[k]
			products = append(products, psd.Product{I: i, J: i, Coef: weight * value[k] * value[k]})
			for l, j := range index[:k] {
				if l != own {
					products = append(products, psd.Product{I: i, J: j, Coef: 2 * weight * value[k] * value[l]})
				}
			}
		}
	}
	return new(psd.Hessian(products))
}

// findResiduals returns the free columns that are each alone of their kind in an equation.
func findResiduals(p *model.Problem, q *psd.Matrix, gains func(j int32) bool) (residuals []residual, found map[int32]bool) {
	possible := func(j int32) bool {
		return int(j) < q.Len() && q.Start[j+1] == q.Start[j]+1 && q.Index[q.Start[j]] == j && !gains(j) && math.IsInf(p.ColUpper[j]-p.ColLower[j], 1)
	}
	found = map[int32]bool{}
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		k := slices.IndexFunc(index, possible)
		if p.RowLower[i] == p.RowUpper[i] && k >= 0 && value[k] != 0 && !found[index[k]] && !slices.ContainsFunc(index[k+1:], possible) {
			residuals, found[index[k]] = append(residuals, residual{index[k], int32(i), q.Value[q.Start[index[k]]] / 2}), true
		}
	}
	return residuals, found
}
