package discrete

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// definition is the value Σ terms + offset of a variable.
type definition struct {
	terms  []lcg.Term
	offset int64
	row    int // the first of the two rows of Linear that say so
	// If a choice settles it, the value is rest plus the step of the option that holds.
	rest  int64
	steps []lcg.Term // by Var
}

// valueIf returns the value where an option of its choice holds.
func (d *definition) valueIf(option lcg.Lit) int32 {
	value := d.rest
	if k, ok := slices.BinarySearchFunc(d.steps, option.Var, func(t lcg.Term, v lcg.Var) int { return int(t.Var - v) }); ok {
		value += d.steps[k].Coef
	}
	return int32(min(max(value, -widest), widest))
}

// equation reports whether the rows i and i+1 of Linear are the two sides of an equation.
func (m *Model) equation(i int) bool {
	if i+1 >= len(m.Linear) {
		return false
	}
	a, b := m.Linear[i], m.Linear[i+1]
	return a.When == lcg.True && b.When == lcg.True && a.Limit == -b.Limit &&
		slices.EqualFunc(a.Terms, b.Terms, func(s, t lcg.Term) bool { return s.Var == t.Var.Neg() && s.Coef == t.Coef })
}

func (m *Model) findChoices() {
	m.choice = make([]int32, 2*len(m.Lower))
	free := func(t lcg.Term) bool {
		return t.Coef == 1 && m.Binary(t.Var) && m.choice[t.Var] == 0 && m.choice[t.Var.Neg()] == 0
	}
	for i := range m.Linear {
		if !m.equation(i) {
			continue
		}
		for _, r := range m.Linear[i : i+2] {
			// Of two binaries that are equal, neither is an option.
			mixed := len(r.Terms) == 2 && (r.Terms[0].Var.Negated() || r.Terms[1].Var.Negated())
			if m.Slack(r) != 1 || len(r.Terms) < 2 || mixed || slices.ContainsFunc(r.Terms, func(t lcg.Term) bool { return !free(t) }) {
				continue
			}
			options := make([]lcg.Lit, len(r.Terms))
			for k, t := range r.Terms {
				options[k], m.choice[t.Var] = m.High(t.Var), int32(len(m.Choices)+1)
			}
			m.Choices = append(m.Choices, options)
		}
	}
}

// split returns the terms of a row that are not binary, and those that are. The next call reuses the memory of the latter.
func (m *Model) split(r Row) (general, binaries []lcg.Term) {
	m.binaries = slices.Grow(m.binaries[:0], len(r.Terms))
	binaries = m.binaries
	for _, t := range r.Terms {
		if m.Binary(t.Var) {
			binaries = append(binaries, t)
		} else {
			general = append(general, t)
		}
	}
	return general, binaries
}

// findAliases finds the variables that are a length picked by a choice, or an end: another variable plus a length.
func (m *Model) findAliases() {
	m.aliases = map[lcg.Var]definition{}
	bases := map[lcg.Var]bool{}
	for size := 1; size <= 2; size++ {
		for i := range m.Linear {
			if !m.equation(i) {
				continue
			}
			count := 0
			for _, t := range m.Linear[i].Terms {
				if !m.Binary(t.Var) {
					count++
				}
			}
			if count != size && count != 2*size-1 {
				continue
			}
			for _, r := range m.Linear[i : i+2] {
				if size == 2 {
					r = m.expand(r, false)
				}
				general, binaries := m.split(r)
				own := slices.IndexFunc(general, func(t lcg.Term) bool { return t.Var.Negated() && t.Coef == 1 })
				if len(general) != size || own < 0 || !m.oneChoice(binaries) {
					continue
				}
				v := general[own].Var.Neg()
				if _, known := m.aliases[v]; known || bases[v] {
					continue
				}
				if size == 2 {
					base := general[1-own]
					_, chained := m.aliases[base.Var]
					if chained || base.Var.Negated() || base.Coef != 1 || m.Slack(Row{Terms: binaries, Limit: r.Limit}) > 0 {
						continue
					}
					bases[base.Var], binaries = true, append(binaries, base)
				}
				m.aliases[v] = m.define(slices.Clone(binaries), -r.Limit, i)
			}
		}
	}
}

func (m *Model) define(terms []lcg.Term, offset int64, row int) definition {
	d := definition{terms, offset, row, offset, make([]lcg.Term, len(terms))}
	for k, t := range terms {
		if lower, upper := m.Bounds(t.Var); m.choice[t.Var] != 0 {
			d.rest, d.steps[k] = d.rest+t.Coef*int64(lower), t
		} else {
			d.rest, d.steps[k] = d.rest+t.Coef*int64(upper), lcg.Term{Var: t.Var.Neg(), Coef: -t.Coef}
		}
	}
	slices.SortFunc(d.steps, func(a, b lcg.Term) int { return int(a.Var - b.Var) })
	m.Work += int64(20 * len(terms))
	return d
}

// oneChoice reports whether the terms are all on options of one choice.
func (m *Model) oneChoice(terms []lcg.Term) bool {
	of := func(t lcg.Term) int32 { return max(m.choice[t.Var], m.choice[t.Var.Neg()]) }
	return !slices.ContainsFunc(terms, func(t lcg.Term) bool { return of(t) == 0 || of(t) != of(terms[0]) })
}

