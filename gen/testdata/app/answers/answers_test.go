package answers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/fathom-mip/fathom/dsl"
	"github.com/fathom-mip/fathom/model/genrt"
	"github.com/fathom-mip/fathom/solver"
)

var (
	shop = Shop{Hours: map[string]float64{"cut": 4, "glue": 12, "paint": 18}, Profit: [2]float64{3, 5}, Least: 1}
	bag  = Bag{Weights: []int{5, 4, 3, 2}, Values: []int{10, 7, 6, 3}, Room: 9}
)

// line returns the source of the line of models.go that bears the mark.
func line(mark string) string { return lineOf("models.go", mark) }

func lineOf(file, mark string) string {
	text, _ := os.ReadFile(file)
	before, _, _ := strings.Cut(string(text), "// line: "+mark)
	return fmt.Sprint(file, ":", strings.Count(before, "\n")+1)
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-7)); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func mentions(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error %v, want one with %q", err, part)
		}
	}
}

func TestDualsAndSlacks(t *testing.T) {
	res := must(SolveProducts(t.Context(), shop))
	same(t, res.Plan, Mix{[2]float64{2, 6}, 36})
	same(t, res.Duals.MachineHours, map[string]float64{"cut": 0, "glue": 1.5, "paint": 1})
	same(t, res.Slacks.MachineHours, map[string]float64{"cut": 2, "glue": 0, "paint": 0})
	same(t, res.Slacks.Least, map[ProductsLeastKey]float64{{0, "units"}: 1, {1, "units"}: 5})

	tight := shop
	tight.Least = 3 // of the first product, at the cost of 1.5 of the second each
	same(t, must(SolveProducts(t.Context(), tight)).Duals.Least[ProductsLeastKey{Product: 0, Part: "units"}], 3-1.5*5)
	roomy := Bag{bag.Weights, bag.Values, 16}
	same(t, must(SolvePack(t.Context(), roomy, solver.WithDuals())).Slacks.Room, 2.0)
}

func TestExplanations(t *testing.T) {
	d := shop
	d.Least = 5
	res, err := SolveProducts(t.Context(), d)
	if res != nil || !errors.Is(err, solver.ErrInfeasible) {
		t.Fatalf("result %v, error %v", res, err)
	}
	mentions(t, err, "least[0,units]", "] ("+line("hours")+")")

	_, err = SolveProducts(t.Context(), Shop{Hours: map[string]float64{"cut": 4}, Profit: shop.Profit})
	mentions(t, err, "unbounded", "Make[1] rises")
	_, err = SolveProducts(t.Context(), Shop{Hours: map[string]float64{"glue": math.NaN()}})
	mentions(t, err, "machine hours[glue]", line("hours"), "NaN")
}

func TestColumnsHavePlanNames(t *testing.T) {
	p := must(BuildPack(bag))
	same(t, []string{p.ColLabel(3).String(), p.ColLabel(3).Source, p.ColLabel(4).String()}, []string{"Take[3]", line("take"), "Leave.At"})
	same(t, must(BuildHidden(5)).ColLabel(1).String(), "decision[1]")
}

func TestCheck(t *testing.T) {
	plan := Packed{Count: 99, Take: []bool{true, true, false, false}}
	plan.Leave.At = 7 * time.Hour
	if err := CheckPack(bag, plan); err != nil {
		t.Error(err)
	}
	plan.Take[2], plan.Leave.At = true, 10*time.Hour
	broken, _ := errors.AsType[*genrt.CheckError](CheckPack(bag, plan))
	if broken == nil || len(broken.Broken) != 3 {
		t.Fatalf("got %v, want a bound and two requirements", broken)
	}
	same(t, []any{broken.Broken[0].Name, broken.Broken[0].Bound, broken.Broken[2].Name}, []any{"Leave.At", true, "daylight"})
	same(t, broken.Broken[1], genrt.Broken{Name: "room", Source: line("room"), Amount: 3})

	plan.Take = plan.Take[:2]
	mentions(t, CheckPack(bag, plan), "Take has 2 elements, where the model makes 4")
	mentions(t, CheckProducts(shop, Mix{Make: [2]float64{5, 6}}), "machine hours[cut] by 1", "machine hours[paint] by 9")
	mentions(t, CheckProducts(shop, Mix{Make: [2]float64{math.NaN(), 6}}), "NaN")
}

func TestCheckCompletesWhatThePlanLacks(t *testing.T) {
	type plan = struct{ N int }
	if err := CheckHidden(9, plan{8}); err != nil {
		t.Error(err)
	}
	mentions(t, CheckHidden(9, plan{7}), "cannot be completed", "even")
	if err := CheckHidden(9, plan{12}); err == nil || strings.Contains(err.Error(), "even") || !strings.Contains(err.Error(), "most by 3") {
		t.Errorf("error %v, want only the requirement that 12 breaks", err)
	}
}

