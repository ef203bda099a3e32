package lcg

import "slices"

// cycleCheckAfter is how often a bound rises on one level before a cycle of arcs is suspected.
const cycleCheckAfter = 8

// outArc is an Arc in the list of its From.
type outArc struct {
	to   Var
	gap  int32
	when Lit
}

// arcRef is out[from][index].
type arcRef struct {
	from  Var
	index int32
}

// arcStore holds each arc twice: as given, and mirrored between the negations, where it moves upper bounds.
type arcStore struct {
	out   [][]outArc // by Var
	gated [][]arcRef // by the Var of the condition
	arcs  int
}

// AddArc requires a precedence, whose Gap must lie within ±2·MaxValue.
func (s *Solver) AddArc(a Arc) {
	s.backtrack(0)
	if a.From == a.To {
		if a.Gap > 0 {
			s.AddClause(a.When.Not())
		}
		return
	}
	s.addOutArc(a.From, outArc{a.To, a.Gap, a.When})
	s.addOutArc(a.To.Neg(), outArc{a.From.Neg(), a.Gap, a.When})
}

func (s *Solver) addOutArc(from Var, a outArc) {
	s.work += 15
	if s.infeasible || s.idle(from, a) {
		return
	}
	s.out[from] = append(s.out[from], a)
	s.arcs++
	ref := arcRef{from, int32(len(s.out[from]) - 1)}
	if !s.holds(a.when) {
		s.gated[a.when.Var] = append(s.gated[a.when.Var], ref)
	}
	s.infeasible = !s.follow(ref)
}

// idle reports whether an arc can do nothing within the current bounds.
func (s *Solver) idle(from Var, a outArc) bool {
	return s.fails(a.when) || s.upper(from)+a.gap <= s.lower[a.to]
}

// propagateArcs follows the arcs that leave v, and those whose condition is on v.
func (s *Solver) propagateArcs(v Var) bool {
	lower := s.lower
	start := lower[v]
	s.work += int64(2*len(s.out[v]) + 4*len(s.gated[v]))
	for i, a := range s.out[v] {
		reach := start + a.gap
		if reach <= lower[a.to] {
			continue
		}
		if lower[a.when.Var] >= a.when.Min || reach > -lower[a.to^1] && -lower[a.when.Var^1] >= a.when.Min {
			if !s.follow(arcRef{v, int32(i)}) {
				return false
			}
		}
	}
	for _, ref := range s.gated[v] {
		if !s.follow(ref) {
			return false
		}
	}
	return true
}

// follow moves the head of an arc that is on, and switches off one that cannot hold.
func (s *Solver) follow(ref arcRef) bool {
	a := &s.out[ref.from][ref.index]
	reach := s.lower[ref.from] + a.gap
	switch {
	case reach <= s.lower[a.to]:
	case s.holds(a.when):
		if !s.set(Lit{a.to, reach}, reason{byArc, int32(ref.from), ref.index}) {
			return false
		}
		if n := s.trail[len(s.trail)-1].repeats; n >= cycleCheckAfter && n&(n-1) == 0 {
			return !s.findCycle(a.to)
		}
	case reach > s.upper(a.to) && !s.fails(a.when):
		return s.set(a.when.Not(), reason{againstArc, int32(ref.from), ref.index})
	}
	return true
}

// findCycle walks back along the arcs that last moved each bound. If that leads
// to v again the gaps add up to more than 0, and the arcs' conditions are a conflict.
func (s *Solver) findCycle(v Var) bool {
	s.conflict = s.conflict[:0]
	var total int64
	for at, steps := v, 0; steps < len(s.trail) && steps < len(s.lower); steps++ {
		s.work += 4
		if s.latest[at] < 0 || s.trail[s.latest[at]].reason.kind != byArc {
			return false
		}
		why := s.trail[s.latest[at]].reason
		a := s.out[why.a][why.b]
		s.conflict, total = append(s.conflict, a.when), total+int64(a.gap)
		if at = Var(why.a); at == v {
			return total > 0 && !s.fail(s.conflict)
		}
	}
	return false
}

// explainAgainstArc appends bounds under which an arc could not hold before the position at.
func (s *Solver) explainAgainstArc(into []Lit, from Var, a *outArc, at int32) []Lit {
	// Any split in [least, most] will do: from ≥ split, and to < split + gap.
	most, least := s.lowerAt(from, at), 1-s.lowerAt(a.to^1, at)-a.gap
	split := least + (most-least)/2
	if rootSplit := 1 - s.root[a.to^1] - a.gap; rootSplit <= most {
		split = rootSplit
	} else if s.root[from] >= least {
		split = least
	}
	return append(into, Lit{from, split}, a.to.AtMost(split+a.gap-1))
}

// tidyArcs drops the arcs that level 0 has made idle.
func (s *Solver) tidyArcs() {
	s.work += int64(6*s.arcs + 2*len(s.out))
	s.arcs = 0
	for v := range s.gated {
		s.gated[v] = s.gated[v][:0]
	}
	for v, list := range s.out {
		list = slices.DeleteFunc(list, func(a outArc) bool { return s.idle(Var(v), a) })
		for i, a := range list {
			if !s.holds(a.when) {
				s.gated[a.when.Var] = append(s.gated[a.when.Var], arcRef{Var(v), int32(i)})
			}
		}
		s.out[v] = list
		s.arcs += len(list)
	}
}
