package model

import (
	"errors"
	"fmt"
	"math"
)

// InvalidError says what makes a problem meaningless, and where.
type InvalidError struct {
	Label Label // the requirement or column at fault, if there is one
	Err   error
}

func (e *InvalidError) Error() string {
	text := e.Err.Error()
	if e.Label.Name != "" {
		text = e.Label.String() + ": " + text
	}
	if e.Label.Source != "" {
		text = e.Label.Source + ": " + text
	}
	return text
}

func (e *InvalidError) Unwrap() error { return e.Err }

func invalid(at Label, format string, args ...any) error {
	return &InvalidError{Label: at, Err: fmt.Errorf(format, args...)}
}

// Validate returns an *InvalidError if p has a NaN, an infinite coefficient, an
// index out of range or slices whose lengths do not fit. Crossed bounds are
// valid: they make the problem infeasible. Convexity, which may take long to
// test, is left to Builder.Finish and to the solver, which can be stopped.
func (p *Problem) Validate() error {
	if p == nil {
		return &InvalidError{Err: errors.New("the problem is nil")}
	}
	for _, check := range []func() error{p.validateShape, p.validateColumns, p.validateRows, p.validateObjectives, p.validateLogic, p.validateGlobals} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) validateShape() error {
	n, m := p.NumCols(), p.NumRows()
	if len(p.ColLower) != n || len(p.ColUpper) != n || len(p.Kinds) != n {
		return invalid(Label{}, "there are %d costs, %d lower bounds, %d upper bounds and %d kinds",
			n, len(p.ColLower), len(p.ColUpper), len(p.Kinds))
	}
	if len(p.RowUpper) != m || p.Rows.Len() != m {
		return invalid(Label{}, "there are %d rows, %d lower bounds and %d upper bounds", p.Rows.Len(), m, len(p.RowUpper))
	}
	if names, ok := p.Labels.(Names); ok && (len(names.Rows) < m || len(names.Cols) < n) {
		return invalid(Label{}, "there are names for %d of %d rows and %d of %d columns", len(names.Rows), m, len(names.Cols), n)
	}
	end := int32(0)
	for i, start := range p.Rows.Start {
		if start < end || i == 0 && start != 0 {
			return invalid(Label{}, "the matrix's Start must rise from 0, and Start[%d] is %d", i, start)
		}
		end = start
	}
	if len(p.Rows.Index) != int(end) || len(p.Rows.Value) != int(end) {
		return invalid(Label{}, "the matrix's rows end at %d, and it has %d indices and %d values", end, len(p.Rows.Index), len(p.Rows.Value))
	}
	return nil
}

// badBounds describes bounds that are NaN or infinite on the wrong side.
func badBounds(lower, upper float64) string {
	switch {
	case lower <= math.MaxFloat64 && upper >= -math.MaxFloat64:
		return ""
	case math.IsNaN(lower) || math.IsNaN(upper):
		return "NaN"
	case lower > 0 && !finite(lower):
		return "+Inf from below"
	}
	return "-Inf from above"
}

func (p *Problem) validateColumns() error {
	for j, kind := range p.Kinds {
		if kind > SemiInteger {
			return invalid(p.ColLabel(j), "there is no kind %d", kind)
		}
		if bad := badBounds(p.ColLower[j], p.ColUpper[j]); bad != "" {
			return invalid(p.ColLabel(j), "the column is bounded by %s", bad)
		}
	}
	return nil
}

func (p *Problem) validateRows() error {
	// A bit a column stays in the cache, where a row number a column would not.
	seen := make([]uint64, p.NumCols()/64+1)
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		for k, j := range index {
			switch {
			case j < 0 || int(j) >= p.NumCols():
				return invalid(p.RowLabel(i), "the row uses column %d, and there are %d", j, p.NumCols())
			case !finite(value[k]):
				return invalid(p.RowLabel(i), "the coefficient of %v is %v", p.ColLabel(int(j)), value[k])
			case seen[j>>6]&(1<<(j&63)) != 0:
				return invalid(p.RowLabel(i), "the row has %v twice", p.ColLabel(int(j)))
			}
			seen[j>>6] |= 1 << (j & 63)
		}
		for _, j := range index {
			seen[j>>6] = 0
		}
		if bad := badBounds(p.RowLower[i], p.RowUpper[i]); bad != "" {
			return invalid(p.RowLabel(i), "the row is bounded by %s", bad)
		}
	}
	return nil
}

func (p *Problem) validateObjectives() error {
	for k, o := range append([]Objective{{Offset: p.Offset, Cost: p.Cost, Quadratic: p.Quadratic}}, p.Further...) {
		at := Label{Name: "objective"}
		if k > 0 {
			at.Key = []any{k + 1}
		}
		if len(o.Cost) != p.NumCols() {
			return invalid(at, "there are %d costs for %d columns", len(o.Cost), p.NumCols())
		}
		for j, c := range o.Cost {
			if !finite(c) {
				col := p.ColLabel(j)
				at.Source = col.Source
				return invalid(at, "the cost of %v is %v", col, c)
			}
		}
		if !finite(o.Offset) {
			return invalid(at, "the constant is %v", o.Offset)
		}
		if err := p.validateQuadratic(at, &o.Quadratic); err != nil {
			return err
		}
		if len(o.Quadratic.Index) > 0 && k < len(p.Further) {
			return invalid(at, "only the last of several objectives may be quadratic")
		}
	}
	return nil
}

func (p *Problem) validateLogic() error {
	var guarded []bool
	if len(p.Indicators) > 0 {
		guarded = make([]bool, p.NumRows())
	}
	for _, indicator := range p.Indicators {
		i, j := int(indicator.Row), int(indicator.Col)
		switch {
		case i < 0 || i >= p.NumRows() || j < 0 || j >= p.NumCols():
			return invalid(Label{}, "an indicator joins row %d of %d and column %d of %d", i, p.NumRows(), j, p.NumCols())
		case guarded[i]:
			return invalid(p.RowLabel(i), "the row has two indicators")
		case p.Kinds[j] != Integer || p.ColLower[j] <= -1 || p.ColUpper[j] >= 2:
			return invalid(p.RowLabel(i), "the indicator %v is not binary", p.ColLabel(j))
		}
		guarded[i] = true
	}
	var lastSet []int
	if len(p.Sets) > 0 {
		lastSet = make([]int, p.NumCols())
	}
	for k, set := range p.Sets {
		at := Label{Name: set.Name}
		if set.Order != 1 && set.Order != 2 {
			return invalid(at, "an ordered set has order 1 or 2, not %d", set.Order)
		}
		for _, j := range set.Cols {
			if j < 0 || int(j) >= p.NumCols() {
				return invalid(at, "the ordered set uses column %d, and there are %d", j, p.NumCols())
			}
			if lastSet[j] == k+1 {
				return invalid(at, "the ordered set has %v twice", p.ColLabel(int(j)))
			}
			lastSet[j] = k + 1
		}
	}
	return nil
}
