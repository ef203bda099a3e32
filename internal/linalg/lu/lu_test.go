package lu

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fathom-mip/fathom/model"
)

// fixture is a random basis, with more columns to exchange into it.
type fixture struct {
	LU
	r       *rand.Rand
	columns model.Matrix
	basic   []int32
}

func newFixture(seed uint64, m, perColumn int) *fixture {
	f := &fixture{r: rand.New(rand.NewPCG(seed, 1))}
	for j := range 3 * m {
		index, value := []int32{int32(j % m)}, []float64{2 + f.r.Float64()}
		for _, i := range f.r.Perm(m)[:min(m, f.r.IntN(perColumn))] {
			if i != j%m {
				index, value = append(index, int32(i)), append(value, f.r.NormFloat64())
			}
		}
		f.columns.Append(index, value)
	}
	for _, i := range f.r.Perm(m) {
		if f.r.IntN(4) == 0 {
			i += 3 * m
		}
		f.basic = append(f.basic, int32(i))
	}
	return f
}

func (f *fixture) column(j int32) Vector {
	if n := int32(f.columns.Len()); j >= n {
		return Vector{[]int32{j - n}, []float64{1}}
	}
	index, value := f.columns.Row(int(j))
	return Vector{index, value}
}

func expand(v Vector, m int) []float64 {
	dense := make([]float64, m)
	for k, i := range v.Index {
		dense[i] += v.Value[k]
	}
	return dense
}

// exchange replaces a column of the basis by a random one.
func (f *fixture) exchange() {
	j := int32(f.r.IntN(f.columns.Len()))
	var x, row Vector
	f.Solve(f.column(j), &x, true)
	best := 0
	for k, v := range x.Value {
		if math.Abs(v) > math.Abs(x.Value[best]) {
			best = k
		}
	}
	pivot := x.Value[best]
	switch f.r.IntN(4) {
	case 0:
		f.InverseRow(x.Index[best], &row)
	case 1:
		f.InverseRow(x.Index[best], &row)
		f.SolvePair(f.column(j), row, new(PairVector))
	case 2:
		f.InverseRow(x.Index[best], &row)
		pivot = f.Enter(f.column(j))
	default:
		pivot = f.Leave(x.Index[best])
	}
	f.Update(x.Index[best], pivot)
	f.basic[x.Index[best]] = j
}

// compare checks every kind of solve against gonum's dense LU.
func (f *fixture) compare(t *testing.T) {
	t.Helper()
	m := len(f.basic)
	dense := mat.NewDense(m, m, nil)
	for pos, j := range f.basic {
		dense.SetCol(pos, expand(f.column(j), m))
	}
	var oracle mat.LU
	oracle.Factorize(dense)
	check := func(what string, got, b Vector, transposed bool, only []int32) {
		t.Helper()
		var want mat.VecDense
		if err := oracle.SolveVecTo(&want, transposed, mat.NewVecDense(m, expand(b, m))); err != nil {
			t.Fatal(err)
		}
		for i, v := range expand(got, m) {
			if (only == nil || slices.Contains(only, int32(i))) && !(math.Abs(v-want.AtVec(i)) <= 1e-9*(1+want.Norm(2))) {
				t.Fatalf("%s with %d rows after %d updates: entry %d is %g, want %g", what, m, f.Updates(), i, v, want.AtVec(i))
			}
		}
	}
	a, b := f.column(int32(f.r.IntN(3*m))), f.column(int32(f.r.IntN(3*m)))
	var x Vector
	f.Solve(a, &x, false)
	check("Solve", x, a, false, nil)
	f.SolveTransposed(a, &x)
	check("SolveTransposed", x, a, true, nil)
	f.InverseRow(a.Index[0], &x)
	check("InverseRow", x, Vector{a.Index[:1], []float64{1}}, true, nil)
	var pair PairVector
	f.SolvePair(a, b, &pair)
	var first, second Vector
	for k, i := range pair.Index {
		first.Add(i, pair.Value[k][0])
		second.Add(i, pair.Value[k][1])
	}
	check("SolvePair, first", first, a, false, nil)
	check("SolvePair, second", second, b, false, pair.Index)
}

func (f *fixture) factorize(t *testing.T) {
	t.Helper()
	if defects, stopped := f.Factorize(&f.columns, f.basic); len(defects) > 0 || stopped {
		t.Fatalf("defects %v, stopped %v", defects, stopped)
	}
}

