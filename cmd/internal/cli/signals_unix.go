//go:build unix

package cli

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// hangUps are the signals of a lost terminal, and of a batch system's limit on CPU time.
func hangUps() []os.Signal { return []os.Signal{syscall.SIGHUP, syscall.SIGXCPU} }

// OutliveReaders makes a write to a closed standard stream fail, and not end the process.
func OutliveReaders() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// readerLeft reports whether a write failed because a pipe was closed.
func readerLeft(err error) bool { return errors.Is(err, syscall.EPIPE) }
