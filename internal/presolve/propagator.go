package presolve

import "math"

// propagator tries out bounds on a private copy of the column bounds and row
// activities, and can take them back. A row may change between trials if it is reloaded.
type propagator struct {
	s      *state
	cols   []trialColumn
	rows   []trialRow
	trail  []boundChange
	saved  []savedRow
	queue  []int32
	trial  int32 // number of the trial under way
	reason int32 // the row being propagated, or -1
	// needs says which activities of each row to keep up to date. A trial can
	// do without the one that faces an infinite side.
	needs     []uint8
	permanent bool // the trial will be committed, so it needs all
}

const (
	needsMin uint8 = 1 << iota
	needsMax
	needsBoth = needsMin | needsMax
)

type trialColumn struct {
	lower, upper float64
	trial        int32 // the last that changed it
	changes      uint8 // in that trial
	whole        bool
}

type trialRow struct {
	min, max       float64 // finite parts of the activities
	lower, upper   float64
	reach          float64 // no term has a wider range
	noise          float64
	minInf, maxInf int32
	trial          int32 // the last that saved it
	queued         bool
}

// boundChange holds a column's bounds before a trial first changed them.
type boundChange struct {
	col, reason  int32
	lower, upper float64
}

type savedRow struct {
	row int32
	was trialRow
}

// maxTrialChanges ends the creeping of a column's bounds within one trial.
const maxTrialChanges = 6

func newPropagator(s *state) *propagator {
	p := &propagator{s: s, cols: make([]trialColumn, len(s.cols)), rows: make([]trialRow, len(s.rows)), trial: 1, reason: -1}
	p.needs = make([]uint8, len(s.rows))
	for j := range s.cols {
		c := &s.cols[j]
		p.cols[j] = trialColumn{lower: c.lower, upper: c.upper, whole: c.whole}
	}
	for i := range s.rows {
		if p.reload(int32(i)); s.halted() {
			break
		}
	}
	return p
}

func (p *propagator) reload(i int32) {
	p.rows[i].lower, p.rows[i].upper = p.s.rows[i].lower, p.s.rows[i].upper
	p.watchSides(i)
	p.recompute(i)
}

// watchSides keeps only those activities of row i up to date that face a finite side.
func (p *propagator) watchSides(i int32) {
	p.needs[i] = 0
	if p.rows[i].upper < inf {
		p.needs[i] |= needsMin
	}
	if p.rows[i].lower > -inf {
		p.needs[i] |= needsMax
	}
}

// recompute works out the activities of row i afresh.
func (p *propagator) recompute(i int32) {
	r, entries := &p.rows[i], p.s.rows[i].entries
	r.min, r.max, r.minInf, r.maxInf, r.reach = 0, 0, 0, 0, 0
	r.noise = roundoff * p.s.rows[i].bulk
	for _, e := range entries {
		c := &p.cols[e.index]
		least, greatest := scaledRange(c.lower, c.upper, e.value)
		r.minInf++
		r.maxInf++
		r.move(&r.min, &r.minInf, inf, least)
		r.move(&r.max, &r.maxInf, inf, greatest)
		if width := greatest - least; width > r.reach {
			r.reach = width
		}
	}
	if r.minInf+r.maxInf > 0 {
		r.reach = inf
	}
	p.s.work += int64(len(entries))
}

// move replaces one term of an activity.
func (r *trialRow) move(sum *float64, infinite *int32, from, to float64) {
	if math.Abs(from) < hugeTerm {
		*sum -= from
	} else {
		*infinite--
	}
	if size := math.Abs(to); size < hugeTerm {
		*sum += to
		r.noise += roundoff * size
	} else {
		*infinite++
	}
}

// slacks returns the distances of the activities from the sides that they could
// force, infinite if two or more terms are.
func (r *trialRow) slacks() (below, above float64) {
	below, above = inf, inf
	if r.minInf <= 1 {
		below = r.upper - r.min
	}
	if r.maxInf <= 1 {
		above = r.max - r.lower
	}
	return below, above
}

