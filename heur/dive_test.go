package heur

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// farkasStage has 10 binaries, so that an LP is due after two bound changes.
// Farkas diving wants x0 up, then x1 down, then x2 up.
func farkasStage(setting string) (*stage, *Scheduler) {
	p := binaries(-9, 5, -1, 0, 0, 0, 0, 0, 0, 0)
	addRow(p, 0, slices.Repeat([]float64{1}, 10), 10) // locks every column both ways
	return newStage(p, only(setting, farkasDiving), point(0.5, 0.5, 0.5)...)
}

func point(first ...float64) []float64 { return append(first, make([]float64, 10-len(first))...) }

func TestAlgorithm1(t *testing.T) {
	for _, c := range []struct {
		name, setting string
		script        [][]float64
		refused, log  []string
		want          Stats
	}{{
		name: "an LP at every step", setting: "farkdiving",
		script: [][]float64{point(1, 0.5, 0.5), point(1, 0, 1)},
		log:    []string{"x0 in [1,1]", "LP", "x1 in [0,0]", "LP"},
		want:   Stats{Solutions: 1, Improving: 1, PathLength: 2},
	}, {
		name: "an LP after 0.15 n changes, and at the end", setting: "farkdiving-lp",
		script: [][]float64{point(1, 0, 0.5), point(1, 0, 1)},
		log:    []string{"x0 in [1,1]", "x1 in [0,0]", "LP", "x2 in [1,1]", "LP"},
		want:   Stats{Solutions: 1, Improving: 1, PathLength: 3},
	}, {
		name: "backtracking after propagation and after an LP", setting: "farkdiving",
		script: [][]float64{point(0, 0.5, 0.5), nil, point(0, 1, 1)}, refused: []string{"x0 in [1,1]"},
		log:  []string{"x0 in [1,1]", "back", "x0 in [0,0]", "LP", "x1 in [0,0]", "LP", "back", "x1 in [1,1]", "LP"},
		want: Stats{Solutions: 1, Improving: 1, Conflicts: 2, PathLength: 2},
	}, {
		name: "both directions fail", setting: "farkdiving",
		script: [][]float64{nil}, refused: []string{"x0 in [1,1]"},
		log:  []string{"x0 in [1,1]", "back", "x0 in [0,0]", "LP"},
		want: Stats{Conflicts: 2, PathLength: 1},
	}, {
		name: "no conflicts", setting: "farkdiving-noconfs",
		script: [][]float64{nil, point(0, 0, 1)},
		log:    []string{"x0 in [1,1]", "LP", "back", "x0 in [0,0]", "LP"},
		want:   Stats{Solutions: 1, Improving: 1, PathLength: 1},
	}, {
		name: "no solutions", setting: "farkdiving-nosols",
		script: [][]float64{nil, point(0, 0, 1)},
		log:    []string{"x0 in [1,1]", "LP", "back", "x0 in [0,0]", "LP"},
		want:   Stats{Conflicts: 1, PathLength: 1},
	}} {
		t.Run(c.name, func(t *testing.T) {
			s, h := farkasStage(c.setting)
			s.script, s.refused = c.script, c.refused
			h.AfterCuts()
			if diff := cmp.Diff(c.log, s.log); diff != "" {
				t.Error(diff)
			}
			got := h.Stats()[0]
			c.want.Name, c.want.Calls, c.want.Work, c.want.Time = farkasDiving, 1, got.Work, got.Time
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
			if (s.best != nil) != (c.want.Solutions > 0) || len(s.saved) > 0 {
				t.Errorf("incumbent %v with %d levels left open", s.best, len(s.saved))
			}
		})
	}
}

