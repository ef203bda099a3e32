// Package circuit is the kind of constraint that has arcs form one round trip.
// Rows give each stop one arc out and one in; this package takes out the subtours.
package circuit

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/model"
)

const none = -1

// Circuit is one circuit that has to hold.
type Circuit struct {
	on    int32        // the column, fixed at 1, that requires it
	arcs  []global.Arc // by tail, and then by head
	first []int32      // by stop, the place of its first arc
	loop  []int32      // by stop, the place of the arc that leaves it out, or none

	// What the rest of the problem implies, for capacity cuts.
	isDepot []bool
	loads   []network.Load
}

// New returns the constraint of c, whose network may be nil.
func New(c *global.Constraint, w *network.Network) *Circuit {
	n := int(c.Stops)
	k := &Circuit{on: c.If, arcs: slices.Clone(c.Arcs), first: make([]int32, n+1), loop: slices.Repeat([]int32{none}, n), isDepot: make([]bool, n)}
	slices.SortFunc(k.arcs, func(a, b global.Arc) int { return int(a.From-b.From)*n + int(a.To-b.To) })
	for at, a := range k.arcs {
		if k.first[a.From+1]++; a.From == a.To {
			k.loop[a.From] = int32(at)
		}
	}
	for i := range n {
		k.first[i+1] += k.first[i]
	}
	if w != nil {
		depots := w.Depots()
		for _, d := range depots {
			k.isDepot[d] = true
		}
		k.loads = w.Loads(depots)
	}
	return k
}

func (c *Circuit) stops() int { return len(c.loop) }

func (c *Circuit) leaving(stop int32) []global.Arc { return c.arcs[c.first[stop]:c.first[stop+1]] }

// Degrees returns the rows that the constraint relies on.
func (c *Circuit) Degrees() []model.Row {
	rows := slices.Repeat([]model.Row{{Lower: 1, Upper: 1}}, 2*c.stops())
	for _, a := range c.arcs {
		for _, row := range [...]*model.Row{&rows[a.From], &rows[c.stops()+int(a.To)]} {
			row.Index, row.Value = append(row.Index, a.Col), append(row.Value, 1)
		}
	}
	return rows
}

// Columns lists the arcs, and then the column that requires the circuit.
func (c *Circuit) Columns() []int32 {
	cols := make([]int32, len(c.arcs), len(c.arcs)+1)
	for k, a := range c.arcs {
		cols[k] = a.Col
	}
	return append(cols, c.on)
}

// Renumber returns the constraint of a problem in which column j is places[j].
func (c *Circuit) Renumber(places []int32) cons.Constraint {
	moved := *c
	moved.on, moved.arcs = places[c.on], slices.Clone(c.arcs)
	for k, a := range c.arcs {
		moved.arcs[k].Col = places[a.Col]
	}
	return &moved
}

func (c *Circuit) global() *global.Constraint {
	return &global.Constraint{Kind: global.Circuit, If: c.on, Stops: int32(c.stops()), Arcs: c.arcs}
}

// AppendTo states the constraint in p, for a search elsewhere.
func (c *Circuit) AppendTo(p *model.Problem) { p.Globals = append(slices.Clip(p.Globals), *c.global()) }

// Check reports whether a whole point that meets the degree rows has one cycle,
// and otherwise returns a subtour inequality for each.
func (c *Circuit) Check(x []float64) (holds bool, rows []model.Row, err error) {
	next := c.global().Successors(x)
	if global.Strays(next) == 0 {
		return true, nil, nil
	}
	var cycles [][]int32
	seen := make([]bool, len(next))
	for first, second := range next {
		var cycle []int32
		at := int32(first)
		for ; at != global.None && !seen[at] && second != int32(first); at = next[at] {
			seen[at], cycle = true, append(cycle, at)
		}
		if len(cycle) > 0 && at == int32(first) {
			cycles = append(cycles, cycle)
		}
	}
	if len(cycles) < 2 {
		return false, c.Degrees(), nil
	}
	for k, cycle := range cycles {
		rows = append(rows, c.subtour(cycle, c.surest(cycle), c.surest(cycles[(k+1)%len(cycles)])))
	}
	return false, rows, nil
}

// surest returns a stop of the set that cannot be left out, or else any.
func (c *Circuit) surest(set []int32) int32 {
	return set[max(0, slices.IndexFunc(set, func(stop int32) bool { return c.loop[stop] == none }))]
}

// subtour returns the row that has an arc leave a set, unless a stop inside or one outside it is left out.
func (c *Circuit) subtour(set []int32, inside, outside int32) model.Row {
	row := c.border([][]int32{set}, 2)
	for _, stop := range [...]int32{inside, outside} {
		if c.loop[stop] == none {
			continue
		}
		col := c.arcs[c.loop[stop]].Col
		if k := slices.Index(row.Index, col); k >= 0 {
			row.Index, row.Value = slices.Delete(row.Index, k, k+1), slices.Delete(row.Value, k, k+1)
		} else {
			row.Index, row.Value = append(row.Index, col), append(row.Value, -1)
		}
	}
	return row
}

// border returns Σ x(δ(S)) ≥ least, written by the degree rows as a limit on the arcs within the smaller side of each set.
func (c *Circuit) border(sets [][]int32, least float64) model.Row {
	row, places := model.Row{Lower: math.Inf(-1), Upper: -least / 2}, map[int32]int{}
	for _, set := range sets {
		inSet, side := make([]bool, c.stops()), 2*len(set) <= c.stops()
		for _, stop := range set {
			inSet[stop] = true
		}
		for stop, in := range inSet {
			if in != side {
				continue
			}
			row.Upper++
			for _, a := range c.leaving(int32(stop)) {
				if inSet[a.To] != side {
					continue
				}
				if k, ok := places[a.Col]; ok {
					row.Value[k]++
					continue
				}
				if len(sets) > 1 {
					places[a.Col] = len(row.Index)
				}
				row.Index, row.Value = append(row.Index, a.Col), append(row.Value, 1)
			}
		}
	}
	return row
}
