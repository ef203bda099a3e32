package square

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/internal/lp/qp"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Approximation is a quadratic objective in a transformed problem.
type Approximation struct {
	constraint
	t *problem.Transformed
	// exact and hessian are the problem before the squares came.
	exact   problem.Instance
	hessian *model.Matrix
	// centred says that squares of sums are taken about the relaxation's optimum,
	// since they would otherwise cancel against the linear terms.
	centred bool
}

// Add gives t columns and rows for the quadratic term of its original, and the
// means to complete a candidate. It follows all other additions.
func Add(t *problem.Transformed, meter *work.Meter) *Approximation {
	q, n := t.Hessian(), t.NumCols()
	relaxed := qp.Solve(t.Problem, q, qp.Options{Meter: meter}).X
	if relaxed == nil {
		relaxed = make([]float64, n)
	}
	// The objective is scaled so that the columns above the squares cost about 1.
	const unitsInAll, dearest = 20, 1e6
	unit := typicalValue(t.Problem, (*psd.Matrix)(q), relaxed) / unitsInAll
	factor := problem.UnitScale(max(unit, slices.Max(t.Cost)/dearest, -slices.Min(t.Cost)/dearest))
	t.Rescale(factor)
	unit *= factor

	a := &Approximation{t: t, hessian: t.Hessian()}
	a.exact = problem.Instance{Problem: new(*t.Problem), Constraints: slices.Clip(t.Constraints)}
	*t.Problem = *t.WithBounds(t.ColLower, t.ColUpper).Problem
	t.Cost, t.Kinds = slices.Clone(t.Cost), slices.Clip(t.Kinds)
	for j, kind := range t.Kinds {
		if kind.Whole() {
			a.kept = append(a.kept, int32(j))
		}
	}
	switches := findSwitches(t.Problem)
	gains := func(j int32) bool { return t.Kinds[j].Whole() || switches[j].col >= 0 }
	hessian := withoutResiduals(t.Problem, (*psd.Matrix)(a.hessian), gains)
	if a.centred = hessian != nil; !a.centred {
		hessian = (*psd.Matrix)(a.hessian)
	}
	terms := decompose(psd.Mended(hessian, meter), func(j int32) traits {
		return traits{gains: gains(j), bounded: t.ColUpper[j]-t.ColLower[j] < math.Inf(1)}
	}, meter)
	for _, term := range terms {
		relaxed = a.addSquare(term, unit, switches, relaxed)
	}
	a.addRemainder()
	t.Constraints, t.Complete = append(t.Constraints, &a.constraint), a.complete
	return a
}

// addSquare adds a term, with tangents around the point x, which it extends by the new columns.
func (a *Approximation) addSquare(term term, unit float64, switches []onOff, x []float64) []float64 {
	t, j, inf := a.t, term.index[0], math.Inf(1)
	s := square{col: j, weight: term.value[0] * term.value[0] / unit, whole: t.Kinds[j].Whole(), on: switches[j]}
	if len(term.index) > 1 {
		row, shift := model.Row{Index: term.index, Value: term.value}, 0.0
		for k := range row.Value {
			row.Value[k] /= math.Sqrt(unit)
		}
		value := func(x []float64) (sum float64) {
			for k, j := range term.index {
				sum += term.value[k] * x[j]
			}
			return sum - shift
		}
		if a.centred {
			shift = value(x)
			row.Lower, row.Upper, t.Offset = shift, shift, t.Offset-unit*shift*shift
			for k, j := range term.index {
				t.Cost[j] += 2 * unit * shift * term.value[k]
			}
		}
		s, x = square{col: t.AddColumn(model.Continuous, inf, value), weight: 1, on: onOff{col: -1}}, append(x, value(x))
		t.ColLower[s.col] = -inf
		row.Index, row.Value = append(row.Index, s.col), append(row.Value, -1)
		problem.AppendRow(t.Problem, row)
	} else if s.whole && t.ColLower[j] >= 0 && t.ColUpper[j] <= 1 {
		t.Cost[j] += s.weight * unit // a binary is its own square
		return x
	}
	s.lower, s.upper = t.ColLower[s.col], t.ColUpper[s.col]
	s.above = t.AddColumn(model.Continuous, inf, func(x []float64) float64 { return s.weight * x[s.col] * x[s.col] })
	t.Cost[s.above], a.squares, x = unit, append(a.squares, s), append(x, 0)

	// A tangent on either side of the relaxation's optimum keeps the LP bounded.
	centre, step, last := x[s.col], max(1/math.Sqrt(s.weight), math.Abs(x[s.col])/8), math.NaN()
	if s.whole {
		step = max(step, 1)
	}
	plain := s
	plain.on.col = -1
	for _, x[s.col] = range []float64{centre - step, centre, centre + step} {
		if slope, drop := plain.line(x); usable(slope, drop) && slope != last {
			problem.AppendRow(t.Problem, s.cut(slope, drop))
			last = slope
		}
	}
	x[s.col] = centre
	return x
}

