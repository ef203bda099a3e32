package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/tol"
)

// StrongBranching is its name as a part, and as a source of solutions.
const StrongBranching = "strong-branching"

const (
	// lookahead is how many candidates in a row may fail to beat the best before strong branching stops.
	lookahead = 4
	// Strong branching may take this share of the other work, after an allowance
	// of so many times the work of the root.
	strongShare     = 0.25
	strongAllowance = 0.5
	// Until there is a solution depth matters more, so of an allowance beyond seekingWork only seekingShare counts.
	seekingWork, seekingShare = 3e7, 0.25
	// While trials gain nothing the share falls towards leastTelling of that, after about doubt of them.
	leastTelling, doubt = 0.15, 4
	// A trial may take this share of a node's mean iterations, within these limits.
	trialShare                                = 0.5
	leastTrialIterations, mostTrialIterations = 10, 500
)

func (b *Brancher) mayStrongBranch() bool {
	allowed := b.share*float64(b.node.Work()-b.strongWork) + b.allowance*float64(b.RootWork)
	// Under dual degeneracy children gain nothing, and tell nothing (Gamrath, Berthold and Salvagnin).
	allowed *= min(1, leastTelling+2*float64(b.trials-b.flat+doubt)/float64(b.trials+2*doubt))
	if !b.node.Solved() && allowed > seekingWork {
		allowed = seekingWork + (allowed-seekingWork)*seekingShare
	}
	return !b.noStrong && float64(b.strongWork) <= allowed
}

// strongBranch tries the unreliable candidates in order of score. A child that
// proves infeasible tightens the node instead.
func (b *Brancher) strongBranch(best *candidate, scorer *history.Scorer) (*candidate, focus.Result) {
	f, n := b.node, b.node.Current
	slices.SortFunc(b.unreliable, func(a, b *candidate) int { return cmp.Or(cmp.Compare(b.score, a.score), int(a.col-b.col)) })
	if best != nil && best.score > b.unreliable[0].score {
		return best, focus.Proceed
	}
	call, since, deduced := b.Record.Begin(), len(f.Domain.Trail), len(f.Deduced)
	f.LP.Sync()
	f.LP.Simplex.Save(&b.snapshot)
	iterations := min(max(int(trialShare*float64(b.NodeIterations/max(f.Count, 1))), leastTrialIterations), mostTrialIterations)
	if n.Parent == nil {
		iterations = min(max(iterations, int(f.LP.Simplex.Iterations()/20)), mostTrialIterations)
	}
	idle := 0
	for _, c := range b.unreliable {
		if best != nil && (idle >= lookahead || !b.mayStrongBranch() || f.Stopped()) {
			break
		}
		before := f.Work()
		alive := b.try(c, down, iterations) && b.try(c, up, iterations)
		b.strongWork += f.Work() - before
		if n.Bound = max(n.Bound, min(c.bound[down], c.bound[up])); !alive || n.Bound > f.Cutoff {
			break
		}
		c.observed, c.score = true, scorer.Score(c.col, c.gain[down], c.gain[up])
		if idle++; best == nil || c.score > best.score {
			best, idle = c, 0
		}
	}
	call.End(len(f.Deduced) - deduced)
	result := f.Reconcile(since)
	if n.Bound > f.Cutoff {
		result = focus.Pruned
	} else if result == focus.Proceed && (best == nil || len(f.Deduced) > deduced) {
		result = focus.Resolve
	}
	return best, result
}

// try solves one child of a candidate for a few iterations. If the child holds
// nothing, it moves the node to the other side and returns false.
func (b *Brancher) try(c *candidate, direction, iterations int) bool {
	f := b.node
	d, lp, l := f.Domain, f.LP, c.literal(direction)
	level, before := d.Level(), len(d.Trail)
	d.Open()
	alive := d.Assume(l) && f.Propagate()
	f.History.Tried(l.Side, len(d.Trail)-before)
	if alive {
		status := lp.Run(iterations)
		b.Observe(l.Side, c.distance(direction), lp.Objective, status)
		switch status {
		case simplex.Optimal:
			c.bound[direction] = max(c.bound[direction], lp.Simplex.Objective())
			c.gain[direction] = lp.Simplex.Objective() - lp.Objective
			if x := lp.Simplex.X(); f.Problem.IsIntegral(x) {
				f.Try(x, shared.LPOptimum, StrongBranching)
			}
			alive = c.bound[direction] <= f.Cutoff
		case simplex.IterationLimit:
			c.gain[direction] = lp.Simplex.Objective() - lp.Objective
		case simplex.Infeasible, simplex.Cutoff:
			f.LearnFromLP(status)
			alive = false
		}
		if b.trials++; alive && c.gain[direction] <= tol.Feasibility*max(math.Abs(lp.Objective), f.Problem.LeastCost) {
			b.flat++
		}
		lp.Restore(&b.snapshot)
	} else {
		f.History.CutOff(l.Side)
	}
	d.Backtrack(level)
	if !alive {
		f.Deduce(l.Not(), "strong branching")
	}
	return alive
}
