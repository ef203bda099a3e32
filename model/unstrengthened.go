package model

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// bigM records a row s ≤ reach·(1 - guard), or its mirror image, whose terms
// are held to limit while the guard is on.
type bigM struct {
	Indicator
	reach, limit float64
	direction    side
	source       boundSource
}

// looseColumn is an auxiliary column's bounds before any were derived for it.
type looseColumn struct {
	col          int32
	lower, upper float64
}

// Unstrengthened returns p without what a Builder derived from other rows and
// bounds: each big-M row is an indicator row again, rows that only tighten the
// relaxation are free, and auxiliary columns lose their derived bounds. Rows and columns keep their numbers. In this form no
// row repeats what another says, so duals and infeasible sets fall on the
// requirements that cause them. Any other problem is returned as it is.
func (p *Problem) Unstrengthened() *Problem {
	book, ok := p.Labels.(*labelBook)
	if !ok || len(book.switches)+len(book.loose)+len(book.redundant) == 0 || book.rows.n > p.NumRows() || book.cols > p.NumCols() {
		return p
	}
	q := *p
	q.ColLower, q.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for _, c := range book.loose {
		q.ColLower[c.col], q.ColUpper[c.col] = c.lower, c.upper
	}
	q.RowLower, q.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for _, i := range book.redundant {
		q.RowLower[i], q.RowUpper[i] = math.Inf(-1), math.Inf(1)
	}
	q.Indicators = slices.Clone(p.Indicators)
	q.Rows = Matrix{Index: make([]int32, 0, p.NumNonzeros()), Value: make([]float64, 0, p.NumNonzeros())}
	switches := book.switches
	var row terms
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if len(switches) == 0 || int(switches[0].Row) != i {
			q.Rows.Append(index, value)
			continue
		}
		m := switches[0]
		switches = switches[1:]
		own := m.reach // the guard's coefficient, less the big-M
		if m.When {
			own = -m.reach
		}
		row.index, row.value = row.index[:0], row.value[:0]
		for k, j := range index {
			if j == m.Col {
				own += value[k]
			} else {
				row.index, row.value = append(row.index, j), append(row.value, value[k])
			}
		}
		if math.Abs(own) > tol.Epsilon*math.Abs(m.reach) {
			row.index, row.value = append(row.index, m.Col), append(row.value, own)
		}
		q.Rows.Append(row.index, row.value)
		if m.direction == atMost {
			q.RowUpper[i] = m.limit
		} else {
			q.RowLower[i] = m.limit
		}
		q.Indicators = append(q.Indicators, m.Indicator)
	}
	q.Labels = struct{ Labels }{book} // hides the record, which no longer fits
	return &q
}
