package problem

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Transformed is the instance that stands for a user's problem. It has the
// original's columns first, and its objective is the original's times a sign and a scale.
type Transformed struct {
	Instance
	Original *model.Problem
	// Stated is the original, or an equivalent with more rows and columns, from which the instance is made.
	Stated *model.Problem
	// Checker judges points against the original.
	Checker *verify.Checker
	// Sign is −1 if the original maximises, and else 1.
	Sign float64
	// RowOrigin holds the stated problem's row for each of the first rows; nil if all are the same.
	RowOrigin []int32

	// Complete, if not nil, settles the continuous columns in place of an LP,
	// because the instance's objective only approximates the original's from below.
	Complete func(x []float64, meter *work.Meter) Completion

	scale float64
	// restate extends a point of the original to the stated problem, if that is another.
	restate func(x []float64) []float64
	// extras computes each further column from those before it.
	extras []func(x []float64) float64
}

// Transform returns p as a minimisation. It takes over columns and rows only:
// whatever else p has is for a kind of constraint to add.
func Transform(p *model.Problem) *Transformed {
	q := &model.Problem{
		Cost: slices.Clip(p.Cost), ColLower: slices.Clip(p.ColLower), ColUpper: slices.Clip(p.ColUpper), Kinds: slices.Clip(p.Kinds),
		Rows: p.Rows, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
	t := &Transformed{Instance: Instance{Problem: q}, Original: p, Stated: p, Checker: verify.New(p), Sign: 1, scale: objectiveScale(p.Cost)}
	if t.IsQuadratic() {
		t.scale = objectiveScale(slices.Concat(p.Cost, p.Quadratic.Value))
	}
	if p.Maximize {
		t.Sign = -1
	}
	q.Offset = t.Inward(p.Offset)
	if t.Sign*t.scale != 1 {
		q.Cost = make([]float64, len(p.Cost))
		for j, cost := range p.Cost {
			q.Cost[j] = t.Inward(cost)
		}
	}
	if p.NumIntegers() > 0 {
		roundBounds(q, IntegerMarks(q))
	}
	return t
}

// Restate makes the instance that of an equivalent problem, whose first rows and
// columns are the original's and whose others cost nothing. It precedes all other additions.
func (t *Transformed) Restate(p *model.Problem, extend func(x []float64) []float64) {
	t.Problem, t.Stated, t.restate = Transform(p).Problem, p, extend
}

// objectiveScale returns a power of two that brings very small or very large
// costs near 1, and 1 for ordinary ones.
func objectiveScale(cost []float64) float64 {
	const small, large = 1e-2, 1e6
	switch least, most := magnitudes(cost); {
	case most == 0:
		return 1
	case most < small:
		return UnitScale(most)
	case least > large:
		return UnitScale(least)
	}
	return 1
}

// Inward converts an objective value of the original.
func (t *Transformed) Inward(value float64) float64 { return value*t.Sign*t.scale + 0 }

// Outward converts an objective value to the original's.
func (t *Transformed) Outward(value float64) float64 { return value*t.Sign/t.scale + 0 }

// AddColumn adds a column from 0 to upper without a cost. value computes it from the columns before it.
func (t *Transformed) AddColumn(kind model.Kind, upper float64, value func(x []float64) float64) int32 {
	t.Cost, t.Kinds = append(t.Cost, 0), append(t.Kinds, kind)
	t.ColLower, t.ColUpper = append(t.ColLower, 0), append(t.ColUpper, upper)
	t.extras = append(t.extras, value)
	return int32(t.NumCols() - 1)
}

// Own returns a copy of the original's columns of x.
func (t *Transformed) Own(x []float64) []float64 {
	own := make([]float64, t.Original.NumCols())
	for j := range own {
		own[j] = x[j] + 0 // turns −0 into 0
	}
	return own
}

// Extend returns the original's columns of x with the integers rounded, and the further columns after them.
func (t *Transformed) Extend(x []float64) []float64 {
	x = t.Own(x)
	RoundIntegers(t.Original, x)
	if t.restate != nil {
		x = t.restate(x)
	}
	for _, extra := range t.extras {
		x = append(x, extra(x))
	}
	return x
}

// Origins returns the original's column and row for each column and row, or −1.
func (t *Transformed) Origins() (cols, rows []int32) {
	if rows = t.RowOrigin; rows == nil {
		rows = Identity(t.Original.NumRows())
	}
	if added := slices.IndexFunc(rows, func(i int32) bool { return int(i) >= t.Original.NumRows() }); added >= 0 {
		rows = rows[:added]
	}
	return padded(Identity(t.Original.NumCols()), t.NumCols()), padded(rows, t.NumRows())
}

// Identity returns 0, 1, …, n−1.
func Identity(n int) []int32 {
	list := make([]int32, n)
	for k := range list {
		list[k] = int32(k)
	}
	return list
}

func padded(origin []int32, n int) []int32 {
	return slices.Concat(origin, slices.Repeat([]int32{-1}, n-len(origin)))
}

// Inverse returns, for each of n indices, its place in origin or −1.
func Inverse(origin []int32, n int) []int32 {
	places := slices.Repeat([]int32{-1}, n)
	for place, k := range origin {
		if k >= 0 {
			places[k] = int32(place)
		}
	}
	return places
}
