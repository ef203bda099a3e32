package history

import (
	"testing"

	"github.com/fathom-mip/fathom/internal/domain"
)

func TestPseudocostIsMeanGainPerUnit(t *testing.T) {
	h := New(2)
	h.Gained(domain.LowerSide(0), 0.5, 1)
	h.Gained(domain.LowerSide(0), 0.25, 1)
	h.Gained(domain.UpperSide(0), 0.5, 4.5)
	if got := h.Pseudocost(domain.LowerSide(0)); got != 3 {
		t.Errorf("pseudocost %v, want (2+4)/2", got)
	}
	if got := h.Pseudocost(domain.LowerSide(1)); got != 5 {
		t.Errorf("unobserved pseudocost %v, want the mean (2+4+9)/3", got)
	}
	if got := h.Observations(0); got != 1 {
		t.Errorf("%v observations, want 1", got)
	}
	p := h.Project([]int32{1, 0})
	if got := p.Pseudocost(domain.LowerSide(1)); got != 3 {
		t.Errorf("projected pseudocost %v, want 3", got)
	}
}

func TestScorePrefersBalanceThenConflicts(t *testing.T) {
	h := New(2)
	h.Involved(domain.LowerSide(1))
	h.Involved(domain.UpperSide(1))
	s := h.Scorer(2)
	if s.Score(0, 1, 1) <= s.Score(1, 0.01, 10) {
		t.Error("gains of 1 and 1 should beat 0.01 and 10")
	}
	if s.Score(1, 1, 1) <= s.Score(0, 1, 1) {
		t.Error("conflict activity should break the tie")
	}
}

func TestExchangeCountsEachObservationOnce(t *testing.T) {
	shared, side := New(1), domain.LowerSide(0)
	a, baseA, b, baseB := shared.Clone(), shared.Clone(), shared.Clone(), shared.Clone()
	a.Gained(side, 1, 2)
	b.Gained(side, 1, 6)
	for range 2 {
		a.Exchange(shared, baseA)
		b.Exchange(shared, baseB)
	}
	if a.Pseudocost(side) != 4 || b.Pseudocost(side) != 4 || a.sides[side].gains != 2 {
		t.Errorf("records %+v and %+v, want a mean of 4 from 2 observations", a.sides[side], b.sides[side])
	}
}
