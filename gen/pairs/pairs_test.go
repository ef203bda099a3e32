package pairs

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var (
	seeds = flag.Int("seeds", 3, "the number of instances of each problem in the benchmark")
	limit = flag.Duration("limit", 10*time.Second, "the time limit of each solve in the benchmark")
)

type plan struct{}

type build func() (*model.Problem, error)

// pair makes an instance of a problem, of a size that is 1 in the test and 3 in the benchmark.
type pair struct {
	name     string
	instance func(r *rand.Rand, size int) (plain, expert build)
}

func pairOf[D any](name string, plain, expert func(D) (*model.Problem, error), data func(r *rand.Rand, size int) D) pair {
	return pair{name, func(r *rand.Rand, size int) (build, build) {
		d := data(r, size)
		return func() (*model.Problem, error) { return plain(d) }, func() (*model.Problem, error) { return expert(d) }
	}}
}

var pairs = []pair{
	pairOf("colour", buildColourPlain, buildColourExpert, func(r *rand.Rand, k int) graph { return newGraph(r, 10*k, 6*k, 0.4) }),
	pairOf("channels", buildChannelsPlain, buildChannelsExpert, func(r *rand.Rand, k int) graph { return newGraph(r, 7*k, 12, 0.22) }),
	pairOf("segments", buildSegmentsPlain, buildSegmentsExpert, func(r *rand.Rand, k int) graph { return newGraph(r, 7*k*k, 6, 0.7/float64(k*k)) }),
	pairOf("sites", buildSitesPlain, buildSitesExpert, func(r *rand.Rand, k int) region { return newRegion(r, 10*k*k, 4*k*k) }),
	pairOf("medians", buildMediansPlain, buildMediansExpert, func(r *rand.Rand, k int) region { return newRegion(r, 7*k*k, 4*k*k) }),
	pairOf("cover", buildCoverPlain, buildCoverExpert, func(r *rand.Rand, k int) region { return newRegion(r, 50*k*k, 8*k*k) }),
	pairOf("warehouses", buildWarehousesPlain, buildWarehousesExpert, func(r *rand.Rand, k int) region { return newRegion(r, 20*k, 6*k) }),
	pairOf("bins", buildBinsPlain, buildBinsExpert, func(r *rand.Rand, k int) items { return newItems(r, 12*k) }),
	pairOf("commit", buildCommitPlain, buildCommitExpert, func(r *rand.Rand, k int) grid { return newGrid(r, 2+2*k, 8*k) }),
	pairOf("modes", buildModesPlain, buildModesExpert, func(r *rand.Rand, k int) grid { return newGrid(r, 4*k, 2*k) }),
	pairOf("discounts", buildDiscountsPlain, buildDiscountsExpert, func(r *rand.Rand, k int) market { return newMarket(r, 4*k, 4*k) }),
	pairOf("backlog", buildBacklogPlain, buildBacklogExpert, func(r *rand.Rand, k int) season { return newSeason(r, 8*k) }),
	pairOf("batch-sizes", buildBatchSizesPlain, buildBatchSizesExpert, func(r *rand.Rand, k int) season { return newSeason(r, 10*k) }),
	pairOf("roster", buildRosterPlain, buildRosterExpert, func(r *rand.Rand, k int) ward { return newWard(r, 5*k, 10*k) }),
	pairOf("tardy", buildTardyPlain, buildTardyExpert, func(r *rand.Rand, k int) project { return newProject(r, 5*k) }),
	pairOf("shop", buildShopPlain, buildShopExpert, func(r *rand.Rand, k int) shop { return newShop(r, 1+2*k, 2*k) }),
	pairOf("batches", buildBatchesPlain, buildBatchesExpert, func(r *rand.Rand, k int) changeovers { return distances(r, 3*k*k+3, 0) }),
}

// solve builds and solves a model, and returns how long both took.
func solve(tb testing.TB, problem build, options ...solver.Option) (*solver.Result, time.Duration) {
	began := time.Now()
	p, err := problem()
	if err != nil {
		tb.Fatal(err)
	}
	res, err := solver.Solve(context.Background(), p, options...)
	if res == nil {
		tb.Fatal(err)
	}
	return res, time.Since(began)
}

