package cluster

import (
	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/model"
)

// A kind travels as its index in this list.
var globalCodes = []global.Kind{global.NoOverlap, global.Cumulative, global.Circuit}

// versionFor returns the oldest format that holds all of p.
func versionFor(p *model.Problem) string {
	if p != nil && len(p.Globals)+len(p.Quadratic.Index) > 0 {
		return globalsVersion
	}
	return wireVersion
}

func (c *converter) packGlobal(g global.Constraint) wireGlobal {
	return wireGlobal{
		Kind: codeOf(c, globalCodes)(g.Kind), If: g.If, Stops: g.Stops, Capacity: wireInt(g.Capacity),
		Arcs: each(g.Arcs, func(a global.Arc) wireArc { return wireArc(a) }),
		Tasks: each(g.Tasks, func(t global.Task) wireInterval {
			return wireInterval{Start: wireInt(t.Start), Length: wireInt(t.Length), Use: wireInt(t.Use), Absent: wireLiteral(t.Absent)}
		}),
	}
}

func (c *converter) unpackGlobal(w wireGlobal) global.Constraint {
	return global.Constraint{
		Kind: valueOf(c, globalCodes, "kind of constraint")(w.Kind), If: w.If, Stops: w.Stops, Capacity: global.Int(w.Capacity),
		Arcs: each(w.Arcs, func(a wireArc) global.Arc { return global.Arc(a) }),
		Tasks: each(w.Tasks, func(t wireInterval) global.Task {
			return global.Task{Start: global.Int(t.Start), Length: global.Int(t.Length), Use: global.Int(t.Use), Absent: global.Literal(t.Absent)}
		}),
	}
}
