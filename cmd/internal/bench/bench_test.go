package bench

import (
	"math"
	"testing"
	"time"
)

func optimal(value float64) Answer { return Answer{Optimal, &value} }

func TestScore(t *testing.T) {
	// (1 + 1) · (3 + 1) · (7 + 1) is 4 cubed.
	runs := []Run{{optimal(0), time.Second}, {Answer{Status: Infeasible}, 3 * time.Second}, {Answer{Status: "time-limit"}, time.Hour}}
	if solved, mean := Score(runs, 7*time.Second, time.Second); solved != 2 || math.Abs(mean-3) > 1e-12 {
		t.Errorf("got %d solved and mean %v, want 2 and 3", solved, mean)
	}
}

func TestDisagree(t *testing.T) {
	for _, c := range []struct {
		a, b Answer
		want bool
	}{
		{optimal(1000), optimal(1000.05), false},
		{optimal(1000), optimal(1001), true},
		{optimal(1), Answer{Status: Infeasible}, true},
		{optimal(1), Answer{Status: Unsolved}, false},
		{Answer{Status: Unbounded}, Answer{Status: Unbounded}, false},
	} {
		if Disagree(c.a, c.b, 1e-4) != c.want {
			t.Errorf("Disagree(%v, %v) is not %v", c.a, c.b, c.want)
		}
	}
}

func TestLogsAreUnderstood(t *testing.T) {
	solvers := map[string]Solver{"fathom": Fathom("", nil)}
	for _, s := range Peers() {
		solvers[s.Name] = s
	}
	for _, c := range [][3]string{
		{"fathom", `{"status":"optimal","objective":2.5}`, Optimal},
		{"fathom", "", Unsolved},
		{"highs", "  Status            Optimal\n  Primal bound      2.5\n", Optimal},
		{"highs", "Model status        : Optimal\nObjective value     :  2.5e+00\n", Optimal},
		{"highs", "Model status        : Infeasible\n", Infeasible},
		{"highs", "  Status            Time limit reached\n  Primal bound      2.5\n", Unsolved},
		{"scip", "SCIP Status : solving was interrupted [gap limit reached]\nPrimal Bound : +2.5e+00 (3 solutions)\n", Optimal},
		{"scip", "SCIP Status : problem is solved [unbounded]\n", Unbounded},
		{"cbc", "Result - Optimal solution found\n\nObjective value:    2.5\n", Optimal},
		{"cbc", "Result - Problem proven infeasible\n", Infeasible},
	} {
		if got := solvers[c[0]].Parse([]byte(c[1])); got.Status != c[2] || got.Status == Optimal && *got.Objective != 2.5 {
			t.Errorf("%s, %q: got %v", c[0], c[1], got)
		}
	}
}
