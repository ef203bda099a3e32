package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

const (
	// minPivot is the least size of a pivot, relative to the largest entry of its
	// row or of its column (Markowitz's threshold).
	minPivot = 0.01
	// minRowPivot is the least size relative to its row in any case: the column's
	// value is found by dividing by it.
	minRowPivot = 1e-5
	// maxPairs limits the product of the lengths of a pivot's row and column.
	maxPairs = 4000
)

// maxFill returns by how many nonzeros a substitution may grow the matrix.
func (s *state) maxFill() int {
	if s.relax {
		return 12
	}
	return 2
}

// substituteFreeColumns eliminates columns whose bounds are implied, each with
// an equation that causes little fill-in. Short columns go first.
func (s *state) substituteFreeColumns() {
	budget := s.budget(40)
	for _, lengths := range [...][2]int{{1, 1}, {2, 2}, {3, 4}, {5, maxPairs}} {
		for j := range int32(len(s.cols)) {
			c := &s.cols[j]
			if len(c.entries) < lengths[0] || len(c.entries) > lengths[1] || c.keep {
				continue
			}
			if s.work > budget || s.halted() {
				return
			}
			s.substituteIfFree(j)
		}
	}
}

func (s *state) substituteIfFree(j int32) {
	c := &s.cols[j]
	best, bestFill, free := entry{index: -1}, s.maxFill()+1, false
	s.work += int64(len(c.entries))
	for _, e := range c.entries {
		r := &s.rows[e.index]
		if !r.equation() || (len(r.entries)-1)*(len(c.entries)-1) > maxPairs {
			continue
		}
		if !free {
			if lower, upper := s.impliedBounds(j, false); !lower || !upper {
				return
			}
			free = true
		}
		if c.whole && !s.definesWhole(e.index, j, e.value, r.lower) || !s.stablePivot(e.index, j, e.value) {
			continue
		}
		if fill := s.fillIn(e.index, j, bestFill); fill < bestFill {
			best, bestFill = e, fill
		}
	}
	if best.index >= 0 {
		s.substitute(best.index, j, best.value)
		s.found()
	}
}

func (s *state) stablePivot(i, j int32, coef float64) bool {
	size, inRow := math.Abs(coef), s.largest(s.rows[i].entries)
	return size >= minPivot*inRow || size >= minRowPivot*inRow && size >= minPivot*s.largest(s.cols[j].entries)
}

// definesWhole reports whether column j is whole whenever row i, in which it
// has the coefficient coef, equals side and the other columns are whole.
func (s *state) definesWhole(i, j int32, coef, side float64) bool {
	if !nearWhole(side / coef) {
		return false
	}
	for _, e := range s.rows[i].entries {
		s.work++
		c := &s.cols[e.index]
		if e.index != j && (!c.whole || !wholeMultiple(e.value, coef)) {
			return false
		}
		// An implied integer would inherit j's integrality, and without bounds it
		// could be branched on for ever.
		if s.cols[j].integer && !c.integer && !finite(c.upper-c.lower) {
			return false
		}
	}
	return true
}

// inheritIntegrality makes integers of the implied integers in row i, because
// an integer column is about to be expressed through them.
func (s *state) inheritIntegrality(i int32) {
	for _, e := range s.rows[i].entries {
		s.cols[e.index].integer = true
	}
}

// fillIn returns the net growth in nonzeros from eliminating column j with row
// i, or a value of at least limit as soon as it is sure to reach that.
func (s *state) fillIn(i, j int32, limit int) int {
	pivotRow, pivotCol := s.rows[i].entries, s.cols[j].entries
	fill := 1 - len(pivotRow) - len(pivotCol)
	if worst := fill + (len(pivotRow)-1)*(len(pivotCol)-1); worst <= 0 {
		return worst
	}
	s.mark(pivotRow)
	for _, e := range pivotCol {
		if fill >= limit {
			break
		}
		if e.index == i {
			continue
		}
		fill += len(pivotRow)
		if target := s.rows[e.index].entries; len(target) <= longList+4*len(pivotRow) {
			s.work += int64(len(target))
			for _, f := range target {
				if s.position[f.index] != 0 {
					fill--
				}
			}
			continue
		}
		for _, f := range pivotRow {
			if s.find(e.index, f.index) >= 0 {
				fill--
			}
		}
	}
	s.unmark(pivotRow)
	return fill
}

