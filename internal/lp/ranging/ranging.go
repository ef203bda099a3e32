// Package ranging does the sensitivity analysis of a linear program: how far
// each cost and each right-hand side may move before an optimal basis changes
// (Chvátal, Linear Programming, chapter 10).
package ranging

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// noise is the share of a tableau row's largest entry, or of the terms that
// cancel in one entry, below which an entry is the roundoff of zero.
const noise = 1e-10

// Result is the ranges of one optimal basis, with its duals and reduced costs, in the problem's own sense.
type Result struct {
	// Rows is for a shift of both bounds of a row, and Costs for the cost of a column.
	Rows, Costs         []model.Range
	Duals, ReducedCosts []float64
	Work                int64
}

// Run ranges the relaxation of p at the optimum that the simplex method reaches
// from the basis, which may be nil. It returns nil if there is none or the meter stops.
func Run(p *model.Problem, basis []simplex.VarStatus, meter *work.Meter) *Result {
	n, m := p.NumCols(), p.NumRows()
	q, sign := *p, 1.0
	if p.Maximize {
		q.Maximize, q.Cost, sign = false, scaled(p.Cost, -1), -1
	}
	s := simplex.New(&q, simplex.Options{Meter: meter})
	if len(basis) == n+m {
		s.SetBasis(basis)
	}
	if s.Solve() != simplex.Optimal {
		return nil
	}
	t := newTableau(&q, s)
	for pos, v := range s.BasicVars() {
		if meter.Stopped() {
			return nil
		}
		t.rangeBasic(pos, int(v))
	}
	for j := range n {
		if t.status[j] != simplex.Basic {
			t.keepSign(&t.costs[j], j, 1)
		}
		if p.Maximize {
			t.costs[j].Down, t.costs[j].Up = t.costs[j].Up, t.costs[j].Down
		}
	}
	return &Result{t.rows, t.costs, scaled(t.reduced[n:], sign), scaled(t.reduced[:n], sign), s.Work() + t.work}
}

func scaled(values []float64, factor float64) []float64 {
	out := make([]float64, len(values))
	for k, v := range values {
		out[k] = factor*v + 0 // -0 becomes 0
	}
	return out
}

// tableau is an optimal basis. Its variables are the columns and then the rows' activities.
type tableau struct {
	p                            *model.Problem
	s                            *simplex.Solver
	status                       []simplex.VarStatus
	value, lower, upper, reduced []float64
	rowSize                      []float64
	rows, costs                  []model.Range
	work                         int64

	// One row of the tableau, and the size of the terms that make each entry.
	entry, size []float64
	touched     []int32
}

func newTableau(p *model.Problem, s *simplex.Solver) *tableau {
	join := func(a, b []float64) []float64 { return append(append(make([]float64, 0, len(a)+len(b)), a...), b...) }
	n, m := p.NumCols(), p.NumRows()
	t := &tableau{
		p: p, s: s, status: s.Basis(nil),
		value: join(s.X(), s.RowActivity()), reduced: join(s.ReducedCosts(), s.Duals()),
		lower: join(p.ColLower, p.RowLower), upper: join(p.ColUpper, p.RowUpper),
		rowSize: make([]float64, m), entry: make([]float64, n), size: make([]float64, n),
	}
	all := make([]model.Range, n+m)
	for k := range all {
		all[k] = model.Range{Down: math.Inf(1), Up: math.Inf(1)}
	}
	t.costs, t.rows = all[:n:n], all[n:]
	for i := range m {
		_, value := p.Rows.Row(i)
		for _, a := range value {
			t.rowSize[i] = max(t.rowSize[i], math.Abs(a))
		}
	}
	return t
}

// rangeBasic narrows the ranges by the tableau row of the basic variable v.
func (t *tableau) rangeBasic(pos, v int) {
	n := t.p.NumCols()
	below, above := max(0, t.value[v]-t.lower[v]), max(0, t.upper[v]-t.value[v])
	sign := 1.0
	if v >= n {
		sign, t.rows[v-n] = -1, model.Range{Down: above, Up: below}
	}
	rows, y := t.s.InverseRow(pos)
	largest := 0.0
	for k, i := range rows {
		largest = max(largest, math.Abs(y[k])*t.rowSize[i])
	}
	for k, i := range rows {
		if t.status[n+int(i)] == simplex.Basic || math.Abs(y[k])*t.rowSize[i] <= noise*largest {
			continue
		}
		// v moves at this rate with the bound that holds row i.
		narrow(&t.rows[i], sign*y[k], below, above)
		if v < n {
			t.keepSign(&t.costs[v], n+int(i), y[k])
			t.addRow(int(i), y[k])
		}
	}
	for _, j := range t.touched {
		if t.status[j] != simplex.Basic && math.Abs(t.entry[j]) > noise*t.size[j] {
			t.keepSign(&t.costs[v], int(j), -t.entry[j])
		}
		t.entry[j], t.size[j] = 0, 0
	}
	t.touched = t.touched[:0]
}

func (t *tableau) addRow(i int, multiple float64) {
	index, value := t.p.Rows.Row(i)
	for k, j := range index {
		term := multiple * value[k]
		if t.size[j] == 0 && term != 0 {
			t.touched = append(t.touched, j)
		}
		t.entry[j] += term
		t.size[j] += math.Abs(term)
	}
	t.work += int64(len(index))
}

// keepSign narrows the range of a cost with which the reduced cost of the nonbasic v moves at the given rate.
func (t *tableau) keepSign(r *model.Range, v int, rate float64) {
	switch {
	case t.lower[v] == t.upper[v]:
	case t.status[v] == simplex.AtLower:
		narrow(r, rate, max(0, t.reduced[v]), math.Inf(1))
	case t.status[v] == simplex.AtUpper:
		narrow(r, rate, math.Inf(1), max(0, -t.reduced[v]))
	default:
		narrow(r, rate, 0, 0)
	}
}

// narrow limits a range so that something that moves with it at the given rate
// falls by at most below and rises by at most above.
func narrow(r *model.Range, rate, below, above float64) {
	if rate < 0 {
		rate, below, above = -rate, above, below
	}
	r.Down, r.Up = min(r.Down, below/rate), min(r.Up, above/rate)
}
