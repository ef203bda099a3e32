package search

import (
	"slices"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/lp/lpsolve"
	"github.com/fathom-mip/fathom/internal/mip/bnb"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/cutloop"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/redcost"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	partPresolve   = "presolve"
	partComponents = "components"
)

// families returns the names of the search's own techniques, some of which stand for many parts.
func families() []string {
	return []string{
		partPresolve, partComponents, cutloop.Cuts, cutloop.TreeCuts, bnb.Heuristics, focus.Conflicts,
		branch.StrongBranching, redcost.Name, bnb.Restarts, bnb.Symmetry,
	}
}

// PartNames returns every name that Config.Off is asked about.
func PartNames() []string {
	var names []string
	for _, name := range slices.Concat(families(), lpsolve.PartNames(), presolve.PartNames(), sepa.PartNames(), heur.PartNames(), subsolverNames()) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// withFamiliesFirst returns the records with one for each family at their head.
func withFamiliesFirst(records work.Stats) work.Stats {
	stats := make(work.Stats, 0, len(records)+len(families()))
	for _, name := range families() {
		if name != bnb.Heuristics { // each heuristic has its own record
			stats = append(stats, work.Record{Name: name})
		}
	}
	stats.Add(records...)
	return stats
}
