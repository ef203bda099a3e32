package bnb

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// watcher is a subsolver that tells when its thread has a solution.
type watcher struct {
	view  *shared.View
	found func()
}

func (w *watcher) Bind(v *shared.View) { w.view = v }
func (w *watcher) Step(int64)          {}
func (w *watcher) Share() float64 {
	if w.view.Store.Best != nil {
		w.found()
	}
	return 0
}

// atCuts returns a lead, of two threads, that has solved the root LP of a small knapsack at some cost.
func atCuts(ctx context.Context, found func()) *worker {
	p := &model.Problem{
		Cost: []float64{-3, -2}, ColLower: []float64{0, 0}, ColUpper: []float64{1, 1}, Kinds: []model.Kind{model.Integer, model.Integer},
	}
	problem.AppendRow(p, model.Row{Index: []int32{0, 1}, Value: []float64{2, 2}, Lower: math.Inf(-1), Upper: 3})
	store := shared.NewStore(shared.Goal{Limit: math.Inf(1)}, work.New(ctx, time.Time{}))
	subsolvers := portfolio.New(store)
	t := New(store, subsolvers, Options{Threads: 2, Off: func(string) bool { return false }, Populate: func(p *portfolio.Portfolio) {
		p.Add("watcher", func(*work.Meter) portfolio.Subsolver { return &watcher{found: found} })
	}})
	presolved := problem.NewPresolved(problem.Instance{Problem: p}, nil, nil)
	view := &shared.View{Findings: &shared.Findings{}, Problem: presolved, Store: store, Meter: store.Pace.Sub(0)}
	w := newWorker(t, 0, focus.New(view, history.New(2)), subsolvers, nil)
	w.node.SolveLP()
	view.Meter.Add(sideThreadWork)
	return w
}

func TestWorkLimitDuringCutsKeepsWhatOtherThreadsFound(t *testing.T) {
	w := atCuts(t.Context(), func() {})
	w.besideHeuristics(func() {
		w.node.Meter.Add(1e7)
		w.halt(shared.WorkLimit)
	})
	if w.node.Store.Best == nil {
		t.Error("the other thread's solution is lost")
	}
}

func TestDeadlineDuringCutsKeepsWhatOtherThreadsFound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	w := atCuts(ctx, cancel)
	w.besideHeuristics(func() {
		<-ctx.Done()
		w.halt(shared.Stopped)
	})
	if w.node.Store.Best == nil {
		t.Error("the other thread's solution is lost")
	}
}
