package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// parallelColumns finds columns that are multiples of each other. It merges
// them if their costs are in the same ratio, and otherwise tries to fix the dearer.
func (s *state) parallelColumns() {
	byCost, byDirection := newHashTable(len(s.cols)), newHashTable(len(s.cols))
	for k := range int32(len(s.cols)) {
		c := &s.cols[k]
		if len(c.entries) == 0 || c.keep || c.lower == c.upper {
			continue
		}
		if s.work += int64(len(c.entries)); s.halted() {
			return
		}
		hash, lead := directionHash(c.entries)
		price := float32(c.cost / lead)
		if price == 0 {
			price = 0 // and not its negative twin
		}
		for _, slot := range [...]*int32{byCost.slot(mix(hash + uint64(math.Float32bits(price)))), byDirection.slot(hash)} {
			if j := *slot - 1; j >= 0 && !c.gone {
				if factor := s.multiple(s.cols[j].entries, c.entries); factor != 0 {
					s.resolveParallel(j, k, factor)
				}
			}
			if !c.gone {
				*slot = k + 1
			}
		}
	}
}

// resolveParallel removes one of two columns if it can; column k is factor times column j.
func (s *state) resolveParallel(j, k int32, factor float64) {
	cj, ck := &s.cols[j], &s.cols[k]
	// Raising x_k by one and lowering x_j by factor leaves the rows alone and costs this much.
	cost := ck.cost - factor*cj.cost
	if math.Abs(cost) <= roundoff*math.Abs(ck.cost) {
		if s.canMerge(j, k, factor) {
			s.mergeColumns(j, k, factor)
		} else if s.canMerge(k, j, 1/factor) {
			s.mergeColumns(k, j, 1/factor)
		}
		return
	}
	direction := -math.Copysign(1, cost)
	if !s.fixByExchange(k, direction, j, -direction*factor) {
		s.fixByExchange(j, math.Copysign(1, -direction*factor), k, direction/math.Abs(factor))
	}
}

// fixByExchange fixes column k at the bound in the given direction, if column j
// can always follow. The caller knows that no row or cost objects to moving k
// one unit that way and j by rate.
func (s *state) fixByExchange(k int32, direction float64, j int32, rate float64) bool {
	cj, ck := &s.cols[j], &s.cols[k]
	if !finite(ck.bound(direction)) || cj.whole && !(ck.whole && wholeMultiple(rate, 1)) {
		return false
	}
	if finite(cj.bound(rate)) {
		// A merely implied bound could take a reduced cost, and leave k's with the wrong sign.
		if s.relax {
			return false
		}
		if lower, upper := s.impliedBounds(j, cj.whole); rate > 0 && !upper || rate < 0 && !lower {
			return false
		}
	}
	if s.known != nil {
		s.known[j] += rate * math.Abs(ck.bound(direction)-s.known[k])
		s.known[k] = ck.bound(direction)
	}
	s.fix(k, ck.bound(direction))
	s.found()
	return true
}

// canMerge reports whether x_j + factor·x_k takes every value of j's kind in its range.
func (s *state) canMerge(j, k int32, factor float64) bool {
	cj, ck := &s.cols[j], &s.cols[k]
	size := math.Abs(factor)
	switch {
	case size > 1/minPivot/minPivot || size < minPivot*minPivot:
		return false
	case cj.whole:
		return cj.integer && ck.integer && wholeMultiple(factor, 1) && cj.upper-cj.lower+1 >= math.RoundToEven(size)
	case ck.whole:
		return cj.upper-cj.lower >= size
	}
	least, greatest := scaledRange(ck.lower, ck.upper, factor)
	if s.relax && cj.lower+least == -inf && cj.upper+greatest == inf {
		// A free column may be nonbasic at zero, and then both parts must be nonbasic.
		xj, _ := anchor(cj.lower, cj.upper)
		xk, _ := anchor(ck.lower, ck.upper)
		return xj+factor*xk == 0
	}
	return true
}

// mergeColumns makes column j stand for x_j + factor·x_k.
func (s *state) mergeColumns(j, k int32, factor float64) {
	cj, ck := &s.cols[j], &s.cols[k]
	if cj.whole {
		factor = math.RoundToEven(factor)
	}
	s.push(step{
		undo: undoMerge, col: j, other: k, coef: factor, integer: ck.integer,
		lower: cj.lower, upper: cj.upper, otherLower: ck.lower, otherUpper: ck.upper,
	})
	s.redefine(change{col: j, other: k, weight: factor, scale: 1})
	least, greatest := scaledRange(ck.lower, ck.upper, factor)
	s.dropColumn(k)
	s.setBounds(j, cj.lower+least, cj.upper+greatest)
	s.found()
}

// undoMerge splits the value: the removed column leaves its bound only as far as the other needs.
func undoMerge(p *point, t *step) {
	j, k, sum := t.col, t.other, p.x[t.col]
	xk, statusK := anchor(t.otherLower, t.otherUpper)
	wanted := sum - t.coef*xk
	xj := min(max(wanted, t.lower), t.upper)
	moved := xj != wanted
	if moved {
		distance := (wanted - xj) / t.coef
		if t.integer {
			distance = math.Copysign(math.Ceil(math.Abs(distance)-negligible), distance)
		}
		xk = min(max(xk+distance, t.otherLower), t.otherUpper)
		xj = sum - t.coef*xk
	}
	p.x[j], p.x[k] = xj, xk
	if !p.hasDuals() {
		return
	}
	p.reduced[k] = t.coef * p.reduced[j]
	switch status := p.colStatus[j]; {
	case status == simplex.AtZero:
		p.x[j], p.colStatus[j] = anchor(t.lower, t.upper)
	case status != simplex.Basic:
		statusK = mirrored(status, t.coef)
	case moved:
		p.colStatus[j], statusK = sideOf(t.lower-wanted), simplex.Basic
	}
	p.colStatus[k] = statusK
}
