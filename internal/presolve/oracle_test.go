package presolve

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// answer is what enumeration finds. The objective is +Inf for an infeasible
// problem and -Inf for an unbounded one.
type answer struct {
	objective float64
	best      []float64
	points    [][]float64 // one for each feasible choice of the integers
}

// enumerate tries every value of the integers, and of the columns marked in
// whole if they are bounded, and solves an LP for the rest.
func enumerate(p *model.Problem, whole []bool) answer {
	result := answer{objective: inf}
	lp := simplex.New(p, simplex.Options{})
	var visit func(j int)
	visit = func(j int) {
		status := lp.Solve()
		for j < p.NumCols() && p.Kinds[j] != model.Integer && (whole == nil || !whole[j] || p.ColUpper[j]-p.ColLower[j] > 12) {
			j++
		}
		switch {
		case status == simplex.Infeasible:
		case j < p.NumCols():
			for v := math.Ceil(p.ColLower[j]); v <= p.ColUpper[j]; v++ {
				lp.SetBounds(j, v, v)
				visit(j + 1)
			}
			lp.SetBounds(j, p.ColLower[j], p.ColUpper[j])
		case status == simplex.Unbounded:
			result.objective = -inf
		case status == simplex.Optimal:
			x := slices.Clone(lp.X())
			result.points = append(result.points, x)
			if v := objective(p, x); v < result.objective {
				result.objective, result.best = v, x
			}
		default:
			panic("the simplex method ended with " + status.String() + " on\n" + describe(p))
		}
	}
	visit(0)
	return result
}

const testTolerance = 1e-6

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= testTolerance*(1+math.Abs(a)) && finite(a)
}

func objective(p *model.Problem, x []float64) float64 {
	sum := p.Offset
	for j, cost := range p.Cost {
		sum += cost * x[j]
	}
	return sum
}

func rowValue(p *model.Problem, i int, x []float64) float64 {
	index, value := p.Rows.Row(i)
	sum := 0.0
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

func checkFeasible(p *model.Problem, x []float64) error {
	for j, v := range x {
		if !(v >= p.ColLower[j]-testTolerance && v <= p.ColUpper[j]+testTolerance) || p.Kinds[j].Whole() && !near(v, math.Round(v)) {
			return fmt.Errorf("x%d = %v in %v", j, v, x)
		}
	}
	for i := range p.NumRows() {
		if v := rowValue(p, i, x); v < p.RowLower[i]-testTolerance || v > p.RowUpper[i]+testTolerance {
			return fmt.Errorf("row %d is %v at %v", i, v, x)
		}
	}
	return nil
}

// checkPlace checks one variable of an optimal basic solution.
func checkPlace(status simplex.VarStatus, value, lower, upper, dual float64) bool {
	switch status {
	case simplex.AtLower:
		return near(value, lower) && dual >= -testTolerance
	case simplex.AtUpper:
		return near(value, upper) && dual <= testTolerance
	case simplex.AtZero:
		return lower == -inf && upper == inf && near(value, 0) && near(dual, 0)
	}
	return near(dual, 0)
}

// checkOptimalBasis checks the optimality conditions, and that the basis is one.
func checkOptimalBasis(p *model.Problem, x, duals, reduced []float64, basis []simplex.VarStatus) error {
	if err := checkFeasible(p, x); err != nil {
		return err
	}
	n, want := p.NumCols(), slices.Clone(p.Cost)
	var tight [][]float64 // the nonbasic rows, in the basic columns
	for i := range p.NumRows() {
		if !checkPlace(basis[n+i], rowValue(p, i, x), p.RowLower[i], p.RowUpper[i], duals[i]) {
			return fmt.Errorf("row %d has status %d, value %v and dual %v", i, basis[n+i], rowValue(p, i, x), duals[i])
		}
		dense := make([]float64, n)
		index, value := p.Rows.Row(i)
		for k, j := range index {
			if want[j] -= value[k] * duals[i]; basis[j] == simplex.Basic {
				dense[j] = value[k]
			}
		}
		if basis[n+i] != simplex.Basic {
			tight = append(tight, dense)
		}
	}
	basic := 0
	for j := range n {
		if !near(reduced[j], want[j]) || !checkPlace(basis[j], x[j], p.ColLower[j], p.ColUpper[j], reduced[j]) {
			return fmt.Errorf("x%d has status %d, value %v and reduced cost %v (from the duals %v)", j, basis[j], x[j], reduced[j], want[j])
		}
		if basis[j] == simplex.Basic {
			basic++
		}
	}
	if basic != len(tight) || !independent(tight) {
		return fmt.Errorf("%v is not a basis", basis)
	}
	return nil
}

// independent reports whether the rows are linearly independent. It overwrites them.
func independent(rows [][]float64) bool {
	for i, row := range rows {
		pivot := 0
		for j := range row {
			if math.Abs(row[j]) > math.Abs(row[pivot]) {
				pivot = j
			}
		}
		if math.Abs(row[pivot]) < 1e-9 {
			return false
		}
		for _, other := range rows[i+1:] {
			factor := other[pivot] / row[pivot]
			for j := range row {
				other[j] -= factor * row[j]
			}
		}
	}
	return true
}
