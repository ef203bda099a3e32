package mip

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
		if successors, ok := extract.Find(p); ok {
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
