package simplex

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/testing/lptest"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// current returns the problem that s holds, with the given costs.
func current(s *Solver, cost []float64) *model.Problem {
	p := &model.Problem{Cost: cost}
	for j := range s.NumCols() {
		lower, upper := s.Bounds(j)
		p.ColLower, p.ColUpper = append(p.ColLower, lower), append(p.ColUpper, upper)
	}
	for i := range s.NumRows() {
		lower, upper := s.RowBounds(i)
		p.Rows.Append(s.Row(i))
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	}
	return p
}

// certify checks the certificate of a status.
func certify(s *Solver, status Status, cost []float64) error {
	p := current(s, cost)
	switch status {
	case Optimal:
		return lptest.Optimal(p, s.Objective(), s.X(), s.Duals(), s.ReducedCosts())
	case Infeasible:
		ray := make([]float64, s.NumRows())
		rows, y := s.FarkasRay()
		for k, i := range rows {
			ray[i] = y[k]
		}
		return lptest.Infeasible(p, ray)
	case Unbounded:
		return lptest.Unbounded(p, s.X(), s.UnboundedRay())
	case Cutoff:
		if bound, _ := lptest.Bound(p, cost, s.Duals()); !(bound > s.cutoff-1e-9) || s.Objective() <= s.cutoff {
			return fmt.Errorf("the duals prove %g, objective %g, cutoff %g", bound, s.Objective(), s.cutoff)
		}
		return nil
	case IterationLimit:
		if s.iterationLimit >= 0 {
			return nil
		}
	}
	return fmt.Errorf("status %v", status)
}

// session changes a Solver at random, as a search would.
type session struct {
	*Solver
	r         *rand.Rand
	p         *model.Problem
	cost      []float64
	snapshots [3]Snapshot
	saved     [3]*model.Problem
	basis     []VarStatus
}

func (s *session) change() error {
	r, n := s.r, s.NumCols()
	k := r.IntN(len(s.snapshots))
	switch r.IntN(14) {
	default:
		for range 1 + r.IntN(3) {
			j := r.IntN(n)
			lower, upper := lptest.Around(r, math.Round(s.X()[j]))
			s.SetBounds(j, lower, upper)
		}
	case 0:
		for j := range n {
			s.SetBounds(j, s.p.ColLower[j], s.p.ColUpper[j])
		}
	case 1:
		s.Save(&s.snapshots[k])
		s.saved[k] = current(s.Solver, nil)
	case 2, 3:
		if want := s.saved[k]; want != nil {
			s.Restore(&s.snapshots[k])
			if got := current(s.Solver, nil); !slices.Equal(got.ColLower, want.ColLower) || !slices.Equal(got.ColUpper, want.ColUpper) {
				return fmt.Errorf("bounds were not restored")
			}
		}
	case 4:
		extra := lptest.Random(r, 1+r.IntN(3), n, 0)
		s.AddRows(&extra.Rows, extra.RowLower, extra.RowUpper)
		clear(s.saved[:])
	case 5:
		drop := make([]bool, s.NumRows())
		for i := range drop {
			drop[i] = i >= s.p.NumRows() && r.IntN(2) == 0 || r.IntN(100) == 0
		}
		s.DeleteRows(drop)
		clear(s.saved[:])
	case 6:
		old := s.basis
		s.basis = s.Basis(nil)
		for k := r.IntN(3); k > 0 && len(old) > 0; k-- {
			old[r.IntN(len(old))] = VarStatus(r.IntN(4))
		}
		s.SetBasis(old)
	case 7:
		s.cost[r.IntN(n)] = float64(r.IntN(7) - 3)
		s.SetCosts(s.cost)
	case 8:
		s.SetCutoff([]float64{math.Inf(1), s.Objective() + 0.5}[r.IntN(2)])
		s.SetIterationLimit([]int{-1, -1, 1}[r.IntN(3)])
		if r.IntN(4) == 0 {
			s.Solver = s.Clone(nil)
		}
	}
	return nil
}

