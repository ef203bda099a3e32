package model_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var infinity = math.Inf(1)

func finished(t testing.TB, b *model.Builder) *model.Problem {
	t.Helper()
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func wantOptimum(t *testing.T, p *model.Problem, want float64) *solver.Result {
	t.Helper()
	res, err := solver.Solve(t.Context(), p, solver.WithGap(0))
	if err != nil || math.Abs(res.Objective-want) > 1e-7 {
		t.Fatalf("Solve = %+v, %v; want the objective %v", res, err, want)
	}
	return res
}

func TestSumsAreValues(t *testing.T) {
	const cols, steps = 40, 30_000
	random := rand.New(rand.NewPCG(1, 2))
	b := model.NewBuilder("")
	b.Columns(model.Tag{}, cols, model.Continuous, 0, 1)
	var sums [12]model.Sum
	var dense [12][cols]float64
	var want [][cols]float64
	for step := range steps {
		to, from, other, j := random.IntN(12), random.IntN(12), random.IntN(12), random.IntN(cols)
		switch random.IntN(20) {
		case 0:
			sums[to], dense[to] = sums[from], dense[from]
		case 1:
			sums[to], dense[to] = model.Sum{}, [cols]float64{}
		case 2:
			sums[to] = b.Sub(sums[from], sums[other])
			for j := range cols {
				dense[to][j] = dense[from][j] - dense[other][j]
			}
		default:
			coef := float64(random.IntN(5) - 2)
			sums[to] = b.AddTerm(sums[to], coef, j)
			dense[to][j] += coef
		}
		if step%20 == 0 {
			b.RequireLE(model.Tag{}, sums[to], model.Const(1))
			want = append(want, dense[to])
		}
	}
	p := finished(t, b)
	for i := range want {
		var got [cols]float64
		index, value := p.Rows.Row(i)
		for k, j := range index {
			got[j] = value[k]
		}
		if got != want[i] || slices.Contains(value, 0) {
			t.Fatalf("row %d is %v·%v, want %v", i, index, value, want[i])
		}
	}
}

func TestRecurrenceStaysSmall(t *testing.T) {
	b := model.NewBuilder("")
	x := b.Floats(model.Tag{}, 2, 0, 1)
	s, next := x[0], x[1]
	for range 70 {
		s, next = next, b.Add(s, next)
	}
	b.RequireLE(model.Tag{}, s, model.Const(1))
	_, value := finished(t, b).Rows.Row(0)
	slices.Sort(value)
	if fibonacci := []float64{117669030460994, 190392490709135}; !slices.Equal(value, fibonacci) {
		t.Errorf("coefficients %v, want %v", value, fibonacci)
	}
}

func TestTermsDoNotAllocate(t *testing.T) {
	const n = 300
	allocations := testing.AllocsPerRun(1, func() {
		b := model.NewBuilder("")
		supply := model.NewFamily[int](b, "supply", "", nil)
		b.Columns(model.Tag{}, n*n, model.Continuous, 0, 1)
		var sums [2 * n]model.Sum
		for j := range n * n {
			sums[j/n], sums[n+j%n] = b.AddTerm(sums[j/n], 1, j), b.AddTerm(sums[n+j%n], 2, j)
		}
		for i, s := range sums {
			b.RequireLE(supply.At(i), s, model.Const(1))
		}
		finished(t, b)
	})
	if allocations > n {
		t.Errorf("%v allocations for %d terms", allocations, 2*n*n)
	}
}

func TestFormulationSizes(t *testing.T) {
	var tag model.Tag
	three := model.Const(3)
	convex, concave, xs := []float64{4, 1, 2, 6}, []float64{0, 3, 4, 2}, []float64{0, 2, 5, 9}
	for _, test := range []struct {
		name                       string
		build                      func(b *model.Builder, x, y model.Sum)
		rows, binaries, indicators int
	}{
		{"unused", func(b *model.Builder, x, y model.Sum) { b.Max(x, b.Num(b.LE(x, y))) }, 0, 0, 0},
		{"convex abs", func(b *model.Builder, x, y model.Sum) { b.Minimize(b.Abs(b.Sub(x, y))) }, 2, 0, 0},
		{"concave abs", func(b *model.Builder, x, _ model.Sum) { b.Maximize(b.Abs(x.Plus(-3))) }, 2, 1, 0},
		{"convex curve", func(b *model.Builder, x, _ model.Sum) { b.Minimize(b.Piecewise(tag, x, xs, convex)) }, 3, 0, 0},
		{"concave curve", func(b *model.Builder, x, _ model.Sum) { b.Minimize(b.Piecewise(tag, x, xs, concave)) }, 6, 2, 0},
		{"fixed charge", func(b *model.Builder, x, _ model.Sum) { b.Minimize(b.Num(b.GT(x, three))) }, 1, 1, 0},
		{"no bound", func(b *model.Builder, _, y model.Sum) { b.Minimize(b.Num(b.GT(y, three))) }, 1, 1, 1},
		{"derived bound", func(b *model.Builder, x, y model.Sum) {
			b.Minimize(b.Num(b.GT(y, three)))
			b.RequireLE(tag, y, x)
		}, 2, 1, 0},
		{"either or", func(b *model.Builder, x, _ model.Sum) {
			b.Require(tag, b.Or(b.LE(x, three), b.GE(x, three.Plus(2))))
		}, 2, 1, 0},
		{"clause", func(b *model.Builder, _, _ model.Sum) { b.Require(tag, b.All(b.Bools(tag, 5)...).Not()) }, 1, 5, 0},
		{"assignment", func(b *model.Builder, _, _ model.Sum) {
			b.Require(tag, b.AllDifferent(b.Ints(tag, 4, 1, 4)...))
		}, 12, 20, 0},
		{"shared lookup", func(b *model.Builder, _, _ model.Sum) {
			k := b.Int(tag, 0, 3)
			b.Minimize(b.Total(b.Lookup(tag, model.True, k, xs), b.Lookup(tag, model.True, k, convex), b.Num(b.EQ(k, three))))
		}, 2, 5, 0},
	} {
		b := model.NewBuilder("")
		test.build(b, b.Float(tag, 0, 9), b.Float(tag, 0, infinity))
		p := finished(t, b)
		if got, want := [3]int{p.NumRows(), p.NumIntegers(), len(p.Indicators)}, [3]int{test.rows, test.binaries, test.indicators}; got != want {
			t.Errorf("%s: rows, integers and indicators are %v, want %v", test.name, got, want)
		}
	}
}

func TestStrictComparisonAgreesWithAtMost(t *testing.T) {
	for _, limit := range []float64{0, 2, 1e7} {
		b := model.NewBuilder("")
		x := b.Float(model.Tag{}, 0, infinity)
		b.Require(model.Tag{}, b.GT(x, model.Const(limit)))
		b.Minimize(x)
		res, err := solver.Solve(t.Context(), finished(t, b))
		if err != nil || model.AtMost(res.X[0], limit) || res.X[0] > limit*(1+1e-7)+2*model.Margin {
			t.Errorf("the least x > %v is %+v, %v", limit, res, err)
		}
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	nan := math.NaN()
	for want, build := range map[string]func(b *model.Builder, at model.Tag, x model.Sum){
		"the coefficient of x is NaN": func(b *model.Builder, at model.Tag, x model.Sum) { b.RequireLE(at, x.Times(nan), model.Sum{}) },
		"the row is bounded by NaN":   func(b *model.Builder, at model.Tag, x model.Sum) { b.Require(at, b.LE(b.Max(x, model.Const(nan)), x)) },
		"NaN": func(b *model.Builder, at model.Tag, x model.Sum) {
			b.RequireIf(at, b.Bool(model.Tag{}), b.LT(x, model.Const(nan)))
		},
		"the coefficient of x is +Inf": func(b *model.Builder, at model.Tag, x model.Sum) { b.RequireLE(at, x.Over(0), model.Sum{}) },
		"the lower bound 3 is above":   func(b *model.Builder, at model.Tag, _ model.Sum) { b.Int(at, 3, 2) },
		"cannot make -1 columns":       func(b *model.Builder, at model.Tag, _ model.Sum) { b.Bools(at, -1) },
		"division by zero":             func(b *model.Builder, at model.Tag, x model.Sum) { b.Mod(at, x, 0) },
		"a product needs":              func(b *model.Builder, at model.Tag, x model.Sum) { b.RequireLE(at, b.Mul(at, x, x), x) },
		"must rise": func(b *model.Builder, at model.Tag, x model.Sum) {
			b.Piecewise(at, x, []float64{1, 1}, []float64{2, 3})
		},
	} {
		b := model.NewBuilder("")
		build(b, b.Label("limit", "north", 3), b.Float(b.Label("x"), 0, 5))
		_, err := b.Finish(t.Context())
		invalid, ok := errors.AsType[*model.InvalidError](err)
		if !ok || !strings.Contains(err.Error(), want) || invalid.Label.String() != "limit[north,3]" ||
			!strings.HasPrefix(err.Error(), "builder_test.go:") {
			t.Errorf("error %q, want %q at limit[north,3]", err, want)
		}
	}
}

func TestValidateRefusesMalformedProblems(t *testing.T) {
	for want, spoil := range map[string]func(p *model.Problem){
		"1 kinds":        func(p *model.Problem) { p.Kinds = p.Kinds[:1] },
		"rows end at":    func(p *model.Problem) { p.Rows.Value = nil },
		"uses column 7":  func(p *model.Problem) { p.Rows.Index[0] = 7 },
		"has x1 twice":   func(p *model.Problem) { p.Rows.Index[0] = 1 },
		"cost of x0":     func(p *model.Problem) { p.Cost[0] = infinity },
		"+Inf from":      func(p *model.Problem) { p.ColLower[0] = infinity },
		"is not binary":  func(p *model.Problem) { p.Indicators = []model.Indicator{{}} },
		"order 1 or 2":   func(p *model.Problem) { p.Sets = []model.OrderedSet{{Order: 3}} },
		"0 costs for 2":  func(p *model.Problem) { p.Further = []model.Objective{{}} },
		"names for 0 of": func(p *model.Problem) { p.Labels = model.Names{} },
	} {
		b := model.NewBuilder("")
		b.RequireLE(model.Tag{}, b.Total(b.Floats(model.Tag{}, 2, 0, 1)...), model.Const(1))
		p := finished(t, b)
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Validate = %v, want %q", err, want)
		}
	}
}

func TestFamilyGivesKeysBack(t *testing.T) {
	type lane struct{ from, to string }
	b := model.NewBuilder("")
	lanes := model.NewFamily(b, "lane", "net.go:7", func(l lane) []any { return []any{l.from, l.to} })
	x := b.Floats(b.Site("flow", "net.go:3"), 2, 0, 9)
	b.RequireLE(model.Tag{}, x[0], x[1])
	b.Require(lanes.At(lane{"a", "b"}), b.And(b.LE(b.Abs(x[0]), x[1]), b.GE(x[0], model.Const(1))))
	p := finished(t, b)
	var rows []int
	for i, key := range lanes.Rows() {
		if rows = append(rows, i); key != (lane{"a", "b"}) {
			t.Errorf("row %d has the key %v", i, key)
		}
	}
	got := []model.Label{p.RowLabel(0), p.RowLabel(2), p.RowLabel(3), p.ColLabel(1)}
	want := []model.Label{
		{Name: "r0"},
		{Name: "lane", Key: []any{"a", "b"}, Source: "net.go:7"},
		{Name: "lane", Key: []any{"a", "b"}, Source: "net.go:7", Auxiliary: true},
		{Name: "flow", Key: []any{1}, Source: "net.go:3"},
	}
	if diff := cmp.Diff(want, got); diff != "" || !slices.Equal(rows, []int{1, 2}) {
		t.Errorf("rows %v; labels differ:\n%s", rows, diff)
	}
}

func TestLazyRowsServeSolvesSideBySide(t *testing.T) {
	b := model.NewBuilder("")
	apart := model.NewFamily[int](b, "apart", "", nil)
	on := b.Bools(model.Tag{}, 9)
	x := b.Int(model.Tag{}, 0, 10)
	distance := b.Abs(x.Plus(-4))
	total := x
	for _, c := range on {
		total = b.Add(total, b.Num(c))
	}
	b.Maximize(total)
	b.Lazy(func(at *model.Point) {
		for k := 1; k < len(on); k++ {
			if at.Holds(on[k]) {
				b.Require(apart.At(k), b.And(on[k-1], on[k]).Not())
			}
		}
		b.RequireLE(b.Label("near"), distance, model.Const(3))
		b.RequireIf(b.Label("first"), on[0], b.LE(x, model.Const(5)))
	})
	p := finished(t, b)
	var solves sync.WaitGroup
	for range 4 {
		solves.Go(func() {
			if res, err := solver.Solve(t.Context(), p); err != nil || res.Objective != 11 {
				t.Errorf("Solve = %+v, %v; want 11", res, err)
			}
		})
	}
	solves.Wait()
}

func TestLazyFaultsAreErrors(t *testing.T) {
	for want, separate := range map[string]func(b *model.Builder, x model.Sum){
		"must be linear":  func(b *model.Builder, x model.Sum) { b.RequireLE(model.Tag{}, b.Abs(x), model.Sum{}) },
		"builder_test.go": func(*model.Builder, model.Sum) { panic("no") },
		"NaN":             func(b *model.Builder, x model.Sum) { b.RequireLE(model.Tag{}, x, model.Const(math.NaN())) },
	} {
		b := model.NewBuilder("")
		x := b.Int(model.Tag{}, -2, 2)
		b.Lazy(func(*model.Point) { separate(b, x) })
		if _, err := solver.Solve(t.Context(), finished(t, b)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestDurationsCompareExactly(t *testing.T) {
	const hour = 3600e9
	b := model.NewBuilder("")
	k := b.Int(model.Tag{}, 0, 2)
	late := b.Max(b.Lookup(model.Tag{}, model.True, k, []float64{5 * hour, 3 * hour, hour}), model.Const(2*hour))
	b.Require(model.Tag{}, b.LT(late, model.Const(3*hour)))
	b.Minimize(k)
	wantOptimum(t, finished(t, b), 2)
}

func TestFinishHonoursItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	b := model.NewBuilder("")
	b.Minimize(b.Abs(b.Float(model.Tag{}, -1, 1)))
	if _, err := b.Finish(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("Finish = %v", err)
	}
}

// BenchmarkTransport builds 4 million nonzeros from running sums.
func BenchmarkTransport(bench *testing.B) {
	const sites, customers = 1000, 2000
	bench.ReportAllocs()
	for bench.Loop() {
		b := model.NewBuilder("")
		supply, demand := model.NewFamily[int](b, "supply", "", nil), model.NewFamily[int](b, "demand", "", nil)
		b.Columns(model.Tag{}, sites*customers, model.Continuous, 0, infinity)
		received := make([]model.Sum, customers)
		var cost model.Sum
		for s := range sites {
			var sent model.Sum
			for c := range customers {
				j := s*customers + c
				sent, received[c], cost = b.AddTerm(sent, 1, j), b.AddTerm(received[c], 1, j), b.AddTerm(cost, float64(1+j%7), j)
			}
			b.RequireLE(supply.At(s), sent, model.Const(3))
		}
		for c, s := range received {
			b.RequireGE(demand.At(c), s, model.Const(1))
		}
		b.Minimize(cost)
		finished(bench, b)
	}
}
