package cluster

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// bothWays runs a test for a model sent whole and for one that is split.
func bothWays(t *testing.T, test func(t *testing.T, r *rig, option solver.Option)) {
	for name, option := range map[string]func(*Client) solver.Option{"whole": (*Client).Whole, "split": (*Client).Split} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			test(t, r, option(r.Client))
		})
	}
}

func TestAKilledWorkerLosesNothing(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
		victim := r.addWorker()
		wait := begin(t.Context(), hard, option)
		victim.await("started")
		victim.kill()
		heir := r.addWorker()
		wait().mustMatch(t, hard, hardOptimum())
		heir.await("finished")
		r.awaitClean()
	})
}

func TestAWorkerThatStopsHandsItsTaskBack(t *testing.T) {
	r := newRig(t)
	leaver := r.addWorker()
	ctx, cancel := context.WithCancel(t.Context())
	wait := begin(ctx, endless, r.Whole())
	leaver.await("started")
	heir := r.addWorker()
	_ = leaver.input.Close()
	leaver.await("handed back")
	heir.await("started")
	cancel()
	wait()
}

// A worker that has split its subtree answers for the pieces. Without it they expire, and the subtree is searched anew.
func TestALongSubtreeIsSplitAgain(t *testing.T) {
	if testing.Short() {
		t.Skip("the search is long")
	}
	r := newRig(t)
	workers := []*process{r.addWorker(), r.addWorker()}
	whole := search.Subtree{Bound: math.Inf(1)}
	p := marketSplit(4, 28, 1) // it outlasts the ramp-up and several calls of an idle worker
	want := begin(t.Context(), p)
	j := must(r.start(p, []task{{Subtree: &whole, Gap: solver.DefaultGap}}, math.Inf(-1)))
	defer j.stop()
	wait := func() *search.Outcome {
		defer j.stop()
		for {
			for _, n := range must(j.next(t.Context(), nil)) {
				if n.Outcome != nil {
					n.Outcome.X = n.Solution.X
					return n.Outcome
				}
			}
		}
	}
	hasSplit := func(w *process) bool { return w.count("split") > 0 }
	eventually(t, "a worker splits", func() bool { return slices.ContainsFunc(workers, hasSplit) })
	workers[slices.IndexFunc(workers, hasSplit)].kill()
	heir := r.addWorker()
	o := wait()
	if o.Status != search.Optimal {
		t.Fatalf("got status %v", o.Status)
	}
	answer{Result: &solver.Result{Status: solver.Optimal, X: o.X, Objective: o.Objective, Bound: o.Bound}}.mustMatch(t, p, want().Result)
	heir.await("finished")
	r.awaitClean()
}

func TestARestartedServerLosesNothing(t *testing.T) {
	for name, store := range map[string]func(*rig) string{
		"with its store":    func(r *rig) string { return r.store },
		"without its store": func(r *rig) string { return r.store + "/empty" },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
				w := r.addWorker()
				wait := begin(t.Context(), hard, option)
				w.await("started")
				r.restartServer(store(r))
				wait().mustMatch(t, hard, hardOptimum())
				w.await("reconnected")
				r.awaitClean()
			})
		})
	}
}

func TestMessagesDeliveredTwiceCountOnce(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
		var repeated atomic.Int32
		for _, subject := range []string{taskPrefix + ">", reportPrefix + ">"} {
			must(r.link.conn.Subscribe(subject, func(msg *nats.Msg) {
				if msg.Header.Get("Again") == "" {
					msg.Header.Set("Again", "yes")
					msg.Header.Del(nats.MsgIdHdr)
					if r.link.conn.PublishMsg(&nats.Msg{Subject: msg.Subject, Header: msg.Header, Data: msg.Data}) == nil {
						repeated.Add(1)
					}
				}
			}))
		}
		r.addWorker()
		r.addWorker()
		begin(t.Context(), hard, option)().mustMatch(t, hard, hardOptimum())
		if repeated.Load() < 2 {
			t.Error("nothing was repeated")
		}
		r.awaitClean()
	})
}

