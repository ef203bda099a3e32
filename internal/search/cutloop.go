package search

import (
	"math"

	"github.com/fathom-mip/fathom/internal/cuts"
	"github.com/fathom-mip/fathom/internal/simplex"
	"github.com/fathom-mip/fathom/internal/tree"
)

const (
	mostRootRounds, mostLightRounds = 50, 5
	// A round stalls if it adds less than this share to what the rounds have gained so far.
	mostStalls = 3
	// A cut leaves the LP after being slack in so many root rounds, or so many looks in the tree.
	rootCutAge = 2
	// Separation in the tree happens at every so-manyth node, within a share of the work.
	// permanent is the age of a lazy row, which stays in the LP.
	permanent = -1
)

var (
	treeCutInterval = int64(float64(20))
	treeCutShare    = float64(0.05)
	stallShare      = float64(0.01)
	treeCutAge      = int(float64(10))
	poolInterval    = int64(float64(20))
	purge           = float64(0)
	treeGenShare    = float64(0)
	treeGenDepth    = int32(float64(8))
)

// cutState describes the LP's rows beyond the stage's own.
type cutState struct {
	separator *cuts.Separator
	cutIDs    []int64 // ascending, and different in each worker
	cutAges   []int
	cutsAdded int64
	drop      []bool

	treeCutWork, poolWork   int64
	nextAgeing, nextTreeCut int64
}

func (w *worker) cutWork() int64 {
	if w.separator == nil {
		return 0
	}
	return w.separator.Work()
}

func (w *worker) separate(effort cuts.Effort) int {
	if w.separator == nil {
		options := cuts.Options{ImpliedInteger: w.impliedIntegers(), Seed: w.seed, Off: w.run.config.Off, Watch: w.run.config.Watch}
		if w.reduction != nil {
			options.Implications = w.reduction.Implications
		}
		w.separator = cuts.NewSeparator(w.problem, options)
	}
	batch := w.separator.Round(w.lp, w.domain.GlobalLower, w.domain.GlobalUpper, effort)
	if batch == nil || len(batch.Lower) == 0 {
		return 0
	}
	w.run.audit.checkCuts(batch)
	w.addRows(batch, false)
	return len(batch.Lower)
}

func (w *worker) addRows(batch *cuts.Batch, forGood bool) {
	const workerBits = 16
	w.lp.AddRows(&batch.Rows, batch.Lower, batch.Upper)
	age := 0
	if forGood {
		age = permanent
	}
	for range batch.Lower {
		w.cutsAdded++
		w.cutIDs, w.cutAges = append(w.cutIDs, w.cutsAdded<<workerBits|int64(w.id)), append(w.cutAges, age)
	}
}

// keepCuts forgets the cuts for which keep is false.
func (w *worker) keepCuts(keep func(k int) bool) {
	kept := 0
	for k := range w.cutIDs {
		if keep(k) {
			w.cutIDs[kept], w.cutAges[kept] = w.cutIDs[k], w.cutAges[k]
			kept++
		}
	}
	w.cutIDs, w.cutAges = w.cutIDs[:kept], w.cutAges[:kept]
}

// ageCuts counts how long each cut has been slack, returns those older than
// maxAge to the pool, and reports whether there were any.
func (w *worker) ageCuts(maxAge int) bool {
	if len(w.cutIDs) == 0 {
		return false
	}
	rows, dropped := w.problem.NumRows(), false
	w.statuses = w.lp.Basis(w.statuses[:0])
	w.drop = append(w.drop[:0], make([]bool, w.lp.NumRows())...)
	for k, status := range w.statuses[w.lp.NumCols()+rows:] {
		switch {
		case w.cutAges[k] == permanent:
		case status != simplex.Basic:
			w.cutAges[k] = 0
		case w.cutAges[k] < maxAge:
			w.cutAges[k]++
		default:
			w.drop[rows+k], dropped = true, true
			if row := w.lpRow(rows + k); w.separator != nil {
				w.separator.Release(row.Index, row.Value, row.Lower, row.Upper)
			}
		}
	}
	if dropped {
		w.lp.DeleteRows(w.drop)
		w.keepCuts(func(k int) bool { return !w.drop[rows+k] })
	}
	return dropped
}

// cutRoot adds rounds of cuts until the bound stalls, and leaves the LP solved with its tight cuts only.
func (w *worker) cutRoot(root *tree.Node) fate {
	if w.run.off(partCuts) {
		return proceed
	}
	rounds := mostRootRounds
	if w.run.light {
		rounds = mostLightRounds
	}
	first := w.objective
	for stalls := 0; rounds > 0 && stalls < mostStalls && !w.stopped() && !w.wantsRootRestart(); rounds-- {
		before, call := w.objective, w.ledger.begin(partCuts)
		if result := w.settleRoot(root); result != proceed { // bounds may have moved since the LP was solved
			return result
		}
		added := w.separate(cuts.Root)
		call.end(added)
		if added == 0 {
			break
		}
		result := w.settleRoot(root)
		if result == proceed {
			result = w.rootHeuristics(root, func() { w.scheduler.DuringCuts() })
		}
		if result != proceed {
			return result
		}
		w.upkeep()
		if stalls++; w.objective-before > stallShare*(w.objective-first)+1e-9*math.Abs(w.objective) {
			stalls = 0
		}
		w.ageCuts(rootCutAge)
	}
	if result := w.settleRoot(root); result != proceed {
		return result
	}
	dropped := w.ageCuts(0)
	if purge > 0 && w.objective-first <= purge*min(w.cutoff-first, 0.1*math.Abs(first))+1e-9*math.Abs(first) {
		dropped = w.dropLongCuts() || dropped
	}
	if !dropped {
		return proceed
	}
	return w.settleRoot(root)
}

// dropLongCuts deletes the cuts that are longer than the problem's mean row.
func (w *worker) dropLongCuts() bool {
	rows := w.problem.NumRows()
	w.drop = append(w.drop[:0], make([]bool, w.lp.NumRows())...)
	for k, age := range w.cutAges {
		index, _ := w.lp.Row(rows + k)
		w.drop[rows+k] = age != permanent && len(index)*rows > w.problem.NumNonzeros()
	}
	w.lp.DeleteRows(w.drop)
	w.keepCuts(func(k int) bool { return !w.drop[rows+k] })
	return true
}

// separateInTree now and then ages the LP's cuts, checks the pool, and near the
// root generates new cuts, each within a share of the work.
func (w *worker) separateInTree(n *tree.Node, round int) fate {
	if round > 0 || w.run.off(partCuts) {
		return proceed
	}
	if w.nodes >= w.nextAgeing {
		w.nextAgeing = w.nodes + treeCutInterval
		if w.ageCuts(treeCutAge) {
			return resolve
		}
	}
	call, before := w.ledger.begin(partTreeCuts), w.work()
	effort, account := cuts.Pool, &w.poolWork
	switch budget := float64(before - w.rootWork + w.run.spent.work); {
	case w.run.off(partTreeCuts) || w.run.light:
		return proceed
	case n.Depth <= treeGenDepth && float64(w.treeCutWork) < treeGenShare*budget:
		effort, account = cuts.Tree, &w.treeCutWork
	case float64(w.poolWork) > treeCutShare*budget || w.nodes < w.nextTreeCut:
		return proceed
	}
	w.nextTreeCut = w.nodes + poolInterval
	added := w.separate(effort)
	*account += w.work() - before
	call.end(added)
	if added == 0 {
		return proceed
	}
	return resolve
}
