package linear_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/dsl"
	"github.com/fathom-mip/fathom/internal/check/exact"
	"github.com/fathom-mip/fathom/internal/linear"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

var rounds = flag.Int("rounds", 80, "the number of random models")

// A number or a truth is built twice: for the Builder, and as plain Go over the decisions.
type (
	number struct {
		sum model.Sum
		at  func(x []int) int
	}
	truth struct {
		cond model.Cond
		at   func(x []int) bool
	}
)

const decisions = 4

type sampler struct {
	*rand.Rand
	b            *model.Builder
	lower, upper [decisions]int
}

func (s *sampler) number(least, most int) number {
	j, k, c := s.IntN(decisions), s.IntN(decisions), least+s.IntN(most-least+1)
	switch s.IntN(9) {
	case 0, 1, 2:
		return number{model.Const(float64(c)), func([]int) int { return c }}
	case 3:
		return number{s.b.Sub(model.Col(j).Times(2), model.Col(k)), func(x []int) int { return 2*x[j] - x[k] }}
	case 4:
		return number{s.b.Max(model.Col(j), model.Col(k)).Plus(1), func(x []int) int { return max(x[j], x[k]) + 1 }}
	}
	return number{model.Col(j).Plus(float64(c % 2)), func(x []int) int { return x[j] + c%2 }}
}

func (s *sampler) comparison() truth {
	v, c := s.number(0, 2), s.IntN(3)
	switch k := model.Const(float64(c)); s.IntN(3) {
	case 0:
		return truth{s.b.EQ(v.sum, k), func(x []int) bool { return v.at(x) == c }}
	case 1:
		return truth{s.b.NE(v.sum, k), func(x []int) bool { return v.at(x) != c }}
	default:
		return truth{s.b.GT(v.sum, k), func(x []int) bool { return v.at(x) > c }}
	}
}

func (s *sampler) tasks() ([]model.Task, func(x []int) []dsl.Task) {
	var built []model.Task
	var plain []func(x []int) dsl.Task
	for range 1 + s.IntN(4) {
		start, length, use := s.number(0, 3), s.number(0, 3), s.number(0, 3)
		absent := truth{model.False, func([]int) bool { return false }}
		if s.IntN(3) == 0 {
			absent = s.comparison()
		}
		built = append(built, model.Task{Start: start.sum, Length: length.sum, Use: use.sum, Absent: absent.cond})
		plain = append(plain, func(x []int) dsl.Task {
			return dsl.Task{Start: start.at(x), Length: length.at(x), Use: use.at(x), Absent: absent.at(x)}
		})
	}
	return built, func(x []int) (tasks []dsl.Task) {
		for _, task := range plain {
			tasks = append(tasks, task(x))
		}
		return tasks
	}
}

func (s *sampler) predicate() truth {
	var tag model.Tag
	switch s.IntN(3) {
	case 0:
		built, plain := s.tasks()
		return truth{s.b.NoOverlap(tag, built...), func(x []int) bool { return dsl.NoOverlap(plain(x)...) }}
	case 1:
		built, plain := s.tasks()
		capacity := s.number(1, 4)
		return truth{s.b.Cumulative(tag, capacity.sum, built...), func(x []int) bool { return dsl.Cumulative(capacity.at(x), plain(x)...) }}
	}
	next, sums := make([]number, min(s.IntN(8), decisions)), []model.Sum(nil)
	for i := range next {
		if next[i] = (number{model.Col(i), func(x []int) int { return x[i] }}); s.IntN(5) == 0 {
			next[i] = s.number(0, 3)
		}
		sums = append(sums, next[i].sum)
	}
	build, plain := s.b.Circuit, dsl.Circuit[int]
	if s.IntN(2) == 0 {
		build, plain = s.b.Subcircuit, dsl.Subcircuit[int]
	}
	return truth{build(tag, sums...), func(x []int) bool {
		values := make([]int, len(next))
		for i, v := range next {
			values[i] = v.at(x)
		}
		return plain(values...)
	}}
}

