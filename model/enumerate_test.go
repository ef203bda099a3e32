package model_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var (
	randomModels = flag.Int("models", 400, "number of random models to build and enumerate")
	firstModel   = flag.Int("from", 0, "seed of the first")
)

// number and truth pair what the Builder made with the same thing in plain Go.
type (
	number struct {
		sum model.Sum
		at  func(x []float64) float64
	}
	truth struct {
		cond model.Cond
		at   func(x []float64) bool
	}
)

// grammar draws random expressions over a few small columns.
type grammar struct {
	*rand.Rand
	b        *model.Builder
	tag      model.Tag
	domains  [][]float64
	wholes   []number // earlier expressions, so that some are shared
	reals    []number
	truths   []truth
	required []func(x []float64) bool
	adjust   func(x []float64) // if not nil, makes a random plan likelier to be feasible
}

func (g *grammar) small() int { return g.IntN(7) - 3 }

func pick[T any](g *grammar, from []T) T { return from[g.IntN(len(from))] }

func (g *grammar) column(s model.Sum, lower, upper int, step float64) number {
	j := len(g.domains)
	g.domains = append(g.domains, nil)
	for v := lower; v <= upper; v++ {
		g.domains[j] = append(g.domains[j], float64(v)*step)
	}
	return number{s, func(x []float64) float64 { return x[j] }}
}

func newGrammar(seed int) *grammar {
	g := &grammar{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), b: model.NewBuilder("random")}
	b := g.b
	g.tag = b.Site("site", "")
	for range 2 {
		c := b.Bool(g.tag)
		n := g.column(b.Num(c), 0, 1, 1)
		g.truths = append(g.truths, truth{c, func(x []float64) bool { return n.at(x) == 1 }})
	}
	for range 3 {
		lower := g.small()
		upper := lower + 1 + g.IntN(4)
		var s model.Sum
		if g.IntN(3) == 0 { // bounds that must be derived
			s = b.Int(g.tag, math.MinInt, math.MaxInt)
			b.RequireRange(g.tag, float64(lower), s, float64(upper))
		} else {
			s = b.Int(g.tag, lower, upper)
		}
		g.wholes = append(g.wholes, g.column(s, lower, upper, 1))
	}
	// A continuous column without bounds that only a disjunction holds to its values.
	loose := b.Float(g.tag, math.Inf(-1), math.Inf(1))
	b.Require(g.tag, b.Or(b.EQ(loose, model.Const(-0.5)), b.EQ(loose, model.Const(0))))
	g.reals = append(g.reals, g.column(loose, -1, 0, 0.5))
	return g
}

func constant(k float64) number {
	return number{model.Const(k), func([]float64) float64 { return k }}
}

func (g *grammar) number(depth int, whole bool) number {
	if depth == 0 {
		switch {
		case g.IntN(6) == 0:
			return constant(float64(g.small()))
		case !whole && g.IntN(3) == 0:
			return pick(g, g.reals)
		}
		return pick(g, g.wholes)
	}
	n := g.compound(depth-1, whole)
	if whole {
		g.wholes = append(g.wholes, n)
	} else {
		g.reals = append(g.reals, n)
	}
	return n
}

