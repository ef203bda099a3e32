package lpsolve

import (
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/crossover"
	"github.com/fathom-mip/fathom/internal/lp/ipm"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// interiorTolerance is the relative error that the interior-point method aims for.
	interiorTolerance = 1e-8
	// usefulError is the most at which its point is still a better start than none.
	usefulError = 1e-2
)

// Effort is what was done outside the simplex method. The records count
// iterations and exchanges as what was found.
type Effort struct {
	InteriorPoint, Crossover work.Record
}

// Iterations returns those of both parts.
func (e *Effort) Iterations() int64 { return e.InteriorPoint.Found + e.Crossover.Found }

// Records returns the records of the parts that ran.
func (e *Effort) Records() (records work.Stats) {
	e.InteriorPoint.Name, e.Crossover.Name = partInteriorPoint, partCrossover
	for _, r := range []work.Record{e.InteriorPoint, e.Crossover} {
		if r.Calls > 0 {
			records = append(records, r)
		}
	}
	return records
}

func (e *Effort) add(other Effort) {
	book(&e.InteriorPoint, other.InteriorPoint.Calls, other.InteriorPoint.Found, other.InteriorPoint.Time)
	book(&e.Crossover, other.Crossover.Calls, other.Crossover.Found, other.Crossover.Time)
}

func book(r *work.Record, calls, found int64, took time.Duration) {
	r.Calls, r.Found, r.Time = r.Calls+calls, r.Found+found, r.Time+took
}

func (r *race) newInterior() *ipm.Solver {
	o := r.options
	options := ipm.Options{Threads: o.Threads, Meter: o.Meter, Tolerance: interiorTolerance, Polish: o.NoCrossover}
	if o.OnBound != nil {
		options.OnDuals = r.reportBound
	}
	return ipm.New(r.problem, options)
}

// tryInterior runs the interior-point method, and reports whether that gave a basis or an answer.
func (r *race) tryInterior() bool {
	if r.interior == nil {
		r.interior = r.newInterior()
	}
	begun := time.Now()
	found := r.interior.Solve()
	book(&r.effort.InteriorPoint, 1, found.Iterations, time.Since(begun))
	r.interior, r.tried = nil, true
	switch {
	case found.Status == ipm.Optimal && r.options.NoCrossover && r.acceptInterior(found):
	case found.Status == ipm.Optimal || found.Status == ipm.Stalled && found.Error <= usefulError:
		begun = time.Now()
		var pivots int64
		r.basis, pivots = crossover.Basis(r.problem, crossover.Point{X: found.X, Duals: found.Duals, Interior: found.Interior}, r.options.Meter)
		book(&r.effort.Crossover, 1, pivots, time.Since(begun))
	case (found.Status == ipm.DualsDiverged || found.Status == ipm.Stalled) && r.answersAlone:
		r.proveInfeasible()
	}
	return r.basis != nil || r.answer != nil
}

// acceptInterior takes an interior point for the answer, if it passes the checks.
func (r *race) acceptInterior(found ipm.Result) bool {
	p := r.problem
	if costUnit(p.Cost) == 0 {
		clear(found.Duals)
	}
	answer := &Result{Status: simplex.Optimal, Objective: objective(p, found.X), X: found.X, Duals: found.Duals}
	answer.ReducedCosts, _ = reducedCosts(p, p.Cost, found.Duals)
	// Postsolve needs to know which bounds hold.
	side := func(interior, v, lower, upper float64) simplex.VarStatus {
		if interior > 1 {
			return simplex.Basic
		} else if upper-v < v-lower {
			return simplex.AtUpper
		}
		return simplex.AtLower
	}
	for j, x := range found.X {
		answer.sides = append(answer.sides, side(found.Interior[j], x, p.ColLower[j], p.ColUpper[j]))
	}
	for i := range p.NumRows() {
		answer.sides = append(answer.sides, side(found.Interior[p.NumCols()+i], activity(p, i, found.X), p.RowLower[i], p.RowUpper[i]))
	}
	if closesGap(p, answer) {
		r.answer = answer
	}
	return r.answer != nil
}

// closesGap reports whether r is feasible, with duals that prove its objective.
func closesGap(p *model.Problem, r *Result) bool {
	const gap = 1e-7
	continuous := &model.Problem{
		Cost: p.Cost, ColLower: p.ColLower, ColUpper: p.ColUpper, Kinds: make([]model.Kind, p.NumCols()),
		Rows: p.Rows, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
	bound, size := dualBound(p, p.Cost, r.Duals, tol.Epsilon)
	allowed := gap*(math.Abs(r.Objective)+costUnit(p.Cost)) + noise*size
	return verify.New(continuous).Check(r.X) == nil && math.Abs(r.Objective-p.Offset-bound) <= allowed
}

// proveInfeasible minimises the amounts by which rows are broken. That problem
// has an optimum, and if that is clearly positive its duals are a Farkas ray.
func (r *race) proveInfeasible() {
	p := r.problem
	n := p.NumCols()
	elastic := &model.Problem{
		Cost: make([]float64, n), ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper),
		RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
	var index []int32
	var value []float64
	for i := range p.NumRows() {
		ownIndex, ownValue := p.Rows.Row(i)
		index, value = append(index[:0], ownIndex...), append(value[:0], ownValue...)
		size := rowSize(p, i)
		for side, bound := range [...]float64{p.RowLower[i], p.RowUpper[i]} {
			if !math.IsInf(bound, 0) {
				index, value = append(index, int32(len(elastic.Cost))), append(value, float64(1-2*side)*size)
				elastic.Cost, elastic.ColLower, elastic.ColUpper = append(elastic.Cost, 1), append(elastic.ColLower, 0), append(elastic.ColUpper, math.Inf(1))
			}
		}
		elastic.Rows.Append(index, value)
	}
	o := r.options
	o.Method, o.NoCrossover = InteriorPoint, false
	least := &race{problem: elastic, options: o}
	usable := least.tryInterior()
	if r.effort.add(least.effort); !usable {
		return
	}
	o.Basis, o.near = least.basis, true
	result := solveDirectly(elastic, o)
	if r.effort.Crossover.Found += result.Iterations; result.Status == simplex.Optimal && isFarkasRay(p, result.Duals) {
		r.answer = &Result{Status: simplex.Infeasible, FarkasRay: result.Duals}
	}
}

// isFarkasRay reports whether y shows that the rows cannot hold even within their tolerances.
func isFarkasRay(p *model.Problem, y []float64) bool {
	const rounding = 1e-11
	bound, size := dualBound(p, make([]float64, p.NumCols()), y, rounding)
	allowed := noise * size
	for i, v := range y {
		allowed += tol.Feasibility * math.Abs(v) * rowSize(p, i)
	}
	return bound > allowed
}
