package sepa

import (
	"math"
	"slices"
)

// origin is the bound from which a term measures its variable.
type origin uint8

const (
	fromLower origin = iota
	fromUpper
	fromVarLower
	fromVarUpper
)

// term is a·z, where z is the distance of a variable from one of its bounds.
type term struct {
	a, x, span float64 // z has value x and lies in [0, span]
	v          int32
	origin     origin
	whole      bool
}

// base is the inequality Σ terms ≤ rhs over non-negative variables, from which
// cuts are derived. Continuous terms with positive coefficients are left out.
type base struct {
	terms []term
	rhs   float64
	// resolution is the least quantity that the arithmetic behind the base can vouch for.
	resolution float64
	wholes     []entry // workspace
}

// derived is a cut Σ coef[k]·z_k ≤ rhs over the terms of the base.
type derived struct {
	coef          []float64
	rhs, efficacy float64
}

// nearestOrigin picks the bound nearest to a continuous variable with
// coefficient a, as Marchand and Wolsey (2001) do. In a tie it picks the side
// that lets the term be dropped.
func nearestOrigin(v *variable, a float64) origin {
	if v.below < v.above-atBound || v.below <= v.above+atBound && a > 0 {
		if v.vlb >= 0 && (a > 0 || v.x-v.lower > v.below+atBound) {
			return fromVarLower
		}
		return fromLower
	}
	if v.vub >= 0 && (a < 0 || v.upper-v.x > v.above+atBound) {
		return fromVarUpper
	}
	return fromUpper
}

// substitute turns sign·combination ≤ 0 into the base, measuring continuous
// variables from the bounds that choose picks (the nearest if it is nil) and whole
// ones from the nearer bound. It reports false if some variable is free or none
// is fractional.
func (s *Separator) substitute(sign float64, choose func(v int32, a float64) origin) bool {
	var rhs total
	s.base.terms = slices.Grow(s.base.terms[:0], 2*len(s.combined.index))
	s.work += 2 * int64(len(s.combined.index))
	s.shifted.reset(s.n)
	wholes := s.base.wholes[:0]
	for _, j := range s.combined.index {
		switch a, v := sign*s.combined.value[j], &s.vars[j]; {
		case a == 0:
		case v.lower == v.upper:
			rhs.add(-a * v.lower)
		case v.rounded:
			wholes = append(wholes, entry{j, a})
		case choose != nil:
			s.addContinuous(j, a, choose(j, a), &rhs)
		default:
			s.addContinuous(j, a, nearestOrigin(v, a), &rhs)
		}
	}
	for _, j := range s.shifted.index {
		if s.combined.value[j] == 0 {
			wholes = append(wholes, entry{col: j})
		}
	}
	terms, fractional := s.base.terms, false
	for _, e := range wholes {
		a, v := e.a, &s.vars[e.col]
		if len(s.shifted.index) > 0 && int(e.col) < s.n {
			if a += s.shifted.value[e.col]; a*a <= cancelled*cancelled*e.a*e.a {
				continue
			}
		}
		t, bound := term{a: a, x: v.x - v.lower, span: v.upper - v.lower, v: e.col, whole: true}, v.lower
		if above := v.upper - v.x; above < t.x {
			t.a, t.x, t.origin, bound = -a, above, fromUpper, v.upper
		}
		if bound != 0 {
			rhs.add(-a * bound)
		}
		if t.x <= atBound {
			t.x = 0
		} else if fraction(t.x) > atBound {
			fractional = true
		}
		terms = append(terms, t)
	}
	s.base = base{terms, rhs.above(), max(s.combined.resolution(), s.shifted.resolution()), wholes}
	// A free variable has made the right-hand side infinite or NaN.
	return fractional && math.Abs(s.base.rhs) < math.MaxFloat64
}

