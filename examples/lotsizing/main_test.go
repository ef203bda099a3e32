package main

import (
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// best is a least cost, and how many plans have it.
type best struct{ cost, plans int }

func (a best) or(b best) best {
	switch {
	case a.plans == 0 || b.cost < a.cost:
		return b
	case b.cost == a.cost:
		a.plans += b.plans
	}
	return a
}

// cheapest solves an outlook by dynamic programming over the stock at the end of each week.
func cheapest(d Outlook) (all best) {
	byStock := map[int]best{d.Stock: {0, 1}}
	for _, demand := range d.Demand {
		next := map[int]best{}
		for before, b := range byStock {
			for crates := max(0, demand-before); crates <= d.Line.Capacity; crates++ {
				after := before + crates - demand
				next[after] = next[after].or(best{b.cost + d.Line.Setup*min(1, crates) + d.Line.Holding*after, b.plans})
			}
		}
		byStock = next
	}
	for _, b := range byStock {
		all = all.or(b)
	}
	return all
}

func TestEachWeeksPlanIsCheapest(t *testing.T) {
	weeks := 0
	err := roll(t.Context(), func(d Outlook, res *LotSizingResult) {
		weeks++
		want := cheapest(d)
		if res.Status != solver.Optimal || res.Objective != float64(want.cost) {
			t.Errorf("week %d: %v at %v, want optimal at %d", d.Week, res.Status, res.Objective, want.cost)
		}
		if want.plans != 1 {
			t.Errorf("week %d: %d plans are best, so the example's output could be any of them", d.Week, want.plans)
		}
		if start := res.Solver.Start; d.Week > 1 && (start == nil || start.Outcome == solver.StartRejected) {
			t.Errorf("week %d: the last plan was not used: %+v", d.Week, start)
		}
	})
	if err != nil || weeks != len(ordered) {
		t.Errorf("planned %d of %d weeks: %v", weeks, len(ordered), err)
	}
}

func Example() {
	main()
	// Output:
	// week stock |   1   2   3   4   5   6   7   8   9  10  11  12  13 | cost  last plan
	//    1     0 |  74   . 116   .  72   .                             | 1214
	//    2    33 |       .  49  91   . 116   .                         | 1132  repaired
	//    3     3 |         110   .  72   . 109   .                     | 1224  repaired
	//    4    64 |             104   .   . 120   .   .                 | 1154  repaired
	//    5    90 |                   .   .  86   .  86   .             |  992  repaired
	//    6    68 |                       .  86   .  86   .  83         | 1166  repaired
	//    7    23 |                          81   .  86   . 119   .     | 1192  repaired
	//    8    38 |                             101   .   . 119   .  48 | 1288  repaired
}
