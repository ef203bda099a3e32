package solver_test

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// storage trades with a store over 96 periods from the first on. Its keys count from 0.
func storage(t *testing.T, first int, oneWay bool) *model.Problem {
	return build(t, func(b *model.Builder) {
		level, cost := model.Const(5), model.Sum{}
		for k := range 96 {
			now := float64(first + k)
			in, out, next := b.Float(b.Label("in", k), 0, 2), b.Float(b.Label("out", k), 0, 2), b.Float(b.Label("level", k), 0, 10)
			b.RequireEQ(b.Label("balance", "store", k), next, b.Total(level, in.Times(0.9), out.Neg()))
			if oneWay {
				b.Require(b.Label("one way", k), b.Or(b.LE(in, model.Sum{}), b.LE(out, model.Sum{})))
			}
			level, cost = next, b.Add(cost, b.Sub(in, out).Times(3+math.Sin(now/3)+math.Sin(now*now)))
		}
		b.Minimize(cost)
	})
}

func TestShiftMovesTheBasis(t *testing.T) {
	const periods = 4
	last, p := solve(t, storage(t, 0, false)), storage(t, periods, false)
	cold, unmoved := solve(t, p), solve(t, p, solver.WithPrevious(last))
	for name, option := range map[string]solver.Option{
		"shift": solver.WithShift(periods),
		"relabeling": solver.WithRelabeling(func(l model.Label) model.Label {
			l.Key[len(l.Key)-1] = l.Key[len(l.Key)-1].(int) + periods
			return l
		}),
	} {
		warm := solve(t, p, solver.WithPrevious(last), option)
		same(t, "objectives", []float64{warm.Objective, unmoved.Objective}, []float64{cold.Objective, cold.Objective})
		if n := warm.Stats.LPIterations; 4*n > min(cold.Stats.LPIterations, unmoved.Stats.LPIterations) {
			t.Errorf("%s: %d iterations, against %d from nothing and %d without it", name, n, cold.Stats.LPIterations, unmoved.Stats.LPIterations)
		}
	}
	same(t, "the problem's own label", p.ColLabel(0).String(), "in[0]")
}

func TestShiftMovesThePlan(t *testing.T) {
	last, p := solve(t, storage(t, 0, true)), storage(t, 1, true)
	cold, warm := solve(t, p, solver.WithGap(0)), solve(t, p, solver.WithGap(0), solver.WithPrevious(last), solver.WithShift(1))
	same(t, "objective", warm.Objective, cold.Objective)
	if warm.Start.Objective-cold.Objective > 0.03*math.Abs(cold.Objective) {
		t.Errorf("the start is %+v, and the optimum %v", warm.Start, cold.Objective)
	}
}

func TestAnyPreviousResultIsHarmless(t *testing.T) {
	p := storage(t, 0, true)
	want := solve(t, p, solver.WithGap(0)).Objective
	cut := solve(t, p)
	cut.X = cut.X[:7]
	for _, previous := range []*solver.Result{{}, {X: []float64{1, nan, inf}}, cut, solve(t, readLP(t, depots)), solve(t, p, solver.WithRelaxation())} {
		for _, periods := range []int{0, -3, 1000} {
			same(t, "objective", solve(t, p, solver.WithGap(0), solver.WithPrevious(previous), solver.WithShift(periods)).Objective, want)
		}
	}
}
