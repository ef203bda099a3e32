package answers

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/genrt"
	"github.com/fathom-mip/fathom/solver"
)

// shortfalls returns by how much v breaks each requirement of Strict.
func shortfalls(d Rules, v []int) [6]float64 {
	s := func(i int) int { return d.Coef[i][0]*v[0] + d.Coef[i][1]*v[1] + d.Coef[i][2]*v[2] }
	over := func(n int) float64 { return float64(max(n, 0)) }
	all := [6]float64{over(s(0) - d.Rhs[0]), over(s(1) - d.Rhs[1]), math.Abs(float64(s(2) - d.Rhs[2])),
		over(d.Rhs[3]+1-v[0]-v[1]) + over(v[1]-v[2]-d.Rhs[4]), 1}
	if v[0] > v[1] || v[2] != 1 && v[0] == 0 {
		all[4] = 0
	}
	if v[2] >= 2 {
		all[5] = over(d.Rhs[5] + 3 - v[0] - v[1])
	}
	return all
}

func TestLeastViolationAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		var d Rules
		for k := range 9 {
			d.Coef[k/3][k%3], d.Rhs[k%6] = random.IntN(7)-3, random.IntN(11)-4
		}
		soft := []solver.Soft{{Name: "most", Key: []any{0, "units"}}, {Name: "most", Key: []any{1, "units"}},
			{Name: "exact"}, {Name: "window"}, {Name: "either"}, {Name: "if busy"}}
		for k := range soft {
			soft[k].Weight = []float64{1, 2, 3, 0.5, 7, math.Inf(1)}[random.IntN(6)]
			soft[k].Count, soft[k].Priority = random.IntN(2) == 0, random.IntN(2)
		}
		// score is the penalties by priority, the amounts of what is counted, and the objective.
		score := func(v []int) []float64 {
			total := []float64{0, 0, 0, -float64(v[0] + 2*v[1] - v[2])}
			for k, amount := range shortfalls(d, v) {
				switch s := soft[k]; {
				case amount == 0:
				case math.IsInf(s.Weight, 1):
					return nil
				case s.Count && s.Name != "either":
					total[2] += s.Weight * amount
					fallthrough
				case s.Count:
					total[1-s.Priority] += s.Weight
				default:
					total[1-s.Priority] += s.Weight * amount
				}
			}
			return total
		}
		var best []float64
		for k := range 64 {
			if s := score([]int{k % 4, k / 4 % 4, k / 16}); s != nil && (best == nil || slices.Compare(s, best) < 0) {
				best = s
			}
		}
		c, err := SoftenStrict(t.Context(), d, soft, solver.WithGap(0), solver.WithExplanation(false))
		if best == nil && errors.Is(err, solver.ErrInfeasible) {
			continue
		}
		if err != nil || !c.Proven || !slices.Equal(score(c.Plan), best) {
			t.Fatalf("%+v with %+v: got %+v, error %v; want the score %v", d, soft, c, err, best)
		}
		a := c.Amounts
		same(t, [6]float64{a.Most[StrictMostKey{0, "units"}], a.Most[StrictMostKey{1, "units"}], a.Exact, a.Window, a.Either, a.IfBusy}, shortfalls(d, c.Plan))
		same(t, c.Penalties[0]+c.Penalties[len(c.Penalties)-1]*float64(len(c.Penalties)-1), best[0]+best[1])
		same(t, len(c.Broken) == 0, CheckStrict(d, c.Plan) == nil)
	}
}

func TestCompromiseNamesWhatItBreaks(t *testing.T) {
	d := shop
	d.Least = 5
	c := must(SoftenProducts(t.Context(), d, []solver.Soft{{Name: "machine hours"}}))
	same(t, c.Plan, Mix{[2]float64{5, 5}, 40})
	same(t, c.Broken, []genrt.Broken{
		{Name: "machine hours", Key: []any{"cut"}, Source: line("hours"), Amount: 1},
		{Name: "machine hours", Key: []any{"paint"}, Source: line("hours"), Amount: 7},
	})
	same(t, c.Amounts.MachineHours, map[string]float64{"cut": 1, "paint": 7})
	same(t, []float64{c.Penalties[0], c.Bound, c.Objective}, []float64{8, 8, 40})

	// A feasible model keeps its optimum.
	c = must(SoftenProducts(t.Context(), shop, nil))
	same(t, []any{c.Objective, len(c.Broken)}, []any{36.0, 0})
}

func TestBadSoftRequirements(t *testing.T) {
	_, err := SoftenProducts(t.Context(), shop, []solver.Soft{{Name: "machine hour"}})
	mentions(t, err, `no requirement "machine hour"`)
	_, err = SoftenProducts(t.Context(), shop, []solver.Soft{{Name: "machine hours", Key: []any{"weld"}}})
	mentions(t, err, `no requirement "machine hours[weld]"`)
	_, err = SoftenProducts(t.Context(), shop, []solver.Soft{{Name: "least", Weight: -1}})
	mentions(t, err, "weight of least")
	must(SoftenProducts(t.Context(), Shop{}, []solver.Soft{{Name: "machine hours"}})) // known, though this data has none

	_, err = SoftenLate(t.Context(), 5, []solver.Soft{{Name: "most"}})
	mentions(t, err, line("late"), "is lazy")
	same(t, must(SoftenLate(t.Context(), 5, nil)).Amounts.Least, 3.0)
}

func TestTypedRanges(t *testing.T) {
	if must(SolveProducts(t.Context(), shop)).Ranges != nil {
		t.Error("ranges that nobody asked for")
	}
	r, inf := must(SolveProducts(t.Context(), shop, solver.WithRanges())).Ranges, math.Inf(1)
	same(t, r.Down.MachineHours, map[string]float64{"cut": 2, "glue": 6, "paint": 3})
	same(t, r.Up.MachineHours, map[string]float64{"cut": inf, "glue": 3, "paint": 6})
	same(t, r.Costs, map[string]model.Range{"Make[0]": {Down: 3, Up: 4.5}, "Make[1]": {Down: 3, Up: inf}})
}

func TestSoftPredicates(t *testing.T) {
	lengths := []int{4, 3, 2}
	same(t, must(SoftenCrowded(t.Context(), lengths, []solver.Soft{{Name: "due"}, {Name: "cap"}})).Penalties, []float64{3})
	same(t, must(SoftenCrowded(t.Context(), lengths, nil)).Broken, []genrt.Broken{{Name: "machine", Source: line("machine")}})
	c := must(solver.Soften(t.Context(), must(BuildCrowded(lengths)), nil))
	same(t, []any{len(c.Broken), c.Broken[0].Label.Name}, []any{1, "machine"})
	same(t, must(SoftenCrowded(t.Context(), []int{1, 1, 1, 1}, []solver.Soft{{Name: "release"}})).Amounts.Release, map[int]float64{3: 20})
}
