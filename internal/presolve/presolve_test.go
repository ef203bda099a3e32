package presolve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

type variable struct {
	kind               model.Kind
	lower, upper, cost float64
}

func binary(cost float64) variable { return variable{model.Integer, 0, 1, cost} }

// build returns a problem whose rows are given as lower side, coefficients, upper side.
func build(columns []variable, rows ...[]float64) *model.Problem {
	p := &model.Problem{}
	for _, c := range columns {
		p.Kinds, p.Cost = append(p.Kinds, c.kind), append(p.Cost, c.cost)
		p.ColLower, p.ColUpper = append(p.ColLower, c.lower), append(p.ColUpper, c.upper)
	}
	for _, row := range rows {
		p.RowLower, p.RowUpper = append(p.RowLower, row[0]), append(p.RowUpper, row[len(row)-1])
		p.Rows.Append(identity(len(columns)), row[1:len(row)-1])
	}
	return p
}

func TestVerdicts(t *testing.T) {
	free, loose := variable{model.Integer, -inf, inf, 0}, variable{model.Continuous, 0, inf, -1}
	for name, c := range map[string]struct {
		p    *model.Problem
		want Status
	}{
		"odd side of even terms":   {build([]variable{free, free}, []float64{7, 6, -10, 7}), Infeasible},
		"decimal parity":           {build([]variable{free, free}, []float64{0.7, 0.6, -1, 0.7}), Infeasible},
		"parity across two rows":   {build([]variable{free, free, free}, []float64{0, 1, -2, 0, 0}, []float64{1, 1, 0, -2, 1}), Infeasible},
		"parity behind a residue":  {build([]variable{free, free, free}, []float64{1, 3, 4, 0, 1}, []float64{2, 5, 0, 6, 2}), Infeasible},
		"range between multiples":  {build([]variable{free, free}, []float64{1, 3, 3, 2}), Infeasible},
		"empty row":                {build([]variable{free}, []float64{2, 0, inf}), Infeasible},
		"no whole value in bounds": {build([]variable{{model.Integer, 0.2, 0.8, 1}}), Infeasible},
		"conflict in tiny units":   {build([]variable{binary(1), binary(1)}, []float64{3e-8, 1e-8, 1e-8, inf}), Infeasible},
		"improving ray":            {build([]variable{loose}), InfeasibleOrUnbounded},
		"improving ray, tiny cost": {build([]variable{{model.Continuous, 0, inf, -1e-15}}), InfeasibleOrUnbounded},
		"nothing at all":           {build(nil), Reduced},
	} {
		if got := Run(c.p, Options{}).Status; got != c.want {
			t.Errorf("%s: status %d, want %d", name, got, c.want)
		}
	}
}

func TestLatticeVerdicts(t *testing.T) {
	for seed := range uint64(300) {
		d := &draft{rng: rand.New(rand.NewPCG(seed, 3))}
		const n = 5
		for range n {
			d.column(model.Integer, 0, 9, 1)
		}
		// The second row is the first plus three times a third, so their sides agree modulo 3.
		first, second := make([]float64, n+2), make([]float64, n+2)
		for j := range n {
			first[j+1] = d.nonzero(20)
			second[j+1] = first[j+1] + 3*d.nonzero(9)
			first[0], second[0] = first[0]+first[j+1]*d.point[j], second[0]+second[j+1]*d.point[j]
		}
		for offset, want := range []Status{Reduced, Infeasible, Infeasible} {
			side := second[0] + float64(offset)
			p := build(slices.Repeat([]variable{{model.Integer, -inf, inf, 0}}, n), first, second)
			p.RowLower[1], p.RowUpper = side, []float64{first[0], side}
			if got := Run(p, Options{}).Status; got != want {
				t.Fatalf("status %d, want %d, for\n%s", got, want, describe(p))
			}
			if got := Run(p, Options{Off: alone("lattice")}).Status; got != want {
				t.Fatalf("alone: status %d, want %d, for\n%s", got, want, describe(p))
			}
		}
	}
}

