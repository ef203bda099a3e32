package answers

import (
	"errors"
	"testing"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

func TestFirstFindingNamesTheGuiltyLine(t *testing.T) {
	for kind, fault := range map[string]Fault{
		"no-bound": NoBound, "big-m": LooseBigM, "split": Split, "running-sum": RunningSum,
		"pair-lookup": PairLookup, "large-formulation": ManyTests, "lazy-columns": LazyColumns,
	} {
		limit := int64(1)
		if fault == LazyColumns {
			limit = 0
		}
		var report solver.Report
		res, err := SolveFaulty(model.AsWritten(t.Context()), fault, solver.WithReport(&report), solver.WithWorkLimit(limit))
		if len(report.Findings) == 0 {
			t.Errorf("%s: no finding, error %v, in\n%v", kind, err, report)
			continue
		}
		first := report.Findings[0]
		same(t, []string{first.Kind, first.Source}, []string{kind, line(kind)})
		switch {
		case errors.Is(err, solver.ErrNoSolution):
			mentions(t, err, first.String())
		case err != nil:
			t.Errorf("%s: %v", kind, err)
		case res.Status == solver.WorkLimit:
			same(t, res.Solver.Warnings, []string{first.String()})
		}
	}
}

func TestReportOfASoundModel(t *testing.T) {
	var report solver.Report
	res := must(SolveProducts(t.Context(), shop, solver.WithReport(&report)))
	same(t, []int{len(report.Findings), len(res.Solver.Warnings), len(report.Lines)}, []int{0, 0, 3})
	same(t, report.Lines[1], solver.Line{
		Source: line("hours"), Names: []string{"machine hours"}, Size: solver.Size{Rows: 3, Nonzeros: 4}, Formulations: []string{"linear rows"},
		Tight: 2, Prices: []solver.Price{{Requirement: "machine hours[glue]", Dual: 1.5}, {Requirement: "machine hours[paint]", Dual: 1}}, Share: 0.5,
	})
}
