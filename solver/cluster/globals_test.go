package cluster

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/fathom-mip/fathom/internal/testing/routetest"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

func shift(t *testing.T) *model.Problem {
	b := model.NewBuilder("shift")
	var tag model.Tag
	start, skip, crew := b.Ints(tag, 4, 0, 20), b.Bool(tag), b.Int(tag, 1, 4)
	var tasks []model.Task
	for k, s := range start {
		tasks = append(tasks, model.Task{Start: s, Length: model.Const(float64(2 + k)), Use: model.Const(float64(1 + k%2))})
	}
	tasks[3].Absent = skip.Not()
	b.Require(tag, b.Cumulative(tag, crew, tasks...))
	b.Require(tag, b.NoOverlap(tag, tasks[1:]...))
	b.Minimize(b.Total(b.Total(start...), crew.Times(3), b.Num(skip).Times(-9)))
	return must(b.Finish(t.Context()))
}

func TestGlobalConstraintsTravelUnderTheirOwnVersion(t *testing.T) {
	r := newRig(t)
	r.addWorker()
	sent := must(r.link.conn.SubscribeSync(taskPrefix + ">"))
	fleet := routetest.RandomFleet(rand.New(rand.NewPCG(1, 1)), 9, 2)
	oneSquare := &model.Problem{
		Cost: []float64{-6.6}, ColLower: []float64{0}, ColUpper: []float64{10}, Kinds: []model.Kind{model.Integer},
		Quadratic: model.Matrix{Start: []int32{0, 1}, Index: []int32{0}, Value: []float64{2}},
	}
	for _, c := range []struct {
		p       *model.Problem
		version string
	}{{easy, "1"}, {shift(t), "2"}, {must(fleet.Problem()), "2"}, {oneSquare, "2"}} {
		if got := must(decodeProblem(must(encodeProblem(c.p)))); !reflect.DeepEqual(got.Globals, c.p.Globals) {
			t.Errorf("sent %v, got %v", c.p.Globals, got.Globals)
		}
		begin(t.Context(), c.p, r.Whole())().mustMatch(t, c.p, must(solver.Solve(t.Context(), c.p)))
		if got := must(sent.NextMsg(longWait)).Header.Get(versionHeader); got != c.version {
			t.Errorf("the task has version %q, want %q", got, c.version)
		}
	}
}

func TestASplitSearchKeepsItsCircuit(t *testing.T) {
	r := newRig(t)
	r.addWorker()
	sent := must(r.link.conn.SubscribeSync(taskPrefix + ">"))
	fleet := routetest.RandomFleet(rand.New(rand.NewPCG(1, 1)), 10, 3)
	fleet.Optional = true // which leaves the bounds to the tree
	p := must(fleet.Problem())
	begin(t.Context(), p, r.Split(), solver.Without("heuristics"))().mustMatch(t, p, must(solver.Solve(t.Context(), p)))
	if got := must(sent.NextMsg(time.Second)).Header.Get(versionHeader); got != globalsVersion {
		t.Errorf("the subtree has version %q", got)
	}
}