func (g *grammar) compound(depth int, whole bool) number {
	b := g.b
	p, q := g.number(depth, whole), g.number(g.IntN(depth+1), whole)
	switch g.IntN(12) {
	case 0:
		r := g.number(0, whole)
		return number{b.Max(p.sum, q.sum, r.sum), func(x []float64) float64 { return max(p.at(x), q.at(x), r.at(x)) }}
	case 1:
		return number{b.Min(p.sum, q.sum), func(x []float64) float64 { return min(p.at(x), q.at(x)) }}
	case 2:
		return number{b.Abs(p.sum), func(x []float64) float64 { return math.Abs(p.at(x)) }}
	case 3, 4:
		return choose(b, g.truth(depth), p, q)
	case 5:
		return choose(b, g.truth(depth), constant(float64(g.small())), constant(float64(g.small())))
	case 6:
		k := pick(g, g.wholes[:3])
		return number{b.Mul(g.tag, p.sum, k.sum), func(x []float64) float64 { return p.at(x) * k.at(x) }}
	case 7:
		n, d := g.number(depth, true), pick(g, []int{-3, -2, 1, 2, 3, 4})
		if g.IntN(2) == 0 {
			return number{b.Mod(g.tag, n.sum, d), func(x []float64) float64 { return float64(int(n.at(x)) % d) }}
		}
		return number{b.Div(g.tag, n.sum, d), func(x []float64) float64 { return float64(int(n.at(x)) / d) }}
	case 8:
		return g.lookup(depth, p)
	case 9:
		if !whole {
			return g.piecewise(p)
		}
	}
	k := float64(g.small())
	if !whole {
		k /= 2
	}
	return number{b.Add(p.sum, q.sum.Times(k)).Plus(k), func(x []float64) float64 { return p.at(x) + k*q.at(x) + k }}
}

func choose(b *model.Builder, c truth, p, q number) number {
	return number{b.If(c.cond, p.sum, q.sum), func(x []float64) float64 {
		if c.at(x) {
			return p.at(x)
		}
		return q.at(x)
	}}
}

// lookup reads a 4 by 3 table, or its first column, under a guard.
func (g *grammar) lookup(depth int, entry number) number {
	const rows = 4
	guard, i, j, width := g.truth(0), g.number(depth, true), constant(0), 1
	cases := g.b.Choice(g.tag, guard.cond, i.sum, rows)
	if g.IntN(3) == 0 {
		j, width = g.number(0, true), 3
		cases = g.b.Pairs(cases, g.b.Choice(g.tag, guard.cond, j.sum, width))
	}
	table, sums := make([]number, len(cases)), make([]model.Sum, len(cases))
	for k := range table {
		if table[k] = constant(float64(g.small())); g.IntN(6) == 0 {
			table[k] = entry
		}
		sums[k] = table[k].sum
	}
	inRange := func(x []float64) bool { return i.at(x) >= 0 && i.at(x) < rows && j.at(x) >= 0 && int(j.at(x)) < width }
	g.required = append(g.required, func(x []float64) bool { return !guard.at(x) || inRange(x) })
	return choose(g.b, guard, number{g.b.Select(cases, sums), func(x []float64) float64 {
		return table[int(i.at(x))*width+int(j.at(x))].at(x)
	}}, constant(0))
}

func (g *grammar) piecewise(p number) number {
	xs, ys := []float64{-2, 0, 1, 3}, make([]float64, 4)
	for k := range ys {
		ys[k] = float64(g.small())
	}
	return number{g.b.Piecewise(g.tag, p.sum, xs, ys), func(x []float64) float64 {
		v, k := p.at(x), 0
		for k < 2 && v > xs[k+1] {
			k++
		}
		return ys[k] + (v-xs[k])*(ys[k+1]-ys[k])/(xs[k+1]-xs[k])
	}}
}

func (g *grammar) truth(depth int) truth {
	t := pick(g, g.truths)
	if depth > 0 || g.IntN(2) == 0 {
		t = g.statement(max(depth-1, 0), depth > 0 && g.IntN(2) == 0)
		g.truths = append(g.truths, t)
	}
	if g.IntN(2) == 0 {
		return truth{t.cond.Not(), func(x []float64) bool { return !t.at(x) }}
	}
	return t
}

