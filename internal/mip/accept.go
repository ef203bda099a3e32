package mip

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// What finds solutions, besides the heuristics.
const (
	sourceStart           = "start"
	sourceRelaxation      = "relaxation"
	sourceStrongBranching = "strong-branching"
)

// solution is a verified solution. It does not change, so workers share it.
type solution struct {
	base  []float64 // in the columns of the run's base
	value float64
	// margin is the roundoff in value: a better solution must gain more.
	margin float64
	source string
	// reduced is the same point in the columns of the stage that found it; nil for a start.
	reduced []float64
}

// verdict is what became of a candidate.
type verdict uint8

const (
	infeasible verdict = iota // no solution has these integer values
	doubtful                  // rejected, but a solution with these integer values may exist
	noBetter
	improving
)

func newSolution(p *model.Problem, base []float64, leastCost float64, source string) *solution {
	const cancellation = 1e-15
	size := 0.0
	for j, c := range p.Cost {
		size += math.Abs(c * base[j])
	}
	value := verify.Dot(p.Cost, base, p.Offset)
	relative := tol.Epsilon * max(min(math.Abs(value), math.Abs(value-p.Offset)), leastCost)
	margin := max(min(relative, tol.Feasibility*leastCost), cancellation*(size+math.Abs(p.Offset)), math.SmallestNonzeroFloat64)
	return &solution{base: base, value: value, margin: margin, source: source}
}

// tryStart makes a point of the user's problem the incumbent, if it is feasible and better.
func (r *run) tryStart(x []float64) {
	f := r.front
	if f.checker.Check(x) != nil {
		return
	}
	start := newSolution(f.problem, f.extend(x), tol.Epsilon, sourceStart)
	if r.best != nil && start.value >= r.best.value {
		return
	}
	if broken := r.brokenLazyRows(start.base); len(broken) == 0 && r.err == nil {
		r.announce(start)
		f.report(Progress{Objective: f.outward(start.value), Bound: f.outward(r.bound), Source: sourceStart})
	}
}

// announce makes s the run's incumbent and tells the caller.
func (r *run) announce(s *solution) {
	r.best = s
	if f := r.front; f != nil && r.config.OnSolution != nil {
		if x := f.own(s.base); !r.config.OnSolution(x, f.checker.Objective(x), s.source) {
			r.halt(Interrupted)
		}
	}
	if r.config.FirstSolution {
		r.halt(Interrupted)
	}
}

// consider judges a point whose integer columns are nearly whole. It rounds
// them, solves again for the continuous ones unless the point is an LP optimum
// that rounding left alone, and checks the result against the user's problem.
// The value is that of the best solution with those integer values, if known.
func (w *worker) consider(x []float64, fromLP bool, source string) (v verdict, value float64) {
	const nearlyFeasible = 1e-4 // a point that is further off is not worth an LP
	p := w.problem
	w.point = append(w.point[:0], x...)
	point, moved := w.point, 0.0
	for _, j := range w.integers {
		point[j] = math.Round(x[j]) + 0
		moved = max(moved, math.Abs(point[j]-x[j]))
	}
	violation := w.violation(point)
	if !fromLP && !(violation <= nearlyFeasible) {
		return doubtful, 0
	}
	value = verify.Dot(p.Cost, point, p.Offset)
	if violation <= tol.Feasibility && !w.improves(value) && (!fromLP || moved <= tol.Epsilon) {
		return noBetter, value
	}
	if w.continuous && (violation > tol.Primal || moved > tol.Epsilon || !fromLP && !slices.Equal(x, w.x)) {
		polished, status := w.polish(w.instance, point)
		if polished != nil {
			point = polished
		} else if status == simplex.Infeasible {
			return infeasible, 0
		} else if violation > tol.Feasibility {
			return doubtful, 0
		}
	} else if violation > tol.Feasibility {
		return infeasible, 0
	}
	s, v := w.verified(point, source)
	if s == nil {
		return v, 0
	}
	if !w.improves(s.value) {
		return noBetter, s.value
	}
	if !w.passesLazy(s.base) {
		return doubtful, 0
	}
	w.adopt(s)
	return improving, s.value
}

func (w *worker) improves(value float64) bool {
	return value <= w.run.ceiling && value < w.rival && (w.best == nil || value < w.best.value-w.best.margin/2)
}

// violation returns the most by which x breaks a bound, row or switch of the stage.
func (w *worker) violation(x []float64) float64 {
	const relative = 1e-12 // large terms leave more roundoff than the tolerance
	p, worst := w.problem, 0.0
	for j, v := range x {
		worst = max(worst, p.ColLower[j]-v, v-p.ColUpper[j])
	}
	for _, t := range w.switches {
		if t.isOn(x) {
			worst = max(worst, x[t.slack])
		}
	}
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		activity, size := 0.0, 0.0
		for k, j := range index {
			activity += value[k] * x[j]
			size += math.Abs(value[k] * x[j])
		}
		worst = max(worst, max(p.RowLower[i]-activity, activity-p.RowUpper[i])-relative*size)
	}
	w.extraWork += int64(p.NumNonzeros() + 2*len(x))
	return worst
}

func (w *worker) polish(in instance, x []float64) ([]float64, simplex.Status) {
	result := in.polish(x, &w.run.config)
	w.extraWork += result.Work
	w.extraIterations += result.Iterations
	return result.X, result.Status
}

// verified restores a feasible point of the stage and checks it against the user's problem.
func (w *worker) verified(point []float64, source string) (*solution, verdict) {
	r := w.run
	base := w.restore(point)
	for j, kind := range r.base.problem.Kinds {
		if kind.Whole() {
			base[j] = math.Round(base[j]) + 0
		}
	}
	w.extraWork += 4 * int64(r.base.problem.NumNonzeros())
	if f := r.front; f != nil && f.checker.Check(f.own(base)) != nil {
		polished, status := w.polish(r.base, base)
		if polished == nil || f.checker.Check(f.own(polished)) != nil {
			if w.reduction == nil && (status == simplex.Infeasible || !w.continuous || f.integersAloneFail(base)) {
				return nil, infeasible
			}
			return nil, doubtful
		}
		base = polished
	}
	s := newSolution(r.base.problem, base, w.leastCost, source)
	s.reduced = slices.Clone(point)
	return s, improving
}

// integersAloneFail reports whether x breaks a row that has no continuous column to mend it.
func (f *front) integersAloneFail(x []float64) bool {
	p := f.original
	return slices.ContainsFunc(f.checker.All(f.own(x)), func(v verify.Violation) bool {
		if v.Kind != verify.Row {
			return false
		}
		index, _ := p.Rows.Row(v.Index)
		return !slices.ContainsFunc(index, func(j int32) bool { return !p.Kinds[j].Whole() })
	})
}

// adopt makes s the worker's incumbent.
func (w *worker) adopt(s *solution) {
	w.best, w.incumbent = s, s.reduced
	if w.id == 0 {
		w.run.announce(s)
	} else if w.scout != nil {
		w.scout.finds = append(w.scout.finds, find{w.work(), s})
	}
	w.updateCutoff()
	if w.scheduler != nil {
		w.scheduler.OnIncumbent()
	}
	w.report(s.source)
}

func (v verdict) forHeuristic() heur.Verdict {
	switch v {
	case improving:
		return heur.Improving
	case noBetter:
		return heur.Feasible
	}
	return heur.Rejected
}