func TestResolvingGivesCertificates(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := []int{6, 20, 40, 150}[seed%4]
		p := lptest.Random(r, r.IntN(size), 1+r.IntN(size), r.IntN(2))
		s := session{Solver: New(p, Options{Seed: seed}), r: r, p: p, cost: slices.Clone(p.Cost)}
		for step := range 100 {
			if r.IntN(4) > 0 {
				status := s.Solve()
				seen[status]++
				if err := certify(s.Solver, status, s.cost); err != nil {
					t.Errorf("seed %d, step %d: %v: %v", seed, step, status, err)
					break
				}
			}
			if err := s.change(); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
		}
	}
	for status := Optimal; status <= IterationLimit; status++ {
		if seen[status] < 100 {
			t.Errorf("only %d solves ended with %v", seen[status], status)
		}
	}
}

// covering returns a set-covering problem.
func covering(rows, cols, perRow int) *model.Problem {
	r := rand.New(rand.NewPCG(7, 7))
	p := &model.Problem{ColLower: make([]float64, cols), ColUpper: slices.Repeat([]float64{1}, cols)}
	for range cols {
		p.Cost = append(p.Cost, float64(1+r.IntN(20)))
	}
	for range rows {
		var index []int32
		for _, j := range r.Perm(cols)[:perRow] {
			index = append(index, int32(j))
		}
		p.Rows.Append(index, slices.Repeat([]float64{1}, perRow))
		p.RowLower, p.RowUpper = append(p.RowLower, 1), append(p.RowUpper, math.Inf(1))
	}
	return p
}

func TestLargerProblems(t *testing.T) {
	for _, p := range []*model.Problem{covering(300, 400, 12), covering(3000, 4000, 2), covering(1500, 100, 8)} {
		s := New(p, Options{})
		if status := s.Solve(); status != Optimal {
			t.Fatalf("status %v", status)
		}
		if err := certify(s, Optimal, p.Cost); err != nil {
			t.Error(err)
		}
	}
}

func TestInverseRowGivesTheTableau(t *testing.T) {
	p := lptest.Random(rand.New(rand.NewPCG(5, 5)), 30, 40, 2)
	s := New(p, Options{})
	s.Solve()
	n, basic := s.NumCols(), s.BasicVars()
	for pos := range basic {
		tableau := make([]float64, n+s.NumRows())
		rows, y := s.InverseRow(pos)
		for k, i := range rows {
			index, value := s.Row(int(i))
			subtractSparseGo(tableau, index, value, -y[k])
			tableau[n+int(i)] = -y[k]
		}
		for other, j := range basic {
			want := 0.0
			if other == pos {
				want = math.Copysign(1, float64(n)-float64(j)-0.5)
			}
			if math.Abs(tableau[j]-want) > 1e-7 {
				t.Errorf("position %d: variable %d has coefficient %g, want %g", pos, j, tableau[j], want)
			}
		}
	}
}

func TestCrossedBoundsAreInfeasibleUntilMended(t *testing.T) {
	s := New(covering(5, 8, 3), Options{})
	s.SetBounds(2, 1, 0)
	for range 2 {
		if status := s.Solve(); status != Infeasible {
			t.Errorf("crossed: status %v", status)
		}
	}
	s.SetBounds(2, 0, 1)
	if status := s.Solve(); status != Optimal {
		t.Errorf("mended: status %v", status)
	}
}

// branching returns a function that fixes one column after another, solves, and frees it again.
func branching(p *model.Problem, restore bool) func() {
	s := New(p, Options{})
	s.Solve()
	var used []int
	for j, v := range s.X() {
		if v > 0.01 {
			used = append(used, j)
		}
	}
	var snap Snapshot
	s.Save(&snap)
	k := 0
	return func() {
		k++
		j, v := used[k/2%len(used)], float64(k%2)
		s.SetBounds(j, v, v)
		s.Solve()
		s.X()
		if s.SetBounds(j, 0, 1); restore {
			s.Restore(&snap)
		}
	}
}

