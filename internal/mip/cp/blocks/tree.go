package blocks

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/lcg"
	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// fractionsPerStep is how many fractional values a dive has for each that it rounds in one step.
	fractionsPerStep = 20
	// diveDepth is the part of the gap that a dive may use up before the best open node has its turn.
	diveDepth = 0.3
	mostNodes = 200_000
	// provingSpell is the number of nodes for which the search of the whole problem dives, or does not, in turn.
	provingSpell = 40
)

// node is its parent's restrictions and one more.
type node struct {
	parent *node
	restriction
	depth int
	bound float64
}

// Tree is a branch-and-price search. It dives by rounding the values that are
// nearly taken, several at a time, and leaves a node for the other side of each.
type Tree struct {
	*master
	rng     *rand.Rand
	base    []restriction
	current *node
	open    []*node
	solving bool
	// unresolved is the least bound of a node that could be neither solved nor divided.
	unresolved float64
	// Nodes counts the nodes that have been solved.
	Nodes int
	// Dived says that a dive has come to its end.
	Dived bool
}

// NewTree returns a search of the whole problem, whose diagrams must all be built.
func (d *Decomposition) NewTree(meter *work.Meter, seed uint64) *Tree {
	t := &Tree{master: d.newMaster(meter), rng: rand.New(rand.NewPCG(seed, 3))}
	t.restart(nil)
	return t
}

func (t *Tree) restart(base []restriction) {
	t.base, t.open, t.solving, t.unresolved, t.Nodes = base, nil, false, math.Inf(1), 0
	t.current = &node{restriction: restriction{values: math.MaxUint64}, bound: math.Inf(-1)}
}

// Around restarts the search in a neighbourhood of a point of the model: a share
// of the blocks is free, or that share of the layers of all blocks.
func (t *Tree) Around(point []int32, share float64, byBlocks bool) {
	var base []restriction
	from := min(max(t.rng.Float64()-share/2, 0), 1-share)
	for rank, b := range t.rng.Perm(len(t.blocks)) {
		layers := t.blocks[b].layers
		for k, l := range layers {
			at := (float64(k) + 0.5) / float64(len(layers))
			if !l.decided || byBlocks && float64(rank) < max(2, share*float64(len(t.blocks))) || !byBlocks && from <= at && at <= from+share {
				continue
			}
			u := &t.units[l.unit]
			value := int(u.v.In(point) - u.lower)
			if u.options != nil {
				value = slices.IndexFunc(u.options, func(l lcg.Lit) bool { return l.In(point) })
			}
			if value >= 0 {
				base = append(base, restriction{block: int32(b), layer: int32(k), values: 1 << value})
			}
		}
	}
	t.restart(base)
}

// Done reports whether no node is left to solve.
func (t *Tree) Done() bool { return t.current == nil && len(t.open) == 0 }

// Bound returns a lower bound on the cost of the solutions within the last limit.
func (t *Tree) Bound() float64 {
	bound := t.unresolved
	if t.current != nil {
		bound = min(bound, t.current.bound)
	}
	for _, n := range t.open {
		bound = min(bound, n.bound)
	}
	t.work += int64(len(t.open))
	return bound
}

