package lcg

import (
	"math"
	"slices"
)

// deepestProof is how far back the proof that a literal is redundant may reach.
const deepestProof = 24

type reasonKind int32

const (
	decided    reasonKind = iota
	implied               // by the literal {a, b}
	byClause              // at position a of the arena
	byArc                 // out[a][b]
	againstArc            // out[a][b] cannot hold
	byRow                 // rows[a], on its term b
	byStored              // stored[a:b]
)

// reason is why a bound holds. Most are turned into literals only if a conflict asks.
type reason struct {
	kind reasonKind
	a, b int32
}

// mark is what the analysis of one conflict knows of an event.
type mark struct {
	stamp  int64 // the conflict that the rest belongs to
	needed int32 // the bound that the conflict needs of it, or unneeded
	proven int32 // the bound up to which it follows from the clause, or unneeded
	failed bool  // it does not follow
}

const unneeded = math.MinInt32

type analysis struct {
	marks      []mark  // by position
	earlier    []int32 // the needed events below the conflict's level
	inClause   []int32 // by Var: its event in the clause, or −1
	levelStamp []int64
	unresolved int // the needed events on the conflict's level
	assumed    bool
	nogood     []Lit
	stack      []Lit
	raised     []raisedTerm
	glue       float64
}

// lowerAt returns the lower bound that v had before the position at.
func (s *Solver) lowerAt(v Var, at int32) int32 {
	value := s.lower[v]
	for p := s.latest[v]; p >= at; p = s.trail[p].previous {
		value = s.trail[p].old
	}
	return value
}

// earliest returns the position at which l came to hold, which was below level 0.
func (s *Solver) earliest(l Lit) int32 {
	at := s.latest[l.Var]
	for s.trail[at].old >= l.Min {
		at = s.trail[at].previous
	}
	return at
}

// explain appends literals from before the position at that imply l.
func (s *Solver) explain(into []Lit, why reason, l Lit, at int32) []Lit {
	switch why.kind {
	case implied:
		return append(into, Lit{Var(why.a), why.b})
	case byClause:
		for _, other := range s.literals(why.a) {
			if other.Var != l.Var {
				into = append(into, other.Not())
			}
		}
	case byArc:
		a := &s.out[why.a][why.b]
		return append(into, a.when, Lit{Var(why.a), l.Min - a.gap})
	case againstArc:
		return s.explainAgainstArc(into, Var(why.a), &s.out[why.a][why.b], at)
	case byRow:
		return s.explainRow(into, &s.rows[why.a], why.b, l, at)
	case byStored:
		return append(into, s.stored[why.a:why.b]...)
	}
	return into
}

// deduce makes l hold because of the literals stored from the position from on.
func (s *Solver) deduce(l Lit, from int) bool {
	s.work += int64(2 * (len(s.stored) - from))
	return s.holds(l) || s.set(l, reason{byStored, int32(from), int32(len(s.stored))})
}

// fail records a conflict, and returns false.
func (s *Solver) fail(nogood []Lit) bool {
	if s.Audit != nil {
		s.Audit(nogood)
	}
	s.conflict = append(s.conflict[:0], nogood...)
	return false
}

func (s *Solver) markAt(at int32) *mark {
	m := &s.marks[at]
	if m.stamp != s.conflicts {
		*m = mark{stamp: s.conflicts, needed: unneeded, proven: unneeded}
	}
	return m
}

// resolve learns a clause from the conflict, up to its first unique implication
// point, and backjumps to where that clause forces a bound.
func (s *Solver) resolve() {
	s.conflicts++
	var top int32
	for _, l := range s.conflict {
		if s.root[l.Var] < l.Min {
			top = max(top, s.trail[s.earliest(l)].level)
		}
	}
	switch {
	case top == 0:
		s.infeasible = true
		return
	case top == 1 && s.assumption != True:
		s.AddClause(s.assumption.Not())
		return
	}
	if short := len(s.trail) - len(s.marks); short > 0 {
		s.marks = append(s.marks, make([]mark, short)...)
	}
	s.earlier, s.unresolved, s.assumed = s.earlier[:0], 0, false
	s.need(s.conflict, top)
	at := int32(len(s.trail))
	for {
		for at--; s.marks[at].stamp != s.conflicts; at-- {
		}
		if s.unresolved--; s.unresolved == 0 {
			break
		}
		e := &s.trail[at]
		if e.reason.kind == byClause {
			s.clauses[s.arena[e.reason.a].Min].lastUse = s.conflicts
		}
		s.stack = s.explain(s.stack[:0], e.reason, Lit{e.v, s.marks[at].needed}, at)
		s.need(s.stack, top)
	}
	s.work += int64(len(s.trail)) - int64(at)
	s.learn(at)
	s.decay()
}

