package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// piecewiseCosts shares a demand among plants whose costs are jagged functions, given by SOS2 sets of weights.
// Without convexity the weights only have bounds.
func piecewiseCosts(random *rand.Rand, plants, points int, convexity bool) *model.Problem {
	p, output := &model.Problem{}, make([]float64, plants*points)
	for range plants {
		set, weights, cost := model.OrderedSet{Order: 2}, make([]float64, plants*points), 0.0
		for k := range points {
			cost += between(random, -3, 9)
			j := addColumn(p, model.Continuous, cost, 0, 1)
			set.Cols, weights[j], output[j] = append(set.Cols, j), 1, float64(k)
		}
		if p.Sets = append(p.Sets, set); convexity {
			addDense(p, 1, 1, weights...)
		}
	}
	demand := between(random, 1, plants*(points-1)-1) + 0.5
	addDense(p, demand, demand, output...)
	return p
}

func TestSOS2EqualsTheBestPairOfWindows(t *testing.T) {
	for seed := range uint64(24) {
		points := 4 + int(seed)%8
		p := piecewiseCosts(rand.New(rand.NewPCG(seed, 2)), 2, points, seed%3 > 0)
		best := &Outcome{Objective: inf}
		for windows := range (points - 1) * (points - 1) {
			q, first, second := *p, windows%(points-1), points+windows/(points-1)
			q.Sets, q.ColUpper = nil, make([]float64, p.NumCols())
			q.ColUpper[first], q.ColUpper[first+1], q.ColUpper[second], q.ColUpper[second+1] = 1, 1, 1, 1
			if o := Solve(&q, Config{}); o.Objective < best.Objective {
				best = o
			}
		}
		o := Solve(p, Config{Known: best.X})
		if wantOptimum(t, p, o, best.Objective); o.Excluded != "" {
			t.Errorf("seed %d: the optimum is excluded by %s", seed, o.Excluded)
		}
	}
}

func TestLongSOS2SetsNeedFewNodes(t *testing.T) {
	if o := Solve(piecewiseCosts(rand.New(rand.NewPCG(1, 2)), 5, 120, true), Config{Gap: 1e-4, NodeLimit: 3000}); o.Status != Optimal {
		t.Errorf("status %d after %d nodes, between %v and %v", o.Status, o.Nodes, o.Bound, o.Objective)
	}
}

func TestAHugeBigMShrinksToTheCutoff(t *testing.T) {
	p := lotSizing(60)
	withBigM := func(bigM float64) *model.Problem {
		q := *p
		q.Rows.Value = slices.Clone(p.Rows.Value)
		for k, v := range q.Rows.Value {
			if v == -200 {
				q.Rows.Value[k] = -bigM
			}
		}
		return &q
	}
	want := Solve(withBigM(5000), Config{}).Objective
	for _, bigM := range []float64{1e9, 1e11} {
		wantOptimum(t, withBigM(bigM), Solve(withBigM(bigM), Config{NodeLimit: 300}), want)
	}
}
