package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// Client sends solves to a cluster. Any number of them may share it at once.
type Client struct {
	link *link
	id   string

	life     context.Context
	end      context.CancelFunc
	routines sync.WaitGroup // last as long as the client
	couriers sync.WaitGroup // one for each job, until it is cleared away

	mutex  sync.Mutex
	jobs   map[string]*job
	closed chan struct{}

	born       time.Time
	workerSeen atomic.Int64 // since born; 0 if never
}

// Connect returns a client of the cluster at c.URL. It must be closed.
func Connect(ctx context.Context, c Config) (*Client, error) {
	l, err := dial(ctx, c, "client")
	if err != nil {
		return nil, err
	}
	return newClient(l), nil
}

func newClient(l *link) *Client {
	c := &Client{link: l, id: newID(), jobs: map[string]*job{}, closed: make(chan struct{}), born: time.Now()}
	c.life, c.end = context.WithCancel(context.Background())
	c.routines.Go(c.collect)
	c.routines.Go(c.watchWorkers)
	return c
}

// Close ends the solves under way with [ErrClosed], clears their work from the
// server, and disconnects. What it cannot clear within seconds expires by itself.
func (c *Client) Close() {
	c.mutex.Lock()
	select {
	case <-c.closed:
	default:
		close(c.closed)
	}
	c.mutex.Unlock()
	c.couriers.Wait()
	c.end()
	if c.link.conn.IsConnected() {
		ctx, cancel := c.link.attempt(context.Background())
		defer cancel()
		// Both expire if this fails.
		_ = c.link.js.DeleteConsumer(ctx, reportStream, c.id)
		_ = withdraw(ctx, c.link.reports, reportPrefix+c.id)
	}
	c.link.conn.Close()
	c.routines.Wait()
}

// Whole returns an option that has one worker solve the model whole. It suits a
// batch: call Solve from as many goroutines as there are models to keep waiting
// or running. The result is that of a local solve on the worker's number of threads.
func (c *Client) Whole() solver.Option { return solver.WithBackend(backend{client: c}) }

// WholeWithin is like [Client.Whole], but the worker stops after the given time,
// with the status Interrupted. Unlike a time limit, it leaves out the wait for a worker.
func (c *Client) WholeWithin(limit time.Duration) solver.Option {
	return solver.WithBackend(backend{client: c, limit: max(limit, 1)})
}

// Split returns an option that starts the search here and, if it lasts longer
// than [Config.RampUp], spreads its subtrees over all workers. Which of several
// equally good solutions comes back can differ from run to run.
func (c *Client) Split() solver.Option { return solver.WithBackend(backend{client: c, split: true}) }

type backend struct {
	client *Client
	split  bool
	limit  time.Duration
}

// Search implements solver.Backend.
func (b backend) Search(ctx context.Context, p *model.Problem, c search.Config) *search.Outcome {
	switch {
	case p.Lazy != nil:
		return failed(p, fmt.Errorf("%w, and the model has lazy requirements", ErrCallback))
	case len(c.Heuristics.Rules) > 0:
		return failed(p, fmt.Errorf("%w, and a dive rule was given", ErrCallback))
	}
	if err := sendable(p); err != nil {
		return failed(p, err)
	}
	if err := b.client.awaitWorker(ctx, &c); err != nil {
		return failed(p, asFault(err))
	}
	if !b.split {
		t := taskFor(&c)
		t.Problem, t.TimeLimit, t.Starts, t.Known, t.Basis = p, b.limit, c.Start.Solutions, c.Known, c.Start.Basis
		return b.client.runWhole(ctx, p, &c, t)
	}
	ramp := rampUp{began: time.Now(), length: b.client.link.RampUp}
	c.Yield = func(open int) int {
		if !ramp.over(open) {
			return 0
		}
		return b.client.pieces(ctx)
	}
	return b.client.searchAndSpread(ctx, p, c, func() {})
}

// unfinished is the outcome of a search that has learnt nothing.
func unfinished(p *model.Problem) *search.Outcome {
	worst := senseOf(p).worst()
	return &search.Outcome{Status: search.Stopped, Objective: worst, Bound: -worst, RootBound: -worst}
}

func failed(p *model.Problem, err error) *search.Outcome {
	o := unfinished(p)
	o.Err = err
	return o
}

// sense is 1 for a minimisation and -1 for a maximisation.
type sense float64

func senseOf(p *model.Problem) sense {
	if p.Maximize {
		return -1
	}
	return 1
}

