package global

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Excess returns 0 if c holds at x, whose values it rounds, and NaN if a value
// that it needs is NaN. Otherwise it returns the greatest overload of the
// tasks, or the number of stops that are off the circuit.
func (c *Constraint) Excess(x []float64) float64 {
	if x[c.If] <= 0.5 {
		return 0
	}
	for j := range c.Columns {
		if math.IsNaN(x[j]) {
			return math.NaN()
		}
	}
	if c.Kind == Circuit {
		return float64(c.strayStops(x))
	}
	spans := make([]Span, 0, len(c.Tasks))
	for _, t := range c.Tasks {
		if !t.Absent.At(x) {
			spans = append(spans, Span{t.Start.At(x), t.Length.At(x), max(t.Use.At(x), 0)})
		}
	}
	return max(Peak(spans)-c.Capacity.At(x), 0)
}

// Span is a task that is present, with its values.
type Span struct{ Start, Length, Use float64 }

// Peak returns the greatest total use at any time, which is at least 0.
func Peak(spans []Span) float64 {
	type event struct{ time, change float64 }
	events := make([]event, 0, 2*len(spans))
	for _, s := range spans {
		if s.Length > 0 {
			events = append(events, event{s.Start, s.Use}, event{s.Start + s.Length, -s.Use})
		}
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.change, b.change)) })
	load, peak := 0.0, 0.0
	for _, e := range events {
		load += e.change
		peak = max(peak, load)
	}
	return peak
}

// Successors returns the stop that follows each at x: None where no arc is taken, or several are.
func (c *Constraint) Successors(x []float64) []int32 {
	next, taken := make([]int32, c.Stops), make([]int32, c.Stops)
	for _, a := range c.Arcs {
		if x[a.Col] > 0.5 {
			next[a.From] = a.To
			taken[a.From]++
		}
	}
	for i, count := range taken {
		if count != 1 {
			next[i] = None
		}
	}
	return next
}

func (c *Constraint) strayStops(x []float64) int { return Strays(c.Successors(x)) }

// Strays returns the number of stops that are neither their own successor nor
// on the cycle through the first stop that is not.
func Strays(next []int32) int {
	first, visited := int32(None), 0
	for i, j := range next {
		if j != int32(i) {
			if visited++; first == None {
				first = int32(i)
			}
		}
	}
	at := first
	for steps := 1; steps <= visited; steps++ {
		if at = next[at]; at == first {
			return visited - steps
		} else if at < 0 || int(at) >= len(next) {
			break
		}
	}
	return visited
}

// Validate returns an error if c is malformed. It leaves the columns to the caller.
func (c *Constraint) Validate() error {
	one := Constant(1)
	switch c.Kind {
	case NoOverlap:
		if c.Capacity != one || slices.ContainsFunc(c.Tasks, func(t Task) bool { return t.Use != one }) {
			return errors.New("its capacity and each use must be 1")
		}
	case Cumulative:
	case Circuit:
		return c.validateArcs()
	default:
		return fmt.Errorf("there is no kind %d", c.Kind)
	}
	if len(c.Arcs) > 0 {
		return errors.New("it has arcs")
	}
	return nil
}

func (c *Constraint) validateArcs() error {
	if len(c.Tasks) > 0 || c.Stops < 0 || int(c.Stops) > len(c.Arcs) {
		return fmt.Errorf("it has %d stops, %d arcs and %d tasks", c.Stops, len(c.Arcs), len(c.Tasks))
	}
	ends, cols := make([]int64, len(c.Arcs)), make([]int32, len(c.Arcs))
	for k, a := range c.Arcs {
		if min(a.From, a.To) < 0 || max(a.From, a.To) >= c.Stops {
			return fmt.Errorf("an arc joins stops %d and %d of %d", a.From, a.To, c.Stops)
		}
		ends[k], cols[k] = int64(a.From)<<32|int64(a.To), a.Col
	}
	if repeats(ends) || repeats(cols) {
		return errors.New("two arcs have the same ends or the same column")
	}
	return nil
}

func repeats[T cmp.Ordered](values []T) bool {
	slices.Sort(values)
	return len(slices.Compact(values)) < len(values)
}
