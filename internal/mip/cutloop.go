package mip

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	mostRootRounds, mostLightRounds = 60, 5
	// A round stalls if it gains less than stallShare of what the rounds have gained
	// so far, plus gapShare of the gap that remains if they have yet to pay. The
	// rounds end after mostStalls in a row, those of short cuts counting half.
	stallShare, gapShare = 0.01, 0.007
	mostStalls           = 3
	// Without a good incumbent, the gap is guessed to be this share of the bound.
	guessedGap = 0.2
	// Cuts make a simplex iteration two or three times dearer, which they repay
	// only if they close about this share of the gap.
	payingShare = 0.1
	// New cuts are sought in the tree if the root's closed decisiveShare of the gap,
	// once it has treeCutNodes nodes, and down to treeCutDepth.
	decisiveShare = 0.4
	treeCutNodes  = 500
	treeCutDepth  = 10
	// Seeking cuts and checking the pool each get a share of the work.
	treeCutShare, poolShare = 0.05, 0.03
	// The LP's cuts are aged, and the pool is checked, at every so-manyth node.
	ageingInterval, poolInterval = 20, 10
	// A cut leaves the LP after being slack in so many root rounds, or so many looks in the tree.
	rootCutAge, treeCutAge = 2, 10
)

// cutRecord is what the cuts have cost and gained.
type cutRecord struct {
	// uncut and cut are the root's LP bound before and after the rounds.
	uncut, cut float64
	rounds     int
	// mirrored is whether symmetries have been sought for the separator.
	mirrored bool
	// gapAtStop is the gap for which the rounds were judged to stall, or zero.
	gapAtStop float64

	treeCutWork, poolWork   int64
	nextAgeing, nextTreeCut int64
}

// gapLeft guesses how far a bound is from the optimum.
func (w *worker) gapLeft(bound float64) float64 {
	return min(w.cutoff-bound, guessedGap*max(math.Abs(bound), math.Abs(bound+w.problem.Offset)))
}

// cutsClosed reports whether the root's cuts closed more than a share of the gap.
func (w *worker) cutsClosed(share float64) bool {
	gain := w.cut - w.uncut
	return gain > share*(gain+w.gapLeft(w.cut))+tol.Epsilon*math.Abs(w.cut)
}

// cutRoot adds rounds of cuts until the bound stalls, and leaves the LP solved with its tight cuts only.
func (w *worker) cutRoot(root *tree.Node) fate {
	if w.run.off(partCuts) {
		return proceed
	}
	if w.rounds == 0 {
		w.uncut, w.cut = w.objective, w.objective
	}
	most := mostRootRounds
	if w.run.light {
		most = mostLightRounds
	}
	w.gapAtStop = 0
	for stalls := 0; w.rounds < most && !w.stopped() && !w.wantsRootRestart(); {
		before, effort := w.objective, sepa.Root
		if stalls > 0 && w.cutsClosed(decisiveShare) && !w.run.light {
			effort = sepa.Thorough
		}
		batch, result := w.cutRound(root, effort)
		if result != proceed {
			return result
		}
		if batch.count == 0 {
			break
		}
		w.cut = w.objective
		surplus := w.cut - before - stallShare*(w.cut-w.uncut) - tol.Epsilon*math.Abs(w.cut)
		gap := w.gapLeft(w.cut)
		switch {
		case surplus > gapShare*gap, surplus > 0 && w.cutsClosed(payingShare):
			stalls = 0
		case w.sweeps(batch):
			w.mirrorCuts()
		case !w.longerThanRows(batch) && !w.cutsClosed(payingShare):
			stalls++ // short cuts cost little, and may move the bound only together
		default:
			stalls += 2
		}
		if stalls >= 2*mostStalls {
			if surplus > 0 {
				w.gapAtStop = gap
			}
			break
		}
		w.ageCuts(rootCutAge)
	}
	result := w.settleRoot(root)
	if w.cut = w.objective; result != proceed || !w.ageCuts(0) {
		return result
	}
	return w.settleRoot(root)
}

// sweeps reports whether an early batch has many short cuts for the problem's
// size. A problem of many like parts needs such cuts in all before its bound moves.
func (w *worker) sweeps(batch batchSize) bool {
	const earlyRounds, leastCount, rowsPerCut, shortCut = 12, 30, 8, 8
	rows := w.problem.NumRows()
	return w.rounds <= earlyRounds && batch.count >= leastCount+rows/rowsPerCut && batch.entries <= shortCut*batch.count
}

// mirrorCuts lets the separator use the problem's symmetries, if it has any.
func (w *worker) mirrorCuts() {
	if w.mirrored {
		return
	}
	w.mirrored = true
	if w.detectSymmetry(); w.group != nil {
		w.separator.Mirror(w.group)
	}
}

// cutRound adds one batch of cuts at the root and solves the LP.
func (w *worker) cutRound(root *tree.Node, effort sepa.Effort) (added batchSize, result fate) {
	if result = w.settleRoot(root); result != proceed { // bounds may have moved since the LP was solved
		return added, result
	}
	w.rounds++
	call := w.ledger.begin(partCuts)
	added = w.separate(effort)
	if call.end(added.count); added.count == 0 {
		return added, proceed
	}
	if result = w.settleRoot(root); result == proceed {
		result = w.rootHeuristics(root, func() { w.scheduler.DuringCuts() })
	}
	if result == proceed {
		w.upkeep()
	}
	return added, result
}

// reviewCuts follows the root's heuristics, which have shown how wide the gap
// is. If it is much narrower than was thought the rounds go on, and if the cuts
// closed little of it the long ones leave the LP.
func (w *worker) reviewCuts(root *tree.Node) fate {
	if 2*w.gapLeft(w.objective) < w.gapAtStop {
		if result := w.cutRoot(root); result != proceed {
			return result
		}
	}
	if w.cutsClosed(payingShare) || !w.dropLongCuts() {
		return proceed
	}
	return w.settleRoot(root)
}

// separateInTree now and then ages the LP's cuts, checks the pool, and near the
// top of a large tree seeks new cuts.
func (w *worker) separateInTree(n *tree.Node) fate {
	if w.passes > 0 || w.run.off(partCuts) {
		return proceed
	}
	if w.nodes >= w.nextAgeing {
		w.nextAgeing = w.nodes + ageingInterval
		if w.ageCuts(treeCutAge) {
			return resolve
		}
	}
	if w.run.light || !w.cutsClosed(payingShare) || w.run.off(partTreeCuts) {
		return proceed
	}
	before := w.work()
	effort, account := sepa.Pool, &w.poolWork
	switch {
	case w.nodes >= treeCutNodes && n.Depth <= treeCutDepth && float64(w.treeCutWork) < treeCutShare*float64(before) && w.cutsClosed(decisiveShare):
		effort, account = sepa.Tree, &w.treeCutWork
	case w.nodes < w.nextTreeCut || float64(w.poolWork) > poolShare*float64(before):
		return proceed
	}
	w.nextTreeCut = w.nodes + poolInterval
	call := w.ledger.begin(partTreeCuts)
	added := w.separate(effort).count
	*account += w.work() - before
	if call.end(added); added == 0 {
		return proceed
	}
	return resolve
}
