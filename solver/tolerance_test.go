package solver_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// split returns a market split problem, which has solutions at once and no quick proof.
func split(t *testing.T, maximize bool) *model.Problem {
	random := rand.New(rand.NewPCG(4, 4))
	return build(t, func(b *model.Builder) {
		take := b.Bools(b.Site("take", "m.go:1"), 50)
		var miss model.Sum
		for i := range 6 {
			total := model.Const(-1200)
			for _, c := range take {
				total = b.Add(total, b.Num(c).Times(float64(random.IntN(100))))
			}
			miss = b.Add(miss, b.Abs(total.Plus(float64(i))))
		}
		if maximize {
			b.Maximize(miss.Neg())
		} else {
			b.Minimize(miss)
		}
	})
}

func TestTargetAndAbsoluteGap(t *testing.T) {
	for sign, p := range map[float64]*model.Problem{1: split(t, false), -1: split(t, true)} {
		if res := solve(t, p, solver.WithTarget(sign*200)); res.Status != solver.TargetReached || sign*res.Objective > 200 {
			t.Errorf("%v at %v, want the target of %v", res.Status, res.Objective, sign*200)
		}
		if res := solve(t, p, solver.WithAbsoluteGap(200)); res.Status != solver.Optimal || sign*(res.Objective-res.Bound) > 200 || sign*res.Bound > 20 {
			t.Errorf("%v at %v with the bound %v, want a gap within 200", res.Status, res.Objective, res.Bound)
		}
	}
	for _, bad := range []solver.Option{solver.WithTarget(nan), solver.WithAbsoluteGap(-1), solver.WithFeasibilityTolerance(1e-3), solver.WithFeasibilityTolerance(0)} {
		if res, err := solver.Solve(t.Context(), &model.Problem{}, bad); res != nil || err == nil {
			t.Error("a meaningless option was accepted")
		}
	}
}

func TestReportSaysWhereTheSearchWent(t *testing.T) {
	var report solver.Report
	res := solve(t, split(t, false), solver.WithNodeLimit(2000), solver.WithReport(&report))
	if l := report.Lines[0]; l.Source != "m.go:1" || l.Branchings < 500 || l.Branchings > res.Stats.Nodes || report.Findings[0].Kind != "branching" {
		t.Errorf("after %d nodes:\n%v", res.Stats.Nodes, report)
	}
}

func TestFeasibilityTolerance(t *testing.T) {
	tight := solver.WithFeasibilityTolerance(1e-10)

	// The usual tolerance takes 3e-8 for nothing.
	res := solve(t, readLP(t, "min\n x + y + 2 z\nst\n x + y + z >= 2.00000003\nbounds\n x <= 1\n y <= 1\nend"), tight)
	if x := res.X; res.Status != solver.Optimal || max(x[0], x[1]) > 1 || math.Abs(x[2]-3e-8) > 1e-10 {
		t.Errorf("%v at %v", res.Status, x)
	}

	knapsack := readLP(t, "max\n 5 a + 4 b + 3 c\nst\n 0.50000002 a + 0.5 b + 0.4 c <= 1\nbin\n a b c\nend")
	same(t, "objectives", []float64{solve(t, knapsack).Objective, solve(t, knapsack, tight).Objective}, []float64{9, 8})

	narrow := readLP(t, "min\n x\nst\n x + y >= 1.00000002\n x + y <= 1\nend")
	solve(t, narrow)
	solve(t, narrow, solver.WithFeasibilityTolerance(1.5e-8))
	if _, err := solver.Solve(t.Context(), narrow, tight); !errors.Is(err, solver.ErrInfeasible) {
		t.Errorf("error %v, want infeasible", err)
	}
}
