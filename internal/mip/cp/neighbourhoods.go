package cp

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	// A neighbourhood may take visitWork, and visitFactor times the work of setting it up.
	visitWork   = 3 * turn
	visitFactor = 3
	// largestCopy is the most bytes of a model that gets a second search for its neighbourhoods.
	largestCopy = 500 << 20
)

// neighbourhoods is a large neighbourhood search. It frees some tasks and
// choices of the best solution. The other choices stay, and the other tasks keep
// their order but not their times (a partial order schedule; Godard, Laborie and Nuijten).
type neighbourhoods struct {
	*Solver
	searcher *searcher
	kinds    []kind
	groups   [][]lcg.Task // of the machines and resources
	units    []lcg.Var    // the starts, and an option of each choice
	graph    graph
	barred   bool // for want of memory

	current         *kind
	guard           lcg.Lit
	left            int64
	limitBefore     int64
	used, successAt int64
}

// kind is a way to pick what is freed. Its size adapts so that about half of its neighbourhoods are searched to the end.
type kind struct {
	name         string
	pick         func(free []bool, count int)
	size         float64
	tries, score float64
}

func (n *neighbourhoods) weight() float64 {
	if !n.solved || n.barred || len(n.model.Costs) == 0 || n.searcher != nil && len(n.units) < 2 {
		return 0
	}
	// Beside a local search that sees the whole problem it has little to add, until it shows otherwise.
	if n.successAt == 0 {
		return 0.03 + 0.5*fading(n.used, 0, 20*turn)
	}
	return 0.03 + 4*fading(n.used, n.successAt, 20*turn)
}

func (n *neighbourhoods) prepare() {
	m := n.model
	n.searcher, n.graph = n.newSearcher(), newGraph(m)
	for _, machine := range m.Machines {
		n.groups = append(n.groups, machine.Tasks)
	}
	for _, r := range m.Resources {
		n.groups = append(n.groups, r.Tasks)
	}
	n.units = slices.Clone(n.searcher.times)
	n.kinds = []kind{{name: "related", pick: n.pickRelated}, {name: "random", pick: n.pickRandom}}
	if len(n.units) > 0 {
		n.kinds = append(n.kinds, kind{name: "time window", pick: n.pickWindow})
	} else {
		for _, options := range m.Choices {
			n.units = append(n.units, options[0].Var)
		}
	}
	if len(n.groups) > 2 {
		n.kinds = append(n.kinds, kind{name: "machines", pick: n.pickMachines})
	}
	for k := range n.kinds {
		n.kinds[k].size = min(0.3, 30/float64(len(n.units)+1))
	}
}

func (n *neighbourhoods) run(work int64) (used int64) {
	if n.searcher == nil {
		if n.barred = n.footprint() > largestCopy || !n.Meter.Reserve(n.footprint()); n.barred {
			return 0
		}
		n.prepare()
		return n.searcher.Work()
	}
	if n.current == nil {
		before := n.searcher.Work()
		n.open()
		used = n.searcher.Work() - before + int64(5*len(n.model.Lower))
		n.left, n.limitBefore = visitWork+visitFactor*used+int64(100*len(n.model.Lower)), n.limit
	}
	limit := n.limit
	status, cost := n.searcher.search(n.guard, min(work, n.left), n.current.name+" neighbourhood")
	if used, n.left = used+cost, n.left-cost; n.limit < limit {
		n.successAt = n.used + used
		n.current.score++
	}
	if n.used += used; status == lcg.Refuted || n.left <= 0 {
		k := n.current
		k.tries++
		factor := 1 + max(0.5/math.Sqrt(k.tries), 0.05)
		if status != lcg.Refuted {
			factor = 1 / factor
		}
		k.size, n.current = min(k.size*factor, 0.95), nil
	}
	return used
}

