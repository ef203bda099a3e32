package sepa

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/symmetry"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

func only(name string) Options {
	return Options{Off: func(part string) bool { return part != name && part != "cut-pool" }}
}

// boundAfter returns the LP bound after some rounds.
func boundAfter(t *testing.T, p *model.Problem, s *Separator, rounds int) float64 {
	t.Helper()
	lp := simplex.New(p, simplex.Options{})
	for round := 0; ; round++ {
		if status := lp.Solve(); status != simplex.Optimal {
			t.Fatalf("the LP ended with status %v", status)
		}
		if round == rounds {
			return lp.Objective()
		}
		batch := s.Round(lp, p.ColLower, p.ColUpper, Thorough)
		lp.AddRows(&batch.Rows, batch.Lower, batch.Upper)
	}
}

// stableSet maximises the chosen vertices of a graph that joins each vertex of a ring to the next few.
func stableSet(n, reach int32) *sample {
	m := &sample{}
	for j := range n {
		m.column(model.Integer, -1, 0, 1)
		for step := range reach {
			m.row([]int32{j, (j + step + 1) % n}, []float64{1, 1}, -inf, 1)
		}
	}
	return m
}

// threeItems is a knapsack that holds one of its three items.
func threeItems(m *sample) *sample {
	index := []int32{m.column(model.Integer, -1, 0, 1), m.column(model.Integer, -1, 0, 1), m.column(model.Integer, -1, 0, 1)}
	m.row(index, []float64{5, 6, 7}, -inf, 10)
	return m
}

// twoPipes meets a demand of 7 through pipes of capacity 5 that cost 1 to open.
func twoPipes() *sample {
	m := &sample{}
	var flows []int32
	for range 2 {
		flow := m.column(model.Continuous, 0, 0, inf)
		m.row([]int32{flow, m.column(model.Integer, 1, 0, 1)}, []float64{1, -5}, -inf, 0)
		flows = append(flows, flow)
	}
	m.row(flows, []float64{1, 1}, 7, inf)
	return m
}

// threePeriods has a demand of 2 in each period, set-ups at 5 and stock at 1 a unit.
// The best plan makes everything at once, for 5 + 4 + 2.
func threePeriods() *sample {
	m := &sample{}
	stock := m.column(model.Continuous, 0, 0, 0)
	for period := range 3 {
		made, next := m.column(model.Continuous, 0, 0, inf), m.column(model.Continuous, 1, 0, inf)
		m.row([]int32{made, m.column(model.Integer, 5, 0, 1)}, []float64{1, -float64(6 - 2*period)}, -inf, 0)
		m.row([]int32{stock, made, next}, []float64{1, 1, -1}, 2, 2)
		stock = next
	}
	return m
}

func TestEachMethodClosesItsTextbookGap(t *testing.T) {
	for _, c := range []struct {
		part    string
		m       *sample
		optimum float64
	}{
		{"clique-cuts", stableSet(5, 2), -1},
		{"zero-half-cuts", stableSet(7, 1), -3},
		{"gomory-cuts", stableSet(5, 1), -2},
		{"cover-cuts", threeItems(&sample{}), -1},
		{"mir-cuts", threePeriods(), 11},
		{"flow-cover-cuts", twoPipes(), 2},
		{"network-cuts", twoPipes(), 2},
	} {
		p := &c.m.Problem
		before, after := boundAfter(t, p, nil, 0), boundAfter(t, p, NewSeparator(p, only(c.part)), 8)
		if before > c.optimum-0.1 || math.Abs(after-c.optimum) > 1e-6 {
			t.Errorf("%s moved the bound from %v to %v; the optimum is %v", c.part, before, after, c.optimum)
		}
	}
}

func solved(t *testing.T, p *model.Problem) *simplex.Solver {
	t.Helper()
	lp := simplex.New(p, simplex.Options{})
	if status := lp.Solve(); status != simplex.Optimal {
		t.Fatalf("the LP ended with status %v", status)
	}
	return lp
}

