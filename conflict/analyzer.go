// Package conflict learns from infeasible subproblems: Farkas proofs from LPs
// (Witzig, Berthold and Heinz, "Experiments with conflict analysis in mixed
// integer programming") and clauses from the implication graph (Achterberg,
// "Conflict analysis in mixed integer programming"). It keeps them in a
// bounded pool and counts their locks for conflict diving.
//
// The package is plumbing: its functions take types of the engine that no other
// module can make, and it will not grow. Applications use package solver.
package conflict

import (
	"github.com/fathom-mip/fathom/internal/domain"
)

// Observer is told of each constraint that is learnt. The slices are reused.
type Observer interface {
	// Clause reports literals that cannot all hold in a solution under the cutoff.
	Clause(literals []domain.Literal)
	// Proof reports an inequality Σ terms ≤ rhs that all such solutions satisfy.
	Proof(terms []domain.Term, rhs float64)
	// Involved reports a bound that took part in a conflict.
	Involved(side domain.Side)
}

// Analyzer turns the failures of one Domain into constraints of that Domain.
type Analyzer struct {
	// Clauses and Proofs count the constraints learnt; Work the effort of analysis.
	Clauses, Proofs, Work int64
	// KeepProofs says whether proofs join the pool or only start a graph analysis.
	KeepProofs bool

	domain   *domain.Domain
	observer Observer
	proof    proof
	graph    graph
	pool     pool
}

// NewAnalyzer returns an Analyzer with an empty pool.
func NewAnalyzer(d *domain.Domain, observer Observer) *Analyzer {
	return &Analyzer{KeepProofs: true, domain: d, observer: observer, graph: graph{domain: d}, pool: newPool(d)}
}

// KeepClausesUpTo sets the length of the longest clause that is learnt.
func (a *Analyzer) KeepClausesUpTo(length int) { a.pool.longestClause = length }

// Propagation analyses the failure with which Domain.Propagate just ended.
func (a *Analyzer) Propagation() {
	d := a.domain
	if d.Level() == 0 || d.Failure == domain.NoReason {
		return
	}
	d.Clock++
	a.graph.begin()
	switch end := int32(len(d.Trail)); {
	case d.Failure.IsRow():
		a.learnClause(a.graph.explainViolation(d.Row(d.Failure)))
	case d.Failure.IsClause():
		a.learnClause(a.graph.explainLiterals(d.Clause(d.Failure), -1, end))
	default:
		a.learnClause(a.graph.explainLiterals(d.ExplainFailure(), -1, end))
	}
}

// Infeasible analyses an LP that the multipliers y of the given rows prove infeasible.
func (a *Analyzer) Infeasible(lp Rows, rows []int32, y []float64) {
	a.proof.reset(len(a.domain.Integer))
	for k, i := range rows {
		a.Work += int64(a.proof.subtractRow(lp, int(i), y[k]))
	}
	a.learnProof()
}

// Exceeded analyses an LP whose duals y prove that cost·x exceeds the cutoff,
// as the infeasibility of its rows together with cost·x ≤ cutoff.
func (a *Analyzer) Exceeded(lp Rows, y, cost []float64, cutoff float64) {
	p := &a.proof
	p.reset(len(cost))
	p.rhs, p.perCutoff = cutoff, 1
	for j, c := range cost {
		p.add(int32(j), c)
	}
	a.Work += int64(len(cost) + len(y))
	for i, multiplier := range y {
		if multiplier != 0 {
			a.Work += int64(p.subtractRow(lp, i, multiplier))
		}
	}
	a.learnProof()
}

func (a *Analyzer) learnProof() {
	p, d := &a.proof, a.domain
	a.Work += 6 * int64(len(p.support))
	if !p.finish(d) {
		return
	}
	d.Clock++
	if a.KeepProofs && len(p.terms) <= a.pool.longestProof {
		a.Proofs++
		a.observer.Proof(p.terms, p.rhs)
		a.pool.addProof(p)
	}
	a.graph.begin()
	a.learnClause(a.graph.explainViolation(p.terms, p.rhs))
}

func (a *Analyzer) learnClause(explained bool) {
	g := &a.graph
	if explained && g.resolve(a.pool.longestClause, a.observer) {
		a.Clauses++
		a.observer.Clause(g.literals)
		a.Adopt(g.literals)
	}
	g.end()
	a.Work += g.work
}

// Adopt adds a clause, such as one that another worker learnt.
func (a *Analyzer) Adopt(literals []domain.Literal) {
	switch len(literals) {
	case 0:
		a.domain.Empty = true
	case 1:
		a.domain.Establish(literals[0].Not())
	default:
		a.pool.addClause(literals)
	}
}

// Age lets as much time pass for the pool as one conflict does.
func (a *Analyzer) Age() {
	a.domain.Clock++
	a.pool.age()
}

// Shed evicts the less recently used half of the clauses, for when they cost more than they save.
func (a *Analyzer) Shed() { a.pool.clauses = a.pool.evict(a.pool.clauses, len(a.pool.clauses)/2) }

// LowerCutoff strengthens the proofs that rest on the cutoff, which has fallen by the given amount.
func (a *Analyzer) LowerCutoff(amount float64) {
	for _, m := range a.pool.proofs {
		if m.perCutoff > 0 {
			a.domain.TightenRow(m.reason, m.perCutoff*amount)
		}
	}
}

// Locks returns the conflict locks of a column: how many constraints in the
// pool could be broken by lowering it, and by raising it.
func (a *Analyzer) Locks(col int32) (down, up int) {
	return int(a.pool.locks[domain.UpperSide(col)]), int(a.pool.locks[domain.LowerSide(col)])
}
