package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

func TestRuleDivesAndLeavesTheOptimumAlone(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	var cost float64
	var calls, roundings, solutions int
	if _, err := fmt.Sscanf(out.String(), "cost %g, optimal\nbargain-diving: calls %d, roundings %d, solutions %d", &cost, &calls, &roundings, &solutions); err != nil {
		t.Fatalf("%v in %q", err, out.String())
	}
	if calls == 0 || roundings == 0 || solutions == 0 {
		t.Errorf("the dive did nothing: %s", out.String())
	}
	p, err := coverage(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	plain, err := solver.Solve(t.Context(), p, solver.Without("heuristics"))
	if err != nil {
		t.Fatal(err)
	}
	if plain.Objective != cost {
		t.Errorf("cost %v, but %v without heuristics", cost, plain.Objective)
	}
}
