package cdcl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
)

// randomProblem has binary, general and negative integers, and rows of every kind.
func randomProblem(rng *rand.Rand) *model.Problem {
	const n, m = 8, 5
	p := &model.Problem{Kinds: slices.Repeat([]model.Kind{model.Integer}, n)}
	for range n {
		lower := float64(-rng.IntN(2))
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, lower+float64(1+rng.IntN(2)))
		p.Cost = append(p.Cost, float64(rng.IntN(15)-7))
	}
	for range m {
		var index []int32
		var value []float64
		for _, j := range rng.Perm(n)[:5] {
			index, value = append(index, int32(j)), append(value, float64((1+rng.IntN(5))*(1-2*rng.IntN(2))))
		}
		p.Rows.Append(index, value)
		lower := float64(rng.IntN(7) - 5)
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, lower+[]float64{0, 4, math.Inf(1)}[rng.IntN(3)])
	}
	return p
}

// enumerate returns the least cost of a feasible point that is wanted.
func enumerate(p *model.Problem, wanted func([]float64) bool) float64 {
	checker, x, best := verify.New(p), slices.Clone(p.ColLower), math.Inf(1)
	for j := 0; j < len(x); {
		if value := checker.Objective(x); value < best && wanted(x) && checker.Check(x) == nil {
			best = value
		}
		for j = 0; j < len(x); j++ {
			if x[j]++; x[j] <= p.ColUpper[j] {
				break
			}
			x[j] = p.ColLower[j]
		}
	}
	return best
}

// Points that are not wanted stand for those whose continuous columns have no solution.
func TestOptimumEqualsEnumeration(t *testing.T) {
	wanted := func(x []float64) bool { return x[0]+x[1]+x[2] != 1 }
	feasible := 0
	for seed := range uint64(300) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 0)))
		s, checker, best := New(p), verify.New(p), math.Inf(1)
		for status := Paused; status != Exhausted; {
			if status = s.Search(100); status != Assigned {
				continue
			}
			x, _ := s.Bounds()
			if v := checker.Check(x); v != nil || checker.Objective(x) >= best {
				t.Fatalf("seed %d: assigned %v, with violation %v and incumbent %v", seed, x, v, best)
			}
			if !wanted(x) {
				s.Exclude()
				continue
			}
			best, x = checker.Objective(x), slices.Clone(x)
			s.Restrict(p.ColLower, p.ColUpper, best-1)
			s.Guide(x)
		}
		if want := enumerate(p, wanted); best != want {
			t.Errorf("seed %d: optimum %v, want %v", seed, best, want)
		}
		if !math.IsInf(best, 1) {
			feasible++
		}
	}
	if feasible < 100 || feasible > 290 {
		t.Errorf("%d of 300 problems are feasible: too one-sided a test", feasible)
	}
}

// Seven pigeons do not fit six holes, and the proof takes many restarts.
func TestPigeonholes(t *testing.T) {
	const pigeons, holes = 7, 6
	const n = pigeons * holes
	p := &model.Problem{
		Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n),
		Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	}
	line := func(first, stride, count int, lower, upper float64) {
		var index []int32
		for k := range count {
			index = append(index, int32(first+k*stride))
		}
		p.Rows.Append(index, slices.Repeat([]float64{1}, count))
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	}
	for pigeon := range pigeons {
		line(pigeon*holes, 1, holes, 1, math.Inf(1))
	}
	for hole := range holes {
		line(hole, holes, pigeons, math.Inf(-1), 1)
	}
	if s := New(p); s.Search(1e9) != Exhausted || s.Conflicts() <= restartUnit || s.Glue() < 1 {
		t.Errorf("after %d conflicts of glue %v: no proof, or one without a restart", s.Conflicts(), s.Glue())
	}
}

func TestLuby(t *testing.T) {
	for i, want := range []int64{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1} {
		if got := luby(int64(i + 1)); got != want {
			t.Errorf("term %d is %d, want %d", i+1, got, want)
		}
	}
}

func TestExcludeIsLinearInTheDecisions(t *testing.T) {
	const n = 3000
	s := New(&model.Problem{
		Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n), Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	})
	if s.Search(1e9) != Assigned {
		t.Fatal("no assignment")
	}
	before := s.Work()
	if s.Exclude(); s.Work()-before > 100*n {
		t.Errorf("excluding %d decisions took %d units of work", n, s.Work()-before)
	}
}
