// Package verify checks a point against a problem as the user gave it.
//
// Integer columns are rounded before rows are evaluated, so nothing flows
// through a big-M whose binary is almost zero.
package verify

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// ceiling caps the tolerance of a row with large coefficients, relative to
	// its largest continuous term or to 1. Other solvers' checkers allow 1e-5.
	ceiling = 9e-6
	// cancellation is the error, relative to a row's largest term, that a
	// continuous value computed from that row may carry.
	cancellation = 1e-13
	// representation is the relative error of decimal data stored as float64.
	representation = 0x1p-52
)

// Checker checks points against one problem. It is safe for concurrent use.
type Checker struct {
	p *model.Problem
	// indicator is, for each row, one more than its place in p.Indicators, or 0.
	indicator []int32
}

// New returns a Checker for p, which must be valid.
func New(p *model.Problem) *Checker {
	c := &Checker{p: p}
	if len(p.Indicators) > 0 {
		c.indicator = make([]int32, p.NumRows())
		for k, indicator := range p.Indicators {
			c.indicator[indicator.Row] = int32(k + 1)
		}
	}
	return c
}

// Check returns the first thing that x breaks, or nil if x is feasible. It
// does not call the problem's Lazy function.
func (c *Checker) Check(x []float64) *Violation {
	var first *Violation
	c.scan(x, func(v Violation) bool {
		first = new(v)
		return false
	})
	return first
}

// All returns everything that x breaks. A NaN in x is a value left open:
// whatever depends on it is passed over.
func (c *Checker) All(x []float64) []Violation {
	var all []Violation
	c.scan(x, func(v Violation) bool {
		if !math.IsNaN(v.Amount) {
			all = append(all, v)
		}
		return true
	})
	return all
}

func (c *Checker) scan(x []float64, report func(Violation) bool) {
	p := c.p
	if len(x) != p.NumCols() {
		report(Violation{Kind: Length, Index: len(x), Amount: math.Inf(1)})
		return
	}
	for j, v := range x {
		if kind, amount := c.column(j, v); amount != 0 && !report(Violation{kind, j, amount}) {
			return
		}
	}
	for i := range p.NumRows() {
		if !c.Active(i, x) {
			continue
		}
		index, value := p.Rows.Row(i)
		amount := c.Excess(model.Row{Index: index, Value: value, Lower: p.RowLower[i], Upper: p.RowUpper[i]}, x)
		if amount != 0 && !report(Violation{Row, i, amount}) {
			return
		}
	}
	for k, set := range p.Sets {
		if amount := setExcess(set, x); amount != 0 && !report(Violation{Set, k, amount}) {
			return
		}
	}
	for k := range p.Globals {
		if amount := p.Globals[k].Excess(x); amount != 0 && !report(Violation{Global, k, amount}) {
			return
		}
	}
}

// Active reports whether row i has to hold at x: it has no indicator, or that is on.
func (c *Checker) Active(i int, x []float64) bool {
	if c.indicator == nil || c.indicator[i] == 0 {
		return true
	}
	indicator := c.p.Indicators[c.indicator[i]-1]
	if indicator.When {
		return x[indicator.Col] > 0.5
	}
	return x[indicator.Col] <= 0.5
}

// column returns how column j is broken by the value v; the amount is 0 if it is not.
func (c *Checker) column(j int, v float64) (Kind, float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Bound, math.Abs(v)
	}
	kind := c.p.Kinds[j]
	slack := tol.Feasibility
	if kind.Whole() {
		whole := math.RoundToEven(v)
		if off := math.Abs(v - whole); off > tol.Integrality {
			return Integrality, off
		}
		v = whole
	} else {
		slack += tol.Epsilon * math.Abs(v)
	}
	excess := max(c.p.ColLower[j]-v, v-c.p.ColUpper[j])
	if kind.Semi() {
		excess = min(excess, math.Abs(v))
	}
	if excess > slack {
		return Bound, excess
	}
	return Bound, 0
}

