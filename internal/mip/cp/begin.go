package cp

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/cp/blocks"
	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/cp/packing"
	"github.com/fathom-mip/fathom/internal/mip/cp/schedule"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/model"
)

// prospect is what the subsolver may hope for, from a problem's shape.
type prospect uint8

const (
	hopeless prospect = iota
	possible          // worth a closer look once the tree has worked for a while
	likely            // worth a look at once
	certain           // it has found machines, resources, a packing or blocks
)

const (
	// fewestDisjunctions is the number of conditional precedences from which a problem counts as a schedule.
	fewestDisjunctions = 12
	// largestPossible is the most nonzeros of a problem that is translated on the off chance.
	largestPossible = 1_000_000
)

// glance looks for tasks, for rows that switch a difference of two columns, for choices that cost nothing, and for choices under many rules.
func glance(p *model.Problem) prospect {
	for _, g := range p.Globals {
		if g.Kind == global.Circuit {
			return hopeless
		}
	}
	if p.Lazy != nil || len(p.Sets) > 0 {
		return hopeless
	}
	if len(p.Globals) > 0 {
		return likely
	}
	binary := func(j int32) bool { return p.Kinds[j] == model.Integer && p.ColLower[j] > -1 && p.ColUpper[j] < 2 }
	conditional := make([]bool, p.NumRows())
	for _, in := range p.Indicators {
		conditional[in.Row] = true
	}
	differences, options, freeOptions := 0, 0, 0
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		general, sum, size, largest := 0, 0.0, 0.0, 0.0
		choice, free := p.RowLower[i] == p.RowUpper[i] && len(index) > 1, true
		for k, j := range index {
			if binary(j) {
				largest, choice, free = max(largest, math.Abs(value[k])), choice && value[k] == p.RowLower[i], free && p.Cost[j] == 0
			} else {
				general, sum, size, choice = general+1, sum+value[k], math.Abs(value[k]), false
			}
			if general > 3 {
				break
			}
		}
		if choice {
			if options += len(index); free {
				freeOptions += len(index)
			}
		}
		switched := (conditional[i] || largest > 2*size) && p.RowLower[i] != p.RowUpper[i]
		if switched && (general == 2 && sum == 0 || general == 3 && math.Abs(sum) == size) {
			differences++
		}
	}
	switch {
	case differences >= fewestDisjunctions && 10*differences >= p.NumRows(), 2*freeOptions > p.NumCols():
		return likely
	case p.NumNonzeros() > largestPossible:
	case 4*options > p.NumCols() && options <= p.NumCols() && 2*p.NumRows() > p.NumCols():
		return likely
	case 2*p.NumIntegers() > p.NumCols():
		return possible
	}
	return hopeless
}

// translationWork is about the work of translating a problem and finding its structure.
func (s *Solver) translationWork() int64 {
	return 300 * int64(s.Problem.NumNonzeros()+s.Problem.NumCols())
}

// footprint is about the bytes that the model and one search of it take.
func (s *Solver) footprint() int64 {
	size := 100*int64(s.Problem.NumNonzeros()) + 500*int64(s.Problem.NumCols())
	for _, g := range s.Problem.Globals {
		n := int64(len(g.Tasks))
		if size += 2000 * n; g.Kind == global.NoOverlap {
			size += min(500*n*n, 2e8)
		}
	}
	return size
}

// begin translates the problem and picks the strategies, and returns the work
// that it has done. Unless the problem is a likely one, it first saves up that work.
func (s *Solver) begin(work int64) int64 {
	if s.prospect == possible && s.yield.saved < s.translationWork() {
		s.yield.saved += work
		return work
	}
	if !s.Meter.Reserve(s.footprint()) {
		s.done = true
		return 0
	}
	m := discrete.Translate(s.Problem, s.Meter)
	if m == nil {
		s.done = true
		return 0
	}
	if s.model = m; m.Infeasible {
		s.conclude()
		return m.Work
	} else if math.IsInf(m.Value(0), 0) {
		s.done = true
		return m.Work
	}
	if m.Exact && m.Unit == 1 && len(m.Costs) > 0 {
		s.Lattice(m.Value(0), m.Step())
	}
	network := schedule.Find(m)
	if network != nil {
		m.Rows = append(m.Rows, network.LoadRows()...)
	}
	work = m.Work - s.yield.saved
	timed := len(m.Resources) > 0 || slices.ContainsFunc(m.Machines, func(machine discrete.Machine) bool {
		return (len(machine.Tasks) > 2 || m.HasGlobals()) && m.Options(machine.Tasks[0].Start.Var) == nil
	}) || m.Disjunctions() >= fewestDisjunctions/2
	s.findKnown()
	var p *packing.Packing
	if (network == nil || !network.Makespan()) && !s.Meter.Stopped() {
		p = packing.Find(m, func() *lcg.Solver { return s.searcher().Solver })
	}
	switch {
	case p != nil:
		s.add(&packer{Solver: s, packing: p})
		s.addRelaxations(p.Relaxations()...)
		work, s.prospect = max(work+p.Work, 0), certain
		s.add(&lateStart{Solver: s, at: s.spent + work + s.translationWork()/4})
		return work
	case !timed:
		d, cost := blocks.Find(m)
		if s.done = d == nil; !s.done {
			s.add(&pricer{Solver: s, blocks: d})
			s.prospect, s.yield.doubtful = certain, !d.Sequences()
		}
		return max(work+cost, 0)
	case network != nil:
		s.add(&scheduler{Solver: s, network: network, search: network.NewSearch(s.Seed)})
		if balance := network.Balance(); balance != nil {
			s.addRelaxations(balance)
		}
	}
	s.prospect = certain
	return max(work+s.addClauseSearches(), 0)
}

// addClauseSearches returns the work of setting them up.
func (s *Solver) addClauseSearches() int64 {
	s.add(&prober{Solver: s, step: 1})
	s.add(&proof{s})
	s.add(&neighbourhoods{Solver: s})
	return s.searcher().Work()
}

// lateStart adds the clause searches once the other strategies have had about
// as much work as setting those up takes. A packing is often settled by then.
type lateStart struct {
	*Solver
	at      int64
	started bool
}

func (l *lateStart) weight() float64 {
	if l.started || l.spent < l.at {
		return 0
	}
	return 100
}

func (l *lateStart) run(int64) int64 {
	l.started = true
	return l.addClauseSearches()
}

// searcher returns the search of the whole model, which it makes at the first call.
func (s *Solver) searcher() *searcher {
	if s.prover == nil {
		s.prover = s.newSearcher()
	}
	return s.prover
}

// findKnown completes the debug solution to a point of the model. That there is none is a fault in itself.
func (s *Solver) findKnown() {
	const effort = 1 << 28
	if s.Known == nil {
		return
	}
	hints, kept := s.model.Hints(s.Known)
	if !kept || !s.model.Exact {
		return
	}
	value := s.Problem.Offset
	for j, c := range s.Problem.Cost {
		value += c * s.Known[j]
	}
	slack := 1e-6 * (1 + math.Abs(value))
	if s.Problem.Maximize {
		slack = -slack
	}
	solver := s.model.NewSolver()
	s.model.Demand(solver, s.model.CostLimit(value+slack))
	for _, l := range hints {
		solver.AddClause(l)
	}
	switch solver.Search(lcg.True, effort) {
	case lcg.Solved:
		if !s.Meter.Stopped() {
			s.known = solver.Point()
		}
	case lcg.Infeasible:
		s.Blame("the integer model of the constraint search")
	}
}
