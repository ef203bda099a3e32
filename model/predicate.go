package model

import (
	"errors"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
)

// Task covers the times from Start to just before Start+Length, unless it is
// absent. The three sums must take whole values.
type Task struct {
	Start, Length, Use Sum
	Absent             Cond
}

// predicate is the definition of a condition that is a global constraint where it has to hold.
type predicate struct {
	kind     global.Kind
	tasks    []Task
	capacity Sum
	arcs     [][]Cond // arcs[i][j] is the condition that stop j follows stop i
}

// NoOverlap returns the condition that no two of the tasks cover the same time. It ignores their Use.
func (b *Builder) NoOverlap(tag Tag, tasks ...Task) Cond {
	tasks = slices.Clone(tasks)
	for k := range tasks {
		tasks[k].Use = Const(1)
	}
	if tasks = b.mayTakeRoom(tag, tasks); len(tasks) < 2 {
		return True
	}
	return b.schedule(tag, &predicate{kind: global.NoOverlap, tasks: tasks, capacity: Const(1)})
}

// Cumulative returns the condition that, at every time, the total Use of the
// tasks that cover it is at most capacity.
func (b *Builder) Cumulative(tag Tag, capacity Sum, tasks ...Task) Cond {
	if !b.wholeOperand(tag, capacity, "the capacity") {
		return False
	}
	tasks = b.mayTakeRoom(tag, slices.Clone(tasks))
	if len(tasks) == 0 || slices.ContainsFunc(tasks, b.mayLend) {
		return b.withinCapacity(capacity, tasks)
	}
	return b.schedule(tag, &predicate{kind: global.Cumulative, tasks: tasks, capacity: capacity})
}

func (b *Builder) mayLend(t Task) bool { return b.declared.of(t.Use).lower < 0 }

// maxOperand is the size up to which sums of a few whole numbers are exact.
const maxOperand = 1 << 51

func (b *Builder) wholeOperand(tag Tag, s Sum, role string) bool {
	switch {
	case math.Abs(s.constant) > maxOperand:
		b.Fail(tag, errors.New(role+" is beyond 2^51, and too large to compute with exactly; use a coarser unit or a nearer origin"))
	case !b.declared.of(s).whole:
		b.Fail(tag, errors.New(role+" is not always a whole number"))
	default:
		return true
	}
	return false
}

// mayTakeRoom deletes the tasks that by their data take no room.
func (b *Builder) mayTakeRoom(tag Tag, tasks []Task) []Task {
	return slices.DeleteFunc(tasks, func(t Task) bool {
		length, fixed := t.Length.Constant()
		return t.Absent == True || fixed && length <= 0 || t.Use == Sum{} ||
			!b.wholeOperand(tag, t.Start, "the start of a task") ||
			!b.wholeOperand(tag, t.Length, "the length of a task") ||
			!b.wholeOperand(tag, t.Use, "the use of a task")
	})
}

func (b *Builder) schedule(tag Tag, p *predicate) Cond {
	args := append(make([]Sum, 0, 4*len(p.tasks)+1), p.capacity)
	for _, t := range p.tasks {
		args = append(args, t.Start, t.Length, t.Use, b.Num(t.Absent))
	}
	return b.definePredicate(tag, p, args)
}

func (b *Builder) definePredicate(tag Tag, p *predicate, args []Sum) Cond {
	if !slices.ContainsFunc(args, func(s Sum) bool { return s.ref != 0 }) {
		return Truth(p.holds(func(s Sum) float64 { return s.constant }))
	}
	return literal(b.define(definition{op: opPredicate, operands: &operands{tag: tag, args: args, predicate: p}}))
}

// Circuit returns the condition that next visits every stop in one round trip.
// The stops are numbered from 0, and next[i] is the one that follows stop i.
func (b *Builder) Circuit(tag Tag, next ...Sum) Cond { return b.circuit(tag, next, len(next) == 1) }

// Subcircuit is Circuit, except that stop i is left out where next[i] is i.
func (b *Builder) Subcircuit(tag Tag, next ...Sum) Cond { return b.circuit(tag, next, true) }

func (b *Builder) circuit(tag Tag, next []Sum, loops bool) Cond {
	n := len(next)
	p := &predicate{kind: global.Circuit, arcs: make([][]Cond, n)}
	for i, s := range next {
		if !b.wholeOperand(tag, s, "the successor of a stop") {
			return False
		}
		p.arcs[i] = make([]Cond, n)
		is := func(j float64) Cond { return b.EQ(s, Const(j)) }
		if s.ref != 0 {
			if e, ok := b.encode(tag, s, 2*n+smallDomain); ok {
				is = e.is
			}
		}
		for j := range n {
			if j != i || loops {
				p.arcs[i][j] = is(float64(j))
				b.use(p.arcs[i][j])
			}
		}
		if !slices.ContainsFunc(p.arcs[i], func(c Cond) bool { return c != False }) {
			return False
		}
	}
	return b.definePredicate(tag, p, slices.Clone(next))
}

// holds reports whether p holds where sums have the given values.
func (p *predicate) holds(value func(Sum) float64) bool {
	if p.kind == global.Circuit {
		next := make([]int32, len(p.arcs))
		for i, arcs := range p.arcs {
			next[i] = int32(slices.IndexFunc(arcs, func(c Cond) bool { return value(c.value()) > 0.5 }))
		}
		return global.Strays(next) == 0
	}
	var spans []global.Span
	for _, t := range p.tasks {
		if value(t.Absent.value()) < 0.5 {
			spans = append(spans, global.Span{Start: value(t.Start), Length: value(t.Length), Use: value(t.Use)})
		}
	}
	return global.Peak(spans) <= value(p.capacity)
}

// withinCapacity is Cumulative in comparisons. The load can rise only where a
// task starts, or where one that lends capacity ends.
func (b *Builder) withinCapacity(capacity Sum, tasks []Task) Cond {
	all := b.GE(capacity, Sum{})
	limit := func(time Sum) {
		var load Sum
		for _, t := range tasks {
			covers := b.All(t.Absent.Not(), b.LE(t.Start, time), b.LT(time, b.Add(t.Start, t.Length)))
			load = b.Add(load, b.If(covers, t.Use, Sum{}))
		}
		all = b.And(all, b.LE(load, capacity))
	}
	for _, t := range tasks {
		if limit(t.Start); b.mayLend(t) {
			limit(b.Add(t.Start, t.Length))
		}
	}
	return all
}
