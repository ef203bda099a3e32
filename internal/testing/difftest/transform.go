package difftest

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Transform returns p with its rows and columns permuted, negated and scaled,
// which leaves the optimum as it is.
func Transform(p *model.Problem, seed uint64) *model.Problem {
	g := newGenerator(seed, 3)
	n := p.NumCols()
	place, scale := g.Perm(n), make([]float64, n)
	q := &model.Problem{
		Maximize: p.Maximize, Offset: p.Offset,
		Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n), Kinds: make([]model.Kind, n),
	}
	for j, kind := range p.Kinds {
		if scale[j] = g.sign(); !kind.Whole() {
			scale[j] *= math.Exp2(g.between(-3, 3))
		}
	}
	for _, indicator := range p.Indicators {
		scale[indicator.Col] = 1
	}
	for j, to := range place {
		q.Cost[to], q.Kinds[to] = p.Cost[j]*scale[j], p.Kinds[j]
		q.ColLower[to], q.ColUpper[to] = scaleRange(p.ColLower[j], p.ColUpper[j], 1/scale[j])
	}
	rowPlace := make([]int32, p.NumRows())
	for to, i := range g.Perm(p.NumRows()) {
		rowPlace[i] = int32(to)
		factor := g.sign() * math.Pow(10, g.between(-4, 2))
		index, value := p.Rows.Row(i)
		index, value = slices.Clone(index), slices.Clone(value)
		for k, j := range index {
			index[k], value[k] = int32(place[j]), value[k]*scale[j]*factor
		}
		lower, upper := scaleRange(p.RowLower[i], p.RowUpper[i], factor)
		q.Rows.Append(index, value)
		q.RowLower, q.RowUpper = append(q.RowLower, lower), append(q.RowUpper, upper)
	}
	for _, indicator := range p.Indicators {
		q.Indicators = append(q.Indicators, model.Indicator{Row: rowPlace[indicator.Row], Col: int32(place[indicator.Col]), When: indicator.When})
	}
	for _, set := range p.Sets {
		set.Cols = slices.Clone(set.Cols)
		for k, j := range set.Cols {
			set.Cols[k] = int32(place[j])
		}
		q.Sets = append(q.Sets, set)
	}
	return q
}
