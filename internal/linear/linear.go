// Package linear writes the global constraints of a problem as rows, for model
// files and for whatever else cannot take them whole.
package linear

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// maxBigM is the largest big-M. Beyond it the integrality tolerance alone
// would switch a row off, so the row gets an indicator.
const maxBigM = 1e5

// Equivalent is a problem whose first rows and columns are those of another,
// and which allows exactly the same values in those columns.
type Equivalent struct {
	Problem *model.Problem

	fills  []func(x []float64) // each computes new columns from earlier ones
	orders map[order]global.Literal
	row    model.Row
	meter  *work.Meter
}

// Form returns the equivalent of a valid problem that has rows in place of its
// global constraints, except for those that keep, which may be nil, accepts.
// If there is nothing to replace its Problem is p.
func Form(p *model.Problem, keep func(*global.Constraint) bool) *Equivalent {
	return Metered(p, keep, nil)
}

// Metered is Form on a meter. It returns nil if that stops it.
func Metered(p *model.Problem, keep func(*global.Constraint) bool, meter *work.Meter) *Equivalent {
	e := &Equivalent{Problem: p, meter: meter}
	var kept []global.Constraint
	names := &labels{base: p}
	for k := range p.Globals {
		c := &p.Globals[k]
		if keep != nil && keep(c) {
			kept = append(kept, *c)
			continue
		}
		if e.Problem == p {
			e.Problem, e.orders = extensible(p), map[order]global.Literal{}
		}
		switch on := e.settled(global.Literal{Col: c.If}); {
		case on == global.False:
		case c.Kind == global.NoOverlap:
			e.noOverlap(c, on)
		case c.Kind == global.Cumulative:
			e.cumulative(c, on)
		default:
			e.circuit(c, on)
		}
		names.parts = append(names.parts, part{c.Kind, c.If, e.Problem.NumRows()})
	}
	if meter.Stopped() {
		return nil
	}
	if e.Problem != p {
		e.Problem.Globals, e.Problem.Labels, e.orders = kept, names, nil
	}
	return e
}

// Extend returns a point of the original with values for the new columns. It
// is feasible if x is.
func (e *Equivalent) Extend(x []float64) []float64 {
	full := make([]float64, e.Problem.NumCols())
	copy(full, x)
	for _, fill := range e.fills {
		fill(full)
	}
	return full
}

// affords counts the work of so many pairs of tasks or stops, and reports whether it may be done.
func (e *Equivalent) affords(pairs int) bool {
	const workPerPair = 300
	e.meter.Add(int64(workPerPair * pairs))
	return e.meter.Poll()
}

// extensible returns a copy of p that can take more rows and columns.
func extensible(p *model.Problem) *model.Problem {
	q := *p
	q.Cost, q.Kinds, q.ColLower, q.ColUpper = slices.Clip(p.Cost), slices.Clip(p.Kinds), slices.Clip(p.ColLower), slices.Clip(p.ColUpper)
	q.Rows = model.Matrix{Start: slices.Clip(p.Rows.Start), Index: slices.Clip(p.Rows.Index), Value: slices.Clip(p.Rows.Value)}
	q.RowLower, q.RowUpper, q.Indicators = slices.Clip(p.RowLower), slices.Clip(p.RowUpper), slices.Clip(p.Indicators)
	q.Further = slices.Clone(p.Further)
	for k := range q.Further {
		q.Further[k].Cost = slices.Clip(q.Further[k].Cost)
	}
	if n := p.NumCols(); p.Lazy != nil {
		q.Lazy = func(x []float64) ([]model.Row, error) { return p.Lazy(x[:n:n]) }
	}
	return &q
}

func (e *Equivalent) column(kind model.Kind, lower, upper float64) int32 {
	p := e.Problem
	p.Cost, p.Kinds = append(p.Cost, 0), append(p.Kinds, kind)
	p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
	for k := range p.Further {
		p.Further[k].Cost = append(p.Further[k].Cost, 0)
	}
	return int32(p.NumCols() - 1)
}

// binary returns a new column, which Extend sets to holds.
func (e *Equivalent) binary(holds func(x []float64) bool) global.Literal {
	j := e.column(model.Integer, 0, 1)
	e.fills = append(e.fills, func(x []float64) {
		if holds(x) {
			x[j] = 1
		}
	})
	return global.Literal{Col: j}
}

