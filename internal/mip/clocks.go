package mip

import (
	"math"
	"sync/atomic"
)

// never is the time of a clock whose worker has left, and of a worker that is not waiting.
const never = math.MaxInt64

// clocks orders workers' access to shared state by the work that each has
// done, not by real time, so a run repeats exactly (Olszewski, Ansel and
// Amarasinghe, "Kendo: efficient deterministic multithreading in software").
// It is a worker's turn while its clock is the earliest.
type clocks []clock

type clock struct {
	now, waitingAt atomic.Int64
	wake           chan struct{}
	_              [40]byte // one cache line a worker
}

func newClocks(workers int) clocks {
	c := make(clocks, workers)
	for id := range c {
		c[id].waitingAt.Store(never)
		c[id].wake = make(chan struct{}, 1)
	}
	return c
}

// advance moves a worker's clock forward, which ends its turn if it had one.
func (c clocks) advance(id int, now int64) {
	before := c[id].now.Load()
	if now <= before {
		return
	}
	c[id].now.Store(now)
	for other := range c {
		if at := c[other].waitingAt.Load(); before <= at && at <= now && at != never {
			select {
			case c[other].wake <- struct{}{}:
			default:
			}
		}
	}
}

// await blocks until it is the worker's turn. Ties go to the lower id.
func (c clocks) await(id int) {
	now := c[id].now.Load()
	c[id].waitingAt.Store(now)
	for other := 0; other < len(c); {
		if theirs := c[other].now.Load(); theirs > now || theirs == now && other >= id {
			other++
		} else {
			<-c[id].wake
		}
	}
	c[id].waitingAt.Store(never)
}
