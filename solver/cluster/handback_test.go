package cluster

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// onEvent is a log that calls back with each line.
type onEvent func(line string)

func (f onEvent) Write(line []byte) (int, error) { f(string(line)); return len(line), nil }

// workUntil runs a worker in this process, and stops it in good order once it logs one of the events.
func (r *rig) workUntil(ctx context.Context, events ...string) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c := testConfig(r.url)
	c.Logger = slog.New(slog.NewTextHandler(onEvent(func(line string) {
		for _, event := range events {
			if strings.Contains(line, "msg="+event) {
				cancel()
			}
		}
	}), nil))
	if err := Work(ctx, c, Capacity{Slots: 1}); err != nil && ctx.Err() == nil {
		r.t.Error(err)
	}
}

func TestARollingUpdateFailsNoSolve(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan answer)
	go func() {
		got := begin(ctx, easy, r.Whole())()
		cancel()
		done <- got
	}()
	for range 2*mostSendings + 1 {
		r.workUntil(ctx, "started")
	}
	r.workUntil(ctx)
	(<-done).mustMatch(t, easy, easyOptimum())
}

func TestATaskThatEndsTenWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.sawWorker()
	wait := begin(t.Context(), easy, r.Whole())
	queue := must(r.link.js.Consumer(t.Context(), taskStream, workerGroup))
	for range mostSendings { // As the queue sees it, each of these workers crashes.
		if err := must(queue.Next()).Nak(); err != nil {
			t.Fatal(err)
		}
	}
	r.addWorker()
	if got := wait(); got.err == nil || !strings.Contains(got.err.Error(), "may need more memory") {
		t.Errorf("got %v", got.err)
	}
}

// The plan of the first objective also outlasts a fault in the search for the next.
func TestAFaultBetweenSearchesKeepsThePlan(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	var searches atomic.Int32
	want := easyOptimum()
	r.impersonate(func(*model.Problem) report {
		if searches.Add(1) > 1 {
			return report{Solution: &found{X: []float64{1}}}
		}
		o := unfinished(easy)
		o.Status, o.Bound = statusCodes[0], want.Objective
		return report{Progress: progressOf(o), Solution: &found{X: want.X, Objective: want.Objective}, Outcome: o}
	})
	p := *easy
	p.Further = []model.Objective{{Cost: make([]float64, p.NumCols())}}
	got := begin(t.Context(), &p, r.Whole())()
	if got.err != nil || got.Status != solver.ClusterFailed || got.Objective != want.Objective || !errors.Is(got.Fault, errMisfit) {
		t.Errorf("got %+v, %v", got.Result, got.err)
	}
}

func TestALostClusterLeavesThePlan(t *testing.T) {
	for want, fault := range map[error]func(*rig, *process){
		ErrNoWorkers:   func(_ *rig, w *process) { w.kill() },
		ErrUnreachable: func(r *rig, _ *process) { r.stopServer() },
	} {
		for _, option := range []func(*Client) solver.Option{(*Client).Whole, (*Client).Split} {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				r := newRig(t, func(c *Config) { c.Outage = time.Second })
				w := r.addWorker()
				var hasSolution atomic.Bool
				wait := begin(t.Context(), endless, option(r.Client), solver.WithSolutions(func(solver.Solution) bool { hasSolution.Store(true); return true }))
				w.await("started")
				eventually(t, "there is a solution", hasSolution.Load)
				fault(r, w)
				got := wait()
				if got.err != nil || got.Status != solver.ClusterFailed || !errors.Is(got.Fault, want) || !strings.Contains(strings.Join(got.Warnings, ""), want.Error()) {
					t.Fatalf("got %+v, %v; want %v", got.Result, got.err, want)
				}
				if broken := must(solver.Check(endless, got.X)); len(broken) > 0 || got.Bound > got.Objective {
					t.Errorf("the solution breaks %v, or its bound %v", broken, got.Bound)
				}
			})
		}
	}
}
