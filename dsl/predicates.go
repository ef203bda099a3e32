package dsl

import (
	"cmp"
	"slices"
)

// Task is a piece of work that covers the times from Start to just before
// Start+Length. One that is absent, or has no length, takes no room. In a
// model any field may depend on decisions.
type Task struct {
	Start, Length, Use int // NoOverlap ignores Use
	Absent             bool
}

// NoOverlap reports whether no two of the tasks cover the same time, as on a
// machine that does one thing at once.
func NoOverlap(tasks ...Task) bool { return peak(tasks, func(Task) int { return 1 }) <= 1 }

// Cumulative reports whether, at every time, the total Use of the tasks that
// cover it is at most capacity. A negative Use lends capacity while it lasts.
func Cumulative(capacity int, tasks ...Task) bool {
	return peak(tasks, func(t Task) int { return t.Use }) <= capacity
}

// peak returns the greatest total use at any time, which is at least 0.
func peak(tasks []Task, use func(Task) int) int {
	type event struct{ time, change int }
	events := make([]event, 0, 2*len(tasks))
	for _, t := range tasks {
		if !t.Absent && t.Length > 0 {
			events = append(events, event{t.Start, use(t)}, event{t.Start + t.Length, -use(t)})
		}
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.change, b.change)) })
	load, most := 0, 0
	for _, e := range events {
		load += e.change
		most = max(most, load)
	}
	return most
}

// Circuit reports whether, from any stop, next visits every stop and returns.
// The stops are numbered from 0, and next[i] is the one that follows stop i.
func Circuit[T Integer](next ...T) bool { return len(next) == 0 || cycle(next, 0) == len(next) }

// Subcircuit is Circuit with optional stops: stop i is left out if next[i] is
// i, and the others, if there are any, form one round trip.
func Subcircuit[T Integer](next ...T) bool {
	visited, last := 0, 0
	for i, j := range next {
		if j < 0 || uint64(j) != uint64(i) {
			visited, last = visited+1, i
		}
	}
	return visited == 0 || cycle(next, last) == visited
}

// cycle returns the number of steps in which next returns to a stop, or 0 if it never does.
func cycle[T Integer](next []T, from int) int {
	at := from
	for steps := 1; steps <= len(next); steps++ {
		if next[at] < 0 || uint64(next[at]) >= uint64(len(next)) {
			break
		}
		if at = int(next[at]); at == from {
			return steps
		}
	}
	return 0
}
