package heur

import (
	"math"
	"testing"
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
	if share := float64(s.work)/ownWorkInTests - 1; share <= 0 || share > 2*leastShare {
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

func TestNeighbourhoodAdapts(t *testing.T) {
	for _, c := range []struct {
		name               string
		complete, improved bool
		free, used, want   float64
	}{
		{"too hard", false, false, 0.2, 1, 0.65},
		{"about right", true, true, 0.2, 0.5, 1},
		{"trivial", true, false, 0.2, 0.01, 1.8},
		{"trivial but large: frees a quarter of the fixed half", true, false, 0.5, 0.01, 1.25},
	} {
		n := neighbourhood{scale: 1, free: c.free}
		if n.adapt(c.complete, c.improved, c.used); math.Abs(n.scale-c.want) > 1e-12 {
			t.Errorf("%s: scale %v, want %v", c.name, n.scale, c.want)
		}
	}
}

func TestClauseSearchProvesTheOptimum(t *testing.T) {
	p := binaries(3, 4, 5, 5.5)
	addRow(p, 9, []float64{2, 4, 5, 7}, 9) // x0 and x3, or x1 and x2
	s, h := newStage(p, only("", clauseSearch))
	s.step = 0.25
	if h.BeforeLP(); s.best == nil || s.value(s.best) != 8.5 || !s.concluded {
		t.Errorf("best %v, concluded %v", s.best, s.concluded)
	}
}

func BenchmarkAtNodeWithNothingDue(b *testing.B) {
	_, h := newStage(binaries(1, 1), Config{}, 0.5, 0.5)
	h.due = math.MaxInt64
	for b.Loop() {
		h.AtNode(Node{})
	}
}
