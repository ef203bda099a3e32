package discrete

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	// longestEitherOr is the most literals of a clause that says "one of these two comes first, if both are there".
	longestEitherOr = 5
	// mostGated is the most precedences under one literal that are paired up.
	mostGated = 8
)

// eitherOr says that where all of when hold, one of two opposite precedences does.
type eitherOr struct {
	arcs  [2]*precedence
	gates [2]lcg.Lit // each implies its precedence, where when holds
	when  []lcg.Lit
}

// booking is a start time, and the literal that puts it on some machine.
type booking struct {
	start   lcg.Var
	present lcg.Lit
}

// apart says that if two bookings are present, the other comes first or starts at least gap after this one, as before implies.
type apart struct {
	gap     int32
	before  lcg.Lit
	covered bool
}

// findMachines recognises sets of tasks of which each two are kept apart.
func (m *Model) findMachines() {
	if len(m.gated) == 0 {
		return
	}
	occurs := make([][]int32, 2*len(m.Lower))
	for c, lits := range m.Clauses {
		for _, l := range lits {
			occurs[l.Var] = append(occurs[l.Var], int32(c))
		}
	}
	pairs := m.findEitherOrs()
	m.dropIdleOrders(pairs, occurs)
	pairs = m.expandConjunctions(pairs, occurs)

	// A literal belongs to the start that it meets most often.
	votes := map[booking]int{}
	for _, e := range pairs {
		for _, l := range e.when {
			votes[booking{e.arcs[0].from, l}]++
			votes[booking{e.arcs[1].from, l}]++
		}
	}
	for _, a := range m.Arcs {
		if m.ChoiceOf(a.When) >= 0 {
			for _, option := range m.Choices[m.ChoiceOf(a.When)] {
				votes[booking{a.From, option}]++
			}
		}
	}
	var bookings []booking
	var graph []map[int32]*apart
	numbers := map[booking]int32{}
	for _, e := range pairs {
		ends := [2]booking{{start: e.arcs[0].from}, {start: e.arcs[1].from}}
		lean := 0
		for k, l := range e.when {
			ends[k].present = l
			lean += (1 - 2*k) * (votes[booking{ends[0].start, l}] - votes[booking{ends[1].start, l}])
		}
		if lean < 0 {
			ends[0].present, ends[1].present = ends[1].present, ends[0].present
		}
		gaps := [2]int32{e.arcs[0].gapUnder(e.when), e.arcs[1].gapUnder(e.when)}
		if min(gaps[0], gaps[1]) <= 0 || max(gaps[0], gaps[1]) > widest {
			continue
		}
		var at [2]int32
		for k, b := range ends {
			if _, ok := numbers[b]; !ok {
				numbers[b], bookings, graph = int32(len(bookings)), append(bookings, b), append(graph, map[int32]*apart{})
			}
			at[k] = numbers[b]
		}
		if graph[at[0]][at[1]] == nil {
			graph[at[0]][at[1]], graph[at[1]][at[0]] = &apart{gap: gaps[0], before: e.gates[0]}, &apart{gap: gaps[1], before: e.gates[1]}
		}
	}
	m.Work += int64(300 * len(pairs))
	m.coverWithCliques(bookings, graph)
}

func (p *precedence) gapUnder(when []lcg.Lit) int32 {
	for _, e := range p.extras {
		if slices.Contains(when, e.option) {
			return e.gap
		}
	}
	return p.gap
}

// findEitherOrs pairs opposite precedences under a literal and its negation, or under two literals of a clause.
func (m *Model) findEitherOrs() (pairs []eitherOr) {
	under := make([][]*precedence, 2*len(m.Lower))
	for i := range m.gated {
		for _, l := range m.gated[i].when {
			under[l.Var] = append(under[l.Var], &m.gated[i])
		}
	}
	match := func(a, b lcg.Lit, clause []lcg.Lit) {
		if len(under[a.Var]) > mostGated || len(under[b.Var]) > mostGated || !m.Binary(a.Var) || !m.Binary(b.Var) {
			return
		}
		for _, p := range under[a.Var] {
			for _, q := range under[b.Var] {
				if p.from != q.to || p.to != q.from {
					continue
				}
				e := eitherOr{arcs: [2]*precedence{p, q}, gates: [2]lcg.Lit{a, b}}
				for _, l := range clause {
					if l != a && l != b {
						e.when = withLiteral(e.when, l.Not())
					}
				}
				for k, arc := range e.arcs {
					for _, l := range arc.when {
						if l != e.gates[k] {
							e.when = withLiteral(e.when, l)
						}
					}
				}
				if len(e.when) <= 2 {
					pairs = append(pairs, e)
				}
			}
		}
	}
	for i := range m.Lower {
		on := lcg.Var(2 * i).AtLeast(1)
		match(on, on.Not(), nil)
	}
	for _, lits := range m.Clauses {
		for k := 0; k < len(lits) && len(lits) <= longestEitherOr; k++ {
			for _, other := range lits[:k] {
				match(other, lits[k], lits)
			}
		}
	}
	m.Work += int64(20*len(m.Clauses) + 50*len(pairs))
	return pairs
}

