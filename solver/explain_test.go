package solver_test

import (
	"errors"
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/testing/difftest"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var explanations = flag.Uint64("explanations", 1000, "number of random problems from which the infeasible ones are explained")

func explain(t *testing.T, p *model.Problem, options ...solver.Option) *solver.InfeasibleError {
	t.Helper()
	res, err := solver.Solve(t.Context(), p, options...)
	e, ok := errors.AsType[*solver.InfeasibleError](err)
	if !ok || !errors.Is(err, solver.ErrInfeasible) || res.Status != solver.Infeasible || res.X != nil {
		t.Fatalf("Solve = %+v, %v; want infeasible", res, err)
	}
	return e
}

func TestExplanations(t *testing.T) {
	for name, test := range map[string]struct {
		write func(b *model.Builder, at func(string) model.Tag)
		want  []string
	}{
		"parity": {func(b *model.Builder, at func(string) model.Tag) {
			x := b.Ints(at("x"), 3, 0, 9)
			b.RequireLE(at("idle"), x[0], x[2])
			b.RequireEQ(at("odd"), b.Dot([]float64{2, 4}, x[:2]), model.Const(7))
		}, []string{"odd"}},
		"group": {func(b *model.Builder, at func(string) model.Tag) {
			x := b.Floats(at("x"), 2, -inf, inf)
			for _, s := range x {
				b.RequireLE(b.Label("cap", "north"), s, model.Const(1))
			}
			b.RequireLE(b.Label("cap", "south"), x[0], model.Const(5))
			b.RequireGE(at("need"), b.Total(x...), model.Const(3))
		}, []string{"cap[north]", "need"}},
		"big-M repeats a row": {func(b *model.Builder, at func(string) model.Tag) {
			x := b.Float(at("x"), 0, inf)
			b.RequireLE(at("cap"), x, model.Const(10))
			b.RequireGE(at("need"), x, model.Const(20))
			b.Minimize(b.Num(b.GT(x, model.Sum{})))
		}, []string{"cap", "need"}},
		"encoding repeats a bound": {func(b *model.Builder, at func(string) model.Tag) {
			k := b.Int(at("k"), 0, 2)
			b.RequireGE(at("need"), k, model.Const(3))
			b.Minimize(b.Lookup(at("fare"), model.True, k, []float64{5, 3, 8}))
		}, []string{"need", "k"}},
		"through a formulation": {func(b *model.Builder, at func(string) model.Tag) {
			x := b.Floats(at("x"), 2, 0, 50)
			b.RequireGE(at("apart"), b.Abs(b.Sub(x[0], x[1])), model.Const(5))
			b.RequireLE(at("early"), b.Max(x...), model.Const(4))
			b.RequireLE(at("idle"), b.Total(x...), model.Const(70))
		}, []string{"apart", "early", "x[0]", "x[1]"}},
		"crossed": {func(b *model.Builder, at func(string) model.Tag) {
			b.Column(at("n"), model.Integer, 0.2, 0.8)
		}, []string{"n", "n"}},
	} {
		t.Run(name, func(t *testing.T) {
			e := explain(t, build(t, func(b *model.Builder) { test.write(b, func(name string) model.Tag { return b.Site(name, "") }) }))
			var got []string
			for _, r := range e.Requirements {
				got = append(got, r.Label.String())
			}
			for _, b := range e.Bounds {
				got = append(got, b.Label.String())
			}
			same(t, "members", got, test.want)
			same(t, "irreducible", e.Irreducible, true)
		})
	}
}

func TestExplanationCanBeSkipped(t *testing.T) {
	p := knapsack()
	p.RowUpper[0] = -1
	same(t, "members", explain(t, p, solver.WithExplanation(false)).Members(), nil)
}

// only returns p with just the members of e, less the one at place skip.
func only(p *model.Problem, e *solver.InfeasibleError, skip int) *model.Problem {
	q := *p
	q.Cost, q.Sets = make([]float64, p.NumCols()), nil
	q.RowLower, q.RowUpper = slices.Repeat([]float64{-inf}, p.NumRows()), slices.Repeat([]float64{inf}, p.NumRows())
	q.ColLower, q.ColUpper = slices.Repeat([]float64{-inf}, p.NumCols()), slices.Repeat([]float64{inf}, p.NumCols())
	for j, kind := range p.Kinds {
		if kind == model.Integer && p.ColLower[j] == 0 && p.ColUpper[j] == 1 {
			q.ColLower[j], q.ColUpper[j] = 0, 1
		}
	}
	kept := func() bool {
		skip--
		return skip != -1
	}
	for _, r := range e.Requirements {
		if i := r.Rows[0]; kept() {
			q.RowLower[i], q.RowUpper[i] = p.RowLower[i], p.RowUpper[i]
		}
	}
	for _, k := range e.Sets {
		if kept() {
			q.Sets = append(q.Sets, p.Sets[k])
		}
	}
	for _, b := range e.Bounds {
		if keep := kept(); keep && b.Upper {
			q.ColUpper[b.Col] = b.Value
		} else if keep {
			q.ColLower[b.Col] = b.Value
		}
	}
	return &q
}

func TestRandomSetsAreIrreducible(t *testing.T) {
	explained, irreducible := 0, 0
	for seed := range *explanations {
		c := difftest.Small(seed)
		// Hidden bounds leave trials without end, which is not what is tested here.
		if slices.ContainsFunc(c.Cols, func(c difftest.Column) bool { return c.Hide != difftest.Shown }) || difftest.Enumerate(c).Status != solver.Infeasible {
			continue
		}
		p := c.Problem()
		e := explain(t, p)
		explained++
		members := 0
		if e.Irreducible {
			irreducible++
			members = len(e.Members())
		}
		for skip := -1; skip < members; skip++ {
			res, err := solver.Solve(t.Context(), only(p, e, skip), solver.WithExplanation(false), solver.WithNodeLimit(1000))
			if res == nil || skip < 0 && res.X != nil || skip >= 0 && res.Status == solver.Infeasible {
				t.Errorf("seed %d without member %d: %v; the set is %v", seed, skip, err, e)
			}
		}
	}
	if explained == 0 || irreducible < int(math.Floor(0.9*float64(explained))) {
		t.Errorf("%d of %d sets are irreducible", irreducible, explained)
	}
}
