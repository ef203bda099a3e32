package solver_test

import (
	"context"
	"errors"
	"flag"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/testing/difftest"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var solves = flag.Int("solves", 2000, "number of solves in a row that must leave the heap flat")

func TestBadOptionsAreErrors(t *testing.T) {
	for want, option := range map[string]solver.Option{
		"time limit":       solver.WithTimeLimit(-time.Second),
		"node limit":       solver.WithNodeLimit(-1),
		"work limit":       solver.WithWorkLimit(-1),
		"memory limit":     solver.WithMemoryLimit(-1),
		"gap":              solver.WithGap(nan),
		"threads":          solver.WithThreads(0),
		"solutions":        solver.WithBest(0),
		"fastest":          solver.WithSetting("fastest"),
		"1.5":              solver.WithKappa(1.5),
		"rule":             solver.WithDiveRule(heur.Rule{}),
		`no part "luck"`:   solver.Without("luck"),
		"start has 5":      solver.WithStart(make([]float64, 5)),
		"solution has 1":   solver.WithDebugSolution([]float64{1}),
		"an option is nil": nil,
	} {
		if res, err := solver.Solve(t.Context(), knapsack(), option); res != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if _, err := solver.Solve(t.Context(), nil); err == nil {
		t.Error("a nil problem was solved")
	}
}

// settled waits for goroutines that have been joined to finish exiting, and returns how many run.
func settled(want int) int {
	for try := 0; runtime.NumGoroutine() > want && try < 5000; try++ {
		time.Sleep(time.Millisecond)
	}
	return runtime.NumGoroutine()
}

// marketSplit returns a problem of Cornuéjols and Dawande, which branch and cut does not finish.
func marketSplit(t *testing.T) *model.Problem {
	random := rand.New(rand.NewPCG(1, 1))
	return build(t, func(b *model.Builder) {
		x := b.Ints(b.Label("x"), 70, 0, 1)
		var miss model.Sum
		for range 8 {
			var share model.Sum
			for _, take := range x {
				demand := float64(random.IntN(100))
				share = b.Add(share, take.Plus(-0.5).Times(demand))
			}
			miss = b.Add(miss, b.Abs(share))
		}
		b.Minimize(miss)
	})
}

func TestNoGoroutineOutlivesASolve(t *testing.T) {
	p := marketSplit(t)
	// Each way out is taken well into the tree, where all the threads are at work.
	deep := func(act func()) solver.Option {
		return solver.WithProgress(func(p solver.Progress) {
			if p.Nodes > 100 {
				act()
			}
		})
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	before := runtime.NumGoroutine()

	res := solve(t, p, solver.WithThreads(4), solver.WithNodeLimit(200))
	same(t, "status", res.Status, solver.NodeLimit)

	res, err := solver.Solve(ctx, p, solver.WithThreads(4), deep(cancel))
	if err != nil || res.Status != solver.Interrupted {
		t.Errorf("cancelled: %+v, %v", res, err)
	}

	_, err = solver.Solve(t.Context(), p, solver.WithThreads(4), deep(func() { panic("from the callback") }))
	if err == nil || !strings.Contains(err.Error(), "from the callback") {
		t.Errorf("a panic gave %v", err)
	}
	if after := settled(before); after > before {
		t.Errorf("%d goroutines before, %d after", before, after)
	}
}

func TestLimitsWithoutASolution(t *testing.T) {
	p := packing(t, 30, 5, model.Integer, 20)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	res, err := solver.Solve(cancelled, p)
	if !errors.Is(err, solver.ErrNoSolution) || !errors.Is(err, context.Canceled) || res.Status != solver.Interrupted || res.X != nil {
		t.Errorf("cancelled: %+v, %v", res, err)
	}
	expired, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	res, err = solver.Solve(expired, p)
	if !errors.Is(err, solver.ErrNoSolution) || !errors.Is(err, context.DeadlineExceeded) || res.Status != solver.TimeLimit {
		t.Errorf("expired: %+v, %v", res, err)
	}
}

func TestElapsedTimeCountsAgainstTheLimit(t *testing.T) {
	options := []solver.Option{solver.WithTimeLimit(time.Hour), solver.WithElapsed(time.Hour)}
	res, _ := solver.Solve(t.Context(), packing(t, 30, 5, model.Integer, 20), options...)
	same(t, "status", res.Status, solver.TimeLimit)
	limit, _ := solver.TimeLimitOf(options...)
	same(t, "limit", limit, time.Hour)
}

func TestSolvesShareAProblemAndLeaveItAlone(t *testing.T) {
	draw := func(seed uint64) *model.Problem {
		p := difftest.Medium(seed).Problem()
		p.Further = []model.Objective{{Cost: make([]float64, p.NumCols())}}
		p.Further[0].Cost[0] = 1
		return p
	}
	for seed := range uint64(8) {
		p := draw(seed)
		options := []solver.Option{
			solver.WithDuals(), solver.WithBest(2), solver.WithStart([]float64{1, 0}),
			solver.WithNodeLimit(100), solver.WithThreads(1 + int(seed%2)), solver.WithExplanation(false),
		}
		var results [3]*solver.Result
		var running sync.WaitGroup
		for k := range results {
			running.Go(func() { results[k], _ = solver.Solve(t.Context(), p, options...) })
		}
		running.Wait()
		for _, res := range results {
			if res == nil {
				t.Fatalf("seed %d: no result", seed)
			}
			if diff := cmp.Diff(results[0], res, cmpopts.IgnoreUnexported(*res), cmpopts.IgnoreTypes(time.Second),
				cmpopts.IgnoreFields(res.Stats, "History", "PrimalIntegral", "DualIntegral")); diff != "" {
				t.Errorf("seed %d: two solves differ:\n%s", seed, diff)
			}
		}
		if diff := cmp.Diff(draw(seed), p); diff != "" {
			t.Errorf("seed %d: the problem changed:\n%s", seed, diff)
		}
	}
}

func TestHeapStaysFlat(t *testing.T) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	p := build(t, func(b *model.Builder) {
		x := b.Ints(b.Label("x"), 3, 0, 3)
		b.Maximize(b.Dot([]float64{4, 5, 6}, x))
		b.Lazy(func(*model.Point) { b.Require(b.Label("weight"), b.LE(b.Dot([]float64{2, 3, 4}, x), model.Const(9))) })
	})
	last := solve(t, p)
	before := live()
	for range *solves {
		last = solve(t, p, solver.WithPrevious(last), solver.WithTimeLimit(time.Hour))
	}
	const noise = 64 << 10
	if growth := live() - before; growth > noise || last.Objective != 17 {
		t.Errorf("the heap grew by %d bytes; objective %v", growth, last.Objective)
	}
	runtime.KeepAlive(p)
}

func BenchmarkTinySolve(b *testing.B) {
	p := knapsack()
	b.ReportAllocs()
	for b.Loop() {
		solve(b, p)
	}
}
