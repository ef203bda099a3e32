package quadratic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/dsl"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var example = Data{Cov: [][]float64{{2, 0.7, -0.3}, {0.7, 1.1, 0.2}, {-0.3, 0.2, 0.9}}, Y: []float64{1.5, 0.25, 2}, Sign: 1}

// At random plans the problem has the value that Go computes, and no plan near or far beats its optimum.
func TestProblemsAgreeWithGo(t *testing.T) {
	for name, c := range map[string]struct {
		fn    func(*dsl.Model, Data, *Plan)
		build func(Data) (*model.Problem, error)
	}{
		"Fit": {Fit, BuildFit}, "Holdings": {Holdings, BuildHoldings}, "Units": {Units, BuildUnits}, "Lots": {Lots, BuildLots},
		"ConvexOnlyMultipliedOut": {ConvexOnlyMultipliedOut, BuildConvexOnlyMultipliedOut}, "OfFunctions": {OfFunctions, BuildOfFunctions},
	} {
		t.Run(name, func(t *testing.T) {
			p, err := c.build(example)
			if err != nil || p.Quadratic.Len() == 0 {
				t.Fatalf("no quadratic term: %v", err)
			}
			best, err := solver.Solve(t.Context(), p, solver.WithGap(0))
			if err != nil {
				t.Fatal(err)
			}
			random := rand.New(rand.NewPCG(1, 2))
			for k := range 3000 {
				var x []float64
				outcome := dsl.Play(func(d dsl.Decision) float64 {
					v := best.X[len(x)]
					if k > 0 && random.IntN(3) > 0 {
						v = min(max(v+random.NormFloat64()*(d.Hi-d.Lo)/float64(1+k%3*k%40), d.Lo), d.Hi)
					}
					if d.Whole {
						v = math.Round(v)
					}
					x = append(x, v)
					return v
				}, func(m *dsl.Model) { c.fn(m, example, new(Plan)) })
				want := outcome.Objectives[0]
				differs := func(v float64) bool { return math.Abs(v-want.Value) > 1e-6*(1+math.Abs(v)) }
				if len(outcome.Broken) > 0 && k > 0 {
					continue
				}
				if differs(best.Objective) && (k == 0 || want.Value > best.Objective == want.Maximize) {
					t.Fatalf("the optimum is %v, but %v has %v", best.Objective, x, want.Value)
				}
				if k > 30 {
					continue
				}
				fixed := *p
				fixed.ColLower, fixed.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
				copy(fixed.ColLower, x)
				copy(fixed.ColUpper, x)
				if res, err := solver.Solve(t.Context(), &fixed, solver.WithGap(0)); err != nil || differs(res.Objective) {
					t.Fatalf("at %v the problem gives %+v and %v, want %v", x, res, err, want.Value)
				}
			}
		})
	}
}

func TestSumsOfSquaresStaySparse(t *testing.T) {
	if p, err := BuildFit(example); err != nil || len(p.Quadratic.Index) != len(example.Y) {
		t.Errorf("got %+v and %v, want an entry for each square", p, err)
	}
}

func TestConvexityDependsOnTheData(t *testing.T) {
	d := example
	d.Sign = -1
	if _, err := SolveFit(t.Context(), d); err == nil || !strings.Contains(err.Error(), "not convex") || !strings.Contains(err.Error(), "models.go:34") {
		t.Errorf("a negative weight gives %v", err)
	}
	d.Cov = [][]float64{{1, 2, 0}, {2, 1, 0}, {0, 0, 1}}
	if _, err := SolveHoldings(t.Context(), d); err == nil || !strings.Contains(err.Error(), "W[0], W[1]; they are at models.go:47") {
		t.Errorf("a correlation of 2 gives %v", err)
	}
	d.Cov = [][]float64{{0.111111, 0.222222, 0.333333}, {0.222222, 0.444444, 0.666667}, {0.333333, 0.666667, 1}}
	if _, err := SolveHoldings(t.Context(), d); err != nil {
		t.Errorf("a rounded covariance of rank 1 gives %v", err)
	}
}

func TestTheOtherCalls(t *testing.T) {
	ranked, err := SolveRanked(t.Context(), example)
	if err != nil || math.Abs(ranked.Objectives[1]-6.75) > 1e-6 {
		t.Errorf("got %+v and %v, want 6.75", ranked, err)
	}
	res, err := SolveHoldings(t.Context(), example)
	if err != nil {
		t.Fatal(err)
	}
	if err := CheckHoldings(example, res.Plan); err != nil {
		t.Error(err)
	}
	if soft, err := SoftenHoldings(t.Context(), example, nil); err != nil || math.Abs(soft.Objective-res.Objective) > 1e-3 {
		t.Errorf("softened: %+v and %v, want %v", soft, err, res.Objective)
	}
	if relaxed, err := RelaxHoldings(t.Context(), example); err != nil || relaxed.Bound < res.Objective || relaxed.Bound > res.Objective+3 {
		t.Errorf("relaxed: %+v and %v, want a little more than %v", relaxed, err, res.Objective)
	}
}
