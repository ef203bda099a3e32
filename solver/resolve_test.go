package solver_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

var files = flag.String("files", "", "model files, separated by commas, for BenchmarkResolve and BenchmarkReport")

func eachFile(b *testing.B, run func(b *testing.B, p *model.Problem)) {
	if *files == "" {
		b.Skip("name some model files with -files")
	}
	for path := range strings.SplitSeq(*files, ",") {
		p, _, err := modelfile.Read(b.Context(), path)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(filepath.Base(path), func(b *testing.B) { run(b, p) })
	}
}

// changed returns p with 1 % of its costs moved by up to a tenth, or 1 % of its bounds widened by up to a tenth.
func changed(p *model.Problem, costs bool, random *rand.Rand) *model.Problem {
	q := *p
	var numbers []*float64
	var outward []float64
	collect := func(values []float64, direction float64, wanted func(k int) bool) []float64 {
		values = slices.Clone(values)
		for k, v := range values {
			if !math.IsInf(v, 0) && wanted(k) {
				numbers, outward = append(numbers, &values[k]), append(outward, direction)
			}
		}
		return values
	}
	if costs {
		q.Cost = collect(p.Cost, 0, func(j int) bool { return p.Cost[j] != 0 })
	} else {
		continuous, anyRow := func(j int) bool { return !p.Kinds[j].Whole() && p.ColUpper[j] > p.ColLower[j] }, func(int) bool { return true }
		q.ColUpper, q.RowLower, q.RowUpper = collect(p.ColUpper, 1, continuous), collect(p.RowLower, -1, anyRow), collect(p.RowUpper, 1, anyRow)
	}
	for _, k := range random.Perm(len(numbers))[:(len(numbers)+99)/100] {
		if costs {
			*numbers[k] *= 0.9 + 0.2*random.Float64()
		} else {
			*numbers[k] += outward[k] * 0.1 * random.Float64() * max(1, math.Abs(*numbers[k]))
		}
	}
	return &q
}

// BenchmarkResolve reports how many times faster a changed problem is solved from the last result than from nothing.
func BenchmarkResolve(b *testing.B) {
	eachFile(b, func(b *testing.B, p *model.Problem) {
		first := solve(b, p)
		for _, what := range []string{"costs", "bounds"} {
			b.Run(what, func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 1))
				var logTime, logWork, seconds float64
				for b.Loop() {
					q := changed(p, what == "costs", random)
					cold, err := solver.Solve(b.Context(), q)
					for tries := 0; errors.Is(err, solver.ErrUnbounded) && tries < 50; tries++ { // as when costs that cancel drift apart
						q = changed(p, what == "costs", random)
						cold, err = solver.Solve(b.Context(), q)
					}
					if err != nil {
						b.Fatal(err)
					}
					warm := solve(b, q, solver.WithPrevious(first))
					if math.Abs(cold.Objective-warm.Objective) > 2*solver.DefaultGap*math.Abs(cold.Objective) {
						b.Fatalf("the optimum is %v from nothing and %v from the last result", cold.Objective, warm.Objective)
					}
					logTime += math.Log(float64(cold.Stats.Time) / float64(warm.Stats.Time))
					logWork += math.Log(float64(cold.Stats.Work) / float64(warm.Stats.Work))
					seconds += cold.Stats.Time.Seconds()
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(seconds/float64(b.N), "cold-s")
				b.ReportMetric(math.Exp(logTime/float64(b.N)), "times-faster")
				b.ReportMetric(math.Exp(logWork/float64(b.N)), "times-less-work")
			})
		}
	})
}

// BenchmarkReport reports what WithReport adds to a solve.
func BenchmarkReport(b *testing.B) {
	eachFile(b, func(b *testing.B, p *model.Problem) {
		var with, without float64
		for b.Loop() {
			without += solve(b, p).Stats.Time.Seconds()
			with += solve(b, p, solver.WithReport(new(solver.Report))).Stats.Time.Seconds()
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(without/float64(b.N), "solve-s")
		b.ReportMetric(100*(with/without-1), "%-more")
	})
}
