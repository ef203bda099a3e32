package solver_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var (
	inf, nan = math.Inf(1), math.NaN()
	nearly   = cmpopts.EquateApprox(1e-7, 1e-7)
)

func build(t testing.TB, write func(b *model.Builder)) *model.Problem {
	t.Helper()
	b := model.NewBuilder("test")
	write(b)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solve(t testing.TB, p *model.Problem, options ...solver.Option) *solver.Result {
	t.Helper()
	res, err := solver.Solve(t.Context(), p, options...)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, nearly, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// packing returns a random problem of n items and m capacities, which takes a search.
func packing(t testing.TB, n, m int, kind model.Kind, capacity float64) *model.Problem {
	random := rand.New(rand.NewPCG(uint64(n), uint64(m)))
	draw := func() []float64 {
		values := make([]float64, n)
		for j := range values {
			values[j] = float64(20 + random.IntN(80))
		}
		return values
	}
	return build(t, func(b *model.Builder) {
		b.Columns(b.Label("take"), n, kind, 0, 1)
		take := make([]model.Sum, n)
		for j := range take {
			take[j] = model.Col(j)
		}
		b.Maximize(b.Dot(draw(), take))
		for i := range m {
			b.RequireLE(b.Label("capacity", i), b.Dot(draw(), take), model.Const(capacity*float64(n)))
		}
	})
}

func TestDualsAreDerivatives(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		with := func(change [3]float64) *solver.Result {
			return solve(t, build(t, func(b *model.Builder) {
				x := b.Floats(b.Label("x"), 4, 0, inf)
				b.RequireLE(b.Label("most"), b.Total(x...), model.Const(20+change[0]))
				b.RequireGE(b.Label("least"), x[1], model.Const(3+change[1]))
				b.RequireEQ(b.Label("same"), x[2], x[1].Plus(change[2]))
				if gain := b.Dot([]float64{7, 2, 4, 1}, x); sign > 0 {
					b.Maximize(gain)
				} else {
					b.Minimize(gain.Neg())
				}
			}))
		}
		res := with([3]float64{})
		for i := range 3 {
			var change [3]float64
			change[i] = 1
			same(t, fmt.Sprint("dual ", i), res.Duals[i], with(change).Objective-res.Objective)
		}
		same(t, "reduced costs", res.ReducedCosts, []float64{0, 0, 0, -6 * sign})
	}
}

func TestDerivedBoundsTakeNoDual(t *testing.T) {
	p := build(t, func(b *model.Builder) {
		x := b.Float(b.Label("x"), 0, inf)
		b.RequireLE(b.Label("market"), x, model.Const(10))
		b.RequireIf(b.Label("small"), b.Bool(b.Label("small")), b.LE(x, model.Const(2)))
		b.Maximize(b.Sub(b.Min(x.Times(3), model.Const(90)), b.If(b.GT(x, model.Sum{}), model.Const(4), model.Sum{})))
	})
	if res := solve(t, p); res.Duals != nil {
		t.Error("a problem with integers has duals unasked")
	}
	res := solve(t, p, solver.WithDuals())
	same(t, "duals", res.Duals[:2], []float64{3, 0})
	same(t, "slacks", res.Slacks[:2], []float64{0, inf})
}

func TestStarts(t *testing.T) {
	p := build(t, func(b *model.Builder) {
		n, y := b.Ints(b.Label("n"), 2, 0, 9), b.Float(b.Label("y"), 0, 9)
		b.RequireLE(b.Label("close"), b.Abs(b.Sub(n[0], n[1])), model.Const(2))
		b.RequireEQ(b.Label("total"), b.Total(n[0], n[1], y), model.Const(12))
		b.Minimize(b.Total(n[0], n[1].Times(2), y.Times(3)))
	})
	for _, test := range []struct {
		start     []float64
		outcome   solver.StartOutcome
		objective float64
		broken    []string
	}{
		{[]float64{3, 4, 5, 1}, solver.StartAccepted, 26, nil},
		{[]float64{3, 4, 5}, solver.StartCompleted, 26, nil},
		{[]float64{3, 4, 5, 0}, solver.StartCompleted, 26, nil},
		{[]float64{3, nan}, solver.StartCompleted, 25, nil},
		{[]float64{3, 4, 1}, solver.StartRepaired, 26, []string{"total"}},
		{[]float64{9, 4, nan}, solver.StartRepaired, 20, []string{"total"}},
		{[]float64{3.25, 4, 4.75}, solver.StartRepaired, 26, []string{"n[0]", "total"}},
		{[]float64{0, 3, 9}, solver.StartRepaired, 31, []string{"close"}},
		{[]float64{nan, nan, inf}, solver.StartRejected, inf, []string{"y"}},
	} {
		res := solve(t, p, solver.WithStart(test.start))
		var broken []string
		for _, v := range res.Start.Broken {
			broken = append(broken, v.Label.String())
		}
		if res.Start.Outcome != test.outcome || res.Objective != 17 || (len(res.Warnings) > 0) != (broken != nil) ||
			res.Start.Objective > test.objective+1e-9 || len(broken) != len(test.broken) {
			t.Errorf("start %v: %+v, objective %v, warnings %q", test.start, res.Start, res.Objective, res.Warnings)
		}
		if test.start[0] != 9 { // which breaks either requirement
			same(t, fmt.Sprint("broken by ", test.start), broken, test.broken)
		}
	}
}

func TestStartIsTheAnswerWhenTimeIsUp(t *testing.T) {
	p := packing(t, 40, 5, model.Integer, 20)
	start := make([]float64, 40)
	start[7] = 1
	res := solve(t, p, solver.WithStart(start), solver.WithTimeLimit(0))
	if res.Status != solver.TimeLimit || res.Objective < p.Cost[7] {
		t.Errorf("status %v, objective %v", res.Status, res.Objective)
	}
}

func TestPreviousGivesBasisAndSolution(t *testing.T) {
	before, after := packing(t, 200, 40, model.Continuous, 20), packing(t, 200, 40, model.Continuous, 20.01)
	cold, warm := solve(t, after), solve(t, after, solver.WithPrevious(solve(t, before)))
	same(t, "objective", warm.Objective, cold.Objective)
	if warm.Stats.LPIterations*4 > cold.Stats.LPIterations {
		t.Errorf("%d iterations from the last basis, %d from none", warm.Stats.LPIterations, cold.Stats.LPIterations)
	}

	days := func(from, to int) *model.Problem {
		return build(t, func(b *model.Builder) {
			var total model.Sum
			for day := from; day < to; day++ {
				n := b.Int(b.Label("make", day), 0, 99)
				b.RequireEQ(b.Label("need", day), n, model.Const(float64(day)))
				total = b.Add(total, n)
			}
			b.Minimize(total)
		})
	}
	res := solve(t, days(2, 7), solver.WithPrevious(solve(t, days(1, 5))))
	same(t, "start matched by label", *res.Start, solver.StartReport{Outcome: solver.StartCompleted, Objective: 20})
}

func TestBestListsEverySolutionOnce(t *testing.T) {
	var want []float64
	for x := -2; x <= 3; x++ {
		for y := range 3 {
			if x+y <= 3 {
				want = append(want, math.Abs(float64(x)-0.75)+float64(2*y))
			}
		}
	}
	slices.Sort(want)
	for _, limit := range []int{3, math.MaxInt} {
		res := solve(t, build(t, func(b *model.Builder) {
			x, y := b.Int(b.Label("x"), -2, limit), b.Int(b.Label("y"), 0, 2)
			b.RequireLE(b.Label("sum"), b.Add(x, y), model.Const(3))
			b.Require(b.Label("free choice"), b.Or(b.LE(x, model.Const(1)), b.GE(x, model.Const(-1))))
			b.Minimize(b.Add(b.Abs(x.Plus(-0.75)), y.Times(2)))
		}), solver.WithBest(100))
		got := []float64{res.Objective}
		for _, next := range res.Alternatives {
			got = append(got, next.Objective)
		}
		same(t, "objectives", got, want)
		same(t, "warnings", res.Warnings, nil)
	}
}

func TestObjectivesInOrder(t *testing.T) {
	for _, kind := range []model.Kind{model.Continuous, model.Integer} {
		res := solve(t, build(t, func(b *model.Builder) {
			b.Columns(b.Label("x"), 3, kind, 0, 6)
			x, y, z := model.Col(0), model.Col(1), model.Col(2)
			b.RequireLE(b.Label("sum"), b.Total(x, y, z), model.Const(10))
			b.Maximize(b.Total(x, y, z).Plus(1))
			b.Minimize(x.Times(1000))
			b.Maximize(b.Sub(z, y))
		}))
		same(t, "x", res.X, []float64{0, 4, 6})
		same(t, "values", append([]float64{res.Objective, res.Bound}, res.Further...), []float64{11, 11, 0, 2})
	}
}

func TestStreamProgressAndStats(t *testing.T) {
	p := packing(t, 30, 5, model.Integer, 20)
	var streamed []solver.Solution
	var moments []solver.Progress
	var log bytes.Buffer
	res := solve(t, p,
		solver.WithSolutions(func(s solver.Solution) bool { streamed = append(streamed, s); return true }),
		solver.WithProgress(func(p solver.Progress) { moments = append(moments, p) }),
		solver.WithLogger(slog.New(slog.NewJSONHandler(&log, nil))))
	for k, s := range streamed {
		if broken, _ := solver.Check(p, s.X); broken != nil || k > 0 && s.Objective <= streamed[k-1].Objective {
			t.Errorf("solution %d, worth %v, breaks %v", k, s.Objective, broken)
		}
	}
	same(t, "last solution", streamed[len(streamed)-1].X, res.X)
	if len(moments) < len(streamed) || !strings.Contains(log.String(), `"status":"optimal"`) || strings.Contains(log.String(), "ERROR") {
		t.Errorf("%d moments for %d solutions; log:\n%s", len(moments), len(streamed), &log)
	}
	text, err := json.Marshal(res.Stats)
	var back solver.Stats
	if err := errors.Join(err, json.Unmarshal(text, &back)); err != nil {
		t.Fatal(err)
	}
	same(t, "stats through JSON", back, res.Stats)

	first := solve(t, p, solver.WithSolutions(func(solver.Solution) bool { return false }))
	same(t, "status", first.Status, solver.Interrupted)
	same(t, "first solution", first.X, streamed[0].X)
}

func TestIntegrals(t *testing.T) {
	primal, dual := solver.Integrals([]solver.Progress{
		{Time: time.Second, Objective: inf, Bound: 5},
		{Time: 3 * time.Second, Objective: 20, Bound: 9},
		{Time: 4 * time.Second, Objective: 10, Bound: 10},
	}, 10)
	same(t, "integrals", []float64{primal, dual}, []float64{3.5, 2.1})
}

func TestRunawaysAreNamed(t *testing.T) {
	for _, kind := range []model.Kind{model.Continuous, model.Integer} {
		res, err := solver.Solve(t.Context(), build(t, func(b *model.Builder) {
			sell, stock := model.Col(b.Column(b.Site("sell", ""), kind, 0, inf)), b.Float(b.Site("stock", ""), -inf, inf)
			b.RequireEQ(b.Label("balance"), b.Total(sell, stock, b.Float(b.Label("gift"), 0, 1)), model.Const(5))
			b.Maximize(b.Abs(sell))
		}))
		if !errors.Is(err, solver.ErrUnbounded) || res.Status != solver.Unbounded || !strings.HasSuffix(err.Error(), "as sell rises, stock falls") {
			t.Errorf("error %v", err)
		}
	}
}

func TestBadScalingIsNamed(t *testing.T) {
	res := solve(t, build(t, func(b *model.Builder) {
		x, open := b.Float(b.Label("x"), 0, 5), b.Num(b.Bool(b.Label("open")))
		b.RequireLE(b.Label("gate", 3), x, open.Times(1e9))
		b.RequireLE(b.Label("trace"), x.Times(1e-9), model.Const(1))
		b.RequireLE(b.Label("fine"), x.Times(1e4), open)
	}))
	if len(res.Warnings) != 2 || !strings.HasPrefix(res.Warnings[0], "gate[3] (answers_test.go:") || !strings.HasPrefix(res.Warnings[1], "trace") {
		t.Errorf("warnings %q", res.Warnings)
	}
}
