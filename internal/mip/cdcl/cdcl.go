// Package cdcl searches a mixed-integer problem without an LP, as SAT solvers
// do: by conflict-driven clause learning (Marques-Silva and Sakallah) over
// propagated bounds, with activity-based decisions, saved phases and restarts.
// Where the relaxation says little, as in scheduling and timetabling, it visits
// thousands of nodes for the price of one LP.
//
// It serves any presolved problem, in floating point and on the tree's own domain
// and conflict analysis. Package lcg is the search for problems with tasks or
// bins, which needs exact integers and has propagators for them.
package cdcl

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fathom-mip/fathom/conflict"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// restartUnit is the number of conflicts for one step of the Luby sequence.
	restartUnit = 50
	// longestClause is generous, since a conflict without a clause teaches nothing.
	longestClause = 1000
	// glueMemory is about how many conflicts Glue averages over.
	glueMemory = 300
	// The work of a heap operation, and of undoing a bound change.
	heapWork = 15
	undoWork = 4
	// shortObjective is the most terms of an objective that tightens continuous columns, as a makespan should.
	shortObjective = 8
)

// Status says why Search returned.
type Status uint8

// The ends of a Search.
const (
	Paused    Status = iota // the work is spent
	Assigned                // all integer columns are fixed, and propagation finds no fault
	Exhausted               // no solution under the cutoff is left
)

// Solver is a search that can be resumed. What it has learnt stays valid as
// bounds tighten and the cutoff falls.
type Solver struct {
	p        *model.Problem
	domain   *domain.Domain
	analyzer *conflict.Analyzer
	integers []int32
	order    order
	// phase is the value that each column is tried at: its last, or else the guide's.
	phase     []float64
	decisions []domain.Literal
	learnt    learnt
	levels    []int32 // scratch of backjump
	glue      float64

	objective domain.Reason
	cutoff    float64

	conflicts, restarts, nextRestart int64
	work                             int64
}

// learnt receives the results of conflict analysis.
type learnt struct {
	order    *order
	literals []domain.Literal
	fresh    bool
}

func (l *learnt) Clause(literals []domain.Literal) {
	l.literals, l.fresh = append(l.literals[:0], literals...), true
}
func (l *learnt) Involved(side domain.Side)    { l.order.bump(side.Col(), 1) }
func (l *learnt) Proof([]domain.Term, float64) {} // there is no LP to give one

// New returns a Solver for p, which minimises and has only continuous and integer columns.
func New(p *model.Problem) *Solver {
	n := p.NumCols()
	s := &Solver{p: p, order: newOrder(n), phase: make([]float64, n), cutoff: math.Inf(1), work: int64(10 * (p.NumNonzeros() + n))}
	integer := make([]bool, n)
	for j, kind := range p.Kinds {
		if integer[j] = kind == model.Integer; integer[j] {
			s.integers = append(s.integers, int32(j))
			s.order.insert(int32(j))
			if p.Cost[j] < 0 && p.ColUpper[j] < domain.Huge {
				s.phase[j] = p.ColUpper[j]
			}
		}
	}
	s.domain = domain.New(p, integer, nil)
	s.learnt.order = &s.order
	s.analyzer = conflict.NewAnalyzer(s.domain, &s.learnt)
	s.analyzer.KeepClausesUpTo(longestClause)
	return s
}

// Work returns the effort so far.
func (s *Solver) Work() int64 { return s.work + s.domain.Work + s.analyzer.Work }

// Conflicts returns how many dead ends the search has met.
func (s *Solver) Conflicts() int64 { return s.conflicts }

// Glue returns the mean number of decision levels in recent clauses (Audemard
// and Simon). The lower it is, the sooner the search is likely to be exhausted.
func (s *Solver) Glue() float64 { return s.glue }

func (s *Solver) noteGlue(levels int) {
	s.glue += (float64(levels) - s.glue) / float64(min(s.conflicts, glueMemory))
}

// Bounds returns the current bounds, which fix the integer columns after Assigned.
func (s *Solver) Bounds() (lower, upper []float64) { return s.domain.Lower, s.domain.Upper }

// Proven returns bounds that every solution under the cutoff keeps.
func (s *Solver) Proven() (lower, upper []float64) {
	return s.domain.GlobalLower, s.domain.GlobalUpper
}

// Restrict restarts the search within the given bounds of the integer columns,
// for solutions with Cost·x ≤ cutoff.
func (s *Solver) Restrict(lower, upper []float64, cutoff float64) {
	s.backtrack(0)
	for _, j := range s.integers {
		s.domain.Establish(domain.AtLeast(j, lower[j]))
		s.domain.Establish(domain.AtMost(j, upper[j]))
	}
	s.work += int64(2 * len(s.integers))
	if cutoff >= s.cutoff {
		return
	}
	// A new row, unlike a lowered one, does not inherit the roundoff of a huge first cutoff.
	if !math.IsInf(s.cutoff, 1) {
		s.domain.Remove(s.objective)
	}
	s.cutoff = cutoff
	s.addObjective()
}

