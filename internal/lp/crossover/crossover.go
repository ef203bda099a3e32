// Package crossover turns an optimal interior point of a linear program into a
// basis that is optimal or nearly so, for the simplex method to finish from.
//
// The method is Megiddo's (1991), as Bixby and Saltzman (1994) made it
// practical. It guesses a basis, pushes the reduced costs of its variables to
// zero, and then pushes the variables outside it to their bounds. A push that
// is blocked exchanges one variable of the basis; none changes the objective.
package crossover

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/linalg/lu"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Point is a nearly optimal solution. Interior has a number for each column and
// then each row: above one it is taken to lie between its bounds, the more
// surely the larger the number is, and otherwise at the nearer bound.
type Point struct {
	X, Duals, Interior []float64
}

// state is the equilibrated problem Ax + s = 0, in which variable n+i is the
// logical of row i, with a basis and a complementary solution that need not be basic.
type state struct {
	n, m       int
	rows, cols model.Matrix
	// One element a variable.
	lower, upper, x []float64
	d               []float64 // reduced costs
	pos             []int32   // the position if basic, else -1

	basic   []int32
	factors lu.LU
	meter   *work.Meter
	work    int64
	pivots  int64

	inverseRow, column, unit lu.Vector
	row                      []float64 // the pivot row, by variable; zero between uses
	listed                   []int32   // its pattern
}

// Basis returns a status for each column and row of p, or nil if the Meter
// stops it, and the number of exchanges that it made.
func Basis(p *model.Problem, at Point, meter *work.Meter) (basis []simplex.VarStatus, pivots int64) {
	s := &state{n: p.NumCols(), m: p.NumRows(), meter: meter.Sub(0)}
	s.factors.Meter = s.meter
	s.meter.Track(func() int64 { return s.work + s.factors.Work })
	defer s.meter.Used()
	s.load(p, at)
	byInterior := make([]int32, s.n+s.m)
	for j := range byInterior {
		byInterior[j] = int32(j)
	}
	slices.SortFunc(byInterior, func(a, b int32) int { return cmp.Or(cmp.Compare(at.Interior[b], at.Interior[a]), cmp.Compare(b, a)) })
	s.work += int64(60 * len(byInterior))
	inside := 0
	for inside < len(byInterior) && at.Interior[byInterior[inside]] > 1 {
		inside++
	}
	if !s.guess(byInterior[:min(inside, s.m)]) || !s.stabilise() {
		return nil, 0
	}
	if !s.pushAll(slices.Backward(byInterior), s.pushDual) || !s.pushAll(slices.All(byInterior), s.pushPrimal) {
		return nil, s.pivots
	}
	return s.statuses(), s.pivots
}

// load scales the problem, and makes the point exactly complementary.
func (s *state) load(p *model.Problem, at Point) {
	count := s.n + s.m
	scale := s.equilibrate(p)
	s.lower, s.upper = append(make([]float64, 0, count), p.ColLower...), append(make([]float64, 0, count), p.ColUpper...)
	s.x, s.d = append(make([]float64, 0, count), at.X...), append(make([]float64, 0, count), p.Cost...)
	for i, y := range at.Duals {
		index, value := p.Rows.Row(i)
		activity := 0.0
		for k, j := range index {
			activity += value[k] * at.X[j]
			s.d[j] -= value[k] * y
		}
		s.lower, s.upper = append(s.lower, -p.RowUpper[i]), append(s.upper, -p.RowLower[i])
		s.x, s.d = append(s.x, -activity), append(s.d, -y)
	}
	logs, costs := 0.0, 0.0
	for j, c := range p.Cost {
		if c != 0 {
			logs, costs = logs+math.Logb(c*scale[j]), costs+1
		}
	}
	costUnit := min(1, math.Exp2(logs/max(costs, 1)))
	for j, v := range scale {
		s.lower[j], s.upper[j], s.d[j] = s.lower[j]/v, s.upper[j]/v, s.d[j]*v/costUnit
		s.x[j] = min(max(s.x[j]/v, s.lower[j]), s.upper[j])
		if at.Interior[j] <= 1 {
			s.x[j] = s.nearerBound(int32(j))
		}
		if s.d[j] > 0 && s.x[j] != s.lower[j] || s.d[j] < 0 && s.x[j] != s.upper[j] || at.Interior[j] > 1 {
			s.d[j] = 0
		}
	}
	s.pos, s.row = slices.Repeat([]int32{-1}, count), make([]float64, count)
	s.work += int64(10*len(p.Rows.Index) + 10*count)
}

