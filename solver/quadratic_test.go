package solver_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var quadraticCases = flag.Int("quadratic", 60, "the number of random mixed-integer quadratic problems")

// quadratic builds a problem with a quadratic objective.
type quadratic struct {
	model.Problem
	products []psd.Product
}

func (q *quadratic) column(kind model.Kind, cost, lower, upper float64) int32 {
	q.Kinds, q.Cost, q.ColLower, q.ColUpper = append(q.Kinds, kind), append(q.Cost, cost), append(q.ColLower, lower), append(q.ColUpper, upper)
	return int32(len(q.Cost) - 1)
}

func (q *quadratic) row(lower, upper float64, index []int32, value ...float64) {
	q.Rows.Append(index, value)
	q.RowLower, q.RowUpper = append(q.RowLower, lower), append(q.RowUpper, upper)
}

func (q *quadratic) square(weight float64, index []int32, value ...float64) {
	for k, i := range index {
		for l, j := range index {
			q.products = append(q.products, psd.Product{I: i, J: j, Coef: weight * value[k] * value[l]})
		}
	}
}

func (q *quadratic) problem() *model.Problem {
	q.Quadratic = model.Matrix(psd.Hessian(slices.Clone(q.products)))
	return &q.Problem
}

// randomQuadratic has small integers, and continuous columns that are free, switched in several ways, or semi-continuous.
func randomQuadratic(r *rand.Rand) *model.Problem {
	q, inf := &quadratic{}, math.Inf(1)
	scale := []float64{1, 1, -1, 1e-4, -1e3}[r.IntN(5)]
	q.Maximize, q.Offset = scale < 0, scale*r.Float64()
	cost := func() float64 { return scale * float64(r.IntN(13)-8) }
	for range 2 + r.IntN(2) {
		switch r.IntN(6) {
		case 0:
			q.column(model.Integer, cost(), -1, 2)
		case 1:
			q.column(model.SemiContinuous, cost(), 1, 3)
		case 2:
			x, on := q.column(model.Continuous, cost(), 0, inf), q.column(model.Integer, -cost()/4, 0, 1)
			q.Indicators = append(q.Indicators, model.Indicator{Row: int32(q.NumRows()), Col: on})
			q.row(-inf, 0, []int32{x}, 1)
			q.square(scale, []int32{x}, 1)
		case 3:
			x, off := q.column(model.Continuous, cost(), -3, 3), q.column(model.Integer, cost()/4, 0, 1)
			q.row(-inf, 3, []int32{x, off}, 1, 3)
			q.row(-2, inf, []int32{x, off}, 1, -2)
		default:
			x, on := q.column(model.Continuous, cost(), 0, 4), q.column(model.Integer, -cost()/4, 0, 1)
			q.row(-inf, 0, []int32{x, on}, 1, -4)
		}
	}
	q.square(scale/2, []int32{q.column(model.Continuous, cost(), -inf, inf)}, 1)
	q.column(model.Continuous, cost(), 0, 2)
	q.column(model.Integer, cost(), 0, 1)
	decisions := int32(q.NumCols())
	some := func() (index []int32, value []float64) {
		for j := range decisions {
			if r.IntN(2) == 0 {
				index, value = append(index, j), append(value, float64(r.IntN(6))-2.5)
			}
		}
		return index, value
	}
	for range r.IntN(4) {
		index, value := some()
		q.square(scale*r.Float64(), index, value...)
	}
	for j := range int32(q.NumCols() * r.IntN(2)) {
		q.square(scale*r.Float64(), []int32{j}, 1)
	}
	if r.IntN(3) == 0 { // the residuals of a fit
		for range decisions + 2 {
			index, value := some()
			miss, side := q.column(model.Continuous, 0, -inf, inf), 6*r.Float64()
			q.row(side, side, append(index, miss), append(value, -2)...)
			q.square(scale, []int32{miss}, 1)
		}
	}
	for range r.IntN(4) {
		index, value := some()
		side := float64(r.IntN(7) - 2)
		q.row(side-[]float64{0, 2, inf}[r.IntN(3)], side, index, value...)
	}
	return q.problem()
}

