package main

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// roundTrips returns the length of the shortest trip from the depot through each set of
// customers, by Held and Karp's dynamic program. path[set][s] ends at the set's member s.
func roundTrips(depot Stop, customers []Stop) []int {
	const far = math.MaxInt32
	n, home := len(customers), distances(depot, customers)
	path, best := make([][]int, 1<<n), make([]int, 1<<n)
	for set := 1; set < 1<<n; set++ {
		path[set], best[set] = slices.Repeat([]int{far / 2}, n), far/2
		for s, stop := range customers {
			if rest := set &^ (1 << s); rest == 0 {
				path[set][s] = home[s]
			} else if rest != set {
				for before, leg := range distances(stop, customers) {
					path[set][s] = min(path[set][s], path[rest][before]+leg)
				}
			}
			best[set] = min(best[set], path[set][s]+home[s])
		}
	}
	return best
}

// shortest tries every way to share the customers among the vans.
func shortest(d Day) int {
	customers := d.Stops[d.Vans:]
	trip := roundTrips(d.Stops[0], customers)
	for set := range trip {
		parcels := 0
		for s, stop := range customers {
			parcels += stop.Parcels * (set >> s & 1)
		}
		if d.Vans > 1 && parcels > d.Capacity {
			trip[set] = math.MaxInt32 / 2
		}
	}
	best := slices.Clone(trip)
	for range d.Vans - 1 {
		for set := len(best) - 1; set > 0; set-- {
			for own := set; own > 0; own = (own - 1) & set {
				best[set] = min(best[set], trip[own]+best[set^own])
			}
		}
	}
	return best[len(best)-1]
}

func TestNoPlanIsShorter(t *testing.T) {
	for _, d := range []Day{town(1, 1, 0), town(2, 1, 0), town(12, 1, 0), town(1, 2, 9), town(9, 3, 22), town(11, 5, 18)} {
		plan, res, err := solve(t.Context(), d, solver.WithGap(0))
		if err != nil {
			t.Fatal(err)
		}
		if want := shortest(d); res.Status != solver.Optimal || res.Objective != float64(want) {
			t.Errorf("%d stops: %v at %v, want optimal at %v", len(d.Stops), res.Status, res.Objective, want)
		}
		var picture struct {
			Trips []struct{} `xml:"polygon"`
		}
		driven := trips(d, plan)
		if err := xml.Unmarshal(drawMap(driven), &picture); err != nil || len(picture.Trips) != len(driven) {
			t.Errorf("the map has %d of %d trips: %v", len(picture.Trips), len(driven), err)
		}
		if served := len(slices.Concat(driven...)) - len(driven); served != len(d.Stops)-d.Vans {
			t.Errorf("%d of %d customers are served", served, len(d.Stops)-d.Vans)
		}
	}
}

func Example() {
	main()
	// Output:
	// optimal: 104.4 km, and no plan is under 104.4 km
	// van 1: 200 stops, 974 parcels
}
