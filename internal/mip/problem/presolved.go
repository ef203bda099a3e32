package problem

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Presolved is the problem that is searched between two restarts. Threads and
// subsolvers share it, and do not change it.
type Presolved struct {
	Instance
	// Base is the instance before the first presolve, in which solutions are kept.
	Base Instance
	// Previous is the problem before the last restart, or nil.
	Previous *Presolved
	// Reduction leads here from Previous or Base. It is nil without presolve.
	Reduction *presolve.Result
	// BaseOrigin holds the base's column for each column, and Places the reverse, or −1.
	BaseOrigin, Places []int32

	Cols          model.Matrix // the transpose of Rows
	Integers      []int32      // the columns to branch on
	Integral      []bool       // those, and the implied integers
	Local         []bool       // columns whose local bounds the LP follows
	HasContinuous bool
	// FixedAtStart counts integer columns that presolve had to keep although they are fixed.
	FixedAtStart int
	Step         ObjectiveStep
	LeastCost    float64 // the smallest nonzero cost, or 1
}

// NewPresolved describes what a reduction, which may be nil, leaves of an
// instance. That has the columns of previous or, if this is nil, is the base.
func NewPresolved(in Instance, previous *Presolved, reduction *presolve.Result) *Presolved {
	p := &Presolved{Instance: in, Base: in, Previous: previous, Reduction: reduction}
	if previous != nil {
		p.Base, p.BaseOrigin = previous.Base, previous.BaseOrigin
	} else {
		p.BaseOrigin = Identity(in.NumCols())
	}
	if reduction == nil {
		p.Problem = WithUnitRows(in.Problem)
	} else {
		p.Problem, p.Constraints = new(*reduction.Problem), nil
		before := p.BaseOrigin
		p.BaseOrigin = make([]int32, len(reduction.Origin))
		for j, origin := range reduction.Origin {
			p.BaseOrigin[j] = before[origin]
		}
	}
	p.Places = Inverse(p.BaseOrigin, p.Base.NumCols())
	if reduction != nil {
		for _, c := range p.Base.Constraints {
			p.Constraints = append(p.Constraints, c.Renumber(p.Places))
		}
	}
	p.classifyColumns()
	p.Cols = p.Rows.Transpose(p.NumCols())
	p.Step = ObjectiveStep{presolve.ObjectiveStep(p.Problem, p.ImpliedIntegers()), p.Offset}
	if previous != nil && previous.Step.Size > p.Step.Size {
		p.Step = previous.Step
	}
	return p
}

// ImpliedIntegers marks the continuous columns that are whole in some optimum. It may be nil.
func (p *Presolved) ImpliedIntegers() []bool {
	if p.Reduction == nil {
		return nil
	}
	return p.Reduction.ImpliedInteger
}

func (p *Presolved) classifyColumns() {
	p.Integral = IntegerMarks(p.Problem)
	for j, integer := range p.Integral {
		if integer {
			p.Integers = append(p.Integers, int32(j))
			if p.ColLower[j] == p.ColUpper[j] {
				p.FixedAtStart++
			}
		}
	}
	if p.LeastCost, _ = magnitudes(p.Cost); math.IsInf(p.LeastCost, 1) {
		p.LeastCost = 1
	}
	p.HasContinuous = len(p.Integers) < p.NumCols()
	for j, implied := range p.ImpliedIntegers() {
		p.Integral[j] = p.Integral[j] || implied
	}
	p.Local = slices.Clone(p.Integral)
	for _, c := range p.Constraints {
		if _, ok := c.(cons.Propagating); ok { // its deductions do not follow from the rows
			for _, j := range c.Columns() {
				p.Integral[j], p.Local[j] = p.Kinds[j].Whole(), true
			}
		}
	}
	roundBounds(p.Problem, p.Integral)
}

// RowPlaces returns, for each row of the base, its row here or −1.
func (p *Presolved) RowPlaces() []int32 {
	places := Identity(p.Base.NumRows())
	if p.Previous != nil {
		places = p.Previous.RowPlaces()
	}
	if p.Reduction == nil {
		return places
	}
	next := Inverse(p.Reduction.RowOrigin, p.Reduction.Rows)
	for i, place := range places {
		if place >= 0 {
			places[i] = next[place]
		}
	}
	return places
}

// IsIntegral reports whether every column to branch on is whole in x.
func (p *Presolved) IsIntegral(x []float64) bool {
	for _, j := range p.Integers {
		if Fractional(x[j]) {
			return false
		}
	}
	return true
}

// Size is the work of one pass over the problem.
func (p *Presolved) Size() int64 { return int64(p.NumNonzeros() + p.NumCols() + p.NumRows()) }

// Bytes estimates the memory of p, with its way back to the problem before it.
func (p *Presolved) Bytes() int64 {
	const perRemovedColumn = 200
	before := p.Base.NumCols()
	if p.Previous != nil {
		before = p.Previous.NumCols()
	}
	return work.Footprint{Nonzero: 30, Col: 60, Row: 30}.Of(p) + perRemovedColumn*int64(before-p.NumCols())
}

// Restore maps a solution to the base.
func (p *Presolved) Restore(x []float64) []float64 {
	x = slices.Clone(x)
	for ; p != nil; p = p.Previous {
		if p.Reduction != nil {
			x = p.Reduction.Restore(x)
		}
	}
	return x
}

// Project maps a point of the base to this problem, where it may be infeasible.
func (p *Presolved) Project(x []float64) []float64 {
	if p == nil {
		return x
	}
	if x = p.Previous.Project(x); p.Reduction != nil {
		return p.Reduction.Reduce(x)
	}
	return x
}

const (
	// StepSafety is the share of an objective step by which an LP bound may be too high.
	StepSafety = 0.02
	// stepReach is how many steps from the origin a value can be placed with certainty.
	stepReach = 1e11
)

// ObjectiveStep says that the optimum is Origin plus a whole multiple of Size, if that is not zero.
type ObjectiveStep struct{ Size, Origin float64 }

// Steps returns how many steps from the origin a value lies, and whether that is known.
func (s ObjectiveStep) Steps(value float64) (steps float64, known bool) {
	steps = (value - s.Origin) / s.Size
	return steps, math.Abs(steps) < stepReach
}

// RoundUp returns the least objective value that a lower bound allows.
func (s ObjectiveStep) RoundUp(bound float64) float64 {
	if steps, known := s.Steps(bound); known {
		return max(bound, s.Origin+math.Ceil(steps-StepSafety-tol.Primal*math.Abs(steps))*s.Size)
	}
	return bound
}
