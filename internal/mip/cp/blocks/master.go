package blocks

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// smoothing is the weight of the best multipliers so far in those that price the blocks (Wentges).
	smoothing = 0.8
	// gain is the reduced cost below which a column enters.
	gain = -1e-6
	// columnsPerRow is the size, beside the master's rows, at which the dearer half of the pool goes.
	columnsPerRow = 5
)

// column is a path of a block.
type column struct {
	block  int
	values []uint8
	cost   float64
	index  []int32
	value  []float64
	status simplex.VarStatus
	// Of the last LP that it was in.
	weight, reducedCost float64
	lp                  int // its number
}

// master combines paths so that the links hold, in an LP.
type master struct {
	*Decomposition
	meter   *work.Meter
	pool    []*column
	active  []*column
	barred  []*column  // forbidden, but in the LP at 0 for as long as they are basic
	allowed [][]uint64 // by block and layer: a bit for each value
	views   []view     // by block
	limits  []int64    // of the links
	fixed   []column   // the loose variables, and a dear way to break each link
	sizes   []float64  // their upper bounds
	slacks  []simplex.VarStatus
	paths   paths
	lps     int  // how many have been solved
	moved   bool // the restrictions have changed since

	value, totalValue float64   // in the last LP
	bound             float64   // the best Lagrangian bound since the restrictions changed
	centre            []float64 // its multipliers
}

// view is a block's diagram without the values that some restrictions forbid.
type view struct {
	diagram
	allowed []uint64
}

// addTotals adds two links, idle until branching moves their limits, on the
// objective with each cost rounded to a multiple of the dearest loose variable's.
// That total, such as the number of shifts left uncovered, must be whole, and often is not.
func (d *Decomposition) addTotals() {
	var dearest int64
	for _, u := range d.loose {
		dearest = max(dearest, d.units[u].cost.slope)
	}
	if d.total = len(d.links); dearest <= 1 {
		return
	}
	for _, sign := range [2]float64{1, -1} {
		round := func(cost int64) int64 { return int64(sign * math.Round(float64(cost)/float64(dearest))) }
		var r row
		for u := range d.units {
			p := part{unit: int32(u), slope: round(d.units[u].cost.slope)}
			for _, amount := range d.units[u].cost.amounts {
				p.amounts = append(p.amounts, round(amount))
			}
			if least, most := d.span(&p); least != 0 || most != 0 {
				r.parts, r.limit = append(r.parts, p), r.limit+most
			}
		}
		d.links = append(d.links, r)
	}
}

// listEntries tells each layer its unit's parts in the links.
func (d *Decomposition) listEntries() {
	layers := make([]*layer, len(d.units))
	for _, b := range d.blocks {
		for k := range b.layers {
			layers[b.layers[k].unit] = &b.layers[k]
		}
	}
	for i, r := range d.links {
		for k, p := range r.parts {
			if l := layers[p.unit]; l != nil {
				l.entries = append(l.entries, entry{int32(i), &r.parts[k]})
			}
		}
	}
}

// dearest returns the most that any point costs, and by how much that exceeds the least.
func (d *Decomposition) dearest() (most, spread int64) {
	for _, u := range d.units {
		low, high := d.span(&u.cost)
		most, spread = most+high, spread+high-low
	}
	return d.costOffset + most, spread
}

func (d *Decomposition) newMaster(meter *work.Meter) *master {
	m := &master{Decomposition: d, meter: meter, slacks: make([]simplex.VarStatus, len(d.links)+len(d.blocks))}
	for _, u := range d.loose {
		m.fixed = append(m.fixed, column{cost: float64(d.units[u].cost.slope), status: simplex.AtLower})
		m.sizes = append(m.sizes, float64(d.units[u].size-1))
	}
	_, spread := d.dearest()
	for i, r := range d.links {
		for _, p := range r.parts {
			if k, loose := slices.BinarySearch(d.loose, p.unit); loose {
				m.fixed[k].index, m.fixed[k].value = append(m.fixed[k].index, int32(i)), append(m.fixed[k].value, float64(p.slope))
			}
		}
		m.fixed = append(m.fixed, column{cost: min(float64(spread+1), 10*largestCost), index: []int32{int32(i)}, value: []float64{-1}, status: simplex.AtLower})
		m.sizes = append(m.sizes, math.Inf(1))
	}
	m.limits, m.views = make([]int64, len(d.links)), make([]view, len(d.blocks))
	for _, b := range d.blocks {
		m.allowed = append(m.allowed, make([]uint64, len(b.layers)))
		for len(m.paths.prices) < len(b.layers) {
			m.paths.prices = append(m.paths.prices, [mostValues]float64{})
		}
	}
	return m
}

