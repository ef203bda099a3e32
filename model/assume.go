package model

const (
	// branchFacts is the number of a guard's parts that its branch is simplified with.
	branchFacts = 8
	// longSum is the number of terms past which a shared comparison is not worked out again for each use.
	longSum = 32
)

// assumptions are conditions that are taken to hold for the moment.
type assumptions struct {
	round int32
	// For each column and each definition, twice the round in which it was last
	// assumed, plus 1 if that was as false.
	cols, definitions []int32
	open              []Cond
}

func (a *assumptions) slot(r ref) *int32 {
	all, k := &a.cols, int(r)
	if r >= firstDefinition {
		all, k = &a.definitions, int(r-firstDefinition)
	}
	*all = lengthen(*all, k+1)
	return &(*all)[k]
}

// truth returns True or False if c is assumed or its negation is, and otherwise c.
func (a *assumptions) truth(c Cond) Cond {
	if mark := *a.slot(c.ref()); c.ref() != 0 && mark>>1 == a.round {
		return Truth(Cond(mark&1) == c&1)
	}
	return c
}

// assume takes c and its conjuncts to hold, up to a number of them, and nothing else.
func (s *simplifier) assume(c Cond, limit int) {
	a := &s.assumed
	a.round++
	a.open = append(a.open[:0], c)
	for k := 0; k < len(a.open) && k < limit; k++ {
		c := a.open[k]
		*a.slot(c.ref()) = a.round<<1 | int32(c&1)
		if d := s.logic(c); d != nil && d.op == opAnd && !c.negated() {
			a.open = append(a.open, d.right, d.left)
		}
	}
}

// given returns a canonical sum as it is under the assumptions.
func (s *simplifier) given(sum Sum) Sum {
	if sum.ref == 0 || !sum.isModerate() {
		return sum
	}
	t, constant, changed := make(linear, 0, sum.size), sum.constant, false
	for _, term := range s.expand(sum) {
		value := single(term.ref)
		if holds, ok := s.assumed.truth(literal(term.ref)).Constant(); ok {
			value = Truth(holds).value()
		} else if term.ref >= firstDefinition && s.definition(term.ref).op == opIf {
			d := s.definition(term.ref)
			if holds, ok := s.assumed.truth(d.left).Constant(); ok && holds {
				value = d.args[0]
			} else if ok {
				value = d.args[1]
			}
		}
		changed = changed || value != single(term.ref)
		t, constant = s.appendTerms(t, value.Times(term.coef)), constant+term.coef*value.constant
	}
	if !changed {
		return sum
	}
	return s.canonical(t.merged(), constant)
}

// condGiven returns a condition that is the same as the image of old wherever guard holds.
func (s *simplifier) condGiven(old, guard Cond, facts int) Cond {
	if guard.ref() == 0 {
		return s.cond(old)
	}
	s.assume(guard, facts)
	const depth = 2
	return s.condAssumed(old, depth)
}

func (s *simplifier) condAssumed(old Cond, depth int) Cond {
	c, d := s.assumed.truth(s.cond(old)), s.logic(old)
	switch {
	case d == nil || c.ref() == 0:
		return c
	case d.op != opAnd && d.sum.size > longSum && s.usage[old.ref()-firstDefinition].count > 1:
	case d.op != opAnd:
		if sum := s.imageOf(d.sum); s.given(sum) != sum {
			return s.compareSum(d.op, s.given(sum)) ^ old&1
		}
	case depth > 0:
		left, right := s.condAssumed(d.left, depth-1), s.condAssumed(d.right, depth-1)
		if left != s.cond(d.left) || right != s.cond(d.right) {
			return s.both(left, right) ^ old&1
		}
	}
	return c
}