func TestSolvedOutright(t *testing.T) {
	const big = 1 << 40
	for name, c := range map[string]struct {
		p    *model.Problem
		want []float64
	}{
		"decimal quotients": {
			build([]variable{{model.Integer, 0, inf, -1}, {model.Integer, 0, inf, 1}}, []float64{-inf, 0.1, 0, 0.7}, []float64{2.1, 0, 0.3, inf}),
			[]float64{7, 7},
		},
		"big M": {
			build([]variable{binary(500), {model.Continuous, 4, inf, 2}}, []float64{-inf, -1e7, 1, 0}),
			[]float64{1, 4},
		},
		"large integers": {
			build([]variable{{model.Integer, big, big + 9, -1}, {model.Integer, 0, 1, 0}}, []float64{-inf, 2, 2, 2*big + 7}),
			[]float64{big + 3, 0},
		},
		"large coefficients that differ by one": {
			build([]variable{binary(-2), binary(-1)}, []float64{-inf, 2e9 + 1, 2e9, 4e9}),
			[]float64{1, 0},
		},
	} {
		r := Run(c.p, Options{})
		if r.Status != Reduced || r.Problem.NumCols() > 0 {
			t.Errorf("%s: status %d, left with\n%s", name, r.Status, describe(r.Problem))
		} else if x := r.Restore(nil); !slices.Equal(x, c.want) || r.Problem.Offset != objective(c.p, x) {
			t.Errorf("%s: solution %v at %v, want %v", name, x, r.Problem.Offset, c.want)
		}
	}
}

func TestEdgesMergeIntoAClique(t *testing.T) {
	const n = 6
	var columns []variable
	var edges [][]float64
	for a := range n {
		columns = append(columns, binary(-1))
		for b := range a {
			row := make([]float64, n+2)
			row[0], row[1+a], row[1+b], row[n+1] = -inf, 1, 1, 1
			edges = append(edges, row)
		}
	}
	if q := Run(build(columns, edges...), Options{Off: alone("clique-merging")}).Problem; q.NumRows() != 1 || q.NumNonzeros() != n {
		t.Errorf("left with\n%s", describe(q))
	}
}

func TestProbingShrinksABigM(t *testing.T) {
	// With y = 1 the second row holds x to 3, which the bounds alone do not show.
	p := build([]variable{{model.Continuous, 0, 50, -1}, binary(1), {model.Continuous, 0, 50, -1}},
		[]float64{-inf, 1, -40, 0, 0}, []float64{-inf, 1, 97, 1, 100})
	q := Run(p, Options{Off: alone("probing")}).Problem
	if _, value := q.Rows.Row(0); !slices.Equal(value, []float64{1, -3}) {
		t.Errorf("left with\n%s", describe(q))
	}
}

func TestDualsComeBackInTheRowsUnits(t *testing.T) {
	p := build([]variable{{model.Continuous, 0, inf, 4}, {model.Continuous, 0, inf, 6}},
		[]float64{8e-8, 1e-8, 2e-8, inf}, []float64{9e8, 3e8, 1e8, inf})
	r := Run(p, Options{Relax: true})
	for _, v := range r.Problem.Rows.Value {
		if size := math.Abs(v); size < 0.1 || size > 10 {
			t.Errorf("coefficient %v is not of unit size", v)
		}
	}
	lp := simplex.New(r.Problem, simplex.Options{})
	lp.Solve()
	x, duals, _, _ := r.RestoreLP(lp.X(), lp.Duals(), lp.ReducedCosts(), lp.Basis(nil))
	if got := []float64{x[0], x[1], duals[0] / 1e8, duals[1] * 1e8}; !slices.EqualFunc(got, []float64{2, 3, 2.8, 0.4}, near) {
		t.Errorf("solution %v with duals %v", x, duals)
	}
}

