package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// scattered returns a feasible and bounded linear program, which is almost surely not degenerate.
func scattered(random *rand.Rand, rows, cols int) *model.Problem {
	p := &model.Problem{Maximize: random.IntN(2) == 0, Kinds: make([]model.Kind, cols)}
	for range cols {
		p.Cost, p.ColLower, p.ColUpper = append(p.Cost, random.NormFloat64()), append(p.ColLower, -random.Float64()), append(p.ColUpper, 5*random.Float64())
	}
	for range rows {
		var index []int32
		var value []float64
		for _, j := range random.Perm(cols)[:4] {
			index, value = append(index, int32(j)), append(value, random.NormFloat64())
		}
		p.Rows.Append(index, value)
		bounds := [][2]float64{{-inf, 1}, {-1, inf}, {-1, 1}, {-inf, 2}, {0, 0}}[random.IntN(5)]
		p.RowLower, p.RowUpper = append(p.RowLower, bounds[0]), append(p.RowUpper, bounds[1])
	}
	return p
}

// At each end of a range the objective is what the dual or the value predicts, and beyond it it is not.
func TestRangesAgreeWithSolvingAgain(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for seed := range 25 {
		p := scattered(random, 5, 9)
		res := solve(t, p, solver.WithRanges())
		check := func(what string, k int, within model.Range, slope float64, move func(q *model.Problem, by float64)) {
			predicted := func(by float64) bool {
				q := *p
				q.Cost, q.RowLower, q.RowUpper = slices.Clone(p.Cost), slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
				move(&q, by)
				again, err := solver.Solve(t.Context(), &q, solver.WithExplanation(false))
				return err == nil && math.Abs(again.Objective-res.Objective-slope*by) < 1e-7
			}
			for _, end := range []float64{-within.Down, within.Up} {
				if math.IsInf(end, 0) {
					end = math.Copysign(1000, end)
				} else if predicted(end + math.Copysign(0.5, end)) {
					t.Errorf("case %d: %s %d may move further than %v", seed, what, k, end)
				}
				if !predicted(end) {
					t.Errorf("case %d: %s %d may not move by %v", seed, what, k, end)
				}
			}
		}
		for i, within := range res.RowRanges {
			check("row", i, within, res.Duals[i], func(q *model.Problem, by float64) { q.RowLower[i], q.RowUpper[i] = q.RowLower[i]+by, q.RowUpper[i]+by })
		}
		for j, within := range res.CostRanges {
			check("cost", j, within, res.X[j], func(q *model.Problem, by float64) { q.Cost[j] += by })
		}
		same(t, "the number of ranges", []int{len(res.RowRanges), len(res.CostRanges)}, []int{5, 9})
	}
}

func TestRangesWithTheChoicesFixed(t *testing.T) {
	p := build(t, func(b *model.Builder) {
		own, bought, open := b.Float(b.Label("own"), 0, 100), b.Float(b.Label("bought"), 0, 100), b.Bool(b.Label("open"))
		b.RequireGE(b.Label("demand"), b.Add(own, bought), model.Const(30))
		b.RequireLE(b.Label("capacity"), own, b.Num(open).Times(20))
		b.Minimize(b.Total(own, bought.Times(3), b.Num(open).Times(10)))
	})
	res := solve(t, p, solver.WithRanges())
	same(t, "rows", res.RowRanges, []model.Range{{Down: 10, Up: 90}, {Down: 20, Up: 10}})
	same(t, "costs", res.CostRanges, []model.Range{{Down: inf, Up: 2}, {Down: 2, Up: inf}, {}})
}
