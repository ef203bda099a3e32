// Package ipm solves linear and convex quadratic programs by a primal-dual
// interior-point method: Mehrotra's predictor and corrector (1992) with
// Gondzio's centrality correctors (1996), from an infeasible start.
//
// Each Newton system is regularised on both diagonals, which makes it
// quasi-definite whatever free columns and dependent rows there are
// (Friedlander and Orban, 2012), and refinement takes the bias out again.
// The method proves nothing about a problem without an optimum: it says that
// it diverged, and leaves the verdict to its caller.
package ipm

import (
	"math"

	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// acceptableError is the most that still counts as optimal when the method can get no further.
	acceptableError = 5e-7
	// termShare is the part of the size of a sum's terms that its error is relative to.
	termShare     = 1e-4
	maxIterations = 400
	// dualsInterval is the number of iterations between two calls of OnDuals.
	dualsInterval = 4
)

// Options configures a Solver.
type Options struct {
	// Hessian, if not nil, is the positive semidefinite Q of a term ½xᵀQx, with both its triangles.
	Hessian *model.Matrix
	// Threads share each factorisation. Their number does not change the result.
	Threads int
	// Meter, if not nil, counts the work, can stop it, and limits the memory.
	Meter *work.Meter
	// Tolerance is the relative error to aim for, in feasibility and in the objective.
	Tolerance float64
	// Polish asks for values that lie exactly on their bounds, where one or two more factorisations find them.
	Polish bool
	// Persist is for a second try at a problem that is known to have an optimum:
	// it starts further out, and does not give up when the point grows large.
	Persist bool
	// OnDuals, if not nil, is given the duals of the rows now and then, to keep.
	OnDuals func([]float64)
}

// Status tells how Solve ended.
type Status uint8

// The ways in which Solve ends.
const (
	// Optimal means that the point is feasible and optimal within the solver's tolerances.
	Optimal Status = iota
	// Stalled means that progress ended before that; the point is the best that was seen.
	Stalled
	// DualsDiverged suggests that the problem is infeasible.
	DualsDiverged
	// ValuesDiverged suggests that the problem is unbounded, if it is feasible.
	ValuesDiverged
	// TooLarge means that the factors would not fit in memory.
	TooLarge
	// Stopped means that the Meter asked for an end.
	Stopped
)

// Result is the end of a solve. It has a point if the Status is Optimal or Stalled.
type Result struct {
	Status Status
	// X is within its bounds. Duals are the change of the objective per unit of a row's bound.
	X, Duals []float64
	// Interior has a number for each column and then each row: its distance from
	// its nearer bound over the dual of that bound, in scaled terms. That is large
	// for what belongs in a basis, and small for what belongs at a bound.
	Interior []float64
	// Error is the largest relative error in feasibility, dual feasibility and the objective.
	Error      float64
	Iterations int64
}

// point is an iterate or a step.
type point struct {
	xy []float64 // the variables, and then the duals of the rows
	// One element a bound: the distance from it, and its dual.
	t, z []float64
}

func (f *form) newPoint() point {
	return point{make([]float64, f.n+f.m), make([]float64, len(f.bounds)), make([]float64, len(f.bounds))}
}

func (p *point) copyFrom(other *point) {
	copy(p.xy, other.xy)
	copy(p.t, other.t)
	copy(p.z, other.z)
}

// Solver holds a problem on its way through Plan, Improve and Solve, of which
// only the last must be called, and only once.
type Solver struct {
	*form
	problem *model.Problem
	Options
	layout   *layout
	improved bool

	newton *refiner
	point
	residuals
	stepper
	// balance is the size of duals over that of variables.
	balance float64
}

// New returns a Solver for the continuous relaxation of p. It minimises, and never changes p.
func New(p *model.Problem, o Options) *Solver {
	s := &Solver{form: newForm(p, o.Hessian), problem: p, Options: o}
	s.Meter.Add(6 * s.passWork())
	return s
}

// Solve runs the method.
func (s *Solver) Solve() Result {
	if s.contradictory {
		return Result{Status: DualsDiverged}
	}
	if work := s.Improve(); s.Meter.Stopped() {
		return Result{Status: Stopped}
	} else if math.IsInf(work, 1) {
		return Result{Status: TooLarge}
	}
	bytes := int64(s.bytes())
	s.Meter.Reserve(bytes) // which fit, or the work would be infinite
	defer s.Meter.Release(bytes)
	s.newton, s.point = newRefiner(newSystem(s.form, s.layout, s.Threads, s.Meter)), s.newPoint()
	s.prepareResiduals()
	s.prepareSteps()
	if !s.start() {
		return Result{Status: Stopped}
	}
	if s.Persist {
		s.widen()
	}
	r := s.iterate()
	if s.Polish && (r.Status == Optimal || r.Status == Stalled) {
		r.Error = s.polish(r.Error)
	}
	if r.Status == Stalled && r.Error <= acceptableError {
		r.Status = Optimal
	}
	if r.Status == Optimal || r.Status == Stalled {
		s.extract(&r)
	}
	return r
}

// iterate takes steps until the point is optimal or there is no hope of it,
// and leaves the best point in place.
func (s *Solver) iterate() Result {
	r, best := Result{Status: Stalled, Error: math.Inf(1)}, s.newPoint()
	var watch progressWatch
	for ; r.Iterations < maxIterations; r.Iterations++ {
		s.measure()
		now := max(s.primalError, s.dualError, s.gapError)
		if s.OnDuals != nil && (r.Iterations%dualsInterval == dualsInterval-1 || now <= s.Tolerance) {
			s.OnDuals(s.duals())
		}
		if now <= s.Tolerance {
			r.Status, r.Error = Optimal, now
			return r
		}
		if now < r.Error {
			r.Error = now
			best.copyFrom(&s.point)
		}
		if status := s.divergence(); status != Optimal && r.Error > acceptableError && !s.Persist {
			r.Status = status
			return r
		}
		if math.IsNaN(now) || watch.stalled(s, r.Error) {
			break
		}
		if watch.creeping(s) {
			s.widen()
			s.measure()
		}
		if !s.advance() {
			r.Status = Stopped
			return r
		}
	}
	s.copyFrom(&best)
	return r
}

// duals returns those of the problem's rows.
func (s *Solver) duals() []float64 {
	y := make([]float64, s.problem.NumRows())
	for i, origin := range s.rowOrigin {
		y[origin] = s.xy[s.n+i]*s.rowScale[i]*s.costScale + 0
	}
	return y
}

// extract gives the point in the terms of the problem.
func (s *Solver) extract(r *Result) {
	p := s.problem
	n := p.NumCols()
	r.X, r.Duals, r.Interior = append([]float64{}, p.ColLower...), s.duals(), make([]float64, n+p.NumRows())
	for i := range r.Duals {
		r.Interior[n+i] = math.Inf(1)
	}
	for _, origin := range s.rowOrigin {
		r.Interior[n+int(origin)] = 0
	}
	for j, origin := range s.origin {
		if r.Interior[origin] = math.Inf(1); j < s.structural {
			r.X[origin] = min(max(s.xy[j], s.lower[j]), s.upper[j])*s.colScale[j] + 0
		}
	}
	for k, b := range s.bounds {
		at := &r.Interior[s.origin[b.variable]]
		*at = smaller(*at, s.balance*s.t[k]/s.z[k])
	}
}
