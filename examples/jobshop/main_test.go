package main

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// enumerate tries every order of the steps, each starting as early as that order
// allows. It returns the least makespan and sum of starts, and how many schedules
// have both. Steps are placed by start and then by job, so each schedule comes once.
func enumerate(jobs []Job) (best []int, count int) {
	best = []int{math.MaxInt, 0}
	done, ready, left := make([]int, len(jobs)), make([]int, len(jobs)), make([]int, len(jobs))
	free, load := map[string]int{}, map[string]int{}
	for j, job := range jobs {
		for _, step := range job.Steps {
			left[j] += step.Minutes
			load[step.Machine] += step.Minutes
		}
	}
	var place func(now, last, starts int)
	place = func(now, last, starts int) {
		if slices.Max(left) == 0 {
			score := []int{slices.Max(ready), starts}
			if slices.Compare(score, best) < 0 {
				best, count = score, 0
			}
			if slices.Equal(score, best) {
				count++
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
			place(start, j, starts+start)
			done[j], left[j], load[step.Machine] = done[j]-1, left[j]+step.Minutes, load[step.Machine]+step.Minutes
			ready[j], free[step.Machine] = wasReady, wasFree
		}
	}
	place(0, 0, 0)
	return best, count
}

func TestNoScheduleIsBetter(t *testing.T) {
	res, err := SolveJobShop(t.Context(), orders)
	if err != nil {
		t.Fatal(err)
	}
	best, count := enumerate(orders)
	if res.Status != solver.Optimal || !slices.Equal(res.Objectives, []float64{float64(best[0]), float64(best[1])}) {
		t.Errorf("%v at %v, want optimal at %v", res.Status, res.Objectives, best)
	}
	if count != 1 {
		t.Errorf("%d schedules are best, so the example's output could be any of them", count)
	}
}

func TestChartKeepsNamesAsText(t *testing.T) {
	const job, machine = `<b>"R&D"</b>`, "</text>100%s"
	var chart struct {
		Text []string `xml:"text"`
	}
	if err := xml.Unmarshal(gantt(Schedule{map[string][]Task{machine: {{job, 0, 5}}}, 5}), &chart); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(chart.Text, job) || !slices.Contains(chart.Text, machine) {
		t.Errorf("the chart says %q", chart.Text)
	}
}

func Example() {
	main()
	// Output:
	// optimal: all done in 170 minutes
	// drill   stool 0-25  shelf 25-40  crate 40-70  door 70-95  table 100-120
	// paint   door 30-70  shelf 70-100  stool 100-120  table 120-155  crate 155-170
	// sander  door 0-30  shelf 40-65  table 65-100  crate 100-120  stool 120-135
	// saw     shelf 0-20  table 20-60  stool 60-90  crate 120-155
}