// equilibrate gives rows and then columns a largest entry near one, and returns
// each variable's value over its scaled value.
func (s *state) equilibrate(p *model.Problem) (scale []float64) {
	const widest = 1 << 20
	unit := func(largest float64) float64 {
		if largest == 0 {
			return 1
		}
		return math.Ldexp(1, math.Ilogb(largest))
	}
	scale = make([]float64, s.n+s.m)
	s.rows = model.Matrix{Start: p.Rows.Start, Index: p.Rows.Index, Value: slices.Clone(p.Rows.Value)}
	for i := range s.m {
		index, value := s.rows.Row(i)
		largest := 0.0
		for _, v := range value {
			largest = max(largest, math.Abs(v))
		}
		scale[s.n+i] = unit(largest)
		for k, j := range index {
			value[k] /= scale[s.n+i]
			scale[j] = max(scale[j], math.Abs(value[k]))
		}
	}
	for j, largest := range scale[:s.n] {
		scale[j] = min(1/unit(largest), widest)
	}
	for k, j := range s.rows.Index {
		s.rows.Value[k] *= scale[j]
	}
	s.cols = s.rows.Transpose(s.n)
	return scale
}

// nearerBound returns zero for a variable without bounds.
func (s *state) nearerBound(j int32) float64 {
	switch lower, upper := s.lower[j], s.upper[j]; {
	case upper-s.x[j] < s.x[j]-lower:
		return upper
	case math.IsInf(lower, -1):
		return 0
	default:
		return lower
	}
}

// guess makes a basis of those of the given variables that are independent, and logicals.
func (s *state) guess(wanted []int32) bool {
	// An empty column holds the other positions, until the factorisation says which rows are left.
	padded := model.Matrix{Start: append(slices.Clone(s.cols.Start), int32(len(s.cols.Index))), Index: s.cols.Index, Value: s.cols.Value}
	s.basic = slices.Repeat([]int32{int32(s.n)}, s.m)
	for pos, j := range slices.Sorted(slices.Values(wanted)) {
		if s.basic[pos] = j; int(j) >= s.n {
			s.basic[pos]++
		}
	}
	defects, stopped := s.factors.Factorize(&padded, s.basic)
	for pos, j := range s.basic {
		if int(j) > s.n {
			s.basic[pos]--
		}
	}
	for _, defect := range defects {
		s.basic[defect.Pos] = int32(s.n) + defect.Row
	}
	for pos, j := range s.basic {
		s.pos[j] = int32(pos)
	}
	return !stopped && (len(defects) == 0 || s.factorize())
}

// factorize replaces dependent columns by logicals. It returns false if stopped.
func (s *state) factorize() bool {
	for {
		defects, stopped := s.factors.Factorize(&s.cols, s.basic)
		if len(defects) == 0 {
			return !stopped
		}
		for _, defect := range defects {
			s.exchange(defect.Pos, int32(s.n)+defect.Row)
		}
		s.factors.Tighten()
	}
}

func (s *state) exchange(pos, entering int32) {
	s.pos[s.basic[pos]] = -1
	s.basic[pos], s.pos[entering] = entering, pos
}

func (s *state) statuses() []simplex.VarStatus {
	basis := make([]simplex.VarStatus, s.n+s.m)
	for j := range basis {
		switch bound := s.nearerBound(int32(j)); {
		case s.pos[j] >= 0:
			basis[j] = simplex.Basic
		case bound != s.lower[j] && bound != s.upper[j]:
			basis[j] = simplex.AtZero
		case (bound == s.lower[j]) == (j < s.n):
			basis[j] = simplex.AtLower
		default:
			basis[j] = simplex.AtUpper
		}
	}
	return basis
}
