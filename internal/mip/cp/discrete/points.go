package discrete

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// X returns the problem's columns at a point of the model.
func (m *Model) X(point []int32) []float64 {
	x := make([]float64, len(m.columns))
	for j, c := range m.columns {
		x[j] = c.origin + float64(point[j+1])*c.step
	}
	return x
}

// Near returns a point of the model that is close to the point x of the problem, to guide a search.
func (m *Model) Near(x []float64) []int32 {
	point := slices.Clone(m.Lower)
	for j, c := range m.columns {
		point[j+1] = int32(min(max(math.Round((x[j]-c.origin)/c.step), float64(m.Lower[j+1])), float64(m.Upper[j+1])))
	}
	m.Lean(point, nil)
	return point
}

// Lean moves a point as little as makes the hints hold, and then sets the machines' order literals by the starts.
func (m *Model) Lean(point []int32, hints []lcg.Lit) {
	set := func(l lcg.Lit) {
		if !l.In(point) && l.Var.Index() != 0 {
			if point[l.Var.Index()] = l.Min; l.Var.Negated() {
				point[l.Var.Index()] = -l.Min
			}
		}
	}
	for _, l := range hints {
		set(l)
	}
	for _, machine := range m.Machines {
		for j, row := range machine.Before {
			for i, before := range row {
				t, u := machine.Tasks[i], machine.Tasks[j]
				if both := t.Present.In(point) && u.Present.In(point); i != j && both && t.Start.In(point) < u.Start.In(point) {
					set(before)
					set(machine.Before[i][j].Not())
				}
			}
		}
	}
}

// Faithful reports whether a point stands for just one value of each integer column.
func (m *Model) Faithful(point []int32) bool {
	for j, c := range m.columns {
		if !c.rough && (c.openBelow && point[j+1] == -widest || c.openAbove && point[j+1] == widest) {
			return false
		}
	}
	return true
}

// Hints returns literals that put the integer columns where a solution x of the
// problem has them. If kept, the model has a solution as good as x in which they hold.
func (m *Model) Hints(x []float64) (hints []lcg.Lit, kept bool) {
	kept = true
	for j, c := range m.columns {
		if !m.problem.Kinds[j].Whole() || m.spare[j+1] {
			continue
		}
		v, value := Column(int32(j)), math.Round(x[j]-c.origin)
		within := min(max(value, float64(m.Lower[j+1])), float64(m.Upper[j+1]))
		kept = kept && (within == value || !m.capped)
		hints = append(hints, v.AtLeast(int32(within)), v.AtMost(int32(within)))
	}
	return hints, kept
}

// Value returns a bound on the problem's objective, in its own sense, from a lower bound on Objective.
func (m *Model) Value(objective int32) float64 {
	return m.sign * (m.costOffset + m.costStep*float64(objective)*float64(m.Unit))
}

// Step returns what one unit of Σ Costs is worth in the problem's objective.
func (m *Model) Step() float64 { return m.costStep }

// CostLimit returns the greatest Σ Costs of a solution that is no worse than cutoff.
func (m *Model) CostLimit(cutoff float64) int64 {
	const most = 1 << 61
	limit := (m.sign*cutoff - m.costOffset) / m.costStep
	roundoff := 1e-14 * (math.Abs(cutoff) + math.Abs(m.costOffset)) / m.costStep
	if math.IsInf(limit, 0) {
		roundoff = 0
	}
	return int64(min(max(math.Floor(limit+roundoff+1e-9), -most), most))
}

// Cost returns Σ Costs at a point.
func (m *Model) Cost(point []int32) (total int64) {
	for _, t := range m.Costs {
		total += t.Coef * int64(t.Var.In(point))
	}
	return total
}
