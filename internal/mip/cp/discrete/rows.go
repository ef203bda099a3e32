package discrete

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// largestCoef and largestSum keep every activity far from overflow.
	largestCoef = 1 << 40
	largestSum  = 1 << 58
	// roughCoef is the largest coefficient of a row that has no whole multiple.
	roughCoef = 1 << 26
	// propagationWork is the work per nonzero that the first propagation may take.
	propagationWork = 200
	// largestPropagated is the most nonzeros for which that is worth the delay.
	largestPropagated = 2_000_000
)

// scaled is a linear function of the columns, which is at least offset + Σ terms / factor.
type scaled struct {
	terms          []lcg.Term
	factor, offset float64
	size           float64 // of the sum that gave offset
	largest        float64 // coefficient
	exact          bool
}

// scale restates Σ sign·value·x in whole coefficients. It fails if an open end lets that fall without limit.
func (m *Model) scale(index []int32, value []float64, sign float64) (f scaled, ok bool) {
	m.Work += int64(20 * len(index))
	if f, ok = m.scaleWhole(index, value, sign); ok {
		return f, true
	}
	least, total := math.Inf(1), 0.0
	reach := func(j int32) float64 { return float64(max(-m.Lower[j+1], m.Upper[j+1], 1)) }
	for k, j := range index {
		a, c := sign*value[k], &m.columns[j]
		if a > 0 && c.openBelow || a < 0 && c.openAbove {
			return f, false
		}
		f.offset, f.size = f.offset+a*c.origin, f.size+math.Abs(a*c.origin)
		if a *= c.step; c.rough && a < 0 {
			f.offset += a
		}
		if a != 0 {
			least, f.largest, total = min(least, math.Abs(a)), max(f.largest, math.Abs(a)), total+math.Abs(a)*reach(j)
		}
	}
	if f.factor, f.exact = 1, true; f.largest == 0 {
		return f, true
	}
	roundoff := func(factor float64) (sum float64) {
		for k, j := range index {
			a := value[k] * m.columns[j].step * factor
			sum += math.Abs(a-math.Round(a)) * reach(j)
		}
		m.Work += int64(2 * len(index))
		return sum
	}
	most := min(largestCoef/f.largest, largestSum/total)
	f.exact = false
	for _, factor := range [...]float64{1, 1 / least, 100, 60 / least, 1e4, 1e6, 2520e3 / least} {
		if factor <= most && least*factor > 0.5 && roundoff(factor) <= 1e-5 {
			f.factor, f.exact = factor, true
			break
		}
	}
	if !f.exact {
		f.factor = math.Ldexp(1, math.Ilogb(min(most, roughCoef/f.largest)))
	}
	f.offset -= roundoff(f.factor) / f.factor
	f.terms = make([]lcg.Term, 0, len(index))
	for k, j := range index {
		if a := int64(math.Round(sign * value[k] * m.columns[j].step * f.factor)); a > 0 {
			f.terms = append(f.terms, lcg.Term{Var: Column(j), Coef: a})
		} else if a < 0 {
			f.terms = append(f.terms, lcg.Term{Var: Column(j).Neg(), Coef: -a})
		}
	}
	return f, true
}

// scaleWhole is scale for the usual case, which needs no look at the columns:
// each is its variable, and the coefficients are whole and small.
func (m *Model) scaleWhole(index []int32, value []float64, sign float64) (scaled, bool) {
	largest := 0.0
	for _, a := range value {
		if !m.plain || a != math.Trunc(a) || math.Abs(a)*float64(len(value))*widest > largestSum {
			return scaled{}, false
		}
		largest = max(largest, math.Abs(a))
	}
	terms := make([]lcg.Term, 0, len(index))
	for k, j := range index {
		if a := int64(sign * value[k]); a > 0 {
			terms = append(terms, lcg.Term{Var: Column(j), Coef: a})
		} else if a < 0 {
			terms = append(terms, lcg.Term{Var: Column(j).Neg(), Coef: -a})
		}
	}
	return scaled{terms: terms, factor: 1, largest: largest, exact: true}, true
}

