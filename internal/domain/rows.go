package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

const (
	// Roundoff bounds the error of a computed sum, relative to the sum of its terms' sizes.
	Roundoff = 1e-13
	// worthwhile is the share of a continuous column's range (or size) that a
	// new bound must gain. Smaller gains start long chains and decide nothing.
	worthwhile = 0.05
	// smallStepAllowance, plus twice the columns, limits the changes in one
	// propagation that do not halve a range: x > y > x would never end.
	smallStepAllowance = 1000
)

// Term is Weight·Side in a row Σ terms ≤ rhs. Weights are positive.
type Term struct {
	Side   Side
	reach  float32 // the term cannot be tightened while the row's slack is this large
	Weight float64
}

// NewTerm returns the term coefficient·x[col].
func NewTerm(col int32, coefficient float64) Term {
	if coefficient < 0 {
		return Term{Side: UpperSide(col), Weight: -coefficient}
	}
	return Term{Side: LowerSide(col), Weight: coefficient}
}

type row struct {
	terms   []Term // by falling reach
	rhs     float64
	lastUse int64
	learnt  bool
	author  uint8
}

// activity is the part of a row that every bound change reads. The slack is
// kept by increments and so drifts; it only decides whether to look at the
// row, and each deduction rests on a fresh sum.
type activity struct {
	slack, wakeBelow float64
	absent           int32 // terms without a bound
	queued           bool
}

type use struct {
	row    int32
	weight float64
}

type rowStore struct {
	rows       []row
	activities []activity
	uses       [][]use // by side
	freeRows   []int32
	queue      []int32
	queueHead  int
	smallSteps int
}

// loadRows stores each finite side of each row of p as one inequality. If the
// meter stops it, the rest are left out, which only weakens propagation.
func (d *Domain) loadRows(p *model.Problem) {
	count, total, rows := make([]int32, len(d.At)), 0, 0
	eachInequality(p, func(index []int32, value []float64, sign, _ float64) {
		for k, j := range index {
			count[NewTerm(j, sign*value[k]).Side]++
		}
		total += len(index)
		rows++
	})
	d.uses = make([][]use, len(d.At))
	uses := make([]use, total)
	for s, c := range count {
		d.uses[s], uses = uses[:0:c], uses[c:]
	}
	d.rows, d.activities = make([]row, 0, rows+1), make([]activity, 0, rows+1)
	terms := make([]Term, 0, total)
	eachInequality(p, func(index []int32, value []float64, sign, rhs float64) {
		if d.interrupted() {
			return
		}
		from := len(terms)
		for k, j := range index {
			if value[k] != 0 {
				terms = append(terms, NewTerm(j, sign*value[k]))
			}
		}
		d.wake(d.storeRow(row{terms: terms[from:len(terms):len(terms)], rhs: rhs}, true))
	})
}

func eachInequality(p *model.Problem, visit func(index []int32, value []float64, sign, rhs float64)) {
	for i := range p.NumRows() {
		index, value := p.Rows.Row(i)
		if !math.IsInf(p.RowUpper[i], 1) {
			visit(index, value, 1, p.RowUpper[i])
		}
		if !math.IsInf(p.RowLower[i], -1) {
			visit(index, value, -1, -p.RowLower[i])
		}
	}
}

// AddRow adds a copy of Σ terms ≤ rhs, which tightens continuous columns too
// if continuous is set.
func (d *Domain) AddRow(terms []Term, rhs float64, continuous bool) Reason {
	return d.addRow(terms, rhs, false, continuous)
}

// AddRange adds both sides of a row, which tightens integer columns only.
func (d *Domain) AddRange(row model.Row) {
	for _, side := range [...]struct{ sign, rhs float64 }{{1, row.Upper}, {-1, -row.Lower}} {
		if math.IsInf(side.rhs, 1) {
			continue
		}
		var terms []Term
		for k, j := range row.Index {
			if row.Value[k] != 0 {
				terms = append(terms, NewTerm(j, side.sign*row.Value[k]))
			}
		}
		d.AddRow(terms, side.rhs, false)
	}
}

// LearnRow adds a copy of Σ terms ≤ rhs, which tightens integer columns only
// and counts towards RowYield.
func (d *Domain) LearnRow(terms []Term, rhs float64) Reason {
	return d.addRow(terms, rhs, true, false)
}

