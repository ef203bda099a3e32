package search

import (
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// withLazyRows returns p with all rows but the first few lazy. If once, each is given only the first time that it is broken.
func withLazyRows(p *model.Problem, kept int, once bool) *model.Problem {
	q, checker, given := *p, verify.New(p), make([]bool, p.NumRows())
	q.Rows, q.RowLower, q.RowUpper = model.Matrix{}, nil, nil
	for i := range kept {
		problem.AppendRow(&q, problem.Row(p, i))
	}
	q.Lazy = func(x []float64) (rows []model.Row, _ error) {
		for i := kept; i < p.NumRows(); i++ {
			if row := problem.Row(p, i); !given[i] && checker.Excess(row, x) > 0 {
				rows, given[i] = append(rows, row), once
			}
		}
		return rows, nil
	}
	return &q
}

func TestLazyRowsGoThroughThreadsAndSubMIPs(t *testing.T) {
	p := knapsacks(4, 8, 34)
	want := Solve(p, Config{}).Objective
	alone := Solve(withLazyRows(p, 2, false), Config{})
	wantOptimum(t, p, alone, want)
	if !slices.ContainsFunc(alone.Heuristics, func(r work.Record) bool { return r.Name == "rins" && r.Calls > 0 }) {
		t.Error("no sub-MIP was searched")
	}
	first, second := Solve(withLazyRows(p, 2, false), Config{Threads: 3}), Solve(withLazyRows(p, 2, false), Config{Threads: 3})
	if wantOptimum(t, p, first, want); first.Work == alone.Work || first.Work != second.Work {
		t.Errorf("work of %d on one thread, and of %d and %d on three", alone.Work, first.Work, second.Work)
	}
	wantOptimum(t, p, Solve(withLazyRows(p, 2, true), Config{Threads: 3}), want)
}

func TestLazyRowsGoThroughRestarts(t *testing.T) {
	restarts := int64(0)
	for seed := range uint64(4) {
		p := knapsacks(seed, 4, 110)
		for j := range p.Cost {
			p.Cost[j] += float64(j % 9 * 200)
		}
		o := Solve(withLazyRows(p, 3, true), Config{})
		wantOptimum(t, p, o, Solve(p, Config{}).Objective)
		restarts += o.Restarts
	}
	if restarts == 0 {
		t.Error("no search restarted")
	}
}
