package model_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// The patterns below draw models that trigger each reformulation. A model is
// right if, with its decisions fixed at any plan, it is feasible exactly where
// plain Go says so and cannot move its objective in either direction.

func (g *grammar) flag() truth {
	c := g.b.Bool(g.tag)
	n := g.column(g.b.Num(c), 0, 1, 1)
	return truth{c, func(x []float64) bool { return n.at(x) == 1 }}
}

func (g *grammar) integer(lower, upper int) number {
	return g.column(g.b.Int(g.tag, lower, upper), lower, upper, 1)
}

// real is tried at the multiples of a half. It may have no bounds of its own, or none at all.
func (g *grammar) real(lower, upper int) number {
	low, high := float64(lower), float64(upper)
	if g.IntN(3) > 0 {
		return g.column(g.b.Float(g.tag, low, high), 2*lower, 2*upper, 0.5)
	}
	s := g.b.Float(g.tag, math.Inf(-1), math.Inf(1))
	if g.IntN(2) == 0 {
		g.b.RequireRange(g.tag, low, s, high)
	}
	return g.column(s, 2*lower, 2*upper, 0.5)
}

func (g *grammar) affine(n number, k, c float64) number {
	return number{n.sum.Times(k).Plus(c), func(x []float64) float64 { return k*n.at(x) + c }}
}

func (g *grammar) plus(p, q number) number {
	return number{g.b.Add(p.sum, q.sum), func(x []float64) float64 { return p.at(x) + q.at(x) }}
}

func (g *grammar) larger(p, q number) number {
	return number{g.b.Max(p.sum, q.sum), func(x []float64) float64 { return max(p.at(x), q.at(x)) }}
}

func (g *grammar) distance(p, q number) number {
	return number{g.b.Abs(g.b.Sub(p.sum, q.sum)), func(x []float64) float64 { return math.Abs(p.at(x) - q.at(x)) }}
}

func not(t truth) truth { return truth{t.cond.Not(), func(x []float64) bool { return !t.at(x) }} }

func (g *grammar) and(c, d truth) truth {
	return truth{g.b.And(c.cond, d.cond), func(x []float64) bool { return c.at(x) && d.at(x) }}
}

func (g *grammar) or(c, d truth) truth { return not(g.and(not(c), not(d))) }

func (g *grammar) atMost(p, q number) truth {
	return truth{g.b.LE(p.sum, q.sum), func(x []float64) bool { return p.at(x) <= q.at(x) }}
}

func (g *grammar) equal(p, q number) truth {
	return truth{g.b.EQ(p.sum, q.sum), func(x []float64) bool { return p.at(x) == q.at(x) }}
}

func (g *grammar) between(lower float64, n number, upper float64) truth {
	return g.and(g.atMost(constant(lower), n), g.atMost(n, constant(upper)))
}

// test compares n with k in any of the six ways.
func (g *grammar) test(n number, k int) truth {
	limit := constant(float64(k))
	t := pick(g, []func() truth{
		func() truth { return g.atMost(n, limit) }, func() truth { return g.atMost(limit, n) }, func() truth { return g.equal(n, limit) },
	})()
	if g.IntN(2) == 0 {
		return not(t)
	}
	return t
}

var always = truth{model.True, func([]float64) bool { return true }}

func (g *grammar) require(guard, c truth) {
	g.b.RequireIf(g.tag, guard.cond, c.cond)
	g.required = append(g.required, func(x []float64) bool { return !guard.at(x) || c.at(x) })
}

// charge adds to total a random amount, or multiple of n, where c holds.
func (g *grammar) charge(total number, c truth, n number) number {
	return g.plus(total, choose(g.b, c, g.affine(n, float64(g.small()*g.IntN(2)), float64(g.small())), constant(0)))
}

// function returns a random function of n alone, with tests from 0 to below width.
func (g *grammar) function(n number, width, depth int) number {
	if depth == 0 {
		return g.affine(n, float64(g.small()), float64(g.small()))
	}
	p, q := g.function(n, width, depth-1), g.function(n, width, g.IntN(depth))
	switch g.IntN(7) {
	case 0:
		return g.larger(p, q)
	case 1:
		return g.affine(g.larger(p, constant(float64(g.small()))), -1, 0)
	case 2:
		return g.plus(p, q)
	case 3:
		return choose(g.b, g.test(p, g.small()), q, constant(1))
	case 4:
		return choose(g.b, g.or(g.test(n, g.IntN(width)), g.test(n, g.IntN(width))), p, q)
	}
	return choose(g.b, g.test(n, g.IntN(width)), p, q)
}

