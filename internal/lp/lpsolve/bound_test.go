package lpsolve

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/testing/lptest"
)

func TestReportedBoundsNeverPassTheOptimum(t *testing.T) {
	tight := 0
	for seed := range uint64(600) {
		p := lptest.Random(rand.New(rand.NewPCG(seed, 7)), 12, 15, int(seed%4))
		s, best := simplex.New(p, simplex.Options{}), math.Inf(-1)
		status, _ := Optimise(s, p, Options{Method: InteriorPoint, OnBound: func(bound float64) { best = max(best, bound) }})
		switch optimum := s.Objective(); {
		case status == simplex.Unbounded && best > math.Inf(-1), status == simplex.Optimal && best > optimum+1e-7*(1+math.Abs(optimum)):
			t.Errorf("seed %d: a bound of %v, but %v at %v", seed, best, status, optimum)
		case status == simplex.Optimal && best > optimum-1e-4*(1+math.Abs(optimum)):
			tight++
		}
	}
	if tight < 30 {
		t.Errorf("only %d bounds came near the optimum", tight)
	}
}
