package cluster

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// pollInterval is how often a waiting search looks at its deadline.
	pollInterval = 20 * time.Millisecond
	// mostSendings is how often a task is lost, or a worker with it, before it is taken to be the fault itself.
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

	mutex      sync.Mutex
	inbox      []news
	finished   []bool // a task's last report has come
	deliveries []deliveries
	cutoff     []byte

	arrived, changed chan struct{} // of inbox, and of cutoff or deliveries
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
		deliveries: make([]deliveries, len(tasks)), arrived: make(chan struct{}, 1), changed: make(chan struct{}, 1),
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
		courier := courier{job: j, link: c.link, parcels: make([]parcel, len(tasks))}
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

// next returns the news that comes within pollInterval. The error is errStopped if the meter says so.
func (j *job) next(ctx context.Context, meter *work.Meter) ([]news, error) {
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
	if meter.Stopped() || ctx.Err() != nil {
		return all, errStopped
	}
	return all, j.client.absence(j.client.silence(), j.client.link.Outage)
}
