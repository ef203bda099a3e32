package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/model"
)

// alone switches off all parts but one subsolver.
func alone(name string) func(string) bool {
	return func(part string) bool {
		return part != name && (only("heuristics")(part) || slices.Contains(heur.PartNames(), part) || slices.Contains(subsolverNames(), part))
	}
}

// Rows are drawn around a hidden point, with binary, negative, free and continuous columns.
func TestFeasibilityJumpFindsPlantedSolutions(t *testing.T) {
	const n, m = 12, 10
	for seed := range uint64(30) {
		random, p, hidden := rand.New(rand.NewPCG(seed, 0)), &model.Problem{}, []float64{-4, 7, 2.5}
		addColumn(p, model.Integer, 0, -9, -2)
		addColumn(p, model.Integer, 0, -inf, inf)
		addColumn(p, model.Continuous, 0, 0, 5)
		for len(hidden) < n {
			addColumn(p, model.Integer, 0, 0, 1)
			hidden = append(hidden, between(random, 0, 1))
		}
		for range m {
			dense, activity := make([]float64, n), 0.0
			for _, j := range random.Perm(n)[:3] {
				dense[j] = between(random, -4, 4)
				activity += dense[j] * hidden[j]
			}
			addDense(p, activity-1, inf, dense...)
		}
		if o := Solve(p, Config{Off: alone("feasibility-jump"), FirstSolution: true}); o.Source != "feasibility-jump" {
			t.Errorf("seed %d: the solution came from %q", seed, o.Source)
		}
	}
}

func TestClauseSearchProvesTheOptimum(t *testing.T) {
	p := &model.Problem{}
	for _, cost := range []float64{3, 4, 5, 5.5} {
		addColumn(p, model.Integer, cost, 0, 1)
	}
	addDense(p, 9, 9, 2, 4, 5, 7) // x0 and x3, or x1 and x2
	o := Solve(p, Config{Off: alone("clause-search")})
	if wantOptimum(t, p, o, 8.5); o.Source != "clause-search" || o.LPIterations > 0 {
		t.Errorf("%q found it, and the proof took %d iterations", o.Source, o.LPIterations)
	}
}
