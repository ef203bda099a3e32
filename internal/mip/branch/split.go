package branch

import (
	"math"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/problem"
)

// NearIntegral returns a branching on the unfixed column whose distance from a
// whole number weighs most in some row, as when a big-M lets flow pass a binary of 1e-7.
func NearIntegral(p *problem.Presolved, d *domain.Domain, x []float64) (l domain.Literal, ok bool) {
	most := -1.0
	for _, j := range p.Integers {
		if d.Fixed(j) {
			continue
		}
		weight := math.Abs(p.Cost[j])
		_, values := p.Cols.Row(int(j))
		for _, v := range values {
			weight = max(weight, math.Abs(v))
		}
		if harm := weight * (math.Abs(x[j]-math.Round(x[j])) + domain.Roundoff); harm > most {
			most, l, ok = harm, splitDomain(d, j, x[j]), true
		}
	}
	return l, ok
}

// Bisect returns a branching that halves the first unfixed integer column, for a node without an LP solution.
func Bisect(p *problem.Presolved, d *domain.Domain) (l domain.Literal, ok bool) {
	for _, j := range p.Integers {
		if !d.Fixed(j) {
			middle := (d.Lower[j] + d.Upper[j]) / 2
			if !(math.Abs(middle) < domain.Huge) {
				middle = 0
			}
			return splitDomain(d, j, middle), true
		}
	}
	return l, false
}

// splitDomain returns a literal near value that splits the range of an unfixed integer column.
func splitDomain(d *domain.Domain, j int32, value float64) domain.Literal {
	return domain.AtLeast(j, min(max(math.Ceil(value), d.Lower[j]+1), d.Upper[j]))
}
