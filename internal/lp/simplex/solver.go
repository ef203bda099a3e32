// Package simplex solves linear programs by the bounded revised simplex
// method, and solves them again cheaply after small changes.
//
// The main algorithm is the dual simplex method as in Koberstein's thesis
// (2005); the primal method cleans up after it and follows changes of the
// costs. Inside, the problem is scaled by powers of two and written as
// Ax + s = 0, so that variable n+i, the logical of row i, is minus the row's
// activity. All values that go in and out are unscaled.
package simplex

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Options configures a Solver.
type Options struct {
	// Seed determines the perturbations.
	Seed uint64
	// Meter, if not nil, is polled during Solve and can stop it. The Solver adds
	// nothing to it: its owner has it track Work.
	Meter *work.Meter
}

// basicVar is what an iteration needs to know about one basis position.
type basicVar struct {
	x            float64
	lower, upper float64 // widened by the tolerance
	weight       float64 // squared norm of the position's row of B⁻¹
}

// point is a basis with its primal and dual values.
type point struct {
	// One element a variable.
	lower, upper []float64
	x            []float64 // of a basic variable, a copy that may be old
	d            []float64 // reduced costs; not kept for fixed columns
	move         []float64 // +1 at the lower bound, -1 at the upper, else 0
	pos          []int32   // the position if basic, else -1

	// One element a position.
	basic []int32
	vars  []basicVar

	objective float64 // of the basic solution, under the working costs
	free      int     // at least the number of nonbasic free variables

	// What has to be done before the next iteration.
	factorsStale, primalStale, dualStale bool
	// cold is set at the basis of all logicals, before any solve.
	cold bool
	// dualUnchecked is set when reduced costs may have the wrong sign.
	dualUnchecked bool
	// costsShifted is set while the working costs differ from the true ones.
	costsShifted bool
}

// Solver holds a linear program and a basis. The slices that its methods
// return belong to it, and are valid until the next call that changes it.
type Solver struct {
	n, m        int
	rows        model.Matrix // unscaled
	ownsRows    bool         // false while rows is the Problem's
	cols        model.Matrix // scaled
	rowsChecked bool         // for crossed bounds
	priced      pricedMatrix

	// One element a variable.
	scale     []float64 // unscaled value over scaled value
	tolerance []float64
	trueCost  []float64
	cost      []float64 // with perturbations and shifts

	costScale     float64 // unscaled objective over scaled objective
	dualTolerance float64
	costVersion   int

	point
	factors lu.LU

	changed   []int32 // columns whose new bounds have not been acted on
	isChanged []bool
	shifted   []savedBounds // true bounds of the variables that have other ones for now

	cutoff         float64
	iterationLimit int
	meter          *work.Meter
	random         rand.PCG

	iterations, work int64
	abandoned        bool  // New was stopped, and left the matrix empty
	nextLook         int64 // work at which to ask the Meter again
	run              run

	infeasible infeasibleList
	scratch
	out results
}

// run is the state of one call of Solve.
type run struct {
	lastIteration int64   // at which the limit is reached
	cutoff        float64 // scaled value of the objective at which to try a proof
	phaseOneDone  bool
	troubles      int // numerical failures so far
	refinements   int // corrections of a solution that seemed optimal
	// overlooked is the largest reduced cost that was last found within the
	// tolerance, and yet worth much over the width of its variable's bounds.
	overlooked float64
	pursuits   int // of such

	perturbation     float64 // its relative size
	nextPerturbation float64 // to be applied after this iteration
	stalled          int     // degenerate iterations, less the others

	devex               bool // in place of steepest edge
	costly, sinceSample int
	sampledAt           int64 // work at the last measurement
}

// scratch is the workspace of an iteration.
type scratch struct {
	rho        lu.Vector     // the leaving row of B⁻¹
	row        lu.Vector     // the pivot row, by variable
	rowIsDense bool          // the columns' part of the pivot row is in byColumn
	pair       lu.PairVector // B⁻¹ times the entering column and rho
	rhs, step  lu.Vector     // what goes into other solves, and what comes out
	byColumn   []float64     // zero between uses
	byRow      []float64

	// The dual ratio test.
	sieve      sieve
	candidates []candidate
	stepBound  stepLength // beyond which the dual step cannot go
	narrowAt   int        // number of candidates at which to narrow them down
	groups     []int
	flips      []int32

	// Primal pricing.
	devex      []float64
	attractive []int32
	isListed   []bool

	lists [2][]int32 // for changes of the basis and of the rows
}

// New returns a Solver for the linear relaxation of p, at the basis of all
// logicals. It minimises, ignores the offset, and never changes p.
func New(p *model.Problem, o Options) *Solver {
	n, m := p.NumCols(), p.NumRows()
	s := &Solver{n: n, m: m, rows: p.Rows, cutoff: math.Inf(1), iterationLimit: -1, meter: o.Meter}
	s.random.Seed(o.Seed, 0x5eed)
	s.factors.Meter = o.Meter
	s.resizeVariables(n + m)
	s.basic, s.vars = make([]int32, m), make([]basicVar, m)
	s.isChanged, s.byColumn = make([]bool, n), make([]float64, n)
	s.loadMatrix()
	for j := range n {
		s.lower[j], s.upper[j] = p.ColLower[j]/s.scale[j], p.ColUpper[j]/s.scale[j]
		s.tolerance[j] = scaledTolerance(1, s.scale[j])
		if s.lower[j] > s.upper[j] {
			s.noteChange(j)
		}
	}
	for i := range m {
		s.initLogical(i, p.RowLower[i], p.RowUpper[i])
	}
	s.SetCosts(p.Cost)
	s.resetBasis()
	s.reserveScratch()
	s.work += int64(4 * (n + m))
	return s
}

