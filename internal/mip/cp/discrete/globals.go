package discrete

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	// mostOrders is the number of pairs of tasks beyond which machines get no order literals.
	mostOrders = 200_000
	// mostEnergy keeps sums of use times length from overflow.
	mostEnergy = 1 << 60
)

// addGlobals takes over the problem's machines and resources.
func (m *Model) addGlobals() {
	orders := 0
	for _, g := range m.problem.Globals {
		active := Column(g.If).AtLeast(1)
		if m.Holds(active.Not()) {
			continue
		}
		r, ok := m.resource(g, active)
		if m.Exact = m.Exact && ok; !ok {
			continue
		}
		least := make([]int32, len(r.Tasks))
		for i, t := range r.Tasks {
			least[i], _ = m.Range(t.Use)
		}
		slices.Sort(least)
		smallest, capacity := m.Range(r.Capacity)
		fit := !slices.ContainsFunc(r.Tasks, func(t lcg.Task) bool { _, most := m.Range(t.Use); return most > smallest })
		switch n := len(r.Tasks); {
		case !fit || n > 1 && least[0]+least[1] <= capacity:
			m.Resources = append(m.Resources, r)
		case n > 1:
			machine := Machine{Tasks: r.Tasks}
			if orders+n*(n-1)/2 <= mostOrders {
				orders += n * (n - 1) / 2
				m.addOrders(&machine)
			}
			m.Machines = append(m.Machines, machine)
		}
	}
}

// Range returns the bounds of a.
func (m *Model) Range(a lcg.Shifted) (lower, upper int32) {
	lower, upper = m.Bounds(a.Var)
	return lower + a.Offset, upper + a.Offset
}

// shifted restates v − origin, if that is small enough.
func (m *Model) shifted(v global.Int, origin float64) (a lcg.Shifted, ok bool) {
	offset := float64(v.Offset) - origin
	if v.Col != global.None {
		c := m.columns[v.Col]
		if a.Var, offset = Column(v.Col), offset+c.origin; c.openBelow || c.openAbove {
			return a, false
		}
		if d, ok := m.aliases[a.Var]; ok && len(d.terms) == 1 && !m.Binary(d.terms[0].Var) {
			a.Var, offset = d.terms[0].Var, offset+float64(d.offset)
		}
	}
	lower, upper := m.Bounds(a.Var)
	if !(float64(lower)+offset >= -widest && float64(upper)+offset <= widest) {
		return a, false
	}
	if a.Offset = int32(offset); lower == upper {
		a = lcg.Shifted{Offset: a.Offset + lower}
	}
	return a, true
}

// resource restates a global constraint. Its tasks are present only where they take room and the constraint is active.
func (m *Model) resource(g global.Constraint, active lcg.Lit) (r Resource, ok bool) {
	if g.Kind == global.Circuit {
		return r, false
	}
	if r.Capacity, ok = m.shifted(g.Capacity, 0); !ok {
		return r, false
	}
	m.AddClause(active.Not(), r.Capacity.AtLeast(0))
	if lower, _ := m.Range(r.Capacity); lower < 0 {
		// Where the constraint is off the capacity may be negative, so a stand-in takes its place.
		_, upper := m.Range(r.Capacity)
		standIn := m.newVar(0, max(upper, 0))
		m.Arcs = append(m.Arcs, lcg.Arc{From: standIn, To: r.Capacity.Var, Gap: -r.Capacity.Offset, When: active})
		r.Capacity = lcg.Shifted{Var: standIn}
	}
	origin, energy := 0.0, 0.0
	for _, t := range g.Tasks {
		if t.Start.Col != global.None {
			origin = m.columns[t.Start.Col].origin
		}
	}
	for _, t := range g.Tasks {
		start, ok1 := m.shifted(t.Start, origin)
		length, ok2 := m.shifted(t.Length, 0)
		use, ok3 := m.shifted(t.Use, 0)
		_, longest := m.Range(length)
		_, most := m.Range(use)
		if energy += float64(max(longest, 0)) * float64(max(most, 0)); !ok1 || !ok2 || !ok3 || energy > mostEnergy {
			return r, false
		}
		there := lcg.True.Not()
		if t.Absent.Col != global.None {
			there = Column(t.Absent.Col).AtLeast(1)
		}
		if !t.Absent.Negated {
			there = there.Not()
		}
		if present := m.conjunction(active, there, length.AtLeast(1), use.AtLeast(1)); !m.Holds(present.Not()) {
			r.Tasks = append(r.Tasks, lcg.Task{Start: start, Length: length, Use: use, Present: present})
		}
	}
	m.Work += int64(50 * len(g.Tasks))
	return r, true
}

