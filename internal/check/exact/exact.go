// Package exact checks a solution in rational arithmetic, so that the verdict
// owes nothing to roundoff or to the solver's own checker.
//
// Each float64 is taken as the shortest decimal that reads back as it. That is
// the number in the file whenever the file gave at most 15 digits, so 0.1 + 0.2
// equals 0.3 here.
package exact

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/fathom-mip/fathom/internal/linear"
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
	// Excess is the distance between them. It is in the unit by which the solver scales its tolerance.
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

// Check holds the finite point x against all of p but its lazy rows. Rows are
// evaluated with integers rounded, so nothing flows through a big-M whose binary is almost 0.
func Check(p *model.Problem, x []float64, tolerance float64) Report {
	if len(p.Globals) > 0 {
		form := linear.Form(p, nil)
		p, x = form.Problem, form.Extend(x)
	}
	c := checker{Report{Objective: Decimal(p.Offset), Largest: map[Kind]float64{}}, p, slices.Clone(x), make([]*big.Rat, len(x)), Decimal(tolerance)}
	for j, value := range x {
		c.exactX[j] = Decimal(value)
		c.addTerm(c.Objective, p.Cost[j], j)
	}
	c.addQuadratic()
	for j := range x {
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

// addQuadratic adds ½ xᵀQx to the objective.
func (c *checker) addQuadratic() {
	for i := range c.p.Quadratic.Len() {
		index, value := c.p.Quadratic.Row(i)
		sum := new(big.Rat)
		for k, j := range index {
			c.addTerm(sum, value[k], int(j))
		}
		c.Objective.Add(c.Objective, sum.Mul(sum.Mul(sum, c.exactX[i]), big.NewRat(1, 2)))
	}
}

// measure records how far value is from limit, in units of scale, and reports whether that is near enough.
func (c *checker) measure(kind Kind, name func() string, value *big.Rat, limit, scale float64) bool {
	excess := new(big.Rat).Sub(value, Decimal(limit))
	excess.Quo(excess.Abs(excess), Decimal(scale))
	c.Largest[kind] = max(c.Largest[kind], Float(excess))
	if excess.Cmp(c.tolerance) > 0 {
		c.Violations = append(c.Violations, Violation{kind, name(), Float(value), limit, Float(excess)})
		return false
	}
	return true
}

func (c *checker) column(j int) {
	name := func() string { return c.p.ColLabel(j).String() }
	x, kind := c.x[j], c.p.Kinds[j]
	unit := 1 + relativeShare*math.Abs(x)
	if kind.Whole() {
		unit = 1
		if nearest := math.Round(x); nearest != x && c.measure(Integrality, name, c.exactX[j], nearest, 1) {
			x, c.x[j], c.exactX[j] = nearest, nearest, Decimal(nearest)
		}
	}
	// Decimal keeps the order of floats, so they can be compared as they are.
	if lower, upper := c.p.ColLower[j], c.p.ColUpper[j]; x < lower || x > upper {
		nearest := upper
		if x < lower {
			nearest = lower
		}
		if kind.Semi() && (math.Abs(x) < math.Abs(x-nearest) || lower > upper) {
			nearest = 0
		}
		c.measure(Bound, name, c.exactX[j], nearest, unit)
	}
}

// The solver's allowances for large values, as multiples of its tolerance. They
// are restated here, and not shared, so that this check is a second opinion.
const (
	relativeShare     = 1e-3    // of a continuous value or term
	cancellationShare = 1e-7    // of the sum of the terms' sizes
	roundingShare     = 0x1p-31 // of that sum, in a row of integers
	mostPerTerm       = 9       // times the largest continuous term, or 1
)

// rowUnit returns the unit of a row's tolerance: its largest coefficient,
// leaving out integers at zero, lest an idle big-M excuse a violation.
func (c *checker) rowUnit(index []int32, value []float64) float64 {
	var largest, continuous, total float64
	idle, share := 1.0, roundingShare
	for k, j := range index {
		size, term := math.Abs(value[k]), math.Abs(value[k]*c.x[j])
		if !c.p.Kinds[j].Whole() {
			continuous, share = max(continuous, term), cancellationShare
		} else if term == 0 {
			idle = min(idle, cmp.Or(size, 1))
			continue
		}
		largest, total = max(largest, size), total+term
	}
	unit := min(cmp.Or(largest, idle), mostPerTerm*max(1, continuous))
	return min(max(unit, relativeShare*continuous, share*total), math.MaxFloat64)
}

func (c *checker) row(i int) {
	index, value := c.p.Rows.Row(i)
	activity, scale := new(big.Rat), c.rowUnit(index, value)
	for k, j := range index {
		c.addTerm(activity, value[k], int(j))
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