// sample returns a random problem, and its objective as plain Go, which is +Inf where it is not feasible.
func sample(t *testing.T, seed int) (*sampler, *model.Problem, func(x []int) float64) {
	s := &sampler{Rand: rand.New(rand.NewPCG(uint64(seed), 16)), b: model.NewBuilder("sample")}
	b := s.b
	var cost model.Sum
	var weights [decisions]int
	for j := range decisions {
		s.lower[j], s.upper[j], weights[j] = -s.IntN(6)/5, 3+s.IntN(6)/5, s.IntN(9)-4
		cost = b.Add(cost, b.Int(b.Label("x", j), s.lower[j], s.upper[j]).Times(float64(weights[j])))
	}
	var terms []func(x []int) float64
	for k := range 1 + s.IntN(2) {
		p, guard, price := s.predicate(), truth{model.True, func([]int) bool { return true }}, math.Inf(1)
		if holds := p.at; s.IntN(3) == 0 {
			p = truth{p.cond.Not(), func(x []int) bool { return !holds(x) }}
		}
		switch s.IntN(4) {
		case 0:
			price = float64(1 + s.IntN(9))
			cost = b.Add(cost, b.Num(p.cond.Not()).Times(price))
		case 1:
			guard = s.comparison()
			fallthrough
		default:
			b.RequireIf(b.Label("rule", k), guard.cond, p.cond)
		}
		terms = append(terms, func(x []int) float64 {
			if at := b.Point(floats(x)); at.Holds(p.cond) != p.at(x) {
				t.Fatalf("seed %d: at %v the Builder's condition is %v", seed, x, !p.at(x))
			}
			if guard.at(x) && !p.at(x) {
				return price
			}
			return 0
		})
	}
	b.Minimize(cost)
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return s, p, func(x []int) (total float64) {
		for j, v := range x {
			total += float64(weights[j] * v)
		}
		for _, term := range terms {
			total += term(x)
		}
		return total
	}
}

func floats(x []int) (out []float64) {
	for _, v := range x {
		out = append(out, float64(v))
	}
	return out
}

func (s *sampler) points(prefix []int) (all [][]int) {
	if len(prefix) == decisions {
		return [][]int{prefix}
	}
	for v := s.lower[len(prefix)]; v <= s.upper[len(prefix)]; v++ {
		all = append(all, s.points(append(slices.Clip(prefix), v))...)
	}
	return all
}

func TestPredicatesMeanWhatGoComputes(t *testing.T) {
	dir := t.TempDir()
	for seed := range *rounds {
		s, p, objective := sample(t, seed)
		expect := func(what string, p *model.Problem, want float64) *solver.Result {
			res, err := solver.Solve(t.Context(), p, solver.WithGap(0), solver.WithThreads(1), solver.WithExplanation(false))
			if err != nil && !errors.Is(err, solver.ErrInfeasible) || res.Objective != want && math.Abs(res.Objective-want) > 1e-6 {
				t.Fatalf("seed %d, %s: got %+v, %v; want %v", seed, what, res, err, want)
			}
			return res
		}
		points, best := s.points(nil), math.Inf(1)
		for _, x := range points {
			best = min(best, objective(x))
		}
		if res := expect("as built", p, best); res.X != nil {
			form := linear.Form(p, nil)
			if report := exact.Check(form.Problem, form.Extend(res.X), 1e-6); len(report.Violations) > 0 {
				t.Fatalf("seed %d: the extended solution breaks %v", seed, report.Violations)
			}
		}
		path := filepath.Join(dir, []string{"p.mps", "p.lp"}[seed%2])
		if err := modelfile.Write(path, p); err != nil {
			t.Fatal(err)
		}
		read, _, err := modelfile.Read(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		expect("from a file", read, best)
		for range 3 {
			x, fixed := points[s.IntN(len(points))], *p.Unstrengthened()
			fixed.ColLower, fixed.ColUpper = slices.Clone(fixed.ColLower), slices.Clone(fixed.ColUpper)
			copy(fixed.ColLower, floats(x))
			copy(fixed.ColUpper, floats(x))
			expect("at a point", &fixed, objective(x))
		}
	}
}

func TestAnInfeasibleSetNamesThePredicate(t *testing.T) {
	b := model.NewBuilder("shop")
	start := b.Ints(b.Label("start"), 3, 0, 100)
	var tasks []model.Task
	for k, s := range start {
		tasks = append(tasks, model.Task{Start: s, Length: model.Const(4), Use: model.Const(1)})
		b.RequireRange(b.Label("window", k), 0, s, []float64{2, 3, 50}[k])
	}
	b.Require(b.Label("crew"), b.Cumulative(model.Tag{}, model.Const(2), tasks...))
	b.Require(b.Label("machine"), b.NoOverlap(model.Tag{}, tasks...))
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	_, err = solver.Solve(t.Context(), p)
	infeasible, ok := errors.AsType[*solver.InfeasibleError](err)
	if !ok {
		t.Fatal(err)
	}
	var names []string
	for _, r := range infeasible.Requirements {
		names = append(names, r.Label.String())
	}
	if !slices.Equal(names, []string{"window[0]", "window[1]", "machine"}) || !infeasible.Irreducible {
		t.Errorf("got %v", err)
	}
	broken, err := solver.Check(p, []float64{0, 2, 9, 1, 1})
	if err != nil || len(broken) != 1 || broken[0].Label.Name != "machine" {
		t.Errorf("the point breaks %v, %v; want the machine", broken, err)
	}
}
