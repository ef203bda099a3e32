package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

func random(r *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = r.Float64() - 0.5
	}
	return values
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12*(1+math.Abs(y)) })
}

// Each test holds both the kernel that the processor picks and the portable one against the definition.

func TestSubtractProduct(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		rows, depth, tiles := 1+r.IntN(20), 1+r.IntN(12), 1+r.IntN(3)
		p := Product{Stride: depth + r.IntN(3), Depth: depth, B: random(r, tiles*depth*TileWidth), Tiles: tiles}
		p.A = random(r, rows*p.Stride)
		at := []int{r.IntN(3)}
		for len(at) < rows {
			at = append(at, at[len(at)-1]+1+r.IntN(40))
		}
		want := random(r, at[rows-1]+tiles*TileWidth+1)
		picked, portable := slices.Clone(want), slices.Clone(want)
		for i, place := range at {
			for j := range tiles * TileWidth {
				for k := range depth {
					want[place+j] -= p.A[i*p.Stride+k] * p.B[(j/TileWidth*depth+k)*TileWidth+j%TileWidth]
				}
			}
		}
		p.SubtractFrom(picked, at)
		if subtractProductGo(&p, portable, at); !near(picked, want) || !near(portable, want) {
			t.Fatalf("wrong for %d rows, depth %d and %d tiles", rows, depth, tiles)
		}
	}
}

func TestDivide(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for width := 1; width <= TileWidth; width++ {
		const rows, stride = 3, 11
		var block Triangle
		for k := range width {
			copy(block.Upper[k][k+1:width], random(r, width))
			block.Inverse[k] = 1 + r.Float64()
		}
		want := random(r, rows*stride)
		picked := slices.Clone(want)
		for i := range rows {
			for j := range width {
				picked[i*stride+j] /= block.Inverse[j]
				for k := range j {
					picked[i*stride+j] += want[i*stride+k] / block.Inverse[k] * block.Upper[k][j]
				}
			}
		}
		portable := slices.Clone(picked)
		block.Divide(picked, rows, stride, width)
		if divideGo(&block, portable, rows, stride, width); !near(picked, want) || !near(portable, want) {
			t.Errorf("wrong for width %d", width)
		}
	}
}

func TestSubstitutions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for range 300 {
		p := Panel{Width: 1 + r.IntN(20), Rows: []int32{2}}
		for i := range p.Width - 1 + r.IntN(12) {
			p.Rows = append(p.Rows, p.Rows[i]+1+int32(r.IntN(3)*min((i+1)/p.Width, 1)))
		}
		p.Values = random(r, len(p.Rows)*p.Width+Padding)
		for i := range p.Width {
			clear(p.Values[i*p.Width+i : (i+1)*p.Width])
		}
		want, scratch := random(r, 60), random(r, 30)
		lower, upper := slices.Clone(want), slices.Clone(want)
		for i, row := range p.Rows {
			for k, v := range p.Values[i*p.Width:][:p.Width] {
				lower[row] += v * want[2+k]
				upper[2+k] += v * want[row]
			}
		}
		lowerGo, upperGo := slices.Clone(lower), slices.Clone(upper)
		p.Forward(lower, scratch)
		p.Backward(upper, scratch)
		forwardGo(&p, lowerGo)
		if backwardGo(&p, upperGo, upperGo[2:]); !near(lower, want) || !near(upper, want) || !near(lowerGo, want) || !near(upperGo, want) {
			t.Fatalf("wrong for %d rows and width %d", len(p.Rows), p.Width)
		}
	}
}

// BenchmarkProduct compares the kernels with gonum's on the update of a full panel. Run it with -cpu 1.
func BenchmarkProduct(b *testing.B) {
	const rows, width = 960, 128
	r := rand.New(rand.NewPCG(1, 4))
	p := Product{A: random(r, rows*width), Stride: width, Depth: width, B: random(r, width*width), Tiles: Tiles(width)}
	c, at := make([]float64, rows*width), make([]int, rows)
	for i := range at {
		at[i] = i * width
	}
	measure := func(name string, kernel func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel()
			}
			b.ReportMetric(2*rows*width*width*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOPS")
		})
	}
	measure("picked", func() { p.SubtractFrom(c, at) })
	measure("portable", func() { subtractProductGo(&p, c, at) })
	measure("gonum", func() {
		gonum.Implementation{}.Dgemm(blas.NoTrans, blas.NoTrans, rows, width, width, -1, p.A, width, p.B, width, 1, c, width)
	})
}
