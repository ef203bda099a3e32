package cp

import (
	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// graph joins variables, by their numbers, to the rows and the unconditional
// precedences that they are in. What leads to the objective joins nothing.
type graph struct{ members, constraints [][]int32 }

func newGraph(m *discrete.Model) graph {
	g := graph{constraints: make([][]int32, len(m.Lower))}
	add := func(members []int32) {
		for _, i := range members {
			g.constraints[i] = append(g.constraints[i], int32(len(g.members)))
		}
		g.members = append(g.members, members)
	}
	for _, a := range m.Arcs {
		if a.When == lcg.True && a.To != m.Objective && a.Gap > 0 {
			add([]int32{int32(a.From.Index()), int32(a.To.Index())})
		}
	}
	for _, r := range m.Rows {
		members := make([]int32, len(r.Terms))
		for k, t := range r.Terms {
			members[k] = int32(t.Var.Index())
		}
		if len(r.Terms) > 0 && r.Terms[0].Var != m.Objective.Neg() {
			add(members)
		}
	}
	return g
}
