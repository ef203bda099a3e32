package model

import (
	"math"
	"slices"
)

// factor is a linear sum whose largest coefficient is 1.
type factor struct {
	terms    linear
	constant float64
}

// multiple is a factor times a number, or that number alone if the factor is -1.
type multiple struct {
	factor int32
	times  float64
}

// factorTable numbers the factors of products. Sums that are multiples of each
// other but for roundoff, as in weight*miss*miss, are one factor.
type factorTable struct {
	b      *Builder
	list   []factor
	byHash map[uint64][]int32
	bySum  map[Sum]multiple
}

func (t *factorTable) find(s Sum) multiple {
	if m, ok := t.bySum[s]; ok {
		return m
	}
	f := factor{terms: t.b.expand(s)}
	if len(f.terms) == 0 {
		return multiple{-1, s.constant}
	}
	m := multiple{times: f.terms[0].coef}
	for _, term := range f.terms {
		if math.Abs(term.coef) > math.Abs(m.times)*(1+1e-9) || !finite(term.coef) {
			m.times = term.coef
		}
	}
	for k := range f.terms {
		f.terms[k].coef /= m.times
	}
	f.constant = s.constant/m.times + 0
	h := f.terms.hash() + uint64(math.Float32bits(float32(f.constant)))
	if k := slices.IndexFunc(t.byHash[h], func(known int32) bool { return f.same(t.list[known]) }); k >= 0 {
		m.factor = t.byHash[h][k]
	} else {
		m.factor = int32(len(t.list))
		t.list, t.byHash[h] = append(t.list, f), append(t.byHash[h], m.factor)
	}
	if len(f.terms) > 1 || s.coef == 1 { // Other single terms seldom come again.
		t.bySum[s] = m
	}
	return m
}

func (f factor) same(g factor) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 16*cancelled*math.Abs(a) }
	return near(f.constant, g.constant) && slices.EqualFunc(f.terms, g.terms, func(a, b scaled) bool { return a.ref == b.ref && near(a.coef, b.coef) })
}
