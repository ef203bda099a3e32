package solver

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

const (
	// writtenBigM is how many times larger than the row's other coefficients a binary's must be to count as a big-M.
	writtenBigM = 10
	// The number of lines whose largest big-M is compared with the rows around it, and the nonzeros of those rows.
	maxProbes, probeNonzeros = 8, 2000
)

// switchedRow is sign·(the row without col) ≤ limit, which the binary col relaxes by size.
type switchedRow struct {
	row, col          int32
	sign, limit, size float64
	indicator         bool // there is no big-M, and size is what the columns' bounds would make it
	written           bool // the user wrote the big-M
	// needed is the size that the neighbouring rows show to be enough, if they were asked, and because is one of them or -1.
	needed  float64
	because int
}

// findSwitches gives each line its indicator rows and big-M rows.
func (s *survey) findSwitches() {
	p := s.p
	known := make([]bool, p.NumRows())
	add := func(r switchedRow) {
		l := s.rowLine[r.row]
		r.needed, r.because = r.size, -1
		known[r.row], l.switches = true, append(l.switches, r)
		if by := s.colLine[r.col]; by != l && s.rowAux[r.row] {
			by.governs++
		}
	}
	for _, indicator := range p.Indicators {
		r := switchedRow{row: indicator.Row, col: indicator.Col, indicator: true}
		for k, limit := range []float64{p.RowUpper[r.row], -p.RowLower[r.row]} {
			side := r
			side.sign, side.limit = float64(1-2*k), limit
			if side.size = s.reach(side) - limit; finite(limit) && (r.sign == 0 || side.size > r.size) {
				r = side
			}
		}
		if r.sign != 0 {
			add(r)
		}
	}
	if s.book != nil {
		for _, m := range s.book.BigMs() {
			if r, ok := s.asBigM(m.Row, m.Col); ok {
				add(r)
			}
		}
	}
	for i := range p.NumRows() {
		if !known[i] && !s.rowAux[i] {
			if r, ok := s.asBigM(int32(i), dominantBinary(p, i)); ok {
				r.written = true
				add(r)
			}
		}
	}
	for _, l := range s.lines {
		var largest *switchedRow
		for k := range l.switches {
			r := &l.switches[k]
			if l.worst == nil || r.size > l.worst.size {
				l.worst = r
			}
			if !r.indicator && (largest == nil || r.size > largest.size) {
				largest = r
			}
		}
		if largest != nil {
			l.BigM = &BigM{Value: largest.size, From: s.provenance(*largest)}
		}
	}
}

// dominantBinary returns the binary whose coefficient dwarfs all others in row i, or -1.
func dominantBinary(p *model.Problem, i int) int32 {
	index, value := p.Rows.Row(i)
	top, first, second := int32(-1), 0.0, 0.0
	for k, j := range index {
		if a := math.Abs(value[k]); a > first {
			top, first, second = j, a, first
		} else {
			second = max(second, a)
		}
	}
	if second == 0 || first < writtenBigM*second || !isBinary(p, int(top)) {
		return -1
	}
	return top
}

// asBigM reads an inequality as one that the binary col relaxes.
func (s *survey) asBigM(row, col int32) (switchedRow, bool) {
	p := s.p
	if col < 0 || int(row) >= p.NumRows() || finite(p.RowLower[row]) == finite(p.RowUpper[row]) {
		return switchedRow{}, false
	}
	index, value := p.Rows.Row(int(row))
	k := slices.Index(index, col)
	if k < 0 {
		return switchedRow{}, false
	}
	r := switchedRow{row: row, col: col, sign: 1, limit: p.RowUpper[row], size: math.Abs(value[k])}
	if finite(p.RowLower[row]) {
		r.sign, r.limit = -1, -p.RowLower[row]
	}
	r.limit -= max(0, r.sign*value[k])
	return r, true
}

// terms yields the columns of the switched part of r, with their signed coefficients.
func (s *survey) terms(r switchedRow) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		index, value := s.p.Rows.Row(int(r.row))
		for k, j := range index {
			if j != r.col && !yield(j, r.sign*value[k]) {
				return
			}
		}
	}
}

// reach returns the most that the columns' own bounds allow the switched part of r.
func (s *survey) reach(r switchedRow) (total float64) {
	for j, a := range s.terms(r) {
		_, most := termRange(s.p, j, a)
		total += most
	}
	return total
}

// otherCoefficients returns the largest coefficient in the switched part of r, or +Inf if it has none.
func (s *survey) otherCoefficients(r switchedRow) (largest float64) {
	for _, a := range s.terms(r) {
		largest = max(largest, math.Abs(a))
	}
	return cmp.Or(largest, math.Inf(1))
}

