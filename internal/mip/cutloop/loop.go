// Package cutloop decides when to seek cuts and when to let them go: in rounds
// at the root until the bound stalls, and now and then in the tree.
package cutloop

import (
	"math"

	"github.com/fathom-mip/fathom/internal/mip/cons"
	"github.com/fathom-mip/fathom/internal/mip/focus"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// The names of the parts: all cuts, and those below the root.
const (
	Cuts     = "cuts"
	TreeCuts = "tree-cuts"
)

const (
	// Without a good incumbent, the gap is guessed to be this share of the bound.
	guessedGap = 0.2
	// A patient loop guesses this, so that it goes on while the bound moves at all, and keeps its cuts.
	patientGap = 0.005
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

// Loop separates the LP solutions of one focus node.
type Loop struct {
	node      *focus.Node
	off       func(string) bool
	noCuts    bool
	inTree    bool
	heuristic bool            // the search is a heuristic's sub-MIP
	separator *sepa.Separator // made on first use
	// ofConstraints are the separators of the problem's own kinds of constraint.
	ofConstraints []cons.Separator

	guess float64 // of the gap
	// uncut and cut are the root's LP bound before and after the rounds.
	uncut, cut float64
	rounds     int
	// symmetric is whether symmetries have been sought for the separator.
	symmetric bool
	// gapAtStop is the gap for which the rounds were judged to stall, or zero.
	gapAtStop float64

	treeCutWork, poolWork   int64
	nextAgeing, nextTreeCut int64
	atRoot, belowRoot       work.Record
}

// New returns a Loop, which knows what the root's cuts gained from another, if that is not nil.
func New(f *focus.Node, off func(string) bool, heuristic bool, from *Loop) *Loop {
	l := &Loop{node: f, off: off, noCuts: off(Cuts), inTree: !heuristic && !off(TreeCuts), heuristic: heuristic, guess: guessedGap}
	l.atRoot.Name, l.belowRoot.Name = Cuts, TreeCuts
	for c := range cons.All[cons.Separating](f.Problem.Constraints) {
		l.ofConstraints = append(l.ofConstraints, c.NewSeparator(f.Domain, f.Meter))
	}
	if from != nil {
		l.uncut, l.cut, l.guess = from.uncut, from.cut, from.guess
	}
	return l
}

// BePatient makes the rounds at the root go on for smaller gains.
func (l *Loop) BePatient() { l.guess = patientGap }

// Underrated reports whether a patient loop might do more than a tree that has
// reached the given bound: the tree has gained less than the cuts did, though they were judged not to pay.
func (l *Loop) Underrated(bound float64) bool {
	return l.guess != patientGap && !l.closed(decisiveShare) && bound-l.cut < l.cut-l.uncut && l.cut-l.uncut > tol.Feasibility*math.Abs(l.cut)
}

// Work returns what the separator has counted for itself.
func (l *Loop) Work() int64 {
	if l.separator == nil {
		return 0
	}
	return l.separator.Work()
}

// Bytes estimates the memory of the separator.
func (l *Loop) Bytes() int64 {
	if l.separator == nil {
		return 0
	}
	return work.Footprint{Nonzero: 65, Col: 40, Row: 40}.Of(l.node.LP.Simplex)
}

// Stats returns the records of the loop and of each method.
func (l *Loop) Stats() work.Stats {
	stats := work.Stats{l.atRoot, l.belowRoot}
	if l.separator != nil {
		stats = append(stats, l.separator.Stats()...)
	}
	return stats
}

// gapLeft guesses how far a bound is from the optimum.
func (l *Loop) gapLeft(bound float64) float64 {
	return min(l.node.Cutoff-bound, l.guess*max(math.Abs(bound), math.Abs(bound+l.node.Problem.Offset)))
}

// closed reports whether the root's cuts closed more than a share of the gap.
func (l *Loop) closed(share float64) bool {
	gain := l.cut - l.uncut
	return gain > share*(gain+l.gapLeft(l.cut))+tol.Epsilon*math.Abs(l.cut)
}

type batchSize struct{ count, entries int }

// longerThanRows reports whether some cuts are on average longer than the problem's rows.
func (l *Loop) longerThanRows(size batchSize) bool {
	p := l.node.Problem
	return int64(size.entries)*int64(p.NumRows()) > int64(size.count)*int64(p.NumNonzeros())
}

// separate adds a round of cuts to the LP, on the account of a record.
func (l *Loop) separate(effort sepa.Effort, record *work.Record) batchSize {
	f, call := l.node, record.Begin()
	if l.separator == nil {
		options := sepa.Options{ImpliedInteger: f.Problem.ImpliedIntegers(), Seed: f.Seed, Off: l.off, Meter: f.Meter}
		if r := f.Problem.Reduction; r != nil {
			options.Implications = r.Implications
		}
		l.separator = sepa.NewSeparator(f.Problem.Problem, options)
		f.LP.OnDrop = func(cut model.Row) { l.separator.Release(cut.Index, cut.Value, cut.Lower, cut.Upper) }
	}
	batch := l.separator.Round(f.LP.Simplex, f.Domain.GlobalLower, f.Domain.GlobalUpper, effort)
	for k, source := range batch.Source {
		index, value := batch.Rows.Row(k)
		f.Store.Debug.CheckCut(model.Row{Index: index, Value: value, Lower: batch.Lower[k], Upper: batch.Upper[k]}, source)
	}
	if len(batch.Lower) > 0 {
		f.LP.AddCuts(&batch.Rows, batch.Lower, batch.Upper, false)
	}
	call.End(len(batch.Lower))
	return batchSize{len(batch.Lower), len(batch.Rows.Index)}
}

// SeparateConstraints adds the cuts that the problem's own kinds of constraint
// have against the LP solution, and reports whether there were any.
func (l *Loop) SeparateConstraints() bool {
	f := l.node
	var cuts []model.Row
	for _, s := range l.ofConstraints {
		for _, cut := range s.Separate(f.LP.X, int(f.Current.Depth)) {
			f.Store.Debug.CheckCut(cut, "constraint's")
			cuts = append(cuts, problem.ScaleToUnit(cut))
		}
	}
	if len(cuts) > 0 {
		f.LP.AddRows(cuts, false)
	}
	return len(cuts) > 0
}

// InTree now and then ages the LP's cuts, checks the pool, and near the top of
// a large tree seeks new cuts. It reports whether the LP has changed.
func (l *Loop) InTree() bool {
	f := l.node
	if f.Count >= l.nextAgeing {
		l.nextAgeing = f.Count + ageingInterval
		if f.LP.AgeCuts(treeCutAge) {
			return true
		}
	}
	if l.noCuts || !l.inTree || !l.closed(payingShare) {
		return false
	}
	before := f.Work()
	effort, account := sepa.Pool, &l.poolWork
	switch {
	case f.Count >= treeCutNodes && f.Current.Depth <= treeCutDepth && float64(l.treeCutWork) < treeCutShare*float64(before) && l.closed(decisiveShare):
		effort, account = sepa.Tree, &l.treeCutWork
	case f.Count < l.nextTreeCut || float64(l.poolWork) > poolShare*float64(before):
		return false
	}
	l.nextTreeCut = f.Count + poolInterval
	added := l.separate(effort, &l.belowRoot)
	*account += f.Work() - before
	return added.count > 0
}
