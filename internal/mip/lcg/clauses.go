package lcg

import (
	"cmp"
	"slices"
)

const (
	// slotsPerVar is the most parts into which a domain is cut. Each has watch lists and an activity of its own.
	slotsPerVar = 64
	// The pool of learnt clauses is halved when it reaches a limit, which then grows.
	firstClauseLimit = 3000
	clauseLimitStep  = 300
	mostClauses      = 200_000
	mostLiterals     = 1 << 24
	// keptGlue is the number of decision levels up to which a learnt clause is kept for good.
	keptGlue = 2
)

// slotRange maps the literals x ≥ t of one variable to the slots first + (t − low)>>shift.
type slotRange struct{ first, low, shift int32 }

// watcher wakes a clause when its list's variable reaches min, unless blocker holds.
type watcher struct {
	min     int32
	clause  int32 // a position in the arena, or −1 if the clause has only the blocker left
	blocker Lit
}

// clause describes the literals at arena[at+1:]. arena[at] holds their number and the clause's index.
type clause struct {
	at      int32
	glue    int32 // 0 for a constraint
	lastUse int64
}

type clauseStore struct {
	slots   []slotRange
	watches [][]watcher // two a slot: for a rising lower bound, and a falling upper bound
	arena   []Lit
	clauses []clause

	learnt, clauseLimit int
	rootChanges         int // since the last tidying
	tidiedAt            int64
}

// allotSlots gives v's variable new slots for its bounds on level 0.
func (s *Solver) allotSlots(v Var) {
	lower, upper := s.Proven(v)
	r := slotRange{first: int32(len(s.atoms)), low: lower + 1}
	last := max(upper-r.low, 0)
	for last>>r.shift >= slotsPerVar {
		r.shift++
	}
	s.slots[v>>1] = r
	for k := range last>>r.shift + 1 {
		s.atoms = append(s.atoms, atom{lit: Lit{v, r.low + k<<r.shift}})
		s.watches = append(s.watches, nil, nil)
	}
}

// slot returns the slot of a literal that is open on level 0.
func (s *Solver) slot(l Lit) int32 {
	if l.Var.Negated() {
		l.Min = 1 - l.Min
	}
	r := &s.slots[l.Var>>1]
	return r.first + (l.Min-r.low)>>(r.shift&31)
}

// watch wakes a clause when l fails.
func (s *Solver) watch(l Lit, at int32, blocker Lit) {
	l = l.Not()
	list := &s.watches[2*s.slot(l)+int32(l.Var&1)]
	*list = append(*list, watcher{l.Min, at, blocker})
}

func (s *Solver) literals(at int32) []Lit { return s.arena[at+1 : at+1+int32(s.arena[at].Var)] }

// AddClause requires that one of the literals holds.
func (s *Solver) AddClause(lits ...Lit) {
	s.backtrack(0)
	s.work += int64(10 + 4*len(lits))
	if slices.ContainsFunc(lits, s.holds) {
		return
	}
	open := slices.DeleteFunc(append(s.nogood[:0], lits...), s.fails)
	slices.SortFunc(open, func(a, b Lit) int { return cmp.Or(cmp.Compare(a.Var, b.Var), cmp.Compare(a.Min, b.Min)) })
	open = slices.CompactFunc(open, func(a, b Lit) bool { return a.Var == b.Var })
	s.nogood = open
	switch len(open) {
	case 0:
		s.infeasible = true
	case 1:
		s.set(open[0], reason{})
	default:
		s.attach(open, 0, 0)
	}
}

// attach stores a clause and watches its first two literals. lits may lie further on in the arena.
func (s *Solver) attach(lits []Lit, glue int32, lastUse int64) int32 {
	at := int32(len(s.arena))
	s.arena = append(append(s.arena, Lit{Var(len(lits)), int32(len(s.clauses))}), lits...)
	s.clauses = append(s.clauses, clause{at, glue, lastUse})
	if glue > keptGlue {
		s.learnt++
	}
	lits, watched := s.literals(at), at
	if len(lits) == 2 {
		watched = -1
	}
	s.watch(lits[0], watched, lits[1])
	s.watch(lits[1], watched, lits[0])
	return at
}

// propagateClauses visits the clauses that watch a literal which failed as v rose from old to value.
func (s *Solver) propagateClauses(v Var, old, value int32) bool {
	from, to := s.slot(Lit{v, old + 1}), s.slot(Lit{v, value})
	if from > to {
		from, to = to, from
	}
	s.work += int64(4 + to - from)
	for slot := from; slot <= to; slot++ {
		if list := &s.watches[2*slot+int32(v&1)]; len(*list) > 0 && !s.visit(list, v, old, value) {
			return false
		}
	}
	return true
}

