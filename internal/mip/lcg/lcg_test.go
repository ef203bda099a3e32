package lcg

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
)

var cases = flag.Int("cases", 600, "number of random cases")

// puzzle is a small problem, with a judge of points that is written apart from the propagators.
type puzzle struct {
	*rand.Rand
	s            *Solver
	lower, upper []int32
	checks       []func(point []int32) bool
	posts        []func()
}

func (p *puzzle) between(lower, upper int) int32 { return int32(lower + p.IntN(upper-lower+1)) }

func (p *puzzle) newVar(lower, upper int32) Var {
	p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
	return p.s.NewVar(lower, upper)
}

func (p *puzzle) anyVar() Var { return Var(p.between(2, 2*len(p.lower)-1)) }

func (p *puzzle) anyLit() Lit {
	v := p.anyVar()
	lower, upper := p.s.Proven(v)
	return v.AtLeast(p.between(int(lower), int(upper)) + 1)
}

func (p *puzzle) condition() Lit {
	if p.IntN(3) == 0 {
		return True
	}
	return p.anyLit()
}

func (p *puzzle) require(post func(), check func([]int32) bool) {
	p.posts, p.checks = append(p.posts, post), append(p.checks, check)
}

func (p *puzzle) addArc(a Arc) {
	p.require(func() { p.s.AddArc(a) }, func(x []int32) bool { return !a.When.In(x) || a.To.In(x) >= a.From.In(x)+a.Gap })
}

func (p *puzzle) addClause(lits ...Lit) {
	p.require(func() { p.s.AddClause(lits...) }, func(x []int32) bool {
		return slices.ContainsFunc(lits, func(l Lit) bool { return l.In(x) })
	})
}

func (p *puzzle) addRow() {
	var terms []Term
	var limit int64
	for _, i := range p.Perm(len(p.lower))[:min(len(p.lower), 2+p.IntN(4))] {
		t := Term{Var(2*i + p.IntN(2)), int64(p.between(1, 5))}
		lower, upper := p.s.Proven(t.Var)
		terms, limit = append(terms, t), limit+t.Coef*int64(p.between(int(lower+upper)/2, int(upper)))
	}
	when := p.condition()
	p.require(func() { p.s.AddLinear(when, terms, limit) }, func(x []int32) bool {
		var sum int64
		for _, t := range terms {
			sum += t.Coef * int64(t.Var.In(x))
		}
		return !when.In(x) || sum <= limit
	})
}

// size returns a constant or, now and then, a variable.
func (p *puzzle) size(lower, upper int) Shifted {
	if p.IntN(10) == 0 {
		return Shifted{p.newVar(0, 1), p.between(lower-1, upper-1)}
	}
	return Shifted{Offset: p.between(lower, upper)}
}

func (p *puzzle) tasks(n int, horizon int32, mostUse int) (tasks []Task) {
	for range n {
		t := Task{Length: p.size(1, 4), Use: Shifted{Offset: 1}}
		release := p.between(0, int(horizon)/2)
		t.Start = Shifted{p.newVar(release-3, min(release+p.between(1, 6), horizon)-3), 3}
		if mostUse > 1 {
			t.Use = p.size(1, mostUse)
		}
		if p.IntN(5) == 0 {
			t.Present = p.newVar(0, 1).AtLeast(1)
		}
		tasks = append(tasks, t)
	}
	return tasks
}

func within(tasks []Task, capacity Shifted) func([]int32) bool {
	return func(x []int32) bool {
		for _, t := range tasks {
			var load int32
			for _, u := range tasks {
				if at := t.Start.In(x); u.Present.In(x) && u.Start.In(x) <= at && at < u.Start.In(x)+u.Length.In(x) {
					load += u.Use.In(x)
				}
			}
			if load > capacity.In(x) {
				return false
			}
		}
		return true
	}
}

// addOrderedMachine has a literal for each pair of four tasks.
func (p *puzzle) addOrderedMachine() {
	tasks := p.tasks(4, 9, 1)
	before := make([][]Lit, len(tasks))
	for i := range tasks {
		before[i] = make([]Lit, len(tasks))
		tasks[i].Length, tasks[i].Present = Shifted{Offset: max(tasks[i].Length.Offset, 1)}, True
		for j, u := range tasks[:i] {
			before[j][i] = p.newVar(0, 1).AtLeast(1)
			before[i][j] = before[j][i].Not()
			p.addArc(Arc{tasks[i].Start.Var, u.Start.Var, tasks[i].Length.Offset, before[j][i]})
			p.addArc(Arc{u.Start.Var, tasks[i].Start.Var, u.Length.Offset, before[i][j]})
		}
	}
	p.require(func() { p.s.AddDisjunctive(tasks, before) }, within(tasks, Shifted{Offset: 1}))
}

func newPuzzle(seed uint64) *puzzle {
	p := &puzzle{Rand: rand.New(rand.NewPCG(seed, 0)), s: New(), lower: []int32{0}, upper: []int32{0}}
	extras := p.IntN(3)
	switch seed % 4 {
	case 0:
		for range 6 {
			lower := p.between(-3, 3)
			p.newVar(lower, lower+p.between(1, 3))
		}
		extras = 6 + p.IntN(8)
	case 1:
		tasks := p.tasks(4+p.IntN(2), 10, 1)
		p.require(func() { p.s.AddDisjunctive(tasks, nil) }, within(tasks, Shifted{Offset: 1}))
	case 2:
		tasks, capacity := p.tasks(5, 5, 3), p.size(3, 4)
		p.require(func() { p.s.AddCumulative(tasks, capacity) }, within(tasks, capacity))
	case 3:
		p.addOrderedMachine()
	}
	for range extras {
		switch p.IntN(3) {
		case 0:
			p.addClause(p.anyLit(), p.anyLit(), p.anyLit())
		case 1:
			p.addArc(Arc{p.anyVar(), p.anyVar(), p.between(-3, 2), p.condition()})
		case 2:
			p.addRow()
		}
	}
	return p
}

