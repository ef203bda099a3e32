package linear

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/model"
)

// circuit is the formulation of Miller, Tucker and Zemlin: each stop has a
// rank, which rises along every arc except the one into the root.
func (e *Equivalent) circuit(c *global.Constraint, on global.Literal) {
	e.degrees(c, on)
	n := float64(c.Stops)
	roots := e.roots(c)
	first := int32(e.Problem.NumCols())
	for range c.Stops {
		e.column(model.Continuous, 0, n-1)
	}
	e.fills = append(e.fills, func(x []float64) {
		next := c.Successors(x)
		at := int32(slices.IndexFunc(roots, func(l global.Literal) bool { return l.At(x) }))
		for rank := 0.0; rank < n && at != global.None && (rank == 0 || !roots[at].At(x)); rank++ {
			x[first+at], at = rank, next[at]
		}
	})
	var s sum
	for k, a := range c.Arcs {
		if k%int(c.Stops) == 0 && !e.affords(int(c.Stops)) {
			return
		}
		if a.From != a.To && roots[a.To] != global.True {
			s = append(s[:0], term{first + a.From, 1}, term{first + a.To, -1}, term{a.Col, n}).plus(1 - n)
			e.atMostZero(global.True, s.plusLiteral(-n, roots[a.To]).plusLiteral(-n, on.Not()))
		}
	}
}

// degrees has one arc leave and one enter each stop.
func (e *Equivalent) degrees(c *global.Constraint, on global.Literal) {
	sides := make([]sum, 2*c.Stops)
	for _, a := range c.Arcs {
		sides[a.From] = append(sides[a.From], term{a.Col, 1})
		sides[c.Stops+a.To] = append(sides[c.Stops+a.To], term{a.Col, 1})
	}
	for _, s := range sides {
		if s = s.plus(-1); on == global.True {
			e.addRow(0, s.merged())
			continue
		}
		short := make(sum, len(s))
		for k, t := range s {
			short[k] = term{t.col, -t.coef}
		}
		e.atMostZero(on, s)
		e.atMostZero(on, short)
	}
}

// roots returns for each stop the literal that the ranks start there. The root
// is a stop that cannot be left out, or else a choice.
func (e *Equivalent) roots(c *global.Constraint) []global.Literal {
	loops := slices.Repeat([]global.Literal{global.False}, int(c.Stops))
	roots := slices.Clone(loops)
	for _, a := range c.Arcs {
		if a.From == a.To {
			loops[a.From] = e.settled(global.Literal{Col: a.Col})
		}
	}
	if i := slices.Index(loops, global.False); i >= 0 {
		roots[i] = global.True
		return roots
	}
	count := sum{}.plus(-1)
	for i := range roots {
		roots[i] = e.binary(func(x []float64) bool {
			return slices.IndexFunc(loops, func(l global.Literal) bool { return !l.At(x) }) == i
		})
		count = count.plusLiteral(1, roots[i])
	}
	e.atMostZero(global.True, count)
	return roots
}