// set narrows the bounds of column j and queues the rows that may now imply more.
func (p *propagator) set(j int32, lower, upper float64) {
	c := &p.cols[j]
	if c.trial != p.trial {
		c.trial, c.changes = p.trial, 0
		p.trail = append(p.trail, boundChange{j, p.reason, c.lower, c.upper})
	}
	c.changes++
	// The activities that change, under a positive and under a negative coefficient.
	var positive, negative uint8
	if lower != c.lower {
		positive, negative = needsMin, needsMax
	}
	if upper != c.upper {
		positive, negative = positive|needsMax, negative|needsMin
	}
	entries := p.s.cols[j].entries
	for _, e := range entries {
		changing := positive
		if e.value < 0 {
			changing = negative
		}
		if !p.permanent {
			changing &= p.needs[e.index]
		}
		if changing == 0 {
			continue
		}
		r := &p.rows[e.index]
		if r.trial != p.trial {
			p.saved = append(p.saved, savedRow{e.index, *r})
			r.trial = p.trial
		}
		wasLeast, wasGreatest := scaledRange(c.lower, c.upper, e.value)
		least, greatest := scaledRange(lower, upper, e.value)
		tighter := false
		if changing&needsMin != 0 {
			r.move(&r.min, &r.minInf, wasLeast, least)
			tighter = r.minInf <= 1 && r.upper-r.min < r.reach
		}
		if changing&needsMax != 0 {
			r.move(&r.max, &r.maxInf, wasGreatest, greatest)
			tighter = tighter || r.maxInf <= 1 && r.max-r.lower < r.reach
		}
		if tighter && !r.queued {
			r.queued = true
			p.queue = append(p.queue, e.index)
		}
	}
	p.s.work += 2 * int64(len(entries))
	c.lower, c.upper = lower, upper
}

// propagate follows up the bounds that were set, and reports whether they may be feasible.
func (p *propagator) propagate() bool {
	feasible := true
	for k := 0; k < len(p.queue); k++ {
		p.reason = p.queue[k]
		feasible = feasible && (p.s.halted() || p.propagateRow(p.reason))
		p.rows[p.reason].queued = false
	}
	p.queue, p.reason = p.queue[:0], -1
	return feasible
}

func (p *propagator) propagateRow(i int32) bool {
	s, r := p.s, &p.rows[i]
	if r.noise > negligible/10 {
		p.recompute(i) // a big-M that has been switched off takes its error with it
	}
	below, above := r.slacks()
	if allowed := -s.feasibility - r.noise; r.minInf == 0 && below < allowed || r.maxInf == 0 && above < allowed {
		return false
	}
	if min(below, above) >= r.reach {
		return true
	}
	entries, reach := s.rows[i].entries, 0.0
	s.work += int64(len(entries))
	minInf, maxInf := r.minInf, r.maxInf
	for _, e := range entries {
		c := &p.cols[e.index]
		if c.lower == c.upper {
			continue
		}
		least, greatest := scaledRange(c.lower, c.upper, e.value)
		from, to := -inf, inf
		if math.Abs(least) >= hugeTerm {
			to = below
		} else if minInf == 0 && greatest-least > below {
			to = least + below
		}
		if math.Abs(greatest) >= hugeTerm {
			from = -above
		} else if maxInf == 0 && greatest-least > above {
			from = greatest - above
		}
		if (from > least || to < greatest) && !p.imply(e, from, to, r.noise) {
			return false
		}
		if width := math.Abs(e.value) * (c.upper - c.lower); width > reach {
			reach = width
		}
	}
	if r.minInf+r.maxInf == 0 {
		r.reach = reach
	}
	// An equation's two sides can feed each other, but one pass finds most.
	below, above = r.slacks()
	allowed := -s.feasibility - r.noise
	return (r.minInf > 0 || below >= allowed) && (r.maxInf > 0 || above >= allowed)
}

// imply confines the term of entry e to [from, to], and reports whether that leaves it a value.
func (p *propagator) imply(e entry, from, to, noise float64) bool {
	c := &p.cols[e.index]
	// Most of all, a binary is pushed off one of its values by a clear margin.
	if size := math.Abs(e.value); c.whole && c.lower == 0 && c.upper == 1 && noise <= negligible*size {
		margin := minExcess * size
		zero, one := from <= 0 && to >= 0, from <= e.value && to >= e.value
		if zero && (from > e.value+margin || to < e.value-margin) {
			p.set(e.index, 0, 0)
			return true
		}
		if one && (from > margin || to < -margin) {
			p.set(e.index, 1, 1)
			return true
		}
	}
	from, to = dividedRange(from, to, e.value)
	from, to = -p.s.safeUpper(c.whole, -from, e.value, noise), p.s.safeUpper(c.whole, to, e.value, noise)
	if c.whole && max(from, c.lower) > min(to, c.upper) {
		return false
	}
	if c.trial == p.trial && c.changes >= maxTrialChanges {
		return true
	}
	lower, upper := c.lower, c.upper
	if worthwhileUpper(c.whole, -upper, -lower, -from) {
		lower = min(from, upper)
	}
	if worthwhileUpper(c.whole, c.lower, upper, to) {
		upper = max(to, lower)
	}
	if lower != c.lower || upper != c.upper {
		p.set(e.index, lower, upper)
	}
	return true
}

// undo takes back the trial.
func (p *propagator) undo() {
	for _, b := range p.trail {
		p.cols[b.col].lower, p.cols[b.col].upper = b.lower, b.upper
	}
	for k := range p.saved {
		p.rows[p.saved[k].row] = p.saved[k].was
	}
	p.commit()
}

// commit makes the trial's bounds permanent.
func (p *propagator) commit() {
	p.trail, p.saved = p.trail[:0], p.saved[:0]
	p.trial++
}
