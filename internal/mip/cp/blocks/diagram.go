package blocks

import (
	"encoding/binary"
	"math"
	"slices"
)

// diagram has a path from node 0 of its first layer for each solution of a
// block. The arcs of the last layer lead to a node 0 of their own.
type diagram struct{ layers []layer }

// layer gives a unit its value. The arcs of node n are arcs[first[n]:first[n+1]].
type layer struct {
	unit    int32
	decided bool // its value does not follow from those before
	first   []int32
	arcs    []arc
	entries []entry // the unit's parts in the links
}

type arc struct{ to, value int32 }

type entry struct {
	link int32
	part *part
}

func (l *layer) nodes() int { return len(l.first) - 1 }

func (l *layer) arcsOf(node int32) []arc { return l.arcs[l.first[node]:l.first[node+1]] }

// redirect sends each arc to the node that its head maps to, and drops it if that is −1.
func (l *layer) redirect(to func(node int32) int32) {
	kept, from := l.arcs[:0], int32(0)
	for n := range l.nodes() {
		for _, a := range l.arcs[from:l.first[n+1]] {
			if a.to = to(a.to); a.to >= 0 {
				kept = append(kept, a)
			}
		}
		from, l.first[n+1] = l.first[n+1], int32(len(kept))
	}
	l.arcs = kept
}

// absorb skips the next layer, whose nodes have at most one arc.
func (l *layer) absorb(next layer) {
	l.redirect(func(node int32) int32 {
		if arcs := next.arcsOf(node); len(arcs) > 0 {
			return arcs[0].to
		}
		return -1
	})
}

// reduce drops dead ends and merges the nodes that have the same paths below them (Bryant). It returns its work.
func (g *diagram) reduce() (work int64) {
	var key []byte
	numbers := map[string]int32{}
	for k := len(g.layers) - 1; k > 0; k-- {
		l := &g.layers[k]
		clear(numbers)
		merged := make([]int32, l.nodes())
		first, arcs := []int32{0}, make([]arc, 0, len(l.arcs))
		for n := range merged {
			own := l.arcsOf(int32(n))
			key = key[:0]
			for _, a := range own {
				key = binary.LittleEndian.AppendUint32(key, uint32(a.to)*mostValues+uint32(a.value))
			}
			number, ok := numbers[string(key)]
			if len(own) == 0 {
				number = -1
			} else if !ok {
				number, arcs = int32(len(first)-1), append(arcs, own...)
				numbers[string(key)], first = number, append(first, int32(len(arcs)))
			}
			merged[n] = number
		}
		work += int64(20*len(merged) + 4*len(l.arcs))
		l.first, l.arcs = first, arcs
		g.layers[k-1].redirect(func(node int32) int32 { return merged[node] })
	}
	return work
}

// restrict keeps the paths that keep a row, unless that takes more than mostArcs.
func (g *diagram) restrict(r row, mostArcs int) (work int64, ok bool) {
	parts := make([]part, len(g.layers))
	for _, p := range r.parts {
		parts[slices.IndexFunc(g.layers, func(l layer) bool { return l.unit == p.unit })] = p
	}
	// What the paths below each node add at least and at most.
	type reach struct{ least, most int64 }
	below := make([][]reach, len(g.layers)+1)
	below[len(g.layers)] = []reach{{}}
	for k, l := range slices.Backward(g.layers) {
		below[k] = slices.Repeat([]reach{{math.MaxInt64, math.MinInt64}}, l.nodes())
		for n := range below[k] {
			for _, a := range l.arcsOf(int32(n)) {
				own, next, amount := &below[k][n], below[k+1][a.to], parts[k].at(a.value)
				own.least, own.most = min(own.least, next.least+amount), max(own.most, next.most+amount)
			}
		}
		work += int64(3 * len(l.arcs))
	}
	if below[0][0].most <= r.limit {
		return work, true
	}
	// The copies of a node, one for each slack, form a list.
	type state struct {
		slack      int64
		node, next int32
	}
	states, layers, arcs := []state{{slack: r.limit}}, slices.Clone(g.layers), 0
	for k := range layers {
		l, heads := &layers[k], slices.Repeat([]int32{-1}, len(below[k+1]))
		l.first, l.arcs = make([]int32, 1, len(states)+1), nil
		var after []state
		for _, s := range states {
			for _, a := range g.layers[k].arcsOf(s.node) {
				slack := min(s.slack-parts[k].at(a.value), below[k+1][a.to].most)
				if slack < below[k+1][a.to].least {
					continue
				}
				number := heads[a.to]
				for ; number >= 0 && after[number].slack != slack; number = after[number].next {
					work++
				}
				if number < 0 {
					number, after = int32(len(after)), append(after, state{slack, a.to, heads[a.to]})
					heads[a.to] = number
				}
				l.arcs = append(l.arcs, arc{number, a.value})
			}
			if l.first = append(l.first, int32(len(l.arcs))); arcs+len(l.arcs) > mostArcs || work > 100*int64(mostArcs) {
				return work + int64(8*len(l.arcs)), false
			}
		}
		states, arcs, work = after, arcs+len(l.arcs), work+int64(8*len(l.arcs))
	}
	g.layers = layers
	return work + g.reduce(), true
}

