package search

import (
	"github.com/fathom-mip/fathom/internal/mip/bnb"
	"github.com/fathom-mip/fathom/internal/mip/cdcl"
	"github.com/fathom-mip/fathom/internal/mip/jump"
	"github.com/fathom-mip/fathom/internal/mip/lns"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/mip/route"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/mip/uniform"
	"github.com/fathom-mip/fathom/internal/work"
)

// subsolver is a search beside the tree. It has one of the two constructors.
type subsolver struct {
	name string
	// parts names what it asks its off function about.
	parts []string
	// ofOriginal makes one for the problem as the user gave it, on the caller's
	// thread. It returns nil if the problem has nothing for it.
	ofOriginal func(*shared.Original) portfolio.Subsolver
	// ofPresolved makes one, on each thread, that follows the presolved problem.
	ofPresolved func(off func(string) bool) portfolio.Follower
}

// subsolvers lists them in the order of their first turns. Sub-MIPs have none.
func subsolvers() []subsolver {
	return []subsolver{
		{name: route.Name, ofOriginal: route.New},
		{name: partConstraintSearch, ofOriginal: newConstraintSearch},
		{name: jump.Name, ofPresolved: jump.New},
		{name: cdcl.Name, ofPresolved: cdcl.NewSubsolver},
		{name: uniform.Name, ofPresolved: uniform.New},
		{name: lns.Name, ofPresolved: lns.New, parts: lns.PartNames()},
	}
}

func subsolverNames() (names []string) {
	for _, s := range subsolvers() {
		names = append(append(names, s.name), s.parts...)
	}
	return names
}

// populate adds the subsolvers to a thread's portfolio; those of the original only if a store is given.
func populate(p *portfolio.Portfolio, c *Config, store *shared.Store) {
	for _, s := range subsolvers() {
		if c.Off(bnb.Heuristics) || c.Off(s.name) || s.ofOriginal != nil && store == nil {
			continue
		}
		p.Add(s.name, func(meter *work.Meter) portfolio.Subsolver {
			if s.ofOriginal != nil {
				return s.ofOriginal(store.Original(s.name, meter, c.Seed))
			}
			return s.ofPresolved(c.Off)
		})
	}
}
