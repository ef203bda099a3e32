package cp_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/cp/schedule"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

var (
	cases = flag.Uint64("cases", 25, "number of random cases of each kind")
	from  = flag.Uint64("from", 0, "first seed")
)

const part = "constraint-search"

func build(t *testing.T, seed uint64, write func(draft)) *model.Problem {
	t.Helper()
	b := model.NewBuilder("")
	write(draft{b, rand.New(rand.NewPCG(seed, 0)), b.Label("row")})
	p, err := b.Finish(t.Context())
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return p
}

// TestAgainstBranchAndCut solves each model without the subsolver, and then with it and that optimum as the debug solution.
func TestAgainstBranchAndCut(t *testing.T) {
	for name, write := range map[string]func(draft){"shop": shop, "project": project, "placement": placement, "roster": roster} {
		t.Run(name, func(t *testing.T) {
			own, cases := uint64(0), *cases
			if name == "roster" { // which takes branch-and-cut long
				cases /= 6
			}
			for seed := *from; seed < *from+cases; seed++ {
				p := build(t, seed, write)
				common := []solver.Option{solver.WithGap(0), solver.WithThreads(1), solver.WithExplanation(false), solver.WithWorkLimit(1e8)}
				want, _ := solver.Solve(t.Context(), p, append(common, solver.Without(part))...)
				if want.Status == solver.Optimal {
					common = append(common, solver.WithDebugSolution(want.X))
				} else if want.Status != solver.Infeasible {
					continue
				}
				var source string
				got, err := solver.Solve(t.Context(), p, append(common, solver.WithSolutions(func(s solver.Solution) bool {
					source = s.Source
					return true
				}))...)
				if got == nil || got.Status != want.Status || got.X != nil && (err != nil || math.Abs(got.Objective-want.Objective) > 1e-4) {
					t.Fatalf("seed %d: got %+v, %v; want %v %v", seed, got, err, want.Status, want.Objective)
				}
				if got.Stats.LPIterations == 0 || source == "branch-and-price" {
					own++
				}
			}
			if own < cases/3 {
				t.Errorf("the subsolver settled only %d of %d cases", own, cases)
			}
		})
	}
}

// jobShop writes each pair of steps on a machine with the given spelling.
func jobShop(jobs, machines int, apart func(d draft, a, b model.Sum, lengthA, lengthB float64)) func(draft) {
	return func(d draft) {
		starts, lengths := make([][]model.Sum, machines), make([][]float64, machines)
		var ends []model.Sum
		for range jobs {
			var ready model.Sum
			for _, m := range d.Perm(machines) {
				start, length := d.integer(0, 100*jobs*machines), d.between(1, 99)
				d.require(d.GE(start, ready))
				for k, other := range starts[m] {
					apart(d, start, other, length, lengths[m][k])
				}
				ready, starts[m], lengths[m] = start.Plus(length), append(starts[m], start), append(lengths[m], length)
			}
			ends = append(ends, ready)
		}
		d.Minimize(d.Max(ends...))
	}
}

func eitherOr(d draft, a, b model.Sum, lengthA, lengthB float64) {
	d.require(d.Or(d.LE(a.Plus(lengthA), b), d.LE(b.Plus(lengthB), a)))
}

func TestMachinesAreFoundInAnySpelling(t *testing.T) {
	const bigM = 5000
	for name, apart := range map[string]func(d draft, a, b model.Sum, lengthA, lengthB float64){
		"either or": eitherOr,
		"not both": func(d draft, a, b model.Sum, lengthA, lengthB float64) {
			d.require(d.And(d.LT(a, b.Plus(lengthB)), d.LT(b, a.Plus(lengthA))).Not())
		},
		"big-M": func(d draft, a, b model.Sum, lengthA, lengthB float64) {
			first := d.Num(d.Bool(d.tag))
			d.RequireLE(d.tag, a.Plus(lengthA), d.Add(b, first.Times(-bigM).Plus(bigM)))
			d.RequireLE(d.tag, b.Plus(lengthB), d.Add(a, first.Times(bigM)))
		},
		"two binaries": func(d draft, a, b model.Sum, lengthA, lengthB float64) {
			first, second := d.Bool(d.tag), d.Bool(d.tag)
			d.RequireEQ(d.tag, d.Add(d.Num(first), d.Num(second)), model.Const(1))
			d.RequireIf(d.tag, first, d.LE(a.Plus(lengthA), b))
			d.RequireIf(d.tag, second, d.LE(b.Plus(lengthB), a))
		},
	} {
		m := discrete.Translate(build(t, 1, jobShop(5, 3, apart)), nil)
		if !m.Exact || len(m.Machines) != 3 || slices.ContainsFunc(m.Machines, func(m discrete.Machine) bool { return len(m.Tasks) != 5 }) {
			t.Errorf("%s: exact %v, machines %v", name, m.Exact, m.Machines)
		}
	}
}

