package cli

import (
	"context"
	"errors"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/fathom-mip/fathom/internal/search"
)

// ballast is never touched, so it takes addresses and no memory.
var ballast []byte

// PaceCollector lets garbage grow to 6 MiB plus a fifth of the live heap. A small
// solve then hardly collects, and a large one, whose arrays have few pointers to
// follow, does not take twice its memory. It yields to GOGC and GOMEMLIMIT.
func PaceCollector() {
	if ballast == nil && os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, 30<<20)
		debug.SetGCPercent(20)
	}
}

// guardMemory backs the solver's estimate of its memory with what only the owner
// of a process can do. It has garbage collected before the heap grows by a
// quarter more than limit, and ends the context if live memory grows by as much.
// done lifts the guard, and reports whether it ended the context.
func guardMemory(ctx context.Context, limit int64) (guarded context.Context, done func() bool) {
	const interval, runtimeBytes = 20 * time.Millisecond, 16 << 20
	if limit <= 0 || limit > math.MaxInt64/4 {
		return ctx, func() bool { return false }
	}
	runtime.GC()
	most := liveHeap() + limit + limit/4 + search.MemoryAllowance
	before := debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), most+runtimeBytes))
	guarded, cancel := context.WithCancelCause(ctx)
	outgrown := errors.New("the memory limit was reached")
	go func() {
		for tick := time.Tick(interval); guarded.Err() == nil; <-tick {
			if liveHeap() > most {
				cancel(outgrown)
			}
		}
	}()
	return guarded, func() bool {
		cancel(nil)
		debug.SetMemoryLimit(before)
		return context.Cause(guarded) == outgrown
	}
}

// liveHeap returns the bytes that the last collection found alive.
func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
