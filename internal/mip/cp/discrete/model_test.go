package discrete_test

import (
	"flag"
	"math"
	"testing"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/internal/testing/difftest"
	"github.com/fathom-mip/fathom/solver"
)

var cases = flag.Uint64("cases", 1500, "number of random cases")

// TestAgainstEnumeration translates disguised problems. The model's optimum
// must be a bound on the problem's, and equal to it if the model is exact.
func TestAgainstEnumeration(t *testing.T) {
	var exact uint64
	for seed := range *cases {
		c := difftest.Small(seed)
		want := difftest.Enumerate(c)
		if want.Status != solver.Optimal && want.Status != solver.Infeasible {
			continue
		}
		p, sign := c.Problem(), 1.0
		if p.Maximize {
			sign = -1
		}
		m := discrete.Translate(p, nil)
		var best []int32
		status := lcg.Infeasible
		if !m.Infeasible {
			s := m.NewSolver()
			for status = s.Search(lcg.True, 1e5); status == lcg.Solved && s.Work() < 2e5; status = s.Search(lcg.True, 1e5) {
				if best = s.Point(); !m.Exact {
					m.Demand(s, m.CostLimit(want.Objective*c.CostScale+sign*1e-7*c.CostScale))
					if s.Search(lcg.True, 1e5) == lcg.Infeasible && want.Status == solver.Optimal {
						t.Errorf("seed %d: the relaxation has lost the optimum", seed)
					}
					break
				}
				m.Demand(s, m.Cost(best)-1)
			}
		}
		switch {
		case status == lcg.Infeasible && best == nil && want.Status == solver.Optimal:
			t.Errorf("seed %d: the model is infeasible, and the problem is not", seed)
		case best != nil && m.Exact:
			exact++
			checker, x := verify.New(p), m.X(best)
			got, optimum := checker.Objective(x), want.Objective*c.CostScale
			if v := checker.Check(x); v != nil {
				t.Errorf("seed %d: a solution of the exact model breaks the problem: %v", seed, v)
			} else if status == lcg.Infeasible && math.Abs(got-optimum) > 1e-6*(c.CostScale+math.Abs(optimum)) {
				t.Errorf("seed %d: optimum %v, want %v", seed, got, optimum)
			}
		}
	}
	if exact < *cases/20 {
		t.Errorf("only %d models were exact", exact)
	}
}
