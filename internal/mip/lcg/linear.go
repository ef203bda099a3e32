package lcg

import (
	"cmp"
	"slices"
)

// passiveStep is the inverse of the least part of its domain that a row takes from a passive variable.
const passiveStep = 16

// row is Σ terms ≤ limit, required where when holds.
type row struct {
	slack int64 // limit less the least value of the terms
	reach int64 // the most that one term can add; with more slack nothing follows
	limit int64
	when  Lit
	terms []rowTerm // by falling reach
}

type rowTerm struct {
	Term
	reach int64
}

type occurrence struct {
	row  int32
	coef int64 // 0 for the row's condition
}

type linearStore struct {
	rows     []row
	occurs   [][]occurrence // by Var
	rowQueue queue
}

// ReserveRows makes room for as many rows on each Var as counts says. It must come before any row.
func (s *Solver) ReserveRows(counts []int32) {
	total := 0
	for _, count := range counts {
		total += int(count)
	}
	room := make([]occurrence, total)
	for v, count := range counts {
		s.occurs[v], room = room[:0:count], room[count:]
	}
}

// AddLinear requires Σ terms ≤ limit where when holds. The terms are on
// distinct variables, and no sum of them or the limit may reach ±2⁶².
func (s *Solver) AddLinear(when Lit, terms []Term, limit int64) {
	s.backtrack(0)
	s.work += int64(20 * len(terms))
	r := row{slack: limit, limit: limit, when: when, terms: make([]rowTerm, 0, len(terms))}
	var total int64
	for _, t := range terms {
		lower, upper := s.Proven(t.Var)
		r.slack -= t.Coef * int64(lower)
		if lower == upper {
			r.limit -= t.Coef * int64(lower)
			continue
		}
		reach := t.Coef * int64(upper-lower)
		r.terms, r.reach, total = append(r.terms, rowTerm{t, reach}), max(r.reach, reach), total+reach
	}
	if total <= r.slack || s.fails(when) {
		return
	}
	slices.SortFunc(r.terms, func(a, b rowTerm) int {
		if a.reach != b.reach {
			return cmp.Compare(b.reach, a.reach)
		}
		return int(a.Var - b.Var)
	})
	index := int32(len(s.rows))
	for _, t := range r.terms {
		s.occurs[t.Var] = append(s.occurs[t.Var], occurrence{index, t.Coef})
	}
	if !s.holds(when) {
		s.occurs[when.Var] = append(s.occurs[when.Var], occurrence{row: index})
	}
	s.rows = append(s.rows, r)
	s.rowQueue.grow()
}

// useSlack tells the rows of v that its lower bound has risen.
func (s *Solver) useSlack(v Var, rise int64) {
	s.work += int64(4 * len(s.occurs[v]))
	for _, o := range s.occurs[v] {
		r := &s.rows[o.row]
		if r.slack -= o.coef * rise; r.slack < r.reach {
			s.rowQueue.push(o.row)
		}
	}
}

func (s *Solver) propagateRow(index int32) bool {
	r := &s.rows[index]
	s.work += 6
	if r.slack < 0 {
		return s.fails(r.when) || s.set(r.when.Not(), reason{byRow, index, -1})
	}
	if !s.holds(r.when) {
		return true
	}
	for k, t := range r.terms {
		if t.reach <= r.slack {
			break
		}
		s.work += 2
		lower := s.lower[t.Var]
		reach := t.Coef * int64(s.upper(t.Var)-lower)
		if reach > r.slack && (s.roles[t.Var>>1] != Passive || reach-reach/passiveStep > r.slack) {
			s.set(t.Var.AtMost(lower+int32(r.slack/t.Coef)), reason{byRow, index, int32(k)})
		}
	}
	return true
}

// explainRow appends bounds from before the position at that make the row force
// l on its term target, or break it if target is −1. What they exceed the limit
// by is spent on leaving small terms out and weakening the rest.
func (s *Solver) explainRow(into []Lit, r *row, target int32, l Lit, at int32) []Lit {
	excess := -r.limit - 1
	raised := s.raised[:0]
	for k, t := range r.terms {
		lower := s.lowerAt(t.Var, at)
		if int32(k) == target {
			lower = 1 - l.Min
		} else if lower > s.root[t.Var] {
			raised = append(raised, raisedTerm{t.Term, lower})
		}
		excess += t.Coef * int64(lower)
	}
	s.raised = raised
	s.work += int64(3 * len(r.terms))
	for _, t := range slices.Backward(raised) {
		if rise := t.Coef * int64(t.lower-s.root[t.Var]); rise <= excess {
			excess -= rise
			continue
		}
		if excess >= t.Coef {
			t.lower -= int32(excess / t.Coef)
			excess %= t.Coef
		}
		into = append(into, Lit{t.Var, t.lower})
	}
	if target >= 0 {
		into = append(into, r.when)
	}
	return into
}

type raisedTerm struct {
	Term
	lower int32
}