// loadMatrix sets up the scaled columns. If it is stopped, it leaves a matrix
// without entries, which is never solved.
func (s *Solver) loadMatrix() {
	if s.transpose() && s.scaleMatrix() {
		return
	}
	s.rows, s.cols = model.Matrix{Start: make([]int32, s.m+1)}, model.Matrix{Start: make([]int32, s.n+1)}
	s.ownsRows, s.abandoned = true, true
	for j := range s.scale {
		s.scale[j] = 1
	}
}

// transpose is Matrix.Transpose that can be stopped.
func (s *Solver) transpose() bool {
	start := make([]int32, s.n+2)
	for _, j := range s.rows.Index {
		start[j+2]++
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	c := model.Matrix{Start: start[:s.n+1], Index: make([]int32, len(s.rows.Index)), Value: make([]float64, len(s.rows.Index))}
	s.cols = c
	return s.eachLine(&s.rows, func(i int, index []int32, value []float64) {
		for k, j := range index {
			at := start[j+1]
			start[j+1]++
			c.Index[at], c.Value[at] = int32(i), value[k]
		}
	})
}

// eachLine visits the rows of a, and reports whether the Meter let it finish.
func (s *Solver) eachLine(a *model.Matrix, visit func(i int, index []int32, value []float64)) bool {
	since := 0
	for i := range a.Len() {
		index, value := a.Row(i)
		visit(i, index, value)
		if since += len(index) + 1; since > lookInterval {
			if since = 0; s.meter.Stopped() {
				return false
			}
		}
	}
	s.work += int64(len(a.Index))
	return true
}

// floatsByVariable lists the arrays of floats that have one element a variable.
func (s *Solver) floatsByVariable() [9]*[]float64 {
	return [...]*[]float64{&s.lower, &s.upper, &s.x, &s.d, &s.move, &s.scale, &s.tolerance, &s.trueCost, &s.cost}
}

// resizeVariables sets the number of variables; new ones are all zero.
func (s *Solver) resizeVariables(count int) {
	for _, a := range s.floatsByVariable() {
		*a = resized(*a, count)
	}
	s.pos = resized(s.pos, count)
}

func (s *Solver) reserveScratch() {
	s.row.Reserve(s.n + s.m + rowPadding)
	s.rhs.Reserve(s.m)
	s.byRow = resized(s.byRow, s.m)
	s.infeasible.reset(s.m)
}

// resized returns a with length n; added elements are zero.
func resized[T any](a []T, n int) []T {
	old := len(a)
	if n <= old {
		return a[:n]
	}
	a = slices.Grow(a, n-old)[:n]
	clear(a[old:])
	return a
}

// Clone returns an independent Solver in the same state, on another meter.
func (s *Solver) Clone(meter *work.Meter) *Solver {
	c := &Solver{
		n: s.n, m: s.m, rows: s.rows, ownsRows: s.ownsRows, cols: cloneMatrix(&s.cols),
		scale: slices.Clone(s.scale), tolerance: slices.Clone(s.tolerance),
		trueCost: slices.Clone(s.trueCost), cost: slices.Clone(s.cost),
		costScale: s.costScale, dualTolerance: s.dualTolerance, costVersion: s.costVersion,
		changed: slices.Clone(s.changed), isChanged: slices.Clone(s.isChanged),
		cutoff: s.cutoff, iterationLimit: s.iterationLimit, meter: meter, random: s.random,
		abandoned: s.abandoned, iterations: s.iterations, work: s.Work(),
	}
	if s.ownsRows {
		c.rows = cloneMatrix(&s.rows)
	}
	c.copyFrom(&s.point)
	c.factorsStale, c.factors.Meter = true, meter
	c.byColumn = make([]float64, s.n)
	c.reserveScratch()
	return c
}

func cloneMatrix(a *model.Matrix) model.Matrix {
	return model.Matrix{Start: slices.Clone(a.Start), Index: slices.Clone(a.Index), Value: slices.Clone(a.Value)}
}

// NumRows returns the number of rows.
func (s *Solver) NumRows() int { return s.m }

// NumCols returns the number of columns.
func (s *Solver) NumCols() int { return s.n }

// Row returns the entries of row i.
func (s *Solver) Row(i int) (index []int32, value []float64) { return s.rows.Row(i) }

// RowBounds returns the bounds on the activity of row i.
func (s *Solver) RowBounds(i int) (lower, upper float64) {
	j := s.n + i
	return -s.upper[j] * s.scale[j], -s.lower[j] * s.scale[j]
}

// Bounds returns the bounds of column j.
func (s *Solver) Bounds(j int) (lower, upper float64) {
	return s.lower[j] * s.scale[j], s.upper[j] * s.scale[j]
}

// SetCutoff makes Solve end with Cutoff once the optimum is proven to exceed v.
func (s *Solver) SetCutoff(v float64) { s.cutoff = v }

// SetIterationLimit limits the iterations of each Solve; a negative n lifts the limit.
func (s *Solver) SetIterationLimit(n int) { s.iterationLimit = n }

// Iterations returns the number of iterations of all solves so far.
func (s *Solver) Iterations() int64 { return s.iterations }

// Work returns a deterministic measure of the effort so far, about one unit a nonzero touched.
func (s *Solver) Work() int64 { return s.work + s.factors.Work }

// uniform returns a random number in [0, 1).
func (s *Solver) uniform() float64 { return float64(s.random.Uint64()>>11) / (1 << 53) }

// larger and smaller are max and min without their costly care for NaN.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}
