package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

func TestMemoryLimitBoundsTheLiveHeap(t *testing.T) {
	const limit, workLimit, looks = 6 << 20, 1.5e8, 12
	p := lotSizing(2000)
	meter, before, most, next := (*work.Meter)(nil).Sub(0), liveHeap(), int64(0), int64(0)
	meter.Observe(func() bool {
		if meter.Used() >= next {
			most, next = max(most, liveHeap()-before), meter.Used()+workLimit/looks
		}
		return true
	})
	o := Solve(p, Config{Meter: meter, MemoryLimit: limit, WorkLimit: workLimit})
	if o.X == nil || most > limit+limit/4+MemoryAllowance {
		t.Errorf("status %d with objective %v, in %d bytes under a limit of %d", o.Status, o.Objective, most, limit)
	}
}

func TestAProblemTooLargeForTheMemoryLimitKeepsItsStart(t *testing.T) {
	p := lotSizing(10_000)
	start := make([]float64, p.NumCols())
	for j := 0; j < len(start); j += 3 {
		start[j], start[j+1] = 1, p.RowLower[2*j/3]
	}
	relaxed := *p
	relaxed.Kinds = make([]model.Kind, p.NumCols())
	for _, q := range []*model.Problem{p, &relaxed} {
		if o := Solve(q, Config{MemoryLimit: 1, Start: WarmStart{Solutions: [][]float64{start}}}); o.Status != MemoryLimit || o.X == nil {
			t.Errorf("status %d with objective %v, want the start at the memory limit", o.Status, o.Objective)
		}
	}
}

func TestWorkLimitReachesInsideTheSimplexMethod(t *testing.T) {
	const limit = 3e6
	p := lotSizing(4000)
	relaxed := *p
	relaxed.Kinds = make([]model.Kind, p.NumCols())
	for _, q := range []*model.Problem{p, &relaxed} {
		if o := Solve(q, Config{WorkLimit: limit, Off: only()}); o.Status != WorkLimit || o.Work > 1.2*limit {
			t.Errorf("status %d after %d units of work, under a limit of %v", o.Status, o.Work, limit)
		}
	}
}

func TestBasisOutlivesAChangeInPresolve(t *testing.T) {
	p, c := lotSizing(300), Config{NodeLimit: 1, Off: only("presolve")}
	cold := Solve(p, c)
	q := *p
	q.ColLower = slices.Clone(p.ColLower)
	q.ColLower[30] = 1 // presolve now removes this column, and its row
	c.Start = cold.Start
	if warm := Solve(&q, c); warm.PresolvedCols == cold.PresolvedCols || 10*warm.LPIterations > cold.LPIterations {
		t.Errorf("%d iterations on %d columns, after %d on %d", warm.LPIterations, warm.PresolvedCols, cold.LPIterations, cold.PresolvedCols)
	}
}

func TestAHardComponentDoesNotHoldUpTheOthers(t *testing.T) {
	p := &model.Problem{}
	for _, part := range []*model.Problem{marketSplit(1, 4), knapsacks(1, 2, 40), knapsacks(2, 2, 50)} {
		first, sign := int32(p.NumCols()), 1.0
		if part.Maximize {
			sign = -1
		}
		for j, kind := range part.Kinds {
			addColumn(p, kind, sign*part.Cost[j], part.ColLower[j], part.ColUpper[j])
		}
		for i := range part.NumRows() {
			row := problem.Row(part, i)
			for k := range row.Index {
				row.Index[k] += first
			}
			problem.AppendRow(p, row)
		}
	}
	o := Solve(p, Config{NodeLimit: 1, Off: only("presolve", "components")})
	if k := slices.IndexFunc(o.Parts, func(r work.Record) bool { return r.Name == "components" }); o.Parts[k].Found != 1 {
		t.Errorf("%d components were solved, want the smaller knapsack", o.Parts[k].Found)
	}
}

func TestAGuessIsRefutedWithoutASecondSolve(t *testing.T) {
	p := lotSizing(200)
	closed := make([]float64, p.NumCols())
	random := rand.New(rand.NewPCG(1, 1))
	for j := 0; j < len(closed)-60; j += 3 {
		closed[j] = float64(random.IntN(2))
	}
	in := problem.Transform(p).Instance
	proven, unproven := in.SolveFixed(closed, lpsolve.Options{}), in.SolveFixed(closed, lpsolve.Options{NoProof: true})
	if proven.Status != simplex.Infeasible || unproven.Status != simplex.Infeasible || unproven.Work >= proven.Work {
		t.Errorf("%v in %d units of work, and without the proof %v in %d", proven.Status, proven.Work, unproven.Status, unproven.Work)
	}
}
