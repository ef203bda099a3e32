package schedule

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/model"
)

// load says that fixed + Σ terms ≤ capacity·makespan, where fixed includes the time before and after the resource works.
type load struct {
	capacity, fixed int64
	terms           []loadTerm
}

type loadTerm struct {
	activity, mode int32
	energy         int64
}

// loads returns the energy bound of each resource: all
// its work lies between the least head and the least tail of its tasks.
func (n *Network) loads() (loads []load) {
	if !n.Makespan() {
		return nil
	}
	const unreached = math.MinInt64 / 4
	heads, tails := make([]int64, len(n.activities)), slices.Repeat([]int64{unreached}, len(n.activities))
	for i, a := range n.activities {
		heads[i] = int64(a.release)
	}
	for i, a := range n.activities {
		for _, l := range a.after {
			heads[l.other] = max(heads[l.other], heads[i]+int64(slices.Min(l.gaps)))
		}
	}
	tails[n.goal] = 0
	loads = make([]load, len(n.capacity))
	first, last := slices.Repeat([]int64{lcg.MaxValue}, len(loads)), slices.Repeat([]int64{lcg.MaxValue}, len(loads))
	for i, a := range slices.Backward(n.activities) {
		least := int64(math.MaxInt64)
		for w, mode := range a.modes {
			tail := tails[i]
			for _, l := range a.after {
				tail = max(tail, int64(l.gaps[w])+tails[l.other])
			}
			least = min(least, tail)
			for _, u := range mode.uses {
				r, energy := u.resource, int64(u.amount)*int64(u.length)
				if tail < 0 {
					continue
				}
				first[r], last[r] = min(first[r], heads[i]), min(last[r], tail-int64(u.length))
				if len(a.modes) == 1 {
					loads[r].fixed += energy
				} else if k := len(loads[r].terms) - 1; k < 0 || loads[r].terms[k].activity != int32(i) || loads[r].terms[k].mode != int32(w) {
					loads[r].terms = append(loads[r].terms, loadTerm{int32(i), int32(w), energy})
				}
			}
		}
		tails[i] = least
	}
	for r := range loads {
		// The resource may stay idle, and then only the goal's own head is sure.
		loads[r].capacity = int64(n.capacity[r])
		loads[r].fixed += loads[r].capacity * min(first[r]+last[r], heads[n.goal])
	}
	return slices.DeleteFunc(loads, func(l load) bool { return l.capacity <= 0 })
}

// LoadRows returns rows that every solution of the model keeps: the work that the modes put on a resource fits into the makespan.
func (n *Network) LoadRows() (rows []discrete.Row) {
	for _, l := range n.loads() {
		row := discrete.Row{Terms: []lcg.Term{{Var: n.model.Objective.Neg(), Coef: l.capacity}}, Limit: -l.fixed}
		seen := map[int]bool{n.model.Objective.Index(): true}
		for _, t := range l.terms {
			when := n.activities[t.activity].modes[t.mode].when
			if lower, upper := n.model.Bounds(when.Var); upper == lower+1 && upper == when.Min && !seen[when.Var.Index()] {
				seen[when.Var.Index()] = true
				row.Terms, row.Limit = append(row.Terms, lcg.Term{Var: when.Var, Coef: t.energy}), row.Limit+t.energy*int64(lower)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// Balance returns the problem of choosing the modes for the least load, whose
// optimum is a lower bound on the model's Objective, or nil if there is no choice.
func (n *Network) Balance() *model.Problem {
	const largestEnergy = 1e7 // beyond it the tolerances of a MIP could cost a whole unit
	loads := n.loads()
	if !slices.ContainsFunc(loads, func(l load) bool { return len(l.terms) > 0 }) {
		return nil
	}
	p := &model.Problem{}
	addColumn := func(cost, lower, upper float64) {
		p.Cost, p.Kinds = append(p.Cost, cost), append(p.Kinds, model.Integer)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
	}
	addRow := func(index []int32, value []float64, lower, upper float64) {
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	}
	addColumn(1, float64(n.activities[n.goal].release), math.Inf(1))
	first := make([]int32, len(n.activities))
	for i, a := range n.activities {
		if first[i] = int32(p.NumCols()); len(a.modes) > 1 {
			var index []int32
			for range a.modes {
				index = append(index, int32(p.NumCols()))
				addColumn(0, 0, 1)
			}
			addRow(index, slices.Repeat([]float64{1}, len(index)), 1, 1)
		}
	}
	for _, l := range loads {
		index, value := []int32{0}, []float64{-float64(l.capacity)}
		for _, t := range l.terms {
			if index, value = append(index, first[t.activity]+t.mode), append(value, float64(t.energy)); t.energy > largestEnergy {
				return nil
			}
		}
		addRow(index, value, math.Inf(-1), -float64(l.fixed))
	}
	return p
}
