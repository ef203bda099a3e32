package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fathom-mip/fathom/internal/limit"
	"github.com/fathom-mip/fathom/model"
)

const (
	// pollInterval is how often a waiting search looks at its deadline.
	pollInterval = 20 * time.Millisecond
	// mostSendings is how often a task is sent, or delivered, before it is taken to be the fault itself.
	mostSendings = 10
)

// news is a report about a task, or the reason why its job must fail.
type news struct {
	number int
	*report
	err error
}

// job is a set of tasks on their way. The search reads news and never waits for
// the server. A courier, on a goroutine of its own, brings the server in line with it.
type job struct {
	client *Client
	id     string
	shared *model.Problem // nil if the task holds the problem
	tasks  []task
	stop   context.CancelFunc

	mutex    sync.Mutex
	inbox    []news
	finished []bool // a task's last report has come
	cutoff   []byte

	arrived, changed chan struct{} // of inbox and of cutoff
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// start sends off a job, which lasts until its stop is called.
func (c *Client) start(shared *model.Problem, tasks []task, cutoff float64) (*job, error) {
	j := &job{
		client: c, id: newID(), shared: shared, tasks: tasks, finished: make([]bool, len(tasks)), cutoff: encodeCutoff(cutoff),
		arrived: make(chan struct{}, 1), changed: make(chan struct{}, 1),
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err := c.absence(0, 0); err != nil {
		return nil, err
	}
	var ctx context.Context
	ctx, j.stop = context.WithCancel(c.life)
	c.jobs[j.id] = j
	c.couriers.Go(func() {
		courier := courier{job: j, link: c.link, sendings: make([]int, len(tasks)), misses: make([]int, len(tasks))}
		courier.run(ctx)
		c.mutex.Lock()
		delete(c.jobs, j.id)
		c.mutex.Unlock()
		courier.clear()
	})
	return j, nil
}

// post passes news to the search. Once a task is finished, a second delivery of it has nothing to add.
func (j *job) post(n news) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if n.number >= len(j.tasks) || j.finished[n.number] {
		return
	}
	j.finished[n.number] = n.err != nil || n.Outcome != nil
	j.inbox = append(j.inbox, n)
	signal(j.arrived)
}

func (j *job) setCutoff(value float64) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.cutoff = encodeCutoff(value)
	signal(j.changed)
}

var errStopped = errors.New("stopped")

// next returns the news that comes within pollInterval. The error is errStopped if the watch says so.
func (j *job) next(ctx context.Context, watch *limit.Watch) ([]news, error) {
	select {
	case <-j.arrived:
	case <-ctx.Done():
	case <-time.After(pollInterval):
	}
	j.mutex.Lock()
	all := j.inbox
	j.inbox = nil
	j.mutex.Unlock()
	for k, n := range all {
		if n.err != nil {
			return all[:k], n.err
		}
	}
	if watch.Stopped() || ctx.Err() != nil {
		return all, errStopped
	}
	return all, j.client.absence(j.client.silence(), j.client.link.Outage)
}

// courier keeps a job alive on the server. Whatever goes missing there, through
// a restart, a lost disk or a lease that ran out, it sends again.
type courier struct {
	*job
	link     *link
	sendings []int
	misses   []int // checks in a row that found the task neither stored nor finished
	hasBlobs bool
}

// missesToResend leaves a task's last report, which is sent before the task is removed, time to arrive.
const missesToResend = 3

func (c *courier) run(ctx context.Context) {
	renewal := time.NewTicker(renewBeats * c.link.Heartbeat)
	defer renewal.Stop()
	var refusedSince time.Time
	for check := false; ctx.Err() == nil; {
		err := c.sync(ctx, check)
		if err != nil {
			// A server that is there, and goes on refusing, has run out of room or of goodwill.
			if refusedSince.IsZero() || !c.link.conn.IsConnected() {
				refusedSince = time.Now()
			} else if time.Since(refusedSince) > c.link.Outage {
				c.fail(fmt.Errorf("cluster: the server does not take the job: %w", err))
			}
			pause(ctx, retryPause)
			continue
		}
		refusedSince = time.Time{}
		select {
		case <-ctx.Done():
		case <-c.changed:
			check = false
		case <-renewal.C:
			check = true
		}
	}
}

func (c *courier) fail(err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.inbox = append(c.inbox, news{err: err})
	signal(c.arrived)
}

// sync renews the job's lease with its cutoff, and sends the tasks that are due.
func (c *courier) sync(ctx context.Context, check bool) error {
	c.mutex.Lock()
	cutoff := c.cutoff
	c.mutex.Unlock()
	brief, cancel := c.link.attempt(ctx)
	defer cancel()
	if _, err := c.link.jobs.Put(brief, c.id, cutoff); err != nil {
		return err
	}
	if check {
		if err := c.countMisses(brief); err != nil {
			return err
		}
	}
	sharedIsThere := c.shared == nil
	for k := range c.tasks {
		if c.sendings[k] > 0 && c.misses[k] < missesToResend {
			continue
		}
		if c.sendings[k] >= mostSendings {
			c.fail(fmt.Errorf("cluster: a task was lost %d times", mostSendings))
			return nil
		}
		if !sharedIsThere {
			if err := c.share(ctx); err != nil {
				return err
			}
			sharedIsThere = true
		}
		if err := c.sendTask(ctx, k); err != nil {
			return err
		}
	}
	return nil
}

func (c *courier) countMisses(ctx context.Context) error {
	// A handle caches what it learns, so couriers cannot share one.
	stream, err := c.link.js.Stream(ctx, taskStream)
	if err != nil {
		return err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(taskPrefix+c.id+".*"))
	if err != nil {
		return err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for k := range c.tasks {
		if c.misses[k]++; c.finished[k] || info.State.Subjects[c.address(k).subject()] > 0 {
			c.misses[k] = 0
		}
	}
	return nil
}

func (c *courier) address(number int) address { return address{c.client.id, c.id, number} }

func (c *courier) share(ctx context.Context) error {
	c.hasBlobs = true
	if _, err := c.link.blobInfo(ctx, sharedBlob(c.id)); !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	data, err := encode(c.shared)
	if err != nil {
		return err
	}
	return c.link.putBlob(ctx, sharedBlob(c.id), data)
}

func (c *courier) sendTask(ctx context.Context, k int) error {
	body, err := encode(&c.tasks[k])
	if err != nil {
		return err
	}
	to := c.address(k)
	msg := to.message(to.subject())
	// The server drops a repeat of this sending, in case only its answer was lost.
	msg.Header.Set(jetstream.MsgIDHeader, fmt.Sprint(to.subject(), ".", c.sendings[k]))
	err = c.link.send(ctx, msg, body)
	c.hasBlobs = c.hasBlobs || err != nil || msg.Header.Get(blobHeader) != ""
	if err == nil {
		c.sendings[k], c.misses[k] = c.sendings[k]+1, 0
	}
	return err
}

// clear ends the job for the workers, and removes it from the server. If that
// fails the lease runs out, and the workers do it.
func (c *courier) clear() {
	ctx, cancel := c.link.attempt(context.Background())
	defer cancel()
	err := errors.Join(c.link.jobs.Delete(ctx, c.id), c.link.tasks.Purge(ctx, jetstream.WithPurgeSubject(taskPrefix+c.id+".*")))
	if err == nil && c.hasBlobs {
		err = c.link.dropBlobs(ctx, func(job string) bool { return job == c.id })
	}
	if err != nil {
		c.link.Logger.Warn("a job is left to expire", "job", c.id, "cause", err)
	}
}
