package study

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func near(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func TestShiftedMean(t *testing.T) {
	near(t, "√(2·8) − 1", shiftedMean([]float64{1, 7}, 1), 3)
	near(t, "∛(10·20·40) − 10", shiftedMean([]float64{0, 10, 30}, 10), 10)
}

func TestQuotient(t *testing.T) {
	near(t, "(√(2·8) − 1) / (√(4·16) − 1)", quotient([]pair{{"a", 1, 3}, {"b", 7, 15}}, 1), 3.0/7)
	near(t, "nothing against nothing", quotient([]pair{{"a", 0, 0}}, 100), 1)
}

// With two models a resample is aa, ab or bb, so the interval runs from one
// model's quotient to the other's, however many seeds each has.
func TestIntervalResamplesModels(t *testing.T) {
	var pairs []pair
	for range 20 {
		pairs = append(pairs, pair{"a", 1, 2}, pair{"b", 6, 2})
	}
	low, high, _ := interval(pairs, 0)
	near(t, "low", low, 0.5)
	near(t, "high", high, 3)
	if _, _, ok := interval(pairs[:1], 0); ok {
		t.Error("one model gave an interval")
	}
}

func TestProfile(t *testing.T) {
	inf := math.Inf(1)
	got := profile([]float64{6, 1, inf, 5, 3}, []float64{2, 4, 1, inf, 2})
	if diff := cmp.Diff([]float64{1, 1, 1.5, 3}, got); diff != "" {
		t.Error(diff)
	}
}

func TestIntegral(t *testing.T) {
	history := []Moment{{Time: 1}, {Time: 2, Objective: new(-5.0)}, {Time: 3, Objective: new(20.0)}, {Time: 7, Objective: new(10.0)}}
	got := integral(history, 9, func(m Moment) float64 { return m.Time }, func(m Moment) float64 { return gap(m.Objective, new(10.0)) })
	near(t, "3·1 + 4·½ + 2·0", got, 5)
}

func TestNoQuotientToAGapThatIsOnlyRoundoff(t *testing.T) {
	best := 100.0
	ending := func(objective float64) *Observation {
		return &Observation{Status: "time-limit", History: []Moment{{Objective: &objective}}}
	}
	g := group{instances: []*instance{{best: &best, under: map[string]*Observation{"base": ending(100 + 1e-11), "other": ending(125)}}}}
	m := measure{"final primal gap", gapShift, final(primalGap)}
	if base, other := m.cell(g, "base", "base"), m.cell(g, "other", "base"); base != "0" || other != "mean 20" {
		t.Errorf("the cells are %q and %q", base, other)
	}
}
