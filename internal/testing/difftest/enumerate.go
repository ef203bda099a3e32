package difftest

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/solver"
)

// Answer is what is known of a case without its disguise. The zero Answer is no knowledge.
type Answer struct {
	Status    solver.Status
	Objective float64
}

// maxVisits bounds the effort of an enumeration.
const maxVisits = 200_000

// enumeration tries every value of the integers and every on and off of sets
// and semi-continuous columns, and solves what is left exactly. It shares no
// code with the solver, and its data are whole numbers below 2^53.
type enumeration struct {
	*Case
	lower, upper []float64
	sign         float64 // makes the objective a minimum
	best         float64
	visits       int
	failed       bool
}

// Enumerate settles a case, unless it is too large.
func Enumerate(c *Case) Answer {
	e := &enumeration{Case: c, sign: 1, best: inf}
	if c.Maximize {
		e.sign = -1
	}
	for _, col := range c.Cols {
		if col.Kind.Semi() {
			col.Lower, col.Upper = min(col.Lower, 0), max(col.Upper, 0)
		}
		e.lower, e.upper = append(e.lower, col.Lower), append(e.upper, col.Upper)
	}
	e.chooseWindows(0)
	switch {
	case e.failed:
		return Answer{}
	case e.best == inf:
		return Answer{Status: solver.Infeasible}
	case e.best == -inf || c.Ray:
		return Answer{Status: solver.Unbounded}
	}
	return Answer{solver.Optimal, e.sign*e.best + c.Offset}
}

func (e *enumeration) chooseWindows(k int) {
	if k == len(e.Sets) {
		e.chooseValues(0)
		return
	}
	set := e.Sets[k]
	lower, upper := slices.Clone(e.lower), slices.Clone(e.upper)
	for first := range max(len(set.Cols)-set.Order, 0) + 1 {
		for place, j := range set.Cols {
			if place < first || place >= first+set.Order {
				e.lower[j], e.upper[j] = max(e.lower[j], 0), min(e.upper[j], 0)
			}
		}
		e.chooseWindows(k + 1)
		copy(e.lower, lower)
		copy(e.upper, upper)
	}
}

func (e *enumeration) chooseValues(j int) {
	if e.visits++; e.visits > maxVisits {
		e.failed = true
	}
	if e.failed || e.hopeless() {
		return
	}
	if j == len(e.Cols) {
		e.leaf()
		return
	}
	col, lower, upper := e.Cols[j], e.lower[j], e.upper[j]
	try := func(from, to float64) {
		e.lower[j], e.upper[j] = max(lower, from), min(upper, to)
		e.chooseValues(j + 1)
	}
	if col.Kind.Semi() && (col.Lower > 0 || col.Upper < 0) {
		try(0, 0)
	}
	if col.Kind.Whole() {
		for v := col.Lower; v <= col.Upper; v++ {
			try(v, v)
		}
	} else {
		try(col.Lower, col.Upper)
	}
	e.lower[j], e.upper[j] = lower, upper
}

func (e *enumeration) active(row Row) bool {
	return row.If < 0 || e.lower[row.If] == e.upper[row.If] && (e.lower[row.If] == 1) == row.When
}

// hopeless reports whether the bounds alone rule out a better point.
func (e *enumeration) hopeless() bool {
	least := 0.0
	for j, col := range e.Cols {
		if e.lower[j] > e.upper[j] {
			return true
		}
		if c := e.sign * col.Cost; c != 0 {
			least += min(c*e.lower[j], c*e.upper[j])
		}
	}
	if least >= e.best {
		return true
	}
	for _, row := range e.Rows {
		if !e.active(row) {
			continue
		}
		var low, high float64
		for j, a := range row.Coefs {
			if a > 0 {
				low, high = low+a*e.lower[j], high+a*e.upper[j]
			} else if a < 0 {
				low, high = low+a*e.upper[j], high+a*e.lower[j]
			}
		}
		if low > row.Upper || high < row.Lower {
			return true
		}
	}
	return false
}

// leaf solves for the columns that are not fixed, each as the difference of two that are not negative.
func (e *enumeration) leaf() {
	var open []int
	for j := range e.Cols {
		if e.lower[j] < e.upper[j] {
			open = append(open, j)
		}
	}
	split := func(sign float64, coef func(j int) float64) (row []int64, fixed float64) {
		for _, j := range open {
			row = append(row, int64(sign*coef(j)), int64(-sign*coef(j)))
		}
		for j := range e.Cols {
			if e.lower[j] == e.upper[j] {
				fixed += sign * coef(j) * e.lower[j]
			}
		}
		return row, fixed
	}
	cost, fixedCost := split(e.sign, func(j int) float64 { return e.Cols[j].Cost })
	if len(open) == 0 {
		e.best = fixedCost
		return
	}
	var rows [][]int64
	constrain := func(lower, upper float64, coef func(j int) float64) {
		for k, rhs := range []float64{upper, -lower} {
			if rhs < inf {
				row, fixed := split(float64(1-2*k), coef)
				rows = append(rows, append(row, int64(rhs-fixed)))
			}
		}
	}
	for _, row := range e.Rows {
		if e.active(row) {
			constrain(row.Lower, row.Upper, func(j int) float64 { return row.Coefs[j] })
		}
	}
	for _, own := range open {
		constrain(e.lower[own], e.upper[own], func(j int) float64 {
			if j == own {
				return 1
			}
			return 0
		})
	}
	value := minimize(cost, rows)
	e.visits += len(rows)
	e.failed = e.failed || math.IsNaN(value)
	e.best = min(e.best, fixedCost+value)
}
