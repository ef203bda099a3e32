package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// maxExclusionRange is the range of an integer up to which a big-M keeps it
// from a value. A wider one gets an indicator row.
const maxExclusionRange = 1e4

// alternatives finds the next best solutions, each by a search from which all
// earlier ones are excluded. It returns the best of all, which within the gap
// need not be the first.
func (r *run) alternatives(first Solution) Solution {
	if r.result.Status != Optimal {
		r.warn("there are no alternatives, because the search ended as %v", r.result.Status)
		return first
	}
	var decisions []int32
	for j, kind := range r.p.Kinds {
		if kind.Whole() && !r.p.ColLabel(j).Auxiliary {
			decisions = append(decisions, int32(j))
		}
	}
	found := []Solution{first}
	rest := extensible(r.p)
	for len(found) < r.best && len(decisions) > 0 {
		exclude(rest, decisions, found[len(found)-1].X)
		_, o := r.optimize(rest, r.config())
		if o.Status == search.Infeasible || r.failure != nil {
			break
		}
		next, ok := r.solution(o)
		if !ok || o.Status != search.Optimal {
			status := r.status(o)
			if status == Optimal {
				status = NumericalTrouble
			}
			r.warn("only %d of the %d best solutions were found, because a search ended as %v", len(found), r.best, status)
			break
		}
		found = append(found, next)
	}
	slices.SortStableFunc(found, func(a, b Solution) int {
		switch {
		case r.better(a.Objective, b.Objective):
			return -1
		case r.better(b.Objective, a.Objective):
			return 1
		}
		return 0
	})
	r.result.Alternatives = found[1:]
	return found[0]
}

// exclude adds the no-good cut that some decision differs from its value in x.
// One that is strictly between its bounds gets a binary for each way to go.
func exclude(p *model.Problem, decisions []int32, x []float64) {
	differ := model.Row{Lower: 1, Upper: math.Inf(1)}
	add := func(j int32, coef float64) {
		differ.Index, differ.Value = append(differ.Index, j), append(differ.Value, coef)
	}
	for _, j := range decisions {
		lower, upper := wholeBounds(p, int(j))
		if p.Kinds[j].Semi() {
			lower, upper = min(lower, 0), max(upper, 0)
		}
		switch v := x[j]; v {
		case lower:
			add(j, 1)
			differ.Lower += v
		case upper:
			add(j, -1)
			differ.Lower -= v
		default:
			add(beyond(p, j, 1, v+1, lower), 1)
			add(beyond(p, j, -1, 1-v, -upper), 1)
		}
	}
	addRow(p, differ)
}

// beyond returns a new binary that forces sign·x[j], which is never below least, up to target.
func beyond(p *model.Problem, j int32, sign, target, least float64) int32 {
	on := addColumn(p, model.Integer, 0, 0, 1)
	if target-least <= maxExclusionRange {
		addRow(p, model.Row{Index: []int32{j, on}, Value: []float64{sign, least - target}, Lower: least, Upper: math.Inf(1)})
		return on
	}
	p.Indicators = append(p.Indicators, model.Indicator{Row: int32(p.NumRows()), Col: on, When: true})
	addRow(p, model.Row{Index: []int32{j}, Value: []float64{sign}, Lower: target, Upper: math.Inf(1)})
	return on
}
