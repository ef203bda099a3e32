package cp

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// greedySpell is the number of conflicts, for each task, that a greedy search for the first solution may take.
const greedySpell = 50

// searcher is a search by clause learning that keeps up with the subsolver's limit and guide.
type searcher struct {
	*lcg.Solver
	owner           *Solver
	limit           int64
	floor           int32
	guides          int
	times, binaries []lcg.Var
}

func (s *Solver) newSearcher() *searcher {
	m := s.model
	p := &searcher{Solver: m.NewSolver(), owner: s, limit: math.MaxInt64, floor: -lcg.MaxValue, guides: -1}
	timed := make([]bool, len(m.Lower))
	mark := func(v lcg.Var) {
		if !timed[v.Index()] && !m.Fixed(v) && !m.Binary(v) && m.Options(v&^1) == nil && !m.Rough(v) {
			timed[v.Index()], p.times = true, append(p.times, v&^1)
		}
	}
	p.OnlyBinaries = len(m.Resources) == 0 && len(m.Machines) > 0
	for _, machine := range m.Machines {
		p.OnlyBinaries = p.OnlyBinaries && machine.Before != nil
		for _, t := range machine.Tasks {
			mark(t.Start.Var)
		}
	}
	for _, r := range m.Resources {
		for _, t := range r.Tasks {
			mark(t.Start.Var)
		}
	}
	for _, a := range m.Arcs {
		if a.When != lcg.True {
			mark(a.From)
		}
	}
	late := map[lcg.Var]bool{}
	for _, t := range m.Costs {
		late[t.Var.Neg()] = true
	}
	for _, v := range p.times {
		if !late[v] {
			p.SetRole(v, lcg.Early)
		}
	}
	for i := range m.Lower {
		if v := lcg.Var(2 * i); m.Binary(v) && !m.Fixed(v) {
			p.binaries = append(p.binaries, v)
		}
	}
	if s.known != nil {
		p.Audit = func(nogood []lcg.Lit) {
			holds := func(l lcg.Lit) bool {
				return l.Var.Index() < len(s.known) && l.In(s.known) || l.Var.Index() >= len(s.known) && l.Min <= 0
			}
			if s.proving && m.Cost(s.known) <= s.limit && !slices.ContainsFunc(nogood, func(l lcg.Lit) bool { return !holds(l) }) {
				s.Blame("a deduction of the constraint search")
			}
		}
	}
	return p
}

// update brings the search up to date.
func (p *searcher) update() {
	s, m := p.owner, p.owner.model
	if s.limit < p.limit {
		p.limit = s.limit
		m.Demand(p.Solver, s.limit)
	}
	if lower, _ := p.Proven(m.Objective); s.floor > max(lower, p.floor) && m.Exact {
		p.floor = s.floor
		p.AddClause(m.Objective.AtLeast(s.floor))
	}
	if p.guides == s.guides {
		return
	}
	// Without a guide, tasks are placed in the order in which they can start. With one, its orders and options come first.
	p.guides = s.guides
	guide, sequence := m.Lower, []lcg.Var(nil)
	if s.guide != nil {
		guide, sequence = s.guide[:len(m.Lower)], slices.Clone(p.binaries)
		p.Guide(guide, true)
	}
	slices.SortStableFunc(p.times, func(a, b lcg.Var) int { return cmp.Compare(a.In(guide), b.In(guide)) })
	p.Sequence(append(sequence, p.times...))
}

// search looks for solutions under an assumption, for about the given work, and offers them.
func (p *searcher) search(assumption lcg.Lit, work int64, source string) (status lcg.Status, used int64) {
	s, before := p.owner, p.Work()
	for status = lcg.Solved; status == lcg.Solved && !s.done; {
		p.update()
		// The first solution is sought by placing one task after another, in every other spell of conflicts.
		p.Greedy = !s.solved && assumption == lcg.True && len(p.times) > 0 && p.Conflicts()/int64(greedySpell*len(p.times))%2 == 0
		if status = p.Search(assumption, before+work-p.Work()); status != lcg.Solved {
			break
		}
		point := p.Point()
		if sure := s.offer(point, source); s.model.Cost(point) <= s.limit {
			s.proving = s.proving && sure
			p.Exclude()
		}
		work -= 4 * int64(s.Problem.NumNonzeros())
	}
	switch status {
	case lcg.Infeasible:
		s.conclude()
	case lcg.Stuck:
		s.done = true
	default:
		lower, _ := p.Proven(s.model.Objective)
		s.raise(lower)
	}
	return status, p.Work() - before
}

// pace is near 1 unless conflicts are so dear that the search cannot hope to learn much.
func (p *searcher) pace() float64 {
	const slowConflict, benefitOfDoubt = turn / 2, 10
	if !p.owner.solved {
		return 1
	}
	return max(1/(1+float64(p.Work())/float64(p.Conflicts()+benefitOfDoubt)/slowConflict), 0.02)
}

// proof searches the whole problem.
type proof struct{ *Solver }

func (p *proof) weight() float64 { return p.prover.pace() }

func (p *proof) run(work int64) int64 {
	_, used := p.prover.search(lcg.True, work, "clause search")
	return used
}

// prober raises the bound by refuting guesses at the objective. The guess is
// the bolder, the cheaper the last ones were beside all that went before.
type prober struct {
	*Solver
	step        int32
	target      lcg.Lit
	used, since int64
}

func (p *prober) weight() float64 {
	if _, upper := p.prover.Proven(p.model.Objective); upper <= p.floor {
		return 0
	} else if !p.solved {
		return 0.05
	}
	return 0.5 * math.Sqrt(p.prover.pace())
}

func (p *prober) run(work int64) int64 {
	var total int64
	for total < work && !p.done {
		_, upper := p.prover.Proven(p.model.Objective)
		if p.target == lcg.True || -p.target.Min < p.floor || -p.target.Min >= upper {
			lower, _ := p.prover.Proven(p.model.Objective)
			lower = max(lower, p.floor)
			p.step = max(min(p.step, (upper-lower+1)/2), 1)
			p.target, p.since = p.model.Objective.AtMost(lower+p.step-1), p.used
		}
		status, used := p.prover.search(p.target, work-total, "objective probing")
		total, p.used = total+used+100, p.used+used
		cost := p.used - p.since
		switch {
		case status == lcg.Refuted && cost <= p.since/4+turn/4:
			p.step *= 2
		case status == lcg.Refuted && cost > p.since:
			p.step = max(p.step/2, 1)
		case status == lcg.Paused && p.step > 1 && cost > 2*p.since+4*turn:
			p.step, p.target = p.step/2, lcg.True
		}
	}
	return total
}
