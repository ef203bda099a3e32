package problem

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// Completion is the best point that has given values of the integer columns.
type Completion struct {
	// Status is Optimal if X is that point, and Infeasible if there is none.
	Status simplex.Status
	// X is in the original's columns, and verified.
	X []float64
	// Rows hold for all solutions. With them all, the LP of these integer values is as high as X.
	Rows []model.Row
}

// IsQuadratic reports whether the original's objective has a quadratic term, which the instance lacks.
func (t *Transformed) IsQuadratic() bool { return len(t.Original.Quadratic.Index) > 0 }

// Hessian returns that term's matrix in the instance's sense and scale.
func (t *Transformed) Hessian() *model.Matrix {
	return (*model.Matrix)((*psd.Matrix)(&t.Original.Quadratic).Times(t.Sign * t.scale))
}

// Rescale multiplies the instance's objective by a power of two.
func (t *Transformed) Rescale(factor float64) {
	t.scale, t.Offset, t.Cost = t.scale*factor, t.Offset*factor, slices.Clone(t.Cost)
	for j := range t.Cost {
		t.Cost[j] *= factor
	}
}
