package lcg

import "math"

// disjunctivePatience is the number of idle calls after which a machine's rules wait one call more.
const disjunctivePatience = 4

// disjunctive keeps tasks from overlapping, by overload checking, edge finding
// (Carlier and Pinson; in the quadratic form of Nuijten) and detectable precedences (Vilím).
type disjunctive struct {
	s          *Solver
	directions [2]timeline
	before     [][]Lit
	throttle   throttle
}

// AddDisjunctive requires that no two present tasks overlap. Their Use is ignored.
//
// If before is not nil, other constraints must already see to that, and
// before[j][i] must imply that task i ends before task j starts if both are present.
func (s *Solver) AddDisjunctive(tasks []Task, before [][]Lit) {
	s.addResource(&disjunctive{s: s, directions: newTimelines(s, tasks), before: before}, tasks)
}

func (d *disjunctive) propagate() bool {
	s := d.s
	due := d.throttle.due(s)
	if !due && d.before != nil {
		return true
	}
	events, ok := len(s.trail), true
	for k := 0; k < 2 && ok; k++ {
		tl := &d.directions[k]
		tl.load()
		// Tasks that are all done, at their earliest, before the next can start, cannot move it or those after.
		for from := 0; from < len(tl.spans) && ok; {
			to, end := from+1, int64(tl.spans[from].ect())
			for ; to < len(tl.spans) && int64(tl.spans[to].est) < end; to++ {
				end += int64(tl.spans[to].length)
			}
			if window := tl.spans[from:to]; len(window) > 1 {
				ok = (!due || d.findEdges(tl, window, end)) && d.detectPrecedences(tl, window)
			}
			from = to
		}
		if d.before == nil && ok {
			ok = d.detectOverlaps(tl)
		}
	}
	if due {
		d.throttle.record(!ok || len(s.trail) > events, disjunctivePatience)
	}
	return ok
}

// detectOverlaps moves a task behind a later one that must start before it can end.
// With order literals, their arcs do this.
func (d *disjunctive) detectOverlaps(tl *timeline) bool {
	s := d.s
	for i := range tl.spans {
		t := &tl.spans[i]
		for j := i + 1; j < len(tl.spans) && tl.spans[j].est < t.ect(); j++ {
			s.work += 2
			if u := &tl.spans[j]; t.present != u.present && u.lst() < t.ect() && t.lst() < u.ect() {
				from, absent := len(s.stored), t
				if t.present {
					absent = u
				}
				tl.startsIn(t, u.lst()+1-t.length, u.ect()-1)
				tl.startsIn(u, u.est, u.lst())
				if !s.deduce(tl.tasks[absent.index].Present.Not(), from) {
					return false
				}
			}
		}
	}
	return true
}

// detectPrecedences starts each task after all those that are known to precede it can be done.
func (d *disjunctive) detectPrecedences(tl *timeline, spans []span) bool {
	s := d.s
	s.work += int64(2 * len(spans) * len(spans))
	for i := range spans {
		t := &spans[i]
		if !t.present {
			continue
		}
		end, first := int64(math.MinInt32), 0
		for j := range spans {
			if u := &spans[j]; u.present && j != i && d.precedes(tl, u, t) {
				if int64(u.est) >= end {
					end, first = int64(u.est), j
				}
				end += int64(u.length)
			}
		}
		if end <= int64(s.least(t.start)) {
			continue
		}
		from, latest := len(s.stored), int32(math.MinInt32)
		for j := first; j < len(spans); j++ {
			u := &spans[j]
			if !u.present || j == i || !d.precedes(tl, u, t) {
				continue
			}
			s.stored = append(s.stored, u.start.AtLeast(spans[first].est))
			if tl.sized(u); d.before != nil {
				s.stored = append(s.stored, d.order(tl, u, t))
			} else {
				s.stored = append(s.stored, u.start.AtMost(t.ect()-1))
				latest = t.est
			}
		}
		if tl.sized(t); latest != math.MinInt32 {
			s.stored = append(s.stored, t.start.AtLeast(latest))
		}
		if !s.deduce(t.start.AtLeast(int32(min(end, int64(t.lst()+1)))), from) {
			return false
		}
	}
	return true
}