func tariff(g *grammar) number {
	n := pick(g, []func() number{
		func() number { return g.real(-2, 5) },
		func() number { return g.real(0, 5) },
		func() number { return g.integer(-9, 30) },
		func() number { return g.plus(g.real(0, 3), g.affine(g.integer(0, 2), -1, 1)) },
		func() number { return g.affine(g.plus(g.integer(-4, 9), g.integer(0, 9)), 2, 0) },
		func() number { return g.larger(g.real(-1, 4), g.real(0, 2)) },
	})()
	total := g.plus(g.function(n, 5, 1+g.IntN(3)), g.function(n, 5, 1))
	if g.IntN(4) == 0 {
		total = g.plus(total, g.piecewise(n))
	}
	if g.IntN(2) == 0 {
		g.require(g.test(n, g.IntN(5)), g.test(g.function(n, 5, 1), g.small()))
	}
	return total
}

func calendar(g *grammar) number {
	start, other := g.integer(-1, 9), g.real(0, 2)
	total := constant(0)
	if g.IntN(2) == 0 {
		total = g.lookup(0, start)
	}
	for day := range 9 {
		total = g.charge(total, g.between(float64(day-g.IntN(3)), start, float64(day)), pick(g, []number{start, other}))
	}
	rest := number{g.b.Mod(g.tag, start.sum, 3), func(x []float64) float64 { return float64(int(start.at(x)) % 3) }}
	square := number{g.b.Mul(g.tag, start.sum, start.sum), func(x []float64) float64 { return start.at(x) * start.at(x) }}
	g.require(g.test(pick(g, []number{start, rest, square}), g.IntN(5)), g.test(pick(g, []number{start, other}), g.IntN(3)))
	return g.plus(total, g.function(pick(g, []number{start, rest, square}), 9, 2))
}

func shifts(g *grammar) number {
	run, total, style := constant(float64(g.IntN(2))), constant(0), g.IntN(3)
	for range 6 {
		works, step := g.flag(), float64(1+g.IntN(2))
		switch style {
		case 0:
			run = choose(g.b, works, g.affine(run, 1, step), constant(0))
		case 1:
			run = g.plus(choose(g.b, not(works), constant(0), run), choose(g.b, works, constant(step), constant(0)))
		default:
			if run = g.plus(run, choose(g.b, works, constant(step), constant(0))); g.IntN(3) == 0 {
				g.require(not(works), g.test(run, 1))
			}
			run = choose(g.b, not(works), constant(float64(g.IntN(2))), run)
		}
		g.require(always, g.atMost(run, constant(5)))
		total = g.charge(total, g.test(run, g.IntN(4)), run)
	}
	return total
}

func neighbours(g *grammar) number {
	all := []number{g.integer(0, 4), g.integer(1, 6), g.integer(-1, 3)}
	total := constant(0)
	for k, p := range all {
		q := g.affine(all[(k+1)%3], pick(g, []float64{1, 1, -1, 2}), float64(g.IntN(2)))
		apart := pick(g, []func() truth{
			func() truth { return not(g.equal(p, q)) },
			func() truth { return g.atMost(constant(2), g.distance(p, q)) },
			func() truth { return not(g.equal(constant(1), g.distance(p, q))) },
		})()
		switch g.IntN(3) {
		case 0:
			g.require(always, apart)
		case 1:
			g.require(g.flag(), not(apart))
		default:
			total = g.charge(total, apart, p)
		}
	}
	return g.plus(total, g.affine(g.larger(g.larger(all[0], all[1]), all[2]), float64(g.small()), 0))
}

func modes(g *grammar) number {
	mode, on, power := g.integer(0, 3), g.flag(), g.real(0, 4)
	total := g.charge(g.charge(constant(0), on, power), not(on), power)
	for k := range 2 + g.IntN(3) {
		is, least := g.equal(mode, constant(float64(k))), float64(g.IntN(2))
		g.require(is, g.between(least, power, least+float64(2+g.IntN(2))))
		total = g.charge(total, is, power)
	}
	if g.IntN(2) == 0 {
		g.require(on, g.test(power, 1))
		g.require(not(on), g.test(power, 3))
	}
	if g.IntN(2) == 0 {
		open := []truth{g.flag(), g.flag(), not(g.flag()), on}
		values := make([]model.Sum, len(open))
		for k, c := range open {
			values[k] = g.b.Num(c.cond)
		}
		g.b.RequireGE(g.tag, g.b.Select(g.b.Choice(g.tag, model.True, mode.sum, len(open)), values), model.Const(1))
		g.required = append(g.required, func(x []float64) bool { return open[int(mode.at(x))].at(x) })
	}
	return total
}

func boxes(g *grammar) number {
	p, q := g.real(0, 4), g.integer(0, 30)
	inside := not(always)
	for range 2 + g.IntN(3) {
		x, y := float64(g.IntN(3)), float64(g.IntN(15))
		inside = g.or(inside, g.and(g.between(x, p, x+1+float64(g.IntN(2))), g.between(y, q, y+15)))
	}
	g.require(always, inside)
	return g.plus(p, q)
}

