package circuit

import (
	"cmp"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/route/cuts"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// maxCuts limits the capacity cuts and combs of a round.
	maxCuts = 20
	// Below the root a cut must be violated by this much, which ends a node's rounds soon.
	deepViolation = 0.2
	swings        = 6
)

type separator struct {
	*Circuit
	meter   *work.Meter
	support cuts.Graph
}

// NewSeparator returns a separator of subtour, rounded capacity and comb inequalities.
func (c *Circuit) NewSeparator(_ *domain.Domain, meter *work.Meter) cons.Separator {
	return &separator{Circuit: c, meter: meter}
}

func (s *separator) Separate(x []float64, depth int) (rows []model.Row) {
	g, visit, optional := &s.support, slices.Repeat([]float64{1}, s.stops()), false
	g.Reset(s.stops())
	for _, a := range s.arcs {
		if g.Add(a.From, a.To, x[a.Col]); a.From == a.To {
			visit[a.From], optional = 1-x[a.Col], true
		}
	}
	enough := 0.02
	if depth > 0 {
		enough = deepViolation
	}
	for _, cut := range g.Subtours(visit) {
		if cut.Violation > enough {
			rows = append(rows, s.subtour(cut.Set, cut.Inside, cut.Outside))
		}
	}
	var found []cuts.Cut
	for _, load := range s.loads {
		// A set is entered at all only if it has a stop that is required, and those alone have a demand.
		found = append(found, slices.DeleteFunc(g.Capacities(s.isDepot, load, swings), func(cut cuts.Cut) bool {
			return !slices.ContainsFunc(cut.Sets[0], func(stop int32) bool { return load[stop] > 0 })
		})...)
	}
	if len(rows)+len(found) == 0 && !optional && depth == 0 {
		found = g.Combs()
	}
	slices.SortStableFunc(found, func(a, b cuts.Cut) int { return cmp.Compare(b.Violation, a.Violation) })
	for _, cut := range found[:min(len(found), maxCuts)] {
		if cut.Violation > enough {
			rows = append(rows, s.border(cut.Sets, cut.Least))
		}
	}
	s.meter.Add(g.Work + int64(len(s.arcs)*(2+len(rows))))
	g.Work = 0
	return rows
}