// addObjective adds Cost·x ≤ cutoff, scaled so that the row tolerance is below the least cost.
func (s *Solver) addObjective() {
	least, largest := math.Inf(1), 0.0
	for _, c := range s.p.Cost {
		if c != 0 {
			least, largest = min(least, math.Abs(c)), max(largest, math.Abs(c))
		}
	}
	scale := 1.0
	if largest > 0 {
		scale = math.Ldexp(1, -math.Ilogb(min(largest, least/tol.Feasibility)))
	}
	var terms []domain.Term
	for j, c := range s.p.Cost {
		if c != 0 {
			terms = append(terms, domain.NewTerm(int32(j), c*scale))
		}
	}
	s.objective = s.domain.AddRow(terms, s.cutoff*scale, len(terms) <= shortObjective)
	s.work += int64(4 * len(s.p.Cost))
}

// Guide restarts the search towards the point x. Columns that x lifts off their
// lower bound are decided first, until conflicts say otherwise.
func (s *Solver) Guide(x []float64) {
	s.backtrack(0)
	for _, j := range s.integers {
		s.phase[j] = math.Round(x[j])
		if lift := min(x[j]-s.domain.Lower[j], 1); lift > 0 {
			s.order.bump(j, lift)
		}
	}
	s.work += int64(4 * len(s.integers))
}

// Search goes on until about the given work is spent. After Assigned the caller
// must call Exclude or Restrict, lest the same point be found again.
func (s *Solver) Search(work int64) Status {
	d := s.domain
	for limit := s.Work() + work; s.Work() < limit; {
		switch {
		case !d.Propagate():
			if d.Empty {
				return Exhausted
			}
			s.resolve()
		case s.conflicts >= s.nextRestart:
			s.restarts++
			s.nextRestart = s.conflicts + restartUnit*luby(s.restarts)
			s.backtrack(0)
		case !s.decide():
			return Assigned
		}
	}
	return Paused
}

// Exclude records that the point just assigned has no solution under the cutoff.
func (s *Solver) Exclude() {
	// Of several decisions on one side, the last implies the others.
	var literals []domain.Literal
	seen := make(map[domain.Side]bool, len(s.decisions))
	for _, l := range slices.Backward(s.decisions) {
		if !seen[l.Side] {
			seen[l.Side], literals = true, append(literals, l)
		}
	}
	slices.Reverse(literals)
	s.work += int64(heapWork * len(literals))
	s.conflicts++
	s.analyzer.Adopt(literals)
	s.backjump(literals)
}

// decide moves a bound of the most active open column towards its phase. It
// returns false if no column is open.
func (s *Solver) decide() bool {
	d := s.domain
	for ; len(s.order.heap) > 0; s.order.removeTop() {
		s.work += heapWork
		j := s.order.heap[0]
		if d.Fixed(j) {
			continue
		}
		v := min(max(s.phase[j], d.Lower[j]), d.Upper[j])
		l := domain.AtMost(j, v)
		if v > d.Lower[j] {
			l = domain.AtLeast(j, v)
		}
		d.Open()
		d.Assume(l)
		s.decisions = append(s.decisions, l)
		return true
	}
	return false
}

// resolve learns from a failure and backjumps.
func (s *Solver) resolve() {
	s.conflicts++
	s.learnt.fresh = false
	s.analyzer.Propagation()
	s.order.decay()
	if s.learnt.fresh {
		s.backjump(s.learnt.literals)
		return
	}
	// The clause was too long to keep. Try the last decision the other way.
	s.noteGlue(len(s.decisions))
	last := s.decisions[len(s.decisions)-1].Not()
	s.backtrack(len(s.decisions) - 1)
	if s.phase[last.Side.Col()] = last.Value; last.Side.IsUpper() {
		s.phase[last.Side.Col()] = -last.Value
	}
}

// backjump returns to the first level at which the clause forces a bound.
func (s *Solver) backjump(literals []domain.Literal) {
	d := s.domain
	levels := s.levels[:0]
	for _, l := range literals {
		if at := d.Earliest(l, d.Latest[l.Side]); at >= 0 {
			levels = append(levels, d.Trail[at].Level)
		}
	}
	slices.Sort(levels)
	s.levels = slices.Compact(levels)
	s.work += int64(heapWork * len(literals))
	s.noteGlue(len(s.levels))
	if n := len(s.levels); n > 1 {
		s.backtrack(int(s.levels[n-2]))
	} else {
		s.backtrack(0)
	}
}

// backtrack undoes the levels below the given one, and saves their values as phases.
func (s *Solver) backtrack(level int) {
	d := s.domain
	for at := len(d.Trail) - 1; at >= 0 && int(d.Trail[at].Level) > level; at-- {
		s.work += undoWork
		if j := d.Trail[at].Side.Col(); d.Integer[j] {
			s.phase[j] = min(max(s.phase[j], d.Lower[j]), d.Upper[j])
			s.order.insert(j)
		}
	}
	d.Backtrack(level)
	s.decisions = s.decisions[:level]
}

// luby returns the i-th term, from 1, of the sequence 1, 1, 2, 1, 1, 2, 4, … of Luby, Sinclair and Zuckerman.
func luby(i int64) int64 {
	for {
		half := int64(1) << (bits.Len64(uint64(i)) - 1)
		if i == 2*half-1 {
			return half
		}
		i -= half - 1
	}
}