// settled returns l, or the constant that its bounds make it.
func (e *Equivalent) settled(l global.Literal) global.Literal {
	switch p := e.Problem; {
	case l.Col != global.None && p.ColLower[l.Col] > 0.5:
		return global.Literal{Col: global.None, Negated: !l.Negated}
	case l.Col != global.None && p.ColUpper[l.Col] < 0.5:
		return global.Literal{Col: global.None, Negated: l.Negated}
	}
	return l
}

// term is a coefficient times a column, or a constant if the column is global.None.
type term struct {
	col  int32
	coef float64
}

// sum is a linear expression, in which a column may be repeated.
type sum []term

func (s sum) plus(k float64) sum { return append(s, term{global.None, k}) }

func (s sum) plusInt(coef float64, v global.Int) sum {
	if v.Col != global.None {
		s = append(s, term{v.Col, coef})
	}
	return s.plus(coef * float64(v.Offset))
}

func (s sum) plusLiteral(coef float64, l global.Literal) sum {
	if l.Negated {
		s, coef = s.plus(coef), -coef
	}
	if l.Col != global.None {
		s = append(s, term{l.Col, coef})
	}
	return s
}

// merged sorts s and returns it with each column once. The constant comes first.
func (s sum) merged() sum {
	s = s.plus(0)
	slices.SortStableFunc(s, func(a, b term) int { return int(a.col - b.col) })
	out := s[:1]
	for _, t := range s[1:] {
		if last := &out[len(out)-1]; last.col == t.col {
			last.coef += t.coef
		} else {
			out = append(out, t)
		}
	}
	return slices.DeleteFunc(out, func(t term) bool { return t.coef == 0 && t.col != global.None })
}

// span returns the least and the greatest value of a merged sum.
func (e *Equivalent) span(s sum) (least, most float64) {
	least, most = s[0].coef, s[0].coef
	for _, t := range s[1:] {
		low, high := t.coef*e.Problem.ColLower[t.col], t.coef*e.Problem.ColUpper[t.col]
		least, most = least+min(low, high), most+max(low, high)
	}
	return least, most
}

// addRow adds lower ≤ s ≤ 0 for a merged sum.
func (e *Equivalent) addRow(lower float64, s sum) {
	p, row := e.Problem, &e.row
	row.Index, row.Value = row.Index[:0], row.Value[:0]
	for _, t := range s[1:] {
		row.Index, row.Value = append(row.Index, t.col), append(row.Value, t.coef)
	}
	p.Rows.Append(row.Index, row.Value)
	p.RowLower, p.RowUpper = append(p.RowLower, lower-s[0].coef), append(p.RowUpper, 0-s[0].coef)
}

// atMostZero makes s ≤ 0 wherever on holds.
func (e *Equivalent) atMostZero(on global.Literal, s sum) {
	s = s.merged()
	switch _, most := e.span(s); {
	case on == global.False || most <= 0:
		return
	case on == global.True:
	case most <= maxBigM:
		s = s.plusLiteral(-most, on.Not()).merged()
	default:
		p := e.Problem
		p.Indicators = append(p.Indicators, model.Indicator{Row: int32(p.NumRows()), Col: on.Col, When: !on.Negated})
	}
	e.addRow(math.Inf(-1), s)
}

// clause makes one of the literals hold.
func (e *Equivalent) clause(literals ...global.Literal) {
	s := sum{}.plus(1)
	for _, l := range literals {
		s = s.plusLiteral(-1, l)
	}
	e.atMostZero(global.True, s)
}

// labels names the new rows after their constraints.
type labels struct {
	base  *model.Problem
	parts []part
}

// part is a constraint whose rows end before row end.
type part struct {
	kind global.Kind
	on   int32
	end  int
}

func (l *labels) Row(i int) model.Label {
	if i < l.base.NumRows() {
		return l.base.RowLabel(i)
	}
	k, _ := slices.BinarySearchFunc(l.parts, i+1, func(p part, end int) int { return p.end - end })
	return model.Label{Name: l.parts[k].kind.String(), Key: []any{i}, Source: l.base.ColLabel(int(l.parts[k].on)).Source, Auxiliary: true}
}

func (l *labels) Col(j int) model.Label {
	if j < l.base.NumCols() {
		return l.base.ColLabel(j)
	}
	return model.Label{Name: "aux", Key: []any{j}, Auxiliary: true}
}
