package sepa

import (
	"math"
	"slices"
)

const (
	// maxStartSlack is the greatest slack, in the row's unit, of a row that starts
	// or extends an aggregation.
	maxStartSlack = 0.1
	// maxAggregated is the most rows in one aggregation.
	maxAggregated = 6
	// maxRowWeight bounds the multiplier of a row, and its inverse, for rows of unit size.
	maxRowWeight = 1e4
)

// pathSpace lists the rows of the current aggregation.
type pathSpace struct{ rows []int32 }

// separateAggregations is the heuristic of Marchand and Wolsey (2001): starting
// from each tight row, it adds rows that eliminate continuous columns lying
// between their bounds, until the sum yields a cut.
func (s *Separator) separateAggregations() {
	for _, r := range s.candidateRows {
		i := r.item
		if s.spent() {
			return
		}
		if s.slack(i).distance() > maxStartSlack || s.isCardinality(i) || s.isVarBound(i) {
			continue
		}
		s.startPath(i)
		for {
			found := s.cutCombination(1)
			found = s.cutCombination(-1) || found
			if found || len(s.paths.rows) == maxAggregated || !s.extendPath(0) {
				break
			}
		}
	}
}

// isVarBound reports whether row i only ties one column to a binary, which
// bound substitution takes care of.
func (s *Separator) isVarBound(i int32) bool {
	index, _ := s.row(i)
	if len(index) != 2 {
		return false
	}
	a, b := &s.vars[index[0]], &s.vars[index[1]]
	return a.whole && a.lower == 0 && a.upper == 1 && !b.whole || b.whole && b.lower == 0 && b.upper == 1 && !a.whole
}

func (s *Separator) startPath(i int32) {
	s.startCombination()
	s.combine(i, 1)
	s.paths.rows = append(s.paths.rows[:0], i)
}

// extendPath eliminates from the combination the continuous column that is
// farthest from its bounds, by adding a tight row. If sign is not zero, only
// columns whose coefficients have that sign qualify.
func (s *Separator) extendPath(sign float64) bool {
	bestRow, bestWeight, bestDistance := int32(-1), 0.0, atBound
	s.work += int64(len(s.combined.index))
	for _, j := range s.combined.index {
		a, v := s.combined.value[j], &s.vars[j]
		if a == 0 || a*sign < 0 || !s.isFlow(j) {
			continue
		}
		if distance := math.Abs(a) * min(v.distance(), hugeBound); distance > bestDistance && v.distance() > atBound {
			if i, weight := s.eliminator(j, a, false); i >= 0 {
				bestRow, bestWeight, bestDistance = i, weight, distance
			}
		}
	}
	return s.addToPath(bestRow, bestWeight)
}

// addToPath adds row i to the combination, unless i is -1.
func (s *Separator) addToPath(i int32, weight float64) bool {
	if i < 0 {
		return false
	}
	s.combine(i, weight)
	s.paths.rows = append(s.paths.rows, i)
	return true
}

// eliminator returns an unused tight row and the weight with which it cancels
// coefficient a of column j, or -1. It prefers equations and short rows.
func (s *Separator) eliminator(j int32, a float64, onlyNodes bool) (row int32, weight float64) {
	rows, values := s.columns.Row(int(j))
	s.work += int64(len(rows))
	row = -1
	best, firstUnit := 0.0, s.shapes[s.paths.rows[0]].unit
	for k, i := range rows {
		v := s.slack(i)
		if v.distance() > atBound || onlyNodes && !s.isNode(i) || slices.Contains(s.paths.rows, i) {
			continue
		}
		w := -a / values[k]
		if size := math.Abs(w) * s.shapes[i].unit / firstUnit; !(size < maxRowWeight && size > 1/maxRowWeight) {
			continue
		}
		score := (1 + s.rng.Float64()) / float64(s.p.Rows.Start[i+1]-s.p.Rows.Start[i])
		if v.lower == v.upper {
			score *= 4
		}
		if score > best {
			row, weight, best = i, w, score
		}
	}
	return row, weight
}
