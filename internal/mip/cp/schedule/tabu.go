package schedule

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// tabuBits is the logarithm of the size of the table of forbidden orders. A collision only forbids a move too many.
	tabuBits = 14
	// A reversed order stays forbidden for shortestTenure moves, and up to tenureSpread more.
	shortestTenure = 3
	tenureSpread   = 7
)

// tabu is a tabu search on the critical path. An operation moves to an end of
// its block or an end operation into it (the neighbourhood of Zhang, Li, Guan and
// Rao, with the estimates of Balas and Vazacopoulos), or to another machine (Mastrolilli and Gambardella).
type tabu struct {
	*shop
	rng       *rand.Rand
	until     [1 << tabuBits]int64
	iteration int64
	path      []int32
	segment   []int32
	heads     []int32
	record    int32 // the best span of this run

	best, fallback candidate
	ties, tried    int
}

// candidate is a move of v, which passes the operations passed if it stays on its machine.
type candidate struct {
	v, mode, behind int32
	passed          []int32
	forward         bool
	score           int64
}

// orderKey is the place in the table of "a precedes b". For a below 0 it stands for b in the mode ^a.
func orderKey(a, b int32) uint32 {
	return (uint32(a)*0x9E3779B1 + uint32(b)) * 0x85EBCA6B >> (32 - tabuBits)
}

func (c *candidate) key(other int32, undo bool) uint32 {
	if c.forward == undo {
		return orderKey(c.v, other)
	}
	return orderKey(other, c.v)
}

// step makes the best move that is allowed. It returns false if there is none to make.
func (t *tabu) step() bool {
	t.iteration++
	t.findCriticalPath()
	t.best.score, t.tried = math.MaxInt64, 0
	for from := 0; from < len(t.path); {
		to := from + 1
		for to < len(t.path) && t.ops[t.path[to-1]].next == t.path[to] {
			to++
		}
		if to-from > 1 {
			t.tryBlock(t.path[from:to])
		}
		from = to
	}
	for _, v := range t.path {
		if len(t.activities[v].modes) > 1 {
			t.tryModes(v)
		}
	}
	if t.tried == 0 {
		return false
	}
	c := t.best
	if c.score == math.MaxInt64 {
		c = t.fallback
	}
	until := t.iteration + shortestTenure + int64(t.rng.IntN(tenureSpread+1))
	for _, other := range c.passed {
		t.until[c.key(other, true)] = until
	}
	if c.passed == nil {
		t.until[orderKey(^t.ops[c.v].mode, c.v)] = until + int64(t.rng.IntN(len(t.path)))
	}
	t.move(c.v, c.mode, c.behind)
	return true
}

// findCriticalPath picks one of the longest paths at random.
func (t *tabu) findCriticalPath() {
	v, count := int32(none), 0
	consider := func(u int32, tight bool) {
		if tight {
			if count++; count == 1 || t.rng.IntN(count) == 0 {
				v = u
			}
		}
	}
	for _, u := range t.sinks {
		consider(u, t.ops[u].head+t.ops[u].length == t.span)
	}
	for t.path = t.path[:0]; count > 0; {
		o, links := &t.ops[v], t.activities[v].before
		t.path, count = append(t.path, v), 0
		for _, l := range links {
			consider(l.other, t.ops[l.other].head+t.ops[l.other].length+l.lag == o.head)
		}
		if o.previous != none {
			p := &t.ops[o.previous]
			consider(o.previous, p.head+p.length+t.pause(p, o) == o.head)
		}
	}
	slices.Reverse(t.path)
	t.work += int64(50 + 10*len(t.path))
}

func (t *tabu) tryBlock(block []int32) {
	last := len(block) - 1
	// The path only gets shorter if another operation can start the block earlier, or leaves it with less to do.
	front, back := t.setup, t.setup
	for _, v := range block {
		front = front || t.ops[v].jobHead < t.ops[block[0]].head
		back = back || t.ops[v].jobTail < t.ops[block[last]].tail-t.ops[block[last]].length
	}
	for k := 1; k <= last; k++ {
		if front {
			t.tryShift(block[:k+1], false)
			if k > 1 {
				t.tryShift(block[:k+1], true)
			}
		}
		if back && (k < last || !front) {
			t.tryShift(block[last-k:], true)
			if k > 1 {
				t.tryShift(block[last-k:], false)
			}
		}
	}
}

