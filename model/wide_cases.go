package model

import (
	"math"
	"slices"
)

// mostCaseTerms is the length up to which a sum is examined for terms that dwarf the others.
const mostCaseTerms = 32

// compareByCases compares a whole sum with zero for each value of its largest
// term, if that is so many steps that the solver could miss one step beside it,
// and all such terms together have few values.
func (b *Builder) compareByCases(op op, s Sum) (Cond, bool) {
	if b.finished || s.size > mostCaseTerms {
		return False, false
	}
	// Ranges cost a pass over all definitions, so only a huge coefficient asks for them.
	all := b.termsOf(s)
	if !slices.ContainsFunc(all.value, func(v float64) bool { return math.Abs(v) >= maxSteps }) {
		return False, false
	}
	index, coef := slices.Clone(all.index), slices.Clone(all.value)
	values := b.declared.of(s.variable())
	if !values.whole || values.largest < maxSteps*max(values.step, 1) || !finite(values.largest) {
		return False, false
	}
	cases, largest := 1.0, -1
	for k, id := range index {
		own := b.declared.ofRef(id + 1)
		if size := math.Abs(coef[k]) * own.unit(); size >= maxSteps*max(values.step, 1) {
			if cases *= own.count(); size == values.largest {
				largest = k
			}
		}
	}
	if largest < 0 || !(cases <= maxMultiples) {
		return False, false
	}
	term := single(index[largest] + 1)
	list, ok := options{{literal(term.ref), exactly(coef[largest])}, {when: literal(term.ref).Not()}}, true
	if !b.isBinary(term.ref) {
		list, ok = b.listed(term, exactly(coef[largest]))
	}
	if !ok {
		return False, false
	}
	var rest Sum
	for k, id := range index {
		if k != largest {
			rest = b.Add(rest, single(id+1).Times(coef[k]))
		}
	}
	holds, others := True, b.declared.of(rest)
	for _, o := range list {
		constant := o.value.plus(exactly(s.constant)).high
		least, most := others.lower+constant, others.upper+constant
		var given Cond
		switch {
		case op != opAtLeast && least > Tolerance, op != opAtMost && most < -Tolerance:
			given = False
		case (op == opAtLeast || most <= Tolerance) && (op == opAtMost || least >= -Tolerance):
			given = True
		default:
			given = b.plainCompare(op, rest.Plus(constant))
		}
		holds = b.And(holds, b.Or(o.when.Not(), given))
	}
	return holds, true
}