func (s sense) worst() float64            { return math.Inf(int(s)) }
func (s sense) beats(a, b float64) bool   { return float64(s)*a < float64(s)*b }
func (s sense) best(a, b float64) float64 { return float64(s) * min(float64(s)*a, float64(s)*b) }

// tighter returns the stronger of two bounds.
func (s sense) tighter(a, b float64) float64 { return (-s).best(a, b) }

// awaitWorker returns nil once a worker is known to be present, or the search is to stop.
func (c *Client) awaitWorker(ctx context.Context, config *search.Config) error {
	for began := time.Now(); c.silence() > min(c.link.Heartbeat, time.Second) && !config.Meter.Stopped(); {
		if err := c.absence(time.Since(began), c.link.Patience); err != nil {
			return err
		}
		const answerWait = 50 * time.Millisecond // short, since a deadline may come meanwhile
		if c.callRoll(ctx, answerWait); c.silence() > min(c.link.Heartbeat, time.Second) {
			pause(ctx, pollInterval)
		}
	}
	return c.absence(0, c.link.Patience)
}

// absence says why a solve cannot go on, if workers have been missing for longer than allowed.
func (c *Client) absence(missing, allowed time.Duration) error {
	select {
	case <-c.closed:
		return ErrClosed
	default:
	}
	switch err := c.link.refusal(); {
	case err != nil:
		return err
	case missing <= allowed:
		return nil
	case !c.link.conn.IsConnected():
		return fmt.Errorf("%w; gave up after %v", ErrUnreachable, allowed)
	}
	return fmt.Errorf("%w; gave up after %v (\"fathom-cluster work\" starts one)", ErrNoWorkers, allowed)
}

// silence returns the time since the last sign of a worker.
func (c *Client) silence() time.Duration {
	if seen := c.workerSeen.Load(); seen > 0 {
		return time.Since(c.born) - time.Duration(seen)
	}
	return math.MaxInt64
}

func (c *Client) sawWorker() { c.workerSeen.Store(max(int64(time.Since(c.born)), 1)) }

func (c *Client) callRoll(ctx context.Context, wait time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	if _, err := c.link.conn.RequestWithContext(ctx, rollCall, nil); err == nil {
		c.sawWorker()
	}
}

// watchWorkers keeps workerSeen current, also where an answer takes longer than awaitWorker waits.
func (c *Client) watchWorkers() {
	for pause(c.life, min(c.link.Heartbeat, time.Second)/2) {
		c.callRoll(c.life, ackBeats*c.link.Heartbeat)
	}
}

// collect hands the workers' reports to their jobs.
func (c *Client) collect() {
	l := c.link
	in := inlet{link: l, create: func(ctx context.Context) (jetstream.Consumer, error) {
		if _, err := l.provision(ctx); err != nil {
			return nil, err
		}
		ctx, cancel := l.attempt(ctx)
		defer cancel()
		return l.js.CreateOrUpdateConsumer(ctx, reportStream, jetstream.ConsumerConfig{
			Durable: c.id, FilterSubject: reportPrefix + c.id, AckPolicy: jetstream.AckExplicitPolicy,
			AckWait: ackBeats * l.Heartbeat, InactiveThreshold: leaseBeats * l.Heartbeat,
		})
	}}
	for c.life.Err() == nil {
		if msg, _ := in.next(c.life); msg != nil && c.deliver(msg) {
			_ = msg.Ack() // If this is lost the report comes again, which does no harm.
		}
	}
}

func (c *Client) job(id string) *job {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.jobs[id]
}

// deliver reports whether it is done with the message.
func (c *Client) deliver(msg jetstream.Msg) bool {
	from, ok := addressOf(msg.Headers())
	if !ok {
		c.noteReturn(msg.Headers())
		return true
	}
	c.sawWorker()
	if j := c.job(from.job); j != nil && !j.retry(from.number, msg.Headers().Get(exhaustedHeader)) {
		n := news{number: from.number}
		if failure := msg.Headers().Get(failureHeader); failure != "" {
			n.err = fmt.Errorf("cluster: a worker says: %s", failure)
		} else if n.report, n.err = receive(c.life, c.link, from.job, msg, decodeReport); errors.As(n.err, new(malformedError)) {
			n.err = fmt.Errorf("cluster: a worker's report is malformed: %w", n.err)
		} else if n.err != nil {
			return errors.Is(n.err, jetstream.ErrObjectNotFound) // The courier notices if it mattered.
		}
		j.post(n)
	}
	if name := msg.Headers().Get(blobHeader); name != "" {
		_ = c.link.dropBlob(c.life, name) // Workers sweep up what is left.
	}
	return true
}
