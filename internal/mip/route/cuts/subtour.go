package cuts

import (
	"cmp"
	"slices"
)

// Subtour is a set that holds the node Inside and not the node Outside. A circuit
// that visits both crosses its border twice: x(δ(Set)) ≥ 2(visit[Inside] + visit[Outside] − 1).
type Subtour struct {
	Set             []int32
	Inside, Outside int32
	Violation       float64
}

// Subtours returns violated subtour inequalities, and finds one if there is one.
// It takes the extent to which each node is visited, or nil if all are.
//
// It sends flow from each node in turn to those before it, as Hao and Orlin do.
// In breadth-first order those are near, so that most flows stay local.
func (g *Graph) Subtours(visit []float64) (found []Subtour) {
	n := len(g.links)
	if visit == nil {
		visit = slices.Repeat([]float64{1}, n)
	}
	order := g.breadthFirst()
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(visit[v], visit[u]) })
	f := flow{Graph: g, isSink: make([]bool, n), via: slices.Repeat([]int32{unreached}, n)}
	for k, v := range order {
		if need := 2 * (visit[v] + visit[order[0]] - 1); k > 0 && need > minViolation {
			if sent, side := f.send(v, need-minViolation); side != nil {
				found = append(found, Subtour{side, v, order[0], need - sent})
			}
		}
		f.isSink[v] = true
	}
	return found
}

func (g *Graph) breadthFirst() []int32 {
	order, seen := make([]int32, 0, len(g.links)), make([]bool, len(g.links))
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first], order = true, append(order, int32(first))
		for k := len(order) - 1; k < len(order); k++ {
			for _, l := range g.links[order[k]] {
				if !seen[l.to] {
					seen[l.to], order = true, append(order, l.to)
				}
			}
		}
	}
	g.Work += int64(20 * len(order))
	return order
}

const unreached = -1

// flow finds maximum flows by shortest augmenting paths (Edmonds and Karp).
type flow struct {
	*Graph
	isSink  []bool
	via     []int32 // by node, the place of the link back towards the source
	reached []int32
	used    []*link
}

// send returns the most that can flow from source to the sinks, and the source's
// side of a minimum cut; or no side, if that is enough.
func (f *flow) send(source int32, enough float64) (sent float64, side []int32) {
	for sent < enough && side == nil {
		if sink := f.search(source); sink == unreached {
			side = slices.Clone(f.reached)
		} else {
			sent += f.augment(source, sink)
		}
		for _, v := range f.reached {
			f.via[v] = unreached
		}
	}
	for _, l := range f.used {
		l.flow = 0
	}
	f.used = f.used[:0]
	return sent, side
}

func (f *flow) search(source int32) (sink int32) {
	f.reached, f.via[source] = append(f.reached[:0], source), 0
	for k := 0; k < len(f.reached); k++ {
		links := f.links[f.reached[k]]
		f.Work += int64(3 * len(links))
		for _, l := range links {
			if f.via[l.to] == unreached && l.x-l.flow > 1e-9 {
				if f.via[l.to], f.reached = l.back, append(f.reached, l.to); f.isSink[l.to] {
					return l.to
				}
			}
		}
	}
	return unreached
}

func (f *flow) augment(source, sink int32) float64 {
	amount := 2.0
	for v := sink; v != source; v = f.links[v][f.via[v]].to {
		back := &f.links[v][f.via[v]]
		amount = min(amount, back.x+back.flow)
	}
	for v := sink; v != source; v = f.links[v][f.via[v]].to {
		back := &f.links[v][f.via[v]]
		forth := &f.links[back.to][back.back]
		back.flow, forth.flow = back.flow-amount, forth.flow+amount
		f.used = append(f.used, back, forth)
	}
	return amount
}
