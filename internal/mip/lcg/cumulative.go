package lcg

import (
	"cmp"
	"slices"
)

const (
	// energyPatience is the number of idle energy checks after which the next waits one call more.
	energyPatience = 8
	// longestStride is how many of its own lengths a task is moved past a peak in single steps.
	longestStride = 4
)

// cumulative keeps the use of a resource within its capacity, by time-tabling
// with pointwise explanations (Schutt, Feydy, Stuckey and Wallace) and by a
// check of the energy in time windows (the overload rule of Vilím's time-table edge finding).
type cumulative struct {
	s        *Solver
	timeline timeline
	capacity Shifted
	changes  []int64 // a time in the high half, and a change of height in the low
	profile  []step
	area     []int64 // by span: the compulsory energy before its earliest start
	throttle throttle
}

// step is the compulsory use from a time until the next step.
type step struct {
	time   int32
	height int64
}

// AddCumulative requires that the present tasks use at most capacity at any time.
// Neither it nor any Use may be negative.
func (s *Solver) AddCumulative(tasks []Task, capacity Shifted) {
	s.addResource(&cumulative{s: s, timeline: timeline{s: s, tasks: tasks}, capacity: capacity}, tasks, capacity.Var.Neg())
}

func (c *cumulative) propagate() bool {
	s, tl := c.s, &c.timeline
	events := len(s.trail)
	tl.loadUnsorted()
	c.buildProfile(tl)
	peak, ok := c.checkPeak(tl)
	room := int64(s.most(c.capacity)) - peak
	for direction := 0; direction < 2 && ok; direction++ {
		if direction == 1 {
			c.mirror(tl)
		}
		for i := 0; i < len(tl.spans) && ok; i++ {
			if t := &tl.spans[i]; int64(t.use) > room && (t.est < t.lst() || !t.present) {
				ok = c.sweep(tl, t)
			}
		}
	}
	if !ok || len(s.trail) > events || !c.throttle.due(s) {
		return ok
	}
	slices.SortFunc(tl.spans, func(a, b span) int { return cmp.Or(cmp.Compare(a.est, b.est), cmp.Compare(a.index, b.index)) })
	s.work += int64(20 * len(tl.spans))
	ok = c.checkEnergy(tl)
	c.throttle.record(!ok, energyPatience)
	return ok
}

// mirror turns time around for the spans and the profile.
func (c *cumulative) mirror(tl *timeline) {
	for i := range tl.spans {
		t := &tl.spans[i]
		t.start, t.est, t.lct = Shifted{t.start.Var.Neg(), -t.start.Offset - t.length}, -t.lct, -t.est
	}
	slices.Reverse(c.profile)
	for k := range len(c.profile) - 1 {
		c.profile[k] = step{-c.profile[k].time, c.profile[k+1].height}
	}
	c.profile[len(c.profile)-1] = step{time: 3 * MaxValue}
	c.s.work += int64(2 * (len(tl.spans) + len(c.profile)))
}

// buildProfile adds up the parts [lst, ect) that present tasks cover wherever they start.
func (c *cumulative) buildProfile(tl *timeline) {
	changes := c.changes[:0]
	for i := range tl.spans {
		if t := &tl.spans[i]; t.present && t.use > 0 && t.lst() < t.ect() {
			changes = append(changes, int64(t.lst())<<32|int64(uint32(t.use)), int64(t.ect())<<32|int64(uint32(-t.use)))
		}
	}
	slices.Sort(changes)
	c.s.work += int64(10 * len(changes))
	profile := append(c.profile[:0], step{time: -3 * MaxValue})
	for _, change := range changes {
		if last := profile[len(profile)-1]; last.time != int32(change>>32) {
			profile = append(profile, step{int32(change >> 32), last.height})
		}
		profile[len(profile)-1].height += int64(int32(change))
	}
	c.changes, c.profile = changes, append(profile, step{time: 3 * MaxValue})
}

// checkPeak raises the capacity to the highest step, whose height it returns.
func (c *cumulative) checkPeak(tl *timeline) (int64, bool) {
	s, peak := c.s, 0
	for k := range c.profile {
		if c.profile[k].height > c.profile[peak].height {
			peak = k
		}
	}
	height := min(c.profile[peak].height, int64(s.most(c.capacity))+1)
	if height <= int64(s.least(c.capacity)) {
		return height, true
	}
	from, begin := len(s.stored), c.profile[peak].time
	middle := begin + (c.profile[peak+1].time-begin)/2
	c.storeCover(tl, nil, middle, middle+1, height)
	return height, s.deduce(c.capacity.AtLeast(int32(height)), from)
}