func TestPoolOffersAReleasedCutOnce(t *testing.T) {
	p := &stableSet(5, 1).Problem
	lp, s := solved(t, p), NewSeparator(p, Options{})
	index := []int32{0, 1, 2, 3, 4}
	s.Release(index, slices.Repeat([]float64{4}, 5), -inf, 9)
	s.Release(index, slices.Repeat([]float64{-1}, 5), -2, inf)
	s.Release(index, slices.Repeat([]float64{1}, 5), -inf, 2)
	if batch := s.Round(lp, p.ColLower, p.ColUpper, Pool); !slices.Equal(batch.Upper, []float64{2}) {
		t.Errorf("the pool gave cuts with bounds %v, want only the tightest, 2", batch.Upper)
	}
	if batch := s.Round(lp, p.ColLower, p.ColUpper, Pool); len(batch.Upper) != 0 {
		t.Errorf("the pool gave %d cuts again", len(batch.Upper))
	}
}

func TestPoolForgetsCutsThatStaySlack(t *testing.T) {
	p := &stableSet(5, 1).Problem
	lp, s := solved(t, p), NewSeparator(p, Options{})
	s.Release([]int32{0, 2}, []float64{1, 1}, -inf, 2)
	for range maxAge + 1 {
		if len(s.pool.cuts) != 1 {
			t.Fatal("the cut left the pool early")
		}
		s.Round(lp, p.ColLower, p.ColUpper, Pool)
	}
	if len(s.pool.cuts) != 0 {
		t.Error("the cut is still in the pool")
	}
}

func TestSymmetryPoolsTheImagesOfACut(t *testing.T) {
	p := &threeItems(threeItems(&sample{})).Problem
	s := NewSeparator(p, only("cover-cuts"))
	s.UseSymmetry(symmetry.Detect(p, nil, math.MaxInt64, nil))
	// The first round sees only the first knapsack in use.
	lp := simplex.New(p, simplex.Options{})
	for j := 3; j < 6; j++ {
		lp.SetBounds(j, 0, 0)
	}
	lp.Solve()
	s.Round(lp, p.ColLower, p.ColUpper, Root)
	if batch := s.Round(solved(t, p), p.ColLower, p.ColUpper, Pool); !slices.Equal(batch.Rows.Index, []int32{3, 4, 5}) {
		t.Errorf("the pool gave a cut on columns %v, want the second knapsack's", batch.Rows.Index)
	}
}

// One rounding of this row is a multiple of the row itself. Spelling out its
// slack then leaves only roundoff, which must not be scaled up into a cut.
func TestCancelledCutIsDiscarded(t *testing.T) {
	m := &sample{}
	m.row([]int32{m.column(model.Integer, 0, 0, 1), m.column(model.Integer, -1, 0, 5)}, []float64{-10, 2}, -inf, 1)
	for _, part := range PartNames() {
		if bound := boundAfter(t, &m.Problem, NewSeparator(&m.Problem, only(part)), 3); bound > -5+1e-9 {
			t.Errorf("%s moved the bound to %v, past the optimum -5", part, bound)
		}
	}
}

func TestStoppedRoundIsEmpty(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := &stableSet(5, 1).Problem
	s := NewSeparator(p, Options{Meter: work.New(ctx, time.Time{})})
	if batch := s.Round(solved(t, p), p.ColLower, p.ColUpper, Root); len(batch.Upper) != 0 || s.Work() != 0 {
		t.Errorf("a stopped separator made %d cuts with work %d", len(batch.Upper), s.Work())
	}
}

func TestCommonStep(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   float64
	}{
		{[]float64{6, -10, 4}, 2},
		{[]float64{0.5, 1.0 / 3}, 1.0 / 6},
		{[]float64{0.1, 0.7, 0}, 0.1},
		{[]float64{1, math.Pi}, 0},
		{[]float64{1, 1e-9}, 0},
		{nil, 0},
	} {
		if got := commonStep(c.values, cutStepAccuracy, maxCutMultiple); math.Abs(got-c.want) > 1e-15 {
			t.Errorf("commonStep(%v) = %v, want %v", c.values, got, c.want)
		}
	}
}
