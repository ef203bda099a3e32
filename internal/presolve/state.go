package presolve

import (
	"math"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/internal/work"
)

// entry is a nonzero as its row or its column sees it. The two copies know each
// other's place, so either is deleted in constant time. Lists are not ordered.
type entry struct {
	index int32 // the column in a row's list, the row in a column's
	twin  int32 // position in that column's or row's list
	value float64
}

type row struct {
	entries      []entry
	lower, upper float64
	min, max     activity
	bulk         float64 // sum of the sizes of all that went into the sides
	copies       int32   // times that the row was saved for the removal of a slack
	gone         bool
}

func (r *row) equation() bool { return r.lower == r.upper }

type column struct {
	entries      []entry
	lower, upper float64
	cost         float64
	costBulk     float64 // size of the largest term that went into cost
	integer      bool    // must be whole
	whole        bool    // integer, or implied to be
	keep         bool
	redefined    bool  // since the implications were last purged
	probedIn     uint8 // the last round of probing that tried it
	gone         bool
}

func (c *column) binary() bool { return c.whole && c.lower == 0 && c.upper == 1 }

// bound returns the bound that the column meets when moving in direction ±1.
func (c *column) bound(direction float64) float64 {
	if direction > 0 {
		return c.upper
	}
	return c.lower
}

// state is the problem as reduced so far. Rows and columns keep their numbers.
type state struct {
	rows     []row
	cols     []column
	offset   float64
	nonzeros int
	size     int     // rows and columns that are left
	spare    []entry // room for lists that outgrow their place

	relax, light bool
	cutoff       float64
	feasibility  float64 // how far a row may be broken before that proves anything
	// continuousBounds allows propagation to tighten continuous columns. That
	// comes late, because it hides which of their bounds are redundant.
	continuousBounds bool

	rowQueue, colQueue worklist
	history
	implications []clique.Implication
	probeRounds  uint8

	status          Status
	hugeBigM        bool // known only with a cutoff
	meter           *work.Meter
	stopped         bool
	work, nextCheck int64
	workLimit       int64

	parts   work.Stats
	enabled uint64 // a bit for each of reductions
	current int    // the reduction that is running
	changes int64
	tracker

	position []int32 // scratch, zero between uses: one more than a place in a list
}

// checkInterval is the work between two looks at the clock.
const checkInterval = 20_000

// halted reports whether presolve has its verdict or must stop.
func (s *state) halted() bool {
	if s.work >= s.nextCheck {
		s.nextCheck = s.work + checkInterval
		s.stopped = s.stopped || !s.meter.Poll()
	}
	return s.stopped || s.status != Reduced || s.work > s.workLimit
}

// conclude records a verdict on the whole problem.
func (s *state) conclude(status Status) {
	if s.status == Reduced {
		s.status = status
		if status == Infeasible && s.known != nil {
			s.exclude()
		}
	}
}

// found counts a completed change for the running reduction.
func (s *state) found() {
	s.parts[s.current].Found++
	s.changes++
	if s.known != nil {
		s.audit()
	}
}

func (s *state) touchRow(i int32) {
	s.rowQueue.push(i, len(s.rows[i].entries))
	if s.known != nil {
		s.changedRows = append(s.changedRows, i)
	}
}

func (s *state) touchCol(j int32) { s.colQueue.push(j, len(s.cols[j].entries)) }

// setBounds replaces the bounds of column j.
func (s *state) setBounds(j int32, lower, upper float64) {
	c := &s.cols[j]
	for _, e := range c.entries {
		r := &s.rows[e.index]
		ofLower, ofUpper := &r.min, &r.max
		if e.value < 0 {
			ofLower, ofUpper = ofUpper, ofLower
		}
		if lower != c.lower {
			ofLower.add(e.value, c.lower, -1)
			ofLower.add(e.value, lower, 1)
		}
		if upper != c.upper {
			ofUpper.add(e.value, c.upper, -1)
			ofUpper.add(e.value, upper, 1)
		}
		s.touchRow(e.index)
	}
	s.work += int64(len(c.entries))
	c.lower, c.upper = lower, upper
	s.touchCol(j)
	s.followBounds(j, lower, upper)
}

// narrow intersects the bounds of column j with [lower, upper], and reports
// which of them moved. The caller has made sure that the two ranges meet up to
// the tolerance; if they miss each other, the nearest old bound wins.
func (s *state) narrow(j int32, lower, upper float64) (raised, lowered bool) {
	c := &s.cols[j]
	lower = min(max(lower, c.lower), c.upper)
	upper = max(min(upper, c.upper), lower)
	raised, lowered = lower > c.lower, upper < c.upper
	if raised || lowered {
		s.setBounds(j, lower, upper)
	}
	return raised, lowered
}

// setSides replaces the sides of row i.
func (s *state) setSides(i int32, lower, upper float64) {
	r := &s.rows[i]
	unlocked := lower == -inf && r.lower > -inf || upper == inf && r.upper < inf
	r.lower, r.upper = lower, upper
	s.touchRow(i)
	if unlocked {
		for _, e := range r.entries {
			s.touchCol(e.index)
		}
	}
}

// shiftSides adds v to both sides of the row.
func (r *row) shiftSides(v float64) {
	if v != 0 {
		r.lower, r.upper = sumOrRoundoff(r.lower, v), sumOrRoundoff(r.upper, v)
		r.bulk += math.Abs(v)
	}
}

// sumOrRoundoff returns side + v, or zero if only their last bits differ.
func sumOrRoundoff(side, v float64) float64 {
	if sum := side + v; math.Abs(sum) > min(roundoff*math.Abs(v), negligible) {
		return sum
	}
	return 0
}

