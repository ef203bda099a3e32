package lns

import (
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// searched returns the bounds of the first sub-MIP of one neighbourhood, on
// binaries without rows, given an LP solution and solutions from worst to best.
func searched(name string, lp []float64, solutions ...[]float64) (lower, upper []float64) {
	n := len(lp)
	p := problem.NewPresolved(problem.Instance{Problem: &model.Problem{
		Cost: slices.Repeat([]float64{1}, n), ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n),
		Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	}}, nil, nil)
	store := shared.NewStore(shared.Goal{Limit: math.Inf(1)}, (*work.Meter)(nil).Sub(0))
	v := &shared.View{Problem: p, Store: store, Meter: store.Meter, Findings: &shared.Findings{
		Lower: p.ColLower, Upper: p.ColUpper, Relaxation: shared.Relaxation{X: lp, ReducedCosts: make([]float64, n), Serial: 1},
		SubMIPSolver: func(sub shared.SubMIP, _ *work.Meter) shared.SubMIPResult {
			lower, upper = sub.Instance.ColLower, sub.Instance.ColUpper
			return shared.SubMIPResult{}
		},
	}}
	for _, x := range solutions {
		v.Try(x, shared.Guess, "test")
	}
	s := New(func(part string) bool { return part != name }).(*search)
	s.Bind(v)
	s.neighbourhoods[0].scale = 0.5 / mostFirstFree
	s.Step(0)
	return lower, upper
}

func TestRINSFixesWhereIncumbentAndLPAgree(t *testing.T) {
	lower, upper := searched("rins", []float64{1, 0.5, 0, 0}, []float64{1, 1, 0, 1})
	if !slices.Equal(lower, []float64{1, 0, 0, 0}) || !slices.Equal(upper, []float64{1, 1, 0, 1}) {
		t.Errorf("searched from %v to %v", lower, upper)
	}
}

func TestRENSFixesWhatTheLPLeavesWhole(t *testing.T) {
	lower, upper := searched("rens", []float64{1, 0.5, 0, 0.3})
	if !slices.Equal(lower, []float64{1, 0, 0, 0}) || !slices.Equal(upper, []float64{1, 1, 0, 1}) {
		t.Errorf("searched from %v to %v", lower, upper)
	}
}

func TestSizeAdapts(t *testing.T) {
	for _, c := range []struct {
		name               string
		complete, improved bool
		free, used, want   float64
	}{
		{"too hard", false, false, 0.2, 1, 0.65},
		{"about right", true, true, 0.2, 0.5, 1},
		{"trivial", true, false, 0.2, 0.01, 1.8},
		{"trivial but large: frees a quarter of the fixed half", true, false, 0.5, 0.01, 1.25},
	} {
		n := size{scale: 1, free: c.free}
		if n.adapt(c.complete, c.improved, c.used); math.Abs(n.scale-c.want) > 1e-12 {
			t.Errorf("%s: scale %v, want %v", c.name, n.scale, c.want)
		}
	}
}
