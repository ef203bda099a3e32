// Package blocks solves a discrete model that falls into blocks with few rows
// between them, as a roster falls into nurses. Each block's solutions become the
// paths of a decision diagram, and branch-and-price combines them (Dantzig and
// Wolfe; Barnhart et al.). The bound is that of the blocks' convex hulls, however
// their rules are written.
package blocks

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const (
	fewestBlocks = 3
	// fewestUnits is the size from which a set of variables is a block, and not part of the master problem.
	fewestUnits = 7
	// mostLinks is the most rows of a master problem that is solved often enough.
	mostLinks = 2000
	// leastScore is how well the rows must keep to blocks, and the blocks be of one size, from 0 to 1.
	leastScore = 0.5
	// largestCost keeps the master problem's numbers well within the LP's precision.
	largestCost = 1e7
)

// unit is a choice, or a variable that is in none. Its values are numbered from 0.
type unit struct {
	options []lcg.Lit
	v       lcg.Var
	lower   int32
	size    int32
	cost    part
}

// part is what a unit adds to a sum: a slope times the value of a variable, or an amount by option.
type part struct {
	unit    int32
	slope   int64
	amounts []int64
}

func (p *part) at(value int32) int64 {
	if p.amounts != nil {
		return p.amounts[value]
	}
	return p.slope * int64(value)
}

// row says that its parts add up to at most limit.
type row struct {
	parts []part
	limit int64
}

// Decomposition is a model's blocks and the rows that link them.
type Decomposition struct {
	units      []unit
	blocks     []*block
	loose      []int32 // the units of no block
	links      []row
	total      int // the first of the two links on a total, if there are so many
	costOffset int64
	built      int
	work       int64
}

type block struct {
	units []int32
	rows  []row
	diagram
}

// Find returns the decomposition of an exact model, or nil, and the work that it took.
func Find(m *discrete.Model) (*Decomposition, int64) {
	if !m.Exact || len(m.Resources) > 0 || len(m.Costs) == 0 || m.HasGlobals() ||
		slices.ContainsFunc(m.Choices, func(options []lcg.Lit) bool { return len(options) > mostValues }) ||
		slices.ContainsFunc(m.Costs, func(t lcg.Term) bool { return t.Coef > largestCost }) {
		return nil, 0
	}
	d := &Decomposition{}
	rows, ok := d.restate(m)
	if !ok || !d.split(rows) {
		return nil, d.work
	}
	return d, d.work
}

// restate makes the units, and returns the model's rows in their terms.
func (d *Decomposition) restate(m *discrete.Model) (rows []row, ok bool) {
	type place struct{ unit, value int32 }
	places := slices.Repeat([]place{{unit: -1}}, len(m.Lower))
	for i := range m.Lower {
		v := lcg.Var(2 * i)
		c := max(m.ChoiceOf(m.High(v)), m.ChoiceOf(m.High(v.Neg())))
		switch {
		case m.Fixed(v) || places[i].unit >= 0 || v == m.Objective && len(m.Costs) > 1:
		case c >= 0:
			for k, option := range m.Choices[c] {
				places[option.Var.Index()] = place{int32(len(d.units)), int32(k)}
			}
			d.units = append(d.units, unit{options: m.Choices[c], size: int32(len(m.Choices[c]))})
		default:
			places[i].unit = int32(len(d.units))
			d.units = append(d.units, unit{v: v, lower: m.Lower[i], size: m.Upper[i] - m.Lower[i] + 1})
		}
	}
	slots := make([]int, len(d.units))
	restate := func(terms []lcg.Term) (parts []part, constant int64) {
		for _, t := range terms {
			at := places[t.Var.Index()]
			u := &d.units[at.unit]
			if k := slots[at.unit]; k >= len(parts) || parts[k].unit != at.unit {
				slots[at.unit], parts = len(parts), append(parts, part{unit: at.unit, amounts: slices.Repeat([]int64{0}, len(u.options))})
				d.work += int64(len(u.options))
			}
			p := &parts[slots[at.unit]]
			lower, upper := m.Bounds(t.Var)
			switch {
			case u.options == nil && t.Var.Negated():
				p.amounts, p.slope, constant = nil, p.slope-t.Coef, constant+t.Coef*int64(upper)
			case u.options == nil:
				p.amounts, p.slope, constant = nil, p.slope+t.Coef, constant+t.Coef*int64(lower)
			case u.options[at.value].Var == t.Var:
				p.amounts[at.value], constant = p.amounts[at.value]+t.Coef, constant+t.Coef*int64(lower)
			default:
				p.amounts[at.value], constant = p.amounts[at.value]-t.Coef, constant+t.Coef*int64(upper)
			}
		}
		d.work += int64(30 * len(terms))
		return parts, constant
	}
	budget := 0 // a part takes room for each option, which is too much where choices are large and rows sparse
	for _, r := range m.Linear {
		budget += 100 * len(r.Terms)
	}
	for _, r := range m.Linear {
		if r.When != lcg.True {
			excess := -r.Limit
			for _, t := range r.Terms {
				_, upper := m.Bounds(t.Var)
				excess += t.Coef * int64(upper)
			}
			r.Terms, r.Limit = append(slices.Clone(r.Terms), lcg.Term{Var: r.When.Var, Coef: excess}), r.Limit+excess*int64(r.When.Min)
		}
		parts, constant := restate(r.Terms)
		if d.work > int64(budget) {
			return nil, false
		}
		excess := constant - r.Limit
		for k := range parts {
			_, most := d.span(&parts[k])
			excess += most
		}
		if excess > 0 {
			rows = append(rows, row{parts, r.Limit - constant})
		}
	}
	var costs []part
	costs, d.costOffset = restate(m.Costs)
	for _, p := range costs {
		d.units[p.unit].cost = p
	}
	return rows, true
}

// span returns the least and the most that a part adds.
func (d *Decomposition) span(p *part) (least, most int64) {
	if p.amounts != nil {
		return slices.Min(p.amounts), slices.Max(p.amounts)
	}
	end := p.at(d.units[p.unit].size - 1)
	return min(end, 0), max(end, 0)
}

// Build makes the next block's diagram. It reports whether there are more to make, and whether it could.
func (d *Decomposition) Build() (more, ok bool) {
	const mostArcs, mostArcsInAll = 300_000, 6_000_000
	if d.built < len(d.blocks) {
		if !d.compile(d.blocks[d.built], min(mostArcs, mostArcsInAll/len(d.blocks))) || len(d.links) > mostLinks {
			return false, false
		}
		d.built++
	}
	if d.built == len(d.blocks) {
		d.addTotals()
		d.listEntries()
	}
	return d.built < len(d.blocks), true
}

// Work returns the effort of the decomposition and of all its searches.
func (d *Decomposition) Work() int64 { return d.work }

// Sequences reports whether the blocks look like rosters: runs of choices, with
// more short rules than choices, under links that are mostly soft. It must be asked before any is built.
func (d *Decomposition) Sequences() bool {
	choices, rules := 0, 0
	for _, b := range d.blocks {
		for _, u := range b.units {
			if d.units[u].options != nil {
				choices++
			}
		}
		for _, r := range b.rows {
			if len(r.parts) <= longestRule {
				rules++
			}
		}
	}
	return choices >= fewestUnits*len(d.blocks) && rules > choices && 2*len(d.loose) >= len(d.links)
}