func depot(g *grammar) number {
	sent := constant(0)
	for range 7 {
		sent = g.plus(sent, g.affine(g.integer(0, 1), float64(1+g.IntN(2)), 0))
	}
	g.require(always, g.atMost(sent, constant(float64(7+g.IntN(5)))))
	if g.IntN(2) == 0 {
		return g.charge(constant(0), not(g.atMost(sent, constant(0))), sent)
	}
	open := g.flag()
	g.require(not(open), g.equal(sent, constant(0)))
	return g.charge(sent, open, sent)
}

func nearest(g *grammar) number {
	sign := pick(g, []float64{1, -1})
	start := pick(g, []float64{math.Inf(1), 5, 1e7, 1e18})
	best, some := constant(sign*start), not(always)
	for range 2 + g.IntN(4) {
		open, data, old := pick(g, []func() truth{g.flag, func() truth { return g.truth(0) }})(), constant(float64(g.IntN(16))/2), best
		better := number{at: func(x []float64) float64 { return sign * min(sign*old.at(x), sign*data.at(x)) }}
		switch style := g.IntN(3); {
		case style == 0 && sign > 0:
			better.sum = g.b.Min(old.sum, data.sum)
			best = choose(g.b, open, better, old)
		case style == 0:
			better.sum = g.b.Max(data.sum, old.sum)
			best = choose(g.b, open, better, old)
		case style == 1 && sign > 0:
			best = choose(g.b, g.and(open, not(g.atMost(old, data))), data, old)
		case sign > 0:
			best = choose(g.b, g.and(g.atMost(data, old), open), data, old)
		default:
			best = choose(g.b, g.and(open, not(g.atMost(data, old))), data, old)
		}
		some = g.or(some, open)
	}
	if start > 5 {
		return choose(g.b, some, best, constant(9))
	}
	return best
}

// route reads a table along a permutation.
func route(g *grammar) number {
	n, lowest, closed := 4+g.IntN(2), g.IntN(2), g.IntN(2)
	first, stops, sums := len(g.domains), make([]number, n), make([]model.Sum, n)
	for i := range stops {
		stops[i] = g.integer(lowest, lowest+n-1)
		sums[i] = stops[i].sum
	}
	g.adjust = func(x []float64) {
		for i, k := range g.Perm(n)[:n-g.IntN(5)/4] {
			x[first+i] = float64(lowest + k)
		}
	}
	distinct := always
	for i, p := range stops {
		for _, q := range stops[:i] {
			distinct = g.and(distinct, not(g.equal(p, q)))
		}
	}
	if g.IntN(2) == 0 {
		distinct.cond = g.b.AllDifferent(sums...)
	}
	g.require(always, distinct)
	size, total := lowest+n, constant(0)
	miles := make([]float64, size*size)
	for k := range miles {
		miles[k] = float64(g.IntN(20) - 3)
	}
	for i, from := range stops[:n-1+closed] {
		to, weight := stops[(i+1)%n], float64(1+g.IntN(20)/19)
		pairs := g.b.Pairs(g.b.Choice(g.tag, model.True, from.sum, size), g.b.Choice(g.tag, model.True, to.sum, size))
		values := make([]model.Sum, len(miles))
		for k, v := range miles {
			values[k] = model.Const(weight * v)
		}
		total = g.plus(total, number{g.b.Select(pairs, values), func(x []float64) float64 { return weight * miles[int(from.at(x))*size+int(to.at(x))] }})
	}
	for range g.IntN(3) {
		g.require(always, pick(g, []truth{g.test(pick(g, stops), 1+g.IntN(3)), g.atMost(total, constant(35))}))
	}
	return total
}

func TestPermutationsAgreeWithEnumeration(t *testing.T) {
	for seed := *firstModel; seed < *firstModel+*randomModels/10; seed++ {
		g := &grammar{Rand: rand.New(rand.NewPCG(uint64(seed), 3)), b: model.NewBuilder("random")}
		g.tag = g.b.Site("site", "")
		goal := route(g)
		g.b.Minimize(goal.sum)
		want := g.least(goal, nil)
		res, err := solver.Solve(t.Context(), finished(t, g.b), solver.WithGap(0), solver.WithBest(1+seed%2))
		if math.IsInf(want, 1) && errors.Is(err, solver.ErrInfeasible) {
			continue
		}
		if err != nil || res.Objective != want || !g.feasible(res.X) || goal.at(res.X) != want {
			t.Fatalf("seed %d: %+v, %v; want %v", seed, res, err, want)
		}
		for _, other := range res.Alternatives {
			if !g.feasible(other.X) || goal.at(other.X) != other.Objective {
				t.Errorf("seed %d: the second best plan %v is wrong", seed, other)
			}
		}
	}
}

