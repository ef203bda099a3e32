package main

import (
	"maps"
	"math"
	"slices"
	"testing"
)

// allPatterns lists every way to cut the widths from the room that is left.
func allPatterns(widths []Width, room Width) (all []Pattern) {
	if len(widths) == 0 {
		return []Pattern{{}}
	}
	for pieces := range int(room/widths[0]) + 1 {
		for _, pattern := range allPatterns(widths[1:], room-Width(pieces)*widths[0]) {
			pattern[widths[0]] = pieces
			all = append(all, pattern)
		}
	}
	return all
}

func TestAFewPatternsAreAsGoodAsAll(t *testing.T) {
	job, whole := ordered(), ordered()
	master, err := generate(t.Context(), &job)
	if err != nil {
		t.Fatal(err)
	}
	whole.Patterns = allPatterns(slices.Sorted(maps.Keys(job.Need)), job.Roll)
	want, err := RelaxCutting(t.Context(), whole)
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(master.Bound-want.Bound) > 1e-4 || len(job.Patterns) > len(whole.Patterns)/10 {
		t.Errorf("%d patterns need %v rolls, and all %d need %v", len(job.Patterns), master.Bound, len(whole.Patterns), want.Bound)
	}
}

func TestOneMorePatternTakesFewPivots(t *testing.T) {
	job := ordered()
	plain := len(job.Patterns)
	if _, err := generate(t.Context(), &job); err != nil {
		t.Fatal(err)
	}
	var warm, cold int64
	master, all := new(CuttingRelaxation), job.Patterns
	for n := plain; n <= len(all); n++ {
		job.Patterns = all[:n]
		fresh, err := RelaxCutting(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		if master, err = master.Again(t.Context(), job); err != nil {
			t.Fatal(err)
		}
		warm, cold = warm+master.Solver.Stats.LPIterations, cold+fresh.Solver.Stats.LPIterations
	}
	if 2*warm > cold {
		t.Errorf("%d pivots, against %d from nothing", warm, cold)
	}
}

func Example() {
	main()
	// Output:
	// one width a roll:    42 rolls
	// generated patterns:  33 rolls
	// any patterns at all: 33 or more, since the relaxation needs 32.84
}
