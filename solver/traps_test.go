package solver_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

// TestTraps has a case for each kind of mistake that solvers are known to make.
// The models are in LP format, with ";" for a line break.
func TestTraps(t *testing.T) {
	const infeasible, unbounded = "infeasible", "unbounded"
	const hang = 10 * time.Second // stops a search that overruns its other limits
	for _, test := range []struct {
		name, text, status string
		objective          float64
	}{
		{name: "an integer does not dominate a continuous column", objective: 7.5,
			text: "min; 2 box + 3 loose; st; box + loose >= 3.5; general; box"},
		{name: "substitution keeps integrality", objective: 7,
			text: "min; a + b; st; 2 a - 5 b = 0; a + b >= 1; general; a b"},
		{name: "decimal roundoff", objective: 3 + 7 + 1 + 1,
			text: "max; a + b + c + d; st; 0.1 a <= 0.3; 0.1 b <= 0.7; 0.1 c + 0.2 d <= 0.3; d >= 1; general; a b c d"},
		{name: "a huge idle bound", objective: 2.5,
			text: "min; n + y; st; 2 n + y >= 4.5; n - y >= 1; bounds; n <= 2147483647; general; n"},
		{name: "integers past 2^32", objective: 1,
			text: "min; a - b; st; 3 a - 3 b >= 1; a + b = 20000000001; general; a b"},
		{name: "a constant that cancels large values", objective: 2,
			text: "max; 2 n + y - 4294967296; st; n + 2 y <= 2147483649; bounds; 2147483648 <= n <= 2147483650; general; n y"},
		{name: "rows in tiny and huge units", objective: 7,
			text: "min; a + 2 b; st; 1e-9 a + 3e-9 b >= 9e-9; 2e9 a + 1e9 b >= 8e9"},
		{name: "tiny costs", objective: 9e-10,
			text: "max; 5e-10 a + 4e-10 b + 7e-10 c; st; 2 a + 2 b + 3 c <= 4; binary; a b c"},
		{name: "no trickle through a big-M", objective: 150,
			text: "min; 200 on + flow + 50 other; st; flow + other >= 3; flow - 1e9 on <= 0; binary; on"},
		{name: "large coefficients differ by one", objective: 1,
			text: "max; a + b; st; 50000001 a + 50000000 b <= 100000000; binary; a b"},
		{name: "an empty improving column", status: unbounded,
			text: "min; a - b; st; a >= 2; b >= 1"},
		{name: "an integer ray", status: unbounded,
			text: "max; a; st; 3 a - 7 b = 1; general; a b"},
		{name: "a ray without a solution", status: infeasible,
			text: "max; z; st; a + b >= 3; a + b <= 2"},
		{name: "only the relaxation is unbounded", status: infeasible,
			text: "max; z; st; a + b = 1; b + c = 1; a + c = 1; z - a >= 0; binary; a b c"},
		{name: "parity over free integers", status: infeasible,
			text: "min; 0 a; st; 6 a - 9 b = 2; bounds; a free; b free; general; a b"},
		{name: "a constant and a fixed column, maximised", objective: -20 + 6 + 3,
			text: "max; 2 a + b - 20; st; a + b <= 6; bounds; a = 3; general; b"},
		{name: "an empty row", status: infeasible,
			text: "min; a; st; 0 a >= 1"},
		{name: "empty rows and columns", objective: -8,
			text: "min; - 2 a + 0 b; st; 0 a <= 1; bounds; a <= 4; b free"},
		{name: "an empty model", text: "min; st"},
		{name: "bounds round inward", objective: -2 - 3,
			text: "min; a + b; st; a + b <= 9; bounds; -2.7 <= a <= 4; -3.2 <= b <= -1.5; general; a b"},
		{name: "dependent equations", objective: 5,
			text: "min; a + b + c; st; a + b = 3; b + c = 5; a + 2 b + c = 8; a - c = -2; 2 a + 2 b = 6"},
		{name: "Beale's cycle", objective: -1.25,
			text: "min; -0.75 a + 20 b - 0.5 c + 6 d; st; 0.25 a - 8 b - c + 9 d <= 0; 0.5 a - 12 b - 0.5 c + 3 d <= 0; c <= 1"},
		{name: "a semi-continuous column", objective: 5,
			text: "min; a + 3 b; st; a + b >= 2; bounds; 5 <= a <= 9; semi-continuous; a"},
		{name: "an indicator without bounds", objective: 12,
			text: "min; 10 on + a + 9 b; st; a + b >= 2; off: on = 0 -> a <= 0; binary; on"},
		{name: "an ordered set", objective: 7,
			text: "max; 4 a + b + 6 c; st; a + b + c <= 9; bounds; a <= 1; b <= 1; c <= 1; sos; s: S2:: a:1 b:2 c:3"},
	} {
		t.Run(test.name, func(t *testing.T) {
			text := strings.ReplaceAll(test.text+"; end;", ";", "\n")
			p, _, err := modelfile.ReadFrom(t.Context(), strings.NewReader(text), "trap.lp")
			if err != nil {
				t.Fatal(err)
			}
			if test.status == "" {
				test.status = "optimal"
			}
			for _, off := range [][]string{nil, {"presolve"}, {"presolve", "cuts", "heuristics"}} {
				res, err := solver.Solve(t.Context(), p, solver.Without(off...), solver.WithNodeLimit(1000), solver.WithWorkLimit(1e7), solver.WithTimeLimit(hang))
				switch {
				case res == nil:
					t.Errorf("without %v: %v", off, err)
				case off != nil && (res.Status == solver.NodeLimit || res.Status == solver.WorkLimit): // branching alone need not end
				case res.Status.String() != test.status || err == nil && math.Abs(res.Objective-test.objective) > 1e-7*math.Abs(test.objective):
					t.Errorf("without %v: %v %v, want %s %v", off, res.Status, res.Objective, test.status, test.objective)
				}
			}
		})
	}
}
