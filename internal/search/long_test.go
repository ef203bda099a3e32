package search

import (
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/work"
)

// These searches are long enough for the parts that the small random problems never reach.

func TestSweepsKeepTheOptimum(t *testing.T) {
	const longEnough = 2e8
	p := knapsacks(1, 8, 54)
	first := Solve(p, Config{Threads: 1})
	if first.Status != Optimal || first.Work < longEnough {
		t.Fatalf("status %d after work %d", first.Status, first.Work)
	}
	for _, c := range []Config{{Seed: 2, Threads: 1, Known: first.X}, {Seed: 3, Threads: 2}} {
		if o := Solve(p, c); o.Status != Optimal || math.Abs(o.Objective-first.Objective) > 1e-6 || o.Excluded != "" {
			t.Errorf("%d threads: status %d with objective %v, want %v; excluded by %q", c.Threads, o.Status, o.Objective, first.Objective, o.Excluded)
		}
	}
}

func TestWindowsImproveALongPlan(t *testing.T) {
	o := Solve(lotSizing(600), Config{Threads: 1, WorkLimit: 1.5e8, Off: func(part string) bool {
		return slices.Contains([]string{"cuts", "rens", "rins", "mutation"}, part)
	}})
	if !slices.ContainsFunc(o.Heuristics, func(r work.Record) bool { return r.Name == "window" && r.Improving > 0 }) {
		t.Errorf("no window improved the plan: %+v", o.Heuristics)
	}
}
