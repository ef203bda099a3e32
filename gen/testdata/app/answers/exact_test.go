package answers

import (
	"math"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

func TestLazyTangents(t *testing.T) {
	for _, scale := range []float64{1, 30, 3000} {
		res := must(SolveTangents(t.Context(), scale))
		if want := -0.1225 * scale * scale; math.Abs(res.Objective-want) > 1e-4*math.Abs(want) {
			t.Errorf("at scale %v the objective is %v, want %v", scale, res.Objective, want)
		}
		if err := CheckTangents(scale, res.Plan); err != nil {
			t.Error(err)
		}
		if gapped := must(SolveTangentsAndAGap(t.Context(), scale)); math.Abs(gapped.Plan.At-0.4) > 1e-4 {
			t.Errorf("at scale %v the plan beside the gap is %+v", scale, gapped.Plan)
		}
		res.Plan.Square *= 0.999
		mentions(t, CheckTangents(scale, res.Plan), "tangent by")
	}
}

func TestWhatCannotBeExactNamesItsLine(t *testing.T) {
	_, err := SolveNanoseconds(t.Context(), 1790000000000000001)
	mentions(t, err, lineOf("exact.go", "nanoseconds"), "2^53")
	_, err = SolveForbidden(t.Context(), math.MaxInt)
	mentions(t, err, lineOf("exact.go", "forbidden"), "too large to be exact")
}

func TestRulesOnATime(t *testing.T) {
	midnight := time.Date(2031, 3, 3, 0, 0, 0, 0, time.UTC)
	d := Day{midnight, []Rule{NotBefore{midnight.Add(9*time.Hour + time.Nanosecond)}}}
	res := must(SolveEarliest(t.Context(), d, solver.WithDuals()))
	same(t, []any{res.Objective, res.Plan.At, res.Duals.Opening}, []any{9.25, midnight.Add(555 * time.Minute), 0.0})
	mentions(t, CheckEarliest(d, Visit{midnight.Add(9 * time.Hour)}), "breaks opening")

	type later struct{ NotBefore }
	_, err := SolveEarliest(t.Context(), Day{midnight, []Rule{later{}}})
	mentions(t, err, lineOf("exact.go", "apply"), "no version of the methods of answers.later")
}

func TestRelaxation(t *testing.T) {
	// By value per weight the first and third items fill 8 of 9, and a quarter of the second the rest.
	relaxed := must(RelaxPack(t.Context(), bag))
	same(t, []any{relaxed.Bound, relaxed.Values.Take, relaxed.Values.Leave.At}, []any{17.75, []float64{1, 0.25, 1, 0}, 7 * 3600e9})

	roomier := Bag{bag.Weights, bag.Values, 10}
	same(t, must(relaxed.Again(t.Context(), roomier)).Bound, 19.5)

	half := must(RelaxHidden(t.Context(), 9))
	same(t, []any{half.Bound, half.Values.N, half.Duals.Most, half.Slacks.Most}, []any{9.0, 9.0, 1.0, 0.0})

	_, err := SolvePack(t.Context(), bag, solver.WithRelaxation())
	mentions(t, err, "17.75", "RelaxPack")
	_, err = SolveTangents(t.Context(), 30, solver.WithRelaxation())
	mentions(t, err, "RelaxTangents")
}
