// Package cuts separates inequalities that every circuit meets: subtour, comb
// and rounded capacity inequalities. All are sums of x(δ(S)), the total value of
// the arcs that enter or leave a set S, so they hold whether or not arcs have a direction.
package cuts

import "slices"

// minViolation is the least violation for which a cut is worth its row.
const minViolation = 1e-3

// Cut is the inequality Σ x(δ(S)) ≥ Least, over the sets S.
type Cut struct {
	Sets      [][]int32
	Least     float64
	Violation float64
}

// Graph is the support of a fractional point, without directions.
type Graph struct {
	links  [][]link
	degree []float64
	// Work counts the effort of the separators.
	Work int64
}

// link is an edge as one of its ends holds it.
type link struct {
	to, back int32 // the other end, and the edge's place there
	x, flow  float64
}

// Reset leaves n nodes and no edges.
func (g *Graph) Reset(n int) {
	g.links, g.degree = slices.Grow(g.links[:0], n)[:n], slices.Grow(g.degree[:0], n)[:n]
	for v := range g.links {
		g.links[v], g.degree[v] = g.links[v][:0], 0
	}
}

// Add adds x to the edge between two nodes. It ignores loops, and values that are as good as 0.
func (g *Graph) Add(u, v int32, x float64) {
	if u == v || x < 1e-9 {
		return
	}
	g.degree[u] += x
	g.degree[v] += x
	g.Work += int64(4 + len(g.links[u]))
	for k := range g.links[u] {
		if l := &g.links[u][k]; l.to == v {
			l.x += x
			g.links[v][l.back].x = l.x
			return
		}
	}
	g.links[u] = append(g.links[u], link{to: v, back: int32(len(g.links[v])), x: x})
	g.links[v] = append(g.links[v], link{to: u, back: int32(len(g.links[u]) - 1), x: x})
}

// key returns a fixed random number for a node (SplitMix64). A set's key is the XOR of its members'.
func key(v int32) uint64 {
	z := uint64(v+1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Key returns a number that is the same for cuts with the same sets.
func (c *Cut) Key() (sum uint64) {
	for _, set := range c.Sets {
		var own uint64
		for _, v := range set {
			own ^= key(v)
		}
		sum += own
	}
	return sum
}

// crossing returns x(δ(S)). The marks are clear before and after.
func (g *Graph) crossing(set []int32, marks []bool) (total float64) {
	for _, v := range set {
		marks[v] = true
	}
	for _, v := range set {
		for _, l := range g.links[v] {
			if !marks[l.to] {
				total += l.x
			}
		}
		g.Work += int64(2 + len(g.links[v]))
	}
	for _, v := range set {
		marks[v] = false
	}
	return total
}
