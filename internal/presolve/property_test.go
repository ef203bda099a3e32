package presolve

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

var (
	seeds     = flag.Uint64("seeds", 1200, "number of random problems for each property")
	firstSeed = flag.Uint64("first-seed", 0, "seed of the first random problem")
)

// alone returns an Off that leaves only the named part on.
func alone(name string) func(string) bool { return func(part string) bool { return part != name } }

// subset returns an Off that leaves a pseudo-random half of the parts on.
func subset(seed uint64) func(string) bool {
	names := PartNames()
	return func(part string) bool { return mix(seed)>>slices.Index(names, part)&1 == 0 }
}

// checkMIP presolves given, which is p with its costs in units of costUnit and
// perhaps its rows in others, and compares with the answer for p.
func checkMIP(p, given *model.Problem, costUnit float64, want answer, o Options) (*Result, error) {
	o.Known = want.best
	r := Run(given, o)
	switch {
	case r.Excluded != "" && finite(want.objective):
		return r, errors.New("the optimum was excluded by " + r.Excluded)
	case r.Status == Infeasible && want.objective != inf, r.Status == InfeasibleOrUnbounded && finite(want.objective):
		return r, fmt.Errorf("status %d, but the optimum is %v", r.Status, want.objective)
	case r.Status != Reduced:
		return r, nil
	}
	q := *r.Problem
	q.Cost, q.Offset = slices.Clone(q.Cost), q.Offset/costUnit
	for j := range q.Cost {
		q.Cost[j] /= costUnit
	}
	got := enumerate(&q, nil)
	if !near(got.objective, want.objective) {
		return r, fmt.Errorf("optimum %v, want %v", got.objective, want.objective)
	}
	for _, x := range got.points {
		full := r.Restore(x)
		if err := checkFeasible(p, full); err != nil {
			return r, fmt.Errorf("restored from %v: %w", x, err)
		}
		if objective(p, full) > objective(&q, x)+testTolerance {
			return r, fmt.Errorf("restoring %v makes it worse", x)
		}
		if back := r.Reduce(full); !slices.EqualFunc(back, x, near) {
			return r, fmt.Errorf("%v restores to %v, which reduces to %v", x, full, back)
		}
	}
	if !finite(want.objective) {
		return r, nil
	}
	if r.Known != nil && (checkFeasible(&q, r.Known) != nil || !near(objective(&q, r.Known), want.objective)) {
		return r, fmt.Errorf("the known optimum became %v", r.Known)
	}
	if step := ObjectiveStep(&q, r.ImpliedInteger); step > 0 && !near(math.Remainder(got.objective-q.Offset, step), 0) {
		return r, fmt.Errorf("the optimum is no multiple of %v", step)
	}
	return r, checkImplications(r, &q, got)
}

// checkImplications checks that some optimum has whole implied integers and obeys the implications.
func checkImplications(r *Result, q *model.Problem, got answer) error {
	if !slices.Contains(r.ImpliedInteger, true) && len(r.Implications) == 0 {
		return nil
	}
	strict := *q
	strict.Rows = model.Matrix{}
	strict.RowLower, strict.RowUpper = slices.Clone(q.RowLower), slices.Clone(q.RowUpper)
	for i := range q.NumRows() {
		strict.Rows.Append(q.Rows.Row(i))
	}
	for _, im := range r.Implications {
		const bigM = 1000
		coef, side := float64(bigM), float64(bigM)
		if !im.If.One() {
			coef, side = -bigM, 0
		}
		sign := -1.0
		if im.Upper {
			sign = 1
		}
		strict.Rows.Append([]int32{im.Col, im.If.Col()}, []float64{sign, coef})
		strict.RowLower, strict.RowUpper = append(strict.RowLower, -inf), append(strict.RowUpper, sign*im.Bound+side)
	}
	if v := enumerate(&strict, r.ImpliedInteger).objective; !near(v, got.objective) {
		return fmt.Errorf("implied integers %v and implications %v raise the optimum to %v", r.ImpliedInteger, r.Implications, v)
	}
	return nil
}

// forSeeds runs check on random problems and returns how often each part found something.
func forSeeds(t *testing.T, check func(seed uint64, p *model.Problem, report func(setting string, r *Result, err error))) map[string]int64 {
	t.Helper()
	found := map[string]int64{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		p := randomProblem(seed)
		check(seed, p, func(setting string, r *Result, err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("seed %d, %s: %v\n%s\nreduced by %v to\n%s", seed, setting, err, describe(p), active(r), describe(r.Problem))
			}
			for _, part := range r.Parts {
				found[part.Name] += part.Found
			}
		})
	}
	return found
}

func active(r *Result) (names []string) {
	for _, part := range r.Parts {
		if part.Found > 0 {
			names = append(names, part.Name)
		}
	}
	return names
}