func (g *grammar) statement(depth int, connective bool) truth {
	b := g.b
	if connective {
		c, d := g.truth(depth), g.truth(depth)
		switch g.IntN(5) {
		case 0:
			return truth{b.Same(c.cond, d.cond), func(x []float64) bool { return c.at(x) == d.at(x) }}
		case 1, 2:
			return truth{b.And(c.cond, d.cond), func(x []float64) bool { return c.at(x) && d.at(x) }}
		}
		return truth{b.Or(c.cond, d.cond), func(x []float64) bool { return c.at(x) || d.at(x) }}
	}
	whole := g.IntN(2) == 0
	p, q := g.number(depth, whole), g.number(0, whole)
	switch g.IntN(6) {
	case 0:
		r := g.number(0, true)
		return truth{b.AllDifferent(p.sum, q.sum, r.sum), func(x []float64) bool {
			return p.at(x) != q.at(x) && p.at(x) != r.at(x) && q.at(x) != r.at(x)
		}}
	case 1:
		return truth{b.EQ(p.sum, q.sum), func(x []float64) bool { return p.at(x) == q.at(x) }}
	case 2, 3:
		return truth{b.LT(p.sum, q.sum), func(x []float64) bool { return p.at(x) < q.at(x) }}
	}
	return truth{b.LE(p.sum, q.sum), func(x []float64) bool { return p.at(x) <= q.at(x) }}
}

func (g *grammar) feasible(x []float64) bool {
	return !slices.ContainsFunc(g.required, func(holds func([]float64) bool) bool { return !holds(x) })
}

// least returns the smallest value of n over all feasible points.
func (g *grammar) least(n number, x []float64) float64 {
	if len(x) == len(g.domains) {
		if g.feasible(x) {
			return n.at(x)
		}
		return math.Inf(1)
	}
	least := math.Inf(1)
	for _, v := range g.domains[len(x)] {
		least = min(least, g.least(n, append(x, v)))
	}
	return least
}

func TestRandomModelsAgreeWithEnumeration(t *testing.T) {
	feasible := 0
	for seed := *firstModel; seed < *firstModel+*randomModels; seed++ {
		g := newGrammar(seed)
		for range g.IntN(3) {
			guard, c := truth{model.True, func([]float64) bool { return true }}, g.truth(g.IntN(3))
			if g.IntN(2) == 0 {
				guard = g.truth(g.IntN(2))
			}
			g.b.RequireIf(g.tag, guard.cond, c.cond)
			g.required = append(g.required, func(x []float64) bool { return !guard.at(x) || c.at(x) })
		}
		goal := g.number(1+g.IntN(3), false)
		sign := pick(g, []float64{1, -1})
		if sign > 0 {
			g.b.Minimize(goal.sum)
		} else {
			g.b.Maximize(goal.sum.Neg())
		}
		p, err := g.b.Finish(t.Context())
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		want := g.least(goal, nil)
		if !math.IsInf(want, 1) {
			feasible++
		}
		for form, p := range []*model.Problem{p, p.Unstrengthened()} {
			res, err := solver.Solve(t.Context(), p, solver.WithGap(0), solver.WithExplanation(false), solver.WithNodeLimit(20_000))
			if math.IsInf(want, 1) && errors.Is(err, solver.ErrInfeasible) {
				continue
			}
			if res == nil {
				t.Fatalf("seed %d, form %d: %v", seed, form, err)
			}
			if res.Status != solver.Optimal {
				t.Errorf("seed %d, form %d: %v, %v; want %v", seed, form, res.Status, err, want)
				continue
			}
			x := slices.Clone(res.X[:len(g.domains)])
			for j := range x {
				x[j] = math.Round(2*x[j]) / 2
			}
			if !g.feasible(x) {
				t.Errorf("seed %d, form %d: %v is not feasible", seed, form, res.X)
			} else if got := sign * res.Objective; math.Abs(got-want) > 1e-5 || goal.at(x) != want || g.b.Point(x).Value(goal.sum) != want {
				t.Errorf("seed %d, form %d: objective %v, as Go %v, at the Point %v; want %v",
					seed, form, got, goal.at(x), g.b.Point(x).Value(goal.sum), want)
			}
		}
	}
	if feasible < *randomModels/2 {
		t.Errorf("only %d of %d models are feasible", feasible, *randomModels)
	}
}
