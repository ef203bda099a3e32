package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// doubletonEquation eliminates one column of an equation with two.
func (s *state) doubletonEquation(i int32) {
	r := &s.rows[i]
	if len(r.entries) != 2 || !r.equation() {
		return
	}
	a, b := r.entries[0], r.entries[1]
	if s.betterPivot(b, a) {
		a, b = b, a
	}
	switch {
	case s.canEliminate(i, a, b, r.lower):
		s.eliminateDoubleton(i, a, b)
	case s.canEliminate(i, b, a, r.lower):
		s.eliminateDoubleton(i, b, a)
	}
}

// betterPivot prefers a continuous column, then a much larger coefficient, then the shorter column.
func (s *state) betterPivot(a, b entry) bool {
	ca, cb := &s.cols[a.index], &s.cols[b.index]
	if ca.integer != cb.integer {
		return cb.integer
	}
	const muchLarger = 8
	if ratio := math.Abs(a.value / b.value); ratio > muchLarger || ratio < 1.0/muchLarger {
		return ratio > 1
	}
	return len(ca.entries) < len(cb.entries)
}

// canEliminate reports whether the column of gone can be expressed through that
// of stays when row i, which holds just these, equals side.
func (s *state) canEliminate(i int32, gone, stays entry, side float64) bool {
	c := &s.cols[gone.index]
	ratio := math.Abs(gone.value / stays.value)
	return !c.keep && ratio >= minRowPivot && ratio <= 1/minRowPivot &&
		(!c.whole || s.definesWhole(i, gone.index, gone.value, side))
}

// eliminateDoubleton moves the bounds of one column of equation i to the other, and substitutes it.
func (s *state) eliminateDoubleton(i int32, gone, stays entry) {
	r, c := &s.rows[i], &s.cols[gone.index]
	least, greatest := scaledRange(c.lower, c.upper, gone.value)
	lower, upper := dividedRange(sumOrRoundoff(-greatest, r.lower), sumOrRoundoff(-least, r.lower), stays.value)
	lower, upper, ok := s.admit(stays.index, lower, upper, stays.value, roundoff*(r.bulk+math.Abs(r.lower)))
	if !ok {
		return
	}
	if raised, lowered := s.narrow(stays.index, lower, upper); s.relax && (raised || lowered) {
		// The step says which bounds of col are really those of other, whose coefficient is value.
		s.push(step{
			undo: undoBoundTransfer, row: i, col: stays.index, coef: stays.value,
			other: gone.index, value: gone.value, raised: raised, lowered: lowered,
		})
	}
	s.substitute(i, gone.index, gone.value)
	s.found()
}

// undoBoundTransfer swaps the two columns in the basis if a borrowed bound is active.
func undoBoundTransfer(p *point, t *step) {
	if !p.hasDuals() || !t.holds(p.colStatus[t.col]) {
		return
	}
	shift := p.reduced[t.col] / t.coef
	p.duals[t.row] += shift
	p.rowStatus[t.row] = sideOf(p.duals[t.row])
	p.reduced[t.other], p.colStatus[t.other] = -t.value*shift, mirrored(p.colStatus[t.col], -t.value*t.coef)
	p.reduced[t.col], p.colStatus[t.col] = 0, simplex.Basic
}
