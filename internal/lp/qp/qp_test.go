package qp_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/qp"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

var count = flag.Uint64("problems", 600, "number of random problems")

func sparse(dense [][]float64) *model.Matrix {
	q := &model.Matrix{}
	for _, row := range dense {
		var index []int32
		var value []float64
		for j, v := range row {
			if v != 0 {
				index, value = append(index, int32(j)), append(value, v)
			}
		}
		q.Append(index, value)
	}
	return q
}

// squares returns the matrix of a sum of squares of random sums.
func squares(r *rand.Rand, n, count, terms int, coefficient func() float64) [][]float64 {
	q := make([][]float64, n)
	for j := range q {
		q[j] = make([]float64, n)
	}
	for range count {
		a := make([]float64, n)
		for range min(terms, 3*n) {
			a[r.IntN(n)] = coefficient()
		}
		for j := range a {
			for k := range a {
				q[j][k] += a[j] * a[k]
			}
		}
	}
	return q
}

// certify checks an optimum as that of the linear program whose costs are the gradient there.
func certify(p *model.Problem, q [][]float64, r lpsolve.Result) error {
	switch r.Status {
	case simplex.Optimal:
		tangent, half := *p, 0.0
		tangent.Cost = slices.Clone(p.Cost)
		for j, row := range q {
			for k, v := range row {
				tangent.Cost[j] += v * r.X[k]
				half += v * r.X[j] * r.X[k] / 2
			}
		}
		// The check allows for rounding in terms of the largest cost, and a gradient can vanish.
		tangent.Cost, tangent.ColLower, tangent.ColUpper = append(tangent.Cost, 100), append(tangent.ColLower, 0), append(tangent.ColUpper, 0)
		return lptest.Optimal(&tangent, r.Objective-p.Offset+half, append(r.X, 0), r.Duals, append(r.ReducedCosts, 100))
	case simplex.Infeasible:
		return lptest.Infeasible(p, r.FarkasRay)
	case simplex.Unbounded:
		for j, row := range q {
			sum, size := 0.0, 0.0
			for k, v := range row {
				sum, size = sum+v*r.UnboundedRay[k], max(size, math.Abs(r.UnboundedRay[k]))
			}
			if math.Abs(sum) > 1e-8*size {
				return fmt.Errorf("the gradient of column %d changes by %g along the ray", j, sum)
			}
		}
		return lptest.Unbounded(p, r.X, r.UnboundedRay)
	}
	return fmt.Errorf("status %v", r.Status)
}

func TestEveryAnswerMeetsItsConditions(t *testing.T) {
	seen := map[simplex.Status]uint64{}
	for seed := range *count {
		r := rand.New(rand.NewPCG(seed, 1))
		size := 2 + r.IntN(40)
		p := lptest.Random(r, r.IntN(size), r.IntN(size), r.IntN(2))
		p.Offset = 3
		q := squares(r, p.NumCols(), r.IntN(size), 1+r.IntN(4), func() float64 { return float64(r.IntN(7) - 3) })
		result := qp.Solve(p, sparse(q), qp.Options{})
		if err := certify(p, q, result); err != nil {
			t.Errorf("seed %d: %v: %v", seed, result.Status, err)
		}
		seen[result.Status]++
	}
	for _, status := range []simplex.Status{simplex.Optimal, simplex.Infeasible, simplex.Unbounded} {
		if seen[status] < *count/30 {
			t.Errorf("only %d problems were %v", seen[status], status)
		}
	}
}

func TestUnitOfTheObjectiveDoesNotMatter(t *testing.T) {
	for seed := range *count / 6 {
		r := rand.New(rand.NewPCG(seed, 2))
		p := lptest.Random(r, 8, 12, 0)
		q := sparse(squares(r, 12, 10, 3, r.NormFloat64))
		want := qp.Solve(p, q, qp.Options{})
		unit := math.Pow10(r.IntN(21) - 10)
		for _, values := range [][]float64{p.Cost, q.Value} {
			for k := range values {
				values[k] *= unit
			}
		}
		got := qp.Solve(p, q, qp.Options{})
		if got.Status != want.Status || got.Status == simplex.Optimal && math.Abs(got.Objective/unit-want.Objective) > 1e-6*(1+math.Abs(want.Objective)) {
			t.Errorf("seed %d, unit %g: %v %g, want %v %g", seed, unit, got.Status, got.Objective/unit, want.Status, want.Objective)
		}
	}
}

func unconstrained(cost []float64, lower float64) *model.Problem {
	n := len(cost)
	return &model.Problem{Cost: cost, ColLower: slices.Repeat([]float64{lower}, n), ColUpper: slices.Repeat([]float64{math.Inf(1)}, n)}
}

func TestValuesLieExactlyOnTheirBounds(t *testing.T) {
	// The second column's bound holds with a dual of zero, which iterates approach only slowly.
	r := qp.Solve(unconstrained([]float64{1, 0, -4}, 0), sparse([][]float64{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}), qp.Options{})
	if r.Status != simplex.Optimal || r.X[0] != 0 || r.X[1] > 1e-12 || math.Abs(r.X[2]-2) > 1e-12 {
		t.Errorf("%v at %v, want 0, 0, 2", r.Status, r.X)
	}
}

