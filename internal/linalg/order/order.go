// Package order finds elimination orders that keep the factors of a sparse
// symmetric matrix sparse, and says what factorising in such an order costs.
package order

import "github.com/fathom-mip/fathom/internal/work"

// Graph is the pattern of a symmetric matrix without its diagonal. Each edge
// is listed once at each of its ends.
type Graph struct {
	Start, Adjacent []int32
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return max(len(g.Start)-1, 0) }

// Neighbours returns the nodes next to v.
func (g *Graph) Neighbours(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// Ordering is an elimination order, with the shape of the factor L that it gives.
type Ordering struct {
	// Node holds the node that each step eliminates, and Step is its inverse.
	Node, Step []int32
	// Parent is the elimination tree on the steps, which are in postorder; a root has -1.
	Parent []int32
	// Count holds the entries of each column of L, its diagonal included.
	Count []int32
	// Entries is the size of L, and Products the multiplications that compute it.
	Entries, Products float64
}

// MinimumDegree orders g greedily. It returns nil if the Meter stops it.
func MinimumDegree(g *Graph, meter *work.Meter) *Ordering {
	return orderByStages(g, make([]int32, g.Len()), meter)
}

// orderByStages orders the nodes by rising stage, and greedily within each.
func orderByStages(g *Graph, stage []int32, meter *work.Meter) *Ordering {
	nodes := newQuotient(g, stage).eliminateAll(meter)
	if nodes == nil {
		return nil
	}
	meter.Add(int64(8*len(g.Adjacent) + 40*g.Len()))
	return Analyse(g, nodes)
}

func filled(n int, v int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = v
	}
	return s
}

func inverse(permutation []int32) []int32 {
	s := make([]int32, len(permutation))
	for k, v := range permutation {
		s[v] = int32(k)
	}
	return s
}