// expand replaces the lengths in a row of three general terms by their definitions, and its ends too if asked.
func (m *Model) expand(r Row, ends bool) Row {
	const longest, largest = 64, 1 << 10
	if len(m.aliases) == 0 || len(r.Terms) > longest {
		return r
	}
	count := 0
	for _, t := range r.Terms {
		if !m.Binary(t.Var) {
			count++
		}
	}
	if count < 2 || count > 3 {
		return r
	}
	out := Row{When: r.When, Limit: r.Limit}
	add := func(v lcg.Var, coef int64) {
		k := slices.IndexFunc(out.Terms, func(t lcg.Term) bool { return t.Var.Index() == v.Index() })
		switch {
		case k < 0:
			out.Terms = append(out.Terms, lcg.Term{Var: v, Coef: coef})
		case out.Terms[k].Var == v:
			out.Terms[k].Coef += coef
		case out.Terms[k].Coef > coef:
			out.Terms[k].Coef -= coef
		case out.Terms[k].Coef < coef:
			out.Terms[k] = lcg.Term{Var: v, Coef: coef - out.Terms[k].Coef}
		default:
			out.Terms = slices.Delete(out.Terms, k, k+1)
		}
	}
	for _, t := range r.Terms {
		d, ok := m.aliases[t.Var&^1]
		isEnd := ok && len(d.terms) > 0 && !m.Binary(d.terms[len(d.terms)-1].Var)
		if !ok || t.Coef > largest || isEnd && !ends || !isEnd && count == 2 {
			add(t.Var, t.Coef)
			continue
		}
		for _, u := range d.terms {
			add(u.Var^t.Var&1, u.Coef*t.Coef)
		}
		if t.Var.Negated() {
			out.Limit += t.Coef * d.offset
		} else {
			out.Limit -= t.Coef * d.offset
		}
	}
	return out
}

func (m *Model) classifyRows() {
	defining := make([]bool, len(m.Linear))
	for _, d := range m.aliases {
		defining[d.row], defining[d.row+1] = true, true
	}
	implies := m.implications()
	for i, r := range m.Linear {
		m.Work += int64(30 + 10*len(r.Terms))
		if !defining[i] {
			r = m.expand(r, true)
		}
		general, binaries := m.split(r)
		switch {
		case len(general) == 0 && m.addAsClause(r):
		case len(general) == 1 && len(binaries) <= 1:
			m.addAsBounds(r, general[0], binaries)
		case len(general) == 2 && general[0].Coef == general[1].Coef &&
			(m.addAsLadder(r, general, binaries, implies) || m.addAsArcs(r, general, binaries)):
		default:
			m.Rows = append(m.Rows, r)
		}
	}
}

// AddClause requires that one of the literals holds.
func (m *Model) AddClause(lits ...lcg.Lit) {
	if !slices.ContainsFunc(lits, m.Holds) {
		m.Clauses = append(m.Clauses, slices.DeleteFunc(lits, func(l lcg.Lit) bool { return m.Holds(l.Not()) }))
	}
}

// addAsClause takes a row of binaries that is broken only if all are high.
func (m *Model) addAsClause(r Row) bool {
	excess := -m.Slack(r)
	for _, t := range r.Terms {
		excess += t.Coef
	}
	if slices.ContainsFunc(r.Terms, func(t lcg.Term) bool { return t.Coef < excess }) {
		return false
	}
	lits := append(make([]lcg.Lit, 0, len(r.Terms)+1), r.When.Not())
	for _, t := range r.Terms {
		lits = append(lits, m.High(t.Var).Not())
	}
	if excess > 0 {
		m.AddClause(lits...)
	}
	return true
}

// addAsBounds takes a row that bounds one variable, according to at most one binary.
func (m *Model) addAsBounds(r Row, t lcg.Term, binaries []lcg.Term) {
	bound := func(limit int64) lcg.Lit {
		return t.Var.AtMost(int32(min(max(floorDiv(limit, t.Coef), -lcg.MaxValue), lcg.MaxValue)))
	}
	limit := m.Slack(Row{Terms: binaries, Limit: r.Limit})
	m.AddClause(r.When.Not(), bound(limit))
	for _, b := range binaries {
		m.AddClause(r.When.Not(), m.High(b.Var).Not(), bound(limit-b.Coef))
	}
}

// Defined reports whether v is a mere name for a sum of other variables.
func (m *Model) Defined(v lcg.Var) bool {
	_, ok := m.aliases[v&^1]
	return ok
}

// Options returns the choice whose options settle v, or nil.
func (m *Model) Options(v lcg.Var) []lcg.Lit {
	d := m.aliases[v]
	if len(d.terms) == 0 || !m.Binary(d.terms[len(d.terms)-1].Var) {
		return nil
	}
	return m.Choices[max(m.choice[d.terms[0].Var], m.choice[d.terms[0].Var.Neg()])-1]
}

// ValueIf returns the value of a where one of its Options holds.
func (m *Model) ValueIf(a lcg.Shifted, option lcg.Lit) int32 {
	d := m.aliases[a.Var]
	return d.valueIf(option) + a.Offset
}
