package sepa

import "math"

const (
	// Rounding magnifies errors by 1/f or 1/(1−f), where f is the fractional part
	// of the right-hand side, so f keeps this far from 0 and 1.
	minRoundingFraction = 0.005
	// maxRoundedSize keeps enough digits after the point in what is rounded.
	maxRoundedSize = 1e8
	// maxDivisors and maxFlips bound the search for the best rounding.
	maxDivisors = 8
	maxFlips    = 20
)

// inner is a whole term that lies off its bound, and may be complemented.
type inner struct {
	a, x, span float64
	term       int32
	flipped    bool
}

// flip measures the term from its other bound, and returns the change to the right-hand side.
func (t *inner) flip() float64 {
	t.a, t.x, t.flipped = -t.a, t.span-t.x, !t.flipped
	return t.a * t.span
}

// mirSpace is the base, split so that a trial rounding touches few terms.
type mirSpace struct {
	inner    []inner
	negative []float64 // coefficients below zero of whole terms at their bound
	// continuous and squares are Σ a·x and Σ a² over the continuous terms.
	continuous, squares float64
	resolution          float64
	divisors            []float64
	result              derived
	work                int64
}

// roundCoefficient is the mixed-integer rounding function for a right-hand side
// with fractional part f, where stretch is 1/(1−f).
func roundCoefficient(a, f, stretch float64) float64 {
	down := math.Floor(a)
	if excess := a - down - f; excess > 0 {
		return down + excess*stretch
	}
	return down
}

// try returns the efficacy of rounding after division by divisor, or 0 if that
// does not exceed toBeat.
func (m *mirSpace) try(rhs, divisor, toBeat float64) float64 {
	scale := 1 / divisor
	down := math.Floor(rhs * scale)
	f := rhs*scale - down
	if f < minRoundingFraction || f > 1-minRoundingFraction || math.Abs(down) > maxRoundedSize {
		return 0
	}
	stretch := 1 / (1 - f)
	violation := m.continuous*scale*stretch - down
	squares := m.squares * scale * stretch * scale * stretch
	for k := range m.inner {
		c := roundCoefficient(m.inner[k].a*scale, f, stretch)
		violation += c * m.inner[k].x
		squares += c * c
	}
	m.work += int64(len(m.inner)) + 2
	if violation <= minEfficacy || violation*violation <= toBeat*toBeat*squares {
		return 0
	}
	for _, a := range m.negative {
		c := roundCoefficient(a*scale, f, stretch)
		squares += c * c
	}
	m.work += int64(len(m.negative))
	if squares == 0 || violation*violation <= toBeat*toBeat*squares {
		return 0
	}
	return violation / math.Sqrt(squares)
}

// split sorts the terms of the base by their role.
func (m *mirSpace) split(terms []term) {
	m.inner, m.negative, m.continuous, m.squares = m.inner[:0], m.negative[:0], 0, 0
	for k := range terms {
		switch t := &terms[k]; {
		case !t.whole:
			m.continuous += t.a * t.x
			m.squares += t.a * t.a
		case t.x > 0:
			m.inner = append(m.inner, inner{a: t.a, x: t.x, span: t.span, term: int32(k)})
		case t.a < 0:
			m.negative = append(m.negative, t.a)
		}
	}
	m.work = int64(len(terms))
}

// addDivisor lists a divisor unless it is tiny or listed already.
func (m *mirSpace) addDivisor(d float64) {
	const sameRatio = 1e-6
	if d <= m.resolution {
		return
	}
	for _, old := range m.divisors {
		if math.Abs(old-d) <= sameRatio*d {
			return
		}
	}
	m.divisors = append(m.divisors, d)
}

// roundBase looks for a complemented mixed-integer rounding cut of the base
// (Marchand and Wolsey, 2001) with efficacy above toBeat. It tries as divisors
// the hint, if not zero, and the coefficients of the terms off their bounds;
// then halves the best; then complements terms one by one.
func (s *Separator) roundBase(toBeat, hint float64) *derived {
	m, rhs := &s.rounding, s.base.rhs
	m.split(s.base.terms)
	defer func() { s.work += m.work }()
	m.divisors, m.resolution = m.divisors[:0], s.base.resolution
	m.addDivisor(hint)
	largest := 0.0
	for k := range m.inner {
		a := math.Abs(m.inner[k].a)
		largest = max(largest, a)
		if len(m.divisors) < maxDivisors {
			m.addDivisor(a)
		}
	}
	m.addDivisor(largest)
	m.addDivisor(largest + 1)
	m.addDivisor(1)

	// A later trial must gain this factor, so that noise does not decide ties.
	const gain = 1 + 1e-6
	best, divisor := 0.0, 0.0
	for _, d := range m.divisors {
		if efficacy := m.try(rhs, d, best*gain); efficacy > 0 {
			best, divisor = efficacy, d
		}
	}
	if best == 0 {
		return nil
	}
	for _, d := range [3]float64{divisor / 2, divisor / 4, divisor / 8} {
		if efficacy := m.try(rhs, d, best*gain); efficacy > 0 {
			best, divisor = efficacy, d
		}
	}
	for k := range m.inner[:min(len(m.inner), maxFlips)] {
		t := &m.inner[k]
		if math.Abs(t.a)*t.span > maxRoundedSize*divisor {
			continue
		}
		saved := *t
		change := t.flip()
		if efficacy := m.try(rhs+change, divisor, best*gain); efficacy > 0 {
			best, rhs = efficacy, rhs+change+roundoff*math.Abs(change)
		} else {
			*t = saved
		}
	}
	if best <= toBeat {
		return nil
	}
	m.result.efficacy = best
	return m.write(s.base.terms, rhs, divisor)
}

// write carries out the rounding, and undoes the complements.
func (m *mirSpace) write(terms []term, rhs, divisor float64) *derived {
	scale := 1 / divisor
	down := math.Floor(rhs * scale)
	f := rhs*scale - down
	stretch := 1 / (1 - f)
	d := &m.result
	d.coef, d.rhs = resized(d.coef, len(terms)), down
	for k := range terms {
		if a := terms[k].a * scale; terms[k].whole {
			d.coef[k] = roundCoefficient(a, f, stretch)
		} else {
			d.coef[k] = a * stretch
		}
	}
	for _, t := range m.inner {
		if t.flipped {
			c := roundCoefficient(t.a*scale, f, stretch)
			d.coef[t.term] = -c
			d.rhs -= c * t.span
		}
	}
	m.work += int64(len(terms))
	return d
}
