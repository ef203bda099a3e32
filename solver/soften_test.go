package solver_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// clashing returns a problem in three integers from 0 to 3 and a binary, whose rows r0, r1, r2, r0, r1 seldom all hold.
func clashing(random *rand.Rand) *model.Problem {
	p := &model.Problem{
		Maximize: random.IntN(2) == 0, ColLower: make([]float64, 4), ColUpper: []float64{3, 3, 3, 1},
		Kinds:      slices.Repeat([]model.Kind{model.Integer}, 4),
		Indicators: []model.Indicator{{Row: 3, Col: 3, When: true}, {Row: 4, Col: 3}},
		Labels:     model.Names{Rows: []string{"r0", "r1", "r2", "r0", "r1"}, Cols: []string{"a", "b", "c", "d"}},
	}
	small := func() float64 { return float64(random.IntN(6)) - 2.5 }
	p.Cost = []float64{small(), small(), small(), small()}
	for range 5 {
		p.Rows.Append([]int32{0, 1, 2}, []float64{small(), small(), small()})
		rhs := 3 * small()
		bounds := [][2]float64{{-inf, rhs}, {rhs, inf}, {rhs, rhs}, {rhs, rhs + 2}}[random.IntN(4)]
		p.RowLower, p.RowUpper = append(p.RowLower, bounds[0]), append(p.RowUpper, bounds[1])
	}
	return p
}

func TestSoftenAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for seed := range 150 {
		p, soft := clashing(random), make([]solver.Soft, 3)
		for k := range soft {
			soft[k] = solver.Soft{Name: fmt.Sprint("r", k), Weight: []float64{1, 2, 0.5, 7, inf}[random.IntN(5)], Count: random.IntN(2) == 0, Priority: random.IntN(2)}
		}
		// measure returns the amount of each requirement, and the penalties by priority, the amounts of what is counted, and the objective.
		measure := func(x []float64) (amounts map[string]float64, score []float64) {
			amounts, score = map[string]float64{}, make([]float64, 4)
			for i := range 5 {
				_, a := p.Rows.Row(i)
				activity := a[0]*x[0] + a[1]*x[1] + a[2]*x[2]
				if miss := max(p.RowLower[i]-activity, activity-p.RowUpper[i]); miss > 0 && (i < 3 || (i == 3) == (x[3] == 1)) {
					amounts[soft[i%3].Name] += miss
				}
			}
			for _, s := range soft {
				switch amount := amounts[s.Name]; {
				case amount == 0:
				case s.Weight == inf:
					return nil, nil
				case s.Count:
					score[1-s.Priority] += s.Weight
					score[2] += s.Weight * amount
				default:
					score[1-s.Priority] += s.Weight * amount
				}
			}
			for j, c := range p.Cost {
				score[3] += c * x[j]
			}
			if p.Maximize {
				score[3] = -score[3]
			}
			return amounts, score
		}
		var best []float64
		for k := range 128 {
			_, score := measure([]float64{float64(k % 4), float64(k / 4 % 4), float64(k / 16 % 4), float64(k / 64)})
			if score != nil && (best == nil || slices.Compare(score, best) < 0) {
				best = score
			}
		}
		c, err := solver.Soften(t.Context(), p, soft, solver.WithGap(0))
		if best == nil && errors.Is(err, solver.ErrInfeasible) {
			continue
		} else if err != nil || !c.Proven {
			t.Fatalf("case %d: %+v, error %v", seed, c, err)
		}
		amounts, score := measure(c.X)
		same(t, fmt.Sprint("the score of case ", seed), score, best)
		reported := map[string]float64{}
		for _, v := range c.Broken {
			reported[v.Label.Name] = v.Amount
		}
		same(t, "amounts", reported, amounts)
	}
}

func TestSoftenIgnoresBoundsDerivedFromSoftRows(t *testing.T) {
	p := build(t, func(b *model.Builder) {
		x, on := b.Float(b.Label("x"), 0, 100), b.Bool(b.Label("on"))
		b.RequireLE(b.Label("limit", 1), x, model.Const(5))
		b.RequireIf(b.Label("idle"), on.Not(), b.LE(x, model.Sum{}))
		b.RequireGE(b.Label("need"), x, model.Const(30))
		b.Minimize(b.Num(on))
	})
	c, err := solver.Soften(t.Context(), p, []solver.Soft{{Name: "l*t"}})
	if err != nil {
		t.Fatal(err)
	}
	same(t, "the compromise", []any{c.X[:2], len(c.Broken), c.Broken[0].Label.String(), c.Penalties, c.Objective}, []any{[]float64{30, 1}, 1, "limit[1]", []float64{25}, 1.0})

	if _, err = solver.Soften(t.Context(), p, []solver.Soft{{Name: "idle"}}); !errors.Is(err, solver.ErrInfeasible) || !strings.Contains(err.Error(), "limit[1]") {
		t.Errorf("error %v, want the conflict among the hard requirements", err)
	}
	for _, bad := range []solver.Soft{{}, {Name: "x*"}, {Name: "limit", Key: []any{2}}, {Name: "need", Weight: nan}} {
		if _, err = solver.Soften(t.Context(), p, []solver.Soft{bad}); err == nil || errors.Is(err, solver.ErrInfeasible) {
			t.Errorf("%+v: error %v, want a refusal", bad, err)
		}
	}
}
