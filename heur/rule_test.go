package heur

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/internal/mip/activity"
	"github.com/fathom-mip/fathom/model"
)

func TestRulesOnWorkedCases(t *testing.T) {
	inf := math.Inf(1)
	farkas, conflict := farkasRule(), conflictRule(&lockWeights{paperKappa})
	for _, c := range []struct {
		name      string
		rule      Rule
		candidate Candidate
		direction Direction
		score     float64
	}{
		{"Farkas, c < 0: 3·(3−1)·¾", farkas, Candidate{Value: 2.25, Lower: 1, Upper: 9, Cost: -3}, Up, 4.5},
		{"Farkas, c > 0: 2·(9−2)·¼", farkas, Candidate{Value: 2.25, Lower: 1, Upper: 9, Cost: 2}, Down, 3.5},
		{"Farkas, negative value: 4·(0+2)·¾", farkas, Candidate{Value: -1.25, Lower: -5, Cost: 4}, Down, 6},
		{"Farkas, c = 0 at one half", farkas, Candidate{Value: 0.5, Upper: inf}, Up, 0},
		{"Farkas, c = 0 below one half", farkas, Candidate{Value: 0.25, Upper: inf}, Down, 0},
		{"Farkas, no bound: capped", farkas, Candidate{Value: 0.5, Upper: inf, Cost: 2}, Down, farkasReachCap},

		{"conflict: ¾·4+¼·1 beats ¾·1+¼·8", conflict, Candidate{Value: 0.1, Locks: [2]int{8, 1}, ConflictLocks: [2]int{1, 4}}, Up, 3.25},
		{"conflict: rows alone", conflict, Candidate{Value: 0.9, Locks: [2]int{8, 1}}, Down, 2},
		{"conflict: tie, f = ½", conflict, Candidate{Value: 0.5, Locks: [2]int{3, 0}, ConflictLocks: [2]int{0, 1}}, Up, 0.75},
		{"conflict: tie, f < ½", conflict, Candidate{Value: 0.4, Locks: [2]int{3, 0}, ConflictLocks: [2]int{0, 1}}, Down, 0.75},
		{"conflict: κ = 0", conflictRule(&lockWeights{0}), Candidate{Value: 0.1, Locks: [2]int{8, 1}, ConflictLocks: [2]int{1, 4}}, Down, 8},
		{"control: ½·6+½·2", conflictLikeCoefficientRule(&lockWeights{controlKappa}), Candidate{Value: 0.1, Locks: [2]int{8, 2}, ConflictLocks: [2]int{1, 6}}, Up, 4},

		{"coefficient: fewer locks", coefficientRule(), Candidate{Value: 0.1, Locks: [2]int{5, 2}}, Up, 2},
		{"coefficient: roundable comes last", coefficientRule(), Candidate{Value: 0.9, Locks: [2]int{3, 0}}, Down, -0.25},
		{"fractional", fractionalRule(), Candidate{Value: 3.75, Locks: [2]int{1, 1}}, Up, 0.75},
		{"guided", guidedRule(), Candidate{Value: 3.75, Incumbent: 1, Locks: [2]int{1, 1}}, Down, 0.25},
		{"pseudocost: follows the drift, √¼·(1+8·¼)/(1+4·¾)", pseudocostRule(), Candidate{Value: 1.25, Pseudocost: [2]float64{8, 4}}, Up, 0.375},
		{"pseudocost: cheaper side, √½·(1+6·½)/(1+2·½)", pseudocostRule(), Candidate{Value: 0.5, Root: 0.5, Pseudocost: [2]float64{2, 6}}, Down, math.Sqrt2},
		{"vector length: −6·½/(2+1)", vectorLengthRule(), Candidate{Value: 0.5, Cost: 6, Nonzeros: 2}, Up, -1},
	} {
		d := c.rule.Round(&c.candidate)
		if score := c.rule.Score(&c.candidate, d); d != c.direction || !(math.Abs(score-c.score) < 1e-6) {
			t.Errorf("%s: direction %d and score %v, want %d and %v", c.name, d, score, c.direction, c.score)
		}
	}
}

func TestLocksOfEveryKindOfRow(t *testing.T) {
	inf := math.Inf(1)
	p := &model.Problem{Cost: make([]float64, 3), RowLower: []float64{1, -inf, 2, 0, -inf}, RowUpper: []float64{inf, 4, 2, 5, inf}}
	p.Rows.Append([]int32{0, 1}, []float64{1, -1})  // ≥
	p.Rows.Append([]int32{0, 1}, []float64{-2, -3}) // ≤
	p.Rows.Append([]int32{1}, []float64{1})         // =
	p.Rows.Append([]int32{2}, []float64{-1})        // ranged
	p.Rows.Append([]int32{0, 2}, []float64{1, 1})   // free
	if diff := cmp.Diff([][2]int32{{2, 0}, {2, 2}, {1, 1}}, activity.Locks(p)); diff != "" {
		t.Error(diff)
	}
}

func TestValidate(t *testing.T) {
	mine := fractionalRule()
	mine.Name = "mine"
	for want, c := range map[string]Config{
		`unknown setting "best"`: {Setting: "best"},
		"kappa is NaN":           {Kappa: math.NaN()},
		"kappa is 1.5":           {Kappa: 1.5},
		"rule 1 has no name":     {Rules: []Rule{{}}},
		"needs both":             {Rules: []Rule{{Name: "half", Round: farkasRound}}},
		`"farkas-diving" has`:    {Rules: []Rule{farkasRule()}},
		`"mine" has`:             {Rules: []Rule{mine, mine}},
	} {
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if err := (Config{Setting: "confdiving", Kappa: 1, Rules: []Rule{mine}}).Validate(); err != nil {
		t.Error(err)
	}
}
