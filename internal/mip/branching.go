package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/branch"
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	// reliability is how many observations make a pseudocost trustworthy.
	reliability = 2
	// lookahead is how many candidates in a row may fail to beat the best before strong branching stops.
	lookahead = 4
	// Strong branching may take this share of the other work, after an allowance
	// of so many times the work of the root.
	strongShare     = 0.25
	strongAllowance = 0.5
	// A trial may take this share of a node's mean iterations, within these limits.
	trialShare                                = 0.5
	leastTrialIterations, mostTrialIterations = 10, 500
)

// The two children of a candidate.
const down, up = 0, 1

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

type branching struct {
	candidates           []candidate
	unreliable           []*candidate
	snapshot             simplex.Snapshot
	strongWork, rootWork int64
}

// observeBranching updates the pseudocosts from a node's first LP.
func (w *worker) observeBranching(n *tree.Node, status simplex.Status) {
	w.observe(n.Branch.Side, float64(n.Distance), n.Parent.Objective, status)
}

func (w *worker) observe(side domain.Side, distance, from float64, status simplex.Status) {
	switch status {
	case simplex.Optimal, simplex.IterationLimit:
		w.history.Gained(side, distance, w.lp.Objective()-from)
	case simplex.Cutoff:
		w.history.Gained(side, distance, max(w.lp.Objective(), w.cutoff)-from)
		w.history.CutOff(side)
	case simplex.Infeasible:
		w.history.CutOff(side)
	}
}

// branch chooses a column by reliability branching (Achterberg, Koch and
// Martin, "Branching rules revisited") and makes the children.
func (w *worker) branch(n *tree.Node) fate {
	scorer := w.history.Scorer()
	estimate := w.listCandidates(n, &scorer)
	if len(w.candidates) == 0 { // the LP holds fractional values just outside the bounds
		return w.settleIntegral(n)
	}
	var best *candidate
	w.unreliable = w.unreliable[:0]
	strong := w.passes < mostPasses && w.mayStrongBranch()
	for k := range w.candidates {
		if c := &w.candidates[k]; strong && w.history.Observations(c.col) < reliability {
			w.unreliable = append(w.unreliable, c)
		} else if best == nil || c.score > best.score {
			best = c
		}
	}
	if len(w.unreliable) > 0 {
		var result fate
		if best, result = w.strongBranch(n, best, &scorer); result != proceed {
			return result
		}
	}
	var children [2]child
	estimate -= min(best.gain[down], best.gain[up])
	for direction := range children {
		c := child{literal: best.literal(direction), bound: max(n.Bound, best.bound[direction]), estimate: estimate + best.gain[direction]}
		if !best.observed {
			c.distance = best.distance(direction)
		}
		children[direction] = c
	}
	if w.prefersUp(best) {
		children[down], children[up] = children[up], children[down]
	}
	return w.makeChildren(n, children)
}

// listCandidates scores the fractional columns by their pseudocosts, and
// returns the estimate of the best solution below the node.
func (w *worker) listCandidates(n *tree.Node, scorer *branch.Scorer) float64 {
	d, estimate := w.domain, w.objective
	w.candidates = w.candidates[:0]
	for _, j := range w.integers {
		if v := w.x[j]; v > d.Lower[j] && v < d.Upper[j] && fractional(v) {
			c := candidate{col: j, value: v, bound: [2]float64{n.Bound, n.Bound}}
			c.gain[down] = c.distance(down) * w.history.Pseudocost(domain.UpperSide(j))
			c.gain[up] = c.distance(up) * w.history.Pseudocost(domain.LowerSide(j))
			c.score = scorer.Score(j, c.gain[down], c.gain[up])
			estimate += min(c.gain[down], c.gain[up])
			w.candidates = append(w.candidates, c)
		}
	}
	w.extraWork += int64(len(w.integers) + 20*len(w.candidates))
	return estimate
}

