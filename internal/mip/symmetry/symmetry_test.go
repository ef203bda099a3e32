package symmetry

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/model"
)

func wholeColumns(n int, upper float64) *model.Problem {
	return &model.Problem{
		Cost: make([]float64, n), ColLower: make([]float64, n),
		ColUpper: slices.Repeat([]float64{upper}, n), Kinds: slices.Repeat([]model.Kind{model.Integer}, n),
	}
}

func addRow(p *model.Problem, index []int32, value []float64, lower, upper float64) {
	p.Rows.Append(index, value)
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
}

// binPacking puts items of different sizes in identical bins.
func binPacking(items, bins int) *model.Problem {
	p := wholeColumns(items*bins, 1)
	for i := range items {
		var index []int32
		for b := range bins {
			index = append(index, int32(i*bins+b))
		}
		addRow(p, index, slices.Repeat([]float64{1}, bins), 1, 1)
	}
	for b := range bins {
		var index []int32
		var value []float64
		for i := range items {
			index, value = append(index, int32(i*bins+b)), append(value, float64(i+1))
		}
		addRow(p, index, value, math.Inf(-1), float64(2*items))
	}
	return p
}

// stableSet has a row for each edge.
func stableSet(n int, edges [][2]int32) *model.Problem {
	p := wholeColumns(n, 1)
	for _, e := range edges {
		addRow(p, e[:], []float64{1, 1}, math.Inf(-1), 1)
	}
	return p
}

func cycles(lengths ...int32) *model.Problem {
	var edges [][2]int32
	n := int32(0)
	for _, length := range lengths {
		for k := range length {
			edges = append(edges, [2]int32{n + k, n + (k+1)%length})
		}
		n += length
	}
	return stableSet(int(n), edges)
}

func petersen() *model.Problem {
	var edges [][2]int32
	for k := range int32(5) {
		edges = append(edges, [2]int32{k, (k + 1) % 5}, [2]int32{k, k + 5}, [2]int32{k + 5, (k+2)%5 + 5})
	}
	return stableSet(10, edges)
}

// order counts the elements of the group by listing them.
func order(g *Group) int {
	if g == nil {
		return 1
	}
	list := [][]int32{newOrbits(g.numCols)}
	seen := map[string]bool{fmt.Sprint(list[0]): true}
	for k := 0; k < len(list); k++ {
		for _, generator := range g.Generators {
			next := slices.Clone(list[k])
			for _, m := range generator {
				next[m.To] = list[k][m.From]
			}
			if key := fmt.Sprint(next); !seen[key] {
				seen[key] = true
				list = append(list, next)
			}
		}
	}
	return len(list)
}

func TestGroupOrders(t *testing.T) {
	costly := cycles(6)
	costly.Cost[0], costly.Cost[1] = 1, 2
	for _, c := range []struct {
		name  string
		p     *model.Problem
		fixed []bool
		want  int
	}{
		{"bins", binPacking(4, 5), nil, 120},
		{"cycle", cycles(7), nil, 14},
		{"cycles that refinement cannot tell apart", cycles(3, 6, 3), nil, 6 * 6 * 2 * 12},
		{"Petersen graph", petersen(), nil, 120},
		{"fixed column", cycles(5), []bool{true, false, false, false, false}, 2},
		{"costs", costly, nil, 1},
		{"no rows", wholeColumns(4, 3), nil, 24},
		{"nothing", wholeColumns(0, 1), nil, 1},
	} {
		if got := order(Detect(c.p, c.fixed, math.MaxInt64, nil)); got != c.want {
			t.Errorf("%s: the group has order %d, want %d", c.name, got, c.want)
		}
	}
}

func TestWorkLimit(t *testing.T) {
	p := binPacking(30, 30)
	full := Detect(p, nil, math.MaxInt64, nil)
	if len(full.Generators) != 29 {
		t.Errorf("found %d generators, want 29", len(full.Generators))
	}
	for limit := int64(0); limit < full.Work; limit += full.Work / 40 {
		if g := Detect(p, nil, limit, nil); g != nil && len(g.Generators) < 29 && g.Work > limit+20*int64(p.NumNonzeros()) {
			t.Errorf("spent %d with a limit of %d", g.Work, limit)
		}
	}
}

func TestZeroBranchSpreadsOverUnusedBins(t *testing.T) {
	p := binPacking(2, 5)
	lower, upper := slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	lower[2], upper[5] = 1, 0
	got, infeasible := Detect(p, nil, math.MaxInt64, nil).NewFixer().Fix([]int32{2}, lower, upper)
	if want := []int32{6, 8, 9}; infeasible || !slices.Equal(got, want) {
		t.Errorf("fixed %v (infeasible: %v), want %v", got, infeasible, want)
	}
}

