// Package relax is the LP relaxation of one thread: a simplex solver that
// follows a domain, with the cuts that it holds and its saved states.
package relax

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// NoIterationLimit lets Run go on to the end.
const NoIterationLimit = -1

// LP is the relaxation. Its objective values leave out the problem's constant.
type LP struct {
	Simplex *simplex.Solver
	// X and Objective are the last solution that was kept.
	X         []float64
	Objective float64
	// Failures counts the solves that rounding errors defeated.
	Failures int

	problem  *problem.Presolved
	domain   *domain.Domain
	meter    *work.Meter
	seed     uint64
	cutoff   float64
	ownCosts bool // a heuristic has replaced the objective
	// What was done by simplex solvers that have been replaced.
	earlierWork, earlierIterations int64

	cuts
	snapshots []*nodeSnapshot
	statuses  []simplex.VarStatus
}

// New returns the relaxation of p within the bounds of d.
func New(p *problem.Presolved, d *domain.Domain, seed uint64, meter *work.Meter) *LP {
	s := simplex.New(p.Problem, simplex.Options{Seed: seed, Meter: meter})
	return &LP{Simplex: s, problem: p, domain: d, meter: meter, seed: seed, cutoff: math.Inf(1)}
}

// Clone returns the same relaxation for another thread, which has done no work yet.
func (lp *LP) Clone(d *domain.Domain, seed uint64, meter *work.Meter) *LP {
	lp.Sync()
	s := lp.Simplex.Clone(meter)
	return &LP{
		Simplex: s, problem: lp.problem, domain: d, meter: meter, seed: seed, cutoff: math.Inf(1),
		earlierWork: -s.Work(), earlierIterations: -s.Iterations(),
		cuts: cuts{held: slices.Clone(lp.held), ages: slices.Clone(lp.ages), added: lp.added},
	}
}

// Work returns that of the simplex method.
func (lp *LP) Work() int64 { return lp.earlierWork + lp.Simplex.Work() }

// Iterations returns those of the simplex method.
func (lp *LP) Iterations() int64 { return lp.earlierIterations + lp.Simplex.Iterations() }

// Bytes estimates the memory of the LP and its snapshots, with those of strong branching and of a dive.
func (lp *LP) Bytes() int64 {
	const perCutEntry, perCut = 16, 100 // for the copies that bases share
	cuts := perCutEntry*(lp.Simplex.NumNonzeros()-lp.problem.NumNonzeros()) + perCut*len(lp.held)
	return lp.Simplex.Bytes(len(lp.snapshots)+2) + int64(cuts)
}

// Row returns row i, which is a cut if the problem has fewer rows.
func (lp *LP) Row(i int) (row model.Row) {
	row.Index, row.Value = lp.Simplex.Row(i)
	row.Lower, row.Upper = lp.Simplex.RowBounds(i)
	return row
}

// SetCutoff makes solves end with simplex.Cutoff above the given value.
func (lp *LP) SetCutoff(cutoff float64) {
	if lp.cutoff = cutoff; lp.ownCosts {
		cutoff = math.Inf(1)
	}
	lp.Simplex.SetCutoff(cutoff)
}

// SetCosts replaces the objective, to which the cutoff then does not apply. nil brings back the problem's.
func (lp *LP) SetCosts(costs []float64) {
	if costs == nil && !lp.ownCosts {
		return
	}
	if lp.ownCosts = costs != nil; costs == nil {
		costs = lp.problem.Cost
	}
	lp.SetCutoff(lp.cutoff)
	lp.Simplex.SetCosts(costs)
}

// Sync brings the bounds up to date. Local bounds on continuous columns follow
// from the rows, so the LP is spared them.
func (lp *LP) Sync() {
	for _, j := range lp.domain.TakeTouched() {
		lp.syncColumn(j)
	}
}

func (lp *LP) syncColumn(j int32) {
	d := lp.domain
	lower, upper := d.Lower[j], d.Upper[j]
	if !lp.problem.Local[j] {
		lower, upper = d.GlobalLower[j], d.GlobalUpper[j]
	}
	if oldLower, oldUpper := lp.Simplex.Bounds(int(j)); lower != oldLower || upper != oldUpper {
		lp.Simplex.SetBounds(int(j), lower, upper)
	}
}

// Run solves within the current bounds. An optimum beyond the cutoff counts as Cutoff.
func (lp *LP) Run(iterations int) simplex.Status {
	lp.Sync()
	lp.Simplex.SetIterationLimit(iterations)
	status := lp.Simplex.Solve()
	if status == simplex.Optimal && !lp.ownCosts && lp.Simplex.Objective() > lp.cutoff {
		return simplex.Cutoff
	}
	return status
}

// Solve runs to the end, from scratch if it must, and keeps an optimal solution.
func (lp *LP) Solve() simplex.Status {
	status := lp.Run(NoIterationLimit)
	if status == simplex.Unsure {
		lp.Rebuild()
		status = lp.Run(NoIterationLimit)
	}
	if status == simplex.Optimal {
		lp.Keep()
	}
	return status
}

// Keep copies the simplex solver's solution to X and Objective.
func (lp *LP) Keep() {
	lp.X, lp.Objective = append(lp.X[:0], lp.Simplex.X()...), lp.Simplex.Objective()
	lp.meter.Add(int64(len(lp.X)))
}

// Rebuild replaces the simplex solver by a new one without cuts, the likeliest
// cause of numerical trouble. They go back to the pool.
func (lp *LP) Rebuild() {
	lp.Failures++
	lp.dropCuts(func(int) bool { return true })
	p := lp.problem.WithBounds(lp.problem.ColLower, lp.problem.ColUpper).Problem
	for j := range p.ColLower {
		p.ColLower[j], p.ColUpper[j] = lp.Simplex.Bounds(j)
	}
	lp.AppendCuts(p, false)
	lp.earlierWork, lp.earlierIterations = lp.Work(), lp.Iterations()
	lp.Simplex = simplex.New(p, simplex.Options{Seed: lp.seed + uint64(lp.Failures), Meter: lp.meter})
	lp.SetCutoff(lp.cutoff)
}

// Fits reports whether X lies within the bounds that have changed since the trail had the given length.
func (lp *LP) Fits(since int) bool {
	for _, step := range lp.domain.Trail[since:] {
		if lp.problem.Local[step.Side.Col()] && step.Side.Of(lp.X) < step.Value-tol.Feasibility {
			return false
		}
	}
	return true
}
