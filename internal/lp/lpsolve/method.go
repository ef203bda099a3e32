package lpsolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/ipm"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// Method is a way to solve a linear program that has no basis to start from.
type Method uint8

// The methods.
const (
	// Automatic starts with the simplex method, and changes to the
	// interior-point method once that promises to finish sooner.
	Automatic Method = iota
	// Simplex is the simplex method alone.
	Simplex
	// InteriorPoint starts with the interior-point method. What that cannot
	// settle, such as an unbounded problem, is left to the simplex method.
	InteriorPoint
)

// The parts that can be switched off.
const (
	partSimplexFirst  = "simplex-first"
	partInteriorPoint = "interior-point"
	partCrossover     = "crossover"
)

// PartNames returns the names that Without asks about.
func PartNames() []string { return []string{partSimplexFirst, partInteriorPoint, partCrossover} }

// Off returns the parts that, switched off, force the method.
func (m Method) Off() []string {
	return [...][]string{Simplex: {partInteriorPoint}, InteriorPoint: {partSimplexFirst}}[m]
}

// Without returns o with the Method and NoCrossover that follow from the parts that are off.
func (o Options) Without(off func(part string) bool) Options {
	o.NoCrossover = off(partCrossover)
	if off(partInteriorPoint) {
		o.Method = Simplex
	} else if off(partSimplexFirst) {
		o.Method = InteriorPoint
	}
	return o
}

const (
	// The simplex method is left alone for headStart work, and headStartPerEntry
	// for each entry, row and column, so that an easy problem pays for no ordering.
	headStart, headStartPerEntry = 15_000_000, 100
	// iterationsPerInfeasibility is what each value that is out of bounds usually still takes.
	iterationsPerInfeasibility = 13
	// Where rows outnumber columns one iteration mends many, so at most this share of the columns counts.
	mostInfeasible = 1.0 / 12
	// A better ordering may lower the interior-point method's expected work by the factor improvable. It is
	// sought once the simplex method has had improvementPerEntry work, which dwarfs its cost.
	improvable, improvementPerEntry = 4, 4000
	// Beyond cachedVariables the simplex method's scattered accesses make its
	// work dearer than the other's, by a factor of up to dearest.
	cachedVariables, dearest = 25_000, 3
	// lookGrowth is the factor by which its work grows between two comparisons.
	lookGrowth = 1.15
)

// Optimise solves s, which holds p and has not been solved before, by the method
// that the options name. It leaves s as Solve does, so there is always crossover.
// The work outside s is counted on the Meter, and its iterations are returned.
func Optimise(s *simplex.Solver, p *model.Problem, o Options) (simplex.Status, Effort) {
	o.NoCrossover = false
	r := &race{problem: p, options: o, simplex: s}
	return r.run(), r.effort
}

// race decides between the two methods by work alone, so that it repeats exactly.
type race struct {
	problem *model.Problem
	options Options
	simplex *simplex.Solver
	// answersAlone is set if an answer is welcome that the simplex solver does not hold.
	answersAlone bool

	interior *ipm.Solver
	tried    bool
	effort   Effort
	// The interior-point method's outcome: a basis to finish from, or an answer.
	basis  []simplex.VarStatus
	answer *Result
}

func (r *race) run() simplex.Status {
	switch r.options.Method {
	case Simplex:
		return r.simplex.Solve()
	case InteriorPoint:
		if !r.tryInterior() {
			return r.simplex.Solve()
		}
	default:
		status := r.simplex.SolveWatched(r.watch())
		if r.basis == nil && r.answer == nil {
			return status
		}
	}
	if r.answer != nil {
		return r.answer.Status
	}
	return r.simplex.SolveFromNear(r.basis)
}

// watch returns the function that runs the interior-point method when it is due,
// and then ends the simplex method's run if that succeeded.
func (r *race) watch() func() bool {
	p, s := r.problem, r.simplex
	variables := p.NumRows() + p.NumCols()
	price := min(max(float64(variables)/cachedVariables, 1), dearest)
	start, lastIterations := s.Work(), s.Iterations()
	size := float64(p.NumNonzeros() + variables)
	last, lastAhead, peak, next := 0.0, 0.0, 1.0, (headStart+headStartPerEntry*size)/price
	return func() bool {
		spent := float64(s.Work() - start)
		if spent < next || r.tried {
			return true
		}
		if r.options.OnBound != nil {
			r.reportBound(s.WorkingDuals())
		}
		infeasible := float64(s.Infeasibilities())
		peak = max(peak, infeasible)
		// A count that has fallen from its peak shows that the end is nearer than it says.
		iterations := iterationsPerInfeasibility * min(infeasible, mostInfeasible*float64(p.NumCols())) * infeasible / peak
		ahead := iterations * (spent - last) / float64(max(s.Iterations()-lastIterations, 1))
		// The count jumps about, so two looks must agree.
		ahead, lastAhead = min(ahead, lastAhead), ahead
		last, next, lastIterations = spent, lookGrowth*spent, s.Iterations()
		// A solve that has lasted long is likely to last.
		need := price * (spent + ahead)
		return need < ipm.LeastWork(p) || !r.interiorIsDue(need, spent > improvementPerEntry*size) || !r.tryInterior()
	}
}

// interiorIsDue compares the work that the simplex method is expected to need with that of the other.
func (r *race) interiorIsDue(need float64, thorough bool) bool {
	if r.interior == nil {
		r.interior = r.newInterior()
	}
	expected := r.interior.Plan()
	if thorough && improvable*need >= expected {
		expected = r.interior.Improve()
	}
	return need >= expected
}

// reportBound passes on what some multipliers prove, optimal or not. It may change them.
func (r *race) reportBound(y []float64) {
	p := r.problem
	for i, v := range y {
		if v > 0 && math.IsInf(p.RowLower[i], -1) || v < 0 && math.IsInf(p.RowUpper[i], 1) {
			y[i] = 0
		}
	}
	bound, size := dualBound(p, p.Cost, y, 0)
	if math.IsInf(bound, -1) {
		bound, size = dualBound(p, p.Cost, nil, 0)
	}
	r.options.Meter.Add(int64(2*p.NumNonzeros() + 4*(p.NumRows()+p.NumCols())))
	if bound -= noise * size; bound > math.Inf(-1) {
		r.options.OnBound(bound)
	}
}