// Step does one round of column generation, in the search for Σ Costs ≤ limit.
// It passes the blocks' values to offer where they are whole, which returns the new limit.
func (t *Tree) Step(limit int64, offer func(hints []lcg.Lit) int64) {
	most, _ := t.dearest()
	cutoff := float64(min(limit, most))
	if t.current == nil {
		t.Dived = true
		if t.current = t.takeBest(cutoff); t.current == nil {
			return
		}
	}
	n := t.current
	if !t.solving {
		restrictions := slices.Clone(t.base)
		for at := n; at != nil; at = at.parent {
			restrictions = append(restrictions, at.restriction)
		}
		t.restrict(restrictions, n.bound)
	}
	outcome := t.round()
	n.bound = math.Ceil(t.bound)
	// Once the bound has reached the LP's value, rounded up, more columns cannot raise it.
	if t.solving = outcome == grown && n.bound < t.value-1e-6 && n.bound <= cutoff; t.solving {
		return
	}
	t.Nodes++
	t.current = nil
	if outcome == empty || n.bound > cutoff {
		return
	}
	fractions, hints := t.inspect()
	total := t.totalValue
	switch {
	case outcome == failed || len(t.open) > mostNodes:
		t.unresolved = min(t.unresolved, n.bound)
	case len(fractions) == 0:
		if n.bound <= float64(min(offer(hints), most)) {
			t.unresolved = min(t.unresolved, n.bound)
		}
	case math.Abs(total-math.Round(total)) > 0.01 && total < float64(t.limits[t.total]) && -total < float64(t.limits[t.total+1]):
		whole := int64(math.Floor(total))
		t.open = append(t.open, &node{n, restriction{block: onLink, layer: int32(t.total), limit: whole}, n.depth + 1, n.bound})
		t.current = &node{n, restriction{block: onLink, layer: int32(t.total + 1), limit: -whole - 1}, n.depth + 1, n.bound}
	case limit < most && t.Nodes > 1 && n.bound > t.Bound()+diveDepth*(cutoff-t.Bound()),
		t.base == nil && t.Dived && t.Nodes/provingSpell%2 == 1:
		// For a proof both sides should move, so this branches on an even split.
		even := slices.MinFunc(fractions, func(a, b fraction) int { return cmp.Compare(math.Abs(a.weight-0.5), math.Abs(b.weight-0.5)) })
		taken := t.divide(n, []fraction{even})
		t.open = append(t.open, taken)
	default:
		t.current = t.divide(n, fractions[:1+len(fractions)/fractionsPerStep])
	}
}

// takeBest removes the node with the least bound. Of several it takes the deepest or, now and then, any.
func (t *Tree) takeBest(cutoff float64) *node {
	t.open = slices.DeleteFunc(t.open, func(n *node) bool { return n.bound > cutoff })
	if len(t.open) == 0 {
		return nil
	}
	best, ties, anyone := 0, 0, t.rng.IntN(4) == 0
	for k, n := range t.open {
		switch b := t.open[best]; {
		case n.bound < b.bound:
			best, ties = k, 1
		case n.bound == b.bound:
			if ties++; anyone && t.rng.IntN(ties) == 0 || !anyone && n.depth >= b.depth {
				best = k
			}
		}
	}
	t.work += int64(4 * len(t.open))
	n := t.open[best]
	t.open = slices.Delete(t.open, best, best+1)
	return n
}

// fraction is the value that the LP gives most weight in a layer where it mixes several.
type fraction struct {
	restriction
	weight float64
}

// inspect returns the LP's fractions, the heaviest first, and literals for the heaviest value of each layer.
func (t *Tree) inspect() (fractions []fraction, hints []lcg.Lit) {
	used := make([][]*column, len(t.blocks))
	for _, c := range t.active {
		if c.weight > 1e-7 {
			used[c.block] = append(used[c.block], c)
		}
	}
	for b, columns := range used {
		for k, l := range t.blocks[b].layers {
			var weights [mostValues]float64
			var best uint8
			mixed := false
			for _, c := range columns {
				if weights[c.values[k]] += c.weight; weights[c.values[k]] > weights[best] {
					best = c.values[k]
				}
				mixed = mixed || c.values[k] != columns[0].values[k]
			}
			if !l.decided {
				continue
			}
			if mixed {
				fractions = append(fractions, fraction{restriction{block: int32(b), layer: int32(k), values: 1 << best}, weights[best] + 0.02*t.rng.Float64()})
			}
			if u := &t.units[l.unit]; u.options != nil {
				hints = append(hints, u.options[best])
			} else {
				hints = append(hints, u.v.AtLeast(u.lower+int32(best)), u.v.AtMost(u.lower+int32(best)))
			}
		}
		t.work += int64(len(t.blocks[b].layers) * (30 + 2*len(columns)))
	}
	slices.SortStableFunc(fractions, func(a, b fraction) int { return cmp.Compare(b.weight, a.weight) })
	return fractions, hints
}

// divide returns the node in which all the fractions are rounded up, and leaves one open for each that is the first not to be.
func (t *Tree) divide(n *node, fractions []fraction) *node {
	for _, f := range fractions {
		t.open = append(t.open, &node{n, restriction{block: f.block, layer: f.layer, values: ^f.values}, n.depth + 1, n.bound})
		n = &node{n, f.restriction, n.depth + 1, n.bound}
	}
	return n
}
