package relax

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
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