// TestJobShopIsProvenRepeatably checks every deduction on the way against an optimum, too.
func TestJobShopIsProvenRepeatably(t *testing.T) {
	p := build(t, 2, jobShop(8, 8, eitherOr))
	config := search.Config{Threads: 1, WorkLimit: 2e8}
	first, again := search.Solve(p, config), search.Solve(p, config)
	if first.Status != search.Optimal || first.Work != again.Work || !slices.Equal(first.X, again.X) {
		t.Fatalf("status %v after work %d, and then work %d", first.Status, first.Work, again.Work)
	}
	config.Known, config.Seed = first.X, 5
	if checked := search.Solve(p, config); checked.Excluded != "" || checked.Objective != first.Objective {
		t.Errorf("objective %v, want %v; excluded by %q", checked.Objective, first.Objective, checked.Excluded)
	}
}

func TestEachMachineBoundsTheMakespanByItsLoad(t *testing.T) {
	const jobs, machines = 6, 3
	m := discrete.Translate(build(t, 1, jobShop(jobs, machines, eitherOr)), nil)
	var longest, bound int64
	for _, machine := range m.Machines {
		var load int64
		for _, task := range machine.Tasks {
			load += int64(task.Length.Offset)
		}
		longest = max(longest, load)
	}
	for _, r := range schedule.Find(m).LoadRows() {
		bound = max(bound, -r.Limit)
	}
	if longest < jobs || bound < longest {
		t.Errorf("the bound is %d, and one machine has work for %d", bound, longest)
	}
}

func TestFlexibleMachinesAreFound(t *testing.T) {
	const operations, machines = 6, 3
	m := discrete.Translate(build(t, 1, func(d draft) {
		var starts, ends []model.Sum
		var ways [][]model.Cond
		var lengths [][]float64
		for i := range operations {
			start, way := d.integer(0, 100), d.integer(0, machines-1)
			starts, lengths = append(starts, start), append(lengths, []float64{d.between(1, 9), d.between(1, 9), d.between(1, 9)})
			ways, ends = append(ways, d.Choice(d.tag, model.True, way, machines)), append(ends, d.Add(start, d.Lookup(d.tag, model.True, way, lengths[i])))
			for j := range i {
				for k := range machines {
					d.RequireIf(d.tag, d.And(ways[i][k], ways[j][k]), d.Or(d.LE(start.Plus(lengths[i][k]), starts[j]), d.LE(starts[j].Plus(lengths[j][k]), start)))
				}
			}
		}
		d.Minimize(d.Max(ends...))
	}), nil)
	if len(m.Machines) != machines || slices.ContainsFunc(m.Machines, func(m discrete.Machine) bool { return len(m.Tasks) != operations }) {
		t.Errorf("%d machines: %v", len(m.Machines), m.Machines)
	}
}

// TestTightPackingIsFoundAndProven has items that fill twelve bins to within 2 %.
func TestTightPackingIsFoundAndProven(t *testing.T) {
	const needed, bins = 12, 16
	p := build(t, 1, func(d draft) {
		loads := make([]model.Sum, bins)
		for range needed {
			a, b, c := d.between(100, 280), d.between(100, 280), d.between(100, 280)
			for _, size := range []float64{a, b, c, 980 - a - b - c} {
				for k, there := range d.Choice(d.tag, model.True, d.integer(0, bins-1), bins) {
					loads[k] = d.Add(loads[k], d.Num(there).Times(size))
				}
			}
		}
		var used model.Sum
		for _, load := range loads {
			d.RequireLE(d.tag, load, model.Const(1000))
			used = d.Add(used, d.Num(d.GT(load, model.Sum{})))
		}
		d.Minimize(used)
	})
	if o := search.Solve(p, search.Config{Threads: 1, WorkLimit: 3e7}); o.Status != search.Optimal || o.Objective != needed || o.Source != "packing search" {
		t.Errorf("status %v, %v bins by %q, bound %v", o.Status, o.Objective, o.Source, o.Bound)
	}
}
