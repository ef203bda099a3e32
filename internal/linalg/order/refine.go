package order

// between is the side of the nodes of a separator; the others are on sides 0 and 1.
const between = 2

// cut divides a graph so that no edge joins side 0 to side 1.
type cut struct {
	side   []uint8
	weight [3]int32
}

func (c *cut) put(g *weighted, v int32, side uint8) {
	c.weight[c.side[v]] -= g.weight[v]
	c.weight[side] += g.weight[v]
	c.side[v] = side
}

// cost is the separator's weight, raised as the sides grow uneven.
func (c *cut) cost() float64 {
	a, b := float64(c.weight[0])+0.01, float64(c.weight[1])+0.01
	return float64(c.weight[between]) * (1/a + 1/b) * (a + b + float64(c.weight[between]))
}

// refiner improves separators by the moves of Fiduccia and Mattheyses (1982),
// to one side at a time.
type refiner struct {
	loss    []int32 // of a separator's node, the weight of its neighbours on the far side
	heap    gains
	history []placement
	work    int64
}

type placement struct {
	node int32
	side uint8
}

// refine improves c until neither side gains, and returns the work done.
func (r *refiner) refine(g *weighted, c *cut) int64 {
	const mostPasses = 12
	r.work = 0
	to := uint8(0)
	if c.weight[1] < c.weight[0] {
		to = 1
	}
	for pass := range mostPasses {
		if !r.pass(g, c, to) && pass > 0 {
			break
		}
		to = 1 - to
	}
	return 2 * r.work
}

// pass moves nodes of the separator to one side, which draws their neighbours
// from the other into it, and goes back to the best cut that it has seen.
func (r *refiner) pass(g *weighted, c *cut, to uint8) (improved bool) {
	far := 1 - to
	r.heap, r.history = r.heap[:0], r.history[:0]
	for v, side := range c.side {
		if side == between {
			r.enlist(g, c, int32(v), far, false)
		}
	}
	r.work += int64(len(c.side) / 2)
	patience := min(3*len(r.heap), 300)
	best, bestAt, idle := c.cost(), 0, 0
	for len(r.heap) > 0 && idle < patience {
		m := r.heap.pop()
		v := m.node
		if c.side[v] != between || m.gain != g.weight[v]-r.loss[v] {
			continue
		}
		if c.weight[far]-r.loss[v] < g.total/6 && r.loss[v] > 0 {
			break
		}
		r.history = append(r.history, placement{v, between})
		c.put(g, v, to)
		for _, u := range g.Neighbours(v) {
			if c.side[u] == far {
				r.history = append(r.history, placement{u, far})
				c.put(g, u, between)
				r.enlist(g, c, u, far, true)
			}
		}
		r.work += int64(10 + len(g.Neighbours(v)))
		if idle++; c.cost() < best {
			best, bestAt, idle = c.cost(), len(r.history), 0
		}
	}
	for k := len(r.history) - 1; k >= bestAt; k-- {
		c.put(g, r.history[k].node, r.history[k].side)
	}
	return bestAt > 0
}

// enlist puts a node of the separator on the heap. If it has just left the far
// side, its neighbours in the separator no longer lose by it.
func (r *refiner) enlist(g *weighted, c *cut, v int32, far uint8, arrived bool) {
	loss := int32(0)
	for _, u := range g.Neighbours(v) {
		if c.side[u] == far {
			loss += g.weight[u]
		} else if arrived && c.side[u] == between {
			r.loss[u] -= g.weight[v]
			r.heap.push(move{g.weight[u] - r.loss[u], u})
			r.work += 4
		}
	}
	r.loss[v] = loss
	r.heap.push(move{g.weight[v] - loss, v})
	r.work += int64(5 + len(g.Neighbours(v)))
}
