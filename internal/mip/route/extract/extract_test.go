package extract_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/route/extract"
	"github.com/fathom-mip/fathom/internal/testing/routetest"
)

func TestEverySpellingGivesTheSameFleet(t *testing.T) {
	for k := range 2 * routetest.Spellings {
		f := routetest.RandomFleet(rand.New(rand.NewPCG(5, 1)), 8, 3)
		f.Spelling, f.Permutation, f.Total, f.Maximize, f.VanCost = k/2, k%2 == 1, k%3 == 0, k%4 == 0, float64(k%5)
		p, err := f.Problem()
		if err != nil {
			t.Fatal(err)
		}
		successors, _ := extract.Find(p)
		r := extract.Read(p, successors, nil)
		if r == nil || !r.Relaxes {
			t.Errorf("case %d: no relaxation was read", k)
			continue
		}
		depots := r.Depots()
		loads := r.Loads(depots)
		if !slices.Equal(depots, []int32{0, 1, 2}) || !r.Alike(0, 1) || !r.Alike(0, 2) || len(loads) != 1 {
			t.Errorf("case %d: the depots are %v, alike or not, and the loads %v", k, depots, loads)
			continue
		}
		for i, demand := range f.Demand {
			if got := loads[0][i] * float64(f.Capacity); math.Abs(got-demand) > 1e-4 {
				t.Errorf("case %d: stop %d has the demand %v, want %v", k, i, got, demand)
			}
		}
		best, checker := math.Inf(1), verify.New(p)
		for next := range routetest.Plans(r.N, false) {
			if length := r.Length(next); length < best && routetest.Allows(r.Network, next) {
				best = length
				x, value, broken := r.Complete(next)
				if v := checker.Check(x); v != nil || broken > 0 || math.Abs(value-length-r.Offset) > 1e-9 || !slices.Equal(r.Plan(x), next) {
					t.Fatalf("case %d: %v of length %v completes to %v, breaking %d and %v", k, next, length+r.Offset, value, broken, v)
				}
			}
		}
		if got := r.Sign * (best + r.Offset); got != f.Best() {
			t.Errorf("case %d: the network's optimum is %v, want %v", k, got, f.Best())
		}
	}
}