func TestMalformedTasksAreRefused(t *testing.T) {
	r := newRig(t)
	w := r.addWorker()
	ctx := t.Context()
	broken := *easy
	broken.Cost = nil
	sound := must(encodeTask(&task{Problem: easy}))
	for _, c := range []struct {
		version string
		body    []byte
		want    string
	}{
		{"99", sound, `version \"99\"`},
		{wireVersion, []byte("no gob"), "cannot be decoded"},
		{wireVersion, sound[:len(sound)/2], "cannot be decoded"},
		{wireVersion, must(encodeTask(&task{Seed: 1})), "no problem"},
		{wireVersion, must(encodeTask(&task{Problem: &broken})), "0 costs"},
		{wireVersion, must(encodeTask(&task{Problem: easy, Gap: -1})), "out of range"},
		{wireVersion, must(encodeTask(&task{Problem: easy, Setting: "none"})), "setting"},
		{wireVersion, must(encodeTask(&task{Problem: easy, Starts: [][]float64{{1}}})), "does not fit"},
		{wireVersion, must(encodeTask(&task{Subtree: &search.Subtree{Cols: []int32{99}, Lower: []float64{0}, Upper: []float64{0}}})), "does not fit"},
	} {
		from := address{newID(), newID(), 0}
		answers := must(r.link.conn.SubscribeSync(reportPrefix + from.client))
		must(r.link.jobs.Put(ctx, from.job, nil))
		must(r.link.blobs.PutBytes(ctx, sharedBlob(from.job), must(encodeProblem(easy))))
		msg := from.message(from.subject())
		msg.Header.Set(versionHeader, c.version)
		if _, err := r.link.send(ctx, msg, c.body); err != nil {
			t.Fatal(err)
		}
		if got := must(answers.NextMsg(longWait)).Header.Get(failureHeader); !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	must(r.link.js.Publish(ctx, taskPrefix+"stray", []byte("no headers")))
	must(r.link.js.Publish(ctx, reportPrefix+r.id, []byte("no headers")))
	w.await("dropped")
	begin(ctx, easy, r.Whole())().mustMatch(t, easy, easyOptimum())
}

// impersonate answers every task with the report that answer makes, as a faulty worker would.
func (r *rig) impersonate(answer func(p *model.Problem) report) {
	l := r.link
	must(l.conn.Subscribe(rollCall, func(msg *nats.Msg) { _ = msg.Respond(nil) }))
	must(l.conn.Subscribe(taskPrefix+">", func(msg *nats.Msg) {
		from, _ := addressOf(msg.Header)
		p := must(decodeTask(msg.Data)).Problem
		if p == nil {
			data, err := l.getBlob(r.t.Context(), sharedBlob(from.job))
			if err != nil {
				return // The job is over.
			}
			p = must(decodeProblem(data))
		}
		_, _ = l.send(r.t.Context(), from.message(reportPrefix+from.client), must(encodeReport(new(answer(p)))))
	}))
}

func TestAWrongSolutionIsNotBelieved(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
		r.impersonate(func(p *model.Problem) report {
			const tooGood = -100
			return report{
				Progress: search.Progress{Bound: tooGood},
				Solution: &found{X: make([]float64, p.NumCols()), Objective: tooGood},
				Outcome:  &search.Outcome{Status: search.Optimal, Objective: tooGood, Bound: tooGood},
			}
		})
		got := begin(t.Context(), endless, option)()
		if got.Result == nil || got.Status != solver.NumericalTrouble || got.X != nil && len(must(solver.Check(endless, got.X))) > 0 {
			t.Errorf("got %+v, %v", got.Result, got.err)
		}
	})
}

func TestAReportOfAnotherShapeIsAnError(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
		r.impersonate(func(*model.Problem) report { return report{Solution: &found{X: []float64{1}}} })
		got := begin(t.Context(), endless, option)()
		if got.Result != nil && got.Status == solver.ClusterFailed { // The caller has found a solution before splitting.
			got.err = got.Fault
		}
		if !errors.Is(got.err, errMisfit) {
			t.Errorf("got %v", got.err)
		}
	})
}

