package circuit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/domain"
	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/testing/routetest"
	"github.com/fathom-mip/fathom/model"
)

// sample is a random circuit with all its permutations, of which some are solutions.
type sample struct {
	*Circuit
	p                       *model.Problem
	permutations, solutions [][]float64
	plans                   [][]float64 // the solutions that the network allows too
}

func newSample(random *rand.Rand) *sample {
	shape := routetest.RandomShape(random, 4+random.IntN(3))
	shape.Optional = random.IntN(2) == 0
	w := routetest.New(random, shape)
	c := &global.Constraint{Kind: global.Circuit, Stops: int32(w.N)}
	if shape.Optional && shape.Vans == 0 && random.IntN(2) == 0 {
		w.Cost[0] = 0 // no stop is required
	}
	for _, k := range random.Perm(w.N * w.N) {
		if from, to := int32(k/w.N), int32(k%w.N); w.Allowed(from, to) {
			c.Arcs = append(c.Arcs, global.Arc{From: from, To: to, Col: int32(len(c.Arcs) + 1)})
		}
	}
	cols := len(c.Arcs) + 1
	s := &sample{Circuit: New(c, w), p: &model.Problem{
		Cost: make([]float64, cols), ColLower: make([]float64, cols), ColUpper: slices.Repeat([]float64{1}, cols),
		Kinds: slices.Repeat([]model.Kind{model.Integer}, cols),
	}}
	for _, row := range s.Degrees() {
		problem.AppendRow(s.p, row)
	}
	x, next := make([]float64, cols), []int32(nil)
	x[0] = 1
	var extend func()
	extend = func() {
		if len(next) == w.N {
			point := slices.Clone(x)
			if s.permutations = append(s.permutations, point); c.Excess(x) == 0 {
				if s.solutions = append(s.solutions, point); shape.Vans == 0 || routetest.Allows(w, next) {
					s.plans = append(s.plans, point)
				}
			}
			return
		}
		for _, a := range s.leaving(int32(len(next))) {
			if !slices.Contains(next, a.To) {
				next, x[a.Col] = append(next, a.To), 1
				extend()
				next, x[a.Col] = next[:len(next)-1], 0
			}
		}
	}
	extend()
	return s
}

func breaks(x []float64, row model.Row) bool {
	activity := 0.0
	for k, j := range row.Index {
		activity += row.Value[k] * x[j]
	}
	return activity > row.Upper+1e-9 || activity < row.Lower-1e-9
}

func checkCuts(t *testing.T, rows []model.Row, x []float64, solutions [][]float64) {
	t.Helper()
	for _, row := range rows {
		if !breaks(x, row) || slices.ContainsFunc(solutions, func(s []float64) bool { return breaks(s, row) }) {
			t.Fatalf("%v holds at %v, or cuts off a solution", row, x)
		}
	}
}

func TestCutsHoldForAllSolutions(t *testing.T) {
	random, cuts := rand.New(rand.NewPCG(1, 1)), 0
	for range 200 {
		s := newSample(random)
		for range min(len(s.permutations), 10) {
			x := slices.Clone(s.permutations[random.IntN(len(s.permutations))])
			holds, rows, _ := s.Check(x)
			if holds != (s.global().Excess(x) == 0) || holds != (len(rows) == 0) {
				t.Fatalf("Check of %v says %v with %d rows", x, holds, len(rows))
			}
			checkCuts(t, rows, x, s.solutions)
			for j, v := range s.permutations[random.IntN(len(s.permutations))] {
				x[j] = 0.7*x[j] + 0.3*v
			}
			rows = s.NewSeparator(nil, nil).Separate(x, 0)
			checkCuts(t, rows, x, s.plans)
			cuts += len(rows)
		}
	}
	if cuts < 200 {
		t.Errorf("only %d cuts were found", cuts)
	}
}

func meets(x []float64, literals ...domain.Literal) bool {
	return !slices.ContainsFunc(literals, func(l domain.Literal) bool { return l.Side.Of(x) < l.Value })
}

func TestDeductionsFollowFromTheirExplanations(t *testing.T) {
	random, explained := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		s := newSample(random)
		d := domain.New(s.p, problem.IntegerMarks(s.p), nil)
		d.AddPropagator(s.NewPropagator(d))
		refute := func(literals []domain.Literal) {
			if explained++; slices.ContainsFunc(s.solutions, func(x []float64) bool { return meets(x, literals...) }) {
				t.Fatalf("a solution of %v meets %v", s.arcs, literals)
			}
		}
		holds := func(l domain.Literal) {
			if !d.Holds(l) {
				t.Fatalf("the reason %v does not hold", l)
			}
		}
		for step, alive := 0, d.Propagate(); alive && step < 30; step++ {
			a, from := s.arcs[random.IntN(len(s.arcs))], len(d.Trail)
			if d.Fixed(a.Col) {
				if random.IntN(3) == 0 {
					d.Backtrack(random.IntN(d.Level() + 1))
				}
				continue
			}
			d.Open()
			feasible := d.Assume([]domain.Literal{domain.AtLeast(a.Col, 1), domain.AtMost(a.Col, 0)}[random.IntN(4)/3]) && d.Propagate()
			for at := from; at < len(d.Trail); at++ {
				if step := d.Trail[at]; step.Reason.IsPropagator() {
					because := slices.Clone(d.Explain(int32(at)))
					for _, l := range because {
						holds(l)
					}
					refute(append(because, domain.Literal{Side: step.Side, Value: step.Value}.Not()))
				}
			}
			switch {
			case feasible && slices.Equal(d.Lower[1:], d.Upper[1:]):
				if ok, _, _ := s.Check(d.Lower); !ok {
					t.Fatalf("the subtours of %v were let through", d.Lower)
				}
			case !feasible && d.Failure.IsPropagator():
				refute(d.ExplainFailure())
			}
			if !feasible {
				d.Backtrack(d.Level() - 1)
			}
		}
	}
	if explained < 300 {
		t.Errorf("only %d steps were explained", explained)
	}
}