func (d *Domain) addRow(terms []Term, rhs float64, learnt, continuous bool) Reason {
	var own []Term
	if n := len(d.freeRows); n > 0 {
		own = d.rows[d.freeRows[n-1]].terms
	}
	r := Reason(d.storeRow(row{append(own, terms...), rhs, d.Clock, learnt, d.Author}, continuous))
	d.recheck = append(d.recheck, r)
	return r
}

func (d *Domain) storeRow(r row, continuous bool) int32 {
	id := int32(len(d.rows))
	if n := len(d.freeRows); n > 0 {
		id, d.freeRows = d.freeRows[n-1], d.freeRows[:n-1]
	} else {
		d.rows, d.activities = append(d.rows, row{}), append(d.activities, activity{})
	}
	state := activity{slack: r.rhs, wakeBelow: -tol.Feasibility, queued: d.activities[id].queued}
	sorted := true
	for k := range r.terms {
		t := &r.terms[k]
		t.reach = 0
		if continuous || d.Integer[t.Side.Col()] {
			t.reach = roundUp32(t.Weight * (-d.Global[t.Side.Opposite()] - d.Global[t.Side]))
		}
		sorted = sorted && (k == 0 || t.reach <= r.terms[k-1].reach)
		state.wakeBelow = max(state.wakeBelow, float64(t.reach)-tol.Feasibility)
		bound, absent := finite(d.At[t.Side])
		state.slack -= t.Weight * bound
		state.absent += absent
		d.uses[t.Side] = append(d.uses[t.Side], use{id, t.Weight})
	}
	if !sorted {
		slices.SortFunc(r.terms, func(a, b Term) int { return cmp.Compare(b.reach, a.reach) })
	}
	d.Work += 4 * int64(len(r.terms))
	d.rows[id], d.activities[id] = r, state
	return id
}

func (d *Domain) removeRow(id int32) {
	r := &d.rows[id]
	for _, t := range r.terms {
		uses := d.uses[t.Side]
		k := len(uses) - 1 // learnt rows stand last
		for uses[k].row != id {
			k--
		}
		d.Work += int64(len(uses) - k)
		uses[k] = uses[len(uses)-1]
		d.uses[t.Side] = uses[:len(uses)-1]
	}
	r.terms, r.rhs = r.terms[:0], math.Inf(1)
	d.activities[id].slack, d.activities[id].absent = r.rhs, 0
	d.freeRows = append(d.freeRows, id)
}

// Row returns the inequality Σ terms ≤ rhs behind a reason that is a row.
func (d *Domain) Row(r Reason) (terms []Term, rhs float64) { return d.rows[r].terms, d.rows[r].rhs }

// TightenRow lowers the right-hand side of an added row by the given amount.
func (d *Domain) TightenRow(r Reason, amount float64) {
	d.rows[r].rhs -= amount
	d.activities[r].slack -= amount
	d.recheck = append(d.recheck, r)
}

// wake queues a row if it may deduce something, and reports whether it may.
func (d *Domain) wake(id int32) bool {
	a := &d.activities[id]
	if a.absent > 1 || a.absent == 0 && a.slack >= a.wakeBelow {
		return false
	}
	if !a.queued {
		a.queued = true
		d.queue = append(d.queue, id)
	}
	return true
}

func (d *Domain) dequeue() (id int32, ok bool) {
	if d.queueHead == len(d.queue) {
		d.queue, d.queueHead = d.queue[:0], 0
		return 0, false
	}
	id = d.queue[d.queueHead]
	d.queueHead++
	d.activities[id].queued = false
	return id, true
}

func (d *Domain) clearQueue() {
	for _, id := range d.queue[d.queueHead:] {
		d.activities[id].queued = false
	}
	d.queue, d.queueHead = d.queue[:0], 0
}

func (d *Domain) raiseActivities(s Side, old, value float64) {
	uses, activities := d.uses[s], d.activities
	d.Work += int64(len(uses)) + 8
	if old <= -Huge {
		bound, absent := finite(value)
		for _, u := range uses {
			activities[u.row].slack -= u.weight * bound
			activities[u.row].absent += absent - 1
			d.wake(u.row)
		}
		return
	}
	rise := value - old
	for _, u := range uses {
		a := &activities[u.row]
		a.slack -= u.weight * rise
		if a.slack < a.wakeBelow && !a.queued && a.absent <= 1 {
			a.queued = true
			d.queue = append(d.queue, u.row)
		}
	}
}

