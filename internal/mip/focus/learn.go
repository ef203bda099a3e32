package focus

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/conflict"
	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
)

// Conflicts is the name of conflict analysis as a part.
const Conflicts = "conflicts"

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

// Learning says which failures are analysed.
type Learning uint8

// The tree rations analysis, while a dive asks for all or nothing.
const (
	Rationed Learning = iota
	Always
	Never
)

// learner is the conflict analysis of a Node.
type learner struct {
	Analyzer *conflict.Analyzer
	Learning Learning
	// Off switches conflict analysis off, whatever Learning says.
	Off bool
	// OnClause, if not nil, is told of each clause that is learnt.
	OnClause func([]domain.Literal)
	// ConflictsByCol, if not nil, counts the conflicts in which each column took part.
	ConflictsByCol []int64
	Record         work.Record

	authors  []string // by the domain's number for each; the first is the tree
	declined int      // analyses in a row that were not affordable
}

// Learnt returns how many conflict constraints have been made.
func (f *Node) Learnt() int64 { return f.Analyzer.Clauses + f.Analyzer.Proofs }

// LearnFor books the conflicts from now on to a heuristic or, for "", to the tree.
func (f *Node) LearnFor(heuristic string) {
	k := slices.Index(f.authors, heuristic)
	if k < 0 && len(f.authors) <= math.MaxUint8 {
		k, f.authors = len(f.authors), append(f.authors, heuristic)
		f.Domain.ByAuthor = append(f.Domain.ByAuthor, domain.Yield{})
	}
	f.Domain.Author = uint8(max(k, 0))
}

// ConflictUses returns, for each heuristic, what its conflicts have done outside heuristics.
func (f *Node) ConflictUses() (stats work.Stats) {
	for k, name := range f.authors {
		if y := f.Domain.ByAuthor[k]; y != (domain.Yield{}) {
			stats = append(stats, work.Record{Name: name, Prunings: y.Failures, Deductions: y.Deductions})
		}
	}
	return stats
}

// Propagate propagates the domain, and learns from a failure.
func (f *Node) Propagate() bool {
	if f.Domain.Propagate() {
		return true
	}
	if f.mayLearn() {
		f.analyse(f.Analyzer.Propagation)
	}
	return false
}

// LearnFromLP analyses the LP that has just ended, if that was as Infeasible or Cutoff.
func (f *Node) LearnFromLP(status simplex.Status) {
	if status != simplex.Infeasible && status != simplex.Cutoff || f.Domain.Level() == 0 || !f.mayLearn() {
		return
	}
	f.Analyzer.KeepProofs = f.affordable(f.Domain.RowYield.Work, f.Domain.RowYield)
	f.analyse(func() {
		if lp := f.LP.Simplex; status == simplex.Infeasible {
			rows, y := lp.FarkasRay()
			f.Analyzer.Infeasible(lp, rows, y)
		} else {
			f.Analyzer.Exceeded(lp, lp.Duals(), f.Problem.Cost, f.Cutoff)
		}
	})
}

func (f *Node) analyse(analysis func()) {
	call, before := f.Record.Begin(), f.Learnt()
	analysis()
	f.History.Decay()
	call.End(int(f.Learnt() - before))
}

func (f *Node) mayLearn() bool {
	if f.Off || f.Learning == Never {
		return false
	}
	rows, clauses := f.Domain.RowYield, f.Domain.ClauseYield
	both := domain.Yield{Deductions: rows.Deductions + clauses.Deductions, Failures: rows.Failures + clauses.Failures}
	if f.Learning == Always || f.affordable(f.Analyzer.Work+rows.Work+clauses.Work, both) {
		f.declined = 0
		return true
	}
	f.Analyzer.Age()
	if f.declined++; f.declined%shedAfter == 0 {
		f.Analyzer.Shed()
	}
	return false
}

func (f *Node) affordable(cost int64, yield domain.Yield) bool {
	rest := float64(f.Work() - cost)
	saved := (failureWorth*float64(yield.Failures) + deductionWorth*float64(yield.Deductions)) / float64(f.Count+1)
	return float64(cost) <= learningAllowance+rest*(learningShare+saved)
}

// observer passes what conflict analysis finds to the other parts.
type observer struct{ f *Node }

func (o observer) Involved(side domain.Side) {
	if o.f.History.Involved(side); o.f.ConflictsByCol != nil {
		o.f.ConflictsByCol[side.Col()]++
	}
}

func (o observer) Clause(literals []domain.Literal) {
	if o.f.Store.Debug.CheckClause(literals); o.f.OnClause != nil {
		o.f.OnClause(literals)
	}
}

func (o observer) Proof(terms []domain.Term, rhs float64) { o.f.Store.Debug.CheckProof(terms, rhs) }
