// Package schedule finds good timetables for the tasks of a discrete model, by
// tabu search for shops and a genetic search for projects, and bounds the
// makespan by the machines' loads. The searches see only precedences, machines
// and resources, so a timetable is a hint that the whole model may reject.
package schedule

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/cp/discrete"
	"github.com/fathom-mip/fathom/internal/mip/lcg"
)

const none = -1

// Network is the activities of a model, numbered so that every link leads forward.
type Network struct {
	model      *discrete.Model
	activities []activity
	capacity   []int32     // of the machines, and then of the resources
	setups     [][][]int32 // by machine; nil where it has none
	goal       int32       // the activity whose start is the objective, or none
	shop       bool        // no mode needs a resource or more than one machine
}

// activity is a point in time, with the tasks that start there.
type activity struct {
	start         lcg.Shifted
	release       int32
	modes         []mode
	before, after []link
	booked        bool // it has tasks
}

// mode is one way to carry out an activity.
type mode struct {
	when   lcg.Lit
	length int32
	uses   []use
}

type use struct{ resource, task, amount, length int32 }

// link makes one activity start at least lag after the other ends, which is enough for any mode.
type link struct {
	other, lag int32
	gaps       []int32 // in after: between the starts, by mode
}

// Timetable gives each activity of a Network a start and a mode.
type Timetable struct {
	start, mode []int32
	span        int32
}

// Span returns the time at which the last activity ends.
func (t *Timetable) Span() int32 { return t.span }

// builder numbers the activities in the order in which it meets them.
type builder struct {
	*Network
	numbers map[lcg.Var]int32
}

// Find returns the network of m, or nil if m has no tasks or they are beyond these searches.
func Find(m *discrete.Model) *Network {
	b := builder{&Network{model: m, goal: none, shop: len(m.Resources) == 0}, map[lcg.Var]int32{}}
	var groups [][]lcg.Task
	for _, machine := range m.Machines {
		groups, b.capacity, b.setups = append(groups, machine.Tasks), append(b.capacity, 1), append(b.setups, machine.Setup)
	}
	for _, r := range m.Resources {
		_, capacity := m.Range(r.Capacity)
		groups, b.capacity = append(groups, r.Tasks), append(b.capacity, capacity)
	}
	if len(groups) == 0 || !b.findModes(groups) {
		return nil
	}
	b.book(groups)
	b.findLinks()
	if !b.sort() {
		return nil
	}
	return b.Network
}

func (b *builder) activity(start lcg.Shifted) int32 {
	i, ok := b.numbers[start.Var]
	if !ok || start.Var == lcg.Zero {
		i = int32(len(b.activities))
		release, _ := b.model.Range(start)
		b.numbers[start.Var] = i
		b.activities = append(b.activities, activity{start: start, release: release, modes: []mode{{}}})
	}
	return i
}

// findModes gives each activity a mode for each option of the one choice that its tasks depend on.
func (b *builder) findModes(groups [][]lcg.Task) bool {
	m := b.model
	for _, tasks := range groups {
		for _, t := range tasks {
			if t.Start.Var == lcg.Zero {
				continue
			}
			a := &b.activities[b.activity(t.Start)]
			var options []lcg.Lit
			if c := m.ChoiceOf(t.Present); c >= 0 {
				options = m.Choices[c]
			} else if t.Present != lcg.True {
				options = []lcg.Lit{t.Present, t.Present.Not()}
			}
			for _, options := range [][]lcg.Lit{options, m.Options(t.Length.Var), m.Options(t.Use.Var)} {
				if options != nil && len(a.modes) == 1 {
					a.modes = a.modes[:0]
					for _, option := range options {
						a.modes = append(a.modes, mode{when: option})
					}
				}
				if options != nil && a.modeOf(options[0]) == none || a.start != t.Start {
					return false
				}
			}
		}
	}
	return true
}

func (a *activity) modeOf(when lcg.Lit) int {
	return slices.IndexFunc(a.modes, func(w mode) bool { return w.when == when })
}

// book enters each task in the modes in which it is present.
func (b *builder) book(groups [][]lcg.Task) {
	m := b.model
	size := func(a lcg.Shifted, option lcg.Lit) int32 {
		if m.Options(a.Var) != nil {
			return m.ValueIf(a, option)
		}
		least, _ := m.Range(a)
		return least
	}
	for r, tasks := range groups {
		for k, t := range tasks {
			a := &b.activities[b.activity(t.Start)]
			a.booked = true
			for w := range a.modes {
				mode := &a.modes[w]
				u := use{int32(r), int32(k), size(t.Use, mode.when), size(t.Length, mode.when)}
				if r < len(b.setups) {
					u.amount = 1
				}
				if (t.Present == lcg.True || t.Present == mode.when) && u.length > 0 && u.amount > 0 {
					mode.uses, mode.length = append(mode.uses, u), max(mode.length, u.length)
					b.shop = b.shop && len(mode.uses) == 1
				}
			}
		}
	}
}

