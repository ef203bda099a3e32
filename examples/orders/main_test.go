package main

import (
	"maps"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

func TestTheReportBlamesTheTableByPaint(t *testing.T) {
	p, err := BuildFirstTry(works())
	if err != nil {
		t.Fatal(err)
	}
	report, err := solver.Describe(p)
	if err != nil || len(report.Findings) == 0 || report.Findings[0].Kind != "pair-lookup" || report.Findings[0].Source != "model.go:53" {
		t.Errorf("error %v, report:\n%v", err, report)
	}
}

// Five orders want four paints within two days. A04 and A05 share one, so the fewest to give up are the two others.
func TestTheLeastViolation(t *testing.T) {
	c, err := SoftenPaintworks(t.Context(), rushed(), []solver.Soft{
		{Name: "order", Count: true},
		{Name: "order", Key: []any{"A48"}, Count: true, Priority: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	if broken := slices.Sorted(maps.Keys(c.Amounts.Order)); !c.Proven || !slices.Equal(broken, []string{"A21", "A34"}) {
		t.Errorf("it breaks %v", c.Broken)
	}
	if CheckPaintworks(rushed(), c.Plan) == nil {
		t.Error("the compromise passes for feasible")
	}
}
