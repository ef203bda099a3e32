package clique

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

func binaries(n int) *model.Problem {
	return &model.Problem{
		Cost: make([]float64, n), ColLower: make([]float64, n),
		ColUpper: slices.Repeat([]float64{1}, n), Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	}
}

func addRow(p *model.Problem, index []int32, value []float64, upper float64) {
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, upper)
}

// TestConflictsOfOneRow compares the graph of a random knapsack with the definition.
func TestConflictsOfOneRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const n = 6
	for range 500 {
		p, value, least := binaries(n), make([]float64, n), 0.0
		for j := range value {
			value[j] = float64(1+rng.IntN(9)) * float64(1-2*rng.IntN(2))
			least += min(value[j], 0)
		}
		capacity := float64(9 + rng.IntN(8))
		addRow(p, []int32{0, 1, 2, 3, 4, 5}, value, least+capacity)
		weight := func(l Literal) float64 {
			if a := value[l.Col()]; (a > 0) == l.One() {
				return math.Abs(a)
			}
			return 0
		}
		table := Build(p, nil, nil)
		extender := table.NewExtender()
		for a := range Literal(2 * n) {
			neighbours := extender.Neighbours(nil, a)
			for b := range Literal(2 * n) {
				if a.Col() == b.Col() {
					continue
				}
				want := weight(a)+weight(b) > capacity
				if table.Conflict(a, b) != want || slices.Contains(neighbours, b) != want {
					t.Fatalf("row %v, capacity %v: conflict of %d and %d should be %v", value, capacity, a, b, want)
				}
			}
		}
	}
}

func TestExtendJoinsRowsAndImplications(t *testing.T) {
	p := binaries(4)
	addRow(p, []int32{0, 1}, []float64{1, 1}, 1)
	addRow(p, []int32{1, 2, 3}, []float64{1, -1, 1}, 0)
	table := Build(p, []Implication{{If: Lit(0, true), Col: 2, Bound: 1}}, nil)
	got := table.NewExtender().Extend([]Literal{Lit(0, true), Lit(1, true)}, nil, math.MaxInt64)
	if want := []Literal{Lit(0, true), Lit(1, true), Lit(2, false)}; !slices.Equal(got, want) {
		t.Errorf("extended to %v, want %v", got, want)
	}
}
