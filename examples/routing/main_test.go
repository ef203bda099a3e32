package main

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// heldKarp returns the length of the shortest tour by dynamic programming.
// path[set][s] is the shortest way from the last stop through the set, ending at its member s.
func heldKarp(stops []Stop) float64 {
	n := len(stops) - 1
	path := make([][]float64, 1<<n)
	for set := 1; set < 1<<n; set++ {
		path[set] = slices.Repeat([]float64{math.Inf(1)}, n)
		for s := range n {
			if rest := set &^ (1 << s); rest == 0 {
				path[set][s] = distance(stops[n], stops[s])
			} else if rest != set {
				for before, length := range path[rest] {
					path[set][s] = min(path[set][s], length+distance(stops[before], stops[s]))
				}
			}
		}
	}
	best := math.Inf(1)
	for s, length := range path[1<<n-1] {
		best = min(best, length+distance(stops[s], stops[n]))
	}
	return best
}

func TestNoTourIsShorter(t *testing.T) {
	for _, n := range []int{3, 7, 12, len(round)} {
		res, err := SolveTour(t.Context(), round[:n], solver.WithGap(0))
		if err != nil {
			t.Fatal(err)
		}
		if want := heldKarp(round[:n]); res.Status != solver.Optimal || math.Abs(res.Objective-want) > 1e-6 {
			t.Errorf("%d stops: %v at %v, want optimal at %v", n, res.Status, res.Objective, want)
		}
		if got := loops(n, res.Plan.Drive); len(got) != 1 {
			t.Errorf("%d stops: the plan has the loops %v", n, got)
		}
	}
}

func TestMapKeepsNamesAsText(t *testing.T) {
	names := []string{`<b>"B&B"</b>`, "</text>", "100%s"}
	var picture struct {
		Text []string `xml:"text"`
	}
	if err := xml.Unmarshal(drawMap([]Stop{{names[0], 0, 0}, {names[1], 5, 0}, {names[2], 0, 5}}), &picture); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(picture.Text, names) {
		t.Errorf("the map says %q, want %q", picture.Text, names)
	}
}

func Example() {
	main()
	// Output:
	// optimal: 184.2 km
	// Depot Glen Cliff Brook Ashby Dale Elm Ford Oak Lock Nook Moor Kiln Jetty Isle Heath Depot
}
