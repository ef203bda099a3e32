// Package psd builds the matrices of quadratic forms, and tests whether they are positive semidefinite.
package psd

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/ldl"
	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/work"
)

// roundoff is the relative error allowed in the entries of Q: that of a
// covariance matrix printed with six digits. The errors of a row's k entries
// move an eigenvalue by about √k times as much.
const roundoff = 2e-6

// Refute returns nil if q is positive semidefinite within roundoff. Otherwise
// it returns a few columns, the most to blame first, among which xᵀQx can be
// negative. If the Meter stops it, it returns nil.
func Refute(q *Matrix, meter *work.Meter) []int32 { return notConvex(q, roundoff, meter) }

// raised returns a diagonal entry with room for relative errors in its row.
func raised(entry, errors float64, rowLength int) float64 {
	return entry * (1 + errors*math.Sqrt(float64(rowLength)))
}

// Mended returns q if it is convex to the last digits. If it is so only
// within roundoff, it returns q with a diagonal that is raised enough.
func Mended(q *Matrix, meter *work.Meter) *Matrix {
	const noise = 1e-13
	errors := noise
	for errors < roundoff && notConvex(q, errors, meter) != nil {
		errors = min(100*errors, roundoff)
	}
	if errors == noise {
		return q
	}
	convex := &Matrix{Start: q.Start, Index: q.Index, Value: slices.Clone(q.Value)}
	for j := range q.Len() {
		index, value := convex.Row(j)
		if e := slices.Index(index, int32(j)); e >= 0 {
			value[e] = raised(value[e], errors, len(index))
		}
	}
	return convex
}

func notConvex(q *Matrix, errors float64, meter *work.Meter) []int32 {
	n := q.Len()
	g := &order.Graph{Start: make([]int32, 1, n+1)}
	diagonal, dominant := make([]float64, n), true
	for j := range n {
		index, value := q.Row(j)
		others := 0.0
		for e, k := range index {
			if int(k) == j {
				diagonal[j] = raised(value[e], errors, len(index))
			} else {
				g.Adjacent, others = append(g.Adjacent, k), others+math.Abs(value[e])
			}
		}
		if !(diagonal[j] >= 0) {
			return []int32{int32(j)}
		}
		g.Start, dominant = append(g.Start, int32(len(g.Adjacent))), dominant && diagonal[j] >= others
	}
	if dominant {
		return nil
	}
	if pair := worstPair(q, diagonal); pair != nil {
		return pair
	}
	direction := negativeDirection(q, g, diagonal, meter)
	if direction == nil {
		return nil
	}
	return blame(q, diagonal, direction)
}

// worstPair returns two columns whose product outweighs their squares, or nil.
func worstPair(q *Matrix, diagonal []float64) (pair []int32) {
	worst := 1.0
	for j := range q.Len() {
		index, value := q.Row(j)
		for e, k := range index {
			if ratio := math.Abs(value[e]) / (math.Sqrt(diagonal[j]) * math.Sqrt(diagonal[k])); int(k) > j && ratio > worst {
				worst, pair = ratio, []int32{int32(j), k}
			}
		}
	}
	return pair
}

// negativeDirection tries a Cholesky factorisation of q with the given
// diagonal. If a pivot fails, it returns a direction of negative curvature.
func negativeDirection(q *Matrix, g *order.Graph, diagonal []float64, meter *work.Meter) []float64 {
	o := order.MinimumDegree(g, meter)
	if o == nil {
		return nil
	}
	f, dense := ldl.New(g, o, 1, meter), make([]float64, q.Len())
	spread := func(j int32) {
		index, value := q.Row(int(j))
		for e, k := range index {
			dense[o.Step[k]] = value[e]
		}
	}
	// factorize takes the first steps of q, and the identity for the rest.
	factorize := func(steps int) bool {
		for step, j := range o.Node {
			if f.Diagonal[step] = diagonal[j]; step >= steps || diagonal[j] == 0 {
				f.Diagonal[step] = 1
			}
			spread(j)
			rows, values := f.Column(step)
			for e, i := range rows {
				if values[e] = dense[i]; int(i) >= steps {
					values[e] = 0
				}
			}
		}
		return f.Factorize()
	}
	if !factorize(q.Len()) {
		return nil
	}
	failed := slices.Index(f.Replaced, true)
	if failed < 0 || !factorize(failed) {
		return nil
	}
	// The pivot is the curvature along its own column, with the earlier ones at their best.
	clear(dense)
	spread(o.Node[failed])
	clear(dense[failed:])
	f.Solve(dense)
	dense[failed] = -1
	direction := make([]float64, len(dense))
	for step, j := range o.Node {
		direction[j] = dense[step]
	}
	return direction
}

// blame returns the columns that count most in a direction, as many as it takes for negative curvature.
func blame(q *Matrix, diagonal, direction []float64) (columns []int32) {
	for j, v := range direction {
		if v != 0 {
			columns = append(columns, int32(j))
		}
	}
	weight := func(j int32) float64 { return direction[j] * direction[j] * diagonal[j] }
	slices.SortStableFunc(columns, func(a, b int32) int { return cmp.Compare(weight(b), weight(a)) })
	taken, curvature := make([]float64, len(direction)), 0.0
	for count, j := range columns {
		sum := q.Dot(int(j), taken)
		if curvature += weight(j) + 2*direction[j]*sum; curvature < 0 {
			return columns[:count+1]
		}
		taken[j] = direction[j]
	}
	return columns
}
