// Package lcg searches over integer variables without an LP, by lazy clause
// generation (Ohrimenko, Stuckey and Codish): propagators tighten bounds and
// explain themselves, and each dead end is resolved into a clause, as in a SAT
// solver. Literals are bounds, so none has to be created, and an explanation is
// only as strong as the conflict needs it to be.
//
// All arithmetic is exact. Variables and constraints are added between searches.
package lcg

import "slices"

// longestTrail ends a search whose propagation creeps through a huge domain.
const longestTrail = 1 << 22

// event is one bound change on the trail.
type event struct {
	v          Var
	old, value int32
	previous   int32 // the position of v's earlier change, or −1
	level      int32
	repeats    int32 // v's earlier changes on this level
	reason     reason
}

// level records where a decision level starts.
type level struct{ trail, stored, skipped, cursor int32 }

// Solver is a search that can be resumed. What it has learnt stays valid as constraints are added.
type Solver struct {
	// Audit, if not nil, is given each deduction and learnt clause, as literals that cannot all hold.
	Audit func(nogood []Lit)

	lower, root []int32 // by Var: the bound now, and on level 0
	latest      []int32 // by Var: the position of its last change, or −1
	trail       []event
	levels      []level
	head        int   // the first event that is not yet propagated
	stored      []Lit // explanations that were given at once
	conflict    []Lit // literals that hold and cannot all hold
	infeasible  bool
	assumption  Lit // the decision of level 1, unless it is True
	guard       Lit // the assumption that stands for supposed
	supposed    []Lit

	clauseStore
	arcStore
	linearStore
	resourceStore
	analysis
	brancher

	restarts        restarts
	work, conflicts int64
}

// New returns a Solver whose only variable is Zero.
func New() *Solver {
	s := &Solver{}
	s.increment, s.clauseLimit = 1, firstClauseLimit
	s.NewVar(0, 0)
	return s
}

// Reserve makes room for n more variables.
func (s *Solver) Reserve(n int) {
	s.lower, s.root = slices.Grow(s.lower, 2*n), slices.Grow(s.root, 2*n)
	s.latest, s.inClause = slices.Grow(s.latest, 2*n), slices.Grow(s.inClause, 2*n)
	s.trail = slices.Grow(s.trail, n)
	s.out, s.gated = slices.Grow(s.out, 2*n), slices.Grow(s.gated, 2*n)
	s.occurs, s.wakes = slices.Grow(s.occurs, 2*n), slices.Grow(s.wakes, 2*n)
	s.watches, s.atoms, s.slots = slices.Grow(s.watches, 2*n+n/2), slices.Grow(s.atoms, n+n/4), slices.Grow(s.slots, n)
}

// NewVar adds a variable with the given bounds, which must lie within ±MaxValue.
func (s *Solver) NewVar(lower, upper int32) Var {
	s.backtrack(0)
	v := Var(len(s.lower))
	s.lower, s.root = append(s.lower, lower, -upper), append(s.root, lower, -upper)
	s.latest, s.inClause = append(s.latest, -1, -1), append(s.inClause, -1, -1)
	s.out, s.gated = append(s.out, nil, nil), append(s.gated, nil, nil)
	s.occurs, s.wakes = append(s.occurs, nil, nil), append(s.wakes, nil, nil)
	s.phase, s.roles = append(s.phase, min(max(0, lower), upper)), append(s.roles, Plain)
	s.slots = append(s.slots, slotRange{})
	s.allotSlots(v)
	s.infeasible = s.infeasible || lower > upper
	s.work += 20
	return v
}

// NumVars returns the number of variables, Zero included.
func (s *Solver) NumVars() int { return len(s.phase) }

// Work returns the effort so far.
func (s *Solver) Work() int64 { return s.work }

// Conflicts returns how many dead ends the search has met.
func (s *Solver) Conflicts() int64 { return s.conflicts }

// Proven returns bounds on v that every solution keeps.
func (s *Solver) Proven(v Var) (lower, upper int32) { return s.root[v], -s.root[v^1] }

// Point returns the value of each variable, after a search has ended in Solved.
func (s *Solver) Point() []int32 {
	point := make([]int32, s.NumVars())
	for i := range point {
		point[i] = s.lower[2*i]
	}
	s.work += int64(len(point))
	return point
}

func (s *Solver) upper(v Var) int32 { return -s.lower[v^1] }
func (s *Solver) holds(l Lit) bool  { return s.lower[l.Var] >= l.Min }
func (s *Solver) fails(l Lit) bool  { return -s.lower[l.Var^1] < l.Min }

