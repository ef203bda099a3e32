package discrete

import (
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// Demand restricts a solver of the model to solutions with Σ Costs ≤ limit.
func (m *Model) Demand(s *lcg.Solver, limit int64) {
	s.AddClause(m.Objective.AtMost(int32(min(max(floorDiv(limit, m.Unit), -lcg.MaxValue), lcg.MaxValue))))
	if m.Unit > 1 {
		s.AddLinear(lcg.True, m.Costs, limit)
	}
}

// NewSolver returns a search of the model, which lacks constraints if the meter has stopped.
func (m *Model) NewSolver() *lcg.Solver {
	s := m.newVariables()
	for j, c := range m.columns {
		if c.rough {
			s.SetRole(Column(int32(j)), lcg.Passive)
		} else if cost := m.sign * m.problem.Cost[j]; !m.binary[j+1] && (cost > 0 || cost == 0 && !m.problem.Kinds[j].Whole()) {
			s.SetRole(Column(int32(j)), lcg.Early)
		}
	}
	for _, t := range m.Costs {
		lower, _ := m.Bounds(t.Var)
		s.Prefer(t.Var, lower)
	}
	if m.Objective.Index() > len(m.columns) {
		s.SetRole(m.Objective, lcg.Passive)
		if m.Exact {
			s.SetRole(m.Objective, lcg.Early)
		}
	}
	counts := make([]int32, 2*len(m.Lower))
	for _, r := range m.Rows {
		for _, t := range r.Terms {
			counts[t.Var]++
		}
	}
	s.ReserveRows(counts)
	var look int64
	going := func() bool {
		if s.Work() >= look && !m.meter.Stopped() {
			look = s.Work() + 1e5
		}
		return s.Work() < look
	}
	for k := 0; k < len(m.Clauses) && going(); k++ {
		s.AddClause(m.Clauses[k]...)
	}
	for k := 0; k < len(m.Arcs) && going(); k++ {
		s.AddArc(m.Arcs[k])
	}
	for k := 0; k < len(m.Rows) && going(); k++ {
		s.AddLinear(m.Rows[k].When, m.Rows[k].Terms, m.Rows[k].Limit)
	}
	for _, machine := range m.Machines {
		if machine.Before == nil || len(machine.Tasks) > 2 {
			s.AddDisjunctive(machine.Tasks, machine.Before)
		}
	}
	for _, r := range m.Resources {
		s.AddCumulative(r.Tasks, r.Capacity)
	}
	return s
}

func (m *Model) newVariables() *lcg.Solver {
	s := lcg.New()
	s.Reserve(len(m.Lower))
	for i := 1; i < len(m.Lower); i++ {
		s.NewVar(m.Lower[i], m.Upper[i])
	}
	return s
}