func TestOneOpenSubtreeWithholdsOptimality(t *testing.T) {
	r := newRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var answered atomic.Int32
	r.impersonate(func(*model.Problem) report {
		if answered.Add(1) == 1 {
			return report{Progress: search.Progress{Bound: math.Inf(-1), Open: 1}}
		}
		return report{Progress: search.Progress{Bound: math.Inf(1)}, Outcome: &search.Outcome{Status: search.Infeasible, Bound: math.Inf(1)}}
	})
	got := begin(ctx, endless, r.Split(), solver.WithProgress(func(p solver.Progress) {
		if answered.Load() > 1 && p.Open == 1 {
			cancel()
		}
	}))()
	if got.Result == nil || got.Status != solver.Interrupted || got.Gap() <= solver.DefaultGap {
		t.Errorf("got %+v, %v", got.Result, got.err)
	}
}

func TestAProblemLargerThanAMessage(t *testing.T) {
	r := newRig(t)
	r.addWorker()
	p := marketSplit(2, 8, 2)
	for k := range r.link.conn.MaxPayload() / 8 { // The solution is too large as well.
		value := math.Sqrt(float64(k))
		p.Cost, p.Kinds = append(p.Cost, 0), append(p.Kinds, model.Continuous)
		p.ColLower, p.ColUpper = append(p.ColLower, value), append(p.ColUpper, value)
	}
	begin(t.Context(), p, r.Whole())().mustMatch(t, p, easyOptimum())
	r.awaitClean()
}

func TestCancellingReachesTheWorkers(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rig, option solver.Option) {
		w := r.addWorker()
		ctx, cancel := context.WithCancel(t.Context())
		var hasSolution atomic.Bool
		wait := begin(ctx, endless, option, solver.WithSolutions(func(solver.Solution) bool { hasSolution.Store(true); return true }))
		w.await("started")
		eventually(t, "there is a solution", hasSolution.Load)
		cancel()
		if got := wait(); got.err != nil || got.Status != solver.Interrupted {
			t.Errorf("got %+v, %v", got.Result, got.err)
		}
		w.await("cancelled")
		r.awaitClean()
	})
}

func TestEndingOneJobLeavesTheOthersQueued(t *testing.T) {
	r := newRig(t)
	w := r.addWorker()
	ctx, cancel := context.WithCancel(t.Context())
	waitEndless := begin(ctx, endless, r.Whole())
	w.await("started")
	var waits []func() answer
	const others = 20
	for range others {
		waits = append(waits, begin(t.Context(), easy, r.Whole()))
	}
	stored := func() uint64 { return must(r.link.js.Stream(t.Context(), taskStream)).CachedInfo().State.LastSeq }
	eventually(t, "all are queued", func() bool { return stored() > others })
	cancel()
	waitEndless()
	for _, wait := range waits {
		wait().mustMatch(t, easy, easyOptimum())
	}
	if r.awaitClean(); stored() != others+1 {
		t.Errorf("%d tasks were sent for %d jobs", stored(), others+1)
	}
}

func TestTheJobOfAVanishedCallerExpires(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	w := r.addWorker()
	caller := must(Connect(t.Context(), testConfig(r.url)))
	defer caller.Close()
	wait := begin(t.Context(), endless, caller.Split())
	w.await("started")
	caller.link.conn.Close()
	w.await("cancelled")
	caller.Close()
	wait()
	if err := r.link.reports.Purge(t.Context()); err != nil { // These would take four leases to expire.
		t.Fatal(err)
	}
	r.awaitClean()
}

func TestTheCallerIsToldOfAbsence(t *testing.T) {
	impatient := newRig(t, func(c *Config) { c.Patience = 100 * time.Millisecond })
	for _, option := range []solver.Option{impatient.Whole(), impatient.Split()} {
		if got := begin(t.Context(), easy, option)(); !errors.Is(got.err, ErrNoWorkers) {
			t.Errorf("got %v", got.err)
		}
	}
}
