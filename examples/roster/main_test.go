package main

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// enumerate tries every roster that keeps the hard rules. It returns the least
// penalty and how many rosters have it, which is 0 if there are none at all.
func enumerate(w Ward) (least, count int) {
	least = math.MaxInt
	weeks := make([][7]Duty, len(w.Nurses))
	var fill func(day Day, n int, open Cover)
	fill = func(day Day, n int, open Cover) {
		switch {
		case open.Early < 0 || open.Late < 0 || open.Early+open.Late > len(weeks)-n:
		case n < len(weeks):
			weeks[n][day] = Duty{}
			fill(day, n+1, open)
			if slices.Contains(w.Nurses[n].Leave, day) {
				return
			}
			weeks[n][day] = Duty{Late: true}
			fill(day, n+1, Cover{open.Early, open.Late - 1})
			if day == Mon || !weeks[n][day-1].Late {
				weeks[n][day] = Duty{Early: true}
				fill(day, n+1, Cover{open.Early - 1, open.Late})
			}
		case day < Sun:
			fill(day+1, 0, w.Cover[day+1])
		default:
			total := 0
			for n, nurse := range w.Nurses {
				total += penalty(w, nurse, weeks[n])
			}
			if total < least {
				least, count = total, 0
			}
			if total == least {
				count++
			}
		}
	}
	fill(Mon, 0, w.Cover[Mon])
	return least, count
}

func TestNoRosterIsBetter(t *testing.T) {
	res, err := SolveRoster(t.Context(), ward())
	if err != nil {
		t.Fatal(err)
	}
	least, count := enumerate(ward())
	if res.Status != solver.Optimal || res.Objective != float64(least) {
		t.Errorf("%v at %v, want optimal at %d", res.Status, res.Objective, least)
	}
	if count != 1 {
		t.Errorf("%d rosters are best, so the example's output could be any of them", count)
	}
}

func TestShortHandedWeekHasNoRoster(t *testing.T) {
	if _, count := enumerate(shortHanded()); count != 0 {
		t.Fatal("enumeration finds a roster")
	}
	_, err := SolveRoster(t.Context(), shortHanded())
	if conflict, ok := errors.AsType[*solver.InfeasibleError](err); !ok || !conflict.Irreducible {
		t.Errorf("got %v, want an irreducible conflict", err)
	}
}

func Example() {
	main()
	// Output:
	//      Mon   Tue   Wed   Thu   Fri   Sat   Sun   penalty
	// Ash  -     late  late  -     late  late  late  5
	// Bay  late  -     late  late  -     early early 1
	// Cam  early early early early early -     -     5
	// Dee  early early -     early early -     -     2
	// optimal, with a penalty of 13
	//
	// If Cam takes leave on Wed and Thu, these cannot all hold:
	//   leave[Cam,Wed] (model.go:82)
	//   leave[Cam,Thu] (model.go:82)
	//   late cover[Wed] (model.go:89)
	//   early cover[Thu] (model.go:88)
	//   night's rest[Ash,Thu] (model.go:78)
	//   night's rest[Bay,Thu] (model.go:78)
	//   night's rest[Dee,Thu] (model.go:78)
}
