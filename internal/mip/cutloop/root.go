package cutloop

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/mip/symmetry"
	"github.com/fathom-mip/fathom/internal/tol"
)

const (
	mostRootRounds, mostPatientRounds, mostHeuristicRounds = 60, 150, 5
	// A round stalls if it gains less than stallShare of what the rounds have gained
	// so far, plus gapShare of the gap that remains if they have yet to pay. The
	// rounds end after mostStalls in a row, those of short cuts counting half.
	stallShare, gapShare = 0.01, 0.007
	mostStalls           = 3
	// A patient loop has this in place of stallShare.
	patientStallShare = 0.001
	// Heuristics rest while a round gains this share of the bound.
	risingShare = 0.004
)

// Root is what the rounds need from the search around them.
type Root struct {
	// Settle solves the root's LP, and draws its conclusions.
	Settle func() focus.Result
	// AfterRound runs what is due between two rounds.
	AfterRound func() focus.Result
	// Interrupted reports whether a limit or a restart ends the rounds.
	Interrupted func() bool
	// Symmetry returns the problem's symmetries, or nil.
	Symmetry func() *symmetry.Group
}

// AtRoot adds rounds of cuts until the bound stalls, and leaves the LP solved with its tight cuts only.
func (l *Loop) AtRoot(root Root) focus.Result {
	if l.noCuts {
		return focus.Proceed
	}
	lp := l.node.LP
	if l.rounds == 0 {
		l.uncut, l.cut = lp.Objective, lp.Objective
	}
	most, share := mostRootRounds, stallShare
	if l.heuristic {
		most = mostHeuristicRounds
	} else if l.guess == patientGap {
		most, share = mostPatientRounds, patientStallShare
	}
	l.gapAtStop = 0
	defer func() { l.node.Store.Rising = false }()
	for stalls := 0; l.rounds < most && !root.Interrupted(); {
		before, effort := lp.Objective, sepa.Root
		if stalls > 0 && l.closed(decisiveShare) && !l.heuristic {
			effort = sepa.Thorough
		}
		batch, result := l.round(root, effort)
		if result != focus.Proceed {
			return result
		}
		if batch.count == 0 {
			break
		}
		l.cut = lp.Objective
		surplus := l.cut - before - share*(l.cut-l.uncut) - tol.Epsilon*math.Abs(l.cut)
		gap := l.gapLeft(l.cut)
		switch {
		case surplus > gapShare*gap, surplus > 0 && l.closed(payingShare):
			stalls = 0
		case l.sweeps(batch):
			l.useSymmetry(root)
		case !l.longerThanRows(batch) && !l.closed(payingShare):
			stalls++ // short cuts cost little, and may move the bound only together
		default:
			stalls += 2
		}
		if stalls >= 2*mostStalls {
			if surplus > 0 {
				l.gapAtStop = gap
			}
			break
		}
		lp.AgeCuts(rootCutAge)
	}
	result := root.Settle()
	if l.cut = lp.Objective; result != focus.Proceed || !lp.AgeCuts(0) {
		return result
	}
	return root.Settle()
}

// round adds one batch of cuts and solves the LP.
func (l *Loop) round(root Root, effort sepa.Effort) (added batchSize, result focus.Result) {
	if result = root.Settle(); result != focus.Proceed { // bounds may have moved since the LP was solved
		return added, result
	}
	l.rounds++
	before := l.node.LP.Objective
	if added = l.separate(effort, &l.atRoot); added.count == 0 {
		return added, focus.Proceed
	}
	if result = root.Settle(); result == focus.Proceed {
		f := l.node
		f.Store.Rising = !l.heuristic && f.LP.Objective-before > risingShare*math.Abs(f.LP.Objective+f.Problem.Offset)
		result = root.AfterRound()
	}
	return added, result
}

// sweeps reports whether an early batch has many short cuts for the problem's
// size. A problem of many like parts needs such cuts in all before its bound moves.
func (l *Loop) sweeps(batch batchSize) bool {
	const earlyRounds, leastCount, rowsPerCut, shortCut = 12, 30, 8, 8
	rows := l.node.Problem.NumRows()
	return l.rounds <= earlyRounds && batch.count >= leastCount+rows/rowsPerCut && batch.entries <= shortCut*batch.count
}

// useSymmetry lets the separator add the symmetric images of its cuts, if the problem has any.
func (l *Loop) useSymmetry(root Root) {
	if l.symmetric {
		return
	}
	l.symmetric = true
	if group := root.Symmetry(); group != nil {
		l.separator.UseSymmetry(group)
	}
}

// Review follows the root's heuristics, which have shown how wide the gap is.
// If it is much narrower than was thought the rounds go on, and if the cuts
// closed little of it the long ones leave the LP.
func (l *Loop) Review(root Root) focus.Result {
	lp := l.node.LP
	if 2*l.gapLeft(lp.Objective) < l.gapAtStop {
		if result := l.AtRoot(root); result != focus.Proceed {
			return result
		}
	}
	if l.closed(payingShare) || !lp.DropCuts(func(length int) bool { return l.longerThanRows(batchSize{1, length}) }) {
		return focus.Proceed
	}
	return root.Settle()
}
