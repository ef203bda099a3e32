package sepa

import "math"

// maxPathLength is the most rows along one path.
const maxPathLength = 16

// mixed is a variable of a path inequality, measured from its nearer bound.
type mixed struct {
	v     int32
	upper bool
	// weight is its greatest coefficient so far, and before is the demand that
	// had been reached when it first had a positive one.
	weight, before float64
}

// mixingSpace holds the rows Σ weight·z ≥ demand met along a path.
type mixingSpace struct {
	terms  []mixed
	place  []int32 // per variable: 1 + its place in terms, or 0
	demand float64
}

// separatePaths finds the path inequalities of Van Roy and Wolsey (1987), among
// them the (l, S) inequalities of lot-sizing. Summing the rows along a path
// gives inequalities Σ a·z ≥ d_k over non-negative z with growing demands d_k.
// A variable that first appears in the k-th, and is zero unless some whole y is
// at least 1, may be replaced in the last by (d_last − d_{k−1})·y: if y is the
// earliest such variable that is not zero, the others must still meet d_{k−1}.
func (s *Separator) separatePaths() {
	m := &s.mixing
	m.place = resized(m.place, s.n+s.m)
	clear(m.place)
	for _, r := range s.candidateRows {
		i := r.item
		if s.shapes[i].whole || s.isVarBound(i) {
			continue
		}
		for _, side := range s.sides(i, atBound) {
			if s.spent() {
				return
			}
			if side != 0 {
				s.followPath(i, -side)
			}
		}
	}
}

// followPath starts at sign·row i ≥ bound and follows the flow that leaves it.
func (s *Separator) followPath(i int32, sign float64) {
	m := &s.mixing
	s.startPath(i)
	for s.mixRow(sign) {
		if len(s.paths.rows) > 1 && s.cutPath() {
			break
		}
		if len(s.paths.rows) == maxPathLength || !s.extendPath(-sign) {
			break
		}
	}
	for _, t := range m.terms {
		m.place[t.v] = 0
	}
	m.terms, m.demand = m.terms[:0], 0
}

// fromTop reports whether a variable is measured from its
// upper bound: only if it lies there, and else as a flow from its lower one.
func (s *Separator) fromTop(j int32) bool {
	if at := s.mixing.place[j]; at > 0 {
		return s.mixing.terms[at-1].upper
	}
	v := &s.vars[j]
	return math.IsInf(v.lower, 0) || v.upper-v.x <= atBound
}

// mixRow takes in sign·combination ≥ 0 if its demand is the greatest so far. It
// reports false if a variable is free.
func (s *Separator) mixRow(sign float64) bool {
	m := &s.mixing
	s.work += 3 * int64(len(s.combined.index))
	var supply total
	for _, j := range s.combined.index {
		a, v := sign*s.combined.value[j], &s.vars[j]
		if a == 0 {
			continue
		}
		bound := v.lower
		if s.fromTop(j) {
			bound = v.upper
		}
		if math.IsInf(bound, 0) {
			return false
		}
		supply.add(a * bound)
	}
	demand := -supply.above()
	if demand <= m.demand+s.combined.resolution() {
		return true
	}
	for _, j := range s.combined.index {
		a, v, upper := sign*s.combined.value[j], &s.vars[j], s.fromTop(j)
		if upper {
			a = -a
		}
		if a <= 0 || v.lower == v.upper {
			continue
		}
		if m.place[j] == 0 {
			m.terms = append(m.terms, mixed{v: j, upper: upper, before: m.demand})
			m.place[j] = int32(len(m.terms))
		}
		t := &m.terms[m.place[j]-1]
		t.weight = max(t.weight, a)
	}
	m.demand = demand
	return true
}

// cheapest returns the smallest way to write a term at the LP solution, as
// c·(variable − offset).
func (s *Separator) cheapest(t *mixed) (variable int32, c, offset float64) {
	v := &s.vars[t.v]
	rest := s.mixing.demand - t.before
	c = t.weight
	if v.whole {
		c = min(c, rest)
	}
	if t.upper {
		return t.v, -c, v.upper
	}
	if v.vub >= 0 {
		b := &s.bounds.list[v.vub]
		constant, slope := b.constant, b.slope
		open, direction, closed := s.vars[b.binary].x, 1.0, 0.0
		if slope < 0 {
			constant, slope, open, direction, closed = constant+slope, -slope, 1-open, -1, 1
		}
		if rest = min(rest, t.weight*slope); constant <= v.lower && rest*open < c*(v.x-v.lower)+atBound {
			return b.binary, direction * rest, closed
		}
	}
	return t.v, c, v.lower
}

// cutPath offers the path inequality if it is violated.
func (s *Separator) cutPath() bool {
	m := &s.mixing
	s.work += 2 * int64(len(m.terms))
	met := 0.0
	for k := range m.terms {
		j, c, offset := s.cheapest(&m.terms[k])
		met += c * (s.vars[j].x - offset)
	}
	if met >= m.demand*(1-minFraction) {
		return false
	}
	var rhs total
	rhs.add(-m.demand)
	s.cut.reset(s.n)
	for k := range m.terms {
		j, c, offset := s.cheapest(&m.terms[k])
		s.addToCut(j, -c)
		rhs.add(-c * offset)
	}
	return s.finish(rhs)
}
