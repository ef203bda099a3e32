package conflict

import (
	"math"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// cancelled is the share of its terms' sizes below which a proof's
	// coefficient is taken for the roundoff of an exact zero.
	cancelled = 1e-11
	// negligible is the share of the largest weight below which a term is
	// relaxed to its global bound rather than kept.
	negligible = 1e-7
)

// Rows is the part of an LP that a proof is combined from.
type Rows interface {
	Row(i int) (index []int32, value []float64)
	RowBounds(i int) (lower, upper float64)
}

// proof is the globally valid inequality Σ terms ≤ rhs, which the current
// bounds violate: the Farkas proof (5) of Witzig and Gleixner, negated.
type proof struct {
	terms []domain.Term
	rhs   float64
	// perCutoff is how far rhs falls when the cutoff falls by one.
	perCutoff float64

	sums    []sum // by column, while combining
	support []int32
	rhsSize float64
}

type sum struct{ value, size float64 }

func (p *proof) reset(cols int) {
	if p.sums == nil {
		p.sums = make([]sum, cols)
	}
	p.rhs, p.rhsSize, p.perCutoff = 0, 0, 0
}

func (p *proof) add(col int32, value float64) {
	s := &p.sums[col]
	if s.size == 0 {
		if value == 0 {
			return
		}
		p.support = append(p.support, col)
	}
	s.value += value
	s.size += math.Abs(value)
}

// subtractRow adds −y times a row, using the side that the sign of y calls
// for. Any multipliers give a valid inequality, so one with no such side is skipped.
func (p *proof) subtractRow(lp Rows, i int, y float64) (work int) {
	side, upper := lp.RowBounds(i)
	if y < 0 {
		side = upper
	}
	if math.IsInf(side, 0) {
		return 1
	}
	p.rhs -= y * side
	p.rhsSize += math.Abs(y * side)
	index, value := lp.Row(i)
	for k, j := range index {
		p.add(j, -y*value[k])
	}
	return 2 * len(index)
}

// finish turns the sums into terms with weights up to 1, and reports whether
// the bounds of d violate the result by more than the tolerance.
func (p *proof) finish(d *domain.Domain) bool {
	largest := 0.0
	for _, j := range p.support {
		if d.GlobalLower[j] < d.GlobalUpper[j] {
			largest = max(largest, math.Abs(p.sums[j].value))
		}
	}
	p.terms = p.terms[:0]
	activity := 0.0
	for _, j := range p.support {
		s := p.sums[j]
		p.sums[j] = sum{}
		t := domain.NewTerm(j, s.value)
		global := d.Global[t.Side]
		switch {
		case global <= -domain.Huge && t.Weight <= cancelled*s.size:
		case global > -domain.Huge && (t.Weight <= negligible*largest || global == -d.Global[t.Side.Opposite()] ||
			!d.Integer[j] && d.At[t.Side] <= global):
			p.rhs -= t.Weight * global
			p.rhsSize += s.size * math.Abs(global)
		default:
			p.terms = append(p.terms, t)
			activity += t.Weight * max(d.At[t.Side], global)
			p.rhsSize += s.size * min(math.Abs(d.At[t.Side]), domain.Huge)
		}
	}
	p.support = p.support[:0]
	if largest == 0 {
		return false
	}
	for k := range p.terms {
		p.terms[k].Weight /= largest
	}
	p.rhs = (p.rhs + domain.Roundoff*p.rhsSize) / largest
	p.perCutoff /= largest
	return activity/largest > p.rhs+2*tol.Feasibility
}
