package cluster

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// variety returns problems of every status and kind, with at least so many binaries.
func variety(cols int) []*model.Problem {
	problems := []*model.Problem{{}}
	for k, change := range []func(*model.Problem){
		func(*model.Problem) {},
		func(*model.Problem) {},
		func(p *model.Problem) { clear(p.ColUpper[cols : cols+6]) }, // no slack, so no solution
		func(p *model.Problem) { clear(p.Kinds) },
		func(p *model.Problem) { p.Cost[cols] = -2 }, // unbounded
		func(p *model.Problem) { p.Sets = []model.OrderedSet{{Order: 2, Cols: []int32{1, 2, 3, 4}}} },
		func(p *model.Problem) { p.Indicators = []model.Indicator{{Row: 3, Col: 5, When: true}} },
		func(p *model.Problem) {
			p.Kinds[cols], p.ColLower[cols], p.ColUpper[cols] = model.SemiContinuous, 3, 50
		},
		func(p *model.Problem) {
			p.Further = []model.Objective{{Cost: slices.Repeat([]float64{1}, p.NumCols())}}
		},
	} {
		p := marketSplit(3, cols, uint64(k))
		change(p)
		problems = append(problems, p)
	}
	return problems
}

func TestABatchGivesTheLocalResults(t *testing.T) {
	r := newRig(t)
	r.addWorker()
	r.addWorker()
	problems := variety(10)
	var waits []func() answer
	for _, p := range problems {
		waits = append(waits, begin(t.Context(), p, r.Whole(), solver.WithSeed(5), solver.Without("presolve")))
	}
	statuses := map[solver.Status]bool{}
	for k, p := range problems {
		got, want := waits[k](), begin(t.Context(), p, solver.WithSeed(5), solver.Without("presolve"))()
		got.mustMatch(t, p, want.Result)
		if diff := cmp.Diff([][]float64{want.X, want.Duals}, [][]float64{got.X, got.Duals}); diff != "" && p.NumCols() > 0 || got.Stats.Work != want.Stats.Work {
			t.Errorf("problem %d: work %d, want %d; %s", k, got.Stats.Work, want.Stats.Work, diff)
		}
		statuses[got.Status] = true
	}
	if len(statuses) != 3 {
		t.Errorf("the problems ended only as %v", statuses)
	}
	r.awaitClean()
}

func TestSplittingKeepsTheOptimum(t *testing.T) {
	r := newRig(t)
	first, second := r.addWorker(), r.addWorker()
	problems := variety(20)
	if testing.Short() {
		problems = problems[:3]
	}
	for _, p := range problems {
		var streamed []float64
		got := begin(t.Context(), p, r.Split(), solver.WithSolutions(func(s solver.Solution) bool {
			streamed = append(streamed, float64(senseOf(p))*-s.Objective)
			return true
		}))()
		got.mustMatch(t, p, begin(t.Context(), p)().Result)
		if p.Further == nil && !slices.IsSorted(streamed) {
			t.Errorf("the solutions do not improve: %v", streamed)
		}
	}
	if first.count("finished") == 0 || second.count("finished") == 0 {
		t.Error("a worker had no subtree")
	}
	r.awaitClean()
}

func TestLimitsHoldAcrossWorkers(t *testing.T) {
	r := newRig(t)
	w := r.addWorker()
	const nodes = 5000
	for _, option := range []solver.Option{r.Whole(), r.Split()} {
		before := w.count("started")
		if got := begin(t.Context(), endless, option, solver.WithNodeLimit(nodes))(); got.err != nil || got.Status != solver.NodeLimit || got.Stats.Nodes > nodes {
			t.Errorf("got %+v, %v", got.Result, got.err)
		}
		eventually(t, "the worker has had a part", func() bool { return w.count("started") > before })
	}
	if got := begin(t.Context(), endless, r.WholeWithin(time.Millisecond))(); got.Result == nil || got.Status != solver.Interrupted {
		t.Errorf("got %+v, %v", got.Result, got.err)
	}
	first := math.NaN()
	got := begin(t.Context(), endless, r.Whole(), solver.WithSolutions(func(s solver.Solution) bool { first = s.Objective; return false }))()
	if got.err != nil || got.Status != solver.Interrupted || got.Objective != first {
		t.Errorf("got %+v, %v; want %v", got.Result, got.err, first)
	}
	r.awaitClean()
}

func TestCallbacksAreRefused(t *testing.T) {
	r := newRig(t)
	lazy := *easy
	lazy.Lazy = func([]float64) ([]model.Row, error) { return nil, nil }
	for _, option := range []solver.Option{r.Whole(), r.Split()} {
		if got := begin(t.Context(), &lazy, option)(); !errors.Is(got.err, ErrCallback) {
			t.Errorf("got %v", got.err)
		}
	}
}

func TestClosingEndsASolve(t *testing.T) {
	r := newRig(t)
	w := r.addWorker()
	wait := begin(t.Context(), endless, r.Whole())
	w.await("started")
	r.Close()
	for _, got := range []answer{wait(), begin(t.Context(), easy, r.Whole())()} {
		if !errors.Is(got.err, ErrClosed) {
			t.Errorf("got %v", got.err)
		}
	}
	w.await("cancelled")
}
