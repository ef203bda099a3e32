package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// only switches off the search's own parts, but for the named ones.
func only(names ...string) func(string) bool {
	return func(name string) bool { return slices.Contains(families(), name) && !slices.Contains(names, name) }
}

func wantOptimum(t *testing.T, p *model.Problem, o *Outcome, want float64) {
	t.Helper()
	if o.Status != Optimal || math.Abs(o.Objective-want) > 1e-6*max(1, math.Abs(want)) {
		t.Fatalf("status %d with objective %v, want the optimum %v", o.Status, o.Objective, want)
	}
	if v := verify.New(p).Check(o.X); v != nil {
		t.Fatalf("the solution breaks %v", v)
	}
}

func TestOptimumEqualsEnumeration(t *testing.T) {
	choices := map[string]func(string) bool{
		"all": nil, "none": only(), "tree-cuts": only("cuts", "tree-cuts"),
		"components": only("presolve", "components"), "restarts": only("presolve", "restarts", "reduced-cost-fixing", "heuristics"),
	}
	for _, name := range families() {
		if choices[name] == nil {
			choices[name] = only(name)
		}
	}
	restarts := int64(0)
	for structure, generate := range structures {
		t.Run(structure, func(t *testing.T) {
			seeds := uint64(40)
			if structure == "many rows" {
				seeds = 8 // each costs as much as ten of the others
			}
			for seed := range seeds {
				p := generate(rand.New(rand.NewPCG(seed, 1)))
				best := enumerate(p)
				for parts, off := range choices {
					o := Solve(p, Config{Seed: seed, Off: off, Known: best})
					if parts == "restarts" {
						restarts += o.Restarts
					}
					switch {
					case o.Excluded != "":
						t.Errorf("seed %d, %s: the optimum is excluded by %s", seed, parts, o.Excluded)
					case best == nil && o.Status != Infeasible:
						t.Errorf("seed %d, %s: status %d, want infeasible", seed, parts, o.Status)
					case best != nil && (o.Status != Optimal || math.Abs(o.Objective-verify.New(p).Objective(best)) > 1e-6):
						t.Errorf("seed %d, %s: status %d with %v at %v, want %v", seed, parts, o.Status, o.Objective, o.X, best)
					}
				}
			}
		})
	}
	if restarts == 0 {
		t.Error("the choice of restarts never restarted")
	}
}

func TestPartsAgreeOnDeeperTrees(t *testing.T) {
	restarts := int64(0)
	for seed := range uint64(6) {
		p := knapsacks(seed, 3, 110)
		for j := range p.Cost {
			p.Cost[j] += float64(j % 9 * 200) // costs far apart let reduced costs fix columns
		}
		plain := Solve(p, Config{Off: only()})
		full := Solve(p, Config{Known: plain.X})
		wantOptimum(t, p, full, plain.Objective)
		if restarts += full.Restarts; full.Excluded != "" {
			t.Errorf("seed %d: the optimum is excluded by %s", seed, full.Excluded)
		}
	}
	if restarts == 0 {
		t.Error("no search restarted")
	}
}

func TestLimitsKeepTheBestSolutionAndAValidBound(t *testing.T) {
	p := knapsacks(1, 5, 36)
	optimum := Solve(p, Config{}).Objective
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, c := range map[Status]Config{
		NodeLimit:   {NodeLimit: 20},
		WorkLimit:   {WorkLimit: 1e6},
		MemoryLimit: {MemoryLimit: 2000},
		Interrupted: {FirstSolution: true},
		Stopped:     {Meter: work.New(ctx, time.Time{}), OnSolution: func([]float64, float64, string) bool { cancel(); return true }},
	} {
		o := Solve(p, c)
		if o.Status != want || o.X == nil || o.Objective > optimum || o.Bound < optimum-1e-6 {
			t.Errorf("status %d with %v ≤ %v ≤ %v, want status %d", o.Status, o.Objective, optimum, o.Bound, want)
		}
		if c.NodeLimit > 0 && o.Nodes != c.NodeLimit {
			t.Errorf("%d nodes under a limit of %d", o.Nodes, c.NodeLimit)
		}
	}
}

func TestMemoryLimitTurnsTheSearchDepthFirst(t *testing.T) {
	const bytes = 40_000
	p, most := knapsacks(1, 5, 36), int64(0)
	o := Solve(p, Config{MemoryLimit: bytes})
	wantOptimum(t, p, o, Solve(p, Config{}).Objective)
	for _, moment := range o.History {
		most = max(most, moment.Open)
	}
	if most == 0 || most > bytes/200 {
		t.Errorf("up to %d nodes were open in %d bytes", most, bytes)
	}
}

