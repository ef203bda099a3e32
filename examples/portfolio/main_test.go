package main

import (
	"encoding/xml"
	"math"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// bestPair returns the least variance of two assets that earn the target. For each pair it is a parabola in one share.
func bestPair(m Market, target float64) float64 {
	best, c := math.Inf(1), m.Covariance
	for i, high := range m.Return {
		for j, low := range m.Return {
			if high < target || low >= high {
				continue
			}
			w := (c[j][j] - c[i][j]) / (c[i][i] + c[j][j] - 2*c[i][j])
			w = min(max(w, (target-low)/(high-low), 0), 1)
			best = min(best, w*w*c[i][i]+2*w*(1-w)*c[i][j]+(1-w)*(1-w)*c[j][j])
		}
	}
	return best
}

func TestTwoHoldingsAgainstEveryPair(t *testing.T) {
	for _, target := range []float64{0.04, 0.06, 0.08, 0.1} {
		res, err := SolveInvest(t.Context(), Mandate{Market: market(), Target: target, Holdings: 2}, solver.WithGap(1e-7))
		if err != nil {
			t.Fatal(err)
		}
		if want := bestPair(market(), target); math.Abs(res.Plan.Variance-want) > 1e-6*want {
			t.Errorf("for %v the variance is %v, want %v", target, res.Plan.Variance, want)
		}
	}
}

func TestTheFrontierRisesAndIsDrawn(t *testing.T) {
	m := market()
	free, err := frontier(t.Context(), m, len(m.Names))
	if err != nil {
		t.Fatal(err)
	}
	for k := 1; k < len(free); k++ {
		if free[k].Variance < free[k-1].Variance {
			t.Errorf("a return of %v has less risk than one of %v", free[k].Return, free[k-1].Return)
		}
	}
	if err := xml.Unmarshal(plot(m, free, free, len(m.Names)), new(struct{})); err != nil {
		t.Error(err)
	}
}