// addRemainder adds a column for what the squares leave of the objective, which is
// little but roundoff. It gives a solution its exact value, and is zero in an LP.
func (a *Approximation) addRemainder() {
	t := a.t
	cost := slices.Clone(t.Cost)
	j := t.AddColumn(model.Continuous, math.Inf(1), func(x []float64) float64 {
		return t.Inward(t.Checker.Objective(x)) - verify.Dot(cost, x, t.Offset)
	})
	t.Cost[j], a.kept = 1, append(a.kept, j)
}

// typicalValue guesses the size of ½xᵀQx at a solution: that at the relaxation's
// optimum x or, where that fits all but perfectly, that of a small step.
func typicalValue(p *model.Problem, q *psd.Matrix, x []float64) float64 {
	const smallStep = 0.1
	sizes := make([]float64, len(x))
	for j, v := range x {
		sizes[j] = min(p.ColUpper[j]-p.ColLower[j], max(1, math.Abs(v)))
	}
	// A free column in an equation moves with the others there.
	moves := slices.Clone(sizes)
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		defined, most := -1, 0.0
		for k, j := range index {
			if math.IsInf(p.ColLower[j], -1) && !p.Kinds[j].Whole() && value[k] != 0 && int(j) < q.Len() && q.Start[j] < q.Start[j+1] {
				defined = k
			} else {
				most = max(most, math.Abs(value[k])*sizes[j])
			}
		}
		if defined >= 0 && most > 0 && p.RowLower[i] == p.RowUpper[i] {
			moves[index[defined]] = most / math.Abs(value[defined])
		}
	}
	value, step, count := 0.0, 0.0, 0.0
	for term := range q.Lower {
		if value += term.Coef * x[term.I] * x[term.J]; term.I == term.J {
			step, count = step+term.Coef*(smallStep*moves[term.I])*(smallStep*moves[term.I]), count+1
		}
	}
	if size := max(value, step/count); size > 0 && size < math.Inf(1) {
		return size
	}
	return 1
}

// findSwitches returns, for each column, a binary that holds it at zero by rows of two terms.
func findSwitches(p *model.Problem) []onOff {
	const capped, floored = 1, 2
	type pair struct {
		col int32
		on  onOff
	}
	switches, held := slices.Repeat([]onOff{{col: -1}}, p.NumCols()), map[pair]int{}
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		for k := 0; k < 2 && len(index) == 2; k++ {
			j, z := index[k], index[1-k]
			if !p.Kinds[z].Whole() || p.ColLower[z] != 0 || p.ColUpper[z] != 1 || value[k] == 0 {
				continue
			}
			for off, on := range []onOff{{z, false}, {z, true}} {
				shift := float64(off) * value[1-k]
				from, to := (p.RowLower[i]-shift)/value[k], (p.RowUpper[i]-shift)/value[k]
				if value[k] < 0 {
					from, to = to, from
				}
				sides := held[pair{j, on}]
				if min(to, p.ColUpper[j]) <= 0 {
					sides |= capped
				}
				if max(from, p.ColLower[j]) >= 0 {
					sides |= floored
				}
				if held[pair{j, on}] = sides; sides == capped|floored && switches[j].col < 0 {
					switches[j] = on
				}
			}
		}
	}
	return switches
}
