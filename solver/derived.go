package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// This file makes problems from the user's. They share its storage wherever
// they do not differ, and never write to it.

// isLinear reports whether p is a plain linear program.
func isLinear(p *model.Problem) bool {
	discrete := slices.ContainsFunc(p.Kinds, func(k model.Kind) bool { return k != model.Continuous })
	return !discrete && len(p.Indicators) == 0 && len(p.Sets) == 0 && len(p.Globals) == 0 && p.Lazy == nil
}

// withOwnBounds returns a copy of p whose bounds and kinds may be changed.
func withOwnBounds(p *model.Problem) *model.Problem {
	q := *p
	q.ColLower, q.ColUpper, q.Kinds = slices.Clone(p.ColLower), slices.Clone(p.ColUpper), slices.Clone(p.Kinds)
	q.RowLower, q.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	return &q
}

// extensible returns a copy of p that can also take more rows and columns.
func extensible(p *model.Problem) *model.Problem {
	q := withOwnBounds(p)
	q.Rows = model.Matrix{Start: slices.Clip(p.Rows.Start), Index: slices.Clip(p.Rows.Index), Value: slices.Clip(p.Rows.Value)}
	q.Cost, q.Indicators, q.Labels = slices.Clip(p.Cost), slices.Clip(p.Indicators), nil
	q.Further = slices.Clone(p.Further)
	for k := range q.Further {
		q.Further[k].Cost = slices.Clip(q.Further[k].Cost)
	}
	if n := p.NumCols(); p.Lazy != nil {
		q.Lazy = func(x []float64) ([]model.Row, error) { return p.Lazy(x[:n:n]) }
	}
	return q
}

func addRow(p *model.Problem, row model.Row) {
	p.Rows.Append(row.Index, row.Value)
	p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
}

func addColumn(p *model.Problem, kind model.Kind, cost, lower, upper float64) int32 {
	p.Cost, p.Kinds = append(p.Cost, cost), append(p.Kinds, kind)
	p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
	for k := range p.Further {
		p.Further[k].Cost = append(p.Further[k].Cost, 0)
	}
	return int32(p.NumCols() - 1)
}

func freeRow(p *model.Problem, i int) { p.RowLower[i], p.RowUpper[i] = math.Inf(-1), math.Inf(1) }

// fix holds column j at v, which it is taken to allow.
func fix(p *model.Problem, j int, v float64) {
	switch p.Kinds[j] {
	case model.SemiContinuous:
		p.Kinds[j] = model.Continuous
	case model.SemiInteger:
		p.Kinds[j] = model.Integer
	}
	if p.Kinds[j].Whole() {
		v = math.Round(v)
	}
	p.ColLower[j], p.ColUpper[j] = v, v
}

// relaxation returns the linear relaxation of p.
func relaxation(p *model.Problem) *model.Problem {
	q := withOwnBounds(p)
	for j, kind := range p.Kinds {
		if kind.Semi() {
			q.ColLower[j], q.ColUpper[j] = min(p.ColLower[j], 0), max(p.ColUpper[j], 0)
		}
		q.Kinds[j] = model.Continuous
	}
	for _, indicator := range p.Indicators {
		freeRow(q, int(indicator.Row))
	}
	q.Indicators, q.Sets, q.Globals, q.Lazy = nil, nil, nil, nil
	if p.Labels != nil {
		q.Labels = struct{ model.Labels }{p.Labels} // its big-M rows are to stay as they are
	}
	return q
}