// conjunction returns a literal that holds exactly where all the given ones do.
func (m *Model) conjunction(lits ...lcg.Lit) lcg.Lit {
	lits = slices.DeleteFunc(lits, m.Holds)
	switch {
	case len(lits) == 0:
		return lcg.True
	case slices.ContainsFunc(lits, func(l lcg.Lit) bool { return m.Holds(l.Not()) }):
		return lcg.True.Not()
	case len(lits) == 1:
		return lits[0]
	}
	all := m.newBinary()
	clause := []lcg.Lit{all}
	for _, l := range lits {
		m.AddClause(all.Not(), l)
		clause = append(clause, l.Not())
	}
	m.AddClause(clause...)
	return all
}

// addOrders gives each pair of a machine's tasks literals that say which comes first.
func (m *Model) addOrders(machine *Machine) {
	tasks := machine.Tasks
	ends := make([]lcg.Shifted, len(tasks))
	for i, t := range tasks {
		ends[i] = m.end(t)
	}
	machine.Before = table[lcg.Lit](len(tasks))
	for i, t := range tasks {
		for j, u := range tasks[:i] {
			first := m.newBinary()
			second := first.Not()
			if t.Present != lcg.True || u.Present != lcg.True {
				second = m.newBinary()
				m.AddClause(first, second, t.Present.Not(), u.Present.Not())
				m.AddClause(first.Not(), second.Not())
				for _, present := range [2]lcg.Lit{t.Present, u.Present} {
					m.AddClause(first.Not(), present)
					m.AddClause(second.Not(), present)
				}
			}
			machine.Before[j][i], machine.Before[i][j] = first, second
			m.Arcs = append(m.Arcs,
				lcg.Arc{From: ends[i].Var, To: u.Start.Var, Gap: ends[i].Offset - u.Start.Offset, When: first},
				lcg.Arc{From: ends[j].Var, To: t.Start.Var, Gap: ends[j].Offset - t.Start.Offset, When: second})
		}
	}
	m.Work += int64(50 * len(tasks) * len(tasks))
}

// end returns the end of a task, which takes a variable of its own if both the start and the length vary.
func (m *Model) end(t lcg.Task) lcg.Shifted {
	offset := t.Start.Offset + t.Length.Offset
	switch start, length := t.Start.Var, t.Length.Var; {
	case length == lcg.Zero:
		return lcg.Shifted{Var: start, Offset: offset}
	case start == lcg.Zero:
		return lcg.Shifted{Var: length, Offset: offset}
	}
	earliest, latest := m.Range(t.Start)
	shortest, longest := m.Range(t.Length)
	end := m.newVar(earliest+shortest, latest+longest)
	terms := []lcg.Term{{Var: end.Neg(), Coef: 1}, {Var: t.Start.Var, Coef: 1}, {Var: t.Length.Var, Coef: 1}}
	if t.Start.Var == t.Length.Var {
		terms = append(terms[:1], lcg.Term{Var: t.Start.Var, Coef: 2})
	}
	m.Rows = append(m.Rows, Row{lcg.True, terms, -int64(offset)})
	return lcg.Shifted{Var: end}
}
