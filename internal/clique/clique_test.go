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

func TestFilterKeepsTheNeighboursInADenseGraph(t *testing.T) {
	const n = 300
	random, p := rand.New(rand.NewPCG(1, 1)), binaries(n)
	var all []Literal
	for j := range int32(n) {
		all = append(all, Lit(j, true), Lit(j, false))
		for k := range j {
			if random.IntN(n) < int(j) {
				addRow(p, []int32{k, j}, []float64{1, 1}, 1)
			}
		}
	}
	table := Build(p, nil, nil)
	e := table.NewExtender()
	for _, l := range all {
		want := slices.DeleteFunc(slices.Clone(all), func(c Literal) bool { return c.Col() == l.Col() || !table.Conflict(c, l) })
		if got := e.Filter(slices.Clone(all), l); !slices.Equal(got, want) {
			t.Fatalf("literal %d of degree %d: got %v, want %v", l, table.Degree(l), got, want)
		}
	}
	if e.adjacent == nil {
		t.Error("no literal had enough neighbours for a bit set")
	}
}
