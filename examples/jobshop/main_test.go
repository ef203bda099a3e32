package main

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

var few = []Job{
	{"shelf", []Step{{"saw", 20}, {"drill", 15}, {"sander", 25}, {"paint", 30}}},
	{"stool", []Step{{"drill", 25}, {"saw", 30}, {"paint", 20}, {"sander", 15}}},
	{"table", []Step{{"saw", 40}, {"sander", 35}, {"drill", 20}, {"paint", 35}}},
	{"door", []Step{{"sander", 30}, {"paint", 40}, {"drill", 25}}},
	{"crate", []Step{{"drill", 30}, {"sander", 20}, {"saw", 35}, {"paint", 15}}},
}

// enumerate tries every order of the steps, each starting as early as that order
// allows. It returns the least makespan and, with that, the earliest end of the
// first job. Steps are placed by start and then by job, so each schedule comes once.
func enumerate(jobs []Job) (best []int) {
	best = []int{math.MaxInt, 0}
	done, ready, left := make([]int, len(jobs)), make([]int, len(jobs)), make([]int, len(jobs))
	free, load := map[string]int{}, map[string]int{}
	for j, job := range jobs {
		for _, step := range job.Steps {
			left[j] += step.Minutes
			load[step.Machine] += step.Minutes
		}
	}
	var place func(now, last int)
	place = func(now, last int) {
		if slices.Max(left) == 0 {
			if score := []int{slices.Max(ready), ready[0]}; slices.Compare(score, best) < 0 {
				best = score
			}
		}
		for j, job := range jobs {
			if left[j] == 0 {
				continue
			}
			step := job.Steps[done[j]]
			wasReady, wasFree := ready[j], free[step.Machine]
			start := max(wasReady, wasFree)
			if start < now || start == now && j < last || start+max(slices.Max(left), load[step.Machine]) > best[0] {
				continue
			}
			ready[j], free[step.Machine] = start+step.Minutes, start+step.Minutes
			done[j], left[j], load[step.Machine] = done[j]+1, left[j]-step.Minutes, load[step.Machine]-step.Minutes
			place(start, j)
			done[j], left[j], load[step.Machine] = done[j]-1, left[j]+step.Minutes, load[step.Machine]+step.Minutes
			ready[j], free[step.Machine] = wasReady, wasFree
		}
	}
	place(0, 0)
	return best
}

func TestNoScheduleIsBetter(t *testing.T) {
	res, err := SolveShop(t.Context(), few)
	if err != nil {
		t.Fatal(err)
	}
	best := enumerate(few)
	if res.Status != solver.Optimal || !slices.Equal(res.Objectives, []float64{float64(best[0]), float64(best[1])}) {
		t.Errorf("%v at %v, want optimal at %v", res.Status, res.Objectives, best)
	}
}

func TestPairwiseModelAgrees(t *testing.T) {
	res, err := SolveJobShop(t.Context(), few)
	if best := enumerate(few); err != nil || res.Plan.Makespan != best[0] || res.Plan.First != best[1] {
		t.Errorf("got %+v and %v, want %v", res, err, best)
	}
}

func TestChartKeepsNamesAsText(t *testing.T) {
	const job, machine = `<b>"R&D"</b>`, "</text>100%s"
	var chart struct {
		Text []string `xml:"text"`
	}
	if err := xml.Unmarshal(gantt(Schedule{map[string][]Task{machine: {{job, 0, 5}}}, 5, 5}), &chart); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(chart.Text, job) || !slices.Contains(chart.Text, machine) {
		t.Errorf("the chart says %q", chart.Text)
	}
}

func Example() {
	main()
	// Output:
	// optimal: all done in 840 minutes, and job 1 in 264
}
