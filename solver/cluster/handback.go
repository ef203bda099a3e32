package cluster

import (
	"context"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
)

// The queue counts a task's deliveries, and a worker refuses one that has had
// too many. Only the caller can tell how many of them ended in a crash, for it is
// told of each worker that stopped in good order. It sends the task anew if the
// crashes are few. Programs that do not know these headers pass them over.
const (
	returnedHeader  = "Fathom-Returned"  // in place of numberHeader, on the notice that a task is handed back
	exhaustedHeader = "Fathom-Exhausted" // beside failureHeader: the place in the queue of a task with too many deliveries
)

// exhaustedError refuses the task at the given place in the queue.
type exhaustedError struct{ sequence uint64 }

func (exhaustedError) Error() string {
	return fmt.Sprintf("%d workers took the task and none finished it; it may need more memory than they have", mostSendings)
}

// handBack returns the task of a worker that is stopping, and first sends any solution that the caller lacks.
func (a *assignment) handBack() {
	ctx, cancel := a.attempt(context.Background())
	defer cancel()
	if a.unsent != nil {
		_ = a.sendReport(ctx, a.unsent, nil) // The next worker may find it again.
	}
	notice := a.message(reportPrefix + a.address.client)
	notice.Header.Del(numberHeader)
	notice.Header.Set(returnedHeader, strconv.Itoa(a.number))
	_, _ = a.send(ctx, notice, nil) // Without it, this counts as a crash.
	_ = a.msg.Nak()
}

// deliveries is what has become of a task at the workers.
type deliveries struct {
	returned  int    // in good order, since it was last sent
	crashes   int    // before it was last sent
	exhausted string // the place in the queue at which it was last refused
	due       bool   // it is to be sent anew
}

// noteReturn counts a notice that a task was handed back.
func (c *Client) noteReturn(h nats.Header) {
	number, err := strconv.Atoi(h.Get(returnedHeader))
	if j := c.job(h.Get(jobHeader)); j != nil && err == nil && number >= 0 && number < len(j.tasks) {
		j.mutex.Lock()
		defer j.mutex.Unlock()
		j.deliveries[number].returned++
	}
}

// retry reports whether a task that a worker found exhausted gets another sending.
func (j *job) retry(number int, sequence string) bool {
	if sequence == "" || number >= len(j.tasks) {
		return false
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	d := &j.deliveries[number]
	if d.exhausted != sequence {
		d.crashes += max(mostSendings-d.returned, 0)
		d.returned, d.exhausted, d.due = 0, sequence, d.crashes < mostSendings
		signal(j.changed)
	}
	return d.crashes < mostSendings
}

// takeDue reports once that a task is to be sent anew.
func (j *job) takeDue(number int) bool {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	d := &j.deliveries[number]
	due := d.due && !j.finished[number]
	d.due = false
	return due
}
