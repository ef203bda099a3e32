package mip

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/model"
)

// brokenLazyRows asks the user's callback for rows that a point of the base
// breaks. An error, or a malformed row, ends the run.
func (r *run) brokenLazyRows(base []float64) []model.Row {
	if !r.lazy() || r.err != nil {
		return nil
	}
	f := r.front
	rows, err := f.original.Lazy(f.own(base))
	var broken []model.Row
	for k := 0; k < len(rows) && err == nil; k++ {
		if err = checkLazyRow(rows[k], f.original.NumCols()); err == nil && f.checker.Excess(rows[k], base) > 0 {
			broken = append(broken, rows[k])
		}
	}
	if err != nil {
		r.err = err
		r.halt(Interrupted)
		return nil
	}
	return broken
}

func checkLazyRow(row model.Row, cols int) error {
	if len(row.Index) != len(row.Value) {
		return fmt.Errorf("a lazy row has %d columns but %d coefficients", len(row.Index), len(row.Value))
	}
	if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
		return fmt.Errorf("a lazy row has the bounds %v and %v", row.Lower, row.Upper)
	}
	for k, j := range row.Index {
		if j < 0 || int(j) >= cols {
			return fmt.Errorf("a lazy row names column %d of a problem with %d columns", j, cols)
		}
		if v := row.Value[k]; math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("a lazy row has the coefficient %v on column %d", v, j)
		}
	}
	return nil
}

// passesLazy reports whether a point of the base breaks no lazy row. Rows that
// it breaks wait for the next node LP, since a dive may be holding the LP now.
func (w *worker) passesLazy(base []float64) bool {
	broken := w.run.brokenLazyRows(base)
	if len(broken) == 0 {
		return w.id != 0 || w.run.err == nil
	}
	places := w.places(len(base)) // with lazy rows there is one stage, and it keeps every column
	for _, row := range broken {
		row = renumberRow(row, places)
		row.Lower, row.Upper = scaleToUnit(row.Value, row.Lower, row.Upper)
		w.lazyRows.Rows.Append(row.Index, row.Value)
		w.lazyRows.Lower, w.lazyRows.Upper = append(w.lazyRows.Lower, row.Lower), append(w.lazyRows.Upper, row.Upper)
		w.propagateAlso(row, 1, row.Upper)
		w.propagateAlso(row, -1, -row.Lower)
	}
	return false
}

// renumberRow returns a copy of a row in other columns, with repeated columns summed.
func renumberRow(row model.Row, places []int32) model.Row {
	order := make([]int, len(row.Index))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(row.Index[a] - row.Index[b]) })
	out := model.Row{Lower: row.Lower, Upper: row.Upper}
	for _, k := range order {
		if last := len(out.Index) - 1; last >= 0 && out.Index[last] == places[row.Index[k]] {
			out.Value[last] += row.Value[k]
		} else {
			out.Index, out.Value = append(out.Index, places[row.Index[k]]), append(out.Value, row.Value[k])
		}
	}
	return out
}

// propagateAlso adds sign·row ≤ rhs to the domain.
func (w *worker) propagateAlso(row model.Row, sign, rhs float64) {
	if math.IsInf(rhs, 1) {
		return
	}
	var terms []domain.Term
	for k, j := range row.Index {
		if row.Value[k] != 0 {
			terms = append(terms, domain.NewTerm(j, sign*row.Value[k]))
		}
	}
	w.domain.AddRow(terms, rhs, false)
}

// addLazyRows moves the waiting lazy rows into the LP for good, and reports whether there were any.
func (w *worker) addLazyRows() bool {
	if len(w.lazyRows.Lower) == 0 {
		return false
	}
	w.addRows(&w.lazyRows, true)
	w.lazyRows = sepa.Batch{}
	return true
}
