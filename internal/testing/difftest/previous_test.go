package difftest

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

var again = flag.Uint64("again", 400, "number of cases to solve from a previous result; one in twenty is medium")

// TestPrevious solves each case from the result for other costs and wider rows.
func TestPrevious(t *testing.T) {
	for seed := *from; seed < *from+*again; seed++ {
		c, reference := Small(seed), Reference(Enumerate)
		if seed%20 == 0 {
			c, reference = Medium(seed), Bare
		}
		want, p, random := reference(c), c.Problem(), rand.New(rand.NewPCG(seed, 0))
		if want.Status == 0 {
			continue
		}
		before := *p
		before.Cost, before.RowUpper = slices.Clone(p.Cost), slices.Clone(p.RowUpper)
		for j := range before.Cost {
			before.Cost[j] *= 2 * random.Float64()
		}
		if p.NumRows() > 0 && seed%2 == 0 {
			before.RowUpper[random.IntN(p.NumRows())] = math.Inf(1)
		}
		previous, err := solver.Solve(t.Context(), &before, solver.WithNodeLimit(100), solver.WithWorkLimit(workLimit), solver.WithExplanation(false))
		if err != nil {
			continue
		}
		want.Objective *= c.CostScale
		fault, text := c.Run.Judge(p, want, c.CostScale, solver.WithPrevious(previous))
		if fault.Wrong() {
			t.Errorf("seed %d: %s: %s", seed, fault, text)
		}
	}
}