// randomSymmetric closes random rows under random permutations.
func randomSymmetric(rng *rand.Rand) *model.Problem {
	blocks, size := 2+rng.IntN(3), 2
	n := blocks * size
	p := wholeColumns(n, 1)
	if rng.IntN(3) == 0 {
		for b := range blocks {
			p.ColUpper[b*size] = 2
		}
	}
	for range 1 + rng.IntN(3) {
		columns := rng.Perm(n)[:2+rng.IntN(2)]
		value := make([]float64, len(columns))
		for k := range value {
			value[k] = []float64{1, 1, 2, -1}[rng.IntN(4)]
		}
		bound := float64(1 + rng.IntN(2))
		for shift := range blocks {
			var index []int32
			for _, j := range columns {
				index = append(index, int32((j+shift*size)%n))
			}
			addRow(p, index, value, math.Inf(-1), bound)
		}
	}
	return p
}

func solutions(p *model.Problem) (all [][]float64) {
	x := make([]float64, p.NumCols())
	for {
		feasible := true
		for i := range p.NumRows() {
			index, value := p.Rows.Row(i)
			sum := 0.0
			for k, j := range index {
				sum += value[k] * x[j]
			}
			feasible = feasible && p.RowLower[i] <= sum && sum <= p.RowUpper[i]
		}
		if feasible {
			all = append(all, slices.Clone(x))
		}
		j := 0
		for ; j < len(x) && x[j] == p.ColUpper[j]; j++ {
			x[j] = 0
		}
		if j == len(x) {
			return all
		}
		x[j]++
	}
}

// tree is a search with random branchings and random, lopsided propagation.
type tree struct {
	rng     *rand.Rand
	fixer   *Fixer
	reached [][]float64
}

func (t *tree) visit(inside [][]float64, lower, upper []float64, branchedUp []int32) {
	lower, upper = slices.Clone(lower), slices.Clone(upper)
	for range 2 {
		inside = slices.DeleteFunc(slices.Clone(inside), func(x []float64) bool {
			for j, v := range x {
				if v < lower[j] || v > upper[j] {
					return true
				}
			}
			return false
		})
		if len(inside) == 0 {
			return
		}
		for j := range lower {
			if t.rng.IntN(2) == 0 && !slices.ContainsFunc(inside, func(x []float64) bool { return x[j] != inside[0][j] }) {
				lower[j], upper[j] = inside[0][j], inside[0][j]
			}
		}
		toZero, infeasible := t.fixer.Fix(branchedUp, lower, upper)
		if infeasible {
			return
		}
		for _, j := range toZero {
			upper[j] = 0
		}
		for _, j := range t.fixer.ToOne() {
			lower[j] = 1
		}
	}
	for _, j := range t.rng.Perm(len(lower)) {
		if lower[j] < upper[j] {
			at := lower[j] + float64(t.rng.IntN(int(upper[j]-lower[j])))
			below, above := slices.Clone(upper), slices.Clone(lower)
			below[j], above[j] = at, at+1
			t.visit(inside, lower, below, branchedUp)
			t.visit(inside, above, upper, append(slices.Clone(branchedUp), int32(j)))
			return
		}
	}
	t.reached = append(t.reached, lower)
}

// closure returns the images of the points under the group.
func closure(g *Group, points [][]float64) map[string]bool {
	seen := make(map[string]bool)
	for k := 0; k < len(points); k++ {
		x := points[k]
		key := make([]byte, len(x))
		for j, v := range x {
			key[j] = byte(v)
		}
		if seen[string(key)] {
			continue
		}
		seen[string(key)] = true
		for _, generator := range g.Generators {
			y := slices.Clone(x)
			for _, m := range generator {
				y[m.To] = x[m.From]
			}
			points = append(points, y)
		}
	}
	return seen
}

func TestFixingKeepsASolutionOfEveryOrbit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	total, visited := 0, 0
	for trial := range 600 {
		p := randomSymmetric(rng)
		switch trial % 20 {
		case 0:
			p = binPacking(3, 3)
		case 1:
			p = petersen()
		}
		g := Detect(p, nil, math.MaxInt64, nil)
		if g == nil {
			t.Fatalf("trial %d: no symmetry found", trial)
		}
		all := solutions(p)
		if len(closure(g, all)) != len(all) {
			t.Fatalf("trial %d: a generator maps a solution to an infeasible point", trial)
		}
		search := tree{rng: rng, fixer: g.NewFixer()}
		search.visit(all, p.ColLower, p.ColUpper, nil)
		total, visited = total+len(all), visited+len(search.reached)
		kept := closure(g, search.reached)
		for key := range closure(g, all) {
			if !kept[key] {
				t.Fatalf("trial %d: every symmetric image of %v was cut off", trial, []byte(key))
			}
		}
	}
	if 4*visited > 3*total {
		t.Errorf("the search still reached %d of %d solutions", visited, total)
	}
}
