package main

import (
	"encoding/xml"
	"math"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

func TestStartingFromTheLastScheduleSavesWork(t *testing.T) {
	var warm, cold int64
	_, err := roll(t.Context(), func(d Outlook, res *ScheduleResult) {
		fresh, err := SolveSchedule(t.Context(), d, solver.WithGap(1e-7))
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(res.Objective-fresh.Objective) > 1e-4 {
			t.Errorf("the schedule earns %v, and one made from nothing %v", res.Objective, fresh.Objective)
		}
		warm, cold = warm+res.Solver.Stats.Work, cold+fresh.Solver.Stats.Work
	})
	if err != nil || 2*warm >= cold {
		t.Errorf("error %v; the work is %d, and %d from nothing", err, warm, cold)
	}
}

func TestPlotIsWellFormed(t *testing.T) {
	if err := xml.Unmarshal(plot([]float64{0, 0}, make([]Period, 2)), new(struct{})); err != nil {
		t.Error(err)
	}
}

func Example() {
	main()
	// Output:
	// hour  price  level  expected in the next 24 hours
	//    0  0.090    100     42.19
	//    3  0.086    165     49.87
	//    6  0.121    175     52.81
	//    9  0.130     13     34.33
	//   12 -0.024     49     39.80
	//   15  0.032    188     45.89
	//   18  0.209    161     49.48
	//   21  0.145      0     27.44
	// earned 56.10, with 23 kWh left
}
