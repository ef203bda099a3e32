package bench

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// The loops below count first and allocate each array once, at its final size.
// They keep no names and check nothing.

// blank returns a problem with continuous columns from 0 to upper, and room for
// rows with the lengths in start[1:], which it turns into offsets.
func blank(cols int, upper float64, start []int32) *model.Problem {
	rows := len(start) - 1
	for i := range rows {
		start[i+1] += start[i]
	}
	p := &model.Problem{
		Cost: make([]float64, cols), ColLower: make([]float64, cols), ColUpper: make([]float64, cols), Kinds: make([]model.Kind, cols),
		RowLower: make([]float64, rows), RowUpper: make([]float64, rows),
		Rows: model.Matrix{Start: start, Index: make([]int32, start[rows]), Value: make([]float64, start[rows])},
	}
	for j := range p.ColUpper {
		p.ColUpper[j] = upper
	}
	return p
}

// put adds column j to row i, whose next free place is next[i].
func put(p *model.Problem, next []int32, i, j int) {
	p.Rows.Index[next[i]], p.Rows.Value[next[i]] = int32(j), 1
	next[i]++
}

func transportByHand(d network) (*model.Problem, error) {
	sites := len(d.supply)
	start := make([]int32, sites+len(d.demand)+1)
	for _, lane := range d.lanes {
		start[lane.from+1]++
		start[sites+lane.to+1]++
	}
	p := blank(len(d.lanes), math.Inf(1), start)
	next := append([]int32(nil), start...)
	for l, lane := range d.lanes {
		p.Cost[l] = lane.cost
		put(p, next, lane.from, l)
		put(p, next, sites+lane.to, l)
	}
	for s, supply := range d.supply {
		p.RowLower[s], p.RowUpper[s] = math.Inf(-1), supply
	}
	for t, demand := range d.demand {
		p.RowLower[sites+t], p.RowUpper[sites+t] = demand, math.Inf(1)
	}
	return p, nil
}

func denseByHand(costs [][]float64) (*model.Problem, error) {
	n := len(costs)
	start := make([]int32, 2*n+1)
	for i := range 2 * n {
		start[i+1] = int32(n)
	}
	p := blank(n*n, 1, start)
	for i := range n {
		for j := range n {
			k := i*n + j
			p.Cost[k], p.Kinds[k] = costs[i][j], model.Integer
			p.Rows.Index[k], p.Rows.Value[k] = int32(k), 1
			p.Rows.Index[n*n+k], p.Rows.Value[n*n+k] = int32(j*n+i), 1
		}
	}
	for i := range 2 * n {
		p.RowLower[i], p.RowUpper[i] = 1, 1
	}
	return p, nil
}

func joinByHand(d relations) (*model.Problem, error) {
	start, cols := make([]int32, d.is+d.ms+1), 0
	for _, ijk := range d.ijk {
		for _, l := range d.jkl[[2]int{ijk[1], ijk[2]}] {
			for _, end := range d.klm[[2]int{ijk[2], l}] {
				start[ijk[0]+1]++
				start[d.is+end+1]++
				cols++
			}
		}
	}
	p := blank(cols, math.Inf(1), start)
	next, j := append([]int32(nil), start...), 0
	for _, ijk := range d.ijk {
		for _, l := range d.jkl[[2]int{ijk[1], ijk[2]}] {
			for _, end := range d.klm[[2]int{ijk[2], l}] {
				p.Cost[j] = float64(1 + l)
				put(p, next, ijk[0], j)
				put(p, next, d.is+end, j)
				j++
			}
		}
	}
	for i := range d.is {
		p.RowLower[i], p.RowUpper[i] = 1, math.Inf(1)
	}
	for end := range d.ms {
		p.RowLower[d.is+end], p.RowUpper[d.is+end] = math.Inf(-1), 1000
	}
	return p, nil
}
