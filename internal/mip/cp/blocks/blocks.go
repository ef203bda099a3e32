// Package blocks solves a discrete model that falls into blocks with few rows
// between them, as a roster falls into nurses. Each block's solutions become the
// paths of a decision diagram, and branch-and-price combines them (Dantzig and
// Wolfe; Barnhart et al.). The bound is that of the blocks' convex hulls, however
// their rules are written.
package blocks

import (
	"cmp"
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

// split joins the units by ever longer rows, and keeps the stage at which the
// most rows lie within blocks of the most even size.
func (d *Decomposition) split(rows []row) bool {
	const longestJoin = 64
	sorted := slices.SortedStableFunc(slices.Values(rows), func(a, b row) int { return cmp.Compare(len(a.parts), len(b.parts)) })
	sets := make([]int32, len(d.units)) // each unit's set is named by its first unit
	for u := range sets {
		sets[u] = int32(u)
	}
	var best []int32
	bestScore := leastScore
	for length := 2; length <= longestJoin && len(sorted) > 0; length += 1 + length/6 {
		count := len(sorted)
		for ; len(sorted) > 0 && len(sorted[0].parts) <= length; sorted = sorted[1:] {
			for _, p := range sorted[0].parts {
				a, b := root(sets, p.unit), root(sets, sorted[0].parts[0].unit)
				sets[max(a, b)] = min(a, b)
			}
		}
		if count == len(sorted) {
			continue
		}
		homes, evenness := d.homes(sets)
		inner := 0
		for _, r := range rows {
			if home(r, homes) >= 0 {
				inner++
			}
		}
		d.work += int64(10*len(rows) + 10*len(sets))
		if score := evenness * float64(inner) / float64(len(rows)); score > bestScore && len(rows)-inner <= mostLinks {
			best, bestScore = slices.Clone(sets), score
		}
	}
	if best == nil {
		return false
	}
	d.rejoin(best, rows)
	if best, _ = d.homes(best); slices.Max(best) < fewestBlocks-1 {
		return false
	}
	for range slices.Max(best) + 1 {
		d.blocks = append(d.blocks, &block{})
	}
	for u, b := range best {
		if b >= 0 {
			d.blocks[b].units = append(d.blocks[b].units, int32(u))
		} else if d.loose = append(d.loose, int32(u)); d.units[u].options != nil {
			return false
		}
	}
	for _, r := range rows {
		if b := home(r, best); b >= 0 {
			d.blocks[b].rows = append(d.blocks[b].rows, r)
		} else {
			d.links = append(d.links, r)
		}
	}
	return len(d.links) > 0
}

// rejoin mends the blocks that short rows leave in pieces, as days off do a
// nurse. A row that has several units in each of a few sets, on average, joins them.
func (d *Decomposition) rejoin(sets []int32, rows []row) {
	const mostPieces, unitsPerPiece = 16, 3
	sizes := make([]int, len(sets))
	for u := range sets {
		sizes[root(sets, int32(u))]++
	}
	var pieces []int32
	for _, r := range rows {
		total := 0
		pieces = pieces[:0]
		for _, p := range r.parts {
			if piece := root(sets, p.unit); len(pieces) <= mostPieces && !slices.Contains(pieces, piece) {
				pieces, total = append(pieces, piece), total+sizes[piece]
			}
		}
		d.work += int64(10 * len(r.parts))
		if n := len(pieces); n > 1 && n <= mostPieces && len(r.parts) >= unitsPerPiece*n && total*fewestBlocks <= len(sets) {
			first := slices.Min(pieces)
			for _, piece := range pieces {
				sets[piece] = first
			}
			sizes[first] = total
		}
	}
}

func root(sets []int32, u int32) int32 {
	for sets[u] != u {
		u, sets[u] = sets[u], sets[sets[u]]
	}
	return u
}

// homes numbers the sets that are large enough to be blocks. It returns each
// unit's block or −1, and the chance that two units are in different ones.
func (d *Decomposition) homes(sets []int32) (homes []int32, evenness float64) {
	sizes := make([]int, len(sets))
	for u := range sets {
		sizes[root(sets, int32(u))]++
	}
	homes, evenness = make([]int32, len(sets)), 1
	var count int32
	for u := range homes {
		switch first := root(sets, int32(u)); {
		case sizes[first] < fewestUnits && (d.units[first].options == nil || sizes[first] < 2) && d.units[u].options == nil:
			homes[u] = -1
		case int(first) < u && homes[first] >= 0:
			homes[u] = homes[first]
		default:
			share := float64(sizes[first]) / float64(len(sets))
			homes[u], count, evenness = count, count+1, evenness-share*share
		}
	}
	if int(count)*fewestUnits > len(sets) {
		return homes, 0
	}
	return homes, evenness
}

// home returns the block that all of a row's units are in, or −1.
func home(r row, homes []int32) int32 {
	if len(r.parts) == 0 || slices.ContainsFunc(r.parts, func(p part) bool { return homes[p.unit] != homes[r.parts[0].unit] }) {
		return -1
	}
	return homes[r.parts[0].unit]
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
