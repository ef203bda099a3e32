package sepa

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/symmetry"
	"github.com/fathom-mip/fathom/model"
)

// wholePoints lists the assignments of the integer columns that extend to a solution.
func wholePoints(m *sample, lp *simplex.Solver) (points [][]float64) {
	x := slices.Clone(m.lower)
	for {
		if m.fix(lp, x); lp.Solve() == simplex.Optimal {
			points = append(points, slices.Clone(lp.X()))
		}
		j := 0
		for ; j < len(x) && (m.Kinds[j] != model.Integer || x[j] == m.upper[j]); j++ {
			x[j] = m.lower[j]
		}
		if j == len(x) {
			return points
		}
		x[j]++
	}
}

func (m *sample) fix(lp *simplex.Solver, x []float64) {
	for j, kind := range m.Kinds {
		if kind == model.Integer {
			lp.SetBounds(j, math.Round(x[j]), math.Round(x[j]))
		}
	}
}

// greatest returns the maximum of a row over all solutions.
func (m *sample) greatest(lp *simplex.Solver, points [][]float64, index []int32, value []float64) float64 {
	cost, mixed := make([]float64, m.NumCols()), false
	for k, j := range index {
		cost[j] = -value[k]
		mixed = mixed || m.Kinds[j] != model.Integer
	}
	lp.SetCosts(cost)
	most := math.Inf(-1)
	for _, x := range points {
		if mixed {
			if m.fix(lp, x); lp.Solve() == simplex.Unbounded {
				return math.Inf(1)
			}
			x = lp.X()
		}
		sum := 0.0
		for k, j := range index {
			sum += value[k] * x[j]
		}
		most = max(most, sum)
	}
	return most
}

// implications returns the bound on a random column that holds under a random literal, a few times.
func (m *sample) implications(lp *simplex.Solver, points [][]float64) (list []clique.Implication) {
	for range 6 {
		binary, col, upper := int32(m.rng.IntN(m.NumCols())), int32(m.rng.IntN(m.NumCols())), m.rng.IntN(2) == 0
		if binary == col || !clique.Binary(&m.Problem, binary) {
			continue
		}
		literal, sign := clique.Lit(binary, m.rng.IntN(2) == 0), 1.0
		if !upper {
			sign = -1
		}
		under := slices.DeleteFunc(slices.Clone(points), func(x []float64) bool { return literal.Value(x) < 0.5 })
		if bound := m.greatest(lp, under, []int32{col}, []float64{sign}); !math.IsInf(bound, 0) {
			list = append(list, clique.Implication{If: literal, Col: col, Upper: upper, Bound: sign * bound})
		}
	}
	return list
}

// checkRounds separates at the root and then at a node, and returns the number of cuts.
func checkRounds(t *testing.T, m *sample, only string, seed uint64) (count int) {
	p := &m.Problem
	lp, oracle := simplex.New(p, simplex.Options{}), simplex.New(p, simplex.Options{})
	if lp.Solve() != simplex.Optimal {
		return 0
	}
	points := wholePoints(m, oracle)
	s := NewSeparator(p, Options{
		Seed: seed, Implications: m.implications(oracle, points),
		Off: func(part string) bool { return only != "all" && part != only && part != "cut-pool" },
	})
	if g := symmetry.Detect(p, nil, math.MaxInt64, nil); g != nil {
		s.UseSymmetry(g)
	}
	for round := range 6 {
		effort := Root
		if round == 2 {
			effort = Thorough
		}
		if j := m.rng.IntN(p.NumCols()); round >= 4 && p.Kinds[j] == model.Integer {
			effort = Tree
			lp.SetBounds(j, m.upper[j], m.upper[j])
		}
		if lp.Solve() != simplex.Optimal {
			break
		}
		batch := s.Round(lp, p.ColLower, p.ColUpper, effort)
		for k := range batch.Rows.Len() {
			index, value := batch.Rows.Row(k)
			if most := m.greatest(oracle, points, index, value); most > batch.Upper[k]+1e-7 {
				t.Fatalf("seed %d: %s gave %v·x%v ≤ %v, but a solution reaches %v", seed, batch.Source[k], value, index, batch.Upper[k], most)
			}
			activity := 0.0
			for at, j := range index {
				activity += value[at] * lp.X()[j]
			}
			if activity <= batch.Upper[k] {
				t.Fatalf("seed %d: a cut from %s is not violated", seed, batch.Source[k])
			}
			count++
		}
		lp.AddRows(&batch.Rows, batch.Lower, batch.Upper)
	}
	return count
}

func TestNoCutExcludesASolution(t *testing.T) {
	families := []func(*sample){(*sample).mixedRows, (*sample).knapsacks, (*sample).network, (*sample).lotSizing, (*sample).packing, (*sample).rolls, (*sample).tinyRows}
	for _, only := range append(PartNames()[:len(methods())-1], "all") {
		t.Run(only, func(t *testing.T) {
			count := 0
			for seed := range uint64(*trials) {
				m := &sample{rng: rand.New(rand.NewPCG(seed, 7))}
				families[seed%uint64(len(families))](m)
				m.disguise()
				count += checkRounds(t, m, only, seed)
			}
			if count < *trials/50 {
				t.Errorf("only %d cuts in %d problems", count, *trials)
			}
			t.Log(count, "cuts")
		})
	}
}