func (m *Model) makeRows() {
	p := m.problem
	when := make([]lcg.Lit, p.NumRows())
	for _, in := range p.Indicators {
		if when[in.Row] = Column(in.Col).AtLeast(1); !in.When {
			when[in.Row] = when[in.Row].Not()
		}
	}
	m.Linear = make([]Row, 0, p.NumRows())
	for s := range m.sides {
		f, ok := m.scale(s.index, s.value, s.sign)
		if m.Exact = m.Exact && ok && f.exact; !ok {
			continue
		}
		// A row may be broken by the tolerance, and by the roundoff of the sums above.
		slack := tol.Feasibility*f.factor*min(f.largest, 1) + 1e-15*f.factor*(math.Abs(s.limit)+f.size*float64(len(s.index)))
		if f.largest == 0 {
			slack = tol.Feasibility
		} else if f.exact {
			slack = min(slack, 0.25)
		}
		limit := min(max(math.Floor((s.limit-f.offset)*f.factor+slack), -4*largestSum), 4*largestSum)
		m.Linear = append(m.Linear, Row{when[s.row], f.terms, int64(limit)})
	}
}

// propagate tightens the bounds by the rows, and then takes from the rows what the bounds settle.
func (m *Model) propagate() {
	if nonzeros := int64(m.problem.NumNonzeros()); nonzeros <= largestPropagated {
		s := m.newVariables()
		for _, r := range m.Linear {
			s.AddLinear(r.When, r.Terms, r.Limit)
		}
		m.Infeasible = s.Propagate(propagationWork*nonzeros) == lcg.Infeasible
		if m.Work += s.Work(); m.Infeasible {
			return
		}
		for i := range m.Lower {
			m.Lower[i], m.Upper[i] = s.Proven(lcg.Var(2 * i))
		}
	}
	kept := m.Linear[:0]
	for _, r := range m.Linear {
		if r, needed := m.reduce(r); needed {
			kept = append(kept, r)
		}
	}
	m.Linear = kept
}

// reduce drops a row's fixed terms and common divisor, in place, and reports whether the bounds let it be broken.
func (m *Model) reduce(r Row) (Row, bool) {
	var most, divisor int64
	terms := r.Terms[:0]
	for _, t := range r.Terms {
		if lower, upper := m.Bounds(t.Var); lower == upper {
			r.Limit -= t.Coef * int64(lower)
		} else {
			terms, most, divisor = append(terms, t), most+t.Coef*int64(upper), gcd(t.Coef, divisor)
		}
	}
	needed := most > r.Limit && !m.Holds(r.When.Not())
	if r.Terms = terms; divisor > 1 {
		for k := range terms {
			terms[k].Coef /= divisor
		}
		r.Limit = floorDiv(r.Limit, divisor)
	}
	if m.Holds(r.When) {
		r.When = lcg.True
	}
	return r, needed
}

// Slack returns the limit of a row less the least value of its terms.
func (m *Model) Slack(r Row) int64 {
	for _, t := range r.Terms {
		lower, _ := m.Bounds(t.Var)
		r.Limit -= t.Coef * int64(lower)
	}
	return r.Limit
}

func (m *Model) makeObjective() {
	p := m.problem
	var index []int32
	var value []float64
	for j, c := range p.Cost {
		if c != 0 {
			index, value = append(index, int32(j)), append(value, c)
		}
	}
	f, ok := m.scale(index, value, m.sign)
	m.Exact = m.Exact && ok && f.exact
	m.Unit, m.costStep, m.costOffset = 1, 1/f.factor, m.sign*p.Offset+f.offset
	if !ok {
		m.costStep, m.costOffset = 1, math.Inf(-1)
		return
	}
	var least, most, divisor int64
	for _, t := range f.terms {
		if lower, _ := m.Bounds(t.Var); m.Fixed(t.Var) {
			m.costOffset += float64(t.Coef*int64(lower)) * m.costStep
		} else {
			m.Costs, divisor = append(m.Costs, t), gcd(t.Coef, divisor)
		}
	}
	for k, t := range m.Costs {
		lower, upper := m.Bounds(t.Var)
		m.Costs[k].Coef /= divisor
		least, most = least+m.Costs[k].Coef*int64(lower), most+m.Costs[k].Coef*int64(upper)
	}
	m.costStep *= float64(max(divisor, 1))
	if len(m.Costs) == 1 {
		m.Objective = m.Costs[0].Var
	} else if len(m.Costs) > 1 {
		m.Unit = max(-least, most)/widest + 1
		m.Objective = m.newVar(int32(floorDiv(least, m.Unit)), int32(floorDiv(most, m.Unit)))
		m.Rows = append(m.Rows, Row{lcg.True, append([]lcg.Term{{Var: m.Objective.Neg(), Coef: m.Unit}}, m.Costs...), m.Unit - 1})
	}
}