func TestObjectiveSurvivesCancellation(t *testing.T) {
	p := unconstrained([]float64{0, 0}, 0)
	p.ColLower, p.ColUpper = []float64{1e9 + 3, 1e9}, []float64{1e9 + 3, 1e9}
	if r := qp.Solve(p, sparse([][]float64{{2, -2}, {-2, 2}}), qp.Options{}); r.Objective != 9 {
		t.Errorf("%v %v, want 9", r.Status, r.Objective)
	}
	p.Cost, p.Offset = []float64{-2e9, 0}, 1e18
	if r := qp.Solve(p, sparse([][]float64{{2, 0}, {0, 0}}), qp.Options{}); r.Objective != 9 {
		t.Errorf("%v %v, want 9", r.Status, r.Objective)
	}
}

func TestSlightCurvatureIsNotUnbounded(t *testing.T) {
	for _, c := range []float64{1e-4, 1e-8, 1e-11} {
		r := qp.Solve(unconstrained([]float64{-1, 0}, math.Inf(-1)), sparse([][]float64{{1, -1}, {-1, 1 + c}}), qp.Options{})
		if want := -(1 + c) / c / 2; r.Status != simplex.Optimal && (r.Status != simplex.Unsure || c > 1e-9) ||
			r.Status == simplex.Optimal && math.Abs(r.Objective/want-1) > 1e-4 {
			t.Errorf("curvature %g: %v %g, want %g", c, r.Status, r.Objective, want)
		}
	}
}

// The nearest convex sequence to a concave one is a line. Its duals are huge,
// so a point that breaks no row by more than 1e-6 can be far from the optimum.
func TestConvexRegression(t *testing.T) {
	const n = 1500
	p, q, mean := unconstrained(make([]float64, n), math.Inf(-1)), &model.Matrix{}, 0.0
	for j := range int32(n) {
		p.Cost[j] = -math.Sin(math.Pi * float64(j) / (n - 1))
		mean -= p.Cost[j] / n
		if q.Append([]int32{j}, []float64{1}); j >= 2 {
			p.Rows.Append([]int32{j - 2, j - 1, j}, []float64{1, -2, 1})
			p.RowLower, p.RowUpper = append(p.RowLower, 0), append(p.RowUpper, math.Inf(1))
		}
	}
	r := qp.Solve(p, q, qp.Options{})
	if r.Status != simplex.Optimal || math.Abs(slices.Min(r.X)-mean) > 1e-5 || math.Abs(slices.Max(r.X)-mean) > 1e-5 {
		t.Errorf("%v with objective %g, want %g", r.Status, r.Objective, -n*mean*mean/2)
	}
}

func TestCancelledSolveStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := qp.Solve(unconstrained([]float64{1}, 0), sparse([][]float64{{1}}), qp.Options{Meter: work.New(ctx, time.Time{})})
	if r.Status != simplex.Stopped {
		t.Errorf("status %v", r.Status)
	}
}

func TestNotConvexNamesTheColumns(t *testing.T) {
	for name, c := range map[string]struct {
		q    [][]float64
		want []int32
	}{
		"nothing":           {nil, nil},
		"a square":          {[][]float64{{1, -2, 0}, {-2, 4, 0}, {0, 0, 0}}, nil},
		"a negative square": {[][]float64{{1e12, 0}, {0, -1e-9}}, []int32{1}},
		"a product":         {[][]float64{{1, 0, 0}, {0, 0, 1e-6}, {0, 1e-6, 5}}, []int32{1, 2}},
		"just too much":     {[][]float64{{1, 1.0001}, {1.0001, 1}}, []int32{0, 1}},
		"only in three":     {[][]float64{{1, 0.01, 0, 0}, {0.01, 1, -0.6, -0.6}, {0, -0.6, 1, -0.6}, {0, -0.6, -0.6, 1}}, []int32{1, 2, 3}},
	} {
		if got := qp.NotConvex(sparse(c.q), nil); !slices.Equal(slices.Sorted(slices.Values(got)), c.want) {
			t.Errorf("%s: columns %v, want %v", name, got, c.want)
		}
	}
}

func TestRoundedCovarianceIsConvexAndSolved(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 3))
		n := 10 + r.IntN(90)
		q := squares(r, n, 5, 3*n, func() float64 { return r.NormFloat64() / 50 })
		p := unconstrained(make([]float64, n), 0)
		var all []int32
		for j, row := range q {
			for k, v := range row {
				if _, err := fmt.Sscan(fmt.Sprintf("%.5e", v), &row[k]); err != nil {
					t.Fatal(err)
				}
			}
			all, p.Cost[j] = append(all, int32(j)), -r.Float64()*float64(seed%3)/1000
		}
		if got := qp.NotConvex(sparse(q), nil); got != nil {
			t.Fatalf("seed %d: columns %v are blamed", seed, got)
		}
		p.Rows.Append(all, slices.Repeat([]float64{1}, n))
		p.RowLower, p.RowUpper = []float64{1}, []float64{1}
		if err := certify(p, q, qp.Solve(p, sparse(q), qp.Options{})); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		q[1][1] *= 0.99
		if got := qp.NotConvex(sparse(q), nil); !slices.Contains(got, 1) {
			t.Errorf("seed %d: a variance that is too small gives columns %v", seed, got)
		}
	}
}
