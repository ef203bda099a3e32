package cli

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// echoTime is how long a further signal counts as a copy of the first. Programs
// such as timeout send one to the process, and one to its group.
const echoTime = 500 * time.Millisecond

// Interruptible returns a context that Ctrl-C, SIGTERM or a hang-up ends. A
// later Ctrl-C or SIGTERM ends the process.
func Interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	// A closing terminal hangs up more than once, and nohup asks not to hear of it.
	stopHangUps := context.CancelFunc(func() {})
	if heeded := slices.DeleteFunc(hangUps(), signal.Ignored); len(heeded) > 0 {
		ctx, stopHangUps = signal.NotifyContext(ctx, heeded...)
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(echoTime, stop) })
	return ctx, func() { stop(); stopHangUps() }
}