func (d *Domain) lowerActivities(s Side, value, old float64) {
	uses, activities := d.uses[s], d.activities
	d.Work += int64(len(uses)) + 4
	if old <= -Huge {
		bound, absent := finite(value)
		for _, u := range uses {
			activities[u.row].slack += u.weight * bound
			activities[u.row].absent += 1 - absent
		}
		return
	}
	fall := value - old
	for _, u := range uses {
		activities[u.row].slack += u.weight * fall
	}
}

// propagateRow applies activity-based bound tightening: no term can rise
// above its bound by more than the row's slack.
func (d *Domain) propagateRow(id int32) bool {
	r, a := &d.rows[id], &d.activities[id]
	work, steps := d.Work, len(d.Trail)
	feasible := true
	if a.absent == 1 || a.absent == 0 && (a.slack < -tol.Feasibility || d.promising(r.terms, a.slack)) {
		feasible = d.tightenTerms(id)
	}
	if r.learnt {
		d.RowYield.Work += d.Work - work
		d.RowYield.Deductions += int64(len(d.Trail) - steps)
		if !feasible {
			d.RowYield.Failures++
		}
		if !feasible || len(d.Trail) > steps {
			r.lastUse = d.Clock
			d.credit(r.author, len(d.Trail)-steps, feasible)
		}
	}
	return feasible
}

// promising reports whether some term could be tightened at the given slack.
func (d *Domain) promising(terms []Term, slack float64) bool {
	at := d.At
	slack = max(slack, 0) + tol.Feasibility
	for k, t := range terms {
		if float64(t.reach) <= slack {
			d.Work += int64(k) + 4
			return false
		}
		lower, upper := at[t.Side], -at[t.Side.Opposite()]
		if t.Weight*(upper-lower) > slack && (d.Integer[t.Side.Col()] || gainsEnough(lower, upper, lower+slack/t.Weight)) {
			d.Work += int64(k) + 4
			return true
		}
	}
	d.Work += int64(len(terms)) + 4
	return false
}

func (d *Domain) tightenTerms(id int32) bool {
	r, at := &d.rows[id], d.At
	slack, size, open := r.rhs, math.Abs(r.rhs), -1
	for k, t := range r.terms {
		if bound := at[t.Side]; bound > -Huge {
			slack -= t.Weight * bound
			size += math.Abs(t.Weight * bound)
		} else {
			open = k
		}
	}
	d.Work += 2 * int64(len(r.terms))
	d.activities[id].slack = slack
	slack += Roundoff * size
	if open >= 0 {
		if t := r.terms[open]; t.reach > 0 {
			d.cap(t, 0, slack, id)
		}
		return true
	}
	if slack < -tol.Feasibility {
		d.Failure = Reason(id)
		return false
	}
	slack = max(slack, 0)
	for _, t := range r.terms {
		if float64(t.reach) <= slack {
			break
		}
		if t.Weight*(-at[t.Side.Opposite()]-at[t.Side]) > slack {
			d.cap(t, at[t.Side], slack, id)
		}
	}
	return true
}

// cap limits a term's side to base + slack/weight, if that is worth doing.
func (d *Domain) cap(t Term, base, slack float64, id int32) {
	lower, upper := d.At[t.Side], -d.At[t.Side.Opposite()]
	var bound float64
	if d.Integer[t.Side.Col()] {
		if bound = base + math.Floor((slack+tol.Feasibility)/t.Weight+tol.Epsilon); bound >= upper {
			return
		}
	} else if bound = base + slack/t.Weight; !gainsEnough(lower, upper, bound) {
		return
	}
	if math.Abs(bound) >= Huge {
		return
	}
	if upper < Huge && 2*(bound-lower) > upper-lower || lower <= -Huge {
		if d.smallSteps--; d.smallSteps < 0 {
			return
		}
	}
	d.apply(Literal{t.Side.Opposite(), -bound}, Reason(id))
}

func gainsEnough(lower, upper, bound float64) bool {
	const smallestScale = 1e-3
	return upper >= Huge || upper-bound > worthwhile*max(min(upper-lower, math.Abs(upper)), smallestScale)
}
