// Package model holds a mixed-integer problem in sparse form.
package model

import (
	"strconv"

	"github.com/fathom-mip/fathom/internal/global"
)

// Kind is the set of values that a column may take within its bounds.
type Kind uint8

// The kinds of column.
const (
	Continuous     Kind = iota // any value within the bounds
	Integer                    // a whole number within the bounds
	SemiContinuous             // zero, or any value within the bounds
	SemiInteger                // zero, or a whole number within the bounds
)

// Whole reports whether a column of this kind takes only whole numbers.
func (k Kind) Whole() bool { return k == Integer || k == SemiInteger }

// Semi reports whether a column of this kind may be zero outside its bounds.
func (k Kind) Semi() bool { return k == SemiContinuous || k == SemiInteger }

// Problem is
//
//	minimise (or maximise)  Cost·x + ½ xᵀ Quadratic x + Offset
//	subject to              RowLower ≤ Rows x ≤ RowUpper
//	                        ColLower ≤ x ≤ ColUpper, x[j] of kind Kinds[j].
//
// A missing bound is an infinity. Solving never changes a Problem, so several
// solves may share one.
type Problem struct {
	Name     string
	Maximize bool
	Offset   float64

	// One element a column.
	Cost, ColLower, ColUpper []float64
	Kinds                    []Kind

	// Quadratic is symmetric, with both triangles, and has a row for each column up
	// to the last that it uses. It is empty if the objective is linear. Only the
	// last objective may be quadratic, and solving needs it to be convex, or
	// concave if it is maximised.
	Quadratic Matrix

	// One row of Rows, and one element of each bound, a constraint.
	Rows               Matrix
	RowLower, RowUpper []float64

	// Indicators lists the rows that hold only under a condition, each row at most once.
	Indicators []Indicator
	// Sets lists the special ordered sets.
	Sets []OrderedSet
	// Globals holds what a Builder made of NoOverlap, Cumulative and Circuit. The
	// rows do not imply these constraints, so a copy of a problem must keep them.
	// Their form is the solver's own, and may change.
	Globals []global.Constraint
	// Further lists objectives of lower priority than Cost, the most important first.
	Further []Objective

	// Lazy, if not nil, is given each candidate solution and returns rows that
	// the candidate breaks. The rows must hold for every wanted solution.
	Lazy func(x []float64) ([]Row, error)

	// Labels names rows and columns. If nil they are r0, r1, … and x0, x1, ….
	Labels Labels
}

// Indicator makes row Row hold only when the binary column Col is 1 (if When
// is true) or 0 (if it is false).
type Indicator struct {
	Row, Col int32
	When     bool
}

// OrderedSet is a special ordered set: at most Order (1 or 2) of Cols are
// nonzero, and those are neighbours in Cols.
type OrderedSet struct {
	Name  string
	Order int
	Cols  []int32
}

// Objective is a function to optimise, with the fields of that name in a Problem.
type Objective struct {
	Maximize  bool
	Offset    float64
	Cost      []float64
	Quadratic Matrix
}

// Row is the constraint Lower ≤ Σ Value[k]·x[Index[k]] ≤ Upper.
type Row struct {
	Index        []int32
	Value        []float64
	Lower, Upper float64
}

// NumRows returns the number of constraints.
func (p *Problem) NumRows() int { return len(p.RowLower) }

// NumCols returns the number of columns.
func (p *Problem) NumCols() int { return len(p.Cost) }

// NumNonzeros returns the number of entries in the constraint matrix.
func (p *Problem) NumNonzeros() int { return len(p.Rows.Index) }

// NumIntegers returns the number of columns that take only whole numbers.
func (p *Problem) NumIntegers() int {
	count := 0
	for _, kind := range p.Kinds {
		if kind.Whole() {
			count++
		}
	}
	return count
}

// RowLabel describes row i.
func (p *Problem) RowLabel(i int) Label {
	if p.Labels == nil {
		return Label{Name: "r" + strconv.Itoa(i)}
	}
	return p.Labels.Row(i)
}

// ColLabel describes column j.
func (p *Problem) ColLabel(j int) Label {
	if p.Labels == nil {
		return Label{Name: "x" + strconv.Itoa(j)}
	}
	return p.Labels.Col(j)
}
