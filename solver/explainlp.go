package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// pivotsPerLook is the number of simplex iterations between looks at the work left.
const pivotsPerLook = 500

// relaxationFilter runs the deletion filter on one warm simplex. Each row is
// written as a·x - s = 0, so that dropping any member only frees bounds.
type relaxationFilter struct {
	*explainer
	relaxed *model.Problem
	lp      *simplex.Solver
	rows    []int   // the problem's row for each of lp's
	slack   []int32 // lp's column for each of the problem's rows, or -1
}

// filterRelaxation shrinks the set as far as the linear relaxation shows that
// it can. It reports whether the result is irreducible for the relaxation.
func (e *explainer) filterRelaxation(ray []float64) bool {
	f := &relaxationFilter{explainer: e, relaxed: relaxation(e.p)}
	for i, lower := range f.relaxed.RowLower {
		if lower > f.relaxed.RowUpper[i] {
			return false // the simplex method takes no crossed bounds
		}
	}
	for j, lower := range f.relaxed.ColLower {
		if lower > f.relaxed.ColUpper[j] {
			return false
		}
	}
	if ray == nil {
		if !f.infeasible() {
			return false
		}
		ray = make([]float64, e.p.NumRows())
		rows, y := f.lp.FarkasRay()
		for k, i := range rows {
			ray[f.rows[i]] = y[k]
		}
	}
	// The rows and bounds in a Farkas proof are nearly always an irreducible set already.
	all := e.remaining(requirementMember, upperMember)
	f.keepSupport(ray)
	if !f.infeasible() {
		if setOut(all, false); !f.infeasible() {
			return false
		}
	}
	done := true
	for _, m := range e.remaining(requirementMember, upperMember) {
		if e.exhausted() {
			return false
		}
		f.set(m, true)
		if status := f.solve(); status != simplex.Infeasible {
			f.set(m, false)
			done = done && status == simplex.Optimal
		}
	}
	return done
}

// keepSupport drops the members that have no part in the Farkas proof.
func (f *relaxationFilter) keepSupport(ray []float64) {
	p := f.relaxed
	proof, size := make([]float64, p.NumCols()), make([]float64, p.NumCols())
	for i, y := range ray {
		if y == 0 {
			continue
		}
		index, value := p.Rows.Row(i)
		for k, j := range index {
			proof[j] += y * value[k]
			size[j] += math.Abs(y * value[k])
		}
	}
	for k := range f.members {
		m := &f.members[k]
		if m.kind >= lowerMember {
			m.out = math.Abs(proof[m.index]) <= tol.Epsilon*size[m.index]
		} else {
			m.out = !slices.ContainsFunc(m.rows, func(i int) bool { return ray[i] != 0 })
		}
	}
}

// infeasible sets up the simplex with the members that are in, and reports
// whether it shows them to conflict.
func (f *relaxationFilter) infeasible() bool {
	if f.exhausted() {
		return false
	}
	p := f.relaxed
	q := &model.Problem{
		Cost: make([]float64, p.NumCols()), Kinds: slices.Clip(p.Kinds),
		ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper),
	}
	for _, m := range f.members {
		if m.out && m.kind == lowerMember {
			q.ColLower[m.index] = math.Inf(-1)
		} else if m.out && m.kind == upperMember {
			q.ColUpper[m.index] = math.Inf(1)
		}
	}
	f.rows, f.slack = nil, make([]int32, p.NumRows())
	var row model.Row
	for i, dropped := range f.droppedRows() {
		if f.slack[i] = -1; dropped {
			continue
		}
		index, value := p.Rows.Row(i)
		unit := rowUnit(value)
		f.rows, f.slack[i] = append(f.rows, i), addColumn(q, model.Continuous, 0, p.RowLower[i]/unit, p.RowUpper[i]/unit)
		row.Index = append(append(row.Index[:0], index...), f.slack[i])
		row.Value = append(append(row.Value[:0], value...), -unit)
		addRow(q, row)
	}
	if f.exhausted() {
		return false
	}
	f.lp = simplex.New(q, simplex.Options{Seed: f.seed, Meter: f.meter})
	f.lp.SetIterationLimit(pivotsPerLook)
	return f.solve() == simplex.Infeasible
}

// rowUnit is the power of two in which a row's slack is measured, so that its
// tolerance does not depend on the unit that the row is written in.
func rowUnit(value []float64) float64 {
	_, largest := extremes(value)
	if largest == 0 {
		return 1
	}
	return math.Ldexp(1, min(math.Ilogb(largest), 0))
}

func (f *relaxationFilter) set(m *member, out bool) {
	p := f.relaxed
	m.out = out
	pick := func(bound float64, sign int) float64 {
		if out {
			return math.Inf(sign)
		}
		return bound
	}
	switch m.kind {
	case lowerMember:
		_, upper := f.lp.Bounds(m.index)
		f.lp.SetBounds(m.index, pick(p.ColLower[m.index], -1), upper)
	case upperMember:
		lower, _ := f.lp.Bounds(m.index)
		f.lp.SetBounds(m.index, lower, pick(p.ColUpper[m.index], 1))
	}
	for _, i := range m.rows {
		_, value := p.Rows.Row(i)
		unit := rowUnit(value)
		f.lp.SetBounds(int(f.slack[i]), pick(p.RowLower[i]/unit, -1), pick(p.RowUpper[i]/unit, 1))
	}
}

func (f *relaxationFilter) solve() simplex.Status {
	for {
		work, iterations := f.lp.Work(), f.lp.Iterations()
		status := f.lp.Solve()
		work = f.lp.Work() - work
		f.budget -= work + 1
		f.result.Stats.Work += work
		f.result.Stats.LPIterations += f.lp.Iterations() - iterations
		if status != simplex.IterationLimit || f.exhausted() {
			return status
		}
	}
}
