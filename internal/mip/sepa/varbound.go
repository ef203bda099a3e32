package sepa

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/model"
)

// varBound bounds a column by at[0] or at[1], as a binary is 0 or 1. A lower
// bound is stored as an upper bound on the negated column.
type varBound struct {
	col, binary int32
	upper       bool
	at          [2]float64
	// In this round it reads sign·x ≤ constant + slope·binary, if it is of use.
	constant, slope float64
	useful          bool
}

// sign is the factor of the column in sign·x ≤ at[0] + (at[1] − at[0])·binary.
func (b *varBound) sign() float64 {
	if b.upper {
		return 1
	}
	return -1
}

// varBounds lists the variable bounds of the columns that are not binary.
type varBounds struct{ list []varBound }

// collect takes variable bounds from rows of two columns and from implications,
// and merges those that join the same two columns.
func (vb *varBounds) collect(p *model.Problem, implications []clique.Implication) {
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if len(index) != 2 {
			continue
		}
		for k, col := range index {
			binary, a, c := index[1-k], value[k], value[1-k]
			if a == 0 || clique.Binary(p, col) || !clique.Binary(p, binary) {
				continue
			}
			size := math.Abs(a)
			if up := p.RowUpper[i]; !math.IsInf(up, 0) {
				vb.list = append(vb.list, varBound{col: col, binary: binary, upper: a > 0, at: [2]float64{up / size, (up - c) / size}})
			}
			if lo := p.RowLower[i]; !math.IsInf(lo, 0) {
				vb.list = append(vb.list, varBound{col: col, binary: binary, upper: a < 0, at: [2]float64{-lo / size, (c - lo) / size}})
			}
		}
	}
	for _, imp := range implications {
		if clique.Binary(p, imp.Col) || !clique.Binary(p, imp.If.Col()) {
			continue
		}
		b := varBound{col: imp.Col, binary: imp.If.Col(), upper: imp.Upper, at: [2]float64{math.Inf(1), math.Inf(1)}}
		b.at[imp.If&1] = b.sign() * imp.Bound
		vb.list = append(vb.list, b)
	}
	order := func(a, b varBound) int {
		if a.col != b.col {
			return int(a.col - b.col)
		}
		return cmp.Or(int(a.binary-b.binary), int(a.sign()-b.sign()))
	}
	slices.SortFunc(vb.list, order)
	merged := vb.list[:0]
	for _, b := range vb.list {
		if last := len(merged) - 1; last >= 0 && order(merged[last], b) == 0 {
			merged[last].at = [2]float64{min(merged[last].at[0], b.at[0]), min(merged[last].at[1], b.at[1])}
		} else {
			merged = append(merged, b)
		}
	}
	vb.list = merged
}

// update writes b as a line, tightened by the column's own bound. It is of no use
// if it is infinite or level.
func (b *varBound) update(v *variable) {
	own := v.upper
	if !b.upper {
		own = -v.lower
	}
	at0, at1 := min(b.at[0], own), min(b.at[1], own)
	b.constant, b.slope = at0, at1-at0
	b.useful = math.Abs(at0) < hugeBound && math.Abs(at1) < hugeBound && math.Abs(b.slope) > atBound
}

// chooseVarBounds gives each column the variable bounds that are nearest to its
// value. Among equals it prefers one whose binary is fractional.
func (s *Separator) chooseVarBounds() {
	for k := range s.bounds.list {
		b := &s.bounds.list[k]
		v, binary := &s.vars[b.col], &s.vars[b.binary]
		if b.update(v); !b.useful || binary.lower == binary.upper {
			continue
		}
		gap := max(b.constant+b.slope*binary.x-b.sign()*v.x, 0)
		best, distance := &v.vub, &v.above
		if !b.upper {
			best, distance = &v.vlb, &v.below
		}
		if gap < *distance-atBound ||
			gap <= *distance+atBound && (*best < 0 || fraction(binary.x) > fraction(s.vars[s.bounds.list[*best].binary].x)) {
			*best, *distance = int32(k), gap
			v.rounded = v.whole && !v.onVarBound()
		}
	}
	s.work += 3 * int64(len(s.bounds.list))
}