// addCost adds v to the cost of column j.
func (s *state) addCost(j int32, v float64) {
	c := &s.cols[j]
	c.costBulk = max(c.costBulk, math.Abs(v))
	if c.cost += v; math.Abs(c.cost) <= roundoff*c.costBulk {
		c.cost = 0
	}
	s.touchCol(j)
}

// unlinkFromColumn deletes the column's copy of the row entry e.
func (s *state) unlinkFromColumn(e entry) {
	c := &s.cols[e.index]
	last := len(c.entries) - 1
	if moved := c.entries[last]; int(e.twin) != last {
		c.entries[e.twin] = moved
		s.rows[moved.index].entries[moved.twin].twin = e.twin
	}
	c.entries = c.entries[:last]
	s.nonzeros--
	s.touchCol(e.index)
}

// deleteEntry deletes the entry at position at of row i. The row's last entry takes its place.
func (s *state) deleteEntry(i, at int32) {
	r := &s.rows[i]
	e := r.entries[at]
	r.account(&s.cols[e.index], e.value, -1)
	s.unlinkFromColumn(e)
	last := len(r.entries) - 1
	if moved := r.entries[last]; int(at) != last {
		r.entries[at] = moved
		s.cols[moved.index].entries[moved.twin].twin = at
	}
	r.entries = r.entries[:last]
	s.work++
	s.touchRow(i)
}

// setEntry changes the entry at position at of row i; zero deletes it.
func (s *state) setEntry(i, at int32, value float64) {
	if value == 0 {
		s.deleteEntry(i, at)
		return
	}
	r := &s.rows[i]
	e := &r.entries[at]
	c := &s.cols[e.index]
	r.account(c, e.value, -1)
	r.account(c, value, 1)
	e.value, c.entries[e.twin].value = value, value
	s.work++
	s.touchRow(i)
	s.touchCol(e.index)
}

// insertEntry adds column j, which it does not hold yet, to row i.
func (s *state) insertEntry(i, j int32, value float64) {
	r, c := &s.rows[i], &s.cols[j]
	inRow, inCol := int32(len(r.entries)), int32(len(c.entries))
	r.entries = append(s.withRoom(r.entries), entry{j, inCol, value})
	c.entries = append(s.withRoom(c.entries), entry{i, inRow, value})
	r.account(c, value, 1)
	s.nonzeros++
	s.work++
	s.touchRow(i)
	s.touchCol(j)
}

// withRoom returns list, moved if need be so that another entry fits.
func (s *state) withRoom(list []entry) []entry {
	if len(list) < cap(list) {
		return list
	}
	size := len(list) + len(list)/2 + 2
	if len(s.spare) < size {
		s.spare = make([]entry, size+s.nonzeros/8+32)
	}
	moved := append(s.spare[:0:size], list...)
	s.spare = s.spare[size:]
	return moved
}

// find returns the position of column j in row i, or -1. It searches the shorter list.
func (s *state) find(i, j int32) int32 {
	inRow, inCol := s.rows[i].entries, s.cols[j].entries
	s.work += int64(min(len(inRow), len(inCol)))/4 + 1
	if len(inRow) <= len(inCol) {
		for at, e := range inRow {
			if e.index == j {
				return int32(at)
			}
		}
		return -1
	}
	for _, e := range inCol {
		if e.index == i {
			return e.twin
		}
	}
	return -1
}

// addToEntry adds v to the coefficient of column j in row i.
func (s *state) addToEntry(i, j int32, v float64) {
	if at := s.find(i, j); at >= 0 {
		s.setEntry(i, at, s.entrySum(i, at, v))
	} else {
		s.insertEntry(i, j, v)
	}
}

// entrySum returns the entry at a place in row i plus v, or zero if they cancel
// to a negligible term, such as the padding of a big-M. Any reduction would misread its sign.
func (s *state) entrySum(i, at int32, v float64) float64 {
	const cancelled = 1e-6
	r := &s.rows[i]
	sum, c := sumOrZero(r.entries[at].value, v), &s.cols[r.entries[at].index]
	if size := math.Abs(sum); size <= cancelled*math.Abs(v) && size*max(-c.lower, c.upper) <= negligible {
		return 0
	}
	return sum
}

// dropRow removes row i. Unless an undo step says otherwise, it comes back
// basic with a zero dual.
func (s *state) dropRow(i int32) {
	r := &s.rows[i]
	for _, e := range r.entries {
		s.unlinkFromColumn(e)
	}
	s.work += int64(len(r.entries))
	s.size--
	*r = row{lower: -inf, upper: inf, gone: true}
}

// clearColumn deletes the entries of column j.
func (s *state) clearColumn(j int32) {
	for c := &s.cols[j]; len(c.entries) > 0; {
		e := c.entries[len(c.entries)-1]
		s.deleteEntry(e.index, e.twin)
	}
}

// dropColumn removes column j, whose value an undo step must supply.
func (s *state) dropColumn(j int32) {
	s.clearColumn(j)
	s.cols[j].gone = true
	s.size--
}

// mark notes the place of each entry of list in s.position; unmark must follow.
func (s *state) mark(list []entry) {
	for at, e := range list {
		s.position[e.index] = int32(at + 1)
	}
	s.work += int64(len(list))
}

func (s *state) unmark(list []entry) {
	for _, e := range list {
		s.position[e.index] = 0
	}
}

// largest returns the greatest size of an entry of list.
func (s *state) largest(list []entry) float64 {
	size := 0.0
	for _, e := range list {
		if v := math.Abs(e.value); v > size {
			size = v
		}
	}
	s.work += int64(len(list))
	return size
}
