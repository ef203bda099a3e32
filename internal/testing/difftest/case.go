// Package difftest looks for wrong answers. It draws seeded random problems with
// small whole data, whose optimum exact enumeration or another solver can
// settle, disguises them by changes of scale and variable that keep the
// optimum, and solves them with varying parts switched off. A disagreement is
// shrunk to a small file, and blamed on the parts without which it goes away.
//
// The tests run a quick slice, and take flags for a long hunt:
//
//	go test ./internal/testing/difftest -run TestSmall -small 100000 -from 1000000 -keep DIR
//	go test ./internal/testing/difftest -run TestMedium -medium 1000 -peers
//	go test ./internal/testing/difftest -run TestFiles -files 'DIR/*.mps'
package difftest

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// Case is a problem with whole data, its disguise, and a way to solve it.
type Case struct {
	Cols     []Column
	Rows     []Row
	Sets     []model.OrderedSet
	Maximize bool
	Offset   float64
	// Ray adds two integers that improve the objective without end, so that a
	// feasible case is unbounded.
	Ray bool

	CostScale float64
	Run
}

// Run is the options of a solve.
type Run struct {
	Off     []string
	Setting string
	Seed    uint64
	Threads int
	Gap     float64 `json:",omitzero"`
	// Lazy is the number of leading rows that the solver sees only once it breaks them.
	Lazy int `json:",omitzero"`
}

// Column is a column of a Case. An integer one has finite bounds.
type Column struct {
	Kind               model.Kind
	Cost, Lower, Upper float64

	// The disguise: the true value is Scale·x + Shift, for the x that the solver sees.
	Scale, Shift float64
	Hide         Hiding
}

// Hiding is a way to keep a column's bounds from the solver's sight.
type Hiding uint8

// The ways to hide bounds.
const (
	Shown   Hiding = iota
	InRow          // the column is free, and a row bounds it
	Loose          // likewise, but the column has bounds near 2^31
	Sheared        // the column is free, and stands for its sum with twice the integer before it
	Split          // the column is the difference of two that are not negative
)

// Row is a dense row of a Case.
type Row struct {
	Coefs        []float64
	Lower, Upper float64
	If           int // its indicator column, or -1
	When         bool
	Scale        float64 // the disguise
}

var inf = math.Inf(1)

func (c *Case) clone() *Case {
	d := *c
	d.Cols, d.Rows, d.Sets, d.Off = slices.Clone(c.Cols), slices.Clone(c.Rows), slices.Clone(c.Sets), slices.Clone(c.Off)
	for i := range d.Rows {
		d.Rows[i].Coefs = slices.Clone(d.Rows[i].Coefs)
	}
	for k := range d.Sets {
		d.Sets[k].Cols = slices.Clone(d.Sets[k].Cols)
	}
	return &d
}

// plain returns the case without its disguise.
func (c *Case) plain() *Case {
	d := c.clone()
	d.CostScale = 1
	for j := range d.Cols {
		d.Cols[j].Scale, d.Cols[j].Shift, d.Cols[j].Hide = 1, 0, Shown
	}
	for i := range d.Rows {
		d.Rows[i].Scale = 1
	}
	return d
}

func (c *Case) addColumn(col Column) int {
	col.Scale = 1
	c.Cols = append(c.Cols, col)
	for i := range c.Rows {
		c.Rows[i].Coefs = append(c.Rows[i].Coefs, 0)
	}
	return len(c.Cols) - 1
}

// addRow adds an empty row and returns its coefficients.
func (c *Case) addRow(lower, upper float64) []float64 {
	c.Rows = append(c.Rows, Row{Coefs: make([]float64, len(c.Cols)), Lower: lower, Upper: upper, If: -1, Scale: 1})
	return c.Rows[len(c.Rows)-1].Coefs
}

// special reports whether zero and one have a meaning of their own for column j.
func (c *Case) special(j int) bool {
	return c.Cols[j].Kind.Semi() || c.isIndicator(j) ||
		slices.ContainsFunc(c.Sets, func(s model.OrderedSet) bool { return slices.Contains(s.Cols, int32(j)) })
}

func (c *Case) isIndicator(j int) bool {
	return slices.ContainsFunc(c.Rows, func(r Row) bool { return r.If == j })
}