// solutions tries every point. It returns false if there are too many.
func (p *puzzle) solutions() (all [][]int32, ok bool) {
	size := 1
	for i := range p.lower {
		size *= int(p.upper[i] - p.lower[i] + 1)
	}
	if size > 30_000 {
		return nil, false
	}
	for x := slices.Clone(p.lower); size > 0; size-- {
		if !slices.ContainsFunc(p.checks, func(check func([]int32) bool) bool { return !check(x) }) {
			all = append(all, slices.Clone(x))
		}
		for i := range x {
			if x[i]++; x[i] <= p.upper[i] {
				break
			}
			x[i] = p.lower[i]
		}
	}
	return all, true
}

// TestAgainstEnumeration checks each deduction and each learnt clause against
// all solutions, and each answer under random assumptions.
func TestAgainstEnumeration(t *testing.T) {
	var conflicts int64
	for seed := range uint64(*cases) {
		p := newPuzzle(seed)
		left, ok := p.solutions()
		if !ok {
			continue
		}
		s, n := p.s, len(p.lower)
		var supposed []Lit
		keeps := func(x []int32, lits []Lit) bool {
			return !slices.ContainsFunc(lits, func(l Lit) bool { return !l.In(x) })
		}
		s.Audit = func(nogood []Lit) {
			var own []Lit
			for _, l := range nogood {
				if l == s.guard && l != True {
					own = append(own, supposed...)
				} else if l.Var.Index() >= n && l.Min > 0 {
					return // an earlier guard, which is false
				} else if l.Var.Index() < n {
					own = append(own, l)
				}
			}
			if k := slices.IndexFunc(left, func(x []int32) bool { return keeps(x, own) }); k >= 0 {
				t.Fatalf("seed %d: %v excludes the solution %v", seed, nogood, left[k])
			}
		}
		for _, post := range p.posts {
			post()
		}
		for round := 0; round < 30; round++ {
			assumption, lits := True, []Lit(nil)
			if round%3 == 1 {
				assumption = p.anyLit()
				lits = []Lit{assumption}
			} else if round%3 == 2 {
				lits = []Lit{p.anyLit(), p.anyLit()}
				assumption, supposed = s.Suppose(lits), lits
			} else if round > 0 {
				s.AddClause(s.guard.Not())
			}
			for i := range n {
				s.Prefer(Var(2*i), p.between(int(p.lower[i]), int(p.upper[i])))
			}
			status := Paused
			for status == Paused {
				status = s.Search(assumption, 300)
			}
			if status != Solved {
				if slices.ContainsFunc(left, func(x []int32) bool { return status != Refuted || keeps(x, lits) }) {
					t.Fatalf("seed %d: status %d under %v, but there is a solution", seed, status, lits)
				}
				continue
			}
			point := s.Point()[:n]
			k := slices.IndexFunc(left, func(x []int32) bool { return slices.Equal(x, point) })
			if k < 0 || !keeps(point, lits) {
				t.Fatalf("seed %d: %v is no new solution under %v", seed, point, lits)
			}
			if round%3 == 2 {
				continue
			}
			left = slices.Delete(left, k, k+1)
			s.Exclude()
			if round%7 == 6 && s.Propagate(1<<30) == Paused {
				s.learnt = s.clauseLimit
				s.tidy()
			}
		}
		conflicts += s.Conflicts()
	}
	if conflicts < int64(*cases) {
		t.Errorf("only %d conflicts", conflicts)
	}
}

// TestPigeonholes runs long enough to halve the pool of clauses.
func TestPigeonholes(t *testing.T) {
	const holes, pool = 6, 50
	s := New()
	s.clauseLimit = pool
	var taken [holes][]Term
	for range holes + 1 {
		var somewhere []Lit
		for h := range holes {
			v := s.NewVar(0, 1)
			somewhere, taken[h] = append(somewhere, v.AtLeast(1)), append(taken[h], Term{v, 1})
		}
		s.AddClause(somewhere...)
	}
	for _, terms := range taken {
		s.AddLinear(True, terms, 1)
	}
	if status := s.Search(True, 1<<40); status != Infeasible || s.clauseLimit == pool {
		t.Errorf("status %d after %d conflicts, with a pool of %d", status, s.Conflicts(), s.clauseLimit)
	}
}

func TestCycleInHugeDomainIsFoundAtOnce(t *testing.T) {
	s := New()
	x, y, on := s.NewVar(0, MaxValue), s.NewVar(0, MaxValue), s.NewVar(0, 1).AtLeast(1)
	s.AddArc(Arc{x, y, 1, True})
	s.AddArc(Arc{y, x, 0, on})
	if status := s.Search(on, 10_000); status != Refuted {
		t.Errorf("status %d, want Refuted", status)
	}
}

func TestCreepingRowsEndTheSearch(t *testing.T) {
	s := New()
	x, y := s.NewVar(0, MaxValue), s.NewVar(0, MaxValue)
	s.AddLinear(True, []Term{{x, 1}, {y.Neg(), 1}}, -1)
	s.AddLinear(True, []Term{{y, 1}, {x.Neg(), 1}}, 0)
	if status := s.Search(True, 1000); status != Paused || s.Work() > 2000 {
		t.Errorf("status %d after work %d, want a pause at 1000", status, s.Work())
	}
}
