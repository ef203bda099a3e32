package cuts

import (
	"cmp"
	"math"
	"slices"
)

// Combs returns violated comb inequalities (Grötschel and Padberg): for a handle H
// and an odd number t ≥ 3 of disjoint teeth, each partly in H,
// x(δ(H)) + Σ x(δ(T)) ≥ 3t + 1. They hold for any closed walk through all nodes.
//
// It looks for blossoms, whose teeth are single edges, in the graph and in ever
// smaller ones in which tight sets are shrunk to nodes.
func (g *Graph) Combs() []Cut {
	c := combs{original: g, marks: make([]bool, len(g.links)), seen: map[uint64]bool{}, members: make([][]int32, len(g.links))}
	for v := range c.members {
		c.members[v] = []int32{int32(v)}
	}
	const levels = 8
	for level, shrunk := 0, g; shrunk != nil && level < levels; level++ {
		c.blossoms(shrunk)
		shrunk = c.shrink(shrunk, level)
	}
	return c.found
}

type combs struct {
	original *Graph
	members  [][]int32 // by node of the shrunk graph
	marks    []bool
	seen     map[uint64]bool
	found    []Cut
}

const whole = 1 - 1e-6

// shrink joins pairs of nodes with an edge of 1 between them, and returns nil if there are none.
// At first it keeps to those with which a third node is as tightly joined, which
// loses few cuts (Padberg and Rinaldi).
func (c *combs) shrink(g *Graph, level int) *Graph {
	const safeLevels = 4
	into, toward := slices.Repeat([]int32{unreached}, len(g.links)), make([]float64, len(g.links))
	tight := func(v int32) bool { return into[v] == unreached && g.degree[v] < 2+minViolation }
	closes := func(u, v int32) (found bool) {
		for _, l := range g.links[u] {
			toward[l.to] = l.x
		}
		for _, l := range g.links[v] {
			found = found || l.to != u && l.x+toward[l.to] >= whole
		}
		for _, l := range g.links[u] {
			toward[l.to] = 0
		}
		return found
	}
	var members [][]int32
	for _, safe := range []bool{true, false} {
		for u := range int32(len(g.links)) {
			for _, l := range g.links[u] {
				if l.x >= whole && tight(u) && tight(l.to) && (!safe || closes(u, l.to)) {
					into[u], into[l.to] = int32(len(members)), int32(len(members))
					members = append(members, slices.Concat(c.members[u], c.members[l.to]))
				}
			}
		}
		if len(members) > 0 && level < safeLevels {
			break
		}
	}
	if len(members) == 0 {
		return nil
	}
	for v := range into {
		if into[v] == unreached {
			into[v], members = int32(len(members)), append(members, c.members[v])
		}
	}
	shrunk := new(Graph)
	shrunk.Reset(len(members))
	for u, links := range g.links {
		for _, l := range links {
			if int32(u) < l.to {
				shrunk.Add(into[u], into[l.to], l.x)
			}
		}
	}
	c.members = members
	c.original.Work += 10 * shrunk.Work
	return shrunk
}

// blossoms tries as a handle each component that forms as edges are joined, the most fractional first.
func (c *combs) blossoms(g *Graph) {
	type edge struct {
		u, v   int32
		weight float64
	}
	var edges []edge
	component, nodes := make([]int32, len(g.links)), make([][]int32, len(g.links))
	for u, links := range g.links {
		component[u] = int32(u)
		for _, l := range links {
			if weight := min(l.x, 1-l.x); int32(u) < l.to && weight > 1-whole {
				edges = append(edges, edge{int32(u), l.to, weight})
			}
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.weight, a.weight) })
	for _, e := range edges {
		a, b := component[e.u], component[e.v]
		if a == b {
			continue
		}
		for _, root := range [...]int32{a, b} {
			if nodes[root] == nil {
				nodes[root] = []int32{root}
			}
		}
		if len(nodes[a]) < len(nodes[b]) {
			a, b = b, a
		}
		for _, v := range nodes[b] {
			component[v] = a
		}
		if nodes[a] = append(nodes[a], nodes[b]...); len(nodes[a]) >= 3 {
			c.blossom(g, nodes[a], func(v int32) bool { return component[v] == a })
		}
	}
	c.original.Work += int64(30 * len(edges))
}

// blossom takes as teeth the heavy edges that leave a handle, with one more or fewer to make their number odd.
func (c *combs) blossom(g *Graph, handle []int32, inside func(int32) bool) {
	var teeth [][2]int32
	var doubtful [2]int32
	slack, doubt := 0.0, math.Inf(1)
	for _, u := range handle {
		c.original.Work += int64(2 * len(g.links[u]))
		for _, l := range g.links[u] {
			if inside(l.to) {
				continue
			}
			if slack += min(l.x, 1-l.x); slack >= 1 {
				return
			}
			if l.x > 0.5 {
				teeth = append(teeth, [2]int32{u, l.to})
			}
			if d := math.Abs(1 - 2*l.x); d < doubt {
				doubt, doubtful = d, [2]int32{u, l.to}
			}
		}
	}
	if len(teeth)%2 == 0 {
		if slack += doubt; slices.Contains(teeth, doubtful) {
			teeth = slices.DeleteFunc(teeth, func(t [2]int32) bool { return t == doubtful })
		} else {
			teeth = append(teeth, doubtful)
		}
	}
	if slack < 1-minViolation {
		c.add(slices.Clone(handle), teeth)
	}
}

// add checks a blossom of the shrunk graph as a comb of the original. Two teeth
// that meet are dropped, and the node that they share changes sides.
func (c *combs) add(handle []int32, teeth [][2]int32) {
	for k := 0; k < len(teeth); k++ {
		t := teeth[k]
		l := slices.IndexFunc(teeth[:k], func(s [2]int32) bool { return s[0] == t[0] || s[1] == t[1] })
		if l < 0 {
			continue
		}
		if teeth[l][0] == t[0] {
			handle = slices.DeleteFunc(handle, func(v int32) bool { return v == t[0] })
		} else if !slices.Contains(handle, t[1]) {
			handle = append(handle, t[1])
		}
		teeth, k = slices.Delete(slices.Delete(teeth, k, k+1), l, l+1), -1
	}
	if len(teeth) < 3 || slices.ContainsFunc(teeth, func(t [2]int32) bool { return slices.Contains(handle, t[0]) == slices.Contains(handle, t[1]) }) {
		return
	}
	cut := Cut{Sets: [][]int32{c.expand(handle)}, Least: float64(3*len(teeth) + 1)}
	for _, t := range teeth {
		cut.Sets = append(cut.Sets, c.expand(t[:]))
	}
	cut.Violation = cut.Least
	for _, set := range cut.Sets {
		cut.Violation -= c.original.crossing(set, c.marks)
	}
	if key := cut.Key(); cut.Violation > minViolation && !c.seen[key] {
		c.seen[key], c.found = true, append(c.found, cut)
	}
}

func (c *combs) expand(nodes []int32) (set []int32) {
	for _, v := range nodes {
		set = append(set, c.members[v]...)
	}
	return set
}