// bestByEnumeration solves the continuous problem of each discrete choice from column j on. It is NaN if there is none.
func bestByEnumeration(t *testing.T, p model.Problem, j int) float64 {
	if j == p.NumCols() {
		p.RowUpper = slices.Clone(p.RowUpper)
		for _, c := range p.Indicators {
			if p.ColLower[c.Col] == 1 {
				p.RowUpper[c.Row] = math.Inf(1)
			}
		}
		p.Indicators, p.Kinds = nil, make([]model.Kind, j)
		res, err := solver.Solve(t.Context(), &p)
		if errors.Is(err, solver.ErrInfeasible) {
			return math.NaN()
		} else if err != nil {
			t.Fatal(err)
		}
		return res.Objective
	}
	choices := [][2]float64{{p.ColLower[j], p.ColUpper[j]}}
	if p.Kinds[j].Semi() {
		choices = append(choices, [2]float64{})
	} else if p.Kinds[j].Whole() {
		choices = nil
		for v := p.ColLower[j]; v <= p.ColUpper[j]; v++ {
			choices = append(choices, [2]float64{v, v})
		}
	}
	best := math.NaN()
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	for _, c := range choices {
		p.ColLower[j], p.ColUpper[j] = c[0], c[1]
		if v := bestByEnumeration(t, p, j+1); math.IsNaN(best) || !math.IsNaN(v) && v > best == p.Maximize {
			best = v
		}
	}
	return best
}

func TestQuadraticAgainstEnumeration(t *testing.T) {
	for seed := range uint64(*quadraticCases) {
		p := randomQuadratic(rand.New(rand.NewPCG(seed, 17)))
		want := bestByEnumeration(t, *p, 0)
		options := [][]solver.Option{nil, {solver.Without("presolve")}, {solver.Without("heuristics")}, {solver.WithThreads(2)}}[seed%4]
		res, err := solver.Solve(t.Context(), p, append(options, solver.WithGap(0), solver.WithNodeLimit(10000))...)
		switch slack := 1e-6 * (math.Abs(want) + math.Abs(p.Offset)); {
		case math.IsNaN(want):
			if !errors.Is(err, solver.ErrInfeasible) {
				t.Errorf("seed %d: got %v, want infeasible", seed, err)
			}
		case err != nil:
			t.Errorf("seed %d: %v, want %v", seed, err, want)
		case res.Status != solver.Optimal || math.Abs(res.Objective-want) > slack || math.Abs(res.Bound-want) > slack:
			t.Errorf("seed %d: %v at %v with the bound %v, want %v", seed, res.Status, res.Objective, res.Bound, want)
		}
	}
}

// nearest minimises (x − 2.4)² + (y − 3)² with x + y ≤ 4.
func nearest(kind model.Kind) *model.Problem {
	q := &quadratic{}
	x, y := q.column(kind, -4.8, 0, math.Inf(1)), q.column(model.Continuous, -6, 0, math.Inf(1))
	q.square(1, []int32{x}, 1)
	q.square(1, []int32{y}, 1)
	q.row(math.Inf(-1), 4, []int32{x, y}, 1, 1)
	q.Offset = 2.4*2.4 + 9
	return q.problem()
}

