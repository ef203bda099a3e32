package tree

import (
	"math"
	"slices"
)

// Top is the top of a subtree, with the least bound of the open nodes in it.
type Top struct {
	Node  *Node
	Bound float64
}

type branchPoint struct {
	Top
	open     int
	children []*branchPoint
}

// Cover returns at most count disjoint subtrees that hold all the open nodes.
// It keeps splitting the subtree with the most of them.
func Cover(open []*Node, count int) []Top {
	points := map[*Node]*branchPoint{}
	var tops []*branchPoint
	for _, leaf := range open {
		var below *branchPoint
		for n := leaf; n != nil; n = n.Parent {
			point, known := points[n]
			if !known {
				point = &branchPoint{Top: Top{n, math.Inf(1)}}
				points[n] = point
			}
			if below != nil {
				point.children = append(point.children, below)
			}
			point.open++
			point.Bound, below = min(point.Bound, leaf.Bound), nil
			if !known {
				below = point
			}
		}
		if below != nil {
			tops = append(tops, below)
		}
	}
	for len(tops) > 0 && len(tops) < count {
		largest := slices.MaxFunc(tops, func(a, b *branchPoint) int { return a.open - b.open })
		if largest.open == 1 {
			break
		}
		k := slices.Index(tops, largest)
		tops = slices.Replace(tops, k, k+1, largest.children...)
	}
	cover := make([]Top, len(tops))
	for k, point := range tops {
		for len(point.children) == 1 {
			point = point.children[0]
		}
		cover[k] = point.Top
	}
	return cover
}
