package indicator

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// largestBigM bounds a big-M relative to its row's largest coefficient. Beyond
// it the integrality tolerance would let a noticeable amount through, so the
// row gets an indicator instead.
const largestBigM = 1e5

// leastBigM keeps a big-M, relative to its row's largest coefficient, well above
// the roundoff in propagated bounds. A larger M than needed is always valid.
const leastBigM = 1e-3

// cancelledBigM is the share of its terms' sizes below which a big-M is the
// roundoff of zero: the row holds anyway.
const cancelledBigM = 1e-12

// conditional is a row that holds while a binary column has the value when.
type conditional struct {
	model.Row
	binary int32
	when   bool
	// most, if not nil, bounds the row's activity better than the bounds of its columns may.
	most *float64
}

// reformulation is a problem on its way to having only plain rows and indicators.
type reformulation struct {
	*problem.Transformed
	indicators set
}

// Needed reports whether p has anything for Reformulate.
func Needed(p *model.Problem) bool {
	return len(p.Indicators) > 0 || len(p.Sets) > 0 || slices.ContainsFunc(p.Kinds, model.Kind.Semi)
}

// Reformulate expresses the original's semi-continuous columns and ordered sets
// as conditional rows, and then each conditional row as a big-M row, where
// propagated bounds give a safe M, or else as a row with a slack and an indicator.
func Reformulate(t *problem.Transformed, meter *work.Meter) {
	p, q, f := t.Stated, t.Problem, &reformulation{Transformed: t}
	if !Needed(p) {
		return
	}
	q.Cost, q.Kinds = slices.Clone(q.Cost), slices.Clone(q.Kinds)
	q.ColLower, q.ColUpper = slices.Clone(q.ColLower), slices.Clone(q.ColUpper)
	q.Rows, q.RowLower, q.RowUpper = model.Matrix{}, nil, nil
	t.RowOrigin = []int32{}

	var conditionals []conditional
	isConditional := make([]bool, p.NumRows())
	for _, ind := range p.Indicators {
		isConditional[ind.Row] = true
		conditionals = append(conditionals, conditional{Row: problem.Row(p, int(ind.Row)), binary: ind.Col, when: ind.When})
	}
	for i := range p.NumRows() {
		if !isConditional[i] {
			problem.AppendRow(q, problem.Row(p, i))
			t.RowOrigin = append(t.RowOrigin, int32(i))
		}
	}
	for j, kind := range p.Kinds {
		if kind.Semi() {
			conditionals = f.expressSemi(conditionals, int32(j))
		}
	}
	conditionals = f.expressSets(conditionals, p.Sets)

	bounds := domain.New(problem.WithUnitRows(q), problem.IntegerMarks(q), meter)
	lower, upper := slices.Clone(q.ColLower), slices.Clone(q.ColUpper)
	if bounds.Propagate() {
		lower, upper = bounds.Lower, bounds.Upper
	}
	f.capAtEnough(conditionals, upper)
	for _, c := range conditionals {
		f.enforce(c, 1, c.Upper, lower, upper)
		f.enforce(c, -1, -c.Lower, lower, upper)
	}
	if len(f.indicators) > 0 {
		t.Constraints = append(t.Constraints, f.indicators)
	}
}

func (f *reformulation) addBinary(holds func(x []float64) bool) int32 {
	return f.AddColumn(model.Integer, 1, func(x []float64) float64 {
		if holds(x) {
			return 1
		}
		return 0
	})
}

func (f *reformulation) expressSemi(list []conditional, j int32) []conditional {
	q := f.Problem
	lower, upper := q.ColLower[j], q.ColUpper[j]
	if q.Kinds[j].Whole() {
		q.Kinds[j] = model.Integer
	} else {
		q.Kinds[j] = model.Continuous
	}
	if lower > upper {
		lower, upper = 0, 0
	}
	q.ColLower[j], q.ColUpper[j] = min(lower, 0), max(upper, 0)
	if lower <= 0 && upper >= 0 {
		return list
	}
	used := f.addBinary(func(x []float64) bool { return math.Abs(x[j]) > min(math.Abs(lower), math.Abs(upper))/2 })
	return append(list, conditional{Row: problem.BoundRow(j, 0, 0), binary: used}, conditional{Row: problem.BoundRow(j, lower, upper), binary: used, when: true})
}

// enforce adds the conditional inequality sign·row ≤ rhs.
func (f *reformulation) enforce(c conditional, sign, rhs float64, lower, upper []float64) {
	if math.IsInf(rhs, 1) {
		return
	}
	row := model.Row{Lower: math.Inf(-1)}
	most, largest, size := 0.0, 0.0, math.Abs(rhs)
	for k, j := range c.Index {
		a := sign * c.Value[k]
		switch {
		case j == c.binary && c.when:
			rhs -= a
		case j != c.binary && a != 0:
			row.Index, row.Value = append(row.Index, j), append(row.Value, a)
			term := max(a*lower[j], a*upper[j])
			most, size = most+term, size+math.Abs(term)
			largest = max(largest, math.Abs(a))
		}
	}
	if c.most != nil && sign > 0 && *c.most < most {
		most, size = *c.most, math.Abs(rhs)+*c.most
	}
	bigM := most - rhs
	switch {
	case bigM <= 0, bigM <= cancelledBigM*size && !math.IsInf(size, 1):
		return
	case math.IsInf(rhs, -1): // the row cannot hold, so the condition must not
		row, bigM = model.Row{Lower: math.Inf(-1)}, 1
		rhs = -1
	case largest > 0 && bigM > largestBigM*largest:
		terms, unit := row, 1/problem.UnitScale(largest)
		slack := f.AddColumn(model.Continuous, bigM/unit, func(x []float64) float64 {
			if x[c.binary] > 0.5 == c.when {
				return 0
			}
			excess := -rhs
			for k, j := range terms.Index {
				excess += terms.Value[k] * x[j]
			}
			return max(excess/unit, 0)
		})
		row.Index, row.Value, row.Upper = append(row.Index, slack), append(row.Value, -unit), rhs
		problem.AppendRow(f.Problem, row)
		f.indicators = append(f.indicators, indicator{c.binary, slack, c.when})
		return
	}
	bigM = max(bigM, leastBigM*largest)
	row.Index, row.Value, row.Upper = append(row.Index, c.binary), append(row.Value, -bigM), rhs
	if c.when {
		row.Value[len(row.Value)-1], row.Upper = bigM, rhs+bigM
	}
	problem.AppendRow(f.Problem, row)
}
