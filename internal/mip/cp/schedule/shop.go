package schedule

import (
	"cmp"
	"math"
	"slices"
)

// shop is an order of the operations on each machine, with the longest paths of its disjunctive graph.
type shop struct {
	*Network
	ops     []operation
	first   []int32 // by machine
	order   []int32 // every arc leads forward in it
	sinks   []int32
	span    int32
	delayed []int32 // scratch of reorder
	setup   bool    // some machine has setups
	work    int64
}

type operation struct {
	head, tail       int32 // the earliest start; the time from the start to the end of all
	jobHead, jobTail int32 // the same by the links alone, with the tail counted from the operation's end
	length           int32
	previous, next   int32 // on the machine
	place            int32 // in order
	machine, task    int32
	mode             int32
	release          int32
	in, out          hop // the first link each way
	branches         bool
	marked           bool
}

type hop struct{ other, lag int32 }

func newShop(n *Network) *shop {
	s := &shop{Network: n, ops: make([]operation, len(n.activities)), first: make([]int32, len(n.capacity))}
	s.setup = slices.ContainsFunc(n.setups, func(table [][]int32) bool { return table != nil })
	for i, a := range n.activities {
		o := operation{release: a.release, in: hop{other: none}, out: hop{other: none}, branches: len(a.before) > 1 || len(a.after) > 1}
		if len(a.before) > 0 {
			o.in = hop{a.before[0].other, a.before[0].lag}
		}
		if len(a.after) > 0 {
			o.out = hop{a.after[0].other, a.after[0].lag}
		}
		if len(a.after) == 0 || slices.ContainsFunc(a.after, func(l link) bool { return l.lag < 0 }) {
			s.sinks = append(s.sinks, int32(i))
		}
		s.ops[i], s.order = o, append(s.order, int32(i))
	}
	return s
}

func (s *shop) setMode(v, w int32) {
	o, mode := &s.ops[v], &s.activities[v].modes[w]
	o.mode, o.length, o.machine = w, mode.length, none
	if len(mode.uses) > 0 {
		o.machine, o.task = mode.uses[0].resource, mode.uses[0].task
	}
}

// pause returns the setup between two operations on one machine.
func (s *shop) pause(a, b *operation) int32 {
	if !s.setup || s.setups[a.machine] == nil {
		return 0
	}
	return s.setups[a.machine][a.task][b.task]
}

// load orders the machines by the starts of t, which must not fall along any link.
func (s *shop) load(t *Timetable) {
	starts := slices.Clone(t.start)
	for i, a := range s.activities {
		for _, l := range a.before {
			starts[i] = max(starts[i], starts[l.other])
		}
	}
	slices.SortFunc(s.order, func(a, b int32) int { return cmp.Or(cmp.Compare(starts[a], starts[b]), cmp.Compare(a, b)) })
	for m := range s.first {
		s.first[m] = none
	}
	for k, v := range slices.Backward(s.order) {
		s.setMode(v, t.mode[v])
		s.ops[v].place = int32(k)
		s.link(v, none)
	}
	s.measure(0, int32(len(s.order)-1))
	s.work += int64(100 * len(s.order))
}

func (s *shop) save(t *Timetable) {
	for i := range s.ops {
		t.start[i], t.mode[i] = s.ops[i].head, s.ops[i].mode
	}
	t.span = s.span
	s.work += int64(len(s.ops))
}

// link puts v on its machine behind the given operation, or first.
func (s *shop) link(v, behind int32) {
	o := &s.ops[v]
	if o.previous, o.next = behind, none; o.machine == none {
		return
	}
	slot := &s.first[o.machine]
	if behind != none {
		slot = &s.ops[behind].next
	}
	if o.next, *slot = *slot, v; o.next != none {
		s.ops[o.next].previous = v
	}
}

func (s *shop) unlink(v int32) {
	o := &s.ops[v]
	if o.previous != none {
		s.ops[o.previous].next = o.next
	} else if o.machine != none {
		s.first[o.machine] = o.next
	}
	if o.next != none {
		s.ops[o.next].previous = o.previous
	}
}

