package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// reportSpacing is the least time between two reports on a task. A task shorter
// than this sends only its last, and never watches its job.
const reportSpacing = 50 * time.Millisecond

var errJobEnded = errors.New("the job has ended")

// assignment is a task in the hands of a worker.
type assignment struct {
	*worker
	address
	msg    jetstream.Msg
	cancel context.CancelCauseFunc
	cutoff atomic.Pointer[float64]

	newsMutex sync.Mutex
	unsent    *report
	latest    search.Progress
}

// handle sees a message from the queue through, and calls release once it needs no more computing.
func (w *worker) handle(ctx context.Context, msg jetstream.Msg, release func()) {
	defer release()
	from, ok := addressOf(msg.Headers())
	if !ok {
		w.Logger.Warn("dropped a message that is no task")
		_ = msg.Term() // If an answer to the queue is lost, the message comes again.
		return
	}
	ctx, cancel := context.WithCancelCause(ctx)
	a := &assignment{worker: w, address: from, msg: msg, cancel: cancel}
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer cancel(nil)
	helpers.Go(func() { a.followJob(ctx) })
	helpers.Go(func() { a.sendNews(ctx) })

	log := w.Logger.With("job", a.job, "task", a.number)
	last, err := a.solve(ctx, release)
	release()
	if ctx.Err() == nil && !isPassing(err) {
		if err != nil {
			log.Warn("refused", "cause", err)
		}
		err = a.sendLast(ctx, last, err)
	}
	switch {
	case context.Cause(ctx) == errJobEnded:
		log.Info("cancelled")
		_ = msg.Ack()
	case errors.Is(err, jetstream.ErrObjectNotFound): // The caller sends it again, with its problem.
		_ = msg.Ack()
	case ctx.Err() != nil:
		helpers.Wait()
		a.handBack()
		log.Info("handed back")
	case err != nil:
		log.Warn("handed back", "cause", err)
		_ = msg.NakWithDelay(w.Heartbeat)
	default:
		_ = msg.Ack()
	}
}

// passingError marks trouble with the connection, which is no fault of the task.
type passingError struct{ error }

func (e passingError) Unwrap() error { return e.error }

func isPassing(err error) bool {
	return errors.As(err, new(passingError)) || IsDown(err)
}

// solve does the task, and returns its last report.
func (a *assignment) solve(ctx context.Context, release func()) (last *report, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			last, err = nil, fmt.Errorf("the search panicked: %v", cause)
		}
	}()
	if err := a.readJob(ctx); err != nil {
		return nil, passingError{err}
	}
	if meta, err := a.msg.Metadata(); err == nil && meta.NumDelivered > mostSendings {
		return nil, exhaustedError{meta.Sequence.Stream}
	}
	t, p, config, err := a.unpack(ctx)
	if errors.As(err, new(malformedError)) {
		return nil, fmt.Errorf("the task is malformed: %w", err)
	} else if err != nil {
		return nil, passingError{err}
	}

	began := time.Now()
	var deadline time.Time
	if t.TimeLimit > 0 {
		deadline = began.Add(t.TimeLimit)
	}
	a.latest = progressOf(unfinished(p))
	config.Meter, config.Threads, config.OnSolution, config.OnProgress = work.New(ctx, deadline), a.threads, a.noteSolution, a.noteProgress
	split := splitter{assignment: a, ramp: rampUp{began, a.RampUp}}
	defer split.stopListening()
	if t.Subtree != nil {
		config.Cutoff, config.Yield = a.knownCutoff, func(open int) int { return split.yield(ctx, open) }
	}
	a.Logger.Info("started", "job", a.job, "task", a.number, "rows", p.NumRows(), "columns", p.NumCols())
	o := a.worker.client.searchAndSpread(ctx, p, config, release)
	if o.Err != nil || ctx.Err() != nil {
		return nil, o.Err
	}
	a.Logger.Info("finished", "job", a.job, "task", a.number, "nodes", o.Nodes, "seconds", time.Since(began).Seconds())

	last = &report{Progress: progressOf(o), Outcome: o}
	last.Progress.Time = time.Since(began)
	if o.X != nil {
		last.Solution, o.X = &found{o.X, o.Objective, o.Source}, nil
	}
	if t.Subtree != nil {
		o.History, o.Start.Basis, o.Duals, o.ReducedCosts, o.FarkasRay = nil, nil, nil, nil, nil
	}
	return last, nil
}

// unpack fetches and checks everything that the task needs.
func (a *assignment) unpack(ctx context.Context) (t *task, p *model.Problem, c search.Config, err error) {
	if t, err = receive(ctx, a.link, a.job, a.msg, decodeTask); err != nil {
		return nil, nil, c, err
	}
	if p = t.Problem; t.Subtree != nil {
		if p, err = a.sharedProblem(ctx, a.job); err != nil {
			return nil, nil, c, err
		}
		p, err = confined(p, t.Subtree)
	} else if p == nil {
		err = errors.New("it has no problem")
	}
	if err == nil {
		err = p.Validate()
	}
	if err == nil {
		c, err = t.config(p)
	}
	if err != nil {
		return nil, nil, c, malformedError{err}
	}
	return t, p, c, nil
}

