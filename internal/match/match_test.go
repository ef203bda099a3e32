package match_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/internal/match"
	"github.com/fathom-mip/fathom/model"
)

type hour uint8

// horizon returns a problem over some hours, counted from 0, in which every
// number tells the hour of the day, and much has no name.
func horizon(t *testing.T, first, hours int) *model.Problem {
	t.Helper()
	b := model.NewBuilder("horizon")
	var level, cost model.Sum
	for k := range hours {
		size := float64(10 + first + k)
		power := b.Float(b.Label("power", "north", hour(k)), -size, size)
		spill := b.Float(b.Site("decision", "m.go:2"), 0, size)
		b.At("m.go:3")
		level = b.Add(level, b.If(b.GE(power, model.Sum{}), power.Times(0.5), power))
		b.RequireRange(b.Label("level", k), -1000*size, level, 1000*size)
		b.RequireLE(b.Site("spill", "m.go:5"), b.Add(spill, power), model.Const(3*size))
		b.At("m.go:6")
		cost = b.Add(cost, b.Abs(power).Times(size))
	}
	b.Minimize(cost)
	p, err := b.Finish(model.AsWritten(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAMovedHorizonTakesItsFormulationAlong(t *testing.T) {
	const hours, steps = 8, 2
	earlier, p := horizon(t, 0, hours), horizon(t, steps, hours)
	cols, rows := match.Origins(p, earlier, func(l model.Label) model.Label {
		if last := len(l.Key) - 1; last >= 0 {
			n, _ := match.Integer(l.Key[last])
			l.Key = append(slices.Clone(l.Key[:last]), n+steps)
		}
		return l
	}, nil)
	column := func(p *model.Problem, j int) string {
		return fmt.Sprint(p.ColLabel(j).Source, p.Cost[j], p.ColLower[j], p.ColUpper[j])
	}
	row := func(p *model.Problem, i int) string {
		return fmt.Sprint(p.RowLabel(i).Source, p.RowLower[i], p.RowUpper[i])
	}
	check := func(origins []int32, describe func(*model.Problem, int) string) {
		taken := map[int32]bool{}
		for k, from := range origins {
			if from < 0 {
				continue
			}
			if got, want := describe(earlier, int(from)), describe(p, k); got != want || taken[from] {
				t.Errorf("%d is %s, and was matched with %d, which is %s", k, want, from, got)
			}
			taken[from] = true
		}
		if want := len(origins) / hours * (hours - steps); len(taken) != want {
			t.Errorf("%d of %d were matched, want %d", len(taken), len(origins), want)
		}
	}
	check(cols, column)
	check(rows, row)
}

func TestNamesCountAndPlacesDoNot(t *testing.T) {
	named := func(rows, cols []string) *model.Problem {
		p := &model.Problem{Cost: make([]float64, len(cols)), RowLower: make([]float64, len(rows)), Labels: model.Names{Rows: rows, Cols: cols}}
		for range rows {
			p.Rows.Append([]int32{0}, []float64{1})
		}
		return p
	}
	earlier := named([]string{"twice", "r", "twice"}, []string{"a", "b", "c"})
	cols, rows := match.Origins(named([]string{"r", "twice", "twice"}, []string{"c", "new", "a"}), earlier, nil, nil)
	if got := fmt.Sprint(cols, rows); got != "[2 -1 0] [1 0 2]" {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(match.Origins(earlier, earlier, nil, nil)); got != "[0 1 2] [0 1 2]" {
		t.Errorf("got %s", got)
	}
}
