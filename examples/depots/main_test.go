package main

import (
	"math"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// With the depots fixed the problem is linear, so trying each set of them finds the optimum another way.
func TestNoSetOfDepotsIsCheaper(t *testing.T) {
	d := network()
	best := math.Inf(1)
	for set := range 1 << len(d.Sites) {
		p, err := BuildDepots(d)
		if err != nil {
			t.Fatal(err)
		}
		for s := range d.Sites { // decisions are columns in the order made
			p.ColLower[s], p.ColUpper[s] = float64(set>>s&1), float64(set>>s&1)
		}
		if res, err := solver.Solve(t.Context(), p, solver.WithRelaxation()); err == nil {
			best = min(best, res.Objective)
		}
	}
	res, err := SolveDepots(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	if res.Status != solver.Optimal || math.Abs(res.Objective-best) > 1e-6 {
		t.Errorf("%v at %v, want optimal at %v", res.Status, res.Objective, best)
	}
}

func Example() {
	main()
	// Output:
	// optimal: 2600 a week (rent 1550, freight 1050)
	// open Harbour
	//   35 pallets to Ashby
	//   45 pallets to Brook
	//   25 pallets to Cliff
	// open Junction
	//    5 pallets to Brook
	//   45 pallets to Dale
	//   30 pallets to Elm
	// without Harbour, the plan breaks capacity[Harbour] by 105 (model.go:59)
}