func withLiteral(lits []lcg.Lit, l lcg.Lit) []lcg.Lit {
	if slices.Contains(lits, l) {
		return lits
	}
	return append(lits, l)
}

// dropIdleOrders turns off the order literals that nothing gains from, wherever
// their one clause holds without them. The search then need not decide them.
func (m *Model) dropIdleOrders(pairs []eitherOr, occurs [][]int32) {
	// A literal is wanted by each row that it eases, and by the objective.
	wanted := make([]int32, 2*len(m.Lower))
	for _, r := range m.Linear {
		wanted[r.When.Var.Neg()]++
		for _, t := range r.Terms {
			wanted[t.Var.Neg()]++
		}
	}
	pin := func(j int32) { wanted[Column(j)], wanted[Column(j).Neg()] = 2, 2 }
	for j, c := range m.problem.Cost {
		if c != 0 {
			pin(int32(j))
		}
	}
	for _, g := range m.problem.Globals {
		for j := range g.Columns {
			pin(j)
		}
	}
	idle := func(l lcg.Lit) bool { return wanted[l.Var] == 1 && len(occurs[l.Var]) == 1 && !m.spare[l.Var.Index()] }
	// A literal that is turned off must not break a clause that made another one idle, so the clauses share none.
	touched := make([]bool, len(m.Lower))
	for _, e := range pairs {
		a, b := e.gates[0], e.gates[1]
		if !m.Exact || a == b.Not() || !idle(a) || !idle(b) || touched[a.Var.Index()] || touched[b.Var.Index()] || occurs[a.Var][0] != occurs[b.Var][0] {
			continue
		}
		clause := m.Clauses[occurs[a.Var][0]]
		if slices.ContainsFunc(clause, func(l lcg.Lit) bool { return m.spare[l.Var.Index()] }) {
			continue
		}
		m.spare[a.Var.Index()], m.spare[b.Var.Index()] = true, true
		m.AddClause(a.Not(), b.Not())
		for _, l := range clause {
			if touched[l.Var.Index()] = true; l != a && l != b {
				m.AddClause(a.Not(), l.Not())
				m.AddClause(b.Not(), l.Not())
			}
		}
	}
}

// expandConjunctions replaces a lone condition, such as "both are on one machine", by each pair of literals that implies it.
func (m *Model) expandConjunctions(pairs []eitherOr, occurs [][]int32) (expanded []eitherOr) {
	const mostCauses = 64
	for _, e := range pairs {
		count := len(expanded)
		if len(e.when) == 1 && m.ChoiceOf(e.when[0]) < 0 && len(occurs[e.when[0].Var]) <= mostCauses {
			for _, c := range occurs[e.when[0].Var] {
				if lits := m.Clauses[c]; len(lits) <= 3 && len(lits) > 1 && slices.Contains(lits, e.when[0]) {
					cause := eitherOr{arcs: e.arcs, gates: e.gates}
					for _, l := range lits {
						if l != e.when[0] {
							cause.when = append(cause.when, l.Not())
						}
					}
					if len(cause.when) == 2 || m.ChoiceOf(cause.when[0]) >= 0 {
						expanded = append(expanded, cause)
					}
				}
			}
		}
		if len(expanded) == count {
			expanded = append(expanded, e)
		}
	}
	return expanded
}

