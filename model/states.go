package model

import "math"

// A running sum that is used at each step, such as a stock, would be written out
// each time, in a number of terms that grows with the square of the steps. Here
// the sums that others continue get a column, tied to the one before by an equation.

const (
	// sharingRatio is how many times as many terms as are stored the rows must have for a closer look.
	sharingRatio = 3
	// stateGain is the factor by which state columns must shrink a group of sums,
	// and leastSaving the number of terms that they must save. Short of that the
	// sums are better left written out, where cuts and presolve can see them.
	stateGain   = 6
	leastSaving = 2000
)

// sharesMuch reports, cheaply, whether the sums in use have far more terms than are stored.
func (b *Builder) sharesMuch() bool {
	written := b.nonzeros
	for k := range b.definitions.n {
		b.definitions.at(k).eachOperand(func(s Sum) { written += int(s.size) })
	}
	return written > leastSaving && written > sharingRatio*(b.arena.stored()+b.rows.n+b.definitions.n)
}

// stored returns about the number of terms in the arena.
func (a *arena) stored() int {
	count := a.units.used() + a.weighted.used()
	for _, all := range [][]progression{a.evenUnits, a.evenWeighted} {
		for k := range len(all) - 1 {
			count += int((all[k].next - all[k].first) / all[k].step)
		}
	}
	return count
}

func (s *store[T]) used() (count int) {
	for k := range len(s.chunks) - 1 {
		count += len(s.chunks[k])
	}
	return count + int(s.top&(chunkSize-1))
}

// last splits the sum r into its last term, which may be a sum too, and the rest.
func (a *arena) last(r ref) (term scaled, rest ref) {
	position, form := ending(r)
	switch form {
	case unitForm:
		term, rest = scaled{*a.units.at(position), 1}, *a.units.at(position - 1)
		if rest == blockHead {
			return term, 0
		} else if rest < 0 {
			return term, rest
		}
	case weightedForm:
		cell := a.weighted.at(position)
		if term = (scaled{cell.ref, cell.coef()}); a.weighted.at(position-1).ref == blockHead {
			return term, ref(a.weighted.at(position - 1).low)
		}
	default:
		p, n := a.progression(position, form)
		if term = (scaled{p.ref(n - 1), p.coef(n - 1)}); n == 1 {
			return term, p.previous
		}
	}
	return term, r - nextTerm
}

// stateSums knows which sums of an arena get a state column.
type stateSums struct {
	arena *arena
	// For each form and position, the walk that came by first, negated if another did too.
	visits [1 << formBits][]int32
	groups []sumGroup
	images map[ref]Sum
}

// sumGroup is a walk over one sum, and at the root of a union-find tree all walks that met.
type sumGroup struct {
	parent          int32
	written, stored int // its terms without state columns, and with them
}

func (s *stateSums) visit(r ref) *int32 {
	position, form := ending(r)
	s.visits[form] = lengthen(s.visits[form], int(position)+1)
	return &s.visits[form][position]
}

func (s *stateSums) root(walk int32) *sumGroup {
	for s.groups[walk].parent != walk {
		s.groups[walk].parent = s.groups[s.groups[walk].parent].parent
		walk = s.groups[walk].parent
	}
	return &s.groups[walk]
}

func (g *sumGroup) pays() bool {
	return g.written > stateGain*g.stored && g.written-g.stored > leastSaving
}

// walk follows a sum back until it meets those walked before, and has touch see the terms on the way.
func (s *stateSums) walk(sum Sum, touch func(ref)) {
	if sum.ref >= 0 {
		touch(sum.ref)
		return
	}
	walk := int32(len(s.groups))
	s.groups = append(s.groups, sumGroup{parent: walk, written: int(sum.size)})
	group := &s.groups[walk]
	for open := []ref{sum.ref}; len(open) > 0; {
		r := open[len(open)-1]
		open = open[:len(open)-1]
		for r < 0 {
			group.stored++
			if visit := s.visit(r); *visit != 0 {
				if other := s.root(max(*visit, -*visit)); other != group {
					other.parent, group.written, group.stored = walk, group.written+other.written, group.stored+other.stored
				}
				*visit = min(*visit, -*visit)
				break
			}
			*s.visit(r) = walk
			var term scaled
			if term, r = s.arena.last(r); term.ref < 0 {
				open = append(open, term.ref)
			}
			touch(term.ref)
		}
		touch(r)
	}
}

// planStates finds the sums that are to have state columns, and the usage of definitions.
func (w *rewriter) planStates() {
	s := &stateSums{arena: &w.arena, groups: make([]sumGroup, 1), images: map[ref]Sum{}}
	w.reach(func(sum Sum) { s.walk(sum, w.touch) })
	for k := range s.groups {
		if g := &s.groups[k]; int(g.parent) == k && g.pays() {
			w.states = s
		}
	}
}

func (s *stateSums) has(r ref) bool {
	walk := *s.visit(r)
	return walk < 0 && s.root(-walk).pays()
}

// collect appends the terms of coef·r, in which a sum that has a state column is one term.
func (s *stateSums) collect(t linear, r ref, coef float64) linear {
	for open := []scaled{{r, coef}}; len(open) > 0; {
		r, coef = open[len(open)-1].ref, open[len(open)-1].coef
		open = open[:len(open)-1]
		for r < 0 && !s.has(r) {
			var term scaled
			if term, r = s.arena.last(r); term.ref < 0 {
				open = append(open, scaled{term.ref, coef * term.coef})
			} else {
				t = append(t, scaled{term.ref, coef * term.coef})
			}
		}
		if r != 0 {
			t = append(t, scaled{r, coef})
		}
	}
	return t
}

// state returns the image of a sum that has a state column. It makes those of
// the sums within it first, without recursion, since a chain may be long.
func (w *rewriter) state(of ref) Sum {
	s := w.states
	for open := []ref{of}; len(open) > 0; {
		r := open[len(open)-1]
		if _, done := s.images[r]; done {
			open = open[:len(open)-1]
			continue
		}
		term, rest := w.arena.last(r)
		t, waiting := s.collect(s.collect(nil, rest, 1), term.ref, term.coef).merged(), len(open)
		for _, inner := range t {
			if _, done := s.images[inner.ref]; inner.ref < 0 && !done {
				open = append(open, inner.ref)
			}
		}
		if len(open) == waiting {
			s.images[r] = w.named(w.canonical(w.substitute(t, 0)))
			w.book.note(stateColumns, w.tag)
		}
	}
	return s.images[of]
}

// tieSum writes the equation of a sum's column, once, and passes the need on to its terms.
func (f *finisher) tieSum(t task, s Sum) {
	up, down := t.need == notAbove, t.need == notBelow
	if at := f.placement(t.of); at.expanded {
		var inner terms
		f.flatten(&inner, s, Sum{})
		f.resolve(t.tag, inner, up, down)
		return
	}
	f.placement(t.of).expanded = true
	if up {
		f.RequireGE(t.tag, s, single(t.of))
	} else {
		f.RequireLE(t.tag, s, single(t.of))
	}
	f.flush()
	if last := len(f.lower) - 1; math.IsInf(f.lower[last], -1) {
		f.lower[last] = f.upper[last]
	} else {
		f.upper[last] = f.lower[last]
	}
}
