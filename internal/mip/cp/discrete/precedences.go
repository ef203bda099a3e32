package discrete

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// longestLadder is the most binaries that are followed from one by their implications.
const longestLadder = 64

// precedence is to ≥ from + gap where all of when hold. One of the extras may lengthen it.
type precedence struct {
	from, to lcg.Var
	gap      int32
	when     []lcg.Lit
	extras   []extra
}

// extra is the gap of a precedence if an option is chosen.
type extra struct {
	option lcg.Lit
	gap    int32
}

// addAsArcs notes the precedence that a row of two general terms implies, and
// reports whether the arcs that it has added say all that the row does.
func (m *Model) addAsArcs(r Row, general, binaries []lcg.Term) bool {
	if general[0].Var.Negated() {
		general[0], general[1] = general[1], general[0]
	}
	p := precedence{from: general[0].Var, to: general[1].Var.Neg()}
	_, latest := m.Bounds(p.from)
	earliest, _ := m.Bounds(p.to)
	idle := int64(earliest - latest) // the greatest gap that the bounds see to
	// gap returns the gap if the binaries add so much to the least that they can.
	limit := m.Slack(Row{Terms: binaries, Limit: r.Limit})
	gap := func(added int64) int32 {
		return int32(min(max(-floorDiv(limit-added, general[0].Coef), idle), lcg.MaxValue))
	}
	if r.When != lcg.True {
		p.when = append(p.when, r.When)
	}
	// A big-M is as large as a good part of the range; it need not quite switch the row off.
	var gates int64
	var rest []lcg.Term
	for _, t := range binaries {
		if len(binaries) == 1 && m.choice[t.Var] == 0 || 2*t.Coef/general[0].Coef > -idle && limit > 0 {
			p.when, gates = append(p.when, m.High(t.Var)), gates+t.Coef
		} else {
			rest = append(rest, t)
		}
	}
	p.gap = gap(gates)
	simple := m.oneChoice(rest)
	if simple && len(rest) > 0 {
		p.gap = lcg.MaxValue
		for _, option := range m.Choices[max(m.choice[rest[0].Var], m.choice[rest[0].Var.Neg()])-1] {
			added := gates
			for _, t := range rest {
				if t.Var == option.Var || m.choice[t.Var] == 0 && t.Var.Neg() != option.Var {
					added += t.Coef
				}
			}
			p.extras, p.gap = append(p.extras, extra{option, gap(added)}), min(p.gap, gap(added))
		}
		m.Work += int64(len(p.extras) * len(rest))
	}
	addArc := func(gap int32, when lcg.Lit) {
		if int64(gap) > idle {
			m.Arcs = append(m.Arcs, lcg.Arc{From: p.from, To: p.to, Gap: gap, When: when})
		}
	}
	if len(p.when) > 0 && !p.from.Negated() && !p.to.Negated() {
		m.gated = append(m.gated, p)
	}
	switch len(p.when) {
	case 0:
		addArc(p.gap, lcg.True)
		for _, e := range p.extras {
			if e.gap > p.gap {
				addArc(e.gap, e.option)
			}
		}
		return simple
	case 1:
		if addArc(p.gap, p.when[0]); r.When == lcg.True {
			addArc(gap(0), lcg.True)
		}
		return len(rest) == 0
	}
	return false
}

// implications returns, for the Var of each binary, those that a row of two binaries makes high if it is.
func (m *Model) implications() map[lcg.Var][]lcg.Var {
	implies := map[lcg.Var][]lcg.Var{}
	for _, r := range m.Linear {
		if len(r.Terms) != 2 || r.When != lcg.True {
			continue
		}
		if a, b := r.Terms[0].Var, r.Terms[1].Var; m.Binary(a) && m.Binary(b) && m.choice[a] == 0 && m.choice[b] == 0 {
			implies[a], implies[b] = append(implies[a], b.Neg()), append(implies[b], a.Neg())
			m.Work += 50
		}
	}
	return implies
}

// addAsLadder takes a row of two general terms whose binaries each imply the
// next, so that each stands for one threshold on the difference.
func (m *Model) addAsLadder(r Row, general, binaries []lcg.Term, implies map[lcg.Var][]lcg.Var) bool {
	if len(binaries) < 2 || len(binaries) > longestLadder || r.When != lcg.True {
		return false
	}
	// sums[k] is what the binaries add at least if the one is high that implies k others.
	rungs, sums := make([]lcg.Var, len(binaries)), make([]int64, len(binaries))
	for _, t := range binaries {
		reached := []lcg.Var{t.Var}
		for k := 0; k < len(reached) && len(reached) < longestLadder; k++ {
			for _, v := range implies[reached[k]] {
				if len(reached) < longestLadder && !slices.Contains(reached, v) {
					reached = append(reached, v)
				}
			}
		}
		m.Work += int64(20 * len(reached))
		rank, sum := -1, int64(0)
		for _, u := range binaries {
			if slices.Contains(reached, u.Var) {
				rank, sum = rank+1, sum+u.Coef
			}
		}
		if sums[rank] != 0 {
			return false
		}
		rungs[rank], sums[rank] = t.Var, sum
	}
	limit := m.Slack(Row{Terms: binaries, Limit: r.Limit})
	m.addAsArcs(Row{Limit: limit}, general, nil)
	for k, v := range rungs {
		m.addAsArcs(Row{When: m.High(v), Limit: limit - sums[k]}, general, nil)
	}
	return true
}