func TestQuadraticConsumers(t *testing.T) {
	check := func(what string, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	solve := func(p *model.Problem, options ...solver.Option) *solver.Result {
		t.Helper()
		res, err := solver.Solve(t.Context(), p, options...)
		if err != nil {
			t.Fatal(err)
		}
		return res
	}
	res := solve(nearest(model.Continuous), solver.WithRanges())
	check("the continuous optimum", res.Objective, 0.98)
	check("its dual", res.Duals[0], -1.4)
	if res.RowRanges != nil || len(res.Warnings) != 1 {
		t.Errorf("ranges are %v, and the warnings %q", res.RowRanges, res.Warnings)
	}

	p := nearest(model.Integer)
	res = solve(p, solver.WithDuals(), solver.WithBest(2), solver.WithStart([]float64{4, 1}), solver.WithReport(new(solver.Report)))
	check("the integer optimum", res.Objective, 1.16)
	check("its dual", res.Duals[0], -2)
	check("the second best", res.Alternatives[0].Objective, 1.96)
	check("the repaired start", res.Start.Objective, 1.6*1.6+9)
	check("a warm solve", solve(p, solver.WithPrevious(res)).Objective, 1.16)
	check("the relaxation", solve(p, solver.WithRelaxation()).Objective, 0.98)

	soft, err := solver.Soften(t.Context(), p, nil)
	if err != nil {
		t.Fatal(err)
	}
	check("the compromise", soft.Objective, 1.16)

	lazy := *p
	lazy.Lazy = func([]float64) ([]model.Row, error) {
		return []model.Row{{Index: []int32{1}, Value: []float64{1}, Lower: 2.5, Upper: math.Inf(1)}}, nil
	}
	check("the optimum with a lazy row", solve(&lazy).Objective, 1.96)

	ranked := *p
	ranked.Further = []model.Objective{{Offset: p.Offset, Cost: p.Cost, Quadratic: p.Quadratic}}
	if err := ranked.Validate(); err == nil || !strings.Contains(err.Error(), "only the last") {
		t.Errorf("a quadratic objective before another gives %v", err)
	}
	ranked.Cost, ranked.Quadratic = []float64{1, 0}, model.Matrix{}
	check("the second objective", solve(&ranked).Further[0], 2.4*2.4)
}

func TestQuadraticFaults(t *testing.T) {
	for want, spoil := range map[string]func(*model.Problem){
		"not concave":   func(p *model.Problem) { p.Maximize = true },
		"along x1":      func(p *model.Problem) { p.Quadratic.Value[1] = -1 },
		"not symmetric": func(p *model.Problem) { p.Quadratic.Index[1] = 0 },
		"uses column 5": func(p *model.Problem) { p.Quadratic.Index[1] = 5 },
		"is NaN":        func(p *model.Problem) { p.Quadratic.Value[0] = math.NaN() },
	} {
		p := nearest(model.Integer)
		spoil(p)
		_, err := solver.Solve(t.Context(), p)
		if _, invalid := errors.AsType[*model.InvalidError](err); !invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestQuadraticUnbounded(t *testing.T) {
	for _, kind := range []model.Kind{model.Continuous, model.Integer} {
		q := &quadratic{}
		x, y := q.column(kind, -1, 0, math.Inf(1)), q.column(model.Continuous, 0, 0, math.Inf(1))
		q.square(1, []int32{x, y}, 1, -1)
		_, err := solver.Solve(t.Context(), q.problem(), solver.WithWorkLimit(1e8))
		if e, ok := errors.AsType[*solver.UnboundedError](err); !ok || len(e.Columns) != 2 {
			t.Errorf("kind %d: got %v, want both columns to run away", kind, err)
		}
	}
}

// portfolio picks the best few assets under a dense covariance of some factors. It must earn the given quantile of the returns.
func portfolio(seed uint64, assets, factors, holdings int, specific, quantile float64) *model.Problem {
	r, q, inf := rand.New(rand.NewPCG(seed, 1)), &quadratic{}, math.Inf(1)
	var shares, held []int32
	var returns []float64
	for range assets {
		w, z := q.column(model.Continuous, 0, 0, 1), q.column(model.Integer, 0, 0, 1)
		q.row(-inf, 0, []int32{w, z}, 1, -1)
		q.square(specific*(0.2+r.Float64()), []int32{w}, 1)
		shares, held, returns = append(shares, w), append(held, z), append(returns, 0.02+0.1*r.Float64())
	}
	for f := range factors {
		loadings := make([]float64, assets)
		for i := range loadings {
			if loadings[i] = 0.05 * r.NormFloat64(); f == 0 {
				loadings[i] += 0.1 // the market
			}
		}
		q.square(1, shares, loadings...)
	}
	ones := slices.Repeat([]float64{1}, assets)
	q.row(1, 1, shares, ones...)
	q.row(-inf, float64(holdings), held, ones...)
	q.row(0.02+0.1*quantile, inf, shares, returns...)
	return q.problem()
}

func TestPortfolioAgainstEnumeration(t *testing.T) {
	p := portfolio(1, 7, 2, 3, 0.02, 0.4)
	res, err := solver.Solve(t.Context(), p, solver.WithGap(0))
	if want := bestByEnumeration(t, *p, 0); err != nil || math.Abs(res.Objective-want) > 1e-7*want {
		t.Errorf("got %+v and %v, want %v", res, err, want)
	}
}

// BenchmarkPortfolio proves the best 10 of 100 assets. The less of the risk is specific to each, the harder that is.
func BenchmarkPortfolio(b *testing.B) {
	for k, name := range []string{"half-specific", "third-specific", "fifth-specific"} {
		p := portfolio(uint64(k), 100, 15, 10, []float64{0.07, 0.035, 0.018}[k], 0.6)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				res, err := solver.Solve(b.Context(), p, solver.WithThreads(1), solver.WithWorkLimit(1e10))
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(res.Stats.Nodes), "nodes")
				b.ReportMetric(float64(res.Stats.Work), "work")
				b.ReportMetric(res.Gap(), "gap")
			}
		})
	}
}