// storeCover stores that tasks other than except use at least height throughout [begin, end).
func (c *cumulative) storeCover(tl *timeline, except *span, begin, end int32, height int64) {
	covers := func(t *span) bool { return t != except && t.present && t.lst() <= begin && end <= t.ect() }
	spare := -height
	for i := range tl.spans {
		if t := &tl.spans[i]; covers(t) {
			spare += int64(t.use)
		}
	}
	for i := range tl.spans {
		if t := &tl.spans[i]; !covers(t) {
			continue
		} else if int64(t.use) <= spare {
			spare -= int64(t.use)
		} else {
			tl.startsIn(t, end-t.length, begin)
		}
	}
	c.s.work += int64(4 * len(tl.spans))
}

// sweep moves a present task past the steps that leave it no room. An optional
// task is absent if such a step meets the part that it would cover wherever it started.
func (c *cumulative) sweep(tl *timeline, t *span) bool {
	s := c.s
	capacity := s.most(c.capacity)
	room, est := int64(capacity-t.use), t.est
	if room < 0 {
		from := len(s.stored)
		tl.sized(t)
		s.stored = append(s.stored, c.capacity.AtMost(t.use-1))
		return s.deduce(tl.tasks[t.index].Present.Not(), from)
	}
	k, high := 0, len(c.profile)-1
	for high-k > 1 {
		if middle := (k + high) / 2; c.profile[middle].time <= est {
			k = middle
		} else {
			high = middle
		}
	}
	s.work += 8
	for ; c.profile[k].time < est+t.length; k++ {
		s.work++
		begin, end := c.profile[k].time, c.profile[k+1].time
		if c.profile[k].height <= room || t.present && t.lst() <= begin && end <= t.ect() {
			continue
		}
		if !t.present {
			if at := max(begin, t.lst()); at < min(end, t.ect()) {
				from := len(s.stored)
				c.storeCover(tl, t, at, at+1, room+1)
				tl.startsIn(t, at+1-t.length, at)
				s.stored = append(s.stored, c.capacity.AtMost(capacity))
				return s.deduce(tl.tasks[t.index].Present.Not(), from)
			}
			continue
		}
		for est < end {
			from, at := len(s.stored), min(end, est+t.length)-1
			if est = at + 1; (end-at)/longestStride > t.length {
				est = end
			}
			c.storeCover(tl, t, at, est, room+1)
			s.stored = append(s.stored, t.start.AtLeast(at+1-t.length), c.capacity.AtMost(capacity))
			if tl.sized(t); !s.deduce(t.start.AtLeast(est), from) {
				return false
			}
		}
	}
	return true
}

// areaBefore returns the energy of the profile before a time.
func (c *cumulative) areaBefore(time int32) (area int64) {
	for k := 1; c.profile[k].time < time; k++ {
		area += c.profile[k].height * int64(min(c.profile[k+1].time, time)-c.profile[k].time)
	}
	c.s.work += int64(len(c.profile) / 2)
	return area
}

// checkEnergy looks for a window, from an earliest start to a latest completion,
// that cannot hold the profile and what else the tasks that start in it must do there.
func (c *cumulative) checkEnergy(tl *timeline) bool {
	capacity, spans := int64(c.s.most(c.capacity)), tl.spans
	c.area = c.area[:0]
	for i := range spans {
		c.area = append(c.area, c.areaBefore(spans[i].est))
	}
	for k := range spans {
		end := spans[k].lct
		if !spans[k].present || spans[k].est == spans[k].lst() {
			continue
		}
		c.s.work += int64(3 * len(spans))
		energy := c.areaBefore(end)
		for i := len(spans) - 1; i >= 0; i-- {
			t := &spans[i]
			if !t.present || t.lst() >= end {
				continue
			}
			energy += int64(t.use) * int64(min(t.lct, end)-max(t.lst(), min(t.ect(), end)))
			if energy-c.area[i] > capacity*int64(end-t.est) {
				return c.overloaded(tl, t.est, end)
			}
		}
	}
	return true
}

// overloaded explains that the window [begin, end) is too small.
func (c *cumulative) overloaded(tl *timeline, begin, end int32) bool {
	s, capacity := c.s, c.s.most(c.capacity)
	inside := func(t *span) int32 {
		if !t.present || t.use <= 0 {
			return 0
		}
		return max(0, min(t.length, end-begin, t.ect()-begin, end-t.lst()))
	}
	spare := -int64(capacity)*int64(end-begin) - 1
	for i := range tl.spans {
		spare += int64(tl.spans[i].use) * int64(inside(&tl.spans[i]))
	}
	from := len(s.stored)
	for i := range tl.spans {
		t := &tl.spans[i]
		if part := inside(t); int64(part)*int64(t.use) <= spare {
			spare -= int64(part) * int64(t.use)
		} else {
			tl.startsIn(t, begin+part-t.length, end-part)
		}
	}
	s.stored = append(s.stored, c.capacity.AtMost(capacity))
	return s.fail(s.stored[from:])
}
