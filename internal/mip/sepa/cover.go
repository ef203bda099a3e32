package sepa

import (
	"math"
	"slices"
	"sort"

	"github.com/fathom-mip/fathom/internal/tol"
)

// minExcess is the least share of its heaviest item by which a cover must
// exceed the capacity: anything less may be feasible within tolerance.
const minExcess = 10 * tol.Feasibility

// coverSpace holds a cover: binary terms, complemented to have positive
// weights, that together exceed the capacity by excess.
type coverSpace struct {
	items            []ranked // the members
	weights, sums    []float64
	capacity, excess float64
	result           derived
}

// separateCovers derives lifted covers from single rows.
func (s *Separator) separateCovers() {
	for _, r := range s.candidateRows {
		if s.spent() {
			return
		}
		i := r.item
		if index, _ := s.row(i); len(index) <= 2 || s.isCardinality(i) {
			continue
		}
		for _, sign := range s.sides(i, math.MaxFloat64) {
			if sign == 0 {
				continue
			}
			s.startCombination()
			s.combine(i, 1)
			if !s.substituteRow(i, sign, nil) {
				continue
			}
			if d := s.liftCover(); d != nil {
				s.emit(d)
			}
		}
	}
}

// isCardinality reports whether row i has only whole columns, with coefficients
// of one size and no variable bounds. On its own such a row describes its integer hull.
func (s *Separator) isCardinality(i int32) bool {
	shape := s.shapes[i]
	if !shape.whole {
		return false
	}
	index, value := s.row(i)
	for k, j := range index {
		if v := &s.vars[j]; math.Abs(value[k]) != shape.unit || v.vlb >= 0 || v.vub >= 0 {
			return false
		}
	}
	return true
}

// substituteRow is substitute with the activity of row i put at the bound that
// makes sign·row ≤ bound.
func (s *Separator) substituteRow(i int32, sign float64, choose func(v int32, a float64) origin) bool {
	v := s.slack(i)
	saved := *v
	if sign > 0 {
		v.lower = v.upper
	} else {
		v.upper = v.lower
	}
	ok := s.substitute(sign, choose)
	*v = saved
	return ok
}

func (t *term) binary() bool { return t.whole && t.span == 1 }

// filled returns the value of a binary term once its coefficient is positive.
func (t *term) filled() float64 {
	if t.a < 0 {
		return 1 - t.x
	}
	return t.x
}

// find picks a cover greedily, the fullest items first, and reports whether
// there is one and whether the base is a pure knapsack.
func (c *coverSpace) find(b *base) (found, pure bool) {
	var capacity total
	capacity.add(b.rhs)
	c.items, pure = c.items[:0], true
	weight := 0.0
	for k := range b.terms {
		t := &b.terms[k]
		if !t.binary() {
			pure = pure && t.a > 0
			continue
		}
		if t.a < 0 {
			capacity.add(-t.a)
		}
		if x := t.filled(); x > atBound {
			c.items = append(c.items, ranked{int32(k), x})
			weight += math.Abs(t.a)
		}
	}
	c.capacity = capacity.above()
	if c.capacity <= 0 || weight <= c.capacity {
		return false, pure
	}
	// Full items come first, and the others by their share of the load.
	for k := range c.items {
		item := &c.items[k]
		if item.score < 1-atBound {
			item.score *= math.Abs(b.terms[item.item].a) / weight
		}
	}
	sortRanked(c.items)
	weight, heaviest := 0.0, 0.0
	for k, item := range c.items {
		a := math.Abs(b.terms[item.item].a)
		weight, heaviest = weight+a, max(heaviest, a)
		if c.excess = weight - c.capacity; c.excess > minExcess*heaviest+tol.Epsilon*weight+b.resolution {
			c.items = c.items[:k+1]
			return true, pure
		}
	}
	return false, pure
}

// liftCover returns a violated lifted cover inequality of the base, or nil.
func (s *Separator) liftCover() *derived {
	c, terms := &s.covering, s.base.terms
	found, pure := c.find(&s.base)
	s.work += int64(len(terms))
	if !found {
		return nil
	}
	s.work += int64(2*len(terms) + 6*len(c.items))
	c.weights = c.weights[:0]
	for _, item := range c.items {
		c.weights = append(c.weights, math.Abs(terms[item.item].a))
	}
	slices.Sort(c.weights)
	slices.Reverse(c.weights)
	d := &c.result
	d.coef = resized(d.coef, len(terms))
	if pure {
		c.liftKnapsack(terms)
	} else if !c.liftMixed(terms) {
		return nil
	}
	for k := range terms {
		if t := &terms[k]; t.binary() && t.a < 0 {
			d.rhs -= d.coef[k]
			d.coef[k] = -d.coef[k]
		}
	}
	if d.measure(terms); d.efficacy <= minEfficacy {
		return nil
	}
	return d
}

// liftKnapsack lifts Σ_cover z ≤ |cover| − 1 with the superadditive function of
// Letchford and Souli (2019), which does not need the cover to be minimal. The
// members' weights are capped at the level where they add up to the capacity.
func (c *coverSpace) liftKnapsack(terms []term) {
	rest, level := c.capacity, 0.0
	for k := len(c.weights) - 1; k >= 0; k-- {
		if level = rest / float64(k+1); c.weights[k] >= level {
			break
		}
		rest -= c.weights[k]
	}
	margin := minExcess * c.weights[0]
	c.sums = c.sums[:0]
	sum := 0.0
	for _, w := range c.weights {
		sum += min(w, level)
		c.sums = append(c.sums, sum+margin)
	}
	d := &c.result
	for k := range terms {
		if a := math.Abs(terms[k].a); a > c.sums[0] {
			d.coef[k] = float64(sort.SearchFloat64s(c.sums, a))
		} else {
			d.coef[k] = 0
		}
	}
	for _, item := range c.items {
		d.coef[item.item] = max(d.coef[item.item], 1)
	}
	d.rhs = float64(len(c.items) - 1)
}

// liftMixed lifts the continuous cover inequality of Marchand and Wolsey (1999),
//
//	Σ_cover min(a, λ)·z ≤ Σ_cover min(a, λ) − λ + s,
//
// where λ is the excess and s collects the other terms with negative coefficients.
func (c *coverSpace) liftMixed(terms []term) bool {
	excess := c.excess
	c.sums = c.sums[:0]
	sum := 0.0
	for _, w := range c.weights {
		if w <= excess {
			break
		}
		sum += w
		c.sums = append(c.sums, sum)
	}
	if len(c.sums) == 0 {
		return false
	}
	d := &c.result
	for k := range terms {
		t := &terms[k]
		a := math.Abs(t.a)
		switch {
		case t.a < 0 && !t.binary():
			d.coef[k] = t.a
		case a <= c.sums[0]-excess:
			d.coef[k] = 0
		default:
			h := min(sort.SearchFloat64s(c.sums, a), len(c.sums)-1)
			d.coef[k] = float64(h)*excess + max(a-c.sums[h]+excess, 0)
		}
	}
	var rhs total
	rhs.add(-excess)
	for _, item := range c.items {
		d.coef[item.item] = min(math.Abs(terms[item.item].a), excess)
		rhs.add(d.coef[item.item])
	}
	d.rhs = rhs.above() + roundoff*c.capacity
	return true
}
