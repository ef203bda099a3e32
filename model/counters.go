package model

import "slices"

// A counter is a value that each step either resets to data or changes by data,
// as the number of days worked in a row. Its values are the nodes of a graph with a
// layer for each step, and it reaches a threshold along one path back through
// that graph. So a comparison of it is a clause over the steps' conditions: "at most
// five days in a row" becomes a row for each window of six days, without a big-M.

const (
	// maxCounterTerms is the size of a sum that can be a counter: its last value and two conditions.
	maxCounterTerms = 3
	// longestWindow is the number of steps back within which a comparison must be settled.
	longestWindow = 200
)

type counters struct {
	is      map[ref]bool
	windows map[Sum]Cond // for each sum tried, the condition that it is at most 0
}

// lastCounter returns the one counter in a sum whose other terms are binary, or 0 if there is none.
func (s *simplifier) lastCounter(sum Sum) (counter ref, ok bool) {
	if sum.size > maxCounterTerms || !sum.isModerate() {
		return 0, false
	}
	for _, term := range s.expand(sum) {
		switch {
		case counter == 0 && s.counters.is[term.ref]:
			counter = term.ref
		case !s.isBinary(term.ref):
			return 0, false
		}
	}
	return counter, true
}

// noteCounter returns its argument, a choice between data and a value that may be a counter.
func (s *simplifier) noteCounter(choice Sum) Sum {
	if choice.ref < firstDefinition || s.definition(choice.ref).op != opIf {
		return choice
	}
	d := s.definition(choice.ref)
	kept := d.args[0]
	if kept.ref == 0 {
		kept = d.args[1]
	} else if d.args[1].ref != 0 {
		return choice
	}
	counter, ok := s.lastCounter(kept)
	// Besides a counter only its own condition may be counted, which keeps the path from forking.
	forks := ok && kept.size > 1 && (counter == 0 || slices.ContainsFunc(s.expand(kept), func(term scaled) bool {
		return term.ref != counter && term.ref != s.definition(counter).left.ref()
	}))
	if ok && !forks && s.declared.of(choice).whole {
		if s.counters.is == nil {
			s.counters.is, s.counters.windows = map[ref]bool{}, map[Sum]Cond{}
		}
		s.counters.is[choice.ref] = true
	}
	return choice
}

// compareSum is comparison, except that it writes one of a counter as a clause.
func (s *simplifier) compareSum(op op, sum Sum) Cond {
	lower, upper := op.interval()
	if c, ok := s.counterWithin(sum, lower, upper); ok {
		return c
	}
	return s.comparison(op, sum)
}

// counterWithin returns the condition lower ≤ sum ≤ upper if the sum is a counter.
func (s *simplifier) counterWithin(sum Sum, lower, upper float64) (Cond, bool) {
	if s.counters.is == nil {
		return False, false
	}
	if counter, ok := s.lastCounter(sum); !ok || counter == 0 || !s.declared.of(sum.variable()).whole {
		return False, false
	}
	within := True
	for _, excess := range [...]Sum{sum.Plus(-upper), sum.Neg().Plus(lower)} {
		if finite(excess.constant) {
			c, ok := s.window(excess, longestWindow)
			if within = s.both(within, c); !ok {
				return False, false
			}
		}
	}
	s.book.note(counterWindows, s.tag)
	return within, true
}

// window returns the condition sum ≤ 0, by Shannon expansion on the latest step's condition.
func (s *simplifier) window(sum Sum, steps int) (Cond, bool) {
	if c, ok := s.counters.windows[sum]; ok {
		return c, true
	}
	if values := s.declared.of(sum); values.upper <= Tolerance || values.lower > Tolerance {
		return Truth(values.upper <= Tolerance), true
	}
	if steps == 0 {
		return False, false
	}
	t := s.expand(sum)
	step := literal(t[0].ref)
	if k := slices.IndexFunc(t, func(term scaled) bool { return s.counters.is[term.ref] }); k >= 0 {
		step = s.definition(t[k].ref).left
	}
	var sides [2]Cond
	for k, c := range [...]Cond{step, step.Not()} {
		var ok bool
		if sides[k], ok = s.window(s.cofactor(t, sum.constant, c), steps-1); !ok {
			return False, false
		}
	}
	c := s.both(s.either(step.Not(), sides[0]), s.either(step, sides[1]))
	switch {
	case sides[0] == sides[1]:
		c = sides[0]
	case sides[0] == False:
		c = s.both(step.Not(), sides[1])
	case sides[1] == False:
		c = s.both(step, sides[0])
	}
	s.counters.windows[sum] = c
	return c, true
}

// cofactor returns a counter plus conditions as it is where c holds.
func (s *simplifier) cofactor(t linear, constant float64, c Cond) Sum {
	var rest linear
	for _, term := range t {
		value := single(term.ref)
		if term.ref == c.ref() {
			value = Truth(!c.negated()).value()
		} else if s.counters.is[term.ref] && s.definition(term.ref).left.ref() == c.ref() {
			d := s.definition(term.ref)
			value = d.args[(d.left^c)&1]
		}
		rest, constant = s.appendTerms(rest, value.Times(term.coef)), constant+term.coef*value.constant
	}
	return s.canonical(rest.merged(), constant)
}