func TestGapIsHonoured(t *testing.T) {
	const gap = 0.01
	p := knapsacks(2, 5, 36)
	exact, loose := Solve(p, Config{}), Solve(p, Config{Gap: gap})
	if loose.Status != Optimal || loose.Bound < exact.Objective || loose.Bound-loose.Objective > gap*loose.Bound || loose.Nodes >= exact.Nodes {
		t.Errorf("%v to %v in %d nodes; the optimum %v took %d", loose.Objective, loose.Bound, loose.Nodes, exact.Objective, exact.Nodes)
	}
}

func TestRemainderHoldsTheOptimum(t *testing.T) {
	p := knapsacks(3, 5, 30)
	optimum := Solve(p, Config{}).Objective
	o := Solve(p, Config{NodeLimit: 40, Split: 6, Off: only("presolve", "cuts")})
	rest := o.Remainder
	if rest == nil || len(rest.Subtrees) < 2 || len(rest.Subtrees) > 6 || o.Objective >= optimum {
		t.Fatalf("objective %v of %v, remainder %+v", o.Objective, optimum, rest)
	}
	best := o.Objective
	for _, sub := range rest.Subtrees {
		q := *rest.Problem
		q.ColLower, q.ColUpper = slices.Clone(q.ColLower), slices.Clone(q.ColUpper)
		for k, j := range sub.Cols {
			q.ColLower[j], q.ColUpper[j] = sub.Lower[k], sub.Upper[k]
		}
		if part := Solve(&q, Config{Cutoff: func() (float64, bool) { return best, true }}); part.X != nil {
			x := rest.Restore(part.X)
			if best = verify.New(p).Objective(x); verify.New(p).Check(x) != nil || best > sub.Bound+1e-6 {
				t.Fatalf("a subtree with bound %v gave %v, worth %v", sub.Bound, x, best)
			}
		}
	}
	if math.Abs(best-optimum) > 1e-6 {
		t.Errorf("the subtrees' best is %v, want %v", best, optimum)
	}
}

func TestIndicatorWithoutABigM(t *testing.T) {
	// Maximise x + y, where z → x ≤ 3, y ≤ 1, and not z → x ≤ 1, y ≤ 5, with x and y free.
	p := &model.Problem{Maximize: true}
	x, y := addColumn(p, model.Continuous, 1, -inf, inf), addColumn(p, model.Continuous, 1, -inf, inf)
	z := addColumn(p, model.Integer, 0, 0, 1)
	for i, upper := range []float64{3, 1, 1, 5} {
		problem.AppendRow(p, problem.BoundRow([]int32{x, y}[i%2], -inf, upper))
		p.Indicators = append(p.Indicators, model.Indicator{Row: int32(i), Col: z, When: i < 2})
	}
	wantOptimum(t, p, Solve(p, Config{}), 6)

	p.RowUpper[3] = inf
	if o := Solve(p, Config{}); o.Status != Unbounded || o.Ray == nil || o.Ray[y] <= 0 {
		t.Errorf("status %d with ray %v, want y to run away", o.Status, o.Ray)
	}
}

func TestRowFinerThanTheToleranceStillDecides(t *testing.T) {
	// 1e9 x ≥ 2 needs the binary x at 1, although 2e-9 passes for 0.
	p := &model.Problem{}
	x := addColumn(p, model.Integer, 0, 0, 1)
	addColumn(p, model.Continuous, -7, 0, inf)
	problem.AppendRow(p, model.Row{Index: []int32{x}, Value: []float64{1e9}, Lower: 2, Upper: inf})
	if o := Solve(p, Config{}); o.Status != Unbounded {
		t.Errorf("status %d, want unbounded", o.Status)
	}
	problem.AppendRow(p, problem.BoundRow(x, -inf, 0.5))
	if o := Solve(p, Config{}); o.Status != Infeasible {
		t.Errorf("status %d with x ≤ 0.5, want infeasible", o.Status)
	}
}

func TestBigMOfRoundoffIsNoRow(t *testing.T) {
	// z → 0.1 x + 0.2 y ≤ 0.3 holds anyway on the unit box, but not in floating point.
	p := &model.Problem{Maximize: true}
	for range 3 {
		addColumn(p, model.Integer, 1, 0, 1)
	}
	addDense(p, -inf, 0.3, 0.1, 0.2)
	p.Indicators = []model.Indicator{{Row: 0, Col: 2, When: true}}
	transformed := problem.Transform(p)
	if addConstraints(transformed, nil); transformed.NumRows() != 0 {
		t.Errorf("%d rows, want none", transformed.NumRows())
	}
	wantOptimum(t, p, Solve(p, Config{}), 3)
}
