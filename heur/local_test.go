package heur

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

func TestSimpleRoundingFollowsLocks(t *testing.T) {
	p := binaries(1, -1, -1)
	addRow(p, 0, []float64{1, -1, 0}, math.Inf(1))
	s, h := newStage(p, only("", simpleRounding), 0.4, 0.3, 0.2)
	if h.AfterRootLP(); !slices.Equal(s.best, []float64{1, 0, 1}) {
		t.Errorf("got %v", s.best)
	}
}

func TestShiftingRepairsWithAContinuousColumn(t *testing.T) {
	p := binaries(1, 0)
	p.Kinds[1], p.ColUpper[1] = model.Continuous, 4
	addRow(p, 3, []float64{6, 1}, 3)
	addRow(p, math.Inf(-1), []float64{1, 0}, 0.5)
	s, h := newStage(p, only("", shifting), 0.25, 1.5)
	if h.AfterRootLP(); !slices.Equal(s.best, []float64{0, 3}) {
		t.Errorf("got %v", s.best)
	}
}

func TestOneOptSpendsSlackOnTheDearestColumnFirst(t *testing.T) {
	p := binaries(-1, -5)
	p.ColUpper = []float64{9, 9}
	addRow(p, math.Inf(-1), []float64{1, 3}, 8)
	s, h := newStage(p, only("", oneOpt), 0, 8.0/3)
	s.best = []float64{0, 0}
	h.OnIncumbent()
	if h.AtNode(Node{}); !slices.Equal(s.best, []float64{2, 2}) {
		t.Errorf("got %v", s.best)
	}
}

// Rows are drawn around a hidden point, with binary, negative, free and continuous columns.
func TestFeasibilityJumpFindsPlantedSolutions(t *testing.T) {
	const n, m = 12, 10
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p, hidden := binaries(make([]float64, n)...), make([]float64, n)
		for j := range hidden {
			hidden[j] = float64(rng.IntN(2))
		}
		p.ColLower[0], p.ColUpper[0], hidden[0] = -9, -2, -4
		p.ColLower[1], p.ColUpper[1], hidden[1] = math.Inf(-1), math.Inf(1), 7
		p.Kinds[2], p.ColUpper[2], hidden[2] = model.Continuous, 5, 2.5
		for range m {
			dense, activity := make([]float64, n), 0.0
			for _, j := range rng.Perm(n)[:3] {
				dense[j] = float64(rng.IntN(9) - 4)
				activity += dense[j] * hidden[j]
			}
			addRow(p, activity-1, dense, math.Inf(1))
		}
		s, h := newStage(p, Config{})
		h.w.prepare()
		h.w.running = &Stats{}
		if h.w.jump(1e6); s.best == nil {
			t.Errorf("seed %d: no solution", seed)
		}
	}
}

func TestFixAndPropagateTriesTheOtherValue(t *testing.T) {
	s, h := newStage(binaries(1, 1), only("", fixAndPropagate), 0.99, 0.01)
	s.refused = []string{"x0 in [1,1]"}
	if h.AfterRootLP(); !slices.Equal(s.best, []float64{0, 0}) {
		t.Errorf("got %v after %q", s.best, s.log)
	}
}

func TestRINSFixesWhereIncumbentAndLPAgree(t *testing.T) {
	s, h := newStage(binaries(1, 1, 1, 1), Config{}, 1, 0.5, 0, 0)
	s.best = []float64{1, 1, 0, 1}
	h.w.prepare()
	(&neighbourhood{restrict: (*workspace).restrictToAgreement, scale: 0.5 / mostFirstFree}).search(&h.w, 1e6)
	if want := []string{"sub-MIP [1 0 0 0] [1 1 0 1]"}; !slices.Equal(s.log, want) {
		t.Errorf("got %q, want %q", s.log, want)
	}
}