// open picks a kind by its successes, and sets up a neighbourhood of it.
func (n *neighbourhoods) open() {
	total := 0.0
	for k := range n.kinds {
		kind := &n.kinds[k]
		kind.score *= 0.97
		if total += kind.score + 0.3; n.rng.Float64()*total <= kind.score+0.3 {
			n.current = kind
		}
	}
	m, point := n.model, n.guide
	free := make([]bool, len(m.Lower))
	n.current.pick(free, max(2, int(n.current.size*float64(len(n.units)))))
	for _, tasks := range n.groups {
		for _, t := range tasks {
			for _, v := range [...]lcg.Var{t.Present.Var, t.Length.Var, t.Use.Var} {
				if options := m.Options(v); options != nil {
					v = options[0].Var
				}
				free[v.Index()] = free[v.Index()] || free[t.Start.Var.Index()]
			}
		}
	}
	var kept []lcg.Lit
	for _, options := range m.Choices {
		k := slices.IndexFunc(options, func(l lcg.Lit) bool { return l.In(point) })
		if k >= 0 && !slices.ContainsFunc(options, func(l lcg.Lit) bool { return free[l.Var.Index()] }) {
			kept = append(kept, options[k])
		}
	}
	for _, a := range m.Arcs {
		if a.When != lcg.True && !free[a.From.Index()] && !free[a.To.Index()] && !free[a.When.Var.Index()] &&
			a.When.In(point) && a.To.In(point) >= a.From.In(point)+a.Gap && m.ChoiceOf(a.When) < 0 {
			kept = append(kept, a.When)
		}
	}
	n.searcher.update()
	n.guard = n.searcher.Suppose(kept)
	for g, tasks := range n.groups {
		if g >= len(m.Machines) || m.Machines[g].Before == nil {
			n.keepOrder(tasks, free)
		}
	}
}

// keepOrder makes each task that is not free wait for those that ended last before it started.
func (n *neighbourhoods) keepOrder(tasks []lcg.Task, free []bool) {
	point := n.guide
	end := func(t lcg.Task) int32 { return t.Start.In(point) + t.Length.In(point) }
	tasks = slices.DeleteFunc(slices.Clone(tasks), func(t lcg.Task) bool { return free[t.Start.Var.Index()] || !t.Present.In(point) })
	slices.SortStableFunc(tasks, func(a, b lcg.Task) int { return cmp.Compare(end(a), end(b)) })
	for k, t := range tasks {
		latest := int32(math.MinInt32)
		for _, u := range slices.Backward(tasks[:k]) {
			if end(u) <= latest {
				break
			}
			if end(u) <= t.Start.In(point) {
				latest = max(latest, u.Start.In(point))
				n.searcher.AddArc(lcg.Arc{From: u.Start.Var, To: t.Start.Var, Gap: end(u) - u.Start.Var.In(point) - t.Start.Offset, When: n.guard})
			}
		}
	}
}

func (n *neighbourhoods) pickRandom(free []bool, count int) {
	for _, k := range n.rng.Perm(len(n.units))[:count] {
		free[n.units[k].Index()] = true
	}
}

func (n *neighbourhoods) pickWindow(free []bool, count int) {
	slices.SortStableFunc(n.units, func(a, b lcg.Var) int { return cmp.Compare(a.In(n.guide), b.In(n.guide)) })
	first := min(max(n.rng.IntN(len(n.units))-count/2, 0), len(n.units)-count)
	for _, v := range n.units[first : first+count] {
		free[v.Index()] = true
	}
}

func (n *neighbourhoods) pickMachines(free []bool, count int) {
	for _, g := range n.rng.Perm(len(n.groups)) {
		for _, t := range n.groups[g] {
			if count > 0 && t.Present.In(n.guide) && !free[t.Start.Var.Index()] {
				free[t.Start.Var.Index()] = true
				count--
			}
		}
	}
}

// pickRelated frees all the variables of one constraint after another, each near those before: some jobs, some bins, some nurses or days.
func (n *neighbourhoods) pickRelated(free []bool, count int) {
	counts := make([]bool, len(free))
	for _, v := range n.units {
		counts[v.Index()] = true
	}
	reached := make([]bool, len(n.graph.members))
	var frontier []int32
	visit := func(i int32) {
		if free[i] {
			return
		}
		if free[i] = true; counts[i] {
			count--
		}
		for _, c := range n.graph.constraints[i] {
			if !reached[c] {
				reached[c], frontier = true, append(frontier, c)
			}
		}
	}
	for count > 0 {
		if len(frontier) == 0 {
			visit(int32(n.units[n.rng.IntN(len(n.units))].Index()))
			continue
		}
		k := n.rng.IntN(len(frontier))
		c := frontier[k]
		frontier[k], frontier = frontier[len(frontier)-1], frontier[:len(frontier)-1]
		for _, i := range n.graph.members[c] {
			// Of a bin's options only the chosen ones are in it.
			v := lcg.Var(2 * i)
			if choice := n.model.ChoiceOf(v.AtLeast(1)); choice < 0 {
				visit(i)
			} else if n.guide[i] == 1 && count > 0 {
				visit(i)
				visit(int32(n.model.Choices[choice][0].Var.Index()))
			}
		}
	}
}
