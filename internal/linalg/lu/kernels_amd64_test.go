//go:build amd64 && !purego

package lu

import (
	"math"
	"slices"
	"testing"
)

func TestAssemblyMatchesPortableKernels(t *testing.T) {
	if !vectorised {
		t.Skip("the processor lacks AVX2")
	}
	defer func() { vectorised = true }()
	results := func(m, perColumn int) (all []uint64) {
		f := newFixture(3, m, perColumn)
		f.factorize(t)
		for range 90 {
			f.exchange()
			var x, row Vector
			var pair PairVector
			a := f.column(int32(f.r.IntN(3 * m)))
			f.Solve(a, &x, false)
			f.InverseRow(a.Index[0], &row)
			f.SolvePair(a, row, &pair)
			values := slices.Concat(x.Value, row.Value)
			for _, p := range pair.Value {
				values = append(values, p[0], p[1])
			}
			for _, v := range values {
				all = append(all, math.Float64bits(v))
			}
			for _, i := range slices.Concat(x.Index, row.Index, pair.Index) {
				all = append(all, uint64(i))
			}
		}
		return append(all, uint64(f.Work))
	}
	for _, size := range [][2]int{{5, 3}, {70, 30}, {200, 5}, {2000, 2}, {2000, 3}} {
		vectorised = true
		fast := results(size[0], size[1])
		vectorised = false
		if !slices.Equal(fast, results(size[0], size[1])) {
			t.Errorf("results differ for %d rows with up to %d entries a column", size[0], size[1])
		}
	}
}
