package modelfile

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

// TestMain seeds the property tests, unless the command line does.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func FuzzMPS(f *testing.F) { fuzzReader(f, "f.mps", mpsCases) }
func FuzzLP(f *testing.F)  { fuzzReader(f, "f.lp", lpCases) }

// fuzzReader checks that any text gives either an Error, or a sound problem that both formats give back.
func fuzzReader(f *testing.F, name string, seeds []readCase) {
	for _, c := range seeds {
		f.Add(lines(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := ReadFrom(t.Context(), strings.NewReader(text), name, WithLimits(Limits{Line: 1 << 16}))
		if err != nil {
			if _, ok := errors.AsType[*Error](err); !ok {
				t.Fatalf("%v is not an Error", err)
			}
			return
		}
		for _, format := range []Format{MPS, LP} {
			diff, err := roundTrip(p, format)
			if diff != "" || err != nil && !strings.HasPrefix(err.Error(), "MPS cannot hold") {
				t.Fatal(err, diff)
			}
		}
	})
}

// BenchmarkRead shows by its ns/nonzero that reading is linear.
func BenchmarkRead(b *testing.B) {
	for _, nonzeros := range []int{1e3, 1e6, 1e7} {
		for _, format := range []string{"mps", "lp"} {
			b.Run(fmt.Sprintf("%s/%d", format, nonzeros), func(b *testing.B) {
				write := WriteMPS
				if format == "lp" {
					write = WriteLP
				}
				var file bytes.Buffer
				if err := write(&file, banded(nonzeros)); err != nil {
					b.Fatal(err)
				}
				b.SetBytes(int64(file.Len()))
				b.ReportAllocs()
				for b.Loop() {
					if p, _, err := ReadFrom(b.Context(), bytes.NewReader(file.Bytes()), "f"); err != nil || p.NumNonzeros() != nonzeros {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*nonzeros), "ns/nonzero")
			})
		}
	}
}

// banded returns a square problem with ten entries a row.
func banded(nonzeros int) *model.Problem {
	const width = 10
	p, n := &model.Problem{}, nonzeros/width
	index, value := make([]int32, width), make([]float64, width)
	for i := range n {
		for k := range width {
			index[k], value[k] = int32((i+k*k)%n), float64(1+(i+k)%97)/4
		}
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, 1), append(p.RowUpper, math.Inf(1))
		p.Cost, p.Kinds = append(p.Cost, 1), append(p.Kinds, model.Continuous)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, 9)
	}
	return p
}