// Problem returns the disguised problem, whose optimum is CostScale times the case's.
func (c *Case) Problem() *model.Problem {
	d := c.clone()
	if d.Ray {
		cost := -1.0
		if d.Maximize {
			cost = 1
		}
		u, v := d.addColumn(Column{Kind: model.Integer, Cost: cost, Upper: inf}), d.addColumn(Column{Kind: model.Integer, Upper: inf})
		coefs := d.addRow(1, 2)
		coefs[u], coefs[v] = 3, -5
	}
	for j := range c.Cols {
		if !d.special(j) {
			d.hide(j)
		} else if d.Cols[j].Shift = 0; d.isIndicator(j) {
			d.Cols[j].Scale = 1
		}
	}
	p := &model.Problem{Maximize: d.Maximize, Offset: d.Offset, Sets: d.Sets}
	for _, col := range d.Cols {
		lower, upper := scaleRange(col.Lower-col.Shift, col.Upper-col.Shift, 1/col.Scale)
		p.Cost, p.Kinds = append(p.Cost, col.Cost*col.Scale*d.CostScale), append(p.Kinds, col.Kind)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
		p.Offset += col.Cost * col.Shift
	}
	p.Offset *= d.CostScale
	for i, row := range d.Rows {
		var index []int32
		var value []float64
		moved := 0.0
		for j, a := range row.Coefs {
			if a != 0 {
				index, value = append(index, int32(j)), append(value, a*d.Cols[j].Scale*row.Scale)
				moved += a * d.Cols[j].Shift
			}
		}
		if len(index) == 0 {
			row.Scale = 1 // nothing in an empty row tells its unit
		}
		lower, upper := scaleRange(row.Lower-moved, row.Upper-moved, row.Scale)
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		if row.If >= 0 {
			p.Indicators = append(p.Indicators, model.Indicator{Row: int32(i), Col: int32(row.If), When: row.When})
		}
	}
	return p
}

func scaleRange(lower, upper, scale float64) (float64, float64) {
	if scale < 0 {
		return upper * scale, lower * scale
	}
	return lower * scale, upper * scale
}

func (c *Case) hide(j int) {
	col := c.Cols[j]
	if col.Hide == Shown {
		return
	}
	c.addRow(col.Lower, col.Upper)[j] = 1
	c.Cols[j].Lower, c.Cols[j].Upper = -inf, inf
	// substitute puts x[j] + factor·x[other] in the place of x[j].
	substitute := func(other int, factor float64) {
		c.Cols[other].Cost += factor * col.Cost
		for _, row := range c.Rows {
			row.Coefs[other] += factor * row.Coefs[j]
		}
	}
	switch {
	case col.Hide == Loose && col.Kind == model.Integer:
		c.Cols[j].Lower, c.Cols[j].Upper = -(1 << 31), 1<<31-1
	case col.Hide == Sheared && j > 0 && c.Cols[j-1].Kind == model.Integer:
		substitute(j-1, 2)
	case col.Hide == Split:
		c.Cols[j].Lower = 0
		substitute(c.addColumn(Column{Kind: col.Kind, Upper: inf}), -1)
	}
}

// Options returns the options of the run.
func (r Run) Options() []solver.Option {
	return []solver.Option{
		solver.WithGap(r.Gap), solver.WithExplanation(false), solver.Without(r.Off...),
		solver.WithSetting(r.Setting), solver.WithSeed(r.Seed), solver.WithThreads(max(r.Threads, 1)),
	}
}

// withLazyRows returns p with its first n rows lazy, but for indicator rows.
func withLazyRows(p *model.Problem, n int) *model.Problem {
	if n == 0 {
		return p
	}
	q := *p
	q.RowLower, q.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	var lazy []model.Row
	for i := range min(n, p.NumRows()) {
		if !slices.ContainsFunc(p.Indicators, func(on model.Indicator) bool { return int(on.Row) == i }) {
			index, value := p.Rows.Row(i)
			lazy = append(lazy, model.Row{Index: index, Value: value, Lower: p.RowLower[i], Upper: p.RowUpper[i]})
			q.RowLower[i], q.RowUpper[i] = -inf, inf
		}
	}
	checker := verify.New(p)
	q.Lazy = func(x []float64) ([]model.Row, error) {
		return slices.DeleteFunc(slices.Clone(lazy), func(row model.Row) bool { return checker.Excess(row, x) == 0 }), nil
	}
	return &q
}
