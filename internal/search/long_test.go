package search

import (
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/check/verify"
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

func TestAllOrNothingGivesTheFirstPlan(t *testing.T) {
	p := lotSizing(3000)
	o := Solve(p, Config{Threads: 1, Off: alone("all-or-nothing"), FirstSolution: true})
	if o.Source != "all-or-nothing" {
		t.Fatalf("the solution came from %q", o.Source)
	}
	if err := verify.New(p).Check(o.X); err != nil {
		t.Error(err)
	}
}

func TestABoundComesBeforeTheFirstLPEnds(t *testing.T) {
	p := lotSizing(12000)
	c := Config{Threads: 1, NodeLimit: 1, Off: func(part string) bool { return part == "heuristics" || part == "cuts" || part == "strong-branching" }}
	whole := Solve(p, c)
	last := slices.IndexFunc(whole.History, func(m Progress) bool { return m.Bound >= whole.RootBound*(1-1e-6) })
	c.WorkLimit = whole.History[last].Work * 3 / 4
	if o := Solve(p, c); o.Status != WorkLimit || !(o.Bound > 0 && o.Bound < whole.RootBound) {
		t.Errorf("status %d with bound %v, where the LP gives %v", o.Status, o.Bound, whole.RootBound)
	}
}

func TestTheTreeUsesTheConflictsOfDives(t *testing.T) {
	var uses, conflicts int64
	for _, r := range Solve(marketSplit(1, 3), Config{Threads: 1, WorkLimit: 1e8}).Heuristics {
		if uses, conflicts = uses+r.Prunings+r.Deductions, conflicts+r.Conflicts; r.Conflicts == 0 && r.Prunings+r.Deductions > 0 {
			t.Errorf("%s made no conflict, but has %d prunings and %d deductions", r.Name, r.Prunings, r.Deductions)
		}
	}
	if uses == 0 {
		t.Errorf("none of %d conflicts was used", conflicts)
	}
}
