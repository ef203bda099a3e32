package ipm

import (
	"testing"

	"github.com/fathom-mip/fathom/internal/linalg/ldl"
)

func TestRebalance(t *testing.T) {
	for name, c := range map[string]struct {
		found                diagnosis
		before, cautious     bool
		rhoMoves, deltaMoves float64 // the sign of each change
	}{
		"noise in the rows":  {found: diagnosis{primalNoise: 100}, rhoMoves: 1},
		"a small bias":       {found: diagnosis{primalBias: 0.04, dualNoise: 1e-15}, deltaMoves: -1},
		"a breakdown":        {found: diagnosis{dualBias: 2e183, primalBias: 1e181, primalNoise: 3e186}, cautious: true},
		"a second breakdown": {found: diagnosis{primalBias: 1e181, primalNoise: 3e186}, before: true, cautious: true, rhoMoves: 1, deltaMoves: 1},
	} {
		r := &refiner{system: &system{factor: &ldl.Factor{Cautious: c.before}, rho: 1, delta: 1}, diagnosis: c.found}
		r.rebalance()
		sign := func(v float64) float64 { return max(min(1e9*(v-1), 1), -1) }
		if r.factor.Cautious != c.cautious || sign(r.rho) != c.rhoMoves || sign(r.delta) != c.deltaMoves {
			t.Errorf("%s: cautious %v, ρ %g, δ %g", name, r.factor.Cautious, r.rho, r.delta)
		}
	}
}