func TestStart(t *testing.T) {
	start := Packed{Take: []bool{false, true, true, false}}
	start.Leave.At = 7 * time.Hour
	res := must(PackRun{Start: &start}.Solve(t.Context(), bag))
	same(t, []any{res.Solver.Start.Outcome, res.Solver.Start.Objective, res.Objectives}, []any{solver.StartAccepted, 13.0, []float64{17, 9}})

	start.Take[0] = true
	report := must(PackRun{Start: &start}.Solve(t.Context(), bag)).Solver.Start
	same(t, []any{report.Outcome, report.Broken[0].Label.Name}, []any{solver.StartRepaired, "room"})
	same(t, must(HiddenRun{Start: &struct{ N int }{4}}.Solve(t.Context(), 9)).Solver.Start.Outcome, solver.StartCompleted)
}

func TestPrevious(t *testing.T) {
	d := shop
	d.Profit[0] = 3.5
	again := must(ProductsRun{Previous: must(SolveProducts(t.Context(), shop))}.Solve(t.Context(), d))
	same(t, []any{again.Objective, again.Solver.Stats.LPIterations}, []any{37.0, int64(0)})

	more := Bag{append(bag.Weights, 1), append(bag.Values, 5), bag.Room}
	res := must(PackRun{Previous: must(SolvePack(t.Context(), bag))}.Solve(t.Context(), more))
	same(t, []any{res.Objective, res.Solver.Start.Outcome}, []any{21.0, solver.StartCompleted})
}

func TestStreamAndAlternatives(t *testing.T) {
	var seen []float64
	res := must(PackRun{OnPlan: func(plan Packed, objective float64) bool {
		seen = append(seen, objective)
		return CheckPack(bag, plan) == nil
	}}.Solve(t.Context(), bag))
	if len(seen) == 0 || !slices.IsSorted(seen) || seen[len(seen)-1] != 17 || res.Status != solver.Optimal {
		t.Errorf("streamed %v, then %v", seen, res.Status)
	}
	res = must(SolvePack(t.Context(), bag, solver.WithBest(3)))
	same(t, []any{res.Alternatives[0].Objective, res.Alternatives[0].Plan.Count, res.Alternatives[1].Objective, res.Alternatives[1].Plan.Count}, []any{16.0, 2, 16.0, 3})
}

func TestContinuousWithDiscrete(t *testing.T) {
	// Only the last supplier can deliver 2.5, for 3.125; more earns too small a rebate, and the boiler costs 6.
	res := must(SolveMixed(t.Context(), []float64{0.5, 0.75, 1, 1.25}))
	same(t, []any{res.Objective, res.Plan}, []any{3.125, []float64{2.5, 0}})
	same(t, must(SolveMixed(t.Context(), []float64{0.5, 0.75})).Plan, []float64{0, 4})
}

func TestErrorsPointToTheModel(t *testing.T) {
	_, err := SolvePack(t.Context(), Bag{Weights: []int{1, 2}, Values: []int{1}})
	panicked, _ := errors.AsType[*genrt.PanicError](err)
	if _, ok := errors.AsType[runtime.Error](err); !ok || panicked.Source != line("values") {
		t.Errorf("error %v, want a panic at %s", err, line("values"))
	}
	_, err = SolveNarrow(t.Context(), struct{}{})
	mentions(t, err, line("overflow"), "100 + 100 overflows int8")
	_, err = SolveImpure(t.Context(), new(int))
	mentions(t, err, line("impure"), "sequence of requirements")
	_, err = SolveNearest(t.Context(), nil)
	mentions(t, err, "objective", "+Inf")
	_, err = SolveMixed(t.Context(), nil)
	mentions(t, err, "models.go:", "lower bound")
}

func TestBuildingHonoursTheContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := SolveEndless(ctx, math.MaxInt); !errors.Is(err, context.DeadlineExceeded) || !errors.Is(err, solver.ErrNoSolution) {
		t.Errorf("error %v", err)
	}
	if _, err := SolveEndless(t.Context(), math.MaxInt, solver.WithTimeLimit(time.Millisecond)); !errors.Is(err, solver.ErrNoSolution) {
		t.Errorf("error %v", err)
	}
}

//fathom:model
func inTest(m *dsl.Model, d Bag, x *Packed) {
	Pack(m, d, x)
	m.Require("one", x.Count == 1)
}

func TestModelInATestFile(t *testing.T) { same(t, must(solveInTest(t.Context(), bag)).Objective, 10.0) }