// measure computes the heads from one place of the order on, and the tails from another back.
func (s *shop) measure(from, to int32) {
	ops := s.ops
	for _, v := range s.order[from:] {
		o := &ops[v]
		head := o.release
		if o.branches {
			for _, l := range s.activities[v].before {
				head = max(head, ops[l.other].head+ops[l.other].length+l.lag)
			}
		} else if o.in.other != none {
			head = max(head, ops[o.in.other].head+ops[o.in.other].length+o.in.lag)
		}
		if o.jobHead = head; o.previous != none {
			p := &ops[o.previous]
			head = max(head, p.head+p.length+s.pause(p, o))
		}
		o.head = head
	}
	for k := to; k >= 0; k-- {
		o := &ops[s.order[k]]
		var tail int32
		if o.branches {
			for _, l := range s.activities[s.order[k]].after {
				tail = max(tail, l.lag+ops[l.other].tail)
			}
		} else if o.out.other != none {
			tail = max(tail, o.out.lag+ops[o.out.other].tail)
		}
		if o.jobTail = tail; o.next != none {
			tail = max(tail, s.pause(o, &ops[o.next])+ops[o.next].tail)
		}
		o.tail = tail + o.length
	}
	s.span = math.MinInt32
	for _, v := range s.sinks {
		s.span = max(s.span, ops[v].head+ops[v].length)
	}
	s.work += 3 * int64(int32(len(ops))-from+to+int32(len(s.sinks)))
}

// move puts v in the given mode behind another operation, or first on the
// machine. If that would close a cycle it changes nothing, and returns false.
func (s *shop) move(v, mode, behind int32) bool {
	o := &s.ops[v]
	old := *o
	s.unlink(v)
	s.setMode(v, mode)
	s.link(v, behind)
	from, to, ok := o.place, o.place, true
	if behind != none && s.ops[behind].place > o.place {
		to = s.ops[behind].place
		ok = s.reorder(from, to, 1)
	} else if o.next != none && s.ops[o.next].place < o.place {
		from = s.ops[o.next].place
		ok = s.reorder(to, from, -1)
	}
	if !ok {
		s.unlink(v)
		s.setMode(v, old.mode)
		s.link(v, old.previous)
		return false
	}
	if old.next != none {
		from = min(from, s.ops[old.next].place)
	}
	if old.previous != none {
		to = max(to, s.ops[old.previous].place)
	}
	s.measure(from, to)
	return true
}

// reorder carries the operation at the place from, with all that must stay on
// its far side, past the one at to. It fails if that one is among them.
func (s *shop) reorder(from, to, step int32) bool {
	ops := s.ops
	ops[s.order[from]].marked = true
	for k := from + step; k != to+step; k += step {
		v := s.order[k]
		links, neighbour := s.activities[v].before, ops[v].previous
		if step < 0 {
			links, neighbour = s.activities[v].after, ops[v].next
		}
		marked := neighbour != none && ops[neighbour].marked
		for _, l := range links {
			marked = marked || ops[l.other].marked
		}
		ops[v].marked = marked
	}
	s.work += 6 * int64((to-from)*step)
	ok, free := !ops[s.order[to]].marked, from
	s.delayed = s.delayed[:0]
	put := func(v int32) {
		s.order[free], ops[v].place = v, free
		free += step
	}
	for k := from; k != to+step; k += step {
		if v := s.order[k]; ok && ops[v].marked {
			s.delayed = append(s.delayed, v)
			ops[v].marked = false
		} else {
			ops[v].marked = false
			put(v)
		}
	}
	for _, v := range s.delayed {
		put(v)
	}
	return ok
}

// mayLead reports whether a path from a to b cannot be ruled out.
func mayLead(a, b *operation) bool {
	return a == b || a.place < b.place && a.head+a.length <= b.head && a.tail-a.length >= b.tail
}

// canFollow reports whether v can be put behind w without a cycle.
func (s *shop) canFollow(v int32, w *operation) bool {
	for _, l := range s.activities[v].after {
		if mayLead(&s.ops[l.other], w) {
			return false
		}
	}
	return true
}

// canPrecede reports whether v can be put in front of w without a cycle.
func (s *shop) canPrecede(v int32, w *operation) bool {
	for _, l := range s.activities[v].before {
		if mayLead(w, &s.ops[l.other]) {
			return false
		}
	}
	return true
}
