package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// instance is what the engine searches: a minimisation over continuous and
// integer columns, with linear rows and switches.
type instance struct {
	problem  *model.Problem
	switches []toggle
}

// toggle forces a nonnegative continuous column to zero while a binary column
// has the value when. It is enforced by propagation and branching.
type toggle struct {
	binary, slack int32
	when          bool
}

func (t toggle) on() domain.Literal {
	if t.when {
		return domain.AtLeast(t.binary, 1)
	}
	return domain.AtMost(t.binary, 0)
}

func (t toggle) isOn(x []float64) bool { return x[t.binary] > 0.5 == t.when }

// prepared is the instance that stands for a user's problem. It has the
// original's columns first, and its objective is the original's times sign·scale.
type prepared struct {
	instance
	original    *model.Problem
	sign, scale float64
	// extras computes each further column from those before it.
	extras []func(x []float64) float64
}

func prepare(p *model.Problem, c *Config) *prepared {
	q := &model.Problem{
		Cost: p.Cost, ColLower: p.ColLower, ColUpper: p.ColUpper, Kinds: p.Kinds,
		Rows: p.Rows, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
	f := &prepared{instance: instance{problem: q}, original: p, sign: 1, scale: objectiveScale(p.Cost)}
	if p.Maximize {
		f.sign = -1
	}
	q.Offset = f.inward(p.Offset)
	if f.sign*f.scale != 1 {
		q.Cost = make([]float64, len(p.Cost))
		for j, cost := range p.Cost {
			q.Cost[j] = f.inward(cost)
		}
	}
	if p.NumIntegers() > 0 {
		roundBounds(q, func(j int) bool { return q.Kinds[j].Whole() })
	}
	if len(p.Indicators) > 0 || len(p.Sets) > 0 || slices.ContainsFunc(p.Kinds, model.Kind.Semi) {
		f.reformulate(c.Meter)
	}
	return f
}

// objectiveScale returns a power of two that brings very small or very large
// costs near 1, and 1 for ordinary ones.
func objectiveScale(cost []float64) float64 {
	const small, large = 1e-2, 1e6
	least, most := math.Inf(1), 0.0
	for _, c := range cost {
		if c != 0 {
			least, most = min(least, math.Abs(c)), max(most, math.Abs(c))
		}
	}
	switch {
	case most == 0:
		return 1
	case most < small:
		return unitScale(most)
	case least > large:
		return unitScale(least)
	}
	return 1
}

// unitScale returns the power of two that brings size into [1, 2), as far as
// that power is itself a normal number.
func unitScale(size float64) float64 {
	const maxExponent = 1000
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, min(max(1-exponent, -maxExponent), maxExponent))
}

// roundBounds gives p its own bounds, rounded inward on the whole columns.
func roundBounds(p *model.Problem, whole func(j int) bool) {
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j := range p.ColLower {
		if whole(j) {
			p.ColLower[j] = math.Ceil(p.ColLower[j]-tol.Integrality) + 0
			p.ColUpper[j] = math.Floor(p.ColUpper[j] + tol.Integrality)
		}
	}
}

// withUnitRows returns p with each row scaled to a largest coefficient near 1,
// so that absolute tolerances suit it. Presolve, when on, does this itself.
func withUnitRows(p *model.Problem) *model.Problem {
	q := *p
	q.Rows.Value, q.RowLower, q.RowUpper = slices.Clone(p.Rows.Value), slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for i := range q.NumRows() {
		_, value := q.Rows.Row(i)
		q.RowLower[i], q.RowUpper[i] = scaleToUnit(value, q.RowLower[i], q.RowUpper[i])
	}
	return &q
}

// scaleToUnit scales a row in place and returns its bounds. A row with a wide
// range, such as a big-M, is not scaled down so far that its small
// coefficients sink below the tolerance.
func scaleToUnit(value []float64, lower, upper float64) (float64, float64) {
	const widestRange = 1e3
	least, most := math.Inf(1), 0.0
	for _, v := range value {
		if v != 0 {
			least, most = min(least, math.Abs(v)), max(most, math.Abs(v))
		}
	}
	if most == 0 {
		return lower, upper
	}
	scale := unitScale(max(min(most, least*widestRange), most/widestRange))
	for k := range value {
		value[k] *= scale
	}
	return lower * scale, upper * scale
}

func (f *prepared) inward(value float64) float64  { return value*f.sign*f.scale + 0 }
func (f *prepared) outward(value float64) float64 { return value*f.sign/f.scale + 0 }

// own returns a copy of the original's columns of x.
func (f *prepared) own(x []float64) []float64 {
	own := make([]float64, f.original.NumCols())
	for j := range own {
		own[j] = x[j] + 0 // turns −0 into 0
	}
	return own
}

// extend returns a point of the original with its integers rounded and the further columns added.
func (f *prepared) extend(x []float64) []float64 {
	x = slices.Clone(x)
	for j, kind := range f.original.Kinds {
		if kind.Whole() {
			x[j] = math.Round(x[j])
		}
	}
	for _, extra := range f.extras {
		x = append(x, extra(x))
	}
	return x
}

// polish solves the LP that is left when the integers have their values in x.
// The result has no X unless it is optimal.
func (in instance) polish(x []float64, c *Config) lpsolve.Result {
	p := *in.problem
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for j, kind := range p.Kinds {
		if kind.Whole() {
			p.ColLower[j], p.ColUpper[j] = x[j], x[j]
		}
	}
	for _, t := range in.switches {
		if t.isOn(x) {
			p.ColUpper[t.slack] = 0
		}
	}
	result := lpsolve.Solve(&p, lpsolve.Options{Seed: c.Seed, Meter: c.Meter})
	if result.Status != simplex.Optimal {
		result.X = nil
		return result
	}
	for j := range result.X {
		result.X[j] = min(max(result.X[j], p.ColLower[j]), p.ColUpper[j])
	}
	return result
}
