package crossover_test

import (
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/crossover"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

func box(n int) *model.Problem {
	return &model.Problem{Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n)}
}

func equate(p *model.Problem, index []int32, value []float64, rhs float64) {
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, rhs), append(p.RowUpper, rhs)
}

// vertex returns the basic solution that crossover leads to, which must be optimal as it stands.
func vertex(t *testing.T, p *model.Problem, at crossover.Point) []float64 {
	basis, _ := crossover.Basis(p, at, nil)
	s := simplex.New(p, simplex.Options{})
	if status := s.SolveFromNear(basis); status != simplex.Optimal || s.Iterations() != 0 {
		t.Fatalf("%v after %d more iterations", status, s.Iterations())
	}
	return s.X()
}

func TestCentreOfAssignmentsBecomesAnAssignment(t *testing.T) {
	const n = 12
	p := box(n * n)
	at := crossover.Point{X: slices.Repeat([]float64{1.0 / n}, n*n), Duals: slices.Repeat([]float64{0.5}, 2*n)}
	at.Interior = append(slices.Repeat([]float64{1e6}, n*n), make([]float64, 2*n)...)
	p.Cost = slices.Repeat([]float64{1}, n*n)
	for i := range int32(n) {
		var row, column []int32
		for j := range int32(n) {
			row, column = append(row, i*n+j), append(column, j*n+i)
		}
		equate(p, row, p.Cost[:n], 1)
		equate(p, column, p.Cost[:n], 1)
	}
	if x := vertex(t, p, at); slices.ContainsFunc(x, func(v float64) bool { return v != 0 && v != 1 }) {
		t.Errorf("the vertex is %v", x)
	}
}

// With the first column at its bound, the others form a basis whose inverse has an entry of 3⁴⁰.
func TestNearlySingularGuessIsRepaired(t *testing.T) {
	const n = 41
	p, at := box(n), crossover.Point{X: make([]float64, n), Duals: make([]float64, n-1), Interior: make([]float64, 2*n-1)}
	for j := int32(1); j < n; j++ {
		at.X[j], at.Interior[j] = 0.1+0.07*float64(j%7), 1e6
		equate(p, []int32{j - 1, j}, []float64{-3, 1}, at.X[j]-3*at.X[j-1]+1e-12)
	}
	vertex(t, p, at)
}