func reservoir(g *grammar) number {
	// The Go side keeps its own running values, since closures within closures would take quadratic time.
	const periods = 160
	flows, gated := make([]number, periods), g.IntN(2) == 0
	level, cost := model.Const(0), model.Sum{}
	for t := range flows {
		if flows[t] = g.column(g.b.Float(g.tag, -1, 1), -2, 2, 0.5); gated && t%8 == 0 {
			flows[t] = choose(g.b, g.test(flows[t], 0), flows[t], g.affine(flows[t], 2, 0))
		}
		level = g.b.Add(level, flows[t].sum)
		g.b.RequireRange(g.tag, -9, level, 12)
		if t%16 == 0 {
			cost = g.b.Add(cost, g.b.Abs(level))
		}
	}
	run := func(x []float64) (cost float64, within bool) {
		level, within := 0.0, true
		for t, flow := range flows {
			if level += flow.at(x); t%16 == 0 {
				cost += math.Abs(level)
			}
			within = within && level >= -9 && level <= 12
		}
		return cost, within
	}
	g.required = append(g.required, func(x []float64) bool { _, within := run(x); return within })
	return number{cost, func(x []float64) float64 { cost, _ := run(x); return cost }}
}

// checkPlan fixes the decisions of p at x, and compares what is left with plain Go.
func (g *grammar) checkPlan(ctx context.Context, p *model.Problem, x []float64, goal number) error {
	fixed := *p
	fixed.ColLower, fixed.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	copy(fixed.ColLower, x)
	copy(fixed.ColUpper, x)
	res, err := solver.Solve(ctx, &fixed, solver.WithGap(0), solver.WithExplanation(false))
	switch feasible := g.feasible(x); {
	case feasible && err != nil, !feasible && !errors.Is(err, solver.ErrInfeasible):
		return fmt.Errorf("%v is feasible: %v; the solver's error is %v", x, feasible, err)
	case feasible && math.Abs(res.Objective-goal.at(x)) > 1e-5:
		return fmt.Errorf("%v has the objective %v, want %v", x, res.Objective, goal.at(x))
	}
	return nil
}

func TestReformulationsKeepTheMeaning(t *testing.T) {
	for _, test := range []struct {
		name    string
		pattern func(*grammar) number
		share   int // one in so many of the models is drawn
		methods []string
	}{
		{"tariff", tariff, 4, []string{"a value split where it is tested"}},
		{"calendar", calendar, 16, []string{"conditions on an integer as sets of its values"}},
		{"shifts", shifts, 16, []string{"a counter with resets as clauses"}},
		{"neighbours", neighbours, 16, []string{"a relation between integers, value by value"}},
		{"modes", modes, 16, []string{"a value shared out among cases", "the hull of the cases' bounds", "a relation between integers, value by value"}},
		{"boxes", boxes, 32, []string{"the hull of the cases' bounds"}},
		{"depot", depot, 32, []string{"a switch for each term of a sum"}},
		{"nearest", nearest, 16, []string{"the best open option, by shares"}},
		{"route", route, 50, []string{"a permutation as successors"}},
		{"reservoir", reservoir, 100, []string{"running sums as state columns"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			used, feasible := map[string]bool{}, 0
			for seed := *firstModel; seed < *firstModel+*randomModels/test.share; seed++ {
				g := &grammar{Rand: rand.New(rand.NewPCG(uint64(seed), 2)), b: model.NewBuilder("random")}
				g.tag = g.b.Site("site", "")
				g.wholes, g.reals, g.truths = []number{g.integer(0, 3)}, []number{constant(0.5)}, []truth{g.flag()}
				goal := test.pattern(g)
				if seed%2 == 0 {
					g.b.Minimize(goal.sum)
				} else {
					g.b.Maximize(goal.sum)
				}
				p := finished(t, g.b)
				for name := range model.Applied(p) {
					used[name] = true
				}
				for trial := range 8 {
					x := make([]float64, len(g.domains))
					for range 1 + 20*(trial%2) { // every other plan is feasible if that is easy
						for j, values := range g.domains {
							x[j] = pick(g, values)
						}
						if g.adjust != nil {
							g.adjust(x)
						}
						if g.feasible(x) {
							feasible++
							break
						}
					}
					if trial >= 6 {
						p = p.Unstrengthened()
					}
					if err := g.checkPlan(t.Context(), p, x, goal); err != nil {
						t.Errorf("seed %d, trial %d: %v", seed, trial, err)
					}
				}
			}
			for _, name := range test.methods {
				if !used[name] || feasible == 0 {
					t.Errorf("%d plans were feasible, and %q was used: %v", feasible, name, used[name])
				}
			}
		})
	}
}
