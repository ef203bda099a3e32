package ipm

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/ldl"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// system factorises and solves the regularised Newton system
//
//	-(Q + W + ρ)·x + Aᵀy = f
//	           A·x + δ·y = g
//
// for a diagonal W. Its vectors have the variables first and then the rows.
type system struct {
	*form
	*layout
	factor *ldl.Factor
	meter  *work.Meter
	// step is the place in the factors of a kept variable, and -1 for one that is eliminated beforehand.
	step, rowStep []int32
	// eliminated has the columns of the latter, with steps for rows, in rising order.
	eliminated model.Matrix
	cursor     []int32
	inverse    []float64 // of their entries in Q + W + ρ
	dense      []float64 // by step

	weight     []float64 // W
	rho, delta float64
}

func newSystem(f *form, l *layout, threads int, meter *work.Meter) *system {
	o := l.ordering
	k := &system{
		form: f, layout: l, factor: ldl.New(l.graph, o, threads, meter), meter: meter,
		step: slices.Repeat([]int32{-1}, f.n), rowStep: o.Step[:f.m], cursor: make([]int32, f.n),
		inverse: make([]float64, f.n), weight: make([]float64, f.n), dense: make([]float64, len(o.Node)),
	}
	for e, j := range l.kept {
		k.step[j] = o.Step[f.m+e]
		k.factor.Negative[k.step[j]] = true
	}
	byStep := model.Matrix{Start: []int32{0}, Index: make([]int32, 0, len(f.rows.Index)), Value: make([]float64, 0, len(f.rows.Index))}
	for _, node := range o.Node {
		if int(node) < f.m {
			index, value := f.rows.Row(int(node))
			for e, j := range index {
				if k.step[j] < 0 {
					byStep.Index, byStep.Value = append(byStep.Index, j), append(byStep.Value, value[e])
				}
			}
		}
		byStep.Start = append(byStep.Start, int32(len(byStep.Index)))
	}
	k.eliminated = byStep.Transpose(f.n)
	return k
}

// factorize reports whether the Meter let it finish.
func (k *system) factorize() bool {
	for j, w := range k.weight {
		k.inverse[j] = 1 / (k.diagonal[j] + w + k.rho)
	}
	copy(k.cursor, k.eliminated.Start)
	clear(k.dense)
	for step, node := range k.ordering.Node {
		if int(node) < k.m {
			k.factor.Diagonal[step] = k.spreadRow(int(node), int32(step))
		} else {
			k.factor.Diagonal[step] = k.spreadVariable(int(k.kept[int(node)-k.m]), int32(step))
		}
		rows, values := k.factor.Column(step)
		for e, i := range rows {
			values[e], k.dense[i] = k.dense[i], 0
		}
	}
	k.meter.Add(int64(1.5*k.assembly) + int64(2*len(k.factor.Below)+4*len(k.cols.Index)))
	return k.factor.Factorize()
}

// spreadRow adds to dense the matrix's column for row i below the diagonal, and returns the diagonal.
func (k *system) spreadRow(i int, step int32) float64 {
	index, value := k.rows.Row(i)
	diagonal, columns, dense := k.delta, &k.eliminated, k.dense
	for e, j := range index {
		if own := k.step[j]; own >= 0 {
			if own > step {
				dense[own] = value[e]
			}
			continue
		}
		multiple := value[e] * k.inverse[j]
		diagonal += multiple * value[e]
		k.cursor[j]++
		from, to := k.cursor[j], columns.Start[j+1]
		entries := columns.Value[from:to]
		for c, later := range columns.Index[from:to] {
			dense[later] += multiple * entries[c]
		}
	}
	return diagonal
}

// spreadVariable is spreadRow for a kept variable.
func (k *system) spreadVariable(j int, step int32) float64 {
	index, value := k.cols.Row(j)
	for e, i := range index {
		if k.rowStep[i] > step {
			k.dense[k.rowStep[i]] = value[e]
		}
	}
	index, value = k.coupling.Row(j)
	for e, other := range index {
		if k.step[other] > step {
			k.dense[k.step[other]] = -value[e]
		}
	}
	return -1 / k.inverse[j]
}

// solve sets out to the solution for a right-hand side.
func (k *system) solve(out, rhs []float64) {
	columns, dense := &k.eliminated, k.dense
	for i, step := range k.rowStep {
		dense[step] = rhs[k.n+i]
	}
	for j, step := range k.step {
		if step >= 0 {
			dense[step] = rhs[j]
			continue
		}
		multiple := rhs[j] * k.inverse[j]
		for e, end := columns.Start[j], columns.Start[j+1]; e < end; e++ {
			dense[columns.Index[e]] += multiple * columns.Value[e]
		}
	}
	k.factor.Solve(dense)
	for j, step := range k.step {
		if step >= 0 {
			out[j] = dense[step]
		} else {
			out[j] = (rowDot(columns, j, dense) - rhs[j]) * k.inverse[j]
		}
	}
	for i, step := range k.rowStep {
		out[k.n+i] = dense[step]
	}
	k.meter.Add(k.passWork() / 2)
}

// multiply sets out to the product with v of the matrix without its
// regularisation. The vector v is what solve gave for rhs.
func (k *system) multiply(out, v, rhs []float64) {
	x, y := v[:k.n], v[k.n:]
	for j, step := range k.step {
		if step < 0 {
			out[j] = rhs[j] + k.rho*x[j]
		} else {
			out[j] = rowDot(&k.cols, j, y) - (k.diagonal[j]+k.weight[j])*x[j] - rowDot(&k.coupling, j, x)
		}
	}
	for i := range k.m {
		out[k.n+i] = rowDot(&k.rows, i, x)
	}
	k.meter.Add(k.passWork() / 3)
}
