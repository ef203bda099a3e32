package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// dualSubstitution eliminates columns that their cost pushes against a single
// inequality: in some optimum the column has moved until that row is tight.
func (s *state) dualSubstitution() {
	budget := s.budget(40)
	for j := range int32(len(s.cols)) {
		c := &s.cols[j]
		for _, direction := range [...]float64{-1, 1} {
			if c.gone || c.keep || c.cost*direction > 0 || c.lower == c.upper {
				continue
			}
			if s.work > budget || s.halted() {
				return
			}
			if lock, ok := s.onlyLock(j, direction); ok && !s.rows[lock.index].equation() {
				if !s.makeTight(j, direction, lock) && !s.relax {
					s.followBinary(j, direction, lock)
				}
			}
		}
	}
}

// onlyLock returns the column's entry in the one row that locks the direction, if there is just one.
func (s *state) onlyLock(j int32, direction float64) (lock entry, ok bool) {
	for _, e := range s.cols[j].entries {
		s.work++
		if s.rows[e.index].locks(e.value, direction) {
			if ok {
				return lock, false
			}
			lock, ok = e, true
		}
	}
	return lock, ok
}

// makeTight turns the locking row into an equation and eliminates column j with
// it, if the row always stops the column before its bound does.
func (s *state) makeTight(j int32, direction float64, lock entry) bool {
	i, coef := lock.index, lock.value
	r, c := &s.rows[i], &s.cols[j]
	ahead, behind := s.impliedBounds(j, false)
	if direction > 0 {
		ahead, behind = behind, ahead
	}
	side, status := r.lower, simplex.AtLower
	if coef*direction > 0 {
		side, status = r.upper, simplex.AtUpper
	}
	if !ahead || c.whole && !s.definesWhole(i, j, coef, side) {
		return false
	}
	var eliminate func()
	switch {
	case len(r.entries) == 2 && s.canEliminate(i, r.entries[lock.twin], r.entries[1-lock.twin], side):
		eliminate = func() { s.eliminateDoubleton(i, r.entries[lock.twin], r.entries[1-lock.twin]) }
	case len(c.entries) == 1 && s.isSlack(j, side, side):
		eliminate = func() { s.removeSlack(j); s.found() }
	case behind && (len(r.entries)-1)*(len(c.entries)-1) <= maxPairs && s.stablePivot(i, j, coef) &&
		s.fillIn(i, j, s.maxFill()+1) <= s.maxFill():
		eliminate = func() { s.substitute(i, j, coef); s.found() }
	default:
		return false
	}
	if s.relax {
		s.push(step{undo: undoTightRow, row: i, status: status})
	}
	s.setSides(i, side, side)
	s.followEquation(i, j, coef)
	// Without the implied bound, the column's dual constraint gives the row's dual the right sign.
	if direction > 0 {
		s.setBounds(j, c.lower, inf)
	} else {
		s.setBounds(j, -inf, c.upper)
	}
	eliminate()
	return true
}

// undoTightRow names the side at which the row is held, which a zero dual does not tell.
func undoTightRow(p *point, t *step) {
	if p.hasDuals() && p.rowStatus[t.row] != simplex.Basic {
		p.rowStatus[t.row] = t.status
	}
}

// followBinary ties column j to a binary of the locking row, if one value of
// the binary lets j go all the way to its bound and the other forces it to the
// opposite bound.
func (s *state) followBinary(j int32, direction float64, lock entry) {
	r, c := &s.rows[lock.index], &s.cols[j]
	if !finite(c.upper-c.lower) || len(r.entries) > longList {
		return
	}
	sign := math.Copysign(1, lock.value*direction)
	excess, slack := r.excess(sign), r.slackBelow()
	if sign < 0 {
		slack = r.slackAbove()
	}
	// Of its range, the column can use nothing if less than this much slack is left.
	room := negligible * math.Abs(lock.value) * min(1, c.upper-c.lower)
	if c.whole {
		room = math.Abs(lock.value) * (1 - minExcess)
	}
	s.work += int64(len(r.entries))
	for _, e := range r.entries {
		size := math.Abs(e.value)
		if e.index == j || !s.cols[e.index].binary() || size < excess || slack-size > room || slack < size {
			continue
		}
		atZero, atOne := c.bound(direction), c.bound(-direction)
		if sign*e.value < 0 {
			atZero, atOne = atOne, atZero
		}
		if s.known != nil {
			s.known[j] = atZero + (atOne-atZero)*s.known[e.index]
		}
		s.tieToBinary(j, e.index, atZero, atOne)
		s.found()
		return
	}
}

// tieToBinary eliminates column j, which has the value atZero or atOne, both
// within its bounds, according to the binary k.
func (s *state) tieToBinary(j, k int32, atZero, atOne float64) {
	c := &s.cols[j]
	s.cols[k].integer = s.cols[k].integer || c.integer
	terms := [...]entry{{index: k, value: atZero - atOne}}
	s.push(step{undo: undoSubstitution, col: j, coef: 1, value: atZero, integer: c.integer, first: s.save(terms[:], -1)})
	s.replaceColumn(j, terms[:], 1, atZero, 0)
}
