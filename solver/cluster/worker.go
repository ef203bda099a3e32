package cluster

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/model"
)

// Capacity says how much of its machine a worker uses.
type Capacity struct {
	// Slots is the number of tasks that it runs at once. The default fills the machine's cores.
	Slots int
	// Threads is the number of threads for each task. The default is 1.
	Threads int
}

// worker is one process that takes tasks.
type worker struct {
	*link
	client  *Client // for the pieces of subtrees that are split here
	threads int
	running sync.WaitGroup

	mutex     sync.Mutex
	sharedJob string // the job whose shared problem was fetched last
	shared    *model.Problem
}

// Work takes tasks from the cluster until ctx ends. It then hands back those
// that are unfinished, and returns nil. It outlasts any outage of the server.
func Work(ctx context.Context, c Config, capacity Capacity) error {
	const most = 1024 // far above any use
	if min(capacity.Slots, capacity.Threads) < 0 || max(capacity.Slots, capacity.Threads) > most {
		return errors.New("cluster: slots and threads must be from 1 to 1024")
	}
	l, err := dial(ctx, c, "worker")
	if err != nil {
		return err
	}
	w := &worker{link: l, client: newClient(l), threads: cmp.Or(capacity.Threads, 1)}
	defer w.client.Close()
	// A caller that gets no answer asks again.
	if _, err := l.conn.QueueSubscribe(rollCall, workerGroup, func(msg *nats.Msg) { _ = msg.Respond(nil) }); err != nil {
		return err
	}
	slots := cmp.Or(capacity.Slots, max(runtime.GOMAXPROCS(0)/w.threads, 1))
	l.Logger.Info("working", "slots", slots, "threads", w.threads)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for range slots {
		w.running.Go(func() { w.fillSlot(ctx) })
	}
	for swept := time.Now(); pause(ctx, l.Heartbeat); {
		if err = l.refusal(); err != nil {
			cancel()
		} else if time.Since(swept) > leaseBeats*l.Heartbeat {
			swept = time.Now()
			w.sweep(ctx)
		}
	}
	w.running.Wait()
	return err
}

// fillSlot runs one search after another. A task that has been split waits for its pieces without a slot.
func (w *worker) fillSlot(ctx context.Context) {
	in := inlet{link: w.link, create: w.provision}
	for ctx.Err() == nil {
		switch msg, idle := in.next(ctx); {
		case msg != nil:
			free := make(chan struct{})
			w.running.Go(func() { w.handle(ctx, msg, sync.OnceFunc(func() { close(free) })) })
			<-free
		case idle:
			_ = w.conn.Publish(idleAnnounced, nil) // It is repeated while it is true.
		}
	}
}

// sharedProblem returns the valid problem of which a job's tasks are subtrees.
func (w *worker) sharedProblem(ctx context.Context, job string) (*model.Problem, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.sharedJob == job {
		return w.shared, nil
	}
	data, err := w.getBlob(ctx, sharedBlob(job))
	if err != nil {
		return nil, err
	}
	p, err := decodeProblem(data)
	if err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, malformedError{err}
	}
	w.sharedJob, w.shared = job, p
	return p, nil
}

// sweep removes the objects of jobs whose callers went away without doing so.
func (w *worker) sweep(ctx context.Context) {
	ctx, cancel := w.attempt(ctx)
	defer cancel()
	err := w.dropBlobs(ctx, func(job string) bool {
		_, err := w.jobs.Get(ctx, job)
		return errors.Is(err, jetstream.ErrKeyNotFound)
	})
	if err != nil {
		w.Logger.Debug("cannot sweep", "cause", err)
	}
}

// dropBlobs removes the objects of the jobs that are picked.
func (l *link) dropBlobs(ctx context.Context, pick func(job string) bool) error {
	all, err := l.blobs.List(ctx, jetstream.ListObjectsShowDeleted())
	if errors.Is(err, jetstream.ErrNoObjectsFound) {
		return nil
	}
	for _, info := range all {
		if job, _, _ := strings.Cut(info.Name, "."); pick(job) {
			err = errors.Join(err, l.dropBlob(ctx, info.Name))
		}
	}
	return err
}