// substitute eliminates column j and the equation i, where it has the
// coefficient coef. The column's bounds are forgotten.
func (s *state) substitute(i, j int32, coef float64) {
	r, c := &s.rows[i], &s.cols[j]
	if c.integer {
		s.inheritIntegrality(i)
	}
	side, bulk := r.lower, r.bulk
	// The step holds the rest of the equation and of the column, the side and the cost.
	t := step{undo: undoSubstitution, row: i, col: j, coef: coef, value: side, cost: c.cost, integer: c.integer}
	t.first, t.second = s.save(r.entries, j), s.saveForDuals(c.entries, i)
	s.push(t)
	s.dropRow(i)
	s.replaceColumn(j, s.saved[t.first.from:t.first.to], coef, side, bulk)
}

// replaceColumn puts (side − terms·x)/coef in the place of column j, and removes it.
func (s *state) replaceColumn(j int32, terms []entry, coef, side, bulk float64) {
	c := &s.cols[j]
	for len(c.entries) > 0 {
		e := c.entries[len(c.entries)-1]
		s.deleteEntry(e.index, e.twin)
		s.addToRow(e.index, terms, -e.value/coef, side, bulk)
	}
	s.moveCost(j, terms, coef, side)
	s.dropColumn(j)
}

// moveCost passes the cost of column j = (side − terms·x)/coef on to the terms.
func (s *state) moveCost(j int32, terms []entry, coef, side float64) {
	if price := s.cols[j].cost / coef; price != 0 {
		s.offset += price * side
		for _, e := range terms {
			s.addCost(e.index, -price*e.value)
		}
	}
}

// addToRow adds factor times the equation terms·x = side to row i. The side has the given bulk.
func (s *state) addToRow(i int32, terms []entry, factor, side, bulk float64) {
	r := &s.rows[i]
	r.shiftSides(factor * side)
	r.bulk += math.Abs(factor) * bulk
	if len(terms) <= 2 || len(r.entries) > longList+4*len(terms) {
		for _, e := range terms {
			s.addToEntry(i, e.index, factor*e.value)
		}
		return
	}
	s.mark(r.entries)
	for _, e := range terms {
		at := s.position[e.index] - 1
		if at < 0 {
			s.insertEntry(i, e.index, factor*e.value)
			continue
		}
		value := s.entrySum(i, at, factor*e.value)
		if value == 0 {
			s.position[r.entries[len(r.entries)-1].index] = at + 1
			s.position[e.index] = 0
		}
		s.setEntry(i, at, value)
	}
	s.unmark(r.entries)
}

// undoSubstitution solves the equation for the column, which is basic, and the
// column's dual constraint for the row's dual.
func undoSubstitution(p *point, t *step) {
	p.x[t.col] = t.snapped((t.value - p.dot(t.first, p.x)) / t.coef)
	if p.hasDuals() {
		p.duals[t.row] = (t.cost - p.dot(t.second, p.duals)) / t.coef
		p.rowStatus[t.row], p.colStatus[t.col] = sideOf(p.duals[t.row]), simplex.Basic
	}
}

// snapped clears the rounding errors from the value of an integer column. A
// truly fractional value, as in the solution of a relaxation, stays.
func (t *step) snapped(v float64) float64 {
	const reach = 1e-5
	if whole := math.RoundToEven(v); t.integer && math.Abs(v-whole) <= reach+roundoff*math.Abs(v) {
		return whole
	}
	return v
}
