package verify

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// pair returns the problem a·x + b·y ≤ upper over free columns.
func pair(kx, ky model.Kind, a, b, upper float64) *model.Problem {
	inf := math.Inf(1)
	p := &model.Problem{
		Cost: []float64{1, 1}, Kinds: []model.Kind{kx, ky},
		ColLower: []float64{-inf, -inf}, ColUpper: []float64{inf, inf},
		RowLower: []float64{-inf}, RowUpper: []float64{upper},
	}
	p.Rows.Append([]int32{0, 1}, []float64{a, b})
	return p
}

func TestCheck(t *testing.T) {
	const c, i = model.Continuous, model.Integer
	semi := pair(model.SemiContinuous, c, 1, 1, 100)
	semi.ColLower[0], semi.ColUpper[0] = 3, 5
	guarded := pair(c, i, 1, 0, 2)
	guarded.Indicators = []model.Indicator{{Row: 0, Col: 1, When: true}}
	ordered := pair(c, c, 1, 1, 100)
	ordered.Sets = []model.OrderedSet{{Order: 1, Cols: []int32{0, 1}}}

	for _, test := range []struct {
		name     string
		p        *model.Problem
		x, y     float64
		feasible bool
	}{
		{"within tolerance", pair(c, c, 1, 1, 1), 1, 5e-7, true},
		{"past tolerance", pair(c, c, 1, 1, 1), 1, 2e-6, false},
		{"tiny units", pair(c, c, 1e-8, 1e-8, 1e-8), 1, 0.01, false},
		{"huge units", pair(c, c, 1e8, 1e8, 1e8), 1, 5e-7, true},
		{"trickle", pair(c, i, 1, -1e8, 0), 40, 4e-7, false},
		{"trickle in tiny units", pair(c, i, 1e-8, -1, 0), 40, 0, false},
		{"idle big-M in tiny units", pair(i, i, 1e-8, -1, -1e-8), 0, 0, false},
		{"large integers are exact", pair(i, i, 1, -1, 0), 1<<40 + 1, 1 << 40, false},
		{"large coefficients are exact", pair(i, i, 1e9+1, 1, 1e9), 1, 0, false},
		{"decimal data", pair(i, i, 0.1, 0.2, 0.3), 1, 1, true},
		{"fraction", pair(i, i, 1, 1, 9), 0.5, 1, false},
		{"NaN", pair(c, c, 1, 1, 9), math.NaN(), 1, false},
		{"semi-continuous at zero", semi, 0, 0, true},
		{"semi-continuous in the hole", semi, 1, 0, false},
		{"indicator off", guarded, 9, 0, true},
		{"indicator on", guarded, 9, 1, false},
		{"one of a set", ordered, 0, 4, true},
		{"two of a set", ordered, 1, 4, false},
	} {
		if v := New(test.p).Check([]float64{test.x, test.y}); (v == nil) != test.feasible {
			t.Errorf("%s: violation %v, want feasible = %t", test.name, v, test.feasible)
		}
	}
}

func TestDotSurvivesCancellation(t *testing.T) {
	if got := Dot([]float64{1e16, 1, -1e16}, []float64{1, 1, 1}, 0.5); got != 1.5 {
		t.Errorf("Dot = %v, want 1.5", got)
	}
}
