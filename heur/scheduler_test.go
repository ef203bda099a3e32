package heur

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/budget"
)

// burner returns a Scheduler, at a solved problem, with two dives that use all the effort they get.
func burner(succeeds func(name string) bool) (*stage, *Scheduler) {
	s, h := newStage(binaries(1, 1), only("", fractionalDiving, vectorLengthDiving), 0.5, 0.5)
	s.best = []float64{1, 1}
	for k := range h.all {
		h.all[k].run = func(w *workspace, limit int64) {
			if s.work = limit; succeeds(w.running.Name) {
				w.running.Improving++
			}
		}
	}
	return s, h
}

const ownWorkInTests = 1e8

func searchFor(s *stage, h *Scheduler) {
	const nodes = 10000
	for range nodes {
		s.work += ownWorkInTests / nodes
		h.AtNode(Node{Bound: 1})
	}
}

func TestFruitlessHeuristicsCostLittle(t *testing.T) {
	s, h := burner(func(string) bool { return false })
	searchFor(s, h)
	if share := float64(s.work)/ownWorkInTests - 1; share <= 0 || share > 2*budget.LeastShare {
		t.Errorf("heuristics added %.3f to the work", share)
	}
}

func TestEffortFollowsSuccess(t *testing.T) {
	s, h := burner(func(name string) bool { return name == fractionalDiving })
	searchFor(s, h)
	failing, succeeding := h.Stats()[0], h.Stats()[1]
	if failing.Calls == 0 || succeeding.Work < 5*failing.Work {
		t.Errorf("success got %+v, and failure %+v", succeeding, failing)
	}
}

func BenchmarkAtNodeWithNothingDue(b *testing.B) {
	_, h := newStage(binaries(1, 1), Config{}, 0.5, 0.5)
	h.due = math.MaxInt64
	for b.Loop() {
		h.AtNode(Node{})
	}
}