func (d *disjunctive) order(tl *timeline, u, t *span) Lit {
	if tl.backward {
		return d.before[u.index][t.index]
	}
	return d.before[t.index][u.index]
}

func (d *disjunctive) precedes(tl *timeline, u, t *span) bool {
	if d.before == nil {
		return u.lst() < t.ect()
	}
	return d.s.holds(d.order(tl, u, t))
}

// findEdges takes, for each deadline, the present tasks that are due by it. They
// must fit; an optional one that would not fit with them is absent; and one that
// cannot be done with them by the deadline comes after them. All spans can be done by end.
func (d *disjunctive) findEdges(tl *timeline, spans []span, end int64) bool {
	s := d.s
	for k := range spans {
		deadline := spans[k].lct
		if int64(deadline) >= end {
			continue
		}
		var load int64
		for j := range spans {
			if u := &spans[j]; u.present && u.lct <= deadline {
				load += int64(u.length)
			}
		}
		s.work += int64(4 * len(spans))
		// Of the due tasks before j, those from first on finish latest, at finish. load is that of the rest.
		finish, first := int64(math.MinInt32), 0
		for j := 0; j < len(spans) && spans[j].est < deadline; j++ {
			t := &spans[j]
			own := int64(t.est) + load
			if t.present && t.lct <= deadline {
				if own > int64(deadline) {
					from := len(s.stored)
					d.storeDue(tl, spans[j:], t.est, int32(min(own-1, 2*MaxValue)), deadline)
					return s.fail(s.stored[from:])
				}
				if own >= finish {
					finish, first = own, j
				}
				load -= int64(t.length)
				continue
			}
			if max(own, finish)+int64(t.length) <= int64(deadline) || t.present == (t.lct <= deadline) {
				continue
			}
			if load == 0 && finish <= int64(t.est) {
				continue
			}
			from := first
			if own+int64(t.length) > int64(deadline) && (own >= finish || finish <= int64(t.est)) {
				from = j
			}
			if !d.placeAfter(tl, spans[from:], t, deadline) {
				return false
			}
		}
	}
	return true
}

// storeDue stores that the present spans which are due by deadline lie within [from, to).
func (d *disjunctive) storeDue(tl *timeline, spans []span, from, to, deadline int32) {
	for j := range spans {
		if u := &spans[j]; u.present && u.lct <= deadline {
			tl.startsIn(u, from, to-u.length)
		}
	}
}

// placeAfter acts on a task t that does not fit between the start of spans and the deadline, beside those that are due.
func (d *disjunctive) placeAfter(tl *timeline, spans []span, t *span, deadline int32) bool {
	s, begin := d.s, spans[0].est
	load, end, first := int64(0), int64(math.MinInt32), 0
	for j := range spans {
		if u := &spans[j]; u.present && u.lct <= deadline {
			if int64(u.est) >= end {
				end, first = int64(u.est), j
			}
			load, end = load+int64(u.length), end+int64(u.length)
		}
	}
	s.work += int64(2 * len(spans))
	from, to := len(s.stored), int32(min(int64(begin)+load+int64(t.length)-1, 2*MaxValue))
	if !t.present {
		d.storeDue(tl, spans, begin, to, deadline)
		tl.startsIn(t, begin, to-t.length)
		return s.deduce(tl.tasks[t.index].Present.Not(), from)
	}
	if end <= int64(s.least(t.start)) {
		return true
	}
	d.storeDue(tl, spans[:first], begin, to, deadline)
	d.storeDue(tl, spans[first:], spans[first].est, to, deadline)
	s.stored = append(s.stored, t.start.AtLeast(begin))
	tl.sized(t)
	return s.deduce(t.start.AtLeast(int32(min(end, int64(t.lst()+1)))), from)
}