func TestFarkasDivingEntersTheTreeOnlyAfterSuccess(t *testing.T) {
	for _, c := range []struct {
		setting string
		lp      []float64
		calls   int64
	}{{"farkdiving", nil, 1}, {"farkdiving", point(1, 1), 2}, {"farkdiving-nosols", point(1, 1), 2}} {
		s, h := farkasStage(c.setting)
		s.script = [][]float64{c.lp}
		h.AfterCuts()
		s.work, s.x = 1e12, point(0.9, 0, 0.5)
		h.AtNode(Node{})
		if got := h.Stats()[0].Calls; got != c.calls {
			t.Errorf("%s with LP %v: %d calls, want %d", c.setting, c.lp, got, c.calls)
		}
	}
}

func TestFarkasDivingGoesLastAtTheRootOnlyInTheOwnMix(t *testing.T) {
	for setting, want := range map[string][]string{
		"farkdiving": {farkasDiving, fractionalDiving},
		"":           {fractionalDiving, farkasDiving},
	} {
		s, h := newStage(binaries(1, 1), only(setting, farkasDiving, fractionalDiving), 0.5, 0.5)
		s.work = ownWorkInTests
		var order []string
		for k := range h.all {
			h.all[k].run = func(w *workspace, _ int64) { order = append(order, w.running.Name) }
		}
		if h.AfterCuts(); !slices.Equal(order, want) {
			t.Errorf("%q runs %v, want %v", setting, order, want)
		}
	}
}

func TestConflictDivingIsPacedOnlyInTheOwnMix(t *testing.T) {
	for setting, want := range map[string]int{"confdiving": 2, "": 1} {
		p := binaries(make([]float64, 10)...)
		addRow(p, 0, slices.Repeat([]float64{1}, 10), 10)
		s, h := newStage(p, only(setting, conflictDiving), point(0.5, 0.5, 0.5)...)
		s.work, s.script = ownWorkInTests, [][]float64{point()}
		if h.AfterCuts(); slices.Index(s.log, "LP") != want {
			t.Errorf("%q: %v, want %d roundings before the first LP", setting, s.log, want)
		}
	}
}

func TestFarkasDivingNeedsAnObjective(t *testing.T) {
	_, h := newStage(binaries(0, 0), only("farkdiving", farkasDiving), 0.5, 0.5)
	if h.AfterCuts(); h.Stats()[0].Calls != 0 {
		t.Error("it ran")
	}
}

func TestSettingsDifferOnlyInTheirDives(t *testing.T) {
	names := func(setting string) (lockAndFarkas, others []string) {
		_, h := newStage(binaries(1), Config{Setting: setting})
		for _, s := range h.Stats() {
			if s.Name == farkasDiving || s.Name == conflictDiving || s.Name == coefficientDiving {
				lockAndFarkas = append(lockAndFarkas, s.Name)
			} else {
				others = append(others, s.Name)
			}
		}
		return lockAndFarkas, others
	}
	_, common := names("default")
	for setting, want := range map[string][]string{
		"default": {coefficientDiving}, "coefdiving": {coefficientDiving}, "nolockdiving": nil,
		"farkdiving": {farkasDiving, coefficientDiving}, "confdiving": {conflictDiving},
		"conf-like-coefdiving": {conflictDiving}, "": {farkasDiving, conflictDiving},
	} {
		if got, others := names(setting); !slices.Equal(got, want) || !slices.Equal(others, common) {
			t.Errorf("%q runs %v and %v", setting, got, others)
		}
	}
}

// Between two LPs a dive may round a large part of its candidates, so taking one must not look at all.
func TestRoundingManyColumnsIsNotQuadratic(t *testing.T) {
	const n = 2000
	s, h := newStage(binaries(make([]float64, n)...), Config{}, slices.Repeat([]float64{0.4}, n)...)
	h.w.prepare()
	h.w.running = &Stats{}
	if h.w.dive(&diver{Rule: fractionalRule()}, 1e9); h.w.running.PathLength < n/10 || s.work > 40*n {
		t.Errorf("%d roundings took %d units of work", h.w.running.PathLength, s.work)
	}
}
