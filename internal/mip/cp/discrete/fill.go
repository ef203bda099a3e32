package discrete

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// Fill seeks, with no backtracking, a solution in which the hints hold and
// Σ Costs ≤ limit. It searches only what the hinted options leave open, so on a
// large model it costs a pass over the rows where NewSolver costs many. It
// returns nil if it finds none, or if the model is more than its rows.
func (m *Model) Fill(hints []lcg.Lit, limit int64) (point []int32, work int64) {
	const workPerVariable = 5000
	if m.HasGlobals() || !m.Exact {
		return nil, 0
	}
	lower, upper, ok := m.boundsUnder(hints)
	if work = int64(4 * len(lower)); !ok {
		return nil, work
	}
	s, own := lcg.New(), make([]lcg.Var, len(lower)) // 0 for what is fixed
	for i := range own {
		if lower[i] < upper[i] {
			own[i] = s.NewVar(lower[i], upper[i])
		}
	}
	var terms []lcg.Term
	add := func(r Row) {
		when := lcg.Lit{Var: own[r.When.Var.Index()] | r.When.Var&1, Min: r.When.Min}
		if when.Var.Index() == 0 {
			if when = lcg.True; !r.When.In(lower) {
				return
			}
		}
		terms, work = terms[:0], work+int64(4*len(r.Terms))
		for _, t := range r.Terms {
			if v := own[t.Var.Index()]; v != 0 {
				terms = append(terms, lcg.Term{Var: v | t.Var&1, Coef: t.Coef})
			} else {
				r.Limit -= t.Coef * int64(t.Var.In(lower))
			}
		}
		s.AddLinear(when, terms, r.Limit)
	}
	for _, r := range m.Linear {
		add(r)
	}
	add(Row{lcg.True, m.Costs, limit})
	for _, t := range m.Costs {
		if v := own[t.Var.Index()] | t.Var&1; v.Index() != 0 {
			least, _ := s.Proven(v)
			s.Prefer(v, least)
		}
	}
	if s.Greedy = true; !s.Complete(nil, workPerVariable*int64(s.NumVars())+work) {
		return nil, work + s.Work()
	}
	point = lower
	values := s.Point()
	for i, v := range own {
		if v != 0 {
			point[i] = v.In(values)
		}
	}
	if i := m.Objective.Index(); i > len(m.columns) {
		point[i] = int32(floorDiv(m.Cost(point), m.Unit))
	}
	return point, work + s.Work()
}

// boundsUnder returns the bounds in which the hints hold, and the rivals of
// those that are options do not. It reports whether any values are left.
func (m *Model) boundsUnder(hints []lcg.Lit) (lower, upper []int32, ok bool) {
	lower, upper, ok = slices.Clone(m.Lower), slices.Clone(m.Upper), true
	assume := func(l lcg.Lit) {
		i := l.Var.Index()
		if l.Var.Negated() {
			upper[i] = min(upper[i], -l.Min)
		} else {
			lower[i] = max(lower[i], l.Min)
		}
		ok = ok && lower[i] <= upper[i]
	}
	for _, l := range hints {
		assume(l)
		if choice := m.ChoiceOf(l); choice >= 0 {
			for _, rival := range m.Choices[choice] {
				if rival != l {
					assume(rival.Not())
				}
			}
		}
	}
	return lower, upper, ok
}
