package lpsolve_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

var problems = flag.Uint64("problems", 250, "number of random problems for the interior-point method")

// The simplex method finishes whatever the interior-point method leaves, so
// this also counts how often there was nothing left.
func TestInteriorPointAgreesWithSimplex(t *testing.T) {
	var optimal, crossed, interior, infeasible, proven int
	for seed := range *problems {
		r := rand.New(rand.NewPCG(seed, 6))
		size := 2 + r.IntN(60)
		p := lptest.Random(r, r.IntN(size), r.IntN(size), r.IntN(3))
		p.Offset = 3
		want := lpsolve.Solve(p, lpsolve.Options{Method: lpsolve.Simplex})
		for variant := range 4 {
			o := lpsolve.Options{Method: lpsolve.InteriorPoint, NoPresolve: variant&1 == 0, NoCrossover: variant&2 != 0}
			got := lpsolve.Solve(p, o)
			if err := certify(p, got); err != nil || got.Status != want.Status {
				t.Errorf("seed %d, %+v: %v, want %v: %v", seed, o, got.Status, want.Status, err)
			}
			alone := got.Iterations == got.Effort.Iterations()
			switch {
			case got.Status == simplex.Optimal && len(got.Basis) != p.NumCols()+p.NumRows() && !o.NoCrossover:
				t.Errorf("seed %d, %+v: no basis", seed, o)
			case got.Status == simplex.Optimal && variant == 0:
				optimal, crossed = optimal+1, crossed+count(alone)
			case got.Status == simplex.Optimal && variant == 3:
				interior += count(got.Effort.Crossover.Calls == 0 && got.Effort.InteriorPoint.Calls == 1)
			case got.Status == simplex.Infeasible && variant == 0:
				infeasible, proven = infeasible+1, proven+count(alone)
			}
		}
	}
	if crossed < optimal*95/100 || interior < optimal*95/100 || proven < infeasible*9/10 || proven == 0 {
		t.Errorf("of %d optima, %d needed no simplex iteration and %d no crossover; of %d infeasible problems, %d needed none",
			optimal, crossed, interior, infeasible, proven)
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func TestInteriorPointNeverCallsBigMInfeasible(t *testing.T) {
	for seed := range *problems {
		r := rand.New(rand.NewPCG(seed, 7))
		decades := 2 + r.IntN(7)
		p := lptest.BigM(r, 1+r.IntN(40), 1+r.IntN(40), decades)
		result := lpsolve.Solve(p, lpsolve.Options{Method: lpsolve.InteriorPoint, NoPresolve: seed%2 == 0, NoCrossover: seed%4 < 2})
		if result.Status == simplex.Infeasible {
			t.Errorf("seed %d, entries up to 1e%d: infeasible", seed, decades)
		} else if err := certify(p, result); err != nil && decades <= 4 {
			t.Errorf("seed %d: %v: %v", seed, result.Status, err)
		}
	}
}

// assignmentRelaxation is that of a quadratic assignment problem (Adams and Johnson, 1994). It has many dependent rows.
func assignmentRelaxation(r *rand.Rand) *model.Problem {
	const n = 8
	var flows [n][n]int
	for i := range n {
		for j := range i {
			flows[i][j] = max(r.IntN(12)-4, 0)
			flows[j][i] = flows[i][j]
		}
	}
	p := &model.Problem{}
	columns := map[[2]int]int32{} // by two placements, or twice the same
	column := func(a, b int) int32 {
		key := [2]int{min(a, b), max(a, b)}
		if _, ok := columns[key]; !ok {
			flow, distance := flows[a/n][b/n], math.Abs(float64(a%4-b%4))+math.Abs(float64(a%n/4-b%n/4))
			columns[key], p.Cost = int32(len(p.Cost)), append(p.Cost, float64(flow)*distance)
			p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, 1)
		}
		return columns[key]
	}
	for given := -1; given < n*n; given++ {
		for line := range 2 * n {
			var index []int32
			var value []float64
			for b := range n * n {
				if onLine := b/n == line || b%n == line-n; onLine && given < 0 {
					index, value = append(index, column(b, b)), append(value, 1)
				} else if onLine && b/n != given/n && b%n != given%n {
					index, value = append(index, column(given, b)), append(value, 1)
				}
			}
			rhs := 1.0
			if len(index) == 0 {
				continue
			} else if given >= 0 {
				index, value, rhs = append(index, column(given, given)), append(value, -1), 0
			}
			p.Rows.Append(index, value)
			p.RowLower, p.RowUpper = append(p.RowLower, rhs), append(p.RowUpper, rhs)
		}
	}
	return p
}

func TestDependentRowsDoNotSlowTheInteriorPointMethod(t *testing.T) {
	for seed := range uint64(2) {
		p := assignmentRelaxation(rand.New(rand.NewPCG(seed, 10)))
		r := lpsolve.Solve(p, lpsolve.Options{Method: lpsolve.InteriorPoint, NoPresolve: true, NoCrossover: true})
		if err := certify(p, r); err != nil || r.Iterations > 25 {
			t.Errorf("seed %d: %d iterations: %v", seed, r.Iterations, err)
		}
	}
}

// expansion is a time-linked model: what plants and a store to build, and how to run them each hour.
func expansion(hours int) *model.Problem {
	const plants = 4
	r, p, inf := rand.New(rand.NewPCG(1, 8)), &model.Problem{}, math.Inf(1)
	column := func(cost float64) int32 {
		p.Cost, p.Kinds = append(p.Cost, cost), append(p.Kinds, model.Continuous)
		p.ColLower, p.ColUpper = append(p.ColLower, 0), append(p.ColUpper, inf)
		return int32(len(p.Cost) - 1)
	}
	row := func(lower, upper float64, index []int32, value ...float64) {
		p.Rows.Append(index, value)
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	}
	var built, before [plants]int32
	for k := range built {
		built[k], before[k] = column(float64(hours*(12-2*k))), column(0)
	}
	store, level := column(float64(hours)/2), column(1000)
	for hour := range hours {
		var output [plants]int32
		for k := range output {
			output[k] = column(float64(8*k) + r.Float64())
			row(-inf, 0, []int32{output[k], built[k]}, 1, -min(1, r.Float64()+float64(k)/2))
			row(-inf, 0, []int32{output[k], before[k], built[k]}, 1, -1, -0.2*float64(k+1))
		}
		in, out, next := column(0.1), column(0.1), column(0)
		row(0, 0, []int32{next, level, in, out}, 1, -0.999, -0.9, 1.1)
		row(-inf, 0, []int32{next, store}, 1, -1)
		demand := 100 + 30*math.Sin(float64(hour)*math.Pi/12) + 20*r.Float64()
		row(demand, demand, append(output[:], in, out), 1, 1, 1, 1, -1, 1)
		before, level = output, next
	}
	return p
}

func TestAutomaticChoiceTakesTheCheaperMethod(t *testing.T) {
	if r := lpsolve.Solve(expansion(20), lpsolve.Options{}); r.Effort.InteriorPoint.Calls != 0 {
		t.Error("a small problem went to the interior-point method")
	}
	p := expansion(1200)
	r := lpsolve.Solve(p, lpsolve.Options{})
	if err := certify(p, r); err != nil || r.Effort.Crossover.Calls != 1 {
		t.Errorf("%+v: %v", r.Effort, err)
	}
	if again := lpsolve.Solve(p, lpsolve.Options{Basis: r.Basis}); again.Iterations != 0 {
		t.Errorf("the basis is %d iterations from the optimum", again.Iterations)
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	p := lptest.BigM(rand.New(rand.NewPCG(1, 9)), 2200, 2200, 0)
	for j := range p.Cost {
		p.ColLower[j], p.ColUpper[j] = max(p.ColLower[j], -9), min(p.ColUpper[j], 9)
	}
	o := lpsolve.Options{Method: lpsolve.InteriorPoint, NoCrossover: true, NoPresolve: true}
	one := lpsolve.Solve(p, o)
	o.Threads = 3
	if three := lpsolve.Solve(p, o); one.Status != simplex.Optimal || !slices.Equal(one.X, three.X) || one.Work != three.Work {
		t.Errorf("%v %v after work %d on one thread, %v after %d on three", one.Status, one.Objective, one.Work, three.Objective, three.Work)
	}
}

func TestLimitsHoldInEveryPhase(t *testing.T) {
	p, o := expansion(150), lpsolve.Options{Method: lpsolve.InteriorPoint, NoPresolve: true}
	whole := lpsolve.Solve(p, o).Work
	const overrun = 1_000_000
	for limit := int64(1); limit < whole-overrun; limit += whole / 7 {
		o.Meter = (*work.Meter)(nil).Sub(limit)
		if r := lpsolve.Solve(p, o); r.Status != simplex.Stopped || r.Work > limit+overrun || r.Work != o.Meter.Used() {
			t.Errorf("limit %d: %v after %d, of which the meter has %d", limit, r.Status, r.Work, o.Meter.Used())
		}
	}
	o.Meter = &work.Meter{}
	o.Meter.LimitMemory(simplex.Bytes(p) + 10_000)
	if r := lpsolve.Solve(p, o); r.Status != simplex.Optimal || r.Effort.Iterations() != 0 {
		t.Errorf("with too little memory: %v, %+v", r.Status, r.Effort)
	}
}

// BenchmarkHorizon shows how time, work and memory grow with the hours of a time-linked model.
func BenchmarkHorizon(b *testing.B) {
	for _, c := range []struct {
		name   string
		method lpsolve.Method
	}{{"automatic", lpsolve.Automatic}, {"interior-point", lpsolve.InteriorPoint}} {
		for _, hours := range []int{876, 2628, 8760} {
			b.Run(fmt.Sprint(c.name, "/", hours), func(b *testing.B) {
				p := expansion(hours)
				var r lpsolve.Result
				b.ReportAllocs()
				for b.Loop() {
					if r = lpsolve.Solve(p, lpsolve.Options{Method: c.method}); r.Status != simplex.Optimal {
						b.Fatal(r.Status)
					}
				}
				b.ReportMetric(float64(r.Work)/float64(hours), "work/hour")
				b.ReportMetric(float64(r.Effort.InteriorPoint.Found), "iterations")
			})
		}
	}
}
