package mip

import (
	"slices"
	"sync"
	"testing"
)

func TestClocksGiveTurnsInOrderOfWork(t *testing.T) {
	const workers, turns = 8, 50
	c := newClocks(workers)
	var times []int64
	var running sync.WaitGroup
	for id := range workers {
		running.Go(func() {
			for turn := range int64(turns) {
				c.advance(id, (turn+1)*int64(id+2))
				c.await(id)
				times = append(times, c[id].now.Load()*workers+int64(id))
			}
			c.advance(id, never)
		})
	}
	running.Wait()
	if len(times) != workers*turns || !slices.IsSorted(times) {
		t.Errorf("turns were taken at %v", times)
	}
}

func TestThreadsRepeatAndAgree(t *testing.T) {
	p := knapsacks(4, 8, 34)
	alone := Solve(p, Config{})
	for _, threads := range []int{2, 8} {
		first, second := Solve(p, Config{Threads: threads}), Solve(p, Config{Threads: threads})
		wantOptimum(t, p, first, alone.Objective)
		if !slices.Equal(first.X, second.X) || first.Nodes != second.Nodes || first.Work != second.Work {
			t.Errorf("%d threads: %d nodes, then %d", threads, first.Nodes, second.Nodes)
		}
		if first.Work == alone.Work {
			t.Errorf("%d threads searched as one does", threads)
		}
	}
}

func TestThreadsKeepTheNodeLimit(t *testing.T) {
	const nodes = 6000
	o := Solve(marketSplit(1, 5), Config{Threads: 8, NodeLimit: nodes, Split: 4})
	if o.Status != NodeLimit || o.Nodes > nodes || o.Nodes < nodes/2 || o.Remainder == nil || o.Bound > 1e-6 {
		t.Errorf("status %d after %d nodes with bound %v", o.Status, o.Nodes, o.Bound)
	}
}