func (b *builder) findLinks() {
	m := b.model
	for _, arc := range m.Arcs {
		if arc.From.Negated() || arc.To.Negated() || arc.From == lcg.Zero || arc.To == lcg.Zero || m.Defined(arc.From) || m.Defined(arc.To) {
			continue
		}
		if i, ok := b.numbers[arc.From]; arc.When != lcg.True && (!ok || b.activities[i].modeOf(arc.When) == none) {
			continue
		}
		from, to := b.activity(lcg.Shifted{Var: arc.From}), b.activity(lcg.Shifted{Var: arc.To})
		a := &b.activities[from]
		gap := arc.Gap + b.activities[to].start.Offset - a.start.Offset
		k := slices.IndexFunc(a.after, func(l link) bool { return l.other == to })
		if gap < 0 {
			continue
		} else if k < 0 {
			k, a.after = len(a.after), append(a.after, link{other: to, gaps: slices.Repeat([]int32{-lcg.MaxValue}, len(a.modes))})
		}
		for w, mode := range a.modes {
			if arc.When == lcg.True || arc.When == mode.when {
				a.after[k].gaps[w] = max(a.after[k].gaps[w], gap)
			}
		}
	}
	for i := range b.activities {
		a := &b.activities[i]
		for w := range a.modes {
			if len(a.modes[w].uses) == 0 && len(a.modes) > 1 && len(a.after) > 0 {
				a.modes[w].length = max(a.after[0].gaps[w], 0)
			}
		}
		for k, l := range a.after {
			a.after[k].lag = math.MinInt32
			for w, mode := range a.modes {
				a.after[k].lag = max(a.after[k].lag, l.gaps[w]-mode.length)
			}
		}
	}
}

// sort renumbers the activities along the links. It fails if they form a cycle, or could outlast the integers.
func (b *builder) sort() bool {
	waiting := make([]int32, len(b.activities))
	var total int64
	for _, a := range b.activities {
		var longest int32
		for _, mode := range a.modes {
			longest = max(longest, mode.length)
		}
		total += int64(longest)
		longest = 0
		for _, l := range a.after {
			waiting[l.other]++
			longest = max(longest, l.lag)
		}
		total += int64(longest)
	}
	for _, setups := range b.setups {
		for _, row := range setups {
			total += int64(slices.Max(row))
		}
	}
	var order []int32
	for i, count := range waiting {
		if count == 0 {
			order = append(order, int32(i))
		}
	}
	place := make([]int32, len(waiting))
	for k := 0; k < len(order); k++ {
		place[order[k]] = int32(k)
		for _, l := range b.activities[order[k]].after {
			if waiting[l.other]--; waiting[l.other] == 0 {
				order = append(order, l.other)
			}
		}
	}
	if len(order) < len(waiting) || total > lcg.MaxValue {
		return false
	}
	sorted := make([]activity, len(order))
	for k, i := range order {
		sorted[k] = b.activities[i]
	}
	for i := range sorted {
		for k, l := range sorted[i].after {
			to := place[l.other]
			sorted[i].after[k].other, sorted[to].before = to, append(sorted[to].before, link{other: int32(i), lag: l.lag})
		}
	}
	if i, ok := b.numbers[b.model.Objective]; ok && b.model.Objective != lcg.Zero && sorted[place[i]].start.Offset == 0 {
		b.goal = place[i]
	}
	b.activities = sorted
	return true
}

// Makespan reports whether the model's objective is a time that activities precede.
func (n *Network) Makespan() bool { return n.goal != none && len(n.activities[n.goal].before) > 0 }

// Hints returns literals that put the tasks where a timetable has them.
func (n *Network) Hints(t *Timetable) (hints []lcg.Lit) {
	for i, a := range n.activities {
		if hints = append(hints, a.modes[t.mode[i]].when); a.booked {
			hints = append(hints, a.start.AtLeast(t.start[i]), a.start.AtMost(t.start[i]))
		}
	}
	return hints
}

// Timetable returns that of a point of the model.
func (n *Network) Timetable(point []int32) *Timetable {
	t := n.newTimetable()
	for i, a := range n.activities {
		t.start[i] = a.start.In(point)
		t.mode[i] = int32(max(0, slices.IndexFunc(a.modes, func(w mode) bool { return w.when.In(point) })))
		t.span = max(t.span, t.start[i]+a.modes[t.mode[i]].length)
	}
	return t
}

func (n *Network) newTimetable() *Timetable {
	return &Timetable{start: make([]int32, len(n.activities)), mode: make([]int32, len(n.activities)), span: math.MinInt32}
}

// tails returns, for each activity, the least time from its start to the end of all that follow it.
func (n *Network) tails() []int32 {
	tails := make([]int32, len(n.activities))
	for i, a := range slices.Backward(n.activities) {
		shortest := int32(math.MaxInt32)
		for _, mode := range a.modes {
			shortest = min(shortest, mode.length)
		}
		tails[i] = shortest
		for _, l := range a.after {
			tails[i] = max(tails[i], shortest+l.lag+tails[l.other])
		}
	}
	return tails
}
