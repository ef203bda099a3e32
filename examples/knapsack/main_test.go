package main

import (
	"testing"

	"github.com/fathom-mip/fathom/dsl"
)

func Example() {
	main()
	// Output:
	// take the tent
	// take the stove
	// take the camera
	// take the lamp
	// 4000 g, 61 uses, optimal
}

// The model is plain Go, so a test can run it on every possible pack.
func TestNoPackIsBetter(t *testing.T) {
	best := 0.0
	for choice := range 1 << len(weekend.Items) {
		next := func(dsl.Decision) float64 {
			bit := choice & 1
			choice >>= 1
			return float64(bit)
		}
		outcome := dsl.Play(next, func(m *dsl.Model) { Knapsack(m, weekend, new(Pack)) })
		if len(outcome.Broken) == 0 {
			best = max(best, outcome.Objectives[0].Value)
		}
	}
	res, err := SolveKnapsack(t.Context(), weekend)
	if err != nil {
		t.Fatal(err)
	}
	if res.Objective != best {
		t.Errorf("the solver finds %v, and trying every pack %v", res.Objective, best)
	}
}
