package search

import (
	"github.com/fathom-mip/fathom/internal/mip/cons/indicator"
	"github.com/fathom-mip/fathom/internal/mip/cons/lazy"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// isLinear reports whether p has nothing to branch on and nothing but plain rows.
func isLinear(p *model.Problem) bool {
	return p.NumIntegers() == 0 && p.Lazy == nil && !indicator.Needed(p)
}

// addUncheckable adds the kinds of constraint that the original's checker cannot
// judge, so that even the first candidate meets them.
func addUncheckable(t *problem.Transformed) { lazy.Add(t) }

// addConstraints adds the other kinds, which may add columns and rows too. Only
// the tree needs them, so subsolvers have had their head start by now.
func addConstraints(t *problem.Transformed, meter *work.Meter) {
	lineariseGlobals(t, meter)
	indicator.Reformulate(t, meter)
	addCircuits(t, meter)
}
