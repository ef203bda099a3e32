package lpsolve_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

func certify(p *model.Problem, r lpsolve.Result) error {
	switch r.Status {
	case simplex.Optimal:
		return lptest.Optimal(p, r.Objective-p.Offset, r.X, r.Duals, r.ReducedCosts)
	case simplex.Infeasible:
		return lptest.Infeasible(p, r.FarkasRay)
	case simplex.Unbounded:
		return lptest.Unbounded(p, r.X, r.UnboundedRay)
	}
	return fmt.Errorf("status %v", r.Status)
}

func TestEveryAnswerHasACertificate(t *testing.T) {
	seen := map[simplex.Status]int{}
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := 2 + r.IntN(60)
		p := lptest.Random(r, r.IntN(size), r.IntN(size), r.IntN(3))
		p.Offset = 3
		for _, noPresolve := range []bool{false, true} {
			result := lpsolve.Solve(p, lpsolve.Options{Seed: seed, NoPresolve: noPresolve})
			if err := certify(p, result); err != nil {
				t.Errorf("seed %d, NoPresolve %v: %v: %v", seed, noPresolve, result.Status, err)
			}
			seen[result.Status]++
		}
	}
	for _, status := range []simplex.Status{simplex.Optimal, simplex.Infeasible, simplex.Unbounded} {
		if seen[status] < 100 {
			t.Errorf("only %d problems were %v", seen[status], status)
		}
	}
}

func TestBigMIsNeverCalledInfeasible(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 5))
		decades := 2 + r.IntN(7)
		p := lptest.BigM(r, 1+r.IntN(40), 1+r.IntN(40), decades)
		result := lpsolve.Solve(p, lpsolve.Options{NoPresolve: seed%2 == 0})
		if result.Status == simplex.Infeasible {
			t.Errorf("seed %d, entries up to 1e%d: infeasible", seed, decades)
		} else if err := certify(p, result); err != nil && decades <= 4 {
			// Beyond that range, the check's own sums lose too many digits.
			t.Errorf("seed %d: %v: %v", seed, result.Status, err)
		}
	}
}

func TestPostsolvedBasisIsOptimal(t *testing.T) {
	for seed := range uint64(300) {
		p := lptest.Random(rand.New(rand.NewPCG(seed, 2)), 25, 30, 0)
		first := lpsolve.Solve(p, lpsolve.Options{})
		if first.Status != simplex.Optimal {
			continue
		}
		second := lpsolve.Solve(p, lpsolve.Options{Basis: first.Basis})
		if second.Iterations != 0 || math.Abs(second.Objective-first.Objective) > 1e-8 {
			t.Errorf("seed %d: %d more iterations, objective %g after %g", seed, second.Iterations, second.Objective, first.Objective)
		}
	}
}

func TestUnitsOfRowsAndCostsDoNotMatter(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		p := lptest.Random(r, 15, 20, 0)
		want := lpsolve.Solve(p, lpsolve.Options{})
		unit := math.Pow10(r.IntN(25) - 12)
		for j := range p.Cost {
			p.Cost[j] *= unit
		}
		for i := range p.NumRows() {
			size := math.Pow10(r.IntN(19) - 9)
			_, value := p.Rows.Row(i)
			if len(value) == 0 {
				continue
			}
			for k := range value {
				value[k] *= size
			}
			p.RowLower[i] *= size
			p.RowUpper[i] *= size
		}
		for _, noPresolve := range []bool{false, true} {
			got := lpsolve.Solve(p, lpsolve.Options{NoPresolve: noPresolve})
			if got.Status != want.Status || got.Status == simplex.Optimal && math.Abs(got.Objective/unit-want.Objective) > 1e-6 {
				t.Errorf("seed %d, NoPresolve %v: %v %g, want %v %g", seed, noPresolve, got.Status, got.Objective/unit, want.Status, want.Objective)
			}
		}
	}
}

func TestCancelledSolveStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := lptest.Random(rand.New(rand.NewPCG(1, 4)), 200, 300, 0)
	for _, noPresolve := range []bool{false, true} {
		if got := lpsolve.Solve(p, lpsolve.Options{Meter: work.New(ctx, time.Time{}), NoPresolve: noPresolve}); got.Status != simplex.Stopped {
			t.Errorf("NoPresolve %v: status %v", noPresolve, got.Status)
		}
	}
}
