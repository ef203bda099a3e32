package solver

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/linear"
	"github.com/fathom-mip/fathom/internal/mip"
	"github.com/fathom-mip/fathom/model"
)

// inLinearForm runs a search that takes no global constraints, and returns its outcome in the columns of p.
func inLinearForm(p *model.Problem, c mip.Config, search func(*model.Problem, mip.Config) *mip.Outcome) *mip.Outcome {
	if len(p.Globals) == 0 || p.NumIntegers() == 0 { // as when they are fixed for the duals
		return search(p, c)
	}
	form := linear.Form(p, nil)
	own := func(x []float64) []float64 { return slices.Clip(x[:min(len(x), p.NumCols())]) }
	c.Start.Solutions = slices.Clone(c.Start.Solutions)
	for k, x := range c.Start.Solutions {
		c.Start.Solutions[k] = form.Extend(x)
	}
	if c.Known != nil {
		c.Known = form.Extend(c.Known)
	}
	if found := c.OnSolution; found != nil {
		c.OnSolution = func(x []float64, objective float64, source string) bool { return found(own(x), objective, source) }
	}
	o := search(form.Problem, c)
	o.X, o.Ray, o.FarkasRay = own(o.X), own(o.Ray), nil
	return o
}

// globalLabel returns the label of the requirement that uses global constraint k.
func globalLabel(p *model.Problem, k int) model.Label {
	c := &p.Globals[k]
	for i := range p.NumRows() {
		if index, _ := p.Rows.Row(i); slices.Contains(index, c.If) {
			if label := p.RowLabel(i); !label.Auxiliary {
				return label
			}
		}
	}
	return model.Label{Name: c.Kind.String(), Source: p.ColLabel(int(c.If)).Source, Auxiliary: true}
}
