package square

import (
	"maps"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/internal/work"
)

// term is the square of Σ value[k]·x[index[k]].
type term struct {
	index []int32
	value []float64
}

// traits is what the decomposition asks about a column.
type traits struct {
	gains   bool // a square of it alone has better cuts than tangents
	bounded bool
}

const (
	// A block is factorised as a dense matrix up to alwaysDense columns, and up to mostDense if a tenth of it is filled.
	alwaysDense, mostDense = 100, 3000
	// A pivot below noise, relative to its diagonal entry, is roundoff. One below
	// negligible is not worth a row, if bounds keep the LP from running away without it.
	noise, negligible = 1e-12, 1e-5
)

// decompose returns squares whose sum is at most ½xᵀQx, and all but equal to it unless the meter stops it.
func decompose(q *psd.Matrix, of func(j int32) traits, meter *work.Meter) (terms []term) {
	places := slices.Repeat([]int32{-1}, q.Len())
	for first := range int32(q.Len()) {
		if places[first] >= 0 {
			continue
		}
		cols, entries := []int32{first}, 0
		places[first] = 0
		for k := 0; k < len(cols); k++ {
			index, _ := q.Row(int(cols[k]))
			entries += len(index)
			for _, j := range index {
				if places[j] < 0 {
					places[j], cols = int32(len(cols)), append(cols, j)
				}
			}
		}
		b := block{q: q, cols: cols, places: places, of: of, meter: meter, terms: terms}
		if n := len(cols); n > 1 && (n <= alwaysDense || n <= mostDense && 10*entries >= n*n) {
			b.factorDense()
		} else if entries > 0 {
			b.factorSparse()
		}
		terms = b.terms
	}
	return terms
}

// block is a connected part of Q.
type block struct {
	q            *psd.Matrix
	cols, places []int32
	of           func(j int32) traits
	meter        *work.Meter
	terms        []term
}

// addAlone adds ½·entry·x[j]².
func (b *block) addAlone(j int32, entry float64) {
	if entry > 0 {
		b.terms = append(b.terms, term{[]int32{j}, []float64{math.Sqrt(entry / 2)}})
	}
}

// factorDense takes from the diagonal what it can, and the rest by Cholesky's
// method with pivoting, which ends at the rank: a covariance of k factors leaves k squares.
func (b *block) factorDense() {
	n := len(b.cols)
	a, scale, gains, bounded := newDense(n), make([]float64, n), []int(nil), true
	for i, j := range b.cols {
		index, value := b.q.Row(int(j))
		for e, k := range index {
			a[i][b.places[k]] = value[e]
		}
		column := b.of(j)
		if scale[i], bounded = math.Sqrt(max(a[i][i], math.SmallestNonzeroFloat64)), bounded && column.bounded; column.gains {
			gains = append(gains, i)
		}
	}
	for i := range a {
		for k := range a {
			a[i][k] = a[i][k] / scale[i] / scale[k]
		}
	}
	least := noise
	for k, d := range largestDiagonal(a, gains, b.meter) {
		if bounded {
			least = negligible
		}
		if i := gains[k]; d > negligible {
			a[i][i] -= d
			b.addAlone(b.cols[i], d*scale[i]*scale[i])
		}
	}
	for b.meter.Add(int64(n * n)); b.meter.Poll(); b.meter.Add(int64(n * n)) {
		pivot, lowest := 0, 0.0
		for i := range a {
			if lowest = min(lowest, a[i][i]); a[i][i] > a[pivot][pivot] {
				pivot = i
			}
		}
		if a[pivot][pivot] <= max(least, -lowest) {
			return
		}
		column, root := slices.Clone(a[pivot]), math.Sqrt(a[pivot][pivot])
		var next term
		for i, v := range column {
			if v == 0 {
				continue
			}
			addMultiple(a[i], column, -v/column[pivot])
			if a[i][pivot] = 0; math.Abs(v/root) > noise {
				next.index, next.value = append(next.index, b.cols[i]), append(next.value, v/root*scale[i]/math.Sqrt2)
			}
		}
		clear(a[pivot])
		b.terms = append(b.terms, next)
	}
}

// factorSparse eliminates in an order of little fill. If the diagonal dominates, its surplus goes first.
func (b *block) factorSparse() {
	n := len(b.cols)
	g, rows := &order.Graph{Start: make([]int32, 1, n+1)}, make([]map[int32]float64, n)
	diagonal, surplus := make([]float64, n), make([]float64, n)
	for i, j := range b.cols {
		index, value := b.q.Row(int(j))
		rows[i] = make(map[int32]float64, len(index))
		for e, k := range index {
			if k == j {
				diagonal[i], surplus[i] = value[e], surplus[i]+value[e]
			} else {
				rows[i][b.places[k]], surplus[i] = value[e], surplus[i]-math.Abs(value[e])
				g.Adjacent = append(g.Adjacent, b.places[k])
			}
		}
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	if n == 1 {
		b.addAlone(b.cols[0], diagonal[0])
		return
	}
	pivots, dominant := slices.Clone(diagonal), slices.Min(surplus) >= 0
	for i, j := range b.cols {
		if dominant && b.of(j).gains && surplus[i] > negligible*diagonal[i] {
			pivots[i] -= surplus[i]
			b.addAlone(j, surplus[i])
		}
	}
	o := order.MinimumDegree(g, b.meter)
	for step := 0; o != nil && step < n && b.meter.Poll(); step++ {
		p := o.Node[step]
		others, pivot := slices.Sorted(maps.Keys(rows[p])), pivots[p]
		for _, i := range others {
			delete(rows[i], p)
		}
		if pivot <= noise*diagonal[p] {
			continue
		}
		next := term{[]int32{b.cols[p]}, []float64{math.Sqrt(pivot / 2)}}
		for _, i := range others {
			v := rows[p][i]
			if v == 0 {
				continue
			}
			next.index, next.value, pivots[i] = append(next.index, b.cols[i]), append(next.value, v/math.Sqrt(2*pivot)), pivots[i]-v*v/pivot
			for _, k := range others {
				if k != i && rows[p][k] != 0 {
					rows[i][k] -= v * rows[p][k] / pivot
				}
			}
		}
		b.terms, rows[p] = append(b.terms, next), nil
		b.meter.Add(20 * int64(len(others)*len(others)+1))
	}
}
