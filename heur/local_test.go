package heur

import (
	"math"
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

func TestFixAndPropagateTriesTheOtherValue(t *testing.T) {
	s, h := newStage(binaries(1, 1), only("", fixAndPropagate), 0.99, 0.01)
	s.refused = []string{"x0 in [1,1]"}
	if h.AfterRootLP(); !slices.Equal(s.best, []float64{0, 0}) {
		t.Errorf("got %v after %q", s.best, s.log)
	}
}
