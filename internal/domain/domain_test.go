package domain

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/model"
)

var inf = math.Inf(1)

// box returns a domain of integer columns with the given upper bounds and rows "dense·x ≤ last element".
func box(upper []float64, rows ...[]float64) *Domain {
	n := len(upper)
	p := &model.Problem{Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: upper}
	integer, all := make([]bool, n), make([]int32, n)
	for j := range n {
		integer[j], all[j] = true, int32(j)
	}
	for _, row := range rows {
		p.Rows.Append(all, row[:n])
		p.RowLower, p.RowUpper = append(p.RowLower, -inf), append(p.RowUpper, row[n])
	}
	return New(p, integer, nil)
}

func decide(t *testing.T, d *Domain, l Literal) bool {
	t.Helper()
	d.Open()
	if !d.Assume(l) {
		t.Fatalf("cannot assume %v", l)
	}
	return d.Propagate()
}

func wantBounds(t *testing.T, d *Domain, lower, upper []float64) {
	t.Helper()
	if diff := cmp.Diff([][]float64{lower, upper}, [][]float64{d.Lower, d.Upper}); diff != "" {
		t.Errorf("bounds (-want +got):\n%s", diff)
	}
}

func TestRowsTightenAndBacktrackRestores(t *testing.T) {
	// 3x + 2y ≤ 12 and z ≥ x − 1.
	d := box([]float64{10, 10, inf}, []float64{3, 2, 0, 12}, []float64{1, 0, -1, 1})
	if !d.Propagate() {
		t.Fatal("the root is feasible")
	}
	wantBounds(t, d, []float64{0, 0, 0}, []float64{4, 6, inf})
	if !decide(t, d, AtLeast(0, 3)) {
		t.Fatal("x ≥ 3 is feasible")
	}
	wantBounds(t, d, []float64{3, 0, 2}, []float64{4, 1, inf})
	if step := d.Trail[d.Latest[UpperSide(1)]]; !step.Reason.IsRow() || step.Level != 1 || step.Old != -6 {
		t.Errorf("the step that caps y is %+v", step)
	}
	d.Backtrack(0)
	wantBounds(t, d, []float64{0, 0, 0}, []float64{4, 6, inf})
	if d.GlobalUpper[1] != 6 {
		t.Errorf("y's global bound is %v, want 6", d.GlobalUpper[1])
	}
}

func TestDecimalDataRoundsAsWritten(t *testing.T) {
	d := box([]float64{100}, []float64{0.1, 0.7})
	d.Propagate()
	wantBounds(t, d, []float64{0}, []float64{7})
}

func TestEndlessChainStops(t *testing.T) {
	d := box([]float64{inf, inf}, []float64{1, -1, -1}, []float64{-1, 1, -1})
	if d.Propagate(); len(d.Trail) > 2*smallStepAllowance {
		t.Errorf("x < y < x took %d steps", len(d.Trail))
	}
}

func TestClausePropagatesAndFails(t *testing.T) {
	d := box([]float64{1, 5, 1})
	clause := d.AddClause([]Literal{AtLeast(0, 1), AtLeast(1, 3), AtMost(2, 0)})
	decide(t, d, AtLeast(0, 1))
	decide(t, d, AtMost(2, 0))
	wantBounds(t, d, []float64{1, 0, 0}, []float64{1, 2, 0})
	d.Backtrack(1)
	d.Open()
	d.Assume(AtMost(2, 0))
	d.Assume(AtLeast(1, 4))
	if d.Propagate() || d.Failure != clause {
		t.Errorf("failure %v, want the clause %v", d.Failure, clause)
	}
}

func TestConstraintLearntDeepActsHigherUp(t *testing.T) {
	d := box([]float64{1, 1, 1, 1})
	for j := range int32(3) {
		decide(t, d, AtLeast(j, 1))
	}
	d.AddClause([]Literal{AtLeast(0, 1), AtLeast(2, 1)})
	row := d.LearnRow([]Term{NewTerm(0, 1), NewTerm(3, 1)}, 1)
	for _, level := range []int{2, 1} {
		d.Backtrack(level)
		if !d.Propagate() || d.Upper[2] != 0 || d.Upper[3] != 0 {
			t.Errorf("level %d: upper bounds %v, want the last two at 0", level, d.Upper)
		}
	}
	d.Backtrack(0)
	d.Remove(row)
	decide(t, d, AtLeast(0, 1))
	wantBounds(t, d, []float64{1, 0, 0, 0}, []float64{1, 1, 0, 1})
}

func TestGlobalBoundsWaitForTheRoot(t *testing.T) {
	d := box([]float64{1, 1})
	decide(t, d, AtLeast(0, 1))
	d.Establish(AtMost(1, 0))
	if !d.Behind() || d.GlobalUpper[1] != 0 || d.Upper[1] != 1 {
		t.Errorf("global %v, local %v", d.GlobalUpper, d.Upper)
	}
	d.Backtrack(0)
	d.Propagate()
	wantBounds(t, d, []float64{0, 0}, []float64{1, 0})
	if d.Establish(AtLeast(1, 1)); d.Propagate() {
		t.Error("crossed global bounds passed as feasible")
	}
}

// With stock[t] ≤ stock[t−1] + 10 make[t], each make that is closed would lower every later bound.
func TestTrailStaysLinearAlongAChain(t *testing.T) {
	const periods = 2000
	p := &model.Problem{}
	for range periods {
		p.Cost, p.ColLower, p.ColUpper = append(p.Cost, 0, 0), append(p.ColLower, 0, 0), append(p.ColUpper, 1, 10*periods)
	}
	p.ColUpper[1] = 0
	for stock := int32(3); stock < 2*periods; stock += 2 {
		p.Rows.Append([]int32{stock, stock - 2, stock - 1}, []float64{1, -1, -10})
		p.RowLower, p.RowUpper = append(p.RowLower, -inf), append(p.RowUpper, 0)
	}
	d := New(p, slices.Repeat([]bool{true}, 2*periods), nil)
	d.Propagate()
	for period := int32(periods - 1); period > 0; period-- {
		decide(t, d, AtMost(2*period, 0))
	}
	if len(d.Trail) > 30*periods {
		t.Errorf("%d branchings left %d steps on the trail", periods, len(d.Trail))
	}
}