// widest returns the column that adds most to the reach of r, with its coefficient, or -1.
func (s *survey) widest(r switchedRow) (col int32, coef float64) {
	col, largest := -1, -1.0
	for j, a := range s.terms(r) {
		if _, most := termRange(s.p, j, a); math.Abs(most) > largest {
			col, coef, largest = j, a, math.Abs(most)
		}
	}
	return col, coef
}

// provenance says where the size of a big-M comes from.
func (s *survey) provenance(r switchedRow) string {
	const rounding = 1e-6
	j, coef := s.widest(r)
	if r.written || j < 0 {
		return "as written in " + s.p.RowLabel(int(r.row)).String()
	}
	label := s.p.ColLabel(int(j))
	index, _ := s.p.Rows.Row(int(r.row))
	switch narrowed := s.reach(r)-r.limit > r.size*(1+rounding); {
	case label.Auxiliary:
		own := slices.IndexFunc(index, func(j int32) bool { return j != r.col && !s.colAux[j] })
		if own < 0 || s.colLine[j] != s.rowLine[r.row] {
			return "from the range of what " + s.colLine[j].Source + " computes"
		}
		label = s.p.ColLabel(int(index[own]))
		return "from the range of " + located(label, label.String())
	case narrowed && len(index) > 2:
		return fmt.Sprintf("from what other requirements imply for each of %d columns, such as %s", len(index)-1, located(label, label.String()))
	case narrowed:
		return "from what other requirements imply for " + located(label, label.String())
	}
	bound := Bound{Label: label, Upper: coef > 0, Value: s.p.ColLower[j]}
	if bound.Upper {
		bound.Value = s.p.ColUpper[j]
	}
	if len(index) > 2 {
		return fmt.Sprintf("from the bounds of %d columns, most of all %v", len(index)-1, bound)
	}
	return fmt.Sprintf("from the bound %v", bound)
}

// probeSwitches works out, for the largest big-Ms, how large the rows around them show that they need to be.
func (s *survey) probeSwitches() {
	var worst []*switchedRow
	switched := make([]bool, s.p.NumRows())
	for _, l := range s.lines {
		if l.worst != nil {
			worst = append(worst, l.worst)
		}
		for _, r := range l.switches {
			switched[r.row] = true
		}
	}
	slices.SortStableFunc(worst, func(a, b *switchedRow) int { return cmp.Compare(b.size, a.size) })
	for _, r := range worst[:min(len(worst), maxProbes)] {
		if !s.meter.Stopped() {
			s.probe(r, switched)
		}
	}
}

// probe maximises the switched part of r over the plain rows that share a column with it.
func (s *survey) probe(r *switchedRow, switched []bool) {
	p, q := s.p, &model.Problem{}
	place, own := map[int32]int32{}, make([]bool, p.NumCols())
	column := func(j int32, cost float64) int32 {
		if _, ok := place[j]; !ok {
			lower, upper := termRange(p, j, 1)
			place[j] = addColumn(q, model.Continuous, cost, lower, upper)
		}
		return place[j]
	}
	for j, a := range s.terms(*r) {
		own[j] = true
		column(j, -a)
	}
	var rows []int
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if switched[i] || q.NumNonzeros()+len(index) > probeNonzeros || !slices.ContainsFunc(index, func(j int32) bool { return own[j] }) {
			continue
		}
		row := model.Row{Index: make([]int32, len(index)), Value: value, Lower: p.RowLower[i], Upper: p.RowUpper[i]}
		for k, j := range index {
			row.Index[k] = column(j, 0)
		}
		addRow(q, row)
		rows = append(rows, i)
	}
	if len(rows) == 0 {
		return
	}
	result := lpsolve.Solve(q, lpsolve.Options{Meter: s.meter, NoPresolve: true})
	if result.Status != simplex.Optimal {
		return
	}
	r.needed = min(r.size, -result.Objective-r.limit)
	largest := 0.0
	for k, i := range rows {
		if dual := math.Abs(result.Duals[k]); dual > largest && !s.rowAux[i] {
			r.because, largest = i, dual
		}
	}
}

// unboundedDecision returns a column of the user's for want of whose bound r has no big-M, or -1.
func (s *survey) unboundedDecision(r switchedRow) int32 {
	const maxSteps = 4 // from an auxiliary column through the rows that define it
	p := s.p
	j, _ := s.widest(r)
	if j < 0 || !s.colAux[j] {
		return j
	}
	wide := func(j int32) bool { return p.ColUpper[j]-p.ColLower[j] >= hugeBound }
	reached := make([]bool, p.NumCols())
	reached[j] = true
	for range maxSteps {
		for i := range p.NumRows() {
			index, _ := p.Rows.Row(i)
			if !s.rowAux[i] || !slices.ContainsFunc(index, func(j int32) bool { return reached[j] }) {
				continue
			}
			for _, j := range index {
				if reached[j] = wide(j); reached[j] && !s.colAux[j] {
					return j
				}
			}
		}
	}
	return -1
}
