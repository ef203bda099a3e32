package portfolio

import (
	"slices"
	"sync"
	"testing"
)

func TestClocksGiveTurnsInOrderOfWork(t *testing.T) {
	const workers, turns = 8, 50
	c := NewClocks(workers)
	var times []int64
	var running sync.WaitGroup
	for id := range workers {
		running.Go(func() {
			for turn := range int64(turns) {
				c.Advance(id, (turn+1)*int64(id+2))
				c.Await(id)
				times = append(times, c.Now(id)*workers+int64(id))
			}
			c.Advance(id, Never)
		})
	}
	running.Wait()
	if len(times) != workers*turns || !slices.IsSorted(times) {
		t.Errorf("turns were taken at %v", times)
	}
}
