package mip

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/domain"
)

const (
	// Conflict analysis and its constraints may take this share of the work
	// whatever they yield, after a free start,
	learningShare     = 0.03
	learningAllowance = 2e5
	// and beyond that what they are thought to save: this many nodes' work
	// for each failure that they detect and each bound that they deduce.
	failureWorth   = 0.5
	deductionWorth = 0.02
	// After this many failures in a row that could not be afforded, the pool is halved.
	shedAfter = 200
)

// learning is the state that rations conflict analysis.
type learning struct {
	declined int  // analyses in a row that were not affordable
	deaf     bool // a heuristic has asked for no analysis
}

// propagate propagates the domain, and learns from a failure.
func (w *worker) propagate() bool {
	if w.domain.Propagate() {
		return true
	}
	if w.mayLearn() {
		call, before := w.ledger.begin(partConflicts), w.conflicts()
		w.analyzer.Propagation()
		w.history.Decay()
		call.end(int(w.conflicts() - before))
	}
	return false
}

// learnFromLP analyses an LP that has just ended Infeasible or Cutoff.
func (w *worker) learnFromLP(status simplex.Status) {
	if w.domain.Level() == 0 || !w.mayLearn() {
		return
	}
	call, before := w.ledger.begin(partConflicts), w.conflicts()
	w.analyzer.KeepProofs = w.affordable(w.domain.RowYield.Work, w.domain.RowYield)
	if status == simplex.Infeasible {
		rows, y := w.lp.FarkasRay()
		w.analyzer.Infeasible(w.lp, rows, y)
	} else {
		w.analyzer.Exceeded(w.lp, w.lp.Duals(), w.problem.Cost, w.cutoff)
	}
	w.history.Decay()
	call.end(int(w.conflicts() - before))
}

func (w *worker) conflicts() int64 { return w.analyzer.Clauses + w.analyzer.Proofs }

// mayLearn rations analysis in the tree. A dive that asks for it always gets it.
func (w *worker) mayLearn() bool {
	if w.deaf || w.run.off(partConflicts) {
		return false
	}
	rows, clauses := w.domain.RowYield, w.domain.ClauseYield
	both := domain.Yield{Deductions: rows.Deductions + clauses.Deductions, Failures: rows.Failures + clauses.Failures}
	if w.probe.active || w.affordable(w.analyzer.Work+rows.Work+clauses.Work, both) {
		w.declined = 0
		return true
	}
	w.analyzer.Age()
	if w.declined++; w.declined%shedAfter == 0 {
		w.analyzer.Shed()
	}
	return false
}

func (w *worker) affordable(cost int64, yield domain.Yield) bool {
	rest := float64(w.work() - cost)
	saved := (failureWorth*float64(yield.Failures) + deductionWorth*float64(yield.Deductions)) / float64(w.nodes+1)
	return float64(cost) <= learningAllowance+rest*(learningShare+saved)
}

// observer passes what conflict analysis finds to the other parts.
type observer struct{ w *worker }

func (o observer) Involved(side domain.Side) { o.w.history.Involved(side) }

func (o observer) Clause(literals []domain.Literal) {
	o.w.run.audit.checkClause(literals)
	o.w.shareClause(literals)
}

func (o observer) Proof(terms []domain.Term, rhs float64) { o.w.run.audit.checkProof(terms, rhs) }
