package htmlreport

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fathom-mip/fathom/solver"
)

// chart is the objective and the bound over time, as SVG paths in a square of side chartSide.
type chart struct {
	Objective, Bound string
	Top, Bottom      float64
	End              time.Duration
}

const chartSide = 1000

// boundsChart returns nil if the solve never had a value to draw.
func boundsChart(e *solver.Effort) *chart {
	if len(e.History) == 0 {
		return nil
	}
	var values []float64
	for _, moment := range e.History {
		values = append(values, moment.Objective, moment.Bound)
	}
	if values = slices.DeleteFunc(values, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) }); len(values) == 0 {
		return nil
	}
	// A first solution or bound that is far off would flatten all the rest, so it runs off the chart.
	last := values[max(0, len(values)-2):]
	low, high := slices.Min(last), slices.Max(last)
	room := max(high-low, math.Abs(low), math.Abs(high))
	c := &chart{Top: min(slices.Max(values), high+room), Bottom: max(slices.Min(values), low-room)}
	if c.Top == c.Bottom {
		c.Top, c.Bottom = c.Top+max(1, room), c.Bottom-max(1, room)
	}
	end := max(e.History[len(e.History)-1].Time, 1)
	steps := func(value func(solver.Progress) float64) string {
		var path strings.Builder
		for _, moment := range e.History {
			v := value(moment)
			if math.IsInf(v, 0) || math.IsNaN(v) {
				continue
			}
			x := chartSide * float64(moment.Time) / float64(end)
			y := chartSide * min(max((c.Top-v)/(c.Top-c.Bottom), -1), 2)
			if path.Len() == 0 {
				fmt.Fprintf(&path, "M%.0f %.0fh0", x, y)
			} else {
				fmt.Fprintf(&path, "H%.0fV%.0f", x, y)
			}
		}
		return path.String()
	}
	c.Objective = steps(func(p solver.Progress) float64 { return p.Objective })
	c.Bound = steps(func(p solver.Progress) float64 { return p.Bound })
	if c.End = end.Round(time.Microsecond); end > 10*time.Millisecond {
		c.End = end.Round(time.Millisecond)
	}
	return c
}

// picture is the matrix, as one SVG path for each shade.
type picture struct {
	Width, Height int
	Shades        [4]string
}

func matrixPicture(pattern [][]int32) *picture {
	most := int32(0)
	for _, cells := range pattern {
		for _, count := range cells {
			most = max(most, count)
		}
	}
	if most == 0 {
		return nil
	}
	p := &picture{Width: len(pattern[0]), Height: len(pattern)}
	var paths [len(p.Shades)]strings.Builder
	for y, cells := range pattern {
		for x, count := range cells {
			if count > 0 {
				darkness := math.Log1p(float64(count)) / math.Log1p(float64(most))
				fmt.Fprintf(&paths[min(int(darkness*float64(len(paths))), len(paths)-1)], "M%d %dh1v1h-1z", x, y)
			}
		}
	}
	for k := range paths {
		p.Shades[k] = paths[k].String()
	}
	return p
}