func TestMIPAgainstEnumeration(t *testing.T) {
	names := PartNames()
	found := forSeeds(t, func(seed uint64, p *model.Problem, report func(string, *Result, error)) {
		want := enumerate(p, nil)
		try := func(setting string, given *model.Problem, costUnit float64, o Options) {
			r, err := checkMIP(p, given, costUnit, want, o)
			report(setting, r, err)
		}
		try("all parts", p, 1, Options{})
		try("light", p, 1, Options{Light: true})
		try("some parts", p, 1, Options{Off: subset(seed)})
		try("odd units", inOddUnits(p, seed, 1e-9), 1e-9, Options{})
		try("odd units, some parts", inOddUnits(p, seed, 1e7), 1e7, Options{Off: subset(^seed)})
		for k := range uint64(4) {
			name := names[mix(4*seed+k)%uint64(len(names))]
			try(name+" alone", p, 1, Options{Off: alone(name)})
		}
		if finite(want.objective) {
			cutoff := want.objective + float64(seed%3) + 1e-9
			try("cutoff", p, 1, Options{Cutoff: &cutoff})
		}
	})
	for _, name := range names {
		if found[name] == 0 && name != "lattice" { // which needs unbounded integers
			t.Errorf("no problem exercised %s", name)
		}
	}
}

// A kept column may be constrained further without presolve knowing, so the
// optimum must be right for each of its values.
func TestKeptColumns(t *testing.T) {
	forSeeds(t, func(seed uint64, p *model.Problem, report func(string, *Result, error)) {
		keep := make([]bool, p.NumCols())
		for j := range keep {
			keep[j] = mix(seed*64+uint64(j))%4 == 0
		}
		free := enumerate(p, nil)
		if !finite(free.objective) {
			return
		}
		target := free.points[mix(seed)%uint64(len(free.points))]
		for j, kind := range p.Kinds {
			if kind.Whole() {
				target[j] = math.Round(target[j])
			}
		}
		r := Run(p, Options{Keep: keep})
		if r.Status != Reduced {
			report("kept", r, errors.New("a solvable problem was refused"))
		}
		pinned := func(q model.Problem, origin []int32) *model.Problem {
			q.ColLower, q.ColUpper = slices.Clone(q.ColLower), slices.Clone(q.ColUpper)
			for k, j := range origin {
				if keep[j] && target[j] >= q.ColLower[k]-testTolerance && target[j] <= q.ColUpper[k]+testTolerance {
					q.ColLower[k], q.ColUpper[k] = target[j], target[j]
				}
			}
			return &q
		}
		original := pinned(*p, identity(p.NumCols()))
		want, got := enumerate(original, nil), enumerate(pinned(*r.Problem, r.Origin), nil)
		if !near(got.objective, want.objective) {
			report("kept", r, fmt.Errorf("with %v pinned to %v the optimum is %v, want %v", keep, target, got.objective, want.objective))
		}
		report("kept", r, checkFeasible(original, r.Restore(got.best)))
	})
}

func checkLP(p *model.Problem, want float64, o Options) (*Result, error) {
	o.Relax = true
	r := Run(p, o)
	if r.Status != Reduced {
		if r.Status == Infeasible && want != inf || finite(want) {
			return r, fmt.Errorf("status %d, but the optimum is %v", r.Status, want)
		}
		return r, nil
	}
	lp := simplex.New(r.Problem, simplex.Options{})
	got := inf
	switch lp.Solve() {
	case simplex.Optimal:
		got = objective(r.Problem, lp.X())
	case simplex.Unbounded:
		got = -inf
	}
	if !near(got, want) {
		return r, fmt.Errorf("optimum %v, want %v", got, want)
	}
	if !finite(want) {
		return r, nil
	}
	x, duals, reduced, basis := r.RestoreLP(lp.X(), lp.Duals(), lp.ReducedCosts(), lp.Basis(nil))
	return r, checkOptimalBasis(p, x, duals, reduced, basis)
}

func TestLPPostsolveGivesAnOptimalBasis(t *testing.T) {
	found := forSeeds(t, func(seed uint64, p *model.Problem, report func(string, *Result, error)) {
		clear(p.Kinds)
		want := enumerate(p, nil).objective
		try := func(setting string, o Options) {
			r, err := checkLP(p, want, o)
			report(setting, r, err)
		}
		try("all parts", Options{})
		try("some parts", Options{Off: subset(seed)})
		for _, r := range reductions {
			if r.traits&(mipOnly|essential) == 0 {
				try(r.name+" alone", Options{Off: alone(r.name)})
			}
		}
	})
	for _, r := range reductions {
		if r.traits&mipOnly == 0 && found[r.name] == 0 {
			t.Errorf("no problem exercised %s", r.name)
		}
	}
}
