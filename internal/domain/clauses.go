package domain

import "math"

// A clause is a set of literals that cannot all hold. Its first two literals
// are watched: while neither holds, nothing follows (Moskewicz et al., Chaff).
type clause struct {
	literals []Literal
	lastUse  int64
	author   uint8
}

type watcher struct {
	clause int32
	// The clause needs no visit while this literal holds: it contradicts one of the clause's.
	blockerSide  Side
	blockerValue float64
	value        float64 // of the watched literal
}

type clauseStore struct {
	clauses     []clause
	watchers    [][]watcher // by side; nil until there is a clause
	freeClauses []int32
	head        int // the first trail step whose watchers have not been visited
}

// AddClause records that the literals, two or more on different sides of
// integer columns, cannot all hold.
func (d *Domain) AddClause(literals []Literal) Reason {
	if d.watchers == nil {
		d.watchers = make([][]watcher, len(d.At))
	}
	id := int32(len(d.clauses))
	if n := len(d.freeClauses); n > 0 {
		id, d.freeClauses = d.freeClauses[n-1], d.freeClauses[:n-1]
	} else {
		d.clauses = append(d.clauses, clause{})
	}
	c := &d.clauses[id]
	c.literals, c.lastUse, c.author = append(c.literals, literals...), d.Clock, d.Author
	d.attach(id)
	d.recheck = append(d.recheck, clauseReason(id))
	return clauseReason(id)
}

// Clause returns the literals behind a reason that is a clause.
func (d *Domain) Clause(r Reason) []Literal { return d.clauses[r.clause()].literals }

func watcherFor(id int32, watched, other Literal) watcher {
	blocker := other.Not()
	return watcher{id, blocker.Side, blocker.Value, watched.Value}
}

func (d *Domain) attach(id int32) {
	literals := d.clauses[id].literals
	for k, l := range literals[:2] {
		d.watchers[l.Side] = append(d.watchers[l.Side], watcherFor(id, l, literals[1-k]))
	}
}

func (d *Domain) detach(id int32) {
	for _, l := range d.clauses[id].literals[:2] {
		list := d.watchers[l.Side]
		k := len(list) - 1
		for list[k].clause != id {
			k--
		}
		d.Work += int64(len(list) - k)
		list[k] = list[len(list)-1]
		d.watchers[l.Side] = list[:len(list)-1]
	}
}

func (d *Domain) removeClause(id int32) {
	d.detach(id)
	d.clauses[id].literals = d.clauses[id].literals[:0]
	d.freeClauses = append(d.freeClauses, id)
}

// heldSince returns the trail position from which l holds: −1 if it always
// has, and MaxInt32 if it does not.
func (d *Domain) heldSince(l Literal) int32 {
	if !d.Holds(l) {
		return math.MaxInt32
	}
	return d.Earliest(l, d.Latest[l.Side])
}

// Earliest returns the first trail position at which l held, given a position
// of its side at which it does, or −1 if it held from the start.
func (d *Domain) Earliest(l Literal, at int32) int32 {
	for at >= 0 && d.Trail[at].Old >= l.Value {
		at = d.Trail[at].Previous
	}
	return at
}

// rewatch moves a clause's watches to the literals that came to hold last, or
// have not, and propagates it. The clause is active if fewer than two are open.
func (d *Domain) rewatch(id int32) (active, feasible bool) {
	literals := d.clauses[id].literals
	if len(literals) == 0 || !d.Holds(literals[0]) && !d.Holds(literals[1]) {
		return false, true
	}
	d.Work += 2 * int64(len(literals))
	d.detach(id)
	for first := range 2 {
		best, since := first, int32(-2)
		for k := first; k < len(literals); k++ {
			if at := d.heldSince(literals[k]); at > since {
				best, since = k, at
			}
		}
		literals[first], literals[best] = literals[best], literals[first]
	}
	d.attach(id)
	if !d.Holds(literals[1]) {
		return false, true
	}
	return true, d.assertLast(id)
}

// assertLast acts on a clause in which all literals but perhaps the first hold.
func (d *Domain) assertLast(id int32) bool {
	c := &d.clauses[id]
	if d.Holds(c.literals[0]) {
		c.lastUse = d.Clock
		d.ClauseYield.Failures++
		d.credit(c.author, 0, false)
		d.Failure = clauseReason(id)
		return false
	}
	if implied := c.literals[0].Not(); !d.Holds(implied) {
		c.lastUse = d.Clock
		d.ClauseYield.Deductions++
		d.credit(c.author, 1, true)
		d.apply(implied, clauseReason(id))
	}
	return true
}

func (d *Domain) propagateClauses() bool {
	if d.watchers == nil {
		d.head = len(d.Trail)
	}
	for d.head < len(d.Trail) {
		side := d.Trail[d.head].Side
		d.head++
		if len(d.watchers[side]) > 0 && !d.visitWatchers(side) {
			return false
		}
	}
	return true
}

func (d *Domain) visitWatchers(side Side) bool {
	list, at := d.watchers[side], d.At
	kept, work, feasible := 0, int64(len(list)), true
visit:
	for _, w := range list {
		if feasible && at[side] >= w.value && at[w.blockerSide] < w.blockerValue {
			literals := d.clauses[w.clause].literals
			if literals[0].Side == side {
				literals[0], literals[1] = literals[1], literals[0]
			}
			work += 6
			w = watcherFor(w.clause, literals[1], literals[0])
			if at[w.blockerSide] < w.blockerValue {
				for k := 2; k < len(literals); k++ {
					if l := literals[k]; at[l.Side] < l.Value {
						literals[1], literals[k] = l, literals[1]
						w.value = l.Value
						d.watchers[l.Side] = append(d.watchers[l.Side], w)
						work += int64(k)
						continue visit
					}
				}
				work += int64(len(literals))
				feasible = d.assertLast(w.clause)
			}
		}
		list[kept] = w
		kept++
	}
	d.watchers[side] = list[:kept]
	d.Work += work
	d.ClauseYield.Work += work
	return feasible
}