// addContinuous adds a times variable j to the base. The binary of a variable
// bound goes to s.shifted.
func (s *Separator) addContinuous(j int32, a float64, from origin, rhs *total) {
	v := &s.vars[j]
	t := term{v: j, span: v.upper - v.lower, origin: from}
	switch from {
	case fromLower:
		t.a, t.x = a, v.x-v.lower
		rhs.add(-a * v.lower)
	case fromUpper:
		t.a, t.x = -a, v.upper-v.x
		rhs.add(-a * v.upper)
	default:
		b := s.varBoundOf(v, from)
		a *= b.sign()
		t.a, t.x = -a, b.constant+b.slope*s.vars[b.binary].x-b.sign()*v.x
		rhs.add(-a * b.constant)
		s.shifted.add(b.binary, a*b.slope)
	}
	if t.a < 0 {
		if t.x < 0 {
			t.x = 0
		}
		s.base.terms = append(s.base.terms, t)
	}
}

// onVarBound reports whether the variable lies on a variable bound and off its
// own. A whole variable is then better treated as continuous.
func (v *variable) onVarBound() bool {
	return (v.vub >= 0 && v.above <= atBound || v.vlb >= 0 && v.below <= atBound) &&
		v.x-v.lower > atBound && v.upper-v.x > atBound
}

func (s *Separator) varBoundOf(v *variable, o origin) *varBound {
	if o == fromVarLower {
		return &s.bounds.list[v.vlb]
	}
	return &s.bounds.list[v.vub]
}

// measure sets the efficacy of a derived cut. The norm leaves out the terms that
// already contribute their least, since moving them cannot restore the cut.
func (d *derived) measure(terms []term) {
	violation, squares := -d.rhs, 0.0
	for k := range terms {
		c, x := d.coef[k], terms[k].x
		violation += c * x
		if c < 0 || x > 0 {
			squares += c * c
		}
	}
	d.efficacy = 0
	if squares > 0 {
		d.efficacy = violation / math.Sqrt(squares)
	}
}

// emit writes a derived cut in terms of the columns and offers it to the pool.
func (s *Separator) emit(d *derived) bool {
	var rhs total
	rhs.add(d.rhs)
	s.cut.reset(s.n)
	for k := range s.base.terms {
		t, c := &s.base.terms[k], d.coef[k]
		if c == 0 {
			continue
		}
		switch v := &s.vars[t.v]; t.origin {
		case fromLower:
			if v.lower != 0 {
				rhs.add(c * v.lower)
			}
		case fromUpper:
			c = -c
			rhs.add(c * v.upper)
		default:
			b := s.varBoundOf(v, t.origin)
			s.cut.add(b.binary, c*b.slope)
			rhs.add(-c * b.constant)
			c *= -b.sign()
		}
		s.addToCut(t.v, c)
	}
	s.work += int64(len(s.base.terms))
	return s.finish(rhs)
}

// addToCut adds c times variable v, spelling out a row's activity.
func (s *Separator) addToCut(v int32, c float64) {
	i := v - int32(s.n)
	if i < 0 {
		s.cut.add(v, c)
		return
	}
	index, value := s.row(i)
	s.cut.addRow(index, value, c/s.shapes[i].unit)
	s.work += int64(len(index))
}

// bestCut returns the better of a lifted cover and a rounding of the base, or
// nil if neither is violated. The divisor is a hint for rounding, or zero.
func (s *Separator) bestCut(divisor float64) *derived {
	best, toBeat := s.liftCover(), minEfficacy
	if best != nil {
		toBeat = best.efficacy
	}
	if rounded := s.roundBase(toBeat, divisor); rounded != nil {
		return rounded
	}
	return best
}

// cutCombination offers the best cut of sign·combination ≤ 0, and reports
// whether the pool took it.
func (s *Separator) cutCombination(sign float64) bool {
	if !s.substitute(sign, nil) {
		return false
	}
	best := s.bestCut(0)
	return best != nil && s.emit(best)
}