// readJob learns the cutoff, or cancels the task if its job is gone.
func (a *assignment) readJob(ctx context.Context) error {
	ctx, cancel := a.attempt(ctx)
	defer cancel()
	entry, err := a.jobs.Get(ctx, a.job)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		a.cancel(errJobEnded)
	} else if err == nil {
		a.observe(entry)
	}
	return err
}

func (a *assignment) observe(entry jetstream.KeyValueEntry) {
	if entry.Operation() != jetstream.KeyValuePut {
		a.cancel(errJobEnded)
	} else if value, known := decodeCutoff(entry.Value()); known {
		a.cutoff.Store(&value)
	}
}

func (a *assignment) knownCutoff() (value float64, known bool) {
	if cutoff := a.cutoff.Load(); cutoff != nil {
		return *cutoff, true
	}
	return 0, false
}

// followJob keeps the task from going to another worker, and watches its job's
// key. It also reads the key at each beat, since no watch hears of an expiry.
func (a *assignment) followJob(ctx context.Context) {
	if !pause(ctx, reportSpacing) {
		return
	}
	var helpers sync.WaitGroup
	defer helpers.Wait()
	helpers.Go(func() {
		for pause(ctx, a.Heartbeat) {
			_ = a.msg.InProgress() // At worst the task is done twice.
		}
	})
	helpers.Go(func() {
		for pause(ctx, a.Heartbeat) {
			_ = a.readJob(ctx) // The next beat tries again.
		}
	})
	watcher, err := a.jobs.Watch(ctx, a.job)
	if err != nil {
		return
	}
	defer watcher.Stop() //nolint:errcheck // The server drops an abandoned watch.
	for {
		select {
		case <-ctx.Done():
			return
		case entry, open := <-watcher.Updates():
			if !open {
				return
			} else if entry != nil {
				a.observe(entry)
			}
		}
	}
}

func (a *assignment) noteSolution(x []float64, objective float64, source string) bool {
	a.newsMutex.Lock()
	defer a.newsMutex.Unlock()
	a.unsent = &report{Progress: a.latest, Solution: &found{append([]float64{}, x...), objective, source}}
	return true
}

func (a *assignment) noteProgress(moment search.Progress) {
	a.newsMutex.Lock()
	defer a.newsMutex.Unlock()
	if a.unsent == nil {
		a.unsent = &report{}
	}
	a.latest, a.unsent.Progress = moment, moment
}

// sendNews sends the newest solution and progress, so that the search never waits for the network.
func (a *assignment) sendNews(ctx context.Context) {
	for pause(ctx, reportSpacing) {
		a.newsMutex.Lock()
		r := a.unsent
		a.unsent = nil
		a.newsMutex.Unlock()
		if r == nil || a.sendReport(ctx, r, nil) == nil {
			continue
		}
		a.newsMutex.Lock()
		if a.unsent == nil {
			a.unsent = r
		} else if a.unsent.Solution == nil {
			a.unsent.Solution = r.Solution
		}
		a.newsMutex.Unlock()
	}
}

// sendLast sends the last report, or the failure, for as long as a caller would wait for it.
func (a *assignment) sendLast(ctx context.Context, r *report, failure error) error {
	for began := time.Now(); ; {
		if err := a.sendReport(ctx, r, failure); err == nil || time.Since(began) > a.Outage || !pause(ctx, retryPause) {
			return err
		}
	}
}

func (a *assignment) sendReport(ctx context.Context, r *report, failure error) (err error) {
	var body []byte
	msg := a.message(reportPrefix + a.address.client)
	if failure != nil {
		quoted := strconv.QuoteToASCII(fmt.Sprintf("%.300s", failure)) // A header is one short line.
		msg.Header.Set(failureHeader, quoted[1:len(quoted)-1])
		if e, ok := errors.AsType[exhaustedError](failure); ok {
			msg.Header.Set(exhaustedHeader, strconv.FormatUint(e.sequence, 10))
		}
	} else if body, err = encodeReport(r); err != nil {
		return err
	}
	_, err = a.send(ctx, msg, body)
	return err
}

// splitter decides when a subtree is split again: once it has run long, and a
// worker has nothing to do. Searches that are ready listen as one queue group,
// so that each idle worker's call makes just one of them split.
type splitter struct {
	*assignment
	ramp      rampUp
	listening *nats.Subscription
	called    atomic.Bool
}

func (s *splitter) yield(ctx context.Context, open int) int {
	switch {
	case !s.ramp.over(open):
		s.stopListening()
	case s.called.Load():
		s.stopListening()
		return s.worker.client.pieces(ctx)
	case s.listening == nil:
		// If this fails, the next call tries again.
		s.listening, _ = s.conn.QueueSubscribe(idleAnnounced, workerGroup, func(*nats.Msg) { s.called.Store(true) })
	}
	return 0
}

func (s *splitter) stopListening() {
	if s.listening != nil {
		_ = s.listening.Unsubscribe() // It fails only on a closed connection.
		s.listening = nil
		s.called.Store(false)
	}
}
