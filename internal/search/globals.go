package search

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/linear"
	"github.com/fathom-mip/fathom/internal/mip/cons/circuit"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/route/extract"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// mostStopsWithLoads is the size beyond which the tree gets too few rounds of cuts to repay a look for capacities.
const mostStopsWithLoads = 300

// takenWhole reports whether the tree has a kind of constraint for c.
func takenWhole(p *model.Problem, c *global.Constraint) bool {
	return c.Kind == global.Circuit && p.ColLower[c.If] > 0.5
}

// lineariseGlobals restates the problem with rows for the other global constraints.
func lineariseGlobals(t *problem.Transformed, meter *work.Meter) {
	p := t.Original
	if form := linear.Metered(p, func(c *global.Constraint) bool { return takenWhole(p, c) }, meter); form != nil && form.Problem != p {
		t.Restate(form.Problem, form.Extend)
	}
}

// addCircuits adds the circuits that have to hold, with the capacities that the rows imply for them.
func addCircuits(t *problem.Transformed, meter *work.Meter) {
	p := t.Original
	for k := range p.Globals {
		c := &p.Globals[k]
		if !takenWhole(p, c) {
			continue
		}
		var w *network.Network
		if successors, ok := extract.Find(p); ok && c.Stops <= mostStopsWithLoads {
			if r := extract.Read(p, successors, meter); r != nil {
				w = r.Network
			}
		}
		constraint := circuit.New(c, w)
		t.Rows = model.Matrix{Start: slices.Clip(t.Rows.Start), Index: slices.Clip(t.Rows.Index), Value: slices.Clip(t.Rows.Value)}
		t.RowLower, t.RowUpper = slices.Clip(t.RowLower), slices.Clip(t.RowUpper)
		for _, row := range constraint.Degrees() {
			problem.AppendRow(t.Problem, row)
		}
		t.Constraints = append(t.Constraints, constraint)
	}
}

// requiring returns p with the column of each global constraint at 1 if a row
// holds it there. An unstrengthened problem leaves that to the row, and the
// search has its own methods only for the constraints that always hold.
func requiring(p *model.Problem) *model.Problem {
	open := map[int32]bool{}
	for k := range p.Globals {
		if j := p.Globals[k].If; p.ColLower[j] < 1 && p.ColUpper[j] == 1 && p.Kinds[j] == model.Integer {
			open[j] = true
		}
	}
	if len(open) == 0 {
		return p
	}
	q := *p
	q.ColLower = slices.Clone(p.ColLower)
	for i := range p.NumRows() {
		if index, value := p.Rows.Row(i); len(index) == 1 && open[index[0]] && value[0] == 1 && p.RowLower[i] == 1 &&
			!slices.ContainsFunc(p.Indicators, func(c model.Indicator) bool { return int(c.Row) == i }) {
			q.ColLower[index[0]] = 1
		}
	}
	return &q
}