// prefersUp picks the child to plunge into. With an incumbent to beat, it is
// the cheaper one. Until then it is the one that moves on from the root's LP
// solution and implies more bounds (Martin's rule, with inferences).
func (w *worker) prefersUp(c *candidate) bool {
	if !math.IsInf(w.cutoff, 1) {
		return c.gain[up] <= c.gain[down]
	}
	drift := 0.0
	if w.rootX != nil {
		drift = c.value - w.rootX[c.col]
	}
	upward := (1 + drift) * (w.history.Inferences(domain.LowerSide(c.col)) + tol.Feasibility)
	downward := (1 - drift) * (w.history.Inferences(domain.UpperSide(c.col)) + tol.Feasibility)
	return upward >= downward
}

func (w *worker) mayStrongBranch() bool {
	share, allowance := strongShare, strongAllowance
	if w.run.light {
		share, allowance = share/4, 0
	}
	return !w.run.off(partStrongBranching) &&
		float64(w.strongWork) <= share*float64(w.work()-w.strongWork)+allowance*float64(w.rootWork)
}

// strongBranch tries the unreliable candidates in order of score. A child that
// proves infeasible tightens the node instead.
func (w *worker) strongBranch(n *tree.Node, best *candidate, scorer *branch.Scorer) (*candidate, fate) {
	slices.SortFunc(w.unreliable, func(a, b *candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), int(a.col-b.col)) })
	if best != nil && best.score > w.unreliable[0].score {
		return best, proceed
	}
	call, since, deduced := w.ledger.begin(partStrongBranching), len(w.domain.Trail), len(w.deduced)
	w.syncLP()
	w.lp.Save(&w.snapshot)
	iterations := min(max(int(trialShare*float64(w.nodeIterations/max(w.nodes, 1))), leastTrialIterations), mostTrialIterations)
	if n.Parent == nil {
		iterations = min(max(iterations, int(w.lp.Iterations()/20)), mostTrialIterations)
	}
	idle := 0
	for _, c := range w.unreliable {
		if best != nil && (idle >= lookahead || !w.mayStrongBranch() || w.stopped()) {
			break
		}
		before := w.work()
		alive := w.try(c, down, iterations) && w.try(c, up, iterations)
		w.strongWork += w.work() - before
		if n.Bound = max(n.Bound, min(c.bound[down], c.bound[up])); !alive || n.Bound > w.cutoff {
			break
		}
		c.observed, c.score = true, scorer.Score(c.col, c.gain[down], c.gain[up])
		if idle++; best == nil || c.score > best.score {
			best, idle = c, 0
		}
	}
	call.end(len(w.deduced) - deduced)
	result := w.reconcile(since)
	if n.Bound > w.cutoff {
		result = closed
	} else if result == proceed && (best == nil || len(w.deduced) > deduced) {
		result = resolve
	}
	return best, result
}

// try solves one child of a candidate for a few iterations. If the child holds
// nothing, it moves the node to the other side and returns false.
func (w *worker) try(c *candidate, direction, iterations int) bool {
	d, l := w.domain, c.literal(direction)
	level, before := d.Level(), len(d.Trail)
	d.Open()
	alive := d.Assume(l) && w.propagate()
	w.history.Tried(l.Side, len(d.Trail)-before)
	if alive {
		status := w.runLP(iterations)
		w.observe(l.Side, c.distance(direction), w.objective, status)
		switch status {
		case simplex.Optimal:
			c.bound[direction] = max(c.bound[direction], w.lp.Objective())
			c.gain[direction] = w.lp.Objective() - w.objective
			if x := w.lp.X(); w.integral(x) {
				w.consider(x, true, sourceStrongBranching)
			}
			alive = c.bound[direction] <= w.cutoff
		case simplex.IterationLimit:
			c.gain[direction] = w.lp.Objective() - w.objective
		case simplex.Infeasible, simplex.Cutoff:
			w.learnFromLP(status)
			alive = false
		}
		w.lp.Restore(&w.snapshot)
		w.lp.SetCutoff(w.cutoff)
	} else {
		w.history.CutOff(l.Side)
	}
	d.Backtrack(level)
	if !alive {
		w.deduce(l.Not(), "strong branching")
	}
	return alive
}
