package genrt

import (
	"math"

	"github.com/fathom-mip/fathom/model"
)

// Table has a number for requirements. Generated code reads it into the model's own struct.
type Table struct {
	// Either a number for each row, and how those of one requirement combine,
	rows    Rows
	ofRow   func(i int) float64
	combine func(a, b float64) float64
	// or the numbers by name and key.
	ofName func(name string) map[any]float64
}

// ByKey returns the numbers of the requirements with the name.
func ByKey[K comparable](t Table, name string) map[K]float64 {
	numbers := map[K]float64{}
	if t.ofName != nil {
		for key, v := range t.ofName(name) {
			typed, _ := key.(K) // a nil interface stays one
			numbers[typed] = v
		}
		return numbers
	}
	for _, known := range t.rows.byName[name] {
		for i, key := range known.(*model.Family[K]).Rows() {
			v := t.ofRow(i)
			if earlier, ok := numbers[key]; ok {
				v = t.combine(earlier, v)
			}
			numbers[key] = v
		}
	}
	return numbers
}

// Only is ByKey for a requirement without a key.
func (t Table) Only(name string) float64 { return ByKey[struct{}](t, name)[struct{}{}] }

// DualsOf returns the duals and the slacks of a solve, which are empty if it has none.
func DualsOf[R any](rows Rows, read func(Table) R) (duals, slacks R) {
	if rows.duals == nil {
		return duals, slacks
	}
	return read(rows.dualTable()), read(rows.slackTable())
}

// dualTable adds up the duals of the rows of one key.
func (rows Rows) dualTable() Table {
	return Table{rows: rows, ofRow: func(i int) float64 { return rows.duals[i] }, combine: func(a, b float64) float64 { return a + b }}
}

// slackTable takes the least slack of the rows of one key.
func (rows Rows) slackTable() Table {
	return Table{rows: rows, ofRow: func(i int) float64 { return rows.slacks[i] }, combine: math.Min}
}

// Ranges is the sensitivity analysis of a model whose requirements have the struct R.
type Ranges[R any] struct {
	// Down and Up say how far the right side of a requirement may fall and rise while its dual holds.
	Down, Up R
	// Costs says how far the cost of a decision, named as in "Kilos[3]", may move while the plan stays best.
	Costs map[string]model.Range
}

// RangesOf returns the ranges of a solve, or nil if it has none.
func RangesOf[R any](rows Rows, read func(Table) R) *Ranges[R] {
	if rows.ranges.rows == nil {
		return nil
	}
	// Rows that move together stay within range while the shares that they use of their own ranges add up to 1 or less.
	together := func(a, b float64) float64 {
		if math.IsInf(a, 1) || math.IsInf(b, 1) {
			return min(a, b)
		}
		return 1 / (1/a + 1/b)
	}
	r := &Ranges[R]{
		Down:  read(Table{rows: rows, combine: together, ofRow: func(i int) float64 { return rows.ranges.rows[i].Down }}),
		Up:    read(Table{rows: rows, combine: together, ofRow: func(i int) float64 { return rows.ranges.rows[i].Up }}),
		Costs: map[string]model.Range{},
	}
	for j, within := range rows.ranges.costs {
		if label := rows.ranges.labels.Col(j); !label.Auxiliary {
			r.Costs[label.String()] = within
		}
	}
	return r
}

// sensitivity is the solver's ranges.
type sensitivity struct {
	rows, costs []model.Range
	labels      model.Labels
}
