package lu

import (
	"math"

	"github.com/fathom-mip/fathom/internal/work"
)

// panelWidth is the number of columns that share one pass over L, so that
// each column of L is fetched from memory once for all of them.
const panelWidth = 8

// denseKernel is the filled-in end of the active submatrix, by columns.
type denseKernel struct {
	a          []float64
	rows, cols []int32 // the row and the position of each local index
	local      []int32 // the local index of each row
}

func (d *denseKernel) column(j int) []float64 { n := len(d.rows); return d.a[j*n : (j+1)*n] }

// load lists the active rows, and the active columns from sparse to dense.
func (d *denseKernel) load(k *kernel, size int32) {
	m := k.colLists.m
	d.rows, d.cols, d.local = d.rows[:0], d.cols[:0], resized(d.local, int(m))
	for head := m; head <= m+size; head++ {
		for i := k.rowLists.links[head].next; i < m; i = k.rowLists.links[i].next {
			d.local[i] = int32(len(d.rows))
			d.rows = append(d.rows, i)
		}
		for j := k.colLists.links[head].next; j < m; j = k.colLists.links[j].next {
			d.cols = append(d.cols, j)
		}
	}
	d.a = resized(d.a, int(size)*int(size))
}

// eliminateDense finishes the factorisation by left-looking Gaussian
// elimination with partial pivoting. It returns false if stopped.
func (b *builder) eliminateDense(meter *work.Meter) bool {
	d, k := &b.dense, &b.kernel
	n := b.f.m - int(b.pivots)
	d.load(k, int32(n))
	rank := 0 // columns before it are factorised; dependent ones are overwritten
	for first := 0; first < n; first += panelWidth {
		width, base := min(panelWidth, n-first), rank
		for j := range width {
			pos, column := d.cols[first+j], d.column(base+j)
			d.cols[base+j] = pos
			clear(column)
			for e := k.cols[pos].from; e < k.cols[pos].to; e++ {
				column[d.local[k.colIndex[e]]] = k.colValue[e]
			}
		}
		for p := range base {
			d.apply(p, base, base+width)
		}
		for j := base; j < base+width; j++ {
			if d.pivot(j, rank, base+width) {
				d.apply(rank, j+1, base+width)
				rank++
			}
		}
		if n > 100 && meter.Stopped() {
			return false
		}
	}
	k.work += int64(n) * int64(n) * int64(n+100) / 24
	for p := range rank {
		b.pivot(d.rows[p], d.cols[p])
		column := d.column(p)
		lFrom, uFrom := int32(len(b.lower.index)), int32(len(b.upper.index))
		for i := p + 1; i < rank; i++ {
			if math.Abs(column[i]) > tiny {
				b.lower.add(d.rows[i], column[i])
			}
			if v := d.a[i*n+p]; math.Abs(v) > tiny {
				b.upper.add(d.cols[i], v)
			}
		}
		b.lower.lines = append(b.lower.lines, line{from: lFrom, to: int32(len(b.lower.index)), scale: 1})
		b.upper.lines = append(b.upper.lines, line{from: uFrom, to: int32(len(b.upper.index)), scale: 1 / column[p]})
	}
	return true
}

// apply eliminates with pivot p in the columns from first up to end.
func (d *denseKernel) apply(p, first, end int) {
	multipliers := d.column(p)[p+1:]
	for j := first; j < end; j++ {
		if column := d.column(j); math.Abs(column[p]) > tiny {
			subtractMultiple(column[p+1:], multipliers, column[p])
		}
	}
}

// pivot makes the largest remaining entry of column j the pivot p, exchanging
// rows in the columns up to end. It reports whether that entry was large enough.
func (d *denseKernel) pivot(j, p, end int) bool {
	column, n := d.column(j), len(d.rows)
	best, size := -1, minPivot
	for i := p; i < n; i++ {
		if v := math.Abs(column[i]); v > size {
			best, size = i, v
		}
	}
	if best < 0 {
		return false
	}
	if best != p {
		for at := 0; at < end*n; at += n {
			d.a[at+p], d.a[at+best] = d.a[at+best], d.a[at+p]
		}
		d.rows[p], d.rows[best] = d.rows[best], d.rows[p]
		d.local[d.rows[p]], d.local[d.rows[best]] = int32(p), int32(best)
	}
	scale := 1 / column[p]
	for i := p + 1; i < n; i++ {
		column[i] *= scale
	}
	if j != p {
		copy(d.column(p), column)
		d.cols[p] = d.cols[j]
	}
	return true
}
