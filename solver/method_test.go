package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

func TestLPMethodIsTheOneThatRuns(t *testing.T) {
	interior, noCrossover := solver.WithLPMethod(solver.InteriorPoint), solver.Without("crossover")
	for _, kind := range []model.Kind{model.Continuous, model.Integer} {
		p := lptest.BigM(rand.New(rand.NewPCG(1, 1)), 30, 40, 0)
		for j := range p.Cost {
			p.ColLower[j], p.ColUpper[j], p.Kinds[j] = max(p.ColLower[j], -9), min(p.ColUpper[j], 9), kind
		}
		want, err := solver.Solve(t.Context(), p, solver.WithGap(0))
		if err != nil {
			t.Fatal(err)
		}
		for name, c := range map[string]struct {
			options             []solver.Option
			interior, crossover bool
		}{
			"automatic":    {nil, false, false},
			"interior":     {[]solver.Option{interior}, true, true},
			"no crossover": {[]solver.Option{interior, noCrossover, solver.WithRanges()}, true, kind == model.Integer},
			"later counts": {[]solver.Option{interior, solver.WithLPMethod(solver.AutomaticMethod)}, false, false},
		} {
			got, err := solver.Solve(t.Context(), p, append(c.options, solver.WithGap(0), solver.Without("presolve", "heuristics"))...)
			if err != nil || math.Abs(got.Objective-want.Objective) > 1e-6 {
				t.Fatalf("%s, kind %d: %v, objective %v, want %v", name, kind, err, got.Objective, want.Objective)
			}
			ran := func(name string) bool {
				return slices.ContainsFunc(got.Stats.Parts, func(part solver.PartStats) bool { return part.Name == name && part.Calls > 0 })
			}
			if ran("interior-point") != c.interior || ran("crossover") != c.crossover {
				t.Errorf("%s, kind %d: interior-point %v, crossover %v", name, kind, ran("interior-point"), ran("crossover"))
			}
		}
	}
}

func TestUnknownLPMethodIsRefused(t *testing.T) {
	_, err := solver.Solve(t.Context(), &model.Problem{}, solver.WithLPMethod("barrier"))
	if err == nil || !strings.Contains(err.Error(), "interior-point, not barrier") {
		t.Errorf("error %v", err)
	}
}