// restriction allows only some values in a layer. If block is onLink, it lowers the limit of the link numbered layer.
type restriction struct {
	block, layer int32
	values       uint64
	limit        int64
}

const onLink = -1

// restrict replaces the restrictions. bound is known to hold under them.
func (m *master) restrict(restrictions []restriction, bound float64) {
	for _, layers := range m.allowed {
		for k := range layers {
			layers[k] = math.MaxUint64
		}
	}
	for i, r := range m.links {
		m.limits[i] = r.limit
	}
	for _, r := range restrictions {
		if r.block == onLink {
			m.limits[r.layer] = min(m.limits[r.layer], r.limit)
		} else {
			m.allowed[r.block][r.layer] &= r.values
		}
	}
	for b, allowed := range m.allowed {
		v := &m.views[b]
		if slices.Equal(v.allowed, allowed) {
			continue
		}
		if v.allowed == nil || !slices.EqualFunc(allowed, v.allowed, func(now, before uint64) bool { return now&^before == 0 }) {
			v.diagram = m.blocks[b].diagram
		}
		v.allowed = append(v.allowed[:0], allowed...)
		m.work += v.keep(allowed)
	}
	m.moved = true
	m.active, m.barred, m.bound, m.centre = m.active[:0], m.barred[:0], bound, nil
	for _, c := range m.pool {
		if m.permits(c) {
			m.active = append(m.active, c)
		} else if c.status == simplex.Basic {
			m.barred = append(m.barred, c)
		}
		m.work += int64(len(c.values) / 2)
	}
}

func (m *master) permits(c *column) bool {
	for k, value := range c.values {
		if m.allowed[c.block][k]>>value&1 == 0 {
			return false
		}
	}
	return true
}

// outcome is the end of a round of column generation.
type outcome uint8

const (
	grown     outcome = iota // there are new columns
	converged                // the last LP is optimal over all paths
	empty                    // a block has no path
	failed                   // the LP could not be solved
)

// round solves the LP and adds each block's best path.
func (m *master) round() outcome {
	present := make([]bool, len(m.blocks))
	for _, c := range m.active {
		present[c.block] = true
	}
	for b, ok := range present {
		if !ok {
			values, _ := m.price(b, make([]float64, len(m.links)))
			if values == nil {
				return empty
			}
			m.add(m.newColumn(b, values))
		}
	}
	before := m.work
	duals := m.solve()
	if duals == nil {
		return failed
	}
	// While pricing is cheap beside the LP, it is done again with multipliers nearer the LP's.
	enough, some := m.work+(m.work-before)/2, false
	multipliers := make([]float64, len(m.links))
	for _, weight := range [...]float64{smoothing, smoothing / 2, 0} {
		if weight > 0 && (m.centre == nil || weight < smoothing && m.work > enough) {
			continue
		}
		for i := range multipliers {
			if multipliers[i] = max(-duals[i], 0); weight > 0 {
				multipliers[i] += weight * (m.centre[i] - multipliers[i])
			}
		}
		if some = m.generate(multipliers, duals) || some; some && m.work > enough {
			break
		}
	}
	if some {
		return grown
	}
	return converged
}

// generate computes the Lagrangian bound, which holds for any multipliers and so
// does not rest on the LP. It adds the paths that improve the LP, and reports whether there are any.
func (m *master) generate(multipliers, duals []float64) (some bool) {
	bound, size := float64(m.costOffset), math.Abs(float64(m.costOffset))
	add := func(term float64) { bound, size = bound+term, size+math.Abs(term) }
	for i, limit := range m.limits {
		add(-multipliers[i] * float64(limit))
	}
	for k := range m.loose {
		c := &m.fixed[k]
		slope := c.cost
		for e, i := range c.index {
			slope += multipliers[i] * c.value[e]
		}
		add(min(slope, 0) * m.sizes[k])
	}
	for b := range m.blocks {
		values, price := m.price(b, multipliers)
		add(price)
		c := m.newColumn(b, values)
		c.reducedCost = c.cost
		for e, i := range c.index {
			c.reducedCost -= duals[i] * c.value[e]
		}
		same := func(other *column) bool { return other.block == b && slices.Equal(other.values, values) }
		if c.reducedCost < gain*(1+math.Abs(c.cost)) && !slices.ContainsFunc(m.active, same) {
			m.add(c)
			some = true
		}
	}
	if bound -= 1e-6 + 1e-11*size; bound > m.bound || m.centre == nil {
		m.bound, m.centre = max(m.bound, bound), slices.Clone(multipliers)
	}
	return some
}

func (m *master) add(c *column) { m.pool, m.active = append(m.pool, c), append(m.active, c) }

