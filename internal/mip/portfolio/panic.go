package portfolio

import (
	"fmt"
	"runtime/debug"
)

// Panic is a panic on a thread of the search.
type Panic struct {
	Value any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("panic in a search thread: %v", p.Value) }

// Guard runs f on a goroutine that must not take the program down, and returns its panic as a *Panic.
func Guard(f func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &Panic{cause, debug.Stack()}
		}
	}()
	f()
	return nil
}