func TestSolvesAgreeWithDenseLU(t *testing.T) {
	for seed, m := range []int{1, 2, 7, 30, 63, 64, 65, 128, 150} {
		for _, perColumn := range []int{2, 4, 8, 40} {
			f := newFixture(uint64(seed), m, perColumn)
			f.factorize(t)
			for range 8 {
				f.compare(t)
				for range 10 {
					f.exchange()
				}
			}
		}
	}
}

func TestRewind(t *testing.T) {
	f := newFixture(1, 50, 5)
	f.factorize(t)
	var early, late Mark
	f.exchange()
	f.Mark(&early)
	basic := slices.Clone(f.basic)
	for _, refactor := range []bool{false, true, true, false} {
		for range 20 {
			f.exchange()
		}
		if refactor {
			f.factorize(t)
			f.exchange()
		}
		f.Mark(&late)
		if !f.Rewind(&early) {
			t.Fatal("could not rewind")
		}
		copy(f.basic, basic)
		f.compare(t)
	}
	for range 30 {
		f.exchange()
	}
	if f.Rewind(&late) {
		t.Error("rewound to updates that were overwritten")
	}
}

func TestRewindingReusesStorage(t *testing.T) {
	f := newFixture(1, 30, 10)
	f.factorize(t)
	var start Mark
	f.Mark(&start)
	basic := slices.Clone(f.basic)
	for range 500 {
		f.Rewind(&start)
		copy(f.basic, basic)
		for range 10 {
			f.exchange()
		}
	}
	f.compare(t)
	if size := len(f.f.uT.index); size > 4*40*40 {
		t.Errorf("the rows of U take %d entries", size)
	}
}

func TestDefectsRepairASingularBasis(t *testing.T) {
	for _, perColumn := range []int{2, 5, 40} {
		f := newFixture(2, 40, perColumn)
		f.basic[3], f.basic[17], f.basic[30] = 41, 41, 41
		defects, _ := f.Factorize(&f.columns, f.basic)
		if len(defects) < 2 {
			t.Fatalf("defects %v, want at least two", defects)
		}
		for _, d := range defects {
			f.basic[d.Pos] = int32(f.columns.Len()) + d.Row
		}
		f.factorize(t)
		f.compare(t)
	}
}

func TestFindInListsOfEveryLength(t *testing.T) {
	var list []int32
	for n := range int32(50) {
		for i := range n + 1 {
			if got, want := find(list, 3*i), slices.Index(list, 3*i); got != want {
				t.Fatalf("%d among %d is at %d, want %d", 3*i, n, got, want)
			}
		}
		list = append(list, 3*n)
	}
}

func TestHyperSparseSolvesSkipUpdatesAndAgreeWithPlainOnes(t *testing.T) {
	const m = 3000
	f := newFixture(3, m, 2)
	f.factorize(t)
	var start Mark
	f.Mark(&start)
	basic := slices.Clone(f.basic)
	// solveAll solves in each way, as if solves had lately met so many slots.
	solveAll := func(met mean, a, b Vector) (x, y Vector, pair PairVector, work int64) {
		for k := range f.effort {
			f.effort[k] = effort{met: met}
		}
		work = f.Work
		f.Solve(a, &x, false)
		f.SolveTransposed(Vector{a.Index[:1], a.Value[:1]}, &y)
		f.SolvePair(a, b, &pair)
		return x, y, pair, f.Work - work
	}
	for range 3 {
		for range 2 * manyUpdates {
			f.exchange()
		}
		var sparseWork, plainWork int64
		for range 300 {
			a, b := f.column(int32(f.r.IntN(3*m))), f.column(int32(f.r.IntN(3*m)))
			x, y, pair, work := solveAll(0, a, b)
			wantX, wantY, wantPair, more := solveAll(m, a, b)
			if !reflect.DeepEqual([]Vector{x, y}, []Vector{wantX, wantY}) || !reflect.DeepEqual(pair, wantPair) {
				t.Fatalf("got %v, %v and %v, want %v, %v and %v", x, y, pair, wantX, wantY, wantPair)
			}
			sparseWork, plainWork = sparseWork+work, plainWork+more
		}
		if 2*sparseWork > plainWork {
			t.Errorf("work %d, against %d with every update", sparseWork, plainWork)
		}
		f.Rewind(&start)
		copy(f.basic, basic)
	}
}
