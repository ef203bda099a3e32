package discrete

import (
	"math"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// roughSteps is about the number of steps into which the widest continuous column is cut, where no grid is exact.
const roughSteps = 1 << 22

// side is one finite side of a row, as Σ sign·value·x ≤ limit.
type side struct {
	row         int
	index       []int32
	value       []float64
	sign, limit float64
}

func (m *Model) sides(yield func(side) bool) {
	p := m.problem
	m.Work += int64(2 * p.NumNonzeros())
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if !math.IsInf(p.RowUpper[i], 1) && !yield(side{i, index, value, 1, p.RowUpper[i]}) ||
			!math.IsInf(p.RowLower[i], -1) && !yield(side{i, index, value, -1, -p.RowLower[i]}) {
			return
		}
	}
}

func (m *Model) makeVariables() {
	p := m.problem
	lower, upper := m.finiteBounds()
	step, exact := m.grid(lower, upper)
	// Large values, such as dates, share an origin, so that their differences stay as they are.
	far := math.Inf(1)
	for _, l := range lower {
		if l > widest/2 {
			far = min(far, math.Floor(l))
		}
	}
	room := p.NumCols() + p.NumCols()/16 + 1
	m.Lower, m.Upper, m.binary, m.spare = make([]int32, 0, room), make([]int32, 0, room), make([]bool, 0, room), make([]bool, 0, room)
	m.newVar(0, 0)
	m.columns, m.plain = make([]column, p.NumCols()), true
	for j := range m.columns {
		c := column{step: 1}
		if !p.Kinds[j].Whole() {
			c.step, c.rough = step, !exact
		}
		switch reach := widest * c.step; {
		case math.Abs(lower[j]) <= reach/2 || math.Abs(upper[j]) <= reach/2 && math.IsInf(lower[j], -1):
		case lower[j] >= far && upper[j]-far <= reach:
			c.origin = far
		case !math.IsInf(lower[j], -1) && upper[j]-lower[j] <= reach:
			c.origin = math.Floor(lower[j])
		}
		low, high := (lower[j]-c.origin)/c.step, (upper[j]-c.origin)/c.step
		if c.rough {
			low, high = math.Floor(low), math.Floor(high)
		} else {
			low, high = math.Ceil(low-tol.Integrality), math.Floor(high+tol.Integrality)
		}
		c.openBelow, c.openAbove = low < -widest, high > widest
		m.Infeasible = m.Infeasible || low > high
		m.Exact = m.Exact && !c.rough && !c.openBelow && !c.openAbove && !p.Kinds[j].Semi()
		m.columns[j], m.plain = c, m.plain && c == column{step: 1}
		m.newVar(int32(min(max(low, -widest), widest)), int32(min(max(high, -widest), widest)))
		m.binary[j+1] = p.Kinds[j].Whole() && p.ColLower[j] > -1+tol.Integrality && p.ColUpper[j] < 2-tol.Integrality
	}
}

// grid returns the step of the continuous columns, and whether some optimum has them all on that grid.
func (m *Model) grid(lower, upper []float64) (step float64, exact bool) {
	p, size, semi := m.problem, 0.0, false
	for j, kind := range p.Kinds {
		if semi = semi || kind == model.SemiContinuous; kind.Whole() {
			continue
		}
		if width := upper[j] - lower[j]; width < 1e12 {
			size = max(size, width)
		}
	}
	if p.NumIntegers() == p.NumCols() {
		return 1, true
	}
	for _, parts := range []float64{1, 2, 4, 10, 20, 60, 100, 1000} {
		if size*parts > widest || semi || len(p.Sets) > 0 || p.Lazy != nil {
			break
		}
		exact, hopeless := m.onGrid(parts, lower, upper)
		if exact {
			return 1 / parts, true
		} else if hopeless {
			break
		}
	}
	return math.Ldexp(1, math.Ilogb(max(size, 1)/roughSteps)), false
}

// onGrid reports whether, for any values of the integers, some optimum has the
// continuous columns at multiples of 1/parts; and if not, whether no other grid can help.
//
// If each row is eased by a rise of at most one continuous column, the solutions
// have a least one, in which each column is at its bound or just keeps a row. It
// is on the grid if those rows' data are, and best if no cost is negative. The
// same holds upside down. If both hold but for the costs, the rows are
// differences of two columns, and every vertex is on the grid.
func (m *Model) onGrid(parts float64, lower, upper []float64) (exact, hopeless bool) {
	p := m.problem
	whole := func(v float64) bool { return math.Abs(v-math.Round(v)) <= 1e-9 }
	shaped, fits, pays := [2]bool{true, true}, [2]bool{true, true}, [2]bool{true, true}
	for j, kind := range p.Kinds {
		if !kind.Whole() {
			pays[0], pays[1] = pays[0] && m.sign*p.Cost[j] >= 0, pays[1] && m.sign*p.Cost[j] <= 0
			shaped[0], shaped[1] = shaped[0] && !math.IsInf(lower[j], 0), shaped[1] && !math.IsInf(upper[j], 0)
			fits[0] = fits[0] && (lower[j] > p.ColLower[j] || whole(lower[j]*parts))
			fits[1] = fits[1] && (math.IsInf(p.ColUpper[j], 1) || whole(p.ColUpper[j]*parts))
		}
	}
	for s := range m.sides {
		var count [2]int
		var pivot [2]float64
		for k, j := range s.index {
			if a := s.sign * s.value[k]; a != 0 && !p.Kinds[j].Whole() {
				d := 0
				if a > 0 {
					d = 1
				}
				count[d], pivot[d] = count[d]+1, a
			}
		}
		for d := range 2 {
			if shaped[d] = shaped[d] && count[d] <= 1; count[d] != 1 {
				continue
			}
			fits[d] = fits[d] && whole(s.limit*parts/pivot[d])
			for k, j := range s.index {
				if p.Kinds[j].Whole() {
					fits[d] = fits[d] && whole(s.value[k]*parts/pivot[d])
				} else {
					ratio := s.value[k] / pivot[d]
					shaped[d] = shaped[d] && whole(ratio) && (ratio == 0 || math.Abs(ratio) > 0.5)
				}
			}
		}
		if !shaped[0] && !shaped[1] {
			return false, true
		}
	}
	least, greatest := shaped[0] && fits[0], shaped[1] && fits[1] && !m.capped
	return least && pays[0] || greatest && pays[1] || least && greatest, false
}
