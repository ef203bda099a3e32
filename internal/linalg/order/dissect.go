package order

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// A part is not cut further once it has leastPart nodes, or one in mostParts
	// of them all: the cost of the factors lies in the top separators.
	leastPart, mostParts = 150, 100
	// coarsestSize is the number of nodes at which a separator is sought directly.
	coarsestSize = 80
)

// weighted is a graph whose nodes and edges stand for several each.
type weighted struct {
	Graph
	weight, edgeWeight []int32
	total              int32
}

type dissector struct {
	meter  *work.Meter
	random *rand.Rand
	depth  []int32 // of the separator that holds a node, from 1 on; 0 for none
	small  int
	refiner
}

// Dissect orders g by multilevel nested dissection (George, 1973; Karypis and
// Kumar, 1998). It returns nil if the Meter stops it.
func Dissect(g *Graph, meter *work.Meter) *Ordering {
	n, limit := g.Len(), hubDegree(g)
	d := &dissector{meter: meter, random: rand.New(rand.NewPCG(1, 2)), depth: make([]int32, n), small: max(leastPart, n/mostParts)}
	d.loss = make([]int32, n)
	side, names := make([]uint8, n), make([]int32, n)
	for v := range int32(n) {
		if names[v] = v; len(g.Neighbours(v)) > limit {
			side[v] = between
		}
	}
	if d.descend(g, names, side, 1); meter.Stopped() {
		return nil
	}
	deepest := slices.Max(append(d.depth, 0))
	stage, joint := make([]int32, n), make([]int32, n)
	for v, depth := range d.depth {
		if depth > 0 {
			stage[v], joint[v] = deepest+1-depth, 1
		}
	}
	// In a long, thin graph the separators are better ordered greedily, all
	// together (multisection; Ashcraft and Liu, 1998).
	nested, flat := orderByStages(g, stage, meter), orderByStages(g, joint, meter)
	if nested == nil || flat == nil || flat.Products < nested.Products {
		return flat
	}
	return nested
}

// descend cuts each large component that the separator in side leaves of g.
func (d *dissector) descend(g *Graph, names []int32, side []uint8, depth int32) {
	local := filled(g.Len(), -1)
	var members []int32
	for root := range int32(g.Len()) {
		if side[root] == between {
			d.depth[names[root]] = depth
		}
		if side[root] == between || local[root] >= 0 {
			continue
		}
		members, local[root] = append(members[:0], root), 0
		edges := 0
		for k := 0; k < len(members); k++ {
			for _, u := range g.Neighbours(members[k]) {
				if edges++; side[u] != between && local[u] < 0 {
					local[u], members = int32(len(members)), append(members, u)
				}
			}
		}
		if d.meter.Add(int64(4 * edges)); len(members) <= d.small || !d.meter.Poll() {
			continue
		}
		part := &weighted{Graph: Graph{make([]int32, 1, len(members)+1), make([]int32, 0, edges)}, total: int32(len(members))}
		partNames := make([]int32, len(members))
		for k, v := range members {
			for _, u := range g.Neighbours(v) {
				if side[u] != between {
					part.Adjacent = append(part.Adjacent, local[u])
				}
			}
			part.Start, partNames[k] = append(part.Start, int32(len(part.Adjacent))), names[v]
		}
		part.weight, part.edgeWeight = filled(len(members), 1), filled(len(part.Adjacent), 1)
		// A graph with no small separator is left to the greedy order.
		if c := d.separate(part); c.weight[between] > 0 && c.weight[between] < part.total/2 {
			d.descend(&part.Graph, partNames, c.side, depth+1)
		}
	}
}

// separate finds a separator of a coarser graph, and refines it in g.
func (d *dissector) separate(g *weighted) *cut {
	if g.Len() <= coarsestSize || d.meter.Stopped() {
		return d.bestGrown(g)
	}
	coarse, image := d.coarsen(g)
	if coarse.Len() > g.Len()*19/20 {
		return d.bestGrown(g)
	}
	c := d.separate(coarse)
	side := make([]uint8, g.Len())
	for v, u := range image {
		side[v] = c.side[u]
	}
	c.side = side
	d.meter.Add(d.refine(g, c))
	return c
}

