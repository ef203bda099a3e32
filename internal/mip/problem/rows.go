package problem

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// Row returns row i of p, which shares its memory.
func Row(p *model.Problem, i int) model.Row {
	index, value := p.Rows.Row(i)
	return model.Row{Index: index, Value: value, Lower: p.RowLower[i], Upper: p.RowUpper[i]}
}

// AppendRow adds a copy of a row to p.
func AppendRow(p *model.Problem, row model.Row) {
	p.Rows.Append(row.Index, row.Value)
	p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
}

// BoundRow returns the row lower ≤ x[col] ≤ upper.
func BoundRow(col int32, lower, upper float64) model.Row {
	return model.Row{Index: []int32{col}, Value: []float64{1}, Lower: lower, Upper: upper}
}

// Renumbered returns a copy of a row in which column j is places[j], with
// repeated columns summed.
func Renumbered(row model.Row, places []int32) model.Row {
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

// UnitScale returns the power of two that brings size into [1, 2), as far as
// that power is itself a normal number.
func UnitScale(size float64) float64 {
	const maxExponent = 1000
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(1-exponent, -maxExponent), maxExponent))
}

// WithUnitRows returns p with each row scaled to a largest coefficient near 1,
// so that absolute tolerances suit it. Presolve, when on, does this itself.
func WithUnitRows(p *model.Problem) *model.Problem {
	q := *p
	q.Rows.Value, q.RowLower, q.RowUpper = slices.Clone(p.Rows.Value), slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for i := range q.NumRows() {
		row := ScaleToUnit(Row(&q, i))
		q.RowLower[i], q.RowUpper[i] = row.Lower, row.Upper
	}
	return &q
}

// ScaleToUnit scales a row's coefficients in place, and returns it with bounds
// to match. A row with a wide range, such as a big-M, is not scaled down so far
// that its small coefficients sink below the tolerance.
func ScaleToUnit(row model.Row) model.Row {
	const widestRange = 1e3
	least, most := magnitudes(row.Value)
	if most == 0 {
		return row
	}
	scale := UnitScale(max(min(most, least*widestRange), most/widestRange))
	for k := range row.Value {
		row.Value[k] *= scale
	}
	row.Lower, row.Upper = row.Lower*scale, row.Upper*scale
	return row
}

// magnitudes returns the least and the greatest size of the values other than zero: +Inf and 0 if there are none.
func magnitudes(values []float64) (least, most float64) {
	least = math.Inf(1)
	for _, v := range values {
		if v != 0 {
			least, most = min(least, math.Abs(v)), max(most, math.Abs(v))
		}
	}
	return least, most
}
