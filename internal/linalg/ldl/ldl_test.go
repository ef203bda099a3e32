package ldl_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/linalg/ldl"
	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/work"
)

// randomGraph joins each node to some of those within reach of it.
func randomGraph(r *rand.Rand, n, degree, reach int) *order.Graph {
	lists := make([][]int32, n)
	for range n * degree / 2 {
		u := r.IntN(n)
		if v := (u + r.IntN(reach)) % n; u != v && !slices.Contains(lists[u], int32(v)) {
			lists[u], lists[v] = append(lists[u], int32(v)), append(lists[v], int32(u))
		}
	}
	g := &order.Graph{Start: []int32{0}}
	for _, list := range lists {
		g.Adjacent = append(g.Adjacent, list...)
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// fill makes the matrix quasi-definite, and returns its product with x.
func fill(r *rand.Rand, f *ldl.Factor, x []float64) (b []float64) {
	b = make([]float64, len(x))
	clear(f.Diagonal)
	for k := range x {
		rows, values := f.Column(k)
		for e, i := range rows {
			v := r.NormFloat64()
			values[e], b[i], b[k] = v, b[i]+v*x[k], b[k]+v*x[i]
			f.Diagonal[i] += math.Abs(v)
			f.Diagonal[k] += math.Abs(v)
		}
		f.Diagonal[k] += 0.1
		if f.Negative[k] = r.IntN(3) == 0; f.Negative[k] {
			f.Diagonal[k] *= -1
		}
		b[k] += f.Diagonal[k] * x[k]
	}
	return b
}

func TestSolvesQuasiDefiniteSystems(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := r.IntN(1 + 6*int(seed))
		g := randomGraph(r, n, 1+r.IntN(12), 1+r.IntN(n+1))
		f := ldl.New(g, order.MinimumDegree(g, nil), 1, nil)
		for range 2 {
			x := make([]float64, n)
			for k := range x {
				x[k] = r.NormFloat64()
			}
			b := fill(r, f, x)
			f.Factorize()
			f.Solve(b)
			for k := range x {
				if !(math.Abs(b[k]-x[k]) < 1e-10) || f.Replaced[k] {
					t.Fatalf("seed %d: x[%d] = %g, want %g", seed, k, b[k], x[k])
				}
			}
		}
	}
}

func TestThreadsDoNotChangeTheBits(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 2)), 5000, 8, 250)
	o := order.Dissect(g, nil)
	var want []float64
	for _, threads := range []int{1, 2, 3, 7} {
		f := ldl.New(g, o, threads, nil)
		b := fill(rand.New(rand.NewPCG(1, 3)), f, slices.Repeat([]float64{1}, g.Len()))
		f.Factorize()
		if f.Solve(b); want == nil {
			want = b
		}
		if !slices.Equal(b, want) || !(math.Abs(slices.Max(b)-1) < 1e-10) {
			t.Errorf("the solution on %d threads is wrong, or differs from that on one", threads)
		}
	}
}

func TestDependentRowIsReplaced(t *testing.T) {
	g := &order.Graph{Start: []int32{0, 1, 2}, Adjacent: []int32{1, 0}}
	f := ldl.New(g, order.MinimumDegree(g, nil), 1, nil)
	f.Diagonal[0], f.Diagonal[1], f.Below[0] = 4, 4, 4
	f.Factorize()
	x := []float64{8, 8}
	if f.Solve(x); f.Replaced[0] || !f.Replaced[1] || x[0]+x[1] != 2 {
		t.Errorf("replaced %v, solution %v", f.Replaced, x)
	}
}

func TestMeterStopsAFactorisation(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 2)), 2000, 8, 2000)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for threads := 1; threads <= 3; threads++ {
		f := ldl.New(g, order.MinimumDegree(g, nil), threads, work.New(ctx, time.Time{}))
		fill(rand.New(rand.NewPCG(1, 3)), f, make([]float64, g.Len()))
		if f.Factorize() || threads == 1 && f.D[g.Len()-1] != 0 {
			t.Errorf("%d threads ran to the end", threads)
		}
	}
}

func BenchmarkFactorize(b *testing.B) {
	g := randomGraph(rand.New(rand.NewPCG(1, 2)), 6000, 8, 6000)
	o := order.MinimumDegree(g, nil)
	f := ldl.New(g, o, 1, nil)
	fill(rand.New(rand.NewPCG(1, 3)), f, make([]float64, g.Len()))
	for b.Loop() {
		f.Factorize()
	}
	b.ReportMetric(2*o.Products*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOPS")
}