// coverWithCliques makes a machine of each clique in a greedy cover of the graph's edges.
func (m *Model) coverWithCliques(bookings []booking, graph []map[int32]*apart) {
	budget := 0 // on the size of the machines' tables
	for _, edges := range graph {
		budget += 4 * len(edges)
	}
	for a := range graph {
		neighbours := slices.Sorted(maps.Keys(graph[a]))
		for _, b := range neighbours {
			if graph[a][b].covered || budget < 0 {
				continue
			}
			clique := []int32{int32(a), b}
			candidates := slices.Clone(neighbours)
			slices.SortStableFunc(candidates, func(c, d int32) int { return cmp.Compare(rank(graph[a][c]), rank(graph[a][d])) })
			for _, c := range candidates {
				if !slices.ContainsFunc(clique[1:], func(d int32) bool { return graph[c][d] == nil }) {
					clique = append(clique, c)
				}
			}
			budget -= len(clique)*len(clique) + len(neighbours)
			m.Work += int64(60*len(clique)*len(clique) + 20*len(neighbours))
			m.addClique(clique, bookings, graph)
		}
	}
}

func rank(edge *apart) int {
	if edge.covered {
		return 1
	}
	return 0
}

// addClique adds a machine. Its variables are the starts of its tasks, or their ends if that makes the tasks longer.
func (m *Model) addClique(clique []int32, bookings []booking, graph []map[int32]*apart) {
	n := len(clique)
	machine := Machine{Tasks: make([]lcg.Task, n), Before: table[lcg.Lit](n), Setup: table[int32](n)}
	after, before := slices.Repeat([]int32{widest}, n), slices.Repeat([]int32{widest}, n)
	for i, a := range clique {
		for j, b := range clique {
			if edge := graph[a][b]; i != j {
				edge.covered, machine.Before[j][i], machine.Setup[i][j] = true, edge.before, edge.gap
				after[i], before[j] = min(after[i], edge.gap), min(before[j], edge.gap)
			}
		}
	}
	var gain int64
	for i := range clique {
		gain += int64(before[i] - after[i])
	}
	for i, a := range clique {
		t := lcg.Task{Start: lcg.Shifted{Var: bookings[a].start}, Length: lcg.Shifted{Offset: after[i]}, Use: lcg.Shifted{Offset: 1}, Present: bookings[a].present}
		if gain > 0 {
			t.Start.Offset, t.Length.Offset = -before[i], before[i]
		}
		machine.Tasks[i] = t
	}
	setups := false
	for i, t := range machine.Tasks {
		for j, u := range machine.Tasks {
			if i != j {
				machine.Setup[i][j] += u.Start.Offset - t.Start.Offset - t.Length.Offset
				setups = setups || machine.Setup[i][j] > 0
			}
		}
	}
	if !setups {
		machine.Setup = nil
	}
	m.Machines = append(m.Machines, machine)
}

func table[T any](n int) [][]T {
	cells, rows := make([]T, n*n), make([][]T, n)
	for i := range rows {
		rows[i] = cells[i*n : (i+1)*n]
	}
	return rows
}

// separateValues adds what a machine means for starts that are picked by choices,
// as in "these are all different": at most one of them takes each value.
func (m *Model) separateValues() {
	type taker struct {
		value  int32
		option lcg.Var
	}
	var takers []taker
	for _, machine := range m.Machines {
		takers = takers[:0]
		seen := map[lcg.Lit]bool{}
		for _, t := range machine.Tasks {
			if options := m.Options(t.Start.Var); t.Present == lcg.True && options != nil && !seen[options[0]] {
				seen[options[0]] = true
				start := m.aliases[t.Start.Var]
				for _, option := range options {
					takers = append(takers, taker{start.valueIf(option) + t.Start.Offset, option.Var})
				}
			}
		}
		slices.SortFunc(takers, func(a, b taker) int { return cmp.Or(int(a.value)-int(b.value), int(a.option-b.option)) })
		terms := make([]lcg.Term, len(takers))
		for from, to := 0, 0; from < len(takers); from = to {
			value := takers[from].value
			for ; to < len(takers) && takers[to].value == value; to++ {
				terms[to] = lcg.Term{Var: takers[to].option, Coef: 1}
			}
			if r := (Row{Terms: terms[from:to:to]}); len(r.Terms) > 1 && max(value, -value) < widest/2 {
				r.Limit = 1 - m.Slack(r)
				m.Linear, m.Rows = append(m.Linear, r), append(m.Rows, r)
				m.Work += int64(40 * len(r.Terms))
			}
		}
	}
}