// price returns a block's cheapest path under the multipliers.
func (m *master) price(b int, multipliers []float64) (values []uint8, price float64) {
	for k, l := range m.blocks[b].layers {
		u := &m.units[l.unit]
		for value := range u.size {
			price := float64(u.cost.at(value))
			for _, e := range l.entries {
				price += multipliers[e.link] * float64(e.part.at(value))
			}
			m.paths.prices[k][value] = price
		}
		m.work += int64(u.size) * int64(1+len(l.entries))
	}
	values, price, work := m.paths.cheapest(&m.views[b].diagram)
	m.work += work
	return values, price
}

func (m *master) newColumn(b int, values []uint8) *column {
	c := &column{block: b, values: values, status: simplex.AtLower}
	for k, l := range m.blocks[b].layers {
		c.cost += float64(m.units[l.unit].cost.at(int32(values[k])))
		for _, e := range l.entries {
			amount := float64(e.part.at(int32(values[k])))
			if amount == 0 {
				continue
			}
			if at := slices.Index(c.index, e.link); at >= 0 {
				c.value[at] += amount
			} else {
				c.index, c.value = append(c.index, e.link), append(c.value, amount)
			}
		}
	}
	c.index, c.value = append(c.index, int32(len(m.links)+b)), append(c.value, 1)
	m.work += int64(len(c.index) * (10 + len(c.index)/4))
	return c
}

// solve solves the LP of the active columns from the last basis. It returns the duals, or nil.
func (m *master) solve() []float64 {
	m.thin()
	p := &model.Problem{}
	var columns model.Matrix
	var all []*column
	var basis []simplex.VarStatus
	for k := range m.fixed {
		all = append(all, &m.fixed[k])
	}
	all = append(all, m.active...)
	p.ColUpper = append(slices.Clone(m.sizes), slices.Repeat([]float64{math.Inf(1)}, len(m.active))...)
	m.barred = slices.DeleteFunc(m.barred, func(c *column) bool { return c.status != simplex.Basic })
	all, p.ColUpper = append(all, m.barred...), append(p.ColUpper, make([]float64, len(m.barred))...)
	for _, c := range all {
		columns.Append(c.index, c.value)
		p.Cost, basis = append(p.Cost, c.cost), append(basis, c.status)
	}
	p.ColLower, p.Kinds, p.Rows = make([]float64, len(all)), make([]model.Kind, len(all)), columns.Transpose(len(m.slacks))
	for _, limit := range m.limits {
		p.RowLower, p.RowUpper = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, float64(limit))
	}
	for range m.blocks {
		p.RowLower, p.RowUpper = append(p.RowLower, 1), append(p.RowUpper, 1)
	}
	lp := simplex.New(p, simplex.Options{Meter: m.meter})
	lp.SetBasis(append(basis, m.slacks...))
	lp.SetIterationLimit(50 * len(m.slacks))
	if m.moved && m.lps > 0 {
		// Without the newcomers the basis is still dual feasible, and after the dual method it is primal feasible with them.
		hold := func(upper float64) {
			for k, c := range m.active {
				if c.lp != m.lps && c.status != simplex.Basic {
					lp.SetBounds(len(m.fixed)+k, 0, upper)
				}
			}
		}
		hold(0)
		lp.Solve()
		hold(math.Inf(1))
	}
	m.moved = false
	m.lps++
	status := lp.Solve()
	if m.work += lp.Work() + int64(10*p.NumNonzeros()); status != simplex.Optimal {
		return nil
	}
	basis = lp.Basis(basis)
	x, reducedCosts := lp.X(), lp.ReducedCosts()
	for k, c := range all {
		c.status, c.weight, c.reducedCost, c.lp = basis[k], x[k], reducedCosts[k], m.lps
	}
	for _, c := range m.barred {
		if c.lp = 0; c.status != simplex.Basic {
			c.status = simplex.AtLower
		}
	}
	if m.total < len(m.links) {
		m.totalValue = lp.RowActivity()[m.total]
	}
	copy(m.slacks, basis[len(all):])
	m.value = lp.Objective() + float64(m.costOffset)
	return lp.Duals()
}

// thin drops the columns that are dearest in the LP, and the oldest of those that the restrictions forbid.
func (m *master) thin() {
	most := columnsPerRow * len(m.slacks)
	if len(m.active) <= most && len(m.pool) <= 4*most {
		return
	}
	idle := slices.DeleteFunc(m.pool, m.permits)
	slices.SortStableFunc(m.active, func(a, b *column) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	kept, seen := m.active[:0], make([]bool, len(m.blocks))
	for k, c := range m.active {
		if k < most/2 || c.status == simplex.Basic || !seen[c.block] {
			kept, seen[c.block] = append(kept, c), true
		}
	}
	m.active, m.pool = kept, slices.Concat(idle[max(len(idle)-2*most, 0):], kept)
	m.work += int64(100 * len(m.pool))
}
