package heur

import "testing"

func TestACostlyDiveGoesOnAsFarAsItsProgressDeserves(t *testing.T) {
	const effort = 10 * costlyDive
	for name, c := range map[string]struct {
		spent      float64
		fractional int
		want       float64
	}{
		"too early to judge": {0.3, 100, 1},
		"no headway":         {0.5, 95, 0.5},
		"more than at first": {0.5, 120, 0.5},
		"on time":            {0.5, 10, 1},
		"late but promising": {1, 50, 2.6},
		"at the most":        {2.5, 5, mostOverrun},
	} {
		p := pace{start: 7, effort: effort, fractional: 100}
		if got := p.limit(7+int64(c.spent*effort), c.fractional); got != 7+int64(c.want*effort) {
			t.Errorf("%s: the limit is %v efforts, want %v", name, float64(got-7)/effort, c.want)
		}
	}
}
