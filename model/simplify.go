package model

import "slices"

// simplifier is the first pass. Besides finding common subexpressions it uses what
// a condition says within its own branch, joins running maxima, and writes
// comparisons of counters as clauses.
type simplifier struct {
	*rewriter
	absorbed []bool // a maximum that is only an argument of another
	assumed  assumptions
	counters counters
}

func (w *rewriter) simplify() {
	if w.usage == nil {
		w.reach(w.touchAll)
	}
	s := &simplifier{rewriter: w, absorbed: make([]bool, len(w.usage))}
	w.eachInUse(func(_ ref, d *definition) {
		if k := d.sum.ref - firstDefinition; d.op == opBest && d.sum.ref >= firstDefinition {
			s.absorbed[k] = w.usage[k].count == 1
		}
		if d.op != opMax {
			return
		}
		for _, arg := range d.args {
			if k := arg.ref - firstDefinition; arg.ref >= firstDefinition && arg == single(arg.ref) {
				s.absorbed[k] = w.usage[k].count == 1 && w.definition(arg.ref).op == opMax
			}
		}
	})
	w.pass(rules{s.rewrite, s.row, s.implication})
	w.states = nil
}

func (s *simplifier) rewrite(r ref, d *definition) image {
	if s.absorbed[r-firstDefinition] {
		return image{}
	}
	switch d.op {
	case opAtMost, opAtLeast, opEqual:
		return condImage(s.compareSum(d.op, s.imageOf(d.sum)))
	case opAnd:
		left := s.cond(d.left)
		return condImage(s.both(left, s.condGiven(d.right, left, branchFacts)))
	case opIf:
		return valueImage(s.branches(s.cond(d.left), s.imageOf(d.args[0]), s.imageOf(d.args[1])))
	case opMax:
		return valueImage(s.joinedMaximum(d))
	case opBest:
		return valueImage(s.joinedBest(d))
	case opPair:
		if arc, ok := s.arcFor(r); ok {
			return arc
		}
	}
	return s.rebuild(r, d)
}

// joinedMaximum returns the largest of the arguments of d and of the maxima that it absorbs.
func (s *simplifier) joinedMaximum(d *definition) Sum {
	var args []Sum
	floor := d.within.lower
	for open := slices.Clone(d.args); len(open) > 0; {
		arg := open[len(open)-1]
		if open = open[:len(open)-1]; arg.ref >= firstDefinition && s.absorbed[arg.ref-firstDefinition] {
			inner := s.definition(arg.ref)
			open, floor = append(open, inner.args...), max(floor, inner.within.lower)
		} else {
			args = append(args, s.imageOf(arg))
		}
	}
	slices.Reverse(args)
	return s.maximum(args, floor)
}

// branches returns then where c holds, and otherwise elsewhere. What the two have in common is not chosen at all.
func (s *simplifier) branches(c Cond, then, otherwise Sum) Sum {
	s.assume(c, branchFacts)
	then = s.given(then)
	s.assume(c.Not(), branchFacts+4*int(then.size))
	if otherwise = s.given(otherwise); then.ref != 0 && s.given(then) == otherwise {
		return then
	}
	if then.ref == 0 || otherwise.ref == 0 {
		return s.noteCounter(s.choice(c, then, otherwise))
	}
	first, second := s.expand(then), s.expand(otherwise)
	var common linear
	for k, l := 0, 0; k < len(first) && l < len(second); {
		switch a, b := &first[k], &second[l]; {
		case *a == *b:
			common, a.coef, b.coef = append(common, *a), 0, 0
			k, l = k+1, l+1
		case a.ref < b.ref:
			k++
		default:
			l++
		}
	}
	if len(common) == 0 {
		return s.choice(c, then, otherwise)
	}
	rest := s.choice(c, s.canonical(first.merged(), then.constant), s.canonical(second.merged(), otherwise.constant))
	return s.named(s.plus(s.canonical(common, 0), rest))
}

func (s *simplifier) implication(i *implication) {
	guard, size := s.cond(i.guard), 0
	if d := s.logic(i.holds); d != nil {
		size = int(d.sum.size)
	}
	// A requirement that holds anyway where its guard does not needs no guard.
	if guard != True && s.condGiven(i.holds, guard.Not(), branchFacts+4*size) == True {
		i.guard, i.holds = True, s.cond(i.holds)
		return
	}
	i.guard, i.holds = guard, s.condGiven(i.holds, guard, branchFacts)
}

func (s *simplifier) row(t linear, lower, upper float64) (Cond, bool) {
	if len(t) == 0 || len(t) > maxCounterTerms || badBounds(lower, upper) != "" || !slices.ContainsFunc(t, func(term scaled) bool { return term.ref >= firstDefinition }) {
		return False, false
	}
	sum := s.canonical(s.substitute(t, 0))
	if !sum.isModerate() {
		return False, false
	}
	if c, ok := s.counterWithin(sum, lower, upper); ok {
		return c, true
	}
	return s.distanceAtLeast(sum, lower, upper)
}

// distanceAtLeast writes a lower bound on an absolute value as a choice of sides, which needs no column for it.
func (s *simplifier) distanceAtLeast(sum Sum, lower, upper float64) (Cond, bool) {
	if sum.coef < 0 {
		sum, lower, upper = sum.Neg(), -upper, -lower
	}
	if sum.ref < firstDefinition || finite(upper) || !finite(lower) {
		return False, false
	}
	d := s.definition(sum.ref)
	if d.op != opMax || len(d.args) != 2 || d.args[0].ref != d.args[1].ref {
		return False, false
	}
	side := func(arg Sum) Cond { return s.comparison(opAtLeast, arg.Times(sum.coef).Plus(sum.constant-lower)) }
	apart := s.either(side(d.args[0]), side(d.args[1]))
	s.distances[apart.ref()] = true
	return apart, true
}
