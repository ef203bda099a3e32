package relax

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/model"
)

func TestRebuildPoolsCutsAndKeepsPermanentRows(t *testing.T) {
	p := problem.NewPresolved(problem.Instance{Problem: &model.Problem{
		Cost: []float64{-1}, ColLower: []float64{0}, ColUpper: []float64{9}, Kinds: []model.Kind{model.Integer},
	}}, nil, nil)
	lp := New(p, domain.New(p.Problem, p.Integral, nil), 1, nil)
	var pooled []float64
	lp.OnDrop = func(cut model.Row) { pooled = append(pooled, cut.Upper) }
	lp.AddRows([]model.Row{problem.BoundRow(0, math.Inf(-1), 3)}, false)
	lp.AddRows([]model.Row{problem.BoundRow(0, math.Inf(-1), 5)}, true)
	if lp.Solve() != simplex.Optimal || lp.Objective != -3 {
		t.Fatalf("objective %v with both rows", lp.Objective)
	}
	if lp.Rebuild(); lp.Solve() != simplex.Optimal || lp.Objective != -5 || len(pooled) != 1 || pooled[0] != 3 {
		t.Errorf("objective %v after the cuts %v went to the pool", lp.Objective, pooled)
	}
}

func TestANodeRegainsTheCutsThatItsBoundRestsOn(t *testing.T) {
	p := problem.NewPresolved(problem.Instance{Problem: &model.Problem{
		Cost: []float64{-1}, ColLower: []float64{0}, ColUpper: []float64{9}, Kinds: []model.Kind{model.Integer},
	}}, nil, nil)
	lp := New(p, domain.New(p.Problem, p.Integral, nil), 1, nil)
	lp.AddRows([]model.Row{problem.BoundRow(0, math.Inf(-1), 3), problem.BoundRow(0, math.Inf(-1), 7)}, false)
	lp.Solve()
	n := &tree.Node{Parent: &tree.Node{}, Basis: lp.PackBasis()}
	if lp.DropCuts(func(int) bool { return true }); lp.Solve() != simplex.Optimal || lp.Objective != -9 {
		t.Fatalf("objective %v without the cuts", lp.Objective)
	}
	before := lp.Iterations()
	if lp.Resume(n); lp.Solve() != simplex.Optimal || lp.Objective != -3 || lp.Simplex.NumRows() != 1 || lp.Iterations() != before {
		t.Errorf("objective %v with %d cuts, after %d iterations", lp.Objective, lp.Simplex.NumRows(), lp.Iterations()-before)
	}
}