// coarsen merges the nodes in pairs, and returns the merged node of each.
func (d *dissector) coarsen(g *weighted) (coarse *weighted, image []int32) {
	mate := d.match(g)
	image = make([]int32, g.Len())
	coarse = &weighted{Graph: Graph{Start: []int32{0}}, total: g.total}
	for v, u := range mate {
		if int(u) >= v {
			image[v], image[u] = int32(len(coarse.weight)), int32(len(coarse.weight))
			coarse.weight = append(coarse.weight, 0)
		}
		coarse.weight[image[v]] += g.weight[v]
	}
	adjacent, edgeWeight := make([]int32, 0, len(g.Adjacent)), make([]int32, 0, len(g.Adjacent))
	place := filled(len(coarse.weight), -1)
	for v, u := range mate {
		if int(u) < v {
			continue
		}
		start := int32(len(adjacent))
		for _, w := range slices.Compact([]int32{int32(v), u}) {
			for e := g.Start[w]; e < g.Start[w+1]; e++ {
				if to := image[g.Adjacent[e]]; place[to] >= start {
					edgeWeight[place[to]] += g.edgeWeight[e]
				} else if to != image[v] {
					place[to] = int32(len(adjacent))
					adjacent, edgeWeight = append(adjacent, to), append(edgeWeight, g.edgeWeight[e])
				}
			}
		}
		coarse.Start = append(coarse.Start, int32(len(adjacent)))
	}
	coarse.Adjacent, coarse.edgeWeight = adjacent, edgeWeight
	d.meter.Add(int64(5*len(g.Adjacent) + 20*g.Len()))
	return coarse, image
}

// match pairs nodes along heavy edges and then, if many are left, pairs those
// that share a neighbour. A node without a partner is its own mate.
func (d *dissector) match(g *weighted) (mate []int32) {
	n, heaviest := g.Len(), 2*g.total/coarsestSize+2
	mate = filled(n, -1)
	single := 0
	// The order is random within blocks only, which keeps the accesses near each other.
	const block = 1024
	shuffled := d.random.Perm(min(n, block))
	for base := 0; base < n; base += block {
		for _, offset := range shuffled {
			v := int32(base + offset)
			if int(v) >= n || mate[v] >= 0 {
				continue
			}
			best, bestEdge := v, int64(0)
			for e := g.Start[v]; e < g.Start[v+1]; e++ {
				u, edge := g.Adjacent[e], int64(g.edgeWeight[e])
				if mate[u] < 0 && edge*int64(g.weight[best]) > bestEdge*int64(g.weight[u]) && g.weight[u]+g.weight[v] <= heaviest {
					best, bestEdge = u, edge
				}
			}
			if mate[v], mate[best] = best, v; best == v {
				single++
			}
		}
	}
	for v := int32(0); int(v) < n && single > n/4; v++ {
		waiting := int32(-1)
		for _, u := range g.Neighbours(v) {
			if mate[u] != u || 2*g.weight[u] > heaviest {
				continue
			}
			if waiting < 0 {
				waiting = u
			} else {
				mate[u], mate[waiting], waiting = waiting, u, -1
			}
		}
	}
	return mate
}

// bestGrown grows several regions breadth first, and returns the best of their refined borders.
func (d *dissector) bestGrown(g *weighted) (best *cut) {
	const tries = 6
	for try := 0; try == 0 || try < tries && !d.meter.Stopped(); try++ {
		c := &cut{side: make([]uint8, g.Len()), weight: [3]int32{g.total}}
		border := []int32{d.random.Int32N(int32(g.Len()))}
		c.put(g, border[0], between)
		for ; len(border) > 0 && c.weight[1] < c.weight[0]; border = border[1:] {
			c.put(g, border[0], 1)
			for _, u := range g.Neighbours(border[0]) {
				if c.side[u] == 0 {
					c.put(g, u, between)
					border = append(border, u)
				}
			}
		}
		if d.meter.Add(d.refine(g, c)); best == nil || c.cost() < best.cost() {
			best = c
		}
	}
	return best
}
