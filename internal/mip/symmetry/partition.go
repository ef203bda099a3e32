package symmetry

import (
	"cmp"
	"slices"
)

// partition is an ordered partition of the vertices into cells. A cell is a
// range of order, and is named by the position at which it starts.
type partition struct {
	order, position, cell []int32
	size                  []int32 // per cell
	// trail lists the splits, so that they can be undone.
	trail []split
}

// split records that cell was cut from the end of parent.
type split struct{ parent, cell int32 }

func (p *partition) members(cell int32) []int32 { return p.order[cell : cell+p.size[cell]] }

func (p *partition) clone() *partition {
	return &partition{order: slices.Clone(p.order), position: slices.Clone(p.position), cell: slices.Clone(p.cell), size: slices.Clone(p.size), trail: slices.Clone(p.trail)}
}

// place swaps vertex v into the given position.
func (p *partition) place(v, at int32) {
	other, from := p.order[at], p.position[v]
	p.order[at], p.position[v] = v, at
	p.order[from], p.position[other] = other, from
}

// cut makes the vertices from position at to the end of parent a cell of their own.
func (p *partition) cut(parent, at int32) {
	p.size[at] = parent + p.size[parent] - at
	p.size[parent] = at - parent
	for _, v := range p.members(at) {
		p.cell[v] = at
	}
	p.trail = append(p.trail, split{parent, at})
}

// undo merges cells until the trail has the given length.
func (p *partition) undo(length int) {
	for _, s := range slices.Backward(p.trail[length:]) {
		for _, v := range p.members(s.cell) {
			p.cell[v] = s.parent
		}
		p.size[s.parent] += p.size[s.cell]
	}
	p.trail = p.trail[:length]
}

// refiner makes partitions equitable: any two vertices of one cell then have
// the same edges into every cell. This is colour refinement, with Hopcroft's
// rule that the largest part of a split cell need not be examined again.
type refiner struct {
	*graph
	*budget
	queue, touchedCells, touched []int32
	queued                       []bool
	sum                          []uint64 // per vertex: the weight of its edges into the splitter
	hits                         []int32  // per cell: how many of its vertices have such edges
}

func newRefiner(g *graph, b *budget) *refiner {
	n := len(g.item)
	return &refiner{graph: g, budget: b, queued: make([]bool, n), sum: make([]uint64, n), hits: make([]int32, n)}
}

// initial returns the coarsest equitable partition that respects the colours.
// The whole columns keep the first positions.
func (r *refiner) initial() *partition {
	n := len(r.item)
	p := &partition{order: newOrbits(n), position: make([]int32, n), cell: make([]int32, n), size: make([]int32, n)}
	byColour := func(u, v int32) int { return cmp.Or(cmp.Compare(r.colour[u], r.colour[v]), int(u-v)) }
	slices.SortFunc(p.order[:r.numWhole], byColour)
	slices.SortFunc(p.order[r.numWhole:], byColour)
	cell := int32(0)
	for at, v := range p.order {
		if at == r.numWhole || r.colour[v] != r.colour[p.order[cell]] {
			cell = int32(at)
		}
		p.position[v], p.cell[v] = int32(at), cell
		p.size[cell]++
		r.push(cell)
	}
	r.work += 10 * int64(n)
	r.refine(p)
	p.trail = p.trail[:0]
	return p
}

func (r *refiner) push(cell int32) {
	if !r.queued[cell] {
		r.queued[cell] = true
		r.queue = append(r.queue, cell)
	}
}

// individualise gives v a cell of its own and refines. It returns a hash of what
// happened, which is the same for any two vertices that a symmetry exchanges.
func (r *refiner) individualise(p *partition, v int32) uint64 {
	cell := p.cell[v]
	last := cell + p.size[cell] - 1
	p.place(v, last)
	p.cut(cell, last)
	r.push(last)
	return r.refine(p)
}

func (r *refiner) refine(p *partition) (trace uint64) {
	for next := 0; next < len(r.queue); next++ {
		splitter := r.queue[next]
		r.queued[splitter] = false
		if r.spent() {
			continue
		}
		r.touched, r.touchedCells = r.touched[:0], r.touchedCells[:0]
		for _, u := range p.members(splitter) {
			edges := r.edges[r.start[u]:r.start[u+1]]
			for _, e := range edges {
				if r.sum[e.to] == 0 {
					r.touched = append(r.touched, e.to)
				}
				r.sum[e.to] += uint64(e.weight)
			}
			r.work += int64(len(edges)) + 1
		}
		// Gather the touched vertices at the ends of their cells.
		for _, v := range r.touched {
			cell := p.cell[v]
			if p.size[cell] == 1 {
				continue
			}
			if r.hits[cell]++; r.hits[cell] == 1 {
				r.touchedCells = append(r.touchedCells, cell)
			}
			p.place(v, cell+p.size[cell]-r.hits[cell])
		}
		slices.Sort(r.touchedCells)
		for _, cell := range r.touchedCells {
			trace = mix(trace + r.splitCell(p, cell))
		}
		for _, v := range r.touched {
			r.sum[v] = 0
		}
		r.work += 3 * int64(len(r.touched))
	}
	r.queue = r.queue[:0]
	return trace
}

// splitCell divides a touched cell by the sums of its vertices.
func (r *refiner) splitCell(p *partition, cell int32) (trace uint64) {
	end := cell + p.size[cell]
	first := end - r.hits[cell]
	r.hits[cell] = 0
	slices.SortFunc(p.order[first:end], func(u, v int32) int { return cmp.Compare(r.sum[u], r.sum[v]) })
	before := len(p.trail)
	for at := end - 1; at >= first; at-- {
		v := p.order[at]
		p.position[v] = at
		if at > cell && r.sum[p.order[at-1]] != r.sum[v] {
			p.cut(cell, at)
			trace = mix(trace + uint64(at) + r.sum[v]<<24)
		}
	}
	largest := cell
	for _, s := range p.trail[before:] {
		if !r.queued[cell] && p.size[s.cell] > p.size[largest] {
			largest = s.cell
		}
	}
	if largest != cell {
		r.push(cell)
	}
	for _, s := range p.trail[before:] {
		if s.cell != largest {
			r.push(s.cell)
		}
	}
	return trace + uint64(cell) + r.sum[p.order[cell]]<<24
}
