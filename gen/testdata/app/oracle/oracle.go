// Package oracle compares generated code with its model function run as plain Go.
package oracle

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fathom-mip/fathom/dsl"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// point is one choice of whole decisions, and what the model function makes of it.
type point struct {
	x         []float64
	feasible  bool
	objective dsl.Objective
}

// play runs a model at x, which it lengthens with lower bounds, and returns the upper bounds.
func play(run func(*dsl.Model), x []float64) (p point, decisions []dsl.Decision) {
	p.x = slices.Clone(x)
	defer func() { // an index at a decision is held in range, so such a plan is not feasible
		if cause := recover(); cause != nil {
			if err, ok := cause.(runtime.Error); !ok || !strings.Contains(err.Error(), "index out of range") {
				panic(cause)
			}
		}
	}()
	outcome := dsl.Play(func(d dsl.Decision) float64 {
		if decisions = append(decisions, d); len(decisions) > len(p.x) {
			p.x = append(p.x, d.Lo)
		}
		return p.x[len(decisions)-1]
	}, run)
	if p.feasible = len(outcome.Broken) == 0; len(outcome.Objectives) > 0 {
		p.objective = outcome.Objectives[0]
	}
	return p, decisions
}

func enumerate(run func(*dsl.Model)) []point {
	var points []point
	for x := []float64(nil); ; {
		p, decisions := play(run, x)
		points, x = append(points, p), slices.Clone(p.x)
		for len(x) > 0 && x[len(x)-1] >= decisions[len(x)-1].Hi {
			x = x[:len(x)-1]
		}
		if len(x) == 0 {
			return points
		}
		x[len(x)-1]++
	}
}

// samples is the number of points at which a problem is compared with its model.
const samples = 12

// huge is the size from which an objective is only ranked, and right within the default gap.
const huge = 1 << 48

func near(got, want, tolerance float64) bool {
	if math.Abs(want) >= huge {
		tolerance = 1e-4 * math.Abs(want)
	}
	return math.Abs(got-want) <= max(tolerance, 1e-15*math.Abs(want))
}

// Agree fails the test unless solving finds the best of all plans, and the
// problem, with its decisions fixed at a sample of plans, judges each as Go does.
func Agree[D, P any](t *testing.T, name string, d D, fn func(*dsl.Model, D, *P),
	solve func(D) (P, float64, error), build func(D) (*model.Problem, error), check func(D, P) error) {
	t.Helper()
	points := enumerate(func(m *dsl.Model) { fn(m, d, new(P)) })
	feasible := slices.DeleteFunc(slices.Clone(points), func(p point) bool { return !p.feasible })
	plan, objective, err := solve(d)
	if len(feasible) == 0 {
		if !errors.Is(err, solver.ErrInfeasible) {
			t.Errorf("%s: no plan is feasible, but the solve gave %v, %v", name, objective, err)
		}
		return
	}
	best := feasible[0].objective.Value
	for _, p := range feasible {
		if p.objective.Maximize == (p.objective.Value > best) {
			best = p.objective.Value
		}
	}
	if err != nil || !near(objective, best, 1e-6) {
		t.Errorf("%s: objective %v, error %v; want %v", name, objective, err, best)
		return
	}
	if err := check(d, plan); err != nil {
		t.Errorf("%s: the plan fails its own check: %v", name, err)
	}
	problem, err := build(d)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	random := rand.New(rand.NewPCG(1, 2))
	for k := 0; k < samples && problem.Lazy == nil; k++ {
		from := [][]point{points, feasible}[k%2]
		p := from[random.IntN(len(from))]
		fixed := *problem
		fixed.ColLower, fixed.ColUpper = slices.Clone(problem.ColLower), slices.Clone(problem.ColUpper)
		copy(fixed.ColLower, p.x)
		copy(fixed.ColUpper, p.x)
		res, err := solver.Solve(context.Background(), &fixed, solver.WithGap(0), solver.WithExplanation(false))
		if !p.feasible && !errors.Is(err, solver.ErrInfeasible) {
			t.Errorf("%s: %v is not feasible, but the problem allows it (error %v)", name, p.x, err)
			return
		} else if p.feasible && (err != nil || math.Abs(p.objective.Value) < huge && !near(res.Objective, p.objective.Value, 1e-5)) {
			t.Errorf("%s: at %v the problem gives %v, error %v; want %v", name, p.x, res.Objective, err, p.objective.Value)
			return
		}
	}
}
