package sepa

import "math"

// arc is a flow in [0, capacity·open] into or out of a single node.
type arc struct {
	v                    int32
	flow, capacity, open float64
	inflow, covered      bool
	// switched is whether a binary other than the variable itself opens the arc.
	switched bool
}

// separateFlowCovers reads rows as single-node flow sets (Van Roy and Wolsey,
// 1987). A flow cover decides which flows are measured from their variable
// upper bounds; rounding or cover lifting then gives a lifted flow cover
// inequality (Louveaux and Wolsey, 2003).
func (s *Separator) separateFlowCovers() {
	if len(s.bounds.list) == 0 {
		return
	}
	for _, r := range s.candidateRows {
		if s.spent() {
			return
		}
		if s.shapes[r.item].whole || s.isVarBound(r.item) {
			continue
		}
		for _, sign := range s.sides(r.item, maxStartSlack) {
			if sign != 0 {
				s.cutFlowRow(r.item, sign)
			}
		}
	}
}

func (s *Separator) cutFlowRow(i int32, sign float64) {
	supply, ok := s.readArcs(i, sign)
	if !ok {
		return
	}
	excess, widest := s.coverArcs(supply)
	if excess <= 0 || widest <= excess {
		return
	}
	// An arc outside the cover takes its variable bound if that adds to the violation.
	f := 1 - excess/widest
	lifted := func(a float64) float64 { return excess * roundCoefficient(a/widest, f, 1/(1-f)) }
	s.cut.reset(s.n) // borrowed, to mark those arcs
	for _, a := range s.flows {
		switch {
		case !a.switched:
		case a.covered,
			a.inflow && a.flow > (a.capacity-lifted(a.capacity))*a.open+atBound,
			!a.inflow && a.flow >= -lifted(-a.capacity)*a.open-atBound:
			s.cut.add(a.v, 1)
		default:
			s.cut.add(a.v, -1)
		}
	}
	s.startCombination()
	s.combine(i, 1)
	if !s.substituteRow(i, sign, func(j int32, a float64) origin {
		switch mark := s.cut.value[j]; {
		case mark > 0:
			return fromVarUpper
		case mark < 0:
			return fromLower
		}
		return nearestOrigin(&s.vars[j], a)
	}) {
		return
	}
	s.complementCover()
	if d := s.bestCut(widest); d != nil {
		s.emit(d)
	}
}

// readArcs lists the arcs of sign·row i ≤ bound and returns the node's supply.
// Columns that are neither binary nor switched by one count at their LP value.
func (s *Separator) readArcs(i int32, sign float64) (supply float64, ok bool) {
	supply = s.slack(i).upper * s.shapes[i].unit
	if sign < 0 {
		supply = -s.slack(i).lower * s.shapes[i].unit
	}
	s.flows = s.flows[:0]
	index, value := s.row(i)
	s.work += 2 * int64(len(index))
	for k, j := range index {
		a, v := sign*value[k], &s.vars[j]
		size := math.Abs(a)
		if v.whole && v.upper-v.lower == 1 {
			supply -= a * v.lower
			s.flows = append(s.flows, arc{v: j, flow: size * (v.x - v.lower), capacity: size, open: v.x - v.lower, inflow: a > 0})
			continue
		}
		if v.vub >= 0 && !math.IsInf(v.lower, 0) {
			b := &s.bounds.list[v.vub]
			constant, slope := b.constant, b.slope
			open := s.vars[b.binary].x
			if slope < 0 {
				constant, slope, open = constant+slope, -slope, 1-open
			}
			if constant <= v.lower+atBound {
				supply -= a * v.lower
				s.flows = append(s.flows, arc{v: j, flow: size * (v.x - v.lower), capacity: size * slope, open: open, inflow: a > 0, switched: true})
				ok = true
				continue
			}
		}
		switch {
		case v.x-v.lower <= v.upper-v.x && !math.IsInf(v.lower, 0):
			supply -= a * v.lower
		case !math.IsInf(v.upper, 0):
			supply -= a * v.upper
		default:
			return 0, false
		}
	}
	return supply, ok
}

// coverArcs chooses covered inflows and outflows whose capacities exceed the
// supply. It starts with every outflow covered, and greedily covers the inflows
// that are most open or uncovers the outflows that are most closed.
func (s *Separator) coverArcs(supply float64) (excess, widest float64) {
	excess = -supply
	s.ranking = s.ranking[:0]
	for k := range s.flows {
		a := &s.flows[k]
		loss := 1 - a.open
		if !a.inflow {
			a.covered, loss = true, a.open
			excess -= a.capacity
		}
		switch {
		case loss <= atBound:
			a.covered = a.inflow
			excess += a.capacity
		case loss < 1-atBound:
			s.ranking = append(s.ranking, ranked{int32(k), -loss / a.capacity})
		}
	}
	sortRanked(s.ranking)
	s.work += 4 * int64(len(s.ranking))
	for _, r := range s.ranking {
		if excess > atBound {
			break
		}
		a := &s.flows[r.item]
		a.covered = a.inflow
		excess += a.capacity
	}
	for _, a := range s.flows {
		if a.covered == a.inflow && a.open > atBound {
			widest = max(widest, a.capacity)
		}
	}
	return excess, widest
}

// complementCover measures the binaries of covered arcs from their open end,
// and those of the other arcs from their closed end.
func (s *Separator) complementCover() {
	s.cut.reset(s.n)
	for _, a := range s.flows {
		binary, fromOne := a.v, a.covered
		if a.switched {
			b := &s.bounds.list[s.vars[a.v].vub]
			binary, fromOne = b.binary, a.covered == (b.at[1] > b.at[0])
		}
		if fromOne {
			s.cut.add(binary, 1)
		}
	}
	for k := range s.base.terms {
		t := &s.base.terms[k]
		if t.binary() && t.x > 0 && int(t.v) < s.n && s.cut.listed[t.v] != (t.origin == fromUpper) {
			s.base.rhs += roundoff*math.Abs(t.a) - t.a
			t.a, t.x, t.origin = -t.a, 1-t.x, fromLower+fromUpper-t.origin
		}
	}
}
