package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
)

// adopt makes the products the quadratic term, and rest the linear one of g, if
// they are convex. A factor is one column if that shows it, which keeps a sum of
// squares sparse. Otherwise the factors are multiplied out.
func (t *productTaker) adopt(g *goal, rest Sum, products []taken) error {
	if k := slices.IndexFunc(products, func(p taken) bool { return !finite(p.Coef) }); k >= 0 {
		return invalid(t.book.label(products[k].tag), "the coefficient is %v", products[k].Coef)
	}
	blamed := t.refute(g, products)
	if blamed != nil {
		if written, linearPart, ok := t.multipliedOut(products); ok {
			products, rest = written, t.Add(rest, linearPart)
			blamed = t.refute(g, products)
		}
	}
	if blamed != nil {
		return t.notConvex(g, products, blamed)
	}
	columns := make([]*factorColumn, len(t.factors.list))
	entries := make([]psd.Product, len(products))
	for k, p := range products {
		for _, factor := range [...]int32{p.I, p.J} {
			if columns[factor] == nil {
				columns[factor] = t.columnOf(t.factors.list[factor], p.tag)
			}
		}
		a, b := columns[p.I], columns[p.J]
		entries[k] = psd.Product{I: a.col, J: b.col, Coef: p.Coef * a.unit * b.unit}
		rest = t.Add(t.Add(rest, single(a.ref).Times(p.Coef*b.shift)), single(b.ref).Times(p.Coef*a.shift)).Plus(p.Coef * a.shift * b.shift)
	}
	g.sum, t.quadratic = rest, Matrix(psd.Hessian(entries))
	return nil
}

// factorColumn states a factor as unit·x[col] + shift, of which the first part is the value of ref.
type factorColumn struct {
	ref         ref
	col         int32
	unit, shift float64
}

func (t *productTaker) columnOf(f factor, tag Tag) *factorColumn {
	// A larger shift, multiplied out, would cancel most digits of the objective.
	const largestShift = 100
	c := &factorColumn{ref: f.terms[0].ref, shift: f.constant}
	if len(f.terms) > 1 || math.Abs(f.constant) > largestShift {
		t.At(t.book.label(tag).Source)
		c.ref, c.shift = t.define(definition{op: opSum, sum: t.build(f.terms, f.constant)}), 0
	}
	c.col, c.unit = t.column(tag, c.ref, notBelow|notAbove), 1
	if c.ref >= firstDefinition {
		c.unit = t.ranges.ofRef(c.ref).unit()
	}
	return c
}

// refute returns factors among which the products curve the wrong way, or nil.
func (t *productTaker) refute(g *goal, products []taken) []int32 {
	entries := make([]psd.Product, len(products))
	for k, p := range products {
		if entries[k] = p.Product; g.maximize {
			entries[k].Coef = -p.Coef
		}
	}
	return psd.Refute(new(psd.Hessian(entries)), t.meter)
}

// multipliedOut returns the products over single terms, and the linear sum that is left, unless there are too many.
func (t *productTaker) multipliedOut(products []taken) (written []taken, rest Sum, ok bool) {
	most, count := 20_000_000, 0
	if t.discreteToo {
		most /= 100 // there is another way
	}
	for _, p := range products {
		count += len(t.factors.list[p.I].terms) * len(t.factors.list[p.J].terms)
	}
	if count > max(most, len(products)) {
		return nil, Sum{}, false
	}
	for _, p := range products {
		a, b := t.factors.list[p.I], t.factors.list[p.J]
		for _, x := range a.terms {
			i := t.factors.find(single(x.ref)).factor
			for _, y := range b.terms {
				written = append(written, taken{psd.Product{I: i, J: t.factors.find(single(y.ref)).factor, Coef: p.Coef * x.coef * y.coef}, p.tag})
			}
		}
		rest = t.Add(t.Add(rest, t.build(a.terms, a.constant).Times(p.Coef*b.constant)), t.build(b.terms, 0).Times(p.Coef*a.constant))
	}
	return written, rest, true
}

// notConvex names the lines of the products among the blamed factors.
func (t *productTaker) notConvex(g *goal, products []taken, blamed []int32) error {
	const mostNamed = 6
	t.book.cols = t.cols // so that the user's columns have their labels
	isBlamed, seen := make([]bool, len(t.factors.list)), map[Tag]bool{}
	var lines, names []string
	for _, factor := range blamed {
		isBlamed[factor] = true
		if f := t.factors.list[factor]; len(f.terms) == 1 && isColumn(f.terms[0].ref) && len(names) < mostNamed {
			names = append(names, t.book.Col(int(f.terms[0].ref-1)).String())
		}
	}
	for _, p := range products {
		if isBlamed[p.I] && isBlamed[p.J] && !seen[p.tag] && len(lines) < mostNamed {
			seen[p.tag] = true
			if source := t.book.label(p.tag).Source; source != "" && !slices.Contains(lines, source) {
				lines = append(lines, source)
			}
		}
	}
	text, at := "it is not convex, so it cannot be minimised: its products curve downward", Label{Name: "objective"}
	if g.maximize {
		text = "it is not concave, so it cannot be maximised: its products curve upward"
	}
	if len(names) > 0 {
		text += " along " + strings.Join(names, ", ")
	}
	if len(lines) > 0 {
		at.Source, text = lines[0], fmt.Sprintf("%s; they are at %s", text, strings.Join(lines, ", "))
	}
	return invalid(at, "%s", text)
}

// attachQuadratic gives the last objective of p its quadratic term.
func (f *finisher) attachQuadratic(p *Problem) {
	if n := len(p.Further); n > 0 {
		p.Further[n-1].Quadratic = f.quadratic
	} else {
		p.Quadratic = f.quadratic
	}
}