// need marks the events behind some literals. All that follows from the assumption is put down to it.
func (s *Solver) need(lits []Lit, top int32) {
	s.work += int64(10 + 8*len(lits))
	for _, l := range lits {
		if s.root[l.Var] >= l.Min {
			continue
		}
		at := s.earliest(l)
		level := s.trail[at].level
		if level == 1 && s.assumption != True {
			s.assumed = true
			continue
		}
		m := s.markAt(at)
		if m.needed == unneeded {
			s.bump(l)
			if level == top {
				s.unresolved++
			} else {
				s.earlier = append(s.earlier, at)
			}
		}
		m.needed = max(m.needed, l.Min)
	}
}

// learn makes the clause of the event at uip and the needed earlier ones.
func (s *Solver) learn(uip int32) {
	for len(s.levelStamp) <= len(s.levels) {
		s.levelStamp = append(s.levelStamp, 0)
	}
	s.inClause[s.trail[uip].v] = uip
	for _, at := range s.earlier {
		e := &s.trail[at]
		s.inClause[e.v], s.levelStamp[e.level] = max(s.inClause[e.v], at), s.conflicts
	}
	negation := func(at int32) Lit { return Lit{s.trail[at].v, s.marks[at].needed}.Not() }
	lits, back, glue := append(s.nogood[:0], negation(uip)), int32(0), int32(1)
	s.stack = s.stack[:0]
	kept := s.earlier
	for i, at := range kept {
		if s.inClause[s.trail[at].v] != at || s.follows(at, s.marks[at].needed, 0) {
			kept[i] = ^at
		}
	}
	for _, at := range kept {
		if at < 0 {
			s.inClause[s.trail[^at].v] = -1
			continue
		}
		e := &s.trail[at]
		s.inClause[e.v] = -1
		if s.levelStamp[e.level] == s.conflicts {
			s.levelStamp[e.level] = 0
			glue++
		}
		if lits = append(lits, negation(at)); e.level > back {
			back, lits[1], lits[len(lits)-1] = e.level, lits[len(lits)-1], lits[1]
		}
	}
	s.inClause[s.trail[uip].v] = -1
	if not := s.assumption.Not(); s.assumed && !slices.ContainsFunc(lits, func(l Lit) bool { return l.Var == not.Var }) {
		lits, back = append(lits, not), max(back, 1)
	}
	s.nogood = lits
	s.work += int64(10 * len(kept))
	s.glue += (float64(glue) - s.glue) / float64(min(s.conflicts, glueMemory))
	s.backtrack(int(back))
	if len(lits) == 1 {
		s.set(lits[0], reason{kind: byStored})
		return
	}
	s.set(lits[0], reason{byClause, s.attach(lits, glue, s.conflicts), 0})
}

// follows reports whether the given bound of the event at follows from earlier
// literals of the clause (recursive minimisation; Sörensson and Biere).
func (s *Solver) follows(at, bound int32, depth int) bool {
	e, m := &s.trail[at], s.markAt(at)
	if m.proven >= bound {
		return true
	}
	if m.failed || e.reason.kind == decided || depth > deepestProof || s.levelStamp[e.level] != s.conflicts {
		return false
	}
	from := len(s.stack)
	s.stack = s.explain(s.stack, e.reason, Lit{e.v, bound}, at)
	s.work += int64(10 + 4*(len(s.stack)-from))
	for k := from; k < len(s.stack) && !m.failed; k++ {
		l := s.stack[k]
		if s.root[l.Var] >= l.Min {
			continue
		}
		if own := s.inClause[l.Var]; own >= 0 && own < at && s.marks[own].needed >= l.Min {
			continue
		}
		cause := s.earliest(l)
		m.failed = (!s.assumed || s.trail[cause].level > 1) && !s.follows(cause, l.Min, depth+1)
	}
	s.stack = s.stack[:from]
	if !m.failed {
		m.proven = bound
	}
	return !m.failed
}
