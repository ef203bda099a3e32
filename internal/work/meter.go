// Package work measures effort and tells long computations when to stop.
// A unit of work is about one nonzero touched.
package work

import (
	"context"
	"sync/atomic"
	"time"
)

// Meter counts work and joins the reasons to stop: a context, a deadline and
// the verdict of an observer. It reads the clock itself, because a timer cannot
// interrupt a computation on a single-threaded target such as WebAssembly.
// A nil Meter counts nothing and never stops. It is safe for concurrent use.
type Meter struct {
	done     <-chan struct{}
	deadline time.Time
	used     atomic.Int64
}

// New returns a Meter that stops when ctx ends or at the deadline, if that is not zero.
func New(ctx context.Context, deadline time.Time) *Meter {
	if d, ok := ctx.Deadline(); ok && (deadline.IsZero() || d.Before(deadline)) {
		deadline = d
	}
	return &Meter{done: ctx.Done(), deadline: deadline}
}

// Add counts work that has been done.
func (m *Meter) Add(work int64) {
	if m != nil {
		m.used.Add(work)
	}
}

// Stopped reports whether work should end. It costs about 50 ns, so loops ask
// once in some thousands of operations.
func (m *Meter) Stopped() bool {
	if m == nil {
		return false
	}
	select {
	case <-m.done:
		return true
	default:
		return m.Expired()
	}
}

// Expired reports whether the deadline has passed.
func (m *Meter) Expired() bool {
	return m != nil && !m.deadline.IsZero() && time.Until(m.deadline) <= 0
}
