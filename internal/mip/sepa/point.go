package sepa

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// A row's activity counts as whole if its coefficients are multiples of one
	// step to rowStepAccuracy, none more than maxRowMultiple times.
	rowStepAccuracy = 1e-14
	maxRowMultiple  = 1e5
)

// variable is a column, or the activity of a row in that row's unit.
type variable struct {
	x, lower, upper float64
	// below and above are the distances from x to its nearest bounds, variable
	// bounds included.
	below, above float64
	// vlb and vub are the tightest variable bounds at x, or -1.
	vlb, vub int32
	// rounded is whether the variable, being whole, is also treated so in a base.
	whole, rounded bool
}

// distance returns how far the variable is from any of its bounds.
func (v *variable) distance() float64 { return min(v.below, v.above) }

// rowShape is what does not change about a row from round to round.
type rowShape struct {
	// unit is the step of the activity if that is whole, and else the row's norm.
	unit  float64
	whole bool
}

// point is the LP solution that a round separates. Variable j < n is column j
// and variable n+i is the activity of row i.
type point struct {
	lp      LP
	n, m    int
	vars    []variable
	shapes  []rowShape
	integer []bool
	columns model.Matrix
	// candidateRows lists the problem's rows that hold a fractional column, or a column
	// with a fractional variable bound, the most promising first.
	candidateRows []ranked
	marked        []bool
}

// prepare does the set-up that all rounds share.
func (s *Separator) prepare() {
	p := s.p
	s.n = p.NumCols()
	s.integer = make([]bool, s.n)
	for j := range s.integer {
		s.integer[j] = p.Kinds[j] == model.Integer || s.options.ImpliedInteger != nil && s.options.ImpliedInteger[j]
	}
	// A flow that a binary switches gives far better cuts as a continuous column.
	s.bounds.collect(p, s.options.Implications)
	for _, b := range s.bounds.list {
		s.integer[b.col] = p.Kinds[b.col] == model.Integer
	}
	s.columns = p.Rows.Transpose(s.n)
	s.columnBits = make([]uint64, (s.n+63)/64)
	s.marked = make([]bool, p.NumRows())
	s.shapes = make([]rowShape, p.NumRows())
	for i := range s.shapes {
		s.shapes[i] = s.shapeOf(p.Rows.Row(i))
	}
	s.work += 4*int64(p.NumNonzeros()) + 8*int64(len(s.options.Implications))
}

func (s *Separator) shapeOf(index []int32, value []float64) rowShape {
	whole, squares := true, 0.0
	for k, j := range index {
		whole = whole && s.integer[j]
		squares += value[k] * value[k]
	}
	if whole {
		if step := commonStep(value, rowStepAccuracy, maxRowMultiple); step > 0 {
			return rowShape{step, true}
		}
	}
	if squares == 0 {
		return rowShape{unit: 1}
	}
	return rowShape{unit: math.Sqrt(squares)}
}

// row returns row i of the LP.
func (s *Separator) row(i int32) (index []int32, value []float64) {
	if int(i) < s.p.NumRows() {
		return s.p.Rows.Row(int(i))
	}
	return s.lp.Row(int(i))
}

// slack returns the variable that is the activity of row i.
func (s *Separator) slack(i int32) *variable { return &s.vars[s.n+int(i)] }

// load reads the LP solution and reports whether it has a fractional column.
func (s *Separator) load(lp LP, lower, upper []float64) bool {
	if s.integer == nil {
		s.prepare()
	}
	s.lp, s.m = lp, lp.NumRows()
	s.vars = resized(s.vars, s.n+s.m)
	fractional := false
	for j, x := range lp.X()[:s.n] {
		lo, up := lower[j], upper[j]
		if s.integer[j] {
			// Only an implied integer can have a fractional bound; widening it is safe.
			lo, up = math.Floor(lo+tol.Epsilon), math.Ceil(up-tol.Epsilon)
			fractional = fractional || fraction(x) > tol.Integrality
		}
		s.vars[j] = newVariable(x, lo, up, s.integer[j])
	}
	s.work += int64(2 * (s.n + s.m))
	if !fractional {
		return false
	}
	s.shapes = s.shapes[:s.p.NumRows()]
	for i := s.p.NumRows(); i < s.m; i++ {
		index, value := lp.Row(i)
		s.shapes = append(s.shapes, s.shapeOf(index, value))
		s.work += int64(len(index))
	}
	for i, activity := range lp.RowActivity() {
		shape := s.shapes[i]
		lo, up := lp.RowBounds(i)
		lo, up = lo/shape.unit, up/shape.unit
		if shape.whole {
			margin := tol.Feasibility * max(1, 1/shape.unit)
			lo, up = math.Ceil(lo-min(margin, 0.5)), math.Floor(up+min(margin, 0.5))
		}
		s.vars[s.n+i] = newVariable(activity/shape.unit, lo, up, shape.whole)
	}
	s.chooseVarBounds()
	s.findCandidateRows()
	return true
}

func newVariable(x, lower, upper float64, whole bool) variable {
	if lower != upper {
		if math.Abs(lower) >= hugeBound {
			lower = math.Inf(-1)
		}
		if math.Abs(upper) >= hugeBound {
			upper = math.Inf(1)
		}
	}
	return variable{x: x, lower: lower, upper: upper, below: x - lower, above: upper - x, vlb: -1, vub: -1, whole: whole, rounded: whole}
}

// unsettled reports whether column j is fractional or hangs on a fractional binary.
func (s *Separator) unsettled(j int) bool {
	v := &s.vars[j]
	if v.whole && fraction(v.x) > minFraction {
		return true
	}
	for _, b := range [2]int32{v.vlb, v.vub} {
		if b >= 0 && fraction(s.vars[s.bounds.list[b].binary].x) > tol.Integrality {
			return true
		}
	}
	return v.whole && fraction(v.x) > tol.Integrality
}

// findCandidateRows ranks tight, short rows with a dual value first. A random term
// lets every row have its turn when the budget does not reach all.
func (s *Separator) findCandidateRows() {
	s.candidateRows = s.candidateRows[:0]
	duals := s.lp.Duals()
	for j := range s.n {
		if !s.unsettled(j) {
			continue
		}
		rows, _ := s.columns.Row(j)
		s.work += int64(len(rows))
		for _, i := range rows {
			if s.marked[i] {
				continue
			}
			s.marked[i] = true
			score := s.rng.Float64()
			if s.slack(i).distance() <= atBound {
				score++
			}
			if duals[i] != 0 {
				score += 0.5
			}
			s.candidateRows = append(s.candidateRows, ranked{i, score})
		}
	}
	for _, r := range s.candidateRows {
		s.marked[r.item] = false
	}
	sortRanked(s.candidateRows)
	s.work += 8 * int64(len(s.candidateRows))
}

// startCombination empties the combination of rows.
func (s *Separator) startCombination() { s.combined.reset(s.n + s.m) }

// combine adds weight·(row i − its activity), which is zero at every point.
func (s *Separator) combine(i int32, weight float64) {
	index, value := s.row(i)
	s.combined.addRow(index, value, weight)
	s.combined.add(int32(s.n)+i, -weight*s.shapes[i].unit)
	s.work += int64(len(index))
}

// sides returns the signs with which row i, read as sign·row ≤ bound, lies
// within maxSlack units of its bound. Unused places hold zero.
func (s *Separator) sides(i int32, maxSlack float64) (signs [2]float64) {
	v := s.slack(i)
	if v.above <= maxSlack {
		signs[0] = 1
	}
	if v.below <= maxSlack {
		signs[1] = -1
	}
	return signs
}
