package extract

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// The tail or head of a row that has no arcs, and of one whose arcs differ in it.
const none, mixed = -1, -2

// rows is a problem seen from a plan: once the arcs are chosen they only shift
// the sides of rows, and few rows are left that can fail. Bounds propagate over those.
type rows struct {
	p     *model.Problem
	n     int
	arcs  []global.Arc
	isArc []bool // by column

	rest       model.Matrix // by row, its terms that are not arcs
	byCol      model.Matrix // the transpose of that, with the indicators
	byArc      model.Matrix // by place in arcs, the rows in which it is a term or the indicator
	tail, head []int32      // by row, what its arcs have in common
	guard      []global.Literal
	idle       []int32 // the rows that can fail while none of their arcs is taken

	// The state. An arc that is not taken has both bounds at 0.
	lower, upper []float64
	trail        []change
	shift        []float64 // by row, the activity of the arcs taken
	taken        []int32
	work         int64
}

// change holds a column's bounds before they were narrowed.
type change struct {
	col          int32
	lower, upper float64
}

func newRows(p *model.Problem, n int, arcs []global.Arc) *rows {
	m := p.NumRows()
	r := &rows{
		p: p, n: n, arcs: arcs, isArc: make([]bool, p.NumCols()), shift: make([]float64, m),
		tail: slices.Repeat([]int32{none}, m), head: slices.Repeat([]int32{none}, m), guard: slices.Repeat([]global.Literal{global.True}, m),
		lower: slices.Clone(p.ColLower), upper: slices.Clone(p.ColUpper),
	}
	for j, kind := range p.Kinds {
		if kind.Semi() {
			r.lower[j], r.upper[j] = min(r.lower[j], 0), max(r.upper[j], 0)
		}
		if kind.Whole() {
			r.lower[j], r.upper[j] = math.Ceil(r.lower[j]-tol.Integrality), math.Floor(r.upper[j]+tol.Integrality)
		}
	}
	place := make([]int32, p.NumCols())
	for k, a := range arcs {
		r.isArc[a.Col], place[a.Col], r.lower[a.Col], r.upper[a.Col] = true, int32(k), 0, 0
	}
	for _, c := range p.Indicators {
		r.guard[c.Row] = global.Literal{Col: c.Col, Negated: !c.When}
	}
	r.split(place)
	r.tighten()
	for i := range int32(m) {
		if r.canFail(i) {
			r.idle = append(r.idle, i)
		}
	}
	r.work += int64(10*p.NumNonzeros() + 8*(m+p.NumCols()))
	return r
}

