// Package exact checks a solution in rational arithmetic, so that the verdict
// owes nothing to roundoff or to the solver's own checker.
//
// Each float64 is taken as the shortest decimal that reads back as it. That is
// the number in the file whenever the file gave at most 15 digits, so 0.1 + 0.2
// equals 0.3 here.
package exact

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/fathom-mip/fathom/model"
)

// Kind is a kind of requirement.
type Kind string

// The kinds of requirement.
const (
	Bound       Kind = "bound"
	Integrality Kind = "integrality"
	Row         Kind = "row"
	OrderedSet  Kind = "ordered set"
)

// Kinds lists the kinds in the order in which they are checked.
func Kinds() []Kind { return []Kind{Bound, Integrality, Row, OrderedSet} }

// Violation is a requirement that a point misses.
type Violation struct {
	Kind Kind   `json:"kind"`
	Name string `json:"name"`
	// Value is the column's value or the row's activity, and Limit the nearest allowed one.
	Value float64 `json:"value"`
	Limit float64 `json:"limit"`
	// Excess is the distance between them. For a row it is divided by the largest coefficient.
	Excess float64 `json:"excess"`
}

func (v Violation) String() string {
	relation := "above"
	if v.Value < v.Limit {
		relation = "below"
	}
	switch v.Kind {
	case Integrality:
		return fmt.Sprintf("column %s is %v, which is not whole", v.Name, v.Value)
	case OrderedSet:
		return fmt.Sprintf("ordered set %s has a further nonzero, %v", v.Name, v.Value)
	case Bound:
		return fmt.Sprintf("column %s is %v, %s its bound %v", v.Name, v.Value, relation, v.Limit)
	}
	return fmt.Sprintf("row %s is %v, %s its bound %v", v.Name, v.Value, relation, v.Limit)
}

// Report is the outcome of a check.
type Report struct {
	Objective *big.Rat
	// Violations lists the requirements that are missed by more than the tolerance.
	Violations []Violation
	// Largest is the largest excess of each kind, within the tolerance or not.
	Largest map[Kind]float64
}

// Decimal returns the shortest decimal that reads back as v, which must be finite.
func Decimal(v float64) *big.Rat {
	if math.Abs(v) < 1<<53 && v == math.Trunc(v) {
		return new(big.Rat).SetInt64(int64(v))
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', -1, 64))
	return r
}

// Float returns the finite float64 nearest to r.
func Float(r *big.Rat) float64 {
	v, _ := r.Float64()
	return max(-math.MaxFloat64, min(v, math.MaxFloat64))
}

type checker struct {
	Report
	p         *model.Problem
	x         []float64
	exactX    []*big.Rat
	tolerance *big.Rat
}

// Check holds the finite point x against all of p but its lazy rows.
func Check(p *model.Problem, x []float64, tolerance float64) Report {
	c := checker{Report{Objective: Decimal(p.Offset), Largest: map[Kind]float64{}}, p, x, make([]*big.Rat, len(x)), Decimal(tolerance)}
	for j, value := range x {
		c.exactX[j] = Decimal(value)
		c.addTerm(c.Objective, p.Cost[j], j)
		c.column(j)
	}
	off := make([]bool, p.NumRows())
	for _, indicator := range p.Indicators {
		off[indicator.Row] = (x[indicator.Col] > 0.5) != indicator.When
	}
	for i := range off {
		if !off[i] {
			c.row(i)
		}
	}
	for _, set := range p.Sets {
		c.orderedSet(set)
	}
	return c.Report
}

func (c *checker) addTerm(sum *big.Rat, coefficient float64, j int) {
	if coefficient != 0 && c.x[j] != 0 {
		term := Decimal(coefficient)
		sum.Add(sum, term.Mul(term, c.exactX[j]))
	}
}

// measure records how far value is from limit, in units of scale.
func (c *checker) measure(kind Kind, name func() string, value *big.Rat, limit, scale float64) {
	excess := new(big.Rat).Sub(value, Decimal(limit))
	excess.Quo(excess.Abs(excess), Decimal(scale))
	c.Largest[kind] = max(c.Largest[kind], Float(excess))
	if excess.Cmp(c.tolerance) > 0 {
		c.Violations = append(c.Violations, Violation{kind, name(), Float(value), limit, Float(excess)})
	}
}

func (c *checker) column(j int) {
	name := func() string { return c.p.ColLabel(j).String() }
	x, kind := c.x[j], c.p.Kinds[j]
	// Decimal keeps the order of floats, so they can be compared as they are.
	if lower, upper := c.p.ColLower[j], c.p.ColUpper[j]; x < lower || x > upper {
		nearest := upper
		if x < lower {
			nearest = lower
		}
		if kind.Semi() && (math.Abs(x) < math.Abs(x-nearest) || lower > upper) {
			nearest = 0
		}
		c.measure(Bound, name, c.exactX[j], nearest, 1)
	}
	if nearest := math.Round(x); kind.Whole() && nearest != x {
		c.measure(Integrality, name, c.exactX[j], nearest, 1)
	}
}

func (c *checker) row(i int) {
	activity, scale := new(big.Rat), 0.0
	index, value := c.p.Rows.Row(i)
	for k, j := range index {
		c.addTerm(activity, value[k], int(j))
		scale = max(scale, math.Abs(value[k]))
	}
	if scale == 0 {
		scale = 1
	}
	name := func() string { return c.p.RowLabel(i).String() }
	if lower := c.p.RowLower[i]; !math.IsInf(lower, 0) && activity.Cmp(Decimal(lower)) < 0 {
		c.measure(Row, name, activity, lower, scale)
	}
	if upper := c.p.RowUpper[i]; !math.IsInf(upper, 0) && activity.Cmp(Decimal(upper)) > 0 {
		c.measure(Row, name, activity, upper, scale)
	}
}

// orderedSet measures the largest member outside the best place for the
// nonzeros. That place holds the largest member and, for order 2, its larger neighbour.
func (c *checker) orderedSet(set model.OrderedSet) {
	size := func(k int) float64 {
		if k < 0 || k >= len(set.Cols) {
			return 0
		}
		return math.Abs(c.x[set.Cols[k]])
	}
	largestOutside := func(from, to int) int {
		best := -1
		for k := range set.Cols {
			if (k < from || k >= to) && size(k) > size(best) {
				best = k
			}
		}
		return best
	}
	from := largestOutside(0, 0)
	if set.Order == 2 && size(from-1) > size(from+1) {
		from--
	}
	if k := largestOutside(from, from+set.Order); k >= 0 {
		c.measure(OrderedSet, func() string { return set.Name }, c.exactX[set.Cols[k]], 0, 1)
	}
}
