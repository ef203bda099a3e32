package search

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/model"
)

// BenchmarkOpenNodes reports the live heap per open node once so many are open.
func BenchmarkOpenNodes(b *testing.B) {
	const nodes = 100_000
	for b.Loop() {
		before := liveHeap()
		Solve(marketSplit(1, 8), Config{Off: only("presolve", "reduced-cost-fixing"), Yield: func(open int) int {
			if open < nodes {
				return 0
			}
			b.ReportMetric(float64(liveHeap()-before)/float64(open), "B/open-node")
			return 1
		}})
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// BenchmarkThirtyColumns solves a small depot location model, set-up included:
// 5 depots to open and 25 lanes to 5 towns.
func BenchmarkThirtyColumns(b *testing.B) {
	const depots, towns = 5, 5
	random := rand.New(rand.NewPCG(1, 1))
	p := &model.Problem{}
	for range depots {
		row := model.Row{Lower: -inf}
		for range towns {
			row.Index, row.Value = append(row.Index, addColumn(p, model.Continuous, between(random, 1, 9), 0, inf)), append(row.Value, 1)
		}
		row.Index, row.Value = append(row.Index, addColumn(p, model.Integer, between(random, 30, 90), 0, 1)), append(row.Value, -between(random, 20, 40))
		problem.AppendRow(p, row)
	}
	for town := range towns {
		dense := make([]float64, p.NumCols())
		for depot := range depots {
			dense[depot*(towns+1)+town] = 1
		}
		addDense(p, between(random, 8, 20), inf, dense...)
	}
	b.ReportAllocs()
	for b.Loop() {
		if o := Solve(p, Config{Gap: 1e-4}); o.Status != Optimal {
			b.Fatalf("status %d", o.Status)
		}
	}
}