// split sorts the terms of the rows into arcs and the rest.
func (r *rows) split(place []int32) {
	p, count := r.p, len(r.p.Indicators)
	for _, j := range p.Rows.Index {
		if r.isArc[j] {
			count++
		}
	}
	reserve := func(size int) model.Matrix {
		return model.Matrix{Start: make([]int32, 1, p.NumRows()+1), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	}
	put := func(m *model.Matrix, j int32, v float64) { m.Index, m.Value = append(m.Index, j), append(m.Value, v) }
	arcTerms := reserve(count)
	r.rest = reserve(p.NumNonzeros() + 2*len(p.Indicators) - count)
	for i := range p.NumRows() {
		term := func(j int32, v float64) {
			if !r.isArc[j] {
				put(&r.rest, j, v)
				return
			}
			a := r.arcs[place[j]]
			put(&arcTerms, place[j], v)
			r.tail[i], r.head[i] = common(r.tail[i], a.From), common(r.head[i], a.To)
		}
		index, value := p.Rows.Row(i)
		for k, j := range index {
			term(j, value[k])
		}
		if j := r.guard[i].Col; j != global.None && !slices.Contains(index, j) {
			term(j, 0)
		}
		arcTerms.Append(nil, nil)
		r.rest.Append(nil, nil)
	}
	r.byArc, r.byCol = arcTerms.Transpose(len(r.arcs)), r.rest.Transpose(p.NumCols())
}

func common(known, stop int32) int32 {
	if known == none || known == stop {
		return stop
	}
	return mixed
}

// tighten propagates the rows without arcs, for good.
func (r *rows) tighten() {
	const passes = 4
	for pass := 0; pass == 0 || pass < passes && len(r.trail) > 0; pass++ {
		r.trail = r.trail[:0]
		for i, tail := range r.tail {
			if tail == none {
				r.propagate(int32(i))
			}
		}
	}
	r.trail = r.trail[:0]
}

func (r *rows) fixed(j int32) bool { return r.lower[j] == r.upper[j] }

// inForce reports whether a row's indicator is on, and whether it is off.
func (r *rows) inForce(i int32) (on, off bool) {
	guard := r.guard[i]
	if guard.Col != global.None && !r.fixed(guard.Col) {
		return false, false
	}
	on = guard.At(r.lower)
	return on, !on
}

// activity is the range of a row's terms, apart from those that are unbounded on a side, which are counted.
type activity struct {
	least, most, size float64
	below, above      int
}

func (r *rows) activity(i int32) activity {
	a := activity{least: r.shift[i], most: r.shift[i], size: math.Abs(r.shift[i])}
	index, value := r.rest.Row(int(i))
	for k, j := range index {
		low, high := r.termRange(j, value[k])
		if low < -math.MaxFloat64 {
			a.below++
		} else {
			a.least, a.size = a.least+low, a.size+math.Abs(low)
		}
		if high > math.MaxFloat64 {
			a.above++
		} else {
			a.most, a.size = a.most+high, a.size+math.Abs(high)
		}
	}
	r.work += int64(6 + 3*len(index))
	return a
}

func (r *rows) termRange(j int32, coef float64) (low, high float64) {
	switch {
	case coef > 0:
		return coef * r.lower[j], coef * r.upper[j]
	case coef < 0:
		return coef * r.upper[j], coef * r.lower[j]
	}
	return 0, 0
}

// slack is the error that the activity is allowed.
func (a *activity) slack() float64 { return tol.Feasibility + 1e-13*a.size }

func (r *rows) canFail(i int32) bool {
	if _, off := r.inForce(i); off {
		return false
	}
	a, lower, upper := r.activity(i), r.p.RowLower[i], r.p.RowUpper[i]
	return !math.IsInf(lower, -1) && (a.below > 0 || a.least < lower-tol.Epsilon) || !math.IsInf(upper, 1) && (a.above > 0 || a.most > upper+tol.Epsilon)
}

// propagate narrows the bounds of a row's columns, and reports whether the row can hold.
func (r *rows) propagate(i int32) bool {
	on, off := r.inForce(i)
	if off {
		return true
	}
	a := r.activity(i)
	rise, fall := r.p.RowUpper[i]-a.least, a.most-r.p.RowLower[i] // how far the terms may move from their ends
	fails := a.below == 0 && rise < -a.slack() || a.above == 0 && fall < -a.slack()
	switch guard := r.guard[i]; {
	case !on && fails && guard.Negated:
		r.narrow(guard.Col, 1, 1, 0)
	case !on && fails:
		r.narrow(guard.Col, 0, 0, 0)
	}
	if !on || fails {
		return !on
	}
	index, value := r.rest.Row(int(i))
	for k, j := range index {
		coef := value[k]
		if coef == 0 || r.fixed(j) {
			continue
		}
		low, high := r.termRange(j, coef)
		least, most := -reach(fall, -high, a.above), reach(rise, low, a.below)
		if coef < 0 {
			least, most = most, least
		}
		r.narrow(j, least/coef, most/coef, a.slack()/math.Abs(coef))
	}
	return true
}

// reach returns the most that a term with the given least value can be, when the
// terms together may rise so far and so many of them have no least value.
func reach(rise, least float64, unbounded int) float64 {
	switch {
	case unbounded == 0:
		return least + rise
	case unbounded == 1 && least < -math.MaxFloat64:
		return rise
	}
	return math.Inf(1)
}

// narrow narrows a column to bounds that are uncertain by slack. Its bounds never cross.
func (r *rows) narrow(j int32, lower, upper, slack float64) {
	if r.p.Kinds[j].Whole() {
		lower, upper = math.Ceil(lower-slack), math.Floor(upper+slack)
	}
	old := change{j, r.lower[j], r.upper[j]}
	if lower > old.lower+slack/1000 {
		r.lower[j] = min(lower, old.upper)
	}
	if upper < old.upper-slack/1000 {
		r.upper[j] = max(upper, r.lower[j])
	}
	if r.lower[j] != old.lower || r.upper[j] != old.upper {
		r.trail = append(r.trail, old)
	}
}

func (r *rows) set(j int32, value float64) {
	r.trail = append(r.trail, change{j, r.lower[j], r.upper[j]})
	r.lower[j], r.upper[j] = value, value
}

// take takes the arc at a place in r.arcs, and returns its rows.
func (r *rows) take(arc int32) []int32 {
	r.set(r.arcs[arc].Col, 1)
	r.taken = append(r.taken, arc)
	index, value := r.byArc.Row(int(arc))
	for k, i := range index {
		r.shift[i] += value[k]
	}
	r.work += int64(8 + 4*len(index))
	return index
}

func (r *rows) backtrack(length int) {
	for _, c := range slices.Backward(r.trail[length:]) {
		r.lower[c.col], r.upper[c.col] = c.lower, c.upper
	}
	r.trail = r.trail[:length]
}

// reset returns to the state in which no arc is taken.
func (r *rows) reset() {
	r.backtrack(0)
	for _, arc := range r.taken {
		index, _ := r.byArc.Row(int(arc))
		for _, i := range index {
			r.shift[i] = 0
		}
	}
	r.taken = r.taken[:0]
}
