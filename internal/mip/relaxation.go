package mip

import (
	"math"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const noIterationLimit = -1

// syncLP brings the LP's bounds up to date. Local bounds on continuous columns
// follow from the rows, so the LP is spared them.
func (w *worker) syncLP() {
	for _, j := range w.domain.TakeTouched() {
		w.syncColumn(j)
	}
}

func (w *worker) syncColumn(j int32) {
	d := w.domain
	lower, upper := d.Lower[j], d.Upper[j]
	if !w.local[j] {
		lower, upper = d.GlobalLower[j], d.GlobalUpper[j]
	}
	if oldLower, oldUpper := w.lp.Bounds(int(j)); lower != oldLower || upper != oldUpper {
		w.lp.SetBounds(int(j), lower, upper)
	}
}

// runLP solves the LP within the current bounds. An optimum beyond the cutoff counts as Cutoff.
func (w *worker) runLP(iterations int) simplex.Status {
	w.syncLP()
	w.lp.SetIterationLimit(iterations)
	status := w.lp.Solve()
	if status == simplex.Optimal && !w.probe.ownCosts && w.lp.Objective() > w.cutoff {
		return simplex.Cutoff
	}
	return status
}

// solveLP solves the current node's LP to the end, from scratch if it must,
// and keeps its solution or learns from its failure.
func (w *worker) solveLP() simplex.Status {
	status := w.runLP(noIterationLimit)
	if status == simplex.Unsure {
		w.rebuildLP()
		status = w.runLP(noIterationLimit)
	}
	switch status {
	case simplex.Optimal:
		w.keepSolution()
	case simplex.Infeasible, simplex.Cutoff:
		w.learnFromLP(status)
	case simplex.Stopped:
		w.halt(Stopped)
	}
	return status
}

func (w *worker) keepSolution() {
	w.x, w.objective = append(w.x[:0], w.lp.X()...), w.lp.Objective()
	w.extraWork += int64(len(w.x))
}

// rebuildLP replaces the LP by a new one without cuts, their likeliest cause of trouble.
func (w *worker) rebuildLP() {
	w.failures++
	p := *w.problem
	p.Rows, p.RowLower, p.RowUpper = model.Matrix{}, nil, nil
	p.ColLower, p.ColUpper = make([]float64, p.NumCols()), make([]float64, p.NumCols())
	for j := range p.ColLower {
		p.ColLower[j], p.ColUpper[j] = w.lp.Bounds(j)
	}
	for i := range w.lp.NumRows() {
		if k := i - w.problem.NumRows(); k < 0 || w.cutAges[k] == permanent {
			appendRow(&p, w.lpRow(i))
		}
	}
	w.keepCuts(func(k int) bool { return w.cutAges[k] == permanent })
	w.extraWork += w.lp.Work()
	w.extraIterations += w.lp.Iterations()
	w.lp = simplex.New(&p, simplex.Options{Seed: w.seed + uint64(w.failures), Meter: w.run.config.Meter})
	w.lp.SetCutoff(w.cutoff)
}

func (w *worker) lpRow(i int) (row model.Row) {
	row.Index, row.Value = w.lp.Row(i)
	row.Lower, row.Upper = w.lp.RowBounds(i)
	return row
}

// solutionFits reports whether the last LP solution lies within the bounds
// that have changed since the trail had the given length.
func (w *worker) solutionFits(since int) bool {
	for _, step := range w.domain.Trail[since:] {
		if w.local[step.Side.Col()] && step.Side.Of(w.x) < step.Value-tol.Feasibility {
			return false
		}
	}
	return true
}

func fractional(v float64) bool {
	f := v - math.Floor(v)
	return f > tol.Integrality && f < 1-tol.Integrality
}

func (w *worker) integral(x []float64) bool {
	for _, j := range w.integers {
		if fractional(x[j]) {
			return false
		}
	}
	return true
}