// keep replaces the layers by new ones with only the allowed values, and the nodes that those reach. It returns its work.
func (g *diagram) keep(allowed []uint64) (work int64) {
	if !slices.ContainsFunc(allowed, func(values uint64) bool { return values != math.MaxUint64 }) {
		return 0
	}
	layers, nodes := slices.Clone(g.layers), []int32{0}
	for k := range layers {
		l, count := &layers[k], 1
		if k+1 < len(layers) {
			count = layers[k+1].nodes()
		}
		numbers, after := make([]int32, count), make([]int32, 0, count)
		l.first, l.arcs = make([]int32, 1, len(nodes)+1), make([]arc, 0, min(len(l.arcs), 4*len(nodes)))
		for _, node := range nodes {
			for _, a := range g.layers[k].arcsOf(node) {
				if allowed[k]>>a.value&1 == 0 {
					continue
				}
				if numbers[a.to] == 0 {
					after = append(after, a.to)
					numbers[a.to] = int32(len(after))
				}
				l.arcs = append(l.arcs, arc{numbers[a.to] - 1, a.value})
			}
			l.first = append(l.first, int32(len(l.arcs)))
		}
		nodes, work = after, work+int64(50+2*len(l.arcs))
	}
	g.layers = layers
	return work
}

// paths is the workspace of a search for the cheapest path.
type paths struct {
	prices [][mostValues]float64 // by layer and value
	rest   [][]float64           // by layer and node
}

// cheapest returns the values on the cheapest path and its price, or an infinite price if there is none.
func (p *paths) cheapest(g *diagram) (values []uint8, price float64, work int64) {
	for len(p.rest) <= len(g.layers) {
		p.rest = append(p.rest, nil)
	}
	p.rest[len(g.layers)] = append(p.rest[len(g.layers)][:0], 0)
	for k := len(g.layers) - 1; k >= 0; k-- {
		l, prices, next := &g.layers[k], &p.prices[k], p.rest[k+1]
		rest := slices.Grow(p.rest[k][:0], l.nodes())[:l.nodes()]
		for n := range rest {
			least := math.Inf(1)
			for _, a := range l.arcs[l.first[n]:l.first[n+1]] {
				least = min(least, prices[a.value&(mostValues-1)]+next[a.to])
			}
			rest[n] = least
		}
		p.rest[k], work = rest, work+int64(len(l.arcs)/2+len(rest)+20)
	}
	if price = p.rest[0][0]; math.IsInf(price, 1) {
		return nil, price, work
	}
	var node int32
	values = make([]uint8, len(g.layers))
	for k := range g.layers {
		for _, a := range g.layers[k].arcsOf(node) {
			if p.prices[k][a.value]+p.rest[k+1][a.to] == p.rest[k][node] {
				node, values[k] = a.to, uint8(a.value)
				break
			}
		}
	}
	return values, price, work
}