// set makes l hold, which it does not yet. It returns false, and leaves a conflict, if it cannot.
func (s *Solver) set(l Lit, why reason) bool {
	v := l.Var
	if s.Audit != nil && why.kind != decided {
		s.Audit(append(s.explain(nil, why, l, int32(len(s.trail))), l.Not()))
	}
	if upper := s.upper(v); l.Min > upper {
		s.conflict = s.explain(append(s.conflict[:0], v.AtMost(upper)), why, Lit{v, upper + 1}, int32(len(s.trail)))
		return false
	}
	e := event{v: v, old: s.lower[v], value: l.Min, previous: s.latest[v], level: int32(len(s.levels)), reason: why}
	if e.previous >= 0 && s.trail[e.previous].level == e.level {
		e.repeats = s.trail[e.previous].repeats + 1
	}
	s.lower[v], s.latest[v] = l.Min, int32(len(s.trail))
	s.trail = append(s.trail, e)
	if e.level == 0 {
		s.root[v] = l.Min
	}
	s.work += 8
	if len(s.occurs[v]) > 0 {
		s.useSlack(v, int64(l.Min-e.old))
	}
	return true
}

// propagate tightens bounds, with the cheap propagators first, until none gives
// more or the work reaches limit. It returns false at a conflict.
func (s *Solver) propagate(limit int64) bool {
	for s.work < limit && len(s.trail) < longestTrail {
		switch {
		case s.head < len(s.trail):
			at := s.head
			s.head++
			v, old, value := s.trail[at].v, s.trail[at].old, s.trail[at].value
			if !s.propagateClauses(v, old, value) {
				return false
			}
			if s.latest[v] != int32(at) {
				continue // a later event does the rest
			}
			if !s.propagateArcs(v) {
				return false
			}
			for _, r := range s.wakes[v] {
				s.resourceQueue.push(r)
			}
		case !s.rowQueue.empty():
			if !s.propagateRow(s.rowQueue.pop()) {
				return false
			}
		case !s.resourceQueue.empty():
			if !s.resources[s.resourceQueue.pop()].propagate() {
				return false
			}
		default:
			return true
		}
	}
	return true
}

// settled reports whether propagation has nothing left to do.
func (s *Solver) settled() bool {
	return s.head == len(s.trail) && s.rowQueue.empty() && s.resourceQueue.empty()
}

// open starts a level. Propagation must have settled.
func (s *Solver) open() {
	if len(s.levels) == 0 {
		s.forgetRootTrail()
	}
	s.levels = append(s.levels, level{int32(len(s.trail)), int32(len(s.stored)), int32(len(s.skipped)), s.cursor})
}

// forgetRootTrail drops the events of level 0, which no analysis reads.
func (s *Solver) forgetRootTrail() {
	for i := range s.trail {
		s.latest[s.trail[i].v] = -1
	}
	s.rootChanges += len(s.trail)
	s.trail, s.stored, s.head = s.trail[:0], s.stored[:0], 0
}

// backtrack undoes the levels deeper than the given one.
func (s *Solver) backtrack(to int) {
	if to >= len(s.levels) {
		return
	}
	start := s.levels[to]
	for at := len(s.trail) - 1; at >= int(start.trail); at-- {
		e := &s.trail[at]
		if !s.guided {
			s.savePhase(e.v, e.value)
		}
		s.lower[e.v], s.latest[e.v] = e.old, e.previous
		for _, o := range s.occurs[e.v] {
			s.rows[o.row].slack += o.coef * int64(e.value-e.old)
		}
	}
	s.work += 3 * int64(len(s.trail)-int(start.trail))
	s.trail, s.stored, s.levels = s.trail[:start.trail], s.stored[:start.stored], s.levels[:to]
	s.head, s.cursor = len(s.trail), start.cursor
	s.restoreSkipped(int(start.skipped))
	s.rowQueue.clear()
	s.resourceQueue.clear()
}

// queue is a first-in, first-out set of small numbers.
type queue struct {
	items  []int32
	head   int
	queued []bool
}

// grow admits one more number, and queues it.
func (q *queue) grow() {
	q.queued = append(q.queued, false)
	q.push(int32(len(q.queued) - 1))
}

func (q *queue) empty() bool { return q.head == len(q.items) }

func (q *queue) push(i int32) {
	if !q.queued[i] {
		q.queued[i] = true
		q.items = append(q.items, i)
	}
}

func (q *queue) pop() int32 {
	i := q.items[q.head]
	q.queued[i] = false
	if q.head++; q.empty() {
		q.items, q.head = q.items[:0], 0
	}
	return i
}

func (q *queue) clear() {
	for !q.empty() {
		q.pop()
	}
}