// tryShift considers moving the first of some neighbours behind the last, or the last in front of the first.
func (t *tabu) tryShift(run []int32, forward bool) {
	ops, last := t.ops, len(run)-1
	previous, next := ops[run[0]].previous, ops[run[last]].next
	c := candidate{v: run[last], behind: previous, passed: run[:last], forward: forward}
	t.work += 10
	if forward {
		if c.v, c.behind, c.passed = run[0], run[last], run[1:]; !t.canFollow(c.v, &ops[run[last]]) {
			return
		}
		t.segment = append(append(t.segment[:0], c.passed...), c.v)
	} else {
		if !t.canPrecede(c.v, &ops[run[0]]) {
			return
		}
		t.segment = append(append(t.segment[:0], c.v), c.passed...)
	}
	t.heads = t.heads[:0]
	var neighbour *operation
	var time, longest int32
	if previous != none {
		neighbour, time = &ops[previous], ops[previous].head+ops[previous].length
	}
	for _, v := range t.segment {
		o := &ops[v]
		head := o.jobHead
		if neighbour != nil {
			head = max(head, time+t.pause(neighbour, o))
		}
		t.heads, neighbour, time = append(t.heads, head), o, head+o.length
	}
	if neighbour, longest = nil, math.MinInt32; next != none {
		neighbour, time = &ops[next], ops[next].tail
	}
	for k, v := range slices.Backward(t.segment) {
		o := &ops[v]
		tail := o.jobTail
		if neighbour != nil {
			tail = max(tail, time+t.pause(o, neighbour))
		}
		neighbour, time = o, tail+o.length
		longest = max(longest, t.heads[k]+time)
	}
	t.work += int64(10 + 5*len(run))
	c.mode = ops[c.v].mode
	t.consider(&c, longest, 0)
}

// tryModes considers the best place for v on each of its other machines.
func (t *tabu) tryModes(v int32) {
	ops, o := t.ops, t.ops[v]
	left := int32(math.MinInt32) // the path through the gap that v leaves
	if o.previous != none && o.next != none {
		left = ops[o.previous].head + ops[o.previous].length + ops[o.next].tail
	}
	for w, mode := range t.activities[v].modes {
		if int32(w) == o.mode {
			continue
		}
		c, least := candidate{v: v, mode: int32(w), behind: none}, o.jobHead+mode.length+o.jobTail
		if len(mode.uses) > 0 {
			moved := operation{machine: mode.uses[0].resource, task: mode.uses[0].task}
			least = math.MaxInt32
			for a, b := int32(none), t.first[moved.machine]; ; a, b = b, ops[b].next {
				if b == v {
					b = ops[b].next
				}
				t.work += 5
				head, tail := o.jobHead, o.jobTail
				if a != none {
					if head = max(head, ops[a].head+ops[a].length+t.pause(&ops[a], &moved)); head > o.jobHead && !t.canFollow(v, &ops[a]) {
						break
					}
				}
				if b != none {
					tail = max(tail, t.pause(&moved, &ops[b])+ops[b].tail)
				}
				if path := head + mode.length + tail; path < least && (b == none || t.canPrecede(v, &ops[b])) {
					least, c.behind = path, a
				}
				if b == none || tail == o.jobTail && least < math.MaxInt32 {
					break
				}
			}
		}
		if least < math.MaxInt32 {
			t.consider(&c, max(least, left), mode.length-o.length)
		}
	}
}

// consider weighs a move by the length of the paths that it changes, and then by the work that it adds.
func (t *tabu) consider(c *candidate, estimate, added int32) {
	c.score = int64(estimate)<<31 + int64(added)
	if t.tried++; t.best.score == math.MaxInt64 && t.rng.IntN(t.tried) == 0 {
		t.fallback = *c
	}
	if c.score > t.best.score || estimate >= t.record && t.forbidden(c) {
		return
	}
	if t.ties++; c.score < t.best.score {
		t.ties = 1
	}
	if t.ties == 1 || t.rng.IntN(t.ties) == 0 {
		t.best = *c
	}
}

func (t *tabu) forbidden(c *candidate) bool {
	for _, other := range c.passed {
		if t.until[c.key(other, false)] > t.iteration {
			return true
		}
	}
	return c.passed == nil && t.until[orderKey(^c.mode, c.v)] > t.iteration
}
