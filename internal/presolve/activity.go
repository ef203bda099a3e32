package presolve

import "math"

// activity is the least or the greatest value of a row within the column
// bounds. It is a compensated sum, so a term can be taken out again without
// leaving a trace.
type activity struct {
	sum, carry float64
	size       float64 // sum of the sizes of the finite terms
	infinite   int32   // number of the other terms
}

// add puts the term coef·bound in (sign 1) or takes it out (sign -1).
func (a *activity) add(coef, bound, sign float64) {
	term := float64(coef * bound) // the conversion forbids a fused multiply-add
	size := math.Abs(term)
	if size >= hugeTerm {
		a.infinite += int32(sign)
		return
	}
	term *= sign
	sum := a.sum + term
	part := sum - a.sum
	a.carry += (a.sum - (sum - part)) + (term - part)
	a.sum = sum
	a.size += sign * size
}

// minus returns the finite part of the activity less v.
func (a *activity) minus(v float64) float64 { return (a.sum - v) + a.carry }

// without returns the activity of the other terms than coef·bound, and whether it is finite.
func (a *activity) without(coef, bound float64) (float64, bool) {
	term := float64(coef * bound)
	if math.Abs(term) >= hugeTerm {
		return a.sum + a.carry, a.infinite == 1
	}
	return a.minus(term), a.infinite == 0
}

// extremes returns the bounds of c at which coef·x is least and greatest.
func (c *column) extremes(coef float64) (least, greatest float64) {
	if coef > 0 {
		return c.lower, c.upper
	}
	return c.upper, c.lower
}

// account puts the term coef·x of column c into the row's activities, or takes it out.
func (r *row) account(c *column, coef, sign float64) {
	least, greatest := c.extremes(coef)
	r.min.add(coef, least, sign)
	r.max.add(coef, greatest, sign)
}

// noise bounds the rounding error in comparing activity a with a side of the row.
func (r *row) noise(a *activity) float64 { return roundoff * (math.Abs(a.size) + r.bulk) }

// slackBelow returns how far the least activity lies under the upper side.
func (r *row) slackBelow() float64 {
	if r.min.infinite > 0 {
		return inf
	}
	return -r.min.minus(r.upper)
}

// slackAbove returns how far the greatest activity lies over the lower side.
func (r *row) slackAbove() float64 {
	if r.max.infinite > 0 {
		return inf
	}
	return r.max.minus(r.lower)
}

// termRange returns the range that the row's sides and its other columns leave for coef·x.
func (r *row) termRange(c *column, coef float64) (lower, upper float64) {
	least, greatest := c.extremes(coef)
	lower, upper = -inf, inf
	if rest, ok := r.min.without(coef, least); ok {
		upper = r.upper - rest
	}
	if rest, ok := r.max.without(coef, greatest); ok {
		lower = r.lower - rest
	}
	return lower, upper
}

// impliedBounds reports which bounds of column j are infinite or follow from
// one of its rows and the bounds of other columns, if need be by rounding.
func (s *state) impliedBounds(j int32, rounding bool) (lower, upper bool) {
	c := &s.cols[j]
	from, to := c.lower-roundoff*math.Abs(c.lower), c.upper+roundoff*math.Abs(c.upper)
	if rounding {
		from, to = c.lower-(1-minExcess), c.upper+(1-minExcess)
	}
	lower, upper = c.lower == -inf, c.upper == inf
	for _, e := range c.entries {
		if lower && upper {
			break
		}
		s.work++
		least, greatest := s.rows[e.index].termRange(c, e.value)
		least, greatest = dividedRange(least, greatest, e.value)
		lower, upper = lower || least >= from, upper || greatest <= to
	}
	return lower, upper
}

// locks reports whether moving a column with this coefficient in the given
// direction (±1) can break the row.
func (r *row) locks(coef, direction float64) bool {
	if coef*direction > 0 {
		return r.upper < inf
	}
	return r.lower > -inf
}

// oneSided returns sign and side such that the row reads sign·(a·x) ≤ side.
func (r *row) oneSided() (sign, side float64, ok bool) {
	if r.lower == -inf {
		return 1, r.upper, r.upper < inf
	}
	return -1, -r.lower, r.upper == inf
}

// excess returns by how much sign·(a·x) can pass its side of the row.
func (r *row) excess(sign float64) float64 {
	switch {
	case sign > 0 && r.max.infinite == 0:
		return r.max.minus(r.upper)
	case sign < 0 && r.min.infinite == 0:
		return -r.min.minus(r.lower)
	}
	return inf
}
