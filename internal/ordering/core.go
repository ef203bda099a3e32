// Package ordering is a presolve step for permutations that a problem also has as
// circuits. Where nothing else depends on the places of the values, the search
// needs only the arcs, and the permutation is read off them afterwards.
package ordering

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/model"
)

// Core is a problem without the places of its permutations. Rows and columns keep
// their numbers: the rows are empty, and the columns are fixed at zero.
type Core struct {
	Problem *model.Problem
	tours   []tour
	left    []bool // for each column, whether it is left out
}

// tour is an ordering, and the place from which it is read off the arcs.
type tour struct {
	origin.Ordering
	anchor int
}

// role is what a column is to an ordering.
type role struct {
	member bool
	place  int // or -1 for a rank
	value  int // or -1 for the integer itself
}

// Reduce returns the core of p, or nil if that is all of it.
func Reduce(p *model.Problem) *Core {
	book, ok := p.Labels.(origin.Ordered)
	if !ok || len(book.Orderings()) == 0 || p.Lazy != nil {
		return nil
	}
	c := &Core{left: make([]bool, p.NumCols())}
	for _, o := range book.Orderings() {
		if o.ToRow > p.NumRows() || int(slices.Max(o.Ranks)) >= p.NumCols() {
			return nil
		}
		if t, ok := anchored(p, o); ok {
			c.leaveOut(t)
		}
	}
	if len(c.tours) == 0 {
		return nil
	}
	q := *p
	q.ColLower, q.ColUpper = c.Project(p.ColLower), c.Project(p.ColUpper)
	q.Rows, q.RowLower, q.RowUpper = model.Matrix{}, slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if slices.ContainsFunc(index, func(j int32) bool { return c.left[j] }) {
			index, value, q.RowLower[i], q.RowUpper[i] = nil, nil, math.Inf(-1), math.Inf(1)
		}
		q.Rows.Append(index, value)
	}
	c.Problem = &q
	return c
}

func (t tour) keeps(place int) bool { return place == t.anchor || !t.Closed && place == len(t.Cols)-1 }

func (c *Core) leaveOut(t tour) {
	c.tours = append(c.tours, t)
	for place, j := range t.Cols {
		c.left[t.Ranks[place]], c.left[j] = true, !t.keeps(place)
		for _, oneHot := range t.OneHots[place] {
			c.left[oneHot] = !t.keeps(place)
		}
	}
}

// anchored returns o as a tour if p says nothing of its places, except of the ends
// of a path or of one place of a round trip.
func anchored(p *model.Problem, o origin.Ordering) (tour, bool) {
	n := len(o.Cols)
	roles, matters := make([]role, p.NumCols()), map[int]bool{}
	for place, j := range o.Cols {
		roles[j], roles[o.Ranks[place]] = role{true, place, -1}, role{true, -1, -1}
		for value, oneHot := range o.OneHots[place] {
			roles[oneHot] = role{true, place, value}
		}
	}
	mention := func(j int32) {
		if j >= 0 && roles[j].member {
			matters[roles[j].place] = true
		}
	}
	for j, r := range roles {
		lower, upper := 0.0, 1.0
		if r.place < 0 {
			upper = float64(n - 1)
		} else if r.value < 0 {
			lower, upper = o.Lowest, o.Lowest+float64(n-1)*o.Step
		}
		if p.Cost[j] != 0 || p.ColLower[j] > lower || p.ColUpper[j] < upper {
			mention(int32(j))
		}
	}
	for i := range p.NumRows() {
		if index, _ := p.Rows.Row(i); (i < o.FromRow || i >= o.ToRow) && !holdsAlways(p, i, o, roles) {
			for _, j := range index {
				mention(j)
			}
		}
	}
	for _, indicator := range p.Indicators {
		mention(indicator.Col)
	}
	for _, set := range p.Sets {
		for _, j := range set.Cols {
			mention(j)
		}
	}
	for k := range p.Globals {
		for j := range p.Globals[k].Columns {
			mention(j)
		}
	}
	t := tour{Ordering: o}
	for place := range matters {
		if o.Closed {
			t.anchor = max(t.anchor, place)
		}
	}
	for place := range matters {
		if !t.keeps(place) {
			return t, false
		}
	}
	return t, true
}

// holdsAlways reports whether row i is about one place or one value, and holds for every permutation.
func holdsAlways(p *model.Problem, i int, o origin.Ordering, roles []role) bool {
	index, value := p.Rows.Row(i)
	if len(index) == 0 {
		return true
	}
	first, onePlace, oneValue := roles[index[0]], true, true
	for _, j := range index {
		if !roles[j].member || roles[j].place < 0 {
			return false
		}
		onePlace, oneValue = onePlace && roles[j].place == first.place, oneValue && roles[j].value == first.value && first.value >= 0
	}
	activity := make([]float64, len(o.Cols)) // for each value of the place, or each place of the value
	for k, j := range index {
		switch r := roles[j]; {
		case !onePlace:
			activity[r.place] += value[k]
		case r.value >= 0:
			activity[r.value] += value[k]
		default:
			for a := range activity {
				activity[a] += value[k] * (o.Lowest + float64(a)*o.Step)
			}
		}
	}
	return (onePlace || oneValue) && slices.Min(activity) >= p.RowLower[i] && slices.Max(activity) <= p.RowUpper[i]
}

// Project returns a point of the problem as one of the core.
func (c *Core) Project(x []float64) []float64 {
	x = slices.Clone(x)
	for j := range min(len(x), len(c.left)) {
		if c.left[j] {
			x[j] = 0
		}
	}
	return x
}

// Complete returns a solution of the core as one of the problem. Nil stays nil.
func (c *Core) Complete(x []float64) []float64 {
	if x == nil {
		return nil
	}
	x = c.Project(x)
	taken := func(j int32) bool { return j >= 0 && x[j] > 0.5 }
	for _, t := range c.tours {
		value := slices.IndexFunc(t.OneHots[t.anchor], taken)
		for k := 0; k < len(t.Cols) && value >= 0; k++ {
			place := (t.anchor + k) % len(t.Cols)
			x[t.Cols[place]], x[t.OneHots[place][value]], x[t.Ranks[value]] = t.Lowest+float64(value)*t.Step, 1, float64(place)
			value = slices.IndexFunc(t.Arcs[value], taken)
		}
	}
	return x
}
