package portfolio

import (
	"math"
	"sync/atomic"
)

// Never is the time of a clock whose thread has left, and of a thread that is not waiting.
const Never = math.MaxInt64

// Clocks orders threads' access to shared state by the work that each has
// done, not by real time, so a run repeats exactly (Olszewski, Ansel and
// Amarasinghe, "Kendo: efficient deterministic multithreading in software").
// It is a thread's turn while its clock is the earliest.
type Clocks []clock

type clock struct {
	now, waitingAt atomic.Int64
	wake           chan struct{}
	_              [40]byte // one cache line a thread
}

// NewClocks returns clocks at zero.
func NewClocks(threads int) Clocks {
	c := make(Clocks, threads)
	for id := range c {
		c[id].waitingAt.Store(Never)
		c[id].wake = make(chan struct{}, 1)
	}
	return c
}

// Advance moves a thread's clock forward, which ends its turn if it had one.
func (c Clocks) Advance(id int, now int64) {
	before := c[id].now.Load()
	if now <= before {
		return
	}
	c[id].now.Store(now)
	for other := range c {
		if at := c[other].waitingAt.Load(); before <= at && at <= now && at != Never {
			select {
			case c[other].wake <- struct{}{}:
			default:
			}
		}
	}
}

// Await blocks until it is the thread's turn. Ties go to the lower id.
func (c Clocks) Await(id int) {
	now := c[id].now.Load()
	c[id].waitingAt.Store(now)
	for other := 0; other < len(c); {
		if theirs := c[other].now.Load(); theirs > now || theirs == now && other >= id {
			other++
		} else {
			<-c[id].wake
		}
	}
	c[id].waitingAt.Store(Never)
}

// Now returns a thread's time.
func (c Clocks) Now(id int) int64 { return c[id].now.Load() }
