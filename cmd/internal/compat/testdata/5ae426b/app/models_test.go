package app

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/dsl"
	"github.com/fathom-mip/fathom/model/genrt"
	"github.com/fathom-mip/fathom/solver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProducts(t *testing.T) {
	hours := map[string]float64{"cut": 4, "glue": 12, "paint": 18}
	res := must(SolveProducts(t.Context(), hours))
	near(t, []float64{res.Objective, res.Plan.Doors, res.Plan.Windows, res.Duals.Hours["glue"], res.Slacks.Hours["cut"]}, 36, 2, 6, 1.5, 2)
	if p := must(BuildProducts(hours)); p.NumCols() != 2 {
		t.Errorf("the problem has %d columns", p.NumCols())
	}
	hours["paint"]++
	near(t, []float64{must(ProductsRun{Previous: res}.Solve(t.Context(), hours)).Objective}, 37)

	_, err := SolveProducts(t.Context(), map[string]float64{"cut": 1, "glue": -1})
	if e, ok := errors.AsType[*solver.InfeasibleError](err); !ok || len(e.Members()) == 0 {
		t.Errorf("got %v", err)
	}
	if _, err := SolveProducts(t.Context(), map[string]float64{"cut": 4}); !errors.Is(err, solver.ErrUnbounded) {
		t.Errorf("got %v", err)
	}
}

func TestPack(t *testing.T) {
	bag := Bag{Weights: []int{5, 4, 3, 2}, Values: []int{10, 7, 6, 3}, Room: 9}
	start, streamed := Packed{Take: []bool{false, true, false, true}}, 0.0
	res := must(PackRun{Start: &start, OnPlan: func(_ Packed, value float64) bool {
		streamed = max(streamed, value)
		return true
	}}.Solve(t.Context(), bag, solver.WithBest(2)))
	near(t, append(res.Objectives, float64(res.Plan.Weight), streamed, res.Solver.Start.Objective, res.Alternatives[0].Objective), 16, 8, 8, 16, 10, 13)
	if err := CheckPack(bag, res.Plan); err != nil || res.Status != solver.Optimal {
		t.Errorf("got %v, %v", res.Status, err)
	}
	bag.Room = 7
	if e, ok := errors.AsType[*genrt.CheckError](CheckPack(bag, res.Plan)); !ok || e.Broken[0].Name != "room" || e.Broken[0].Amount != 1 {
		t.Errorf("got %v", e)
	}
}

func TestSeat(t *testing.T) {
	draught, least := []int{7, 1, 4, 9, 2, 6}, math.Inf(1)
	for k := range 6 * 6 * 6 * 6 {
		if seats := []int{k % 6, k / 6 % 6, k / 36 % 6, k / 216}; dsl.AllDifferent(seats...) {
			least = min(least, discomfort(draught, seats))
		}
	}
	res := must(SolveSeat(t.Context(), draught))
	near(t, []float64{res.Objective, discomfort(draught, res.Plan)}, least, least)
}

func TestHeat(t *testing.T) {
	res := must(SolveHeat(t.Context(), []float64{0.5, 0.75, 1, 1.25})) // Only the last supplier delivers enough.
	near(t, append(res.Plan[:], res.Objective), 2.5, 0, 3.125)
	res = must(SolveHeat(t.Context(), []float64{0.5, 0.75}))
	near(t, append(res.Plan[:], res.Objective), 0, 4, 6)
}
