package solver

import (
	"slices"

	"github.com/fathom-mip/fathom/model"
)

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
