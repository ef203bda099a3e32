// Package branch chooses how to split a node: by reliability branching
// (Achterberg, Koch and Martin, "Branching rules revisited") at a fractional LP
// solution, and by plainer rules where there is none.
package branch

import (
	"math"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
)

// reliability is how many observations make a pseudocost trustworthy.
const reliability = 2

// The two children of a candidate.
const down, up = 0, 1

// Child describes one side of a branching.
type Child struct {
	Literal         domain.Literal
	Bound, Estimate float64
	// Distance is how far the literal moves the LP solution; 0 if that says nothing new about pseudocosts.
	Distance float64
}

// candidate is a fractional column, with the gains expected of branching on it.
type candidate struct {
	col      int32
	value    float64
	score    float64
	gain     [2]float64
	bound    [2]float64 // proven for each child
	observed bool       // by strong branching at this node
}

func (c *candidate) literal(direction int) domain.Literal {
	if direction == down {
		return domain.AtMost(c.col, math.Floor(c.value))
	}
	return domain.AtLeast(c.col, math.Ceil(c.value))
}

func (c *candidate) distance(direction int) float64 {
	if direction == down {
		return c.value - math.Floor(c.value)
	}
	return math.Ceil(c.value) - c.value
}

// Brancher chooses branchings at a focus node.
type Brancher struct {
	// RootWork is what the root cost, and NodeIterations the iterations of all nodes' own LPs.
	RootWork, NodeIterations int64
	Record                   work.Record

	node             *focus.Node
	noStrong         bool
	share, allowance float64 // of strong branching; see strongShare
	strongWork       int64
	trials, flat     int // children solved, and those of them that gained nothing
	candidates       []candidate
	unreliable       []*candidate
	snapshot         simplex.Snapshot
}

// New returns a Brancher, which does less strong branching in a heuristic's sub-MIP.
func New(f *focus.Node, off func(string) bool, heuristic bool) *Brancher {
	b := &Brancher{node: f, noStrong: off(StrongBranching), share: strongShare, allowance: strongAllowance, Record: work.Record{Name: StrongBranching}}
	if heuristic {
		b.share, b.allowance = b.share/4, 0
	}
	return b
}

// Observe updates the pseudocosts from the LP that followed a branching on a
// side, which moved it by distance from a solution worth from.
func (b *Brancher) Observe(side domain.Side, distance, from float64, status simplex.Status) {
	f := b.node
	switch status {
	case simplex.Optimal, simplex.IterationLimit:
		f.History.Gained(side, distance, f.LP.Simplex.Objective()-from)
	case simplex.Cutoff:
		f.History.Gained(side, distance, max(f.LP.Simplex.Objective(), f.Cutoff)-from)
		f.History.CutOff(side)
	case simplex.Infeasible:
		f.History.CutOff(side)
	}
}

// Choose returns the children of the current node, the one to plunge into first,
// with the result Branched. Strong branching may instead prune or tighten the
// node. The result is Proceed if no column is fractional within its bounds.
func (b *Brancher) Choose(strong bool) (children [2]Child, result focus.Result) {
	f := b.node
	scorer := f.History.Scorer(len(f.Problem.Integers))
	estimate := b.listCandidates(&scorer)
	if len(b.candidates) == 0 {
		return children, focus.Proceed
	}
	var best *candidate
	b.unreliable = b.unreliable[:0]
	strong = strong && b.mayStrongBranch()
	for k := range b.candidates {
		if c := &b.candidates[k]; strong && f.History.Observations(c.col) < reliability {
			b.unreliable = append(b.unreliable, c)
		} else if best == nil || c.score > best.score {
			best = c
		}
	}
	if len(b.unreliable) > 0 {
		if best, result = b.strongBranch(best, &scorer); result != focus.Proceed {
			return children, result
		}
	}
	estimate -= min(best.gain[down], best.gain[up])
	for direction := range children {
		c := Child{Literal: best.literal(direction), Bound: max(f.Current.Bound, best.bound[direction]), Estimate: estimate + best.gain[direction]}
		if !best.observed {
			c.Distance = best.distance(direction)
		}
		children[direction] = c
	}
	if b.prefersUp(best) {
		children[down], children[up] = children[up], children[down]
	}
	return children, focus.Branched
}

// listCandidates scores the fractional columns by their pseudocosts, and
// returns the estimate of the best solution below the node.
func (b *Brancher) listCandidates(scorer *history.Scorer) float64 {
	f := b.node
	d, x, bound, estimate := f.Domain, f.LP.X, f.Current.Bound, f.LP.Objective
	b.candidates = b.candidates[:0]
	for _, j := range f.Problem.Integers {
		if v := x[j]; v > d.Lower[j] && v < d.Upper[j] && problem.Fractional(v) {
			c := candidate{col: j, value: v, bound: [2]float64{bound, bound}}
			c.gain[down] = c.distance(down) * f.History.Pseudocost(domain.UpperSide(j))
			c.gain[up] = c.distance(up) * f.History.Pseudocost(domain.LowerSide(j))
			c.score = scorer.Score(j, c.gain[down], c.gain[up])
			estimate += min(c.gain[down], c.gain[up])
			b.candidates = append(b.candidates, c)
		}
	}
	f.Meter.Add(int64(len(f.Problem.Integers) + 20*len(b.candidates)))
	return estimate
}

// prefersUp picks the child to plunge into. With an incumbent to beat, it is
// the cheaper one. Until then it is the one that moves on from the root's LP
// solution and implies more bounds (Martin's rule, with inferences).
func (b *Brancher) prefersUp(c *candidate) bool {
	f := b.node
	if !math.IsInf(f.Cutoff, 1) {
		return c.gain[up] <= c.gain[down]
	}
	drift := 0.0
	if f.RootX != nil {
		drift = c.value - f.RootX[c.col]
	}
	upward := (1 + drift) * (f.History.Inferences(domain.LowerSide(c.col)) + tol.Feasibility)
	downward := (1 - drift) * (f.History.Inferences(domain.UpperSide(c.col)) + tol.Feasibility)
	return upward >= downward
}
