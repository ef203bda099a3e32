package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Solve returns the best solution of p that it finds within the limits.
//
// The error is nil exactly if the Result holds a solution. If it matches
// ErrInfeasible, ErrUnbounded or ErrNoSolution, there is still a Result with a
// status, a bound and statistics; errors.As then finds an *InfeasibleError or
// *UnboundedError that explains. After any other error the Result is nil. A
// panic, in a callback too, is returned as an error.
func Solve(ctx context.Context, p *model.Problem, options ...Option) (result *Result, err error) {
	began := time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, &PanicError{Value: cause, Stack: debug.Stack()}
		}
	}()
	if ctx == nil {
		return nil, errors.New("solver: the context is nil")
	}
	s, err := newSettings(options)
	if err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if err := s.fit(p); err != nil {
		return nil, err
	}
	if s.relax {
		p = relaxation(p)
	}
	r := newRun(ctx, p, s, began)
	if err := r.checkConvex(); err != nil {
		return nil, err
	}
	r.beginReport()
	err = r.solve()
	if r.failure != nil {
		return nil, r.failure
	}
	if cause, slow := r.endReport(); slow {
		if r.warn("%v", cause); errors.Is(err, ErrNoSolution) {
			err = fmt.Errorf("%w; a likely cause is at %v", err, cause)
		}
	}
	r.finish()
	return r.result, err
}

// PanicError is a panic in a callback or in the solver itself.
type PanicError struct {
	Value any    // what was passed to panic
	Stack []byte // where
}

func (e *PanicError) Error() string {
	return fmt.Sprintf("solver: recovered from a panic: %v", e.Value)
}

// fit checks the settings that depend on the problem or on the search.
func (s *settings) fit(p *model.Problem) error {
	if len(s.start) > p.NumCols() {
		return fmt.Errorf("solver: the start has %d values for %d columns", len(s.start), p.NumCols())
	}
	if s.debug != nil && len(s.debug) != p.NumCols() {
		return fmt.Errorf("solver: the debug solution has %d values for %d columns", len(s.debug), p.NumCols())
	}
	if len(s.off) == 0 {
		return nil
	}
	names := PartNames()
	for _, part := range s.off {
		if !slices.Contains(names, part) {
			return fmt.Errorf("solver: there is no part %q to switch off; there are %s", part, strings.Join(names, ", "))
		}
	}
	return nil
}

// run is the state of one call to Solve.
type run struct {
	*settings
	ctx     context.Context
	p       *model.Problem
	checker *verify.Checker
	began   time.Time
	// meter ends everything. The searches stop by searchMeter, which may be
	// earlier so as to leave time for the duals.
	meter, searchMeter *work.Meter

	result  *Result
	survey  *survey // nil unless a report is wanted
	failure error   // what makes the result worthless
	// hasSolution says that a search on a cluster has found one.
	hasSolution bool
	// What the searches that count against the node and work limits have used.
	nodes, work                   int64
	partRecords, heuristicRecords work.Stats
}

// dualShare is the part of the time that is kept for the duals of a search cut short.
const dualShare = 0.02

func newRun(ctx context.Context, p *model.Problem, s *settings, began time.Time) *run {
	deadline, _ := ctx.Deadline()
	if own := began.Add(s.timeLimit - s.elapsed); s.timeLimit >= 0 && (deadline.IsZero() || own.Before(deadline)) {
		deadline = own
	}
	r := &run{settings: s, ctx: ctx, p: p, checker: verify.New(p), began: began, meter: work.New(ctx, deadline)}
	r.searchMeter = r.meter
	if (s.duals || s.reportTo != nil) && !deadline.IsZero() && !isLinear(p) {
		r.searchMeter = work.New(ctx, deadline.Add(-time.Duration(dualShare*float64(deadline.Sub(began)))))
	}
	r.result = &Result{
		Objective: worst(p), Bound: -worst(p), problem: new(*p),
		Stats: Stats{Heuristics: map[string]HeuristicStats{}},
	}
	return r
}

