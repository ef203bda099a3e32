// Package limit tells long computations when to stop.
package limit

import (
	"context"
	"time"
)

// Watch joins a context and a deadline. It reads the clock itself, because a
// timer cannot interrupt a computation on a single-threaded target such as
// WebAssembly. A nil Watch never stops. It is safe for concurrent use.
type Watch struct {
	done     <-chan struct{}
	deadline time.Time
}

// New returns a Watch that stops when ctx ends or at the deadline, if that is not zero.
func New(ctx context.Context, deadline time.Time) *Watch {
	if d, ok := ctx.Deadline(); ok && (deadline.IsZero() || d.Before(deadline)) {
		deadline = d
	}
	return &Watch{done: ctx.Done(), deadline: deadline}
}

// Stopped reports whether work should end. It costs about 50 ns, so loops ask
// once in some thousands of operations.
func (w *Watch) Stopped() bool {
	if w == nil {
		return false
	}
	select {
	case <-w.done:
		return true
	default:
		return w.Expired()
	}
}

// Expired reports whether the deadline has passed.
func (w *Watch) Expired() bool {
	return w != nil && !w.deadline.IsZero() && time.Until(w.deadline) <= 0
}