func TestExcludedNamesTheReduction(t *testing.T) {
	// No reduction is wrong, so the point is: it breaks the row.
	p := build([]variable{{model.Continuous, 0, 9, -1}}, []float64{-inf, 1, 4})
	if got := Run(p, Options{Known: []float64{7}, Off: alone("singleton-rows")}).Excluded; got != "singleton-rows" {
		t.Errorf("excluded by %q", got)
	}
}

func TestStoppedPresolveIsTheIdentity(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	p := randomProblem(1)
	r := Run(p, Options{Meter: work.New(ctx, time.Time{})})
	x := slices.Clone(p.ColLower)
	if r.Status != Reduced || describe(r.Problem) != describe(p) || !slices.Equal(r.Restore(x), x) {
		t.Errorf("status %d, left with\n%s", r.Status, describe(r.Problem))
	}
}

func TestInputIsUnchangedAndResultsRepeat(t *testing.T) {
	for seed := range uint64(200) {
		p := randomProblem(seed)
		before := describe(p)
		first, second := Run(p, Options{}), Run(p, Options{})
		if describe(p) != before || describe(first.Problem) != describe(second.Problem) || first.Work != second.Work {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestWorkGrowsLinearly(t *testing.T) {
	for name, generate := range map[string]func(int) *model.Problem{"production": productionPlan, "chain": chainUnderLongRow} {
		for _, relax := range []bool{true, false} {
			small, large := Run(generate(10_000), Options{Relax: relax}).Work, Run(generate(80_000), Options{Relax: relax}).Work
			if large > 10*small {
				t.Errorf("%s, relax %v: eight times the size takes work %d instead of %d", name, relax, large, small)
			}
		}
	}
}

func TestObjectiveStep(t *testing.T) {
	for _, c := range []struct {
		costs []float64
		want  float64
	}{
		{[]float64{6, -9, 0}, 3}, {[]float64{0.25, 0.1}, 0.05}, {[]float64{3e-8, 4.5e-8}, 1.5e-8}, {[]float64{1.0 / 3, 0.5}, 1.0 / 6},
		{[]float64{4e12, 4e12 + 2}, 2}, {[]float64{1, math.Pi}, 0}, {[]float64{1, 1 + 1e-10}, 0}, {[]float64{0}, 0},
	} {
		var columns []variable
		for _, cost := range c.costs {
			columns = append(columns, binary(cost))
		}
		if got := ObjectiveStep(build(columns), nil); !same(got, c.want) {
			t.Errorf("costs %v: step %v, want %v", c.costs, got, c.want)
		}
	}
	mixed := build([]variable{binary(4), {model.Continuous, 0, 5, 6}})
	if plain, implied := ObjectiveStep(mixed, nil), ObjectiveStep(mixed, []bool{false, true}); plain != 0 || implied != 2 {
		t.Errorf("steps %v and %v, want 0 and 2", plain, implied)
	}
}

func TestMinMaxObjectiveGetsAStep(t *testing.T) {
	// z is half the smaller of two counts.
	p := build([]variable{{model.Continuous, 0, inf, -1}, binary(0), binary(0), binary(0), binary(0)},
		[]float64{-inf, 2, -1, -1, 0, 0, 0}, []float64{-inf, 2, 0, 0, -1, -1, 0}, []float64{-inf, 0, 1, 1, 1, 1, 3})
	r := Run(p, Options{Off: alone("network-integers")})
	if step := ObjectiveStep(r.Problem, r.ImpliedInteger); step != 0.5 {
		t.Errorf("step %v for\n%s", step, describe(r.Problem))
	}
}

func TestComponents(t *testing.T) {
	p := build(make([]variable, 6))
	for _, index := range [][]int32{{5, 3}, {4, 1}, {3, 0}} {
		p.Rows.Append(index, []float64{1, 1})
		p.RowLower, p.RowUpper = append(p.RowLower, 0), append(p.RowUpper, 1)
	}
	if ofCol, count := Components(p); count != 3 || !slices.Equal(ofCol, []int32{0, 1, 2, 0, 1, 0}) {
		t.Errorf("%d components: %v", count, ofCol)
	}
}