func TestResolvingDoesNotAllocate(t *testing.T) {
	for _, restore := range []bool{false, true} {
		step := branching(covering(100, 150, 6), restore)
		for range 500 {
			step()
		}
		if allocations := testing.AllocsPerRun(200, step); allocations > 0 {
			t.Errorf("restore %v: %v allocations a solve", restore, allocations)
		}
	}
}

func BenchmarkResolve(b *testing.B) {
	for _, rows := range []int{50, 400} {
		for _, restore := range []bool{false, true} {
			b.Run(fmt.Sprintf("rows=%d/restore=%v", rows, restore), func(b *testing.B) {
				step := branching(covering(rows, rows, 6), restore)
				for range 500 {
					step()
				}
				b.ReportAllocs()
				for b.Loop() {
					step()
				}
			})
		}
	}
}

// A knapsack's relaxation takes one iteration, in which half of the columns flip.
func TestLongStepCostsLinearWork(t *testing.T) {
	const n = 20000
	r := rand.New(rand.NewPCG(1, 1))
	p := &model.Problem{ColLower: make([]float64, n), ColUpper: slices.Repeat([]float64{1}, n), RowUpper: []float64{math.Inf(1)}}
	var index []int32
	for j := range int32(n) {
		index, p.Cost = append(index, j), append(p.Cost, 1+r.Float64())
	}
	p.Rows.Append(index, p.ColUpper)
	for need, want := range map[float64]Status{n/2 + 0.5: Optimal, n + 1: Infeasible} {
		p.RowLower = []float64{need}
		s := New(p, Options{})
		status := s.Solve()
		if err := certify(s, status, p.Cost); err != nil || status != want || s.Work() > 200*n {
			t.Errorf("need %g: %v after %d iterations and work %d: %v", need, status, s.Iterations(), s.Work(), err)
		}
	}
}

// diagonal returns the problem 10·x ≥ 1, in which all rows are equally infeasible.
func diagonal(n int) *model.Problem {
	ones, infinite := slices.Repeat([]float64{1}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	p := &model.Problem{Cost: ones, ColLower: make([]float64, n), ColUpper: infinite, RowLower: ones, RowUpper: infinite}
	for j := range int32(n) {
		p.Rows.Append([]int32{j}, []float64{10})
	}
	return p
}

func TestSparseIterationsCostLessThanTheRows(t *testing.T) {
	const n = 20000
	s := New(diagonal(n), Options{})
	if status := s.Solve(); status != Optimal || math.Abs(s.Objective()-n/10) > 1e-6 || s.Work() > s.Iterations()*n/3 {
		t.Errorf("%v, objective %g, %d iterations, work %d", status, s.Objective(), s.Iterations(), s.Work())
	}
}

func TestStoppedWhileLoading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := New(diagonal(lookInterval), Options{Meter: work.New(ctx, time.Time{})})
	if status := s.Clone(s.meter).Solve(); status != Stopped || len(s.X()) != lookInterval {
		t.Errorf("status %v, %d values", status, len(s.X()))
	}
}

// With one full column in the basis, the vector for the steepest-edge update
// is full, although each entering column has one entry.
func TestDevexTakesOverWhenSteepestEdgeIsCostly(t *testing.T) {
	const n = 3000
	p := diagonal(n)
	p.Rows, p.RowLower = model.Matrix{}, slices.Repeat([]float64{150}, n)
	p.Cost[0], p.RowLower[0] = n, 200
	p.Rows.Append([]int32{0}, []float64{1})
	for j := int32(1); j < n; j++ {
		p.Rows.Append([]int32{0, j}, []float64{0.5, 1})
	}
	s := New(p, Options{})
	status := s.Solve()
	if err := certify(s, status, p.Cost); err != nil || status != Optimal || !s.run.devex {
		t.Errorf("%v, Devex %v: %v", status, s.run.devex, err)
	}
}
