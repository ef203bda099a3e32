// Package ldl factorises a sparse symmetric quasi-definite matrix as LDLᵀ, in
// an order that is fixed beforehand (Vanderbei, 1995).
//
// The method is supernodal and left-looking (Ng and Peyton, 1993). Columns of
// L with one pattern form a panel, which takes the updates of earlier panels
// in a fixed order, on one thread. So the bits of the factors do not depend on
// the number of threads.
package ldl

import (
	"github.com/fathom-mip/fathom/internal/linalg/dense"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// maxWidth is the most columns in a panel: a packed square of that size fits the second-level cache.
	maxWidth = 128
	// Panels narrower than vectorWidth are not worth the dense kernels.
	vectorWidth = 4
)

// panel is some neighbouring columns of L, stored row by row.
type panel struct {
	values, rows  int // where they begin in Factor.values and Factor.rows
	updates       int // likewise; they end where those of the next panel begin
	first         int32
	width, height int32
}

// update says that count rows of a source panel, from one on, are columns of a later panel.
type update struct{ source, from, count int32 }

// Factor holds a matrix and its factors. Rows and columns are numbered by the
// steps of the Ordering that it was made for.
type Factor struct {
	// Diagonal and Below are the matrix, which the caller fills before
	// Factorize. Below has the entries that Column lists, column by column.
	Diagonal, Below []float64
	// Negative marks the pivots that must be below zero; the others must be above.
	Negative []bool
	// D holds the pivots.
	D []float64
	// Replaced marks the pivots that had the wrong sign or were lost in rounding errors.
	Replaced []bool
	// Cautious replaces more pivots, by larger ones. That costs accuracy, but among
	// many dependent rows the errors of one tiny pivot can feed the next without bound.
	Cautious bool

	start, index []int32 // the pattern of Below

	panels  []panel // with one more, which marks the ends
	rows    []int32
	values  []float64
	updates []update
	tasks   []task
	workers []*worker
	meter   *work.Meter
	scratch [maxWidth + dense.Padding]float64
}

// Column returns the rows below the diagonal that column k of the matrix has, and their part of Below.
func (f *Factor) Column(k int) (rows []int32, values []float64) {
	from, to := f.start[k], f.start[k+1]
	return f.index[from:to], f.Below[from:to]
}

func (f *Factor) rowsOf(p *panel) []int32 { return f.rows[p.rows : p.rows+int(p.height)] }

// Solve replaces x by the solution of the system that has x as its right-hand side.
func (f *Factor) Solve(x []float64) {
	panels := f.panels[:len(f.panels)-1]
	for s := range panels {
		f.forward(&panels[s], x)
	}
	for k, d := range f.D {
		x[k] /= d
	}
	for s := len(panels) - 1; s >= 0; s-- {
		f.backward(&panels[s], x)
	}
	f.meter.Add(int64(len(f.values)/2 + len(f.rows) + 8*len(x)))
}

func (f *Factor) forward(p *panel, x []float64) {
	rows, values := f.rowsOf(p), f.values[p.values:]
	switch p.width {
	case 1:
		a, values := x[p.first], values[1:len(rows)]
		for k, i := range rows[1:] {
			x[i] -= values[k] * a
		}
	case 2:
		a := x[p.first]
		b := x[p.first+1] - values[2]*a
		x[p.first+1] = b
		for k := 2; k < len(rows); k++ {
			x[rows[k]] -= values[2*k]*a + values[2*k+1]*b
		}
	case 3:
		a := x[p.first]
		b := x[p.first+1] - values[3]*a
		c := x[p.first+2] - values[6]*a - values[7]*b
		x[p.first+1], x[p.first+2] = b, c
		for k := 3; k < len(rows); k++ {
			x[rows[k]] -= values[3*k]*a + values[3*k+1]*b + values[3*k+2]*c
		}
	default:
		block := dense.Panel{Values: values, Rows: rows, Width: int(p.width)}
		block.Forward(x, f.scratch[:])
	}
}

func (f *Factor) backward(p *panel, x []float64) {
	rows, values := f.rowsOf(p), f.values[p.values:]
	switch p.width {
	case 1:
		a, values := x[p.first], values[1:len(rows)]
		for k, i := range rows[1:] {
			a -= values[k] * x[i]
		}
		x[p.first] = a
	case 2:
		a, b := x[p.first], x[p.first+1]
		for k := 2; k < len(rows); k++ {
			v := x[rows[k]]
			a, b = a-values[2*k]*v, b-values[2*k+1]*v
		}
		x[p.first], x[p.first+1] = a-values[2]*b, b
	case 3:
		a, b, c := x[p.first], x[p.first+1], x[p.first+2]
		for k := 3; k < len(rows); k++ {
			v := x[rows[k]]
			a, b, c = a-values[3*k]*v, b-values[3*k+1]*v, c-values[3*k+2]*v
		}
		b -= values[7] * c
		x[p.first], x[p.first+1], x[p.first+2] = a-values[6]*c-values[3]*b, b, c
	default:
		block := dense.Panel{Values: values, Rows: rows, Width: int(p.width)}
		block.Backward(x, f.scratch[:])
	}
}
