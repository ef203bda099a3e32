package extract

import (
	"math"
	"slices"
)

// completer gives values to the other columns of a plan, by fixing each at its
// cheaper bound and propagating. It is exact where they are loads, times and the like.
type completer struct {
	*Routing
	others []int32 // the columns that are not arcs, those with a cost first

	// The rows that can fail under the plan, linked by column.
	live    []int32
	state   []rowState
	first   []int32 // by column, one more than its first place in watches
	watches []watch
	queue   []int32
	limit   int64 // of work
}

type rowState uint8

const (
	asleep  rowState = iota // it holds whatever the other columns are
	settled                 // it has been propagated
	queued
	waived // it is broken, and counted
)

type watch struct{ col, row, next int32 }

func newCompleter(t *Routing) *completer {
	c := &completer{Routing: t, state: make([]rowState, len(t.tail)), first: make([]int32, len(t.isArc))}
	for _, costly := range []bool{true, false} {
		for j, isArc := range t.isArc {
			if !isArc && (t.p.Cost[j] != 0) == costly {
				c.others = append(c.others, int32(j))
			}
		}
	}
	return c
}

// Complete returns a point that takes the arcs of a plan, its value as a
// minimisation, and the number of constraints that it breaks. The next call reuses the point.
func (t *Routing) Complete(next []int32) (x []float64, value float64, broken int) {
	if t.completer == nil {
		t.completer = newCompleter(t)
	}
	c := t.completer
	c.forget()
	value = c.p.Offset
	for _, i := range inOrder(next) {
		arc := c.arcAt[c.At(i, next[i])]
		if arc == none || math.IsInf(c.Cost[c.At(i, next[i])], 1) {
			broken++
			continue
		}
		value += c.p.Cost[c.arcs[arc].Col]
		c.wake(c.take(arc))
	}
	c.wake(c.idle)
	c.limit = c.work + int64(2000*len(c.watches)+20*c.N*c.N)
	broken += c.settle(len(c.trail), true)
	for _, j := range c.others {
		if !c.fixed(j) {
			broken += c.fix(j)
		}
		value += c.p.Cost[j] * c.lower[j]
	}
	for k := range c.p.Globals {
		if g := &c.p.Globals[k]; g.Tasks != nil && g.Excess(c.lower) != 0 {
			broken++
		}
		c.work += int64(50 * len(c.p.Globals[k].Tasks))
	}
	c.work += int64(4 * len(c.others))
	return c.lower, c.Sign * value, broken
}

// inOrder lists the stops cycle by cycle, the order in which values pass along them.
func inOrder(next []int32) []int32 {
	order, seen := make([]int32, 0, len(next)), make([]bool, len(next))
	for first := range next {
		for i := int32(first); !seen[i]; i = next[i] {
			seen[i], order = true, append(order, i)
		}
	}
	return order
}

func (c *completer) forget() {
	c.reset()
	for _, i := range c.live {
		c.state[i] = asleep
	}
	for _, w := range c.watches {
		c.first[w.col] = 0
	}
	c.live, c.watches = c.live[:0], c.watches[:0]
}

func (c *completer) wake(rows []int32) {
	for _, i := range rows {
		if c.state[i] != asleep {
			continue
		}
		c.state[i], c.live, c.queue = queued, append(c.live, i), append(c.queue, i)
		index, _ := c.rest.Row(int(i))
		for _, j := range index {
			c.watches = append(c.watches, watch{j, i, c.first[j]})
			c.first[j] = int32(len(c.watches))
		}
		c.work += int64(6 + 4*len(index))
	}
}

// settle propagates the queue and the trail from a place on, and returns the number
// of rows that fail. It goes on past those if it may waive them.
func (c *completer) settle(from int, waive bool) (broken int) {
	for k := 0; ; k++ {
		for ; from < len(c.trail); from++ {
			for at := c.first[c.trail[from].col]; at != 0; at = c.watches[at-1].next {
				if i := c.watches[at-1].row; c.state[i] == settled {
					c.state[i], c.queue = queued, append(c.queue, i)
				}
				c.work += 2
			}
		}
		if k == len(c.queue) {
			c.queue = c.queue[:0]
			return broken
		}
		i := c.queue[k]
		switch c.state[i] = settled; {
		case broken > 0 && !waive:
		case c.work > c.limit: // bounds are chasing each other round a cycle
			broken = max(broken, 1)
		case !c.propagate(i):
			if broken++; waive {
				c.state[i] = waived
			}
		}
	}
}

// fix fixes a column at one of its bounds, and returns the number of rows that this breaks.
func (c *completer) fix(j int32) int {
	ends := []float64{c.lower[j], c.upper[j]}
	if c.Sign*c.p.Cost[j] < 0 {
		slices.Reverse(ends)
	}
	if ends = slices.DeleteFunc(ends, func(v float64) bool { return math.IsInf(v, 0) }); len(ends) == 0 {
		ends = append(ends, 0)
	}
	mark := len(c.trail)
	for _, v := range ends {
		if c.set(j, v); c.settle(mark, false) == 0 {
			return 0
		}
		c.backtrack(mark)
	}
	c.set(j, ends[0])
	return c.settle(mark, true)
}

// Plan returns the plan of a solution, or nil if that is a permutation whose cycles cannot be chained.
func (t *Routing) Plan(x []float64) []int32 {
	next := make([]int32, t.N)
	for _, a := range t.arcs {
		if x[a.Col] > 0.5 {
			next[a.From] = a.To
		}
	}
	if t.work += int64(len(t.arcs)); t.isPermutation {
		return chained(next, t.Depots())
	}
	return next
}