// Excess returns the amount by which x breaks a row, or 0 if the row holds
// within its tolerance.
//
// The tolerance is tol.Feasibility times the largest coefficient, so a row may
// be written in any unit. Integer columns at zero are left out of that
// maximum, lest an idle big-M widen it; if that leaves none, the smallest of
// theirs serves. Large values earn a further allowance for roundoff, which is
// far smaller in a row of integers alone, since those carry no error.
func (c *Checker) Excess(row model.Row, x []float64) float64 {
	var activity accumulator
	var unit, continuous, total float64
	idle, exact := 1.0, true
	for k, j := range row.Index {
		a, v := row.Value[k], x[j]
		size := math.Abs(a)
		if c.p.Kinds[j].Whole() {
			if v = math.RoundToEven(v); v == 0 {
				if size < idle && size > 0 {
					idle = size
				}
				continue
			}
		} else {
			exact = false
			continuous = larger(continuous, math.Abs(a*v))
		}
		unit = larger(unit, size)
		total += math.Abs(a * v)
		activity.add(a * v)
	}
	sum := activity.value()
	if math.IsNaN(sum) {
		return sum
	}
	excess := max(row.Lower-sum, sum-row.Upper)
	if excess <= 0 {
		return 0
	}
	if unit == 0 {
		unit = idle
	}
	slack := min(tol.Feasibility*unit, ceiling*max(1, continuous))
	if exact {
		slack = max(slack, representation*total)
	} else {
		slack = max(slack, tol.Epsilon*continuous, cancellation*total)
	}
	if excess <= slack {
		return 0
	}
	return excess
}

// larger is max without the cost of its care for NaN and signed zeros.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// setExcess returns the largest value that lies outside the set's best window.
func setExcess(set model.OrderedSet, x []float64) float64 {
	size := func(k int) float64 {
		if k >= len(set.Cols) || math.IsNaN(x[set.Cols[k]]) {
			return 0
		}
		return math.Abs(x[set.Cols[k]])
	}
	window, best := 0, 0.0
	for k := range set.Cols {
		weight := size(k)
		if set.Order == 2 {
			weight += size(k + 1)
		}
		if weight > best {
			window, best = k, weight
		}
	}
	excess := 0.0
	for k := range set.Cols {
		if (k < window || k >= window+set.Order) && size(k) > tol.Feasibility {
			excess = max(excess, size(k))
		}
	}
	return excess
}

// Objective returns the value of the problem's first objective.
func (c *Checker) Objective(x []float64) float64 {
	return Value(model.Objective{Offset: c.p.Offset, Cost: c.p.Cost, Quadratic: c.p.Quadratic}, x)
}

// Value returns Cost·x + ½ xᵀ Quadratic x + Offset as a compensated sum.
func Value(o model.Objective, x []float64) float64 {
	total := accumulator{sum: Dot(o.Cost, x, o.Offset)}
	for i := range o.Quadratic.Len() {
		index, value := o.Quadratic.Row(i)
		for k := 0; k < len(index) && x[i] != 0; k++ {
			total.add(value[k] / 2 * x[i] * x[index[k]])
		}
	}
	return total.value()
}

// Dot returns cost·x + offset as a compensated sum.
func Dot(cost, x []float64, offset float64) float64 {
	total := accumulator{sum: offset}
	for j, c := range cost {
		if c != 0 {
			total.add(c * x[j])
		}
	}
	return total.value()
}

// Activity returns the value of row i at x as a compensated sum.
func (c *Checker) Activity(i int, x []float64) float64 {
	var total accumulator
	index, value := c.p.Rows.Row(i)
	for k, j := range index {
		total.add(value[k] * x[j])
	}
	return total.value()
}

// accumulator sums with Knuth's error-free TwoSum and adds the errors back at the end.
type accumulator struct{ sum, lost float64 }

func (a *accumulator) add(v float64) {
	v = float64(v) // keeps a caller's product from being fused into the steps below
	sum := a.sum + v
	part := sum - a.sum
	a.lost += (a.sum - (sum - part)) + (v - part)
	a.sum = sum
}

func (a *accumulator) value() float64 { return a.sum + a.lost }
