package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// courier keeps a job alive on the server. Whatever goes missing there, through
// a restart, a lost disk or a lease that ran out, it sends again.
type courier struct {
	*job
	link     *link
	parcels  []parcel // one for each task
	hasBlobs bool
}

// parcel is how a task's sending stands.
type parcel struct {
	sendings int
	losses   int    // sendings that went missing
	due      bool   // it has been handed back so often that the queue must count afresh
	sequence uint64 // its place in the queue
	misses   int    // checks in a row that found it neither queued nor finished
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
	for k := range c.parcels {
		p := &c.parcels[k]
		if p.due = p.due || c.takeDue(k); p.sendings > 0 && p.misses < missesToResend && !p.due {
			continue
		}
		if !p.due && p.losses+1 >= mostSendings {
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
	queue, err := stream.Consumer(ctx, workerGroup)
	if err != nil {
		return err
	}
	passed := queue.CachedInfo().AckFloor.Stream // Nothing up to here will be delivered again, even if it is stored.
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for k := range c.parcels {
		p := &c.parcels[k]
		if p.misses++; c.finished[k] || p.sequence > passed && info.State.Subjects[c.address(k).subject()] > 0 {
			p.misses = 0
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
	data, err := encodeProblem(c.shared)
	if err != nil {
		return err
	}
	return c.link.putBlob(ctx, sharedBlob(c.id), data)
}

func (c *courier) sendTask(ctx context.Context, k int) error {
	body, err := encodeTask(&c.tasks[k])
	if err != nil {
		return err
	}
	to := c.address(k)
	msg := to.message(to.subject())
	msg.Header.Set(versionHeader, versionFor(cmp.Or(c.tasks[k].Problem, c.shared)))
	// The server drops a repeat of this sending, in case only its answer was lost.
	msg.Header.Set(jetstream.MsgIDHeader, fmt.Sprint(to.subject(), ".", c.parcels[k].sendings))
	sequence, err := c.link.send(ctx, msg, body)
	c.hasBlobs = c.hasBlobs || err != nil || msg.Header.Get(blobHeader) != ""
	if err == nil {
		p := &c.parcels[k]
		if p.sendings > 0 && !p.due {
			p.losses++
		}
		*p = parcel{sendings: p.sendings + 1, losses: p.losses, sequence: sequence}
	}
	return err
}

// clear ends the job for the workers, and removes it from the server. If that
// fails the lease runs out, and the workers do it.
func (c *courier) clear() {
	ctx, cancel := c.link.attempt(context.Background())
	defer cancel()
	err := c.link.jobs.Delete(ctx, c.id)
	c.mutex.Lock()
	finished := slices.Clone(c.finished)
	c.mutex.Unlock()
	for k, parcel := range c.parcels {
		if err == nil && (!finished[k] || parcel.sendings > 1) { // A worker removes the task that it finishes.
			err = withdraw(ctx, c.link.tasks, c.address(k).subject())
		}
	}
	if err == nil && c.hasBlobs {
		err = c.link.dropBlobs(ctx, func(job string) bool { return job == c.id })
	}
	if err != nil {
		c.link.Logger.Warn("a job is left to expire", "job", c.id, "cause", err)
	}
}