// worst is the objective value that stands for no solution.
func worst(p *model.Problem) float64 {
	if p.Maximize {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

func (r *run) warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	r.result.Warnings = append(r.result.Warnings, text)
	if r.logger != nil {
		r.logger.WarnContext(r.ctx, text)
	}
}

func (r *run) solve() error {
	res := r.result
	for _, text := range scalingWarnings(r.p) {
		r.warn("%s", text)
	}
	if err := crossedBounds(r.p); err != nil {
		res.Status, res.Bound = Infeasible, worst(r.p)
		return err
	}
	first, last := r.solveFrom(r.carryOver())
	if r.failure != nil {
		return r.failure
	}
	r.describe(first)
	res.Status = r.status(last)
	switch {
	case res.Status == Infeasible:
		res.Bound = worst(r.p)
		return r.explainInfeasible(first)
	case res.Status == Unbounded:
		return runaways(r.p, last.Ray)
	case last.X == nil:
		return r.noSolution()
	}
	best, ok := r.solution(last)
	if !ok {
		res.Status = NumericalTrouble
		return r.noSolution()
	}
	if r.best > 1 {
		best = r.alternatives(best)
	}
	r.adopt(best.X)
	r.findDuals(first)
	return nil
}

// adopt makes x, which is verified, the result's solution.
func (r *run) adopt(x []float64) {
	res := r.result
	res.X, res.Objective, res.Further = x, r.checker.Objective(x), nil
	for _, o := range r.p.Further {
		res.Further = append(res.Further, verify.Value(o, x))
	}
	if r.p.Maximize {
		res.Bound = max(res.Bound, res.Objective)
	} else {
		res.Bound = min(res.Bound, res.Objective)
	}
}

// solution checks what a search found against the user's problem.
func (r *run) solution(o *search.Outcome) (Solution, bool) {
	x, ok := r.tidy(o.X)
	if !ok {
		return Solution{}, false
	}
	return Solution{X: x, Objective: r.checker.Objective(x), Source: o.Source}, true
}

// tidy returns the user's columns of x with integers whole and, if the rows
// allow it, every value within its bounds. It reports whether that is feasible.
func (r *run) tidy(found []float64) ([]float64, bool) {
	p := r.p
	if len(found) < p.NumCols() {
		return nil, false
	}
	x := make([]float64, p.NumCols())
	for _, clamp := range []bool{true, false} {
		for j, kind := range p.Kinds {
			v := found[j]
			if kind.Whole() {
				v = math.Round(v)
			} else if clamp && !kind.Semi() {
				v = min(max(v, p.ColLower[j]), p.ColUpper[j])
			}
			x[j] = v + 0 // -0 becomes 0
		}
		if r.checker.Check(x) == nil {
			return x, true
		}
	}
	return nil, false
}

func (r *run) status(o *search.Outcome) Status {
	switch o.Status {
	case search.Optimal:
		return Optimal
	case search.Infeasible:
		return Infeasible
	case search.Unbounded:
		return Unbounded
	case search.Stopped:
		if r.result.Fault != nil {
			return ClusterFailed
		}
		if r.searchMeter.Expired() {
			return TimeLimit
		}
		return Interrupted
	case search.NodeLimit:
		return NodeLimit
	case search.WorkLimit:
		return WorkLimit
	case search.MemoryLimit:
		return MemoryLimit
	case search.Interrupted:
		return Interrupted
	case search.Target:
		return TargetReached
	}
	return NumericalTrouble
}

func (r *run) noSolution() error {
	cause := r.ctx.Err()
	if deadline, ok := r.ctx.Deadline(); ok && cause == nil && time.Until(deadline) <= 0 {
		cause = context.DeadlineExceeded // its timer has yet to fire
	}
	if cause != nil {
		return fmt.Errorf("%w (%v): %w", ErrNoSolution, r.result.Status, cause)
	}
	return fmt.Errorf("%w (%v)", ErrNoSolution, r.result.Status)
}

func (r *run) finish() {
	res := r.result
	stats := &res.Stats
	stats.Time = time.Since(r.began)
	stats.PrimalIntegral, stats.DualIntegral = Integrals(stats.History, res.Objective)
	if r.logger != nil {
		r.logger.InfoContext(r.ctx, "solve ended", "status", res.Status.String(), logValue("objective", res.Objective),
			logValue("bound", res.Bound), "nodes", stats.Nodes, "lp_iterations", stats.LPIterations, "elapsed", stats.Time)
	}
}

// runaways names the columns of an unbounded direction.
func runaways(p *model.Problem, ray []float64) error {
	const negligible = 1e-9 // of the fastest column's rate
	e := &UnboundedError{}
	_, fastest := extremes(ray)
	own := 0.0
	for j, rate := range ray {
		if math.Abs(rate) <= negligible*fastest {
			continue
		}
		if label := p.ColLabel(j); !label.Auxiliary {
			e.Columns = append(e.Columns, Runaway{label, j, rate})
			own = max(own, math.Abs(rate))
		}
	}
	for k := range e.Columns {
		e.Columns[k].Rate /= own
	}
	return e
}
