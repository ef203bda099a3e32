// Package work measures effort and tells long computations when to stop.
// A unit of work is about one nonzero touched.
package work

import (
	"context"
	"sync/atomic"
	"time"
)

// Meter counts work and joins the reasons to stop: a context, a deadline, a
// work limit and the verdict of an observer. Meters nest, so the simplex method
// inside a sub-MIP answers to the limits of everything around it.
//
// A Meter reads the clock itself, because a timer cannot interrupt a computation
// on a single-threaded target such as WebAssembly. A nil Meter counts nothing and
// never stops. Add, Stopped and Expired are safe on any goroutine; the other
// methods belong to the one that the Meter was given to.
type Meter struct {
	done     <-chan struct{}
	deadline time.Time

	parent  *Meter
	room    *int64 // bytes, shared with the meters within; nil without a limit
	limit   int64
	used    atomic.Int64
	refused atomic.Bool // by the limit or the observer, for good

	count   func() int64
	counted int64
	observe func() bool
}

// New returns a Meter that stops when ctx ends or at the deadline, if that is not zero.
func New(ctx context.Context, deadline time.Time) *Meter {
	if d, ok := ctx.Deadline(); ok && (deadline.IsZero() || d.Before(deadline)) {
		deadline = d
	}
	return &Meter{done: ctx.Done(), deadline: deadline}
}

// Fork returns a Meter for another goroutine, with only the context and the deadline of m.
func (m *Meter) Fork() *Meter {
	if m == nil {
		return &Meter{}
	}
	return &Meter{done: m.done, deadline: m.deadline}
}

// Sub returns a Meter for a part of the work of m. It stops when m does, and
// at a positive limit.
func (m *Meter) Sub(limit int64) *Meter {
	sub := m.Fork()
	if sub.parent, sub.limit = m, limit; m != nil {
		sub.room = m.room
	}
	return sub
}

// Track makes m count the growth of count, for loops too hot to call Add.
// The meters around m learn of it at each Used and Poll.
func (m *Meter) Track(count func() int64) { m.count = count }

// Observe has each Poll of m, or of a Meter within it, call observe. It stops m by returning false.
func (m *Meter) Observe(observe func() bool) { m.observe = observe }

// Add counts work that has been done.
func (m *Meter) Add(work int64) {
	for ; m != nil; m = m.parent {
		m.used.Add(work)
	}
}

// Used returns the work so far.
func (m *Meter) Used() int64 {
	if m == nil {
		return 0
	}
	if m.count != nil {
		now := m.count()
		m.Add(now - m.counted)
		m.counted = now
	}
	return m.used.Load()
}

// Poll applies the work limits, gives the observers their turn, and reports
// whether work may go on. Runs repeat only if the places at which it is called
// depend on work alone.
func (m *Meter) Poll() bool {
	for at := m; at != nil && !at.refused.Load(); at = at.parent {
		if at.Exhausted() || at.observe != nil && !at.observe() {
			at.refused.Store(true)
		}
	}
	return !m.Stopped()
}

// Stopped reports whether the context or the deadline ends the work, or a Poll
// has. It costs about 50 ns, so loops ask once in some thousands of operations.
func (m *Meter) Stopped() bool {
	if m == nil {
		return false
	}
	for at := m; at != nil; at = at.parent {
		if at.refused.Load() {
			return true
		}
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

// Exhausted reports whether the work has reached the limit of m itself.
func (m *Meter) Exhausted() bool { return m != nil && m.Used() >= m.limit && m.limit > 0 }
