package model

import "math"

// What the rows say of definitions and of whole sums, beyond ranges.derive's bounds on columns.

// boundForms notes the bounds that rows put on the bases of canonical sums.
func (r *ranges) boundForms(f *forms, m *Matrix, rowLower, rowUpper []float64) {
	r.bases = map[ref]interval{}
	sizes := map[int]bool{}
	for _, all := range f.byHash {
		for _, known := range all {
			sizes[len(known.terms)] = true
		}
	}
	var t linear
	for i := range rowLower {
		index, value := m.Row(i)
		if !sizes[len(index)] {
			continue
		}
		t = t[:0]
		for k, id := range index {
			t = append(t, scaled{id + 1, value[k]})
		}
		s, ok := f.find(t.merged())
		if !ok || badBounds(rowLower[i], rowUpper[i]) != "" {
			continue
		}
		bounds := interval{rowLower[i] / s.coef, rowUpper[i] / s.coef}
		if s.coef < 0 {
			bounds.lower, bounds.upper = bounds.upper, bounds.lower
		}
		if known, ok := r.bases[s.ref]; ok {
			bounds = bounds.meet(known)
		}
		r.bases[s.ref] = bounds
	}
}

// narrow keeps the span within an interval. Its bounds never cross: rows that
// conflict are for the solver to explain.
func (s *span) narrow(to interval) (changed bool) {
	if step := max(s.step, 1); s.whole {
		to = interval{step * math.Ceil((to.lower-Tolerance)/step-roundoffShare*math.Abs(to.lower)/step),
			step * math.Floor((to.upper+Tolerance)/step+roundoffShare*math.Abs(to.upper)/step)}
	}
	if to.upper < s.upper-Tolerance && s.lower < s.upper {
		s.upper, changed = max(to.upper, s.lower), true
	}
	if to.lower > s.lower+Tolerance && s.lower < s.upper {
		s.lower, changed = min(to.lower, s.upper), true
	}
	return changed
}

// narrowToBase keeps the span of the sum s within what the rows say of its base.
func (r *ranges) narrowToBase(values *span, s Sum) {
	known, ok := r.bases[s.ref]
	if !ok {
		return
	}
	if s.coef < 0 {
		known.lower, known.upper = known.upper, known.lower
	}
	values.narrow(interval{s.coef*known.lower + s.constant, s.coef*known.upper + s.constant})
}

// sweepDefinitions carries bounds from each sum and maximum back to its terms, and
// then forward again through all. Both ways follow rows that the formulation will have.
func (r *ranges) sweepDefinitions(whole []bool) (changed bool) {
	b := r.b
	tighten := func(s Sum, limit float64) {
		if finite(limit) && s.ref != 0 {
			changed = r.tighten(b.termsOf(s), 1, limit-s.constant, whole) || changed
		}
	}
	for k := r.definitions.len() - 1; k >= b.retired; k-- {
		switch d, values := b.definitions.at(k), r.definitions.at(k); {
		case d.uses == 0:
		case d.op == opSum:
			tighten(d.sum, values.upper)
			tighten(d.sum.Neg(), -values.lower)
		case d.op == opMax:
			for _, arg := range d.args {
				tighten(arg, values.upper)
			}
		}
	}
	for k := b.retired; k < r.definitions.len(); k++ {
		if d := b.definitions.at(k); d.uses > 0 && d.op > opPair {
			values := r.ofDefinition(d)
			changed = r.definitions.narrow(k, interval{values.lower, values.upper}) || changed
		}
	}
	return changed
}
