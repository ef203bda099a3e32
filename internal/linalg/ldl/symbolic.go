package ldl

import (
	"github.com/fathom-mip/fathom/internal/linalg/dense"
	"github.com/fathom-mip/fathom/internal/linalg/order"
	"github.com/fathom-mip/fathom/internal/work"
)

// New lays out the factors of a matrix with the pattern g, to be computed on
// the given number of threads. The Meter counts work and can stop Factorize.
func New(g *order.Graph, o *order.Ordering, threads int, meter *work.Meter) *Factor {
	n := g.Len()
	f := &Factor{
		Diagonal: make([]float64, n), Below: make([]float64, len(g.Adjacent)/2), Negative: make([]bool, n),
		D: make([]float64, n), Replaced: make([]bool, n), meter: meter,
		start: make([]int32, 1, n+1), index: make([]int32, 0, len(g.Adjacent)/2),
	}
	for k, v := range o.Node {
		for _, u := range g.Neighbours(v) {
			if i := o.Step[u]; int(i) > k {
				f.index = append(f.index, i)
			}
		}
		f.start = append(f.start, int32(len(f.index)))
	}
	top, owner := f.formPanels(o), make([]int32, n)
	for s, p := range f.panels {
		for k := range p.width {
			owner[p.first+k] = int32(s)
		}
	}
	f.listRows(g, o, owner, top)
	f.listUpdates(owner)
	f.plan(owner, threads)
	meter.Add(int64(4*len(g.Adjacent) + 8*len(f.rows) + len(f.values)))
	return f
}

// worthJoining reports whether a supernode may store so many zeros for the sake of its width.
func worthJoining(width, zeros, entries int) bool {
	switch {
	case width <= 8:
		return 4*zeros <= entries
	case width <= 32:
		return 7*zeros <= entries
	}
	return 20*zeros <= entries
}

// formPanels joins columns into supernodes, relaxed as by Ashcraft and Grimes
// (1989), and cuts those into panels. It returns the last column of each panel's supernode.
func (f *Factor) formPanels(o *order.Ordering) (top []int32) {
	type supernode struct{ first, width, entries int }
	var nodes []supernode
	for k := 0; k < len(o.Node); {
		s := supernode{k, 1, int(o.Count[k])}
		for k++; k < len(o.Node) && int(o.Parent[k-1]) == k && o.Count[k-1] == o.Count[k]+1; k++ {
			s.width, s.entries = s.width+1, s.entries+int(o.Count[k])
		}
		for below := int(o.Count[k-1]) - 1; len(nodes) > 0; nodes = nodes[:len(nodes)-1] {
			child, parent := nodes[len(nodes)-1], int(o.Parent[s.first-1])
			joined := supernode{child.first, child.width + s.width, child.entries + s.entries}
			stored := joined.width*below + joined.width*(joined.width+1)/2
			if parent < 0 || parent >= k || !worthJoining(joined.width, stored-joined.entries, stored) {
				break
			}
			s = joined
		}
		nodes = append(nodes, s)
	}
	var end panel
	for _, s := range nodes {
		last := s.first + s.width - 1
		pieces := (s.width + maxWidth - 1) / maxWidth
		width := dense.Tiles((s.width+pieces-1)/pieces) * dense.TileWidth
		for first := s.first; first <= last; first += width {
			p := end
			p.first, p.width, p.height = int32(first), int32(min(width, last+1-first)), int32(last-first)+o.Count[last]
			end.rows, end.values = end.rows+int(p.height), end.values+int(p.height)*int(p.width)
			if p.width >= vectorWidth {
				end.values += dense.Padding
			}
			f.panels, top = append(f.panels, p), append(top, int32(last))
		}
	}
	f.panels = append(f.panels, end)
	f.rows, f.values = make([]int32, end.rows), make([]float64, end.values)
	return top
}

// listRows fills in the rows of the panels. Row i is in the supernodes on the
// paths from its entries in the matrix up to its own.
func (f *Factor) listRows(g *order.Graph, o *order.Ordering, owner, top []int32) {
	// A supernode is named by its last panel, whose rows the others copy.
	next, seen, above := make([]int, len(top)), make([]int32, len(top)), make([]int32, len(top))
	for s, last := range top {
		p := &f.panels[s]
		next[s] = p.rows
		for k := p.first; k <= last; k++ {
			f.rows[next[s]] = k
			next[s]++
		}
		if parent := o.Parent[last]; parent >= 0 {
			above[s] = owner[top[owner[parent]]]
		}
	}
	for step, v := range o.Node {
		i := int32(step)
		seen[owner[top[owner[i]]]] = i
		for _, u := range g.Neighbours(v) {
			if k := o.Step[u]; k < i {
				for s := owner[top[owner[k]]]; seen[s] != i; s = above[s] {
					f.rows[next[s]], seen[s] = i, i
					next[s]++
				}
			}
		}
	}
	for s := len(top) - 2; s >= 0; s-- {
		if p := &f.panels[s]; top[s] == top[s+1] {
			copy(f.rowsOf(p)[p.width:], f.rowsOf(&f.panels[s+1]))
		}
	}
}

// listUpdates lists for each panel the earlier ones that change it, in rising order.
func (f *Factor) listUpdates(owner []int32) {
	each := func(visit func(target *panel, u update)) {
		for s := len(f.panels) - 2; s >= 0; s-- {
			rows := f.rowsOf(&f.panels[s])
			for from := f.panels[s].width; int(from) < len(rows); {
				target, to := &f.panels[owner[rows[from]]], from+1
				for int(to) < len(rows) && rows[to] < target.first+target.width {
					to++
				}
				visit(target, update{int32(s), from, to - from})
				from = to
			}
		}
	}
	each(func(target *panel, _ update) { target.updates++ })
	total := 0
	for s := range f.panels {
		total += f.panels[s].updates
		f.panels[s].updates = total
	}
	f.updates = make([]update, total)
	each(func(target *panel, u update) {
		target.updates--
		f.updates[target.updates] = u
	})
}
