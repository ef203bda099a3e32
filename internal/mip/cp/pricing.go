package cp

import (
	"github.com/fathom-mip/fathom/internal/mip/cp/blocks"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

// nodesPerVisit is the size of a search by branch-and-price in a neighbourhood.
const nodesPerVisit = 40

// pricer builds the blocks' diagrams, and then runs branch-and-price.
type pricer struct {
	*Solver
	blocks *blocks.Decomposition
	tree   *blocks.Tree
}

func (p *pricer) weight() float64 {
	if p.tree != nil && p.tree.Done() {
		return 0
	}
	return 1
}

func (p *pricer) run(int64) int64 {
	before := p.blocks.Work()
	if p.tree == nil {
		more, ok := p.blocks.Build()
		if p.done = !ok; ok {
			p.yield.preparing = true
		}
		if ok && !more {
			p.tree = p.blocks.NewTree(p.Meter.Fork(), p.Seed)
			p.add(&repricer{pricer: p, sizes: [2]float64{0.3, 0.3}})
		}
		return p.blocks.Work() - before
	}
	used := p.step(p.tree)
	p.raiseCost(p.tree.Bound())
	p.yield.preparing = !p.tree.Dived && !p.tree.Done()
	return used + p.blocks.Work() - before
}

// step advances a tree, and returns the work of completing what it found.
func (p *pricer) step(tree *blocks.Tree) (used int64) {
	tree.Step(p.limit, func(hints []lcg.Lit) int64 {
		_, used = p.complete(hints, "branch-and-price")
		return p.limit
	})
	return used
}

// repricer runs branch-and-price around the best solution, with a few blocks free or a stretch of all.
type repricer struct {
	*pricer
	around          *blocks.Tree
	kind            int
	sizes           [2]float64
	used, successAt int64
}

func (r *repricer) weight() float64 {
	if !r.solved || !r.tree.Dived && !r.tree.Done() {
		return 0
	}
	return 0.3 + fading(r.used, r.successAt, 50*turn)
}

func (r *repricer) run(int64) int64 {
	before, limit := r.blocks.Work(), r.limit
	if fresh := r.around == nil; fresh || r.around.Done() || r.around.Nodes > nodesPerVisit {
		if fresh {
			r.around = r.blocks.NewTree(r.Meter.Fork(), r.Seed+1)
		} else if r.around.Done() {
			r.sizes[r.kind] = min(r.sizes[r.kind]*1.1, 0.9)
		} else {
			r.sizes[r.kind] /= 1.2
		}
		r.kind = 1 - r.kind
		r.around.Around(r.guide, r.sizes[r.kind], r.kind == 0)
	}
	used := r.step(r.around) + r.blocks.Work() - before
	if r.used += used; r.limit < limit {
		r.successAt = r.used
	}
	return used
}
