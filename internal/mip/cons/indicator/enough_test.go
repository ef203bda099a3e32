package indicator_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/mip/cons/indicator"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// lots draws a plan of batches with set-ups. With no limit on a batch its rows are
// indicators. Some draws have what forbids a cap: a reward, a least batch, or a loss.
func lots(t *testing.T, seed uint64, limit float64) *model.Problem {
	r := rand.New(rand.NewPCG(seed, 0))
	var tag model.Tag
	b := model.NewBuilder("")
	var stock, cost model.Sum
	kind, balanced := model.Kind(r.IntN(2)), r.IntN(2) == 0
	for range 4 {
		made, on := model.Col(b.Column(tag, kind, 0, limit)), b.Bool(tag)
		b.RequireIf(tag, on.Not(), b.LE(made, model.Sum{}))
		if r.IntN(4) == 0 {
			b.RequireIf(tag, on, b.GE(made, model.Const(float64(r.IntN(60)))))
		}
		if stock = b.Add(stock, made.Times(float64(1+r.IntN(2)))).Plus(-float64(r.IntN(20))); r.IntN(4) == 0 {
			sold := b.Float(tag, 0, 30)
			stock, cost = b.Sub(stock, sold), b.Add(cost, sold.Times(-9))
		}
		if balanced {
			next := model.Col(b.Column(tag, kind, 0, math.Inf(1)))
			b.RequireEQ(tag, next, stock)
			stock = next
		}
		b.RequireGE(tag, stock, model.Const(float64(r.IntN(3))))
		cost = b.Total(cost, stock, made.Times(float64(r.IntN(3))), b.Num(on).Times(float64(r.IntN(80))))
	}
	if r.IntN(3) == 0 {
		cost = b.Add(cost, b.Min(stock, model.Const(90)).Times(-8))
	}
	b.Minimize(cost)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestCapsKeepTheOptimum(t *testing.T) {
	const draws = 100
	capped := 0
	for seed := range uint64(draws) {
		open := lots(t, seed, math.Inf(1))
		transformed := problem.Transform(open)
		if indicator.Reformulate(transformed, work.New(t.Context(), time.Time{})); len(transformed.Constraints) == 0 {
			capped++
		}
		var optima [2]float64
		for k, p := range []*model.Problem{open, lots(t, seed, 1000)} {
			res, err := solver.Solve(t.Context(), p, solver.WithGap(0))
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			optima[k] = res.Objective
		}
		if math.Abs(optima[0]-optima[1]) > 1e-5 {
			t.Errorf("seed %d: the optimum is %v, and %v with a limit that is ample", seed, optima[0], optima[1])
		}
	}
	if capped < draws/3 {
		t.Errorf("only %d of %d problems have a big-M for every row", capped, draws)
	}
}
