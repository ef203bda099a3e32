package exact

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model/modelfile"
)

func TestCheck(t *testing.T) {
	const sets = "st\nsos\n one: S1:: x:1 y:2\n two: S2:: x:1 y:2 z:3"
	const semi = "bounds\n 2 <= x <= 5\nsemi\n x"
	const indicator = "st\n c: x = 1 -> y <= 1\nbin\n x"
	for _, c := range []struct {
		model     string
		x         []float64
		tolerance float64
		want      string
	}{
		{"st\n c: x + y = 0.3", []float64{0.1, 0.2, 0}, 0, "[]"},
		// In floating point the 1 is lost in the sum.
		{"st\n c: x + y - z <= 0", []float64{1e17, 1, 1e17}, 0, "[row c is 1, above its bound 0]"},
		{"st\n c: 1e-8 x >= 1e-8", []float64{0.5, 0, 0}, 1e-6, "[row c is 5e-09, below its bound 1e-08]"},
		{"st\n c: 1e8 x >= 1e8", []float64{0.999999, 0, 0}, 1e-6, "[]"},
		{"gen\n x", []float64{2.000001, 0, 0}, 1e-6, "[]"},
		{"gen\n x", []float64{2.0000011, 0, 0}, 1e-6, "[column x is 2.0000011, which is not whole]"},
		{"st\n c: x - 1e7 y <= 0\nbin\n y", []float64{4, 4e-7, 0}, 1e-6, "[row c is 4, above its bound 0]"},
		{"st\n c: 1e7 x <= 9999999\ngen\n x", []float64{1, 0, 0}, 1e-6, "[row c is 1e+07, above its bound 9.999999e+06]"},
		{semi, []float64{0, 0, 0}, 0, "[]"},
		{semi, []float64{1.5, 0, 0}, 0, "[column x is 1.5, below its bound 2]"},
		{indicator, []float64{0, 9, 0}, 0, "[]"},
		{indicator, []float64{1, 9, 0}, 0, "[row c is 9, above its bound 1]"},
		{sets, []float64{0, 1, 2}, 0, "[]"},
		{sets, []float64{2, 1, 0}, 0, "[ordered set one has a further nonzero, 1]"},
		{sets, []float64{1, 0, 2}, 0, "[ordered set two has a further nonzero, 1]"},
	} {
		p, _, err := modelfile.ReadFrom(t.Context(), strings.NewReader("min\n x + y - z + 1\n"+c.model+"\nend"), "f")
		if err != nil {
			t.Fatal(err)
		}
		report := Check(p, c.x, c.tolerance)
		if got := fmt.Sprint(report.Violations); got != c.want {
			t.Errorf("%q at %v: got %s, want %s", c.model, c.x, got, c.want)
		}
		if got := report.Objective.RatString(); c.x[0] == 1e17 && got != "2" {
			t.Errorf("the objective is %s, want 2", got)
		}
	}
}