func (s *Solver) visit(watchers *[]watcher, v Var, old, value int32) bool {
	list, lower, kept := *watchers, s.lower, 0
	s.work += int64(2 * len(list))
next:
	for i, w := range list {
		if lower[w.blocker.Var] >= w.blocker.Min || w.min > value || w.min <= old {
			list[kept] = w
			kept++
			continue
		}
		why := reason{implied, int32(v), w.min}
		if w.clause >= 0 {
			lits := s.literals(w.clause)
			if lits[0].Var == v^1 {
				lits[0], lits[1] = lits[1], lits[0]
			}
			s.work += 10
			if w.blocker = lits[0]; lower[w.blocker.Var] >= w.blocker.Min {
				list[kept] = w
				kept++
				continue
			}
			for k := 2; k < len(lits); k++ {
				if l := lits[k]; -lower[l.Var^1] >= l.Min {
					lits[1], lits[k] = l, lits[1]
					s.watch(l, w.clause, w.blocker)
					s.work += int64(6 + k)
					continue next
				}
			}
			s.work += int64(len(lits))
			why = reason{byClause, w.clause, 0}
		}
		list[kept] = w
		kept++
		if !s.set(w.blocker, why) {
			*watchers = append(list[:kept], list[i+1:]...)
			return false
		}
	}
	*watchers = list[:kept]
	return true
}

// crowded reports whether the pool of learnt clauses is due to be halved.
func (s *Solver) crowded() bool {
	return s.learnt >= s.clauseLimit || s.learnt >= firstClauseLimit && len(s.arena) > mostLiterals
}

// untidy reports whether enough has been proven since the last tidying to pay for another.
func (s *Solver) untidy() bool {
	return s.rootChanges > 0 && s.work-s.tidiedAt > 100*int64(len(s.arena)+len(s.watches)+s.arcs)
}

// tidy rebuilds the clauses and arcs without what level 0 has settled, and
// halves a crowded pool. Propagation must have settled on level 0.
func (s *Solver) tidy() {
	s.forgetRootTrail()
	if s.crowded() {
		s.dropStaleClauses()
	}
	for i := range s.watches {
		s.watches[i] = s.watches[i][:0]
	}
	if s.rootChanges > 0 {
		s.refineSlots()
		s.tidyArcs()
	}
	clauses, arena := s.clauses, s.arena
	s.work += int64(3*len(arena) + len(s.watches) + 20*len(clauses))
	s.clauses, s.arena, s.learnt = clauses[:0], arena[:0], 0
	for _, c := range clauses {
		lits := arena[c.at+1 : c.at+1+int32(arena[c.at].Var)]
		if c.glue >= 0 && !slices.ContainsFunc(lits, s.holds) {
			s.attach(slices.DeleteFunc(lits, s.fails), c.glue, c.lastUse)
		}
	}
	s.rootChanges, s.tidiedAt = 0, s.work
}

// dropStaleClauses marks the worse half of the learnt clauses. A clause is the
// better the fewer levels it spans (Audemard and Simon) and the later it took part in a conflict.
func (s *Solver) dropStaleClauses() {
	var candidates []*clause
	for i := range s.clauses {
		if s.clauses[i].glue > keptGlue {
			candidates = append(candidates, &s.clauses[i])
		}
	}
	staleness := func(c *clause) int64 { return (s.conflicts - c.lastUse + 100) * int64(c.glue) }
	slices.SortFunc(candidates, func(a, b *clause) int {
		return cmp.Or(cmp.Compare(staleness(a), staleness(b)), cmp.Compare(b.at, a.at))
	})
	for _, c := range candidates[len(candidates)/2:] {
		c.glue = -1
	}
	s.work += int64(50 * len(candidates))
	s.clauseLimit = min(s.clauseLimit+clauseLimitStep, mostClauses)
}

// refineSlots cuts the domains anew if many have shrunk to a few of their slots. The watch lists must be empty.
func (s *Solver) refineSlots() {
	coarse, wide := 0, 0
	for i, r := range s.slots {
		if lower, upper := s.Proven(Var(2 * i)); r.shift > 0 && lower < upper {
			wide++
			if (upper-lower)>>r.shift < slotsPerVar/4 {
				coarse++
			}
		}
	}
	if 2*coarse <= wide {
		return
	}
	old := s.atoms
	s.atoms, s.watches, s.heap, s.skipped = nil, s.watches[:0], s.heap[:0], s.skipped[:0]
	for i := range s.slots {
		s.allotSlots(Var(2 * i))
	}
	for _, a := range old {
		if a.activity > 0 && !s.holds(a.lit) && !s.fails(a.lit) {
			s.raise(a.lit, a.activity)
		}
	}
	s.work += int64(10 * len(old))
}
