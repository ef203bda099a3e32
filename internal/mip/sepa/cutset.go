package sepa

import (
	"math"
	"slices"
)

// maxNodeSet is the most rows on one side of a cut-set.
const maxNodeSet = 16

// networkSpace is the workspace of separateCutSets.
type networkSpace struct {
	// capacity is, per column, a tight row that bounds it above by whole columns,
	// with the column's coefficient there. Its row is -1 if there is none.
	capacity []capacityRow
	nodes    accumulator // the sum of the set's rows
	sources  []ranked
}

type capacityRow struct {
	row int32
	a   float64
}

// separateCutSets finds cut-set inequalities of network design (Atamtürk, 2002).
// It reads rows as flow conservation, grows a set of nodes along arcs that
// carry flow, replaces the flows across its border by their capacities, and rounds.
func (s *Separator) separateCutSets() {
	s.findCapacities()
	for i := range int32(s.p.NumRows()) {
		if v := s.slack(i); s.isNode(i) && math.Abs(v.x) > atBound {
			s.network.sources = append(s.network.sources, ranked{i, s.rng.Float64()})
		}
	}
	sortRanked(s.network.sources)
	for _, r := range s.network.sources {
		s.startPath(r.item)
		for !s.spent() && !s.cutBorder() && len(s.paths.rows) < maxNodeSet && s.growNodeSet() {
		}
	}
	s.network.sources = s.network.sources[:0]
}

// isFlow reports whether variable j is a column that need not be branched on.
func (s *Separator) isFlow(j int32) bool { return int(j) < s.n && !s.p.Kinds[j].Whole() }

// isNode reports whether row i can stand for flow conservation: it is an
// equation with some flow, or a tight inequality with nothing else.
func (s *Separator) isNode(i int32) bool {
	v := s.slack(i)
	if v.distance() > atBound {
		return false
	}
	index, _ := s.row(i)
	if v.lower == v.upper {
		return slices.ContainsFunc(index, s.isFlow)
	}
	return !slices.ContainsFunc(index, func(j int32) bool { return !s.isFlow(j) })
}

// findCapacities lists the tight inequalities that hold one flow and some whole columns.
func (s *Separator) findCapacities() {
	net := &s.network
	net.capacity = resized(net.capacity, s.n)
	for j := range net.capacity {
		net.capacity[j].row = -1
	}
	for i := range int32(s.p.NumRows()) {
		v := s.slack(i)
		if v.lower == v.upper || v.distance() > atBound {
			continue
		}
		index, value := s.row(i)
		flow, flows := 0, 0
		for k := 0; k < len(index) && flows < 2; k++ {
			if s.work++; s.isFlow(index[k]) {
				flow, flows = k, flows+1
			}
		}
		if flows == 1 && len(index) > 1 && (value[flow] > 0) == (v.above < v.below) && s.vars[index[flow]].above > atBound {
			net.capacity[index[flow]] = capacityRow{i, value[flow]}
		}
	}
}

// cutBorder tries for a cut from the node set, in both directions.
func (s *Separator) cutBorder() (found bool) {
	net := &s.network
	for _, sign := range [2]float64{1, -1} {
		s.combined, net.nodes = net.nodes, s.combined
		s.startCombination()
		for _, j := range net.nodes.index {
			a := net.nodes.value[j]
			if a == 0 {
				continue
			}
			s.combined.add(j, a)
			if !s.isFlow(j) {
				continue
			}
			if c, v := net.capacity[j], &s.vars[j]; c.row >= 0 && (sign*a < 0 || v.below > atBound) {
				s.combine(c.row, -a/c.a)
			}
		}
		s.work += int64(len(net.nodes.index))
		found = s.cutCombination(sign) || found
		s.combined, net.nodes = net.nodes, s.combined
	}
	return found
}

// growNodeSet adds the node at the other end of an arc. Arcs with spare capacity
// go first, since no cut-set that they cross is tight; then those with much flow.
func (s *Separator) growNodeSet() bool {
	bestRow, bestWeight, best := int32(-1), 0.0, 0.0
	s.work += int64(len(s.combined.index))
	for _, j := range s.combined.index {
		a, v := s.combined.value[j], &s.vars[j]
		if a == 0 || !s.isFlow(j) || v.x-v.lower <= atBound {
			continue
		}
		score := math.Abs(a) * min(v.x-v.lower, hugeBound) * (0.5 + s.rng.Float64())
		if v.distance() > atBound && s.network.capacity[j].row < 0 {
			score *= hugeBound
		}
		if score > best {
			if i, weight := s.eliminator(j, a, true); i >= 0 {
				bestRow, bestWeight, best = i, weight, score
			}
		}
	}
	return s.addToPath(bestRow, bestWeight)
}
