package order

// Analyse returns the Ordering that has the fill of eliminating the nodes in the given order.
func Analyse(g *Graph, nodes []int32) *Ordering {
	o := &Ordering{Node: nodes, Step: inverse(nodes), Count: make([]int32, len(nodes))}
	o.growTree(g)
	o.postorder()
	o.countColumns(g)
	o.postorder()
	for _, c := range o.Count {
		o.Entries += float64(c)
		o.Products += float64(c) * float64(c-1) / 2
	}
	return o
}

// growTree finds the elimination tree, with path compression (Liu, 1986).
func (o *Ordering) growTree(g *Graph) {
	o.Parent = filled(len(o.Node), -1)
	ancestor := filled(len(o.Node), -1)
	for step, v := range o.Node {
		k := int32(step)
		for _, u := range g.Neighbours(v) {
			for i := o.Step[u]; i < k; {
				above := ancestor[i]
				if ancestor[i] = k; above < 0 {
					o.Parent[i] = k
					break
				}
				i = above
			}
		}
	}
}

// postorder renumbers the steps so that each subtree is a range. The child with
// the longest column comes last, where it can share a supernode with its parent.
func (o *Ordering) postorder() {
	n := len(o.Node)
	size, heir := filled(n, 1), filled(n, -1)
	for k, p := range o.Parent {
		if p >= 0 {
			if size[p] += size[k]; heir[p] < 0 || o.Count[k] >= o.Count[heir[p]] {
				heir[p] = int32(k)
			}
		}
	}
	// Subtrees are placed from the back; free[k] is the end of the room left for the children of k.
	place, free, rootsEnd := make([]int32, n), make([]int32, n), int32(n)
	for k := int32(n) - 1; k >= 0; k-- {
		switch p := o.Parent[k]; {
		case p < 0:
			place[k], rootsEnd = rootsEnd-1, rootsEnd-size[k]
		case heir[p] == k:
			place[k] = place[p] - 1
		default:
			place[k], free[p] = free[p]-1, free[p]-size[k]
		}
		if free[k] = place[k]; heir[k] >= 0 {
			free[k] -= size[heir[k]]
		}
	}
	node, parent, count := size, heir, free
	for k, at := range place {
		node[at], parent[at], count[at] = o.Node[k], -1, o.Count[k]
		if p := o.Parent[k]; p >= 0 {
			parent[at] = place[p]
		}
		o.Step[o.Node[k]] = at
	}
	o.Node, o.Parent, o.Count = node, parent, count
}

// countColumns counts the entries of L without forming it (Gilbert, Ng and
// Peyton, 1994). A row of L is a subtree: it adds one at each of its leaves,
// and takes one away where two of its paths meet and above its root.
func (o *Ordering) countColumns(g *Graph) {
	n, count := len(o.Node), o.Count
	first, set := filled(n, -1), make([]int32, n)
	for k, p := range o.Parent {
		if set[k] = int32(k); first[k] < 0 {
			first[k], count[k] = int32(k), 1
		}
		if p >= 0 && first[p] < 0 {
			first[p] = first[k]
		}
	}
	lastSeen, lastLeaf := filled(n, -1), filled(n, -1)
	for k, v := range o.Node {
		for _, u := range g.Neighbours(v) {
			row := o.Step[u]
			if int(row) < k {
				continue
			}
			if lastSeen[row] < first[k] {
				count[k]++
				if meeting := lastLeaf[row]; meeting >= 0 {
					for set[meeting] != meeting {
						set[meeting] = set[set[meeting]]
						meeting = set[meeting]
					}
					count[meeting]--
				}
				lastLeaf[row] = int32(k)
			}
			lastSeen[row] = int32(k)
		}
		if p := o.Parent[k]; p >= 0 {
			set[k] = p
			count[p]--
		}
	}
	for k, p := range o.Parent {
		if p >= 0 {
			count[p] += count[k]
		}
	}
}
