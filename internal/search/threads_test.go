package search

import (
	"slices"
	"testing"
)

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
