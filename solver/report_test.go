package solver_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

func readLP(t *testing.T, text string) *model.Problem {
	t.Helper()
	p, _, err := modelfile.ReadFrom(t.Context(), strings.NewReader(text), "test.lp")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const depots = `min
 ship(a) + 2 ship(b) + 50 open1 + 10 open2
st
 need: ship(a) + ship(b) >= 30
 link_1: ship(a) - 1e6 open1 <= 0
 link_2: ship(b) - 1e5 open2 <= 0
bin
 open1 open2
end
`

func TestReportGroupsAFileByStem(t *testing.T) {
	var report solver.Report
	solve(t, readLP(t, depots), solver.WithReport(&report))
	var sizes []string
	for _, l := range report.Lines {
		sizes = append(sizes, fmt.Sprint(l.Source, l.Size))
	}
	same(t, "lines", sizes, []string{"need{1 0 0 2}", "link_*{2 0 0 4}", "ship*{0 2 0 0}", "open*{0 2 2 0}"})
	same(t, "big-M", report.Lines[1].BigM, &solver.BigM{Value: 1e6, From: "as written in link_1"})
	same(t, "prices", report.Lines[0].Prices, []solver.Price{{Requirement: "need", Dual: 2}})
	same(t, "findings", fmt.Sprint(report.Findings),
		"[link_*: its big-M is 1e+06, as written in link_1, and the solution uses at most 30 of it; lower that number to the most that a good plan can need]")
	same(t, "objective", *report.Effort.Objective, 70)
}

func TestReportWithoutASolution(t *testing.T) {
	p := readLP(t, strings.Replace(depots, "bin", "c: ship(a) + ship(b) <= 20\nbin", 1))
	var report solver.Report
	if _, err := solver.Solve(t.Context(), p, solver.WithReport(&report)); !errors.Is(err, solver.ErrInfeasible) {
		t.Fatal(err)
	}
	if _, err := json.Marshal(report); err != nil || report.Effort.Status != solver.Infeasible || report.Effort.Objective != nil {
		t.Errorf("effort %+v, error %v", report.Effort, err)
	}
	unsolved, err := solver.Describe(readLP(t, strings.Replace(depots, "bin", "c: ship(a) + ship(b) <= 40\nbin", 1)))
	if err != nil || unsolved.Effort != nil {
		t.Fatalf("report %v, error %v", unsolved, err)
	}
	same(t, "finding", unsolved.Findings[0].Cause, "its big-M is 1e+06, though c makes 40 enough")
	if _, err := solver.Solve(t.Context(), p, solver.WithReport(nil)); err == nil {
		t.Error("a nil report was accepted")
	}
}

func TestReportSaysWhereABigMComesFrom(t *testing.T) {
	b := model.NewBuilder("test")
	x, y := b.Float(b.Site("x", "m.go:1"), 0, 40), b.Float(b.Site("y", "m.go:2"), 0, 900)
	on := b.Bool(b.Site("on", "m.go:3"))
	b.RequireLE(b.Site("cap", "m.go:4"), y, model.Const(70))
	b.RequireIf(b.Site("idle x", "m.go:9"), on.Not(), b.LE(x, model.Sum{}))
	b.RequireIf(b.Site("idle y", "m.go:10"), on.Not(), b.LE(y, model.Sum{}))
	p, err := b.Finish(model.AsWritten(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	report, err := solver.Describe(p)
	if err != nil {
		t.Fatal(err)
	}
	same(t, "declared", report.Lines[4].BigM, &solver.BigM{Value: 40, From: "from the bound x <= 40 (m.go:1)"})
	same(t, "derived", report.Lines[5].BigM, &solver.BigM{Value: 70, From: "from what other requirements imply for y (m.go:2)"})
}

func TestReportOfOddProblems(t *testing.T) {
	names := model.Names{Cols: []string{"\x1b[2J\ttab\n"}}
	for k := range 400 {
		names.Cols = append(names.Cols, fmt.Sprintf("flow_%c%c", 'a'+k/20, 'a'+k%20))
	}
	n := len(names.Cols)
	many := &model.Problem{Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n), Kinds: make([]model.Kind, n), Labels: names}
	for p, lines := range map[*model.Problem]int{{}: 0, many: 2} {
		var report solver.Report
		solve(t, p, solver.WithReport(&report))
		if text := report.String(); len(report.Lines) != lines || strings.ContainsAny(text, "\x1b\t") {
			t.Errorf("want %d lines and no control characters in %q", lines, text)
		}
	}
}