func agree(plain, expert *solver.Result) bool {
	return math.Abs(plain.Objective-expert.Objective) <= 2e-4*math.Abs(expert.Objective)
}

func TestPlainAndExpertModelsHaveOneOptimum(t *testing.T) {
	for _, pair := range pairs {
		t.Run(pair.name, func(t *testing.T) {
			buildPlain, buildExpert := pair.instance(rand.New(rand.NewPCG(1, 0)), 1)
			plain, _ := solve(t, buildPlain)
			expert, _ := solve(t, buildExpert)
			if plain.Status != solver.Optimal || expert.Status != solver.Optimal || !agree(plain, expert) {
				t.Errorf("plain: %v %v; expert: %v %v", plain.Status, plain.Objective, expert.Status, expert.Objective)
			}
		})
	}
}

// BenchmarkPairs reports totals over the seeds. A solve that meets the limit counts with that time.
func BenchmarkPairs(b *testing.B) {
	for _, pair := range pairs {
		b.Run(pair.name, func(b *testing.B) {
			var seconds, work [2]float64
			unsolved := 0.0
			for n := range b.N * *seeds {
				var results [2]*solver.Result
				plain, expert := pair.instance(rand.New(rand.NewPCG(uint64(n%*seeds+1), 0)), 3)
				for k, problem := range []build{plain, expert} {
					res, took := solve(b, problem, solver.WithTimeLimit(*limit))
					results[k], seconds[k], work[k] = res, seconds[k]+took.Seconds(), work[k]+float64(res.Stats.Work)
				}
				if results[0].Status != solver.Optimal || results[1].Status != solver.Optimal {
					unsolved++
				} else if !agree(results[0], results[1]) {
					b.Errorf("the optima are %v and %v", results[0].Objective, results[1].Objective)
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds[1]/float64(b.N), "expert-s")
			b.ReportMetric(seconds[0]/seconds[1], "time-ratio")
			b.ReportMetric(work[0]/work[1], "work-ratio")
			b.ReportMetric(unsolved/float64(b.N), "unsolved")
		})
	}
}

// long has plain models whose source does work in proportion to a size.
var long = map[string]func(r *rand.Rand, n int) (*model.Problem, error){
	"backlog":     func(r *rand.Rand, n int) (*model.Problem, error) { return buildBacklogPlain(newSeason(r, n)) },
	"batch-sizes": func(r *rand.Rand, n int) (*model.Problem, error) { return buildBatchSizesPlain(newSeason(r, n)) },
	"commit":      func(r *rand.Rand, n int) (*model.Problem, error) { return buildCommitPlain(newGrid(r, 2, n)) },
	"modes":       func(r *rand.Rand, n int) (*model.Problem, error) { return buildModesPlain(newGrid(r, 2, n/4)) },
	"roster":      func(r *rand.Rand, n int) (*model.Problem, error) { return buildRosterPlain(newWard(r, 1, n)) },
	"medians":     func(r *rand.Rand, n int) (*model.Problem, error) { return buildMediansPlain(newRegion(r, 2, n)) },
}

func TestNonzerosGrowLinearly(t *testing.T) {
	for name, build := range long {
		var nonzeros [2]int
		for k, n := range []int{200, 2000} {
			p, err := build(rand.New(rand.NewPCG(1, 0)), n)
			if err != nil {
				t.Fatal(err)
			}
			nonzeros[k] = p.NumNonzeros()
		}
		if nonzeros[1] > 11*nonzeros[0] {
			t.Errorf("%s has %d nonzeros, and %d at ten times the size", name, nonzeros[0], nonzeros[1])
		}
	}
}

// BenchmarkBuild times the building of plain models at two sizes.
func BenchmarkBuild(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(long)) {
		for _, n := range []int{1000, 10_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := long[name](rand.New(rand.NewPCG(1, 0)), n); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
