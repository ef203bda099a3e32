// Package domain keeps the bounds of a search node on a trail that records
// reasons. It propagates rows by their activities, clauses by watched literals
// and other constraints by their propagators (Achterberg, Constraint Integer
// Programming, chapter 7).
package domain

import (
	"math"

	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Huge is the size from which a bound counts as absent in an activity: sums
// with such terms have lost the digits that a deduction would rest on.
const Huge = 1e12

// Step is one bound change on the trail.
type Step struct {
	Side       Side
	Reason     Reason
	Value, Old float64
	Previous   int32 // the trail position of the side's earlier change, or −1
	Level      int32
}

// Domain is the current box of a search, with the constraints that shrink it.
// Its exported slices are for reading.
type Domain struct {
	Lower, Upper             []float64
	GlobalLower, GlobalUpper []float64
	Integer                  []bool

	// At and Global are the same bounds by Side. Global bounds hold in the whole
	// tree; they are ahead of At until the search next returns to level 0.
	At, Global []float64

	Trail  []Step
	Latest []int32 // by side, the trail position of its last change, or −1

	// Failure is the constraint that made Propagate return false.
	Failure Reason
	// Empty is set once the global bounds have crossed.
	Empty bool
	// Work counts the entries that have been visited.
	Work int64
	// Clock stamps each learnt constraint when it deduces something.
	Clock int64
	// RowYield and ClauseYield record what learnt constraints cost and gave.
	RowYield, ClauseYield Yield
	// Author marks the constraints that are learnt while it is not 0. ByAuthor
	// must reach that far, and records what those gave once it was 0 again.
	Author   uint8
	ByAuthor []Yield

	levels   []int32 // the length of the trail when each level opened
	pending  []Literal
	meter    *work.Meter
	nextPoll int64

	touched   []int32
	isTouched []bool

	rowStore
	clauseStore
	propagatorStore

	// late lists constraints that acted at a deeper level than they might have,
	// because they were added there. They are examined again on backtracking.
	late    []lateEntry
	recheck []Reason
}

// Yield is the record of one kind of learnt constraint.
type Yield struct{ Deductions, Failures, Work int64 }

func (d *Domain) credit(author uint8, deductions int, feasible bool) {
	if author == 0 || d.Author != 0 {
		return
	}
	y := &d.ByAuthor[author]
	if y.Deductions += int64(deductions); !feasible {
		y.Failures++
	}
}

type lateEntry struct {
	reason Reason
	level  int32
}

// New returns the domain of p, with every row waiting to be propagated.
func New(p *model.Problem, integer []bool, meter *work.Meter) *Domain {
	n := p.NumCols()
	bounds := make([]float64, 8*n)
	d := &Domain{
		Lower: bounds[:n:n], Upper: bounds[n : 2*n : 2*n],
		GlobalLower: bounds[2*n : 3*n : 3*n], GlobalUpper: bounds[3*n : 4*n : 4*n],
		At: bounds[4*n : 6*n : 6*n], Global: bounds[6*n:],
		Integer: integer, Latest: make([]int32, 2*n), isTouched: make([]bool, n), meter: meter,
	}
	for j := range n {
		d.Lower[j], d.Upper[j] = p.ColLower[j], p.ColUpper[j]
		d.At[2*j], d.At[2*j+1] = p.ColLower[j], -p.ColUpper[j]
		d.Latest[2*j], d.Latest[2*j+1] = -1, -1
		d.Empty = d.Empty || p.ColLower[j] > p.ColUpper[j]
	}
	copy(d.GlobalLower, d.Lower)
	copy(d.GlobalUpper, d.Upper)
	copy(d.Global, d.At)
	d.loadRows(p)
	return d
}

// Bytes estimates the memory of a new Domain for p.
func Bytes(p work.Sized) int64 { return work.Footprint{Nonzero: 35, Col: 130, Row: 130}.Of(p) }

// Bytes estimates the memory of d, which is a domain of p.
func (d *Domain) Bytes(p work.Sized) int64 {
	const stepBytes = 32
	return Bytes(p) + stepBytes*int64(cap(d.Trail))
}

// Level returns the number of open levels.
func (d *Domain) Level() int { return len(d.levels) }

// Holds reports whether the current bounds imply l.
func (d *Domain) Holds(l Literal) bool { return d.At[l.Side] >= l.Value }

// Fixed reports whether a column has one value left.
func (d *Domain) Fixed(col int32) bool { return d.Lower[col] == d.Upper[col] }

// Open starts a new level.
func (d *Domain) Open() { d.levels = append(d.levels, int32(len(d.Trail))) }

// Assume makes l hold at the current level, without a reason. It returns
// false, and changes nothing, if l contradicts the bounds.
func (d *Domain) Assume(l Literal) bool {
	if l.Value > -d.At[l.Side.Opposite()] {
		d.Failure = NoReason
		return false
	}
	if !d.Holds(l) {
		d.apply(l, NoReason)
	}
	return true
}

// Establish records that l holds in the whole tree. The current bounds follow
// at the next Propagate on level 0.
func (d *Domain) Establish(l Literal) {
	if l.Value <= d.Global[l.Side] {
		return
	}
	if l.Value > -d.Global[l.Side.Opposite()] {
		d.Empty = true
		return
	}
	d.setGlobal(l)
	d.pending = append(d.pending, l)
}

// Behind reports whether level 0 has global bounds still to take up.
func (d *Domain) Behind() bool { return len(d.pending) > 0 }

func (d *Domain) setGlobal(l Literal) {
	d.Global[l.Side] = l.Value
	if l.Side.IsUpper() {
		d.GlobalUpper[l.Side.Col()] = 0 - l.Value
	} else {
		d.GlobalLower[l.Side.Col()] = l.Value
	}
}

func (d *Domain) set(s Side, value float64) {
	d.At[s] = value
	col := s.Col()
	if s.IsUpper() {
		d.Upper[col] = 0 - value // not −value, which would give −0
	} else {
		d.Lower[col] = value
	}
	if !d.isTouched[col] {
		d.isTouched[col] = true
		d.touched = append(d.touched, col)
	}
}

func (d *Domain) apply(l Literal, reason Reason) {
	old := d.At[l.Side]
	d.Trail = append(d.Trail, Step{l.Side, reason, l.Value, old, d.Latest[l.Side], int32(len(d.levels))})
	d.Latest[l.Side] = int32(len(d.Trail) - 1)
	d.set(l.Side, l.Value)
	if len(d.levels) == 0 && l.Value > d.Global[l.Side] {
		d.setGlobal(l)
	}
	d.raiseActivities(l.Side, old, l.Value)
}

// Backtrack undoes all levels deeper than the given one.
func (d *Domain) Backtrack(level int) {
	if level >= len(d.levels) {
		return
	}
	keep := int(d.levels[level])
	for at := len(d.Trail) - 1; at >= keep; at-- {
		step := &d.Trail[at]
		d.Latest[step.Side] = step.Previous
		d.set(step.Side, step.Old)
		d.lowerActivities(step.Side, step.Value, step.Old)
	}
	d.Trail, d.levels = d.Trail[:keep], d.levels[:level]
	d.head = min(d.head, keep)
	for k := range d.propagators {
		d.propagators[k].head = min(d.propagators[k].head, keep)
	}
	d.clearQueue()
	for len(d.late) > 0 && int(d.late[len(d.late)-1].level) > level {
		d.recheck = append(d.recheck, d.late[len(d.late)-1].reason)
		d.late = d.late[:len(d.late)-1]
	}
}

// TakeTouched returns the columns whose bounds have moved since the last call.
// The slice is valid until the bounds next change.
func (d *Domain) TakeTouched() []int32 {
	touched := d.touched
	for _, col := range touched {
		d.isTouched[col] = false
	}
	d.touched = touched[:0]
	return touched
}

// Propagate tightens bounds until no constraint gives more, or the meter
// stops it. It returns false if the box holds no solution.
func (d *Domain) Propagate() bool {
	feasible := d.propagate()
	if !feasible && len(d.levels) == 0 {
		d.Empty = true
	}
	return feasible
}

func (d *Domain) propagate() bool {
	if d.Empty {
		d.Failure = NoReason
		return false
	}
	if len(d.levels) == 0 {
		for _, l := range d.pending {
			if !d.Assume(l) {
				return false
			}
		}
		d.pending = d.pending[:0]
	}
	if !d.examineLate() {
		return false
	}
	d.smallSteps = d.smallStepBudget()
	for {
		if !d.propagateClauses() {
			return false
		}
		if row, ok := d.dequeue(); ok {
			if !d.propagateRow(row) {
				return false
			}
		} else if k := d.duePropagator(); k < 0 {
			return true
		} else if !d.runPropagator(k) {
			return false
		}
		if d.interrupted() {
			return true
		}
	}
}

// smallStepBudget returns how many changes that do not halve a range the next
// propagation may make. It shrinks as the trail grows: along a chain of stock
// levels each branching would otherwise move every bound, at quadratic cost.
func (d *Domain) smallStepBudget() int {
	const perColumn, spare, share = 4, 20_000, 4
	budget := 2*len(d.Integer) + smallStepAllowance
	if len(d.levels) == 0 {
		return budget
	}
	return min(budget, (perColumn*len(d.Integer)+spare-len(d.Trail)+int(d.levels[0]))/share)
}

// interrupted asks the meter, if enough work has passed since it last said to go on.
func (d *Domain) interrupted() bool {
	const workPerPoll = 1 << 18
	if d.Work < d.nextPoll {
		return false
	}
	if d.meter.Stopped() {
		return true
	}
	d.nextPoll = d.Work + workPerPoll
	return false
}

// examineLate looks at new constraints, and at those that backtracking may
// have left able to act with no bound change to wake them.
func (d *Domain) examineLate() bool {
	for len(d.recheck) > 0 {
		reason := d.recheck[len(d.recheck)-1]
		d.recheck = d.recheck[:len(d.recheck)-1]
		active, feasible := false, true
		if reason.IsRow() {
			active = d.wake(int32(reason))
		} else {
			active, feasible = d.rewatch(reason.clause())
		}
		if active && len(d.levels) > 0 {
			d.late = append(d.late, lateEntry{reason, int32(len(d.levels))})
		}
		if !feasible {
			return false
		}
	}
	return true
}

// LastUse returns the Clock at which a constraint last deduced something.
func (d *Domain) LastUse(r Reason) int64 {
	if r.IsRow() {
		return d.rows[r].lastUse
	}
	return d.clauses[r.clause()].lastUse
}

// ProtectReasons stamps every constraint that explains a bound below level 0
// with the next Clock value, and returns that value. Such a constraint must not be removed.
func (d *Domain) ProtectReasons() int64 {
	d.Clock++
	if len(d.levels) > 0 {
		for _, step := range d.Trail[d.levels[0]:] {
			switch {
			case step.Reason.IsRow():
				d.rows[step.Reason].lastUse = d.Clock
			case step.Reason.IsClause():
				d.clauses[step.Reason.clause()].lastUse = d.Clock
			}
		}
	}
	return d.Clock
}

// Remove deletes a learnt row or clause.
func (d *Domain) Remove(r Reason) {
	if r.IsRow() {
		d.removeRow(int32(r))
	} else {
		d.removeClause(r.clause())
	}
}

// finite returns a bound as it enters an activity, and 1 if it counts as absent.
func finite(bound float64) (value float64, absent int32) {
	if bound <= -Huge {
		return 0, 1
	}
	return bound, 0
}

func roundUp32(v float64) float32 {
	rounded := float32(v)
	if float64(rounded) < v {
		return math.Nextafter32(rounded, float32(math.Inf(1)))
	}
	return rounded
}
