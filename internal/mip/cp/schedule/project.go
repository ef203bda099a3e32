package schedule

import (
	"math"
	"math/rand/v2"
	"slices"
)

// project breeds lists of activities (Hartmann's genetic algorithm). The serial
// scheme turns a list into a timetable, which is then pushed to the right and
// back to the left (double justification; Valls, Ballestín and Quintanilla).
type project struct {
	*Network
	rng      *rand.Rand
	tails    []int32
	profiles [][]level // by resource
	list     []int64   // a priority in the high half, an activity in the low
	placed   []bool
	started  bool
	work     int64
}

// level is the use of a resource from a time until the next level.
type level struct{ time, use int32 }

func newProject(n *Network, rng *rand.Rand) *project {
	return &project{Network: n, rng: rng, tails: n.tails(), profiles: make([][]level, len(n.capacity)), placed: make([]bool, len(n.activities))}
}

func (p *project) spent() int64 { return p.work }

// start lists the activities by the time that must follow them. Until improve, a timetable's starts are only priorities.
func (p *project) start() *Timetable {
	t := p.newTimetable()
	noise := p.rng.Float64() * float64(slices.Max(p.tails))
	for i, a := range p.activities {
		if t.start[i] = -p.tails[i]; p.started {
			t.start[i] += int32(noise * p.rng.Float64())
			t.mode[i] = int32(p.rng.IntN(len(a.modes)))
		}
	}
	p.started = true
	return t
}

// cross keeps what one parent has outside a window of time or inside it, and orders the rest as the other does.
func (p *project) cross(a, b *Timetable) *Timetable {
	n := len(a.start)
	t := p.newTimetable()
	from, to := a.start[p.rng.IntN(n)], a.start[p.rng.IntN(n)]
	from, to = min(from, to), max(from, to)
	first := slices.Min(b.start)
	width := int64(b.span-first) + 1
	// Priorities are spread out, so that the other parent's order survives in a narrow window.
	spread := max(1, int64(1<<28)/(int64(a.span)-int64(slices.Min(a.start))+1))
	inside := p.rng.IntN(2) == 0
	for i, start := range a.start {
		key, other := int64(start-from)*spread, int64(b.start[i]-first)
		t.mode[i] = a.mode[i]
		switch within := from <= start && start <= to; {
		case within != inside:
			t.start[i] = int32(key)
			continue
		case within:
			key = other * int64(to-from+1) / width * spread
			key += other * int64(to-from+1) % width * spread / width
		case start < from:
			key = other - width
		default:
			key = int64(to-from+1)*spread + other
		}
		t.start[i], t.mode[i] = int32(key), b.mode[i]
	}
	for range 1 + p.rng.IntN(3) {
		i := p.rng.IntN(n)
		t.start[i], t.mode[i] = t.start[p.rng.IntN(n)], int32(p.rng.IntN(len(p.activities[i].modes)))
	}
	p.work += int64(10 * n)
	return t
}

func (p *project) improve(t *Timetable, _ int64) bool {
	p.schedule(t, false)
	for before := int32(math.MaxInt32); t.span < before; {
		before = t.span
		p.schedule(t, true)
		p.schedule(t, false)
	}
	return true
}

// schedule places the activities as early as they fit, in the order of their starts.
// Backward it places them as late as they fit before the time 0, in the order of their ends.
func (p *project) schedule(t *Timetable, backward bool) {
	p.list = p.list[:0]
	for i, start := range t.start {
		if backward {
			start = -start - p.activities[i].modes[t.mode[i]].length
		}
		p.list = append(p.list, int64(start)<<32|int64(p.rng.Uint32()>>24<<24)|int64(i))
	}
	slices.Sort(p.list)
	p.work += int64(40 * len(p.list))
	for r := range p.profiles {
		p.profiles[r] = append(p.profiles[r][:0], level{time: math.MinInt32}, level{time: math.MaxInt32})
	}
	clear(p.placed)
	for _, entry := range p.list {
		p.place(t, int32(entry&(1<<24-1)), backward)
	}
	t.span = math.MinInt32
	for i := range t.start {
		end := t.start[i] + p.activities[i].modes[t.mode[i]].length
		if t.span = max(t.span, end); backward {
			t.start[i] = -end
		}
	}
}

// place schedules an activity, after those that it waits for.
func (p *project) place(t *Timetable, v int32, backward bool) {
	if p.placed[v] {
		return
	}
	p.placed[v] = true
	a := &p.activities[v]
	start, links := a.release, a.before
	if backward {
		start, links = 0, a.after
	}
	for _, l := range links {
		p.place(t, l.other, backward)
		start = max(start, t.start[l.other]+p.activities[l.other].modes[t.mode[l.other]].length+l.lag)
	}
	for tries := 1; tries < len(a.modes) && slices.ContainsFunc(a.modes[t.mode[v]].uses, p.tooLarge); tries++ {
		t.mode[v] = (t.mode[v] + 1) % int32(len(a.modes))
	}
	mode := &a.modes[t.mode[v]]
	for k, fitting := 0, 0; fitting < len(mode.uses); k++ {
		if k == len(mode.uses) {
			k = 0
		}
		if at := p.fit(mode.uses[k], start, mode.length); at > start {
			start, fitting = at, 0
		}
		fitting++
	}
	for _, u := range mode.uses {
		from := p.split(u.resource, start)
		to := p.split(u.resource, start+mode.length)
		for k := from; k < to; k++ {
			p.profiles[u.resource][k].use += u.amount
		}
	}
	t.start[v] = start
	p.work += int64(10 + 4*len(links) + 30*len(mode.uses))
}

func (p *project) tooLarge(u use) bool { return u.amount > p.capacity[u.resource] }

// find returns the level that holds at a time. It looks from the end, near which most activities go.
func (p *project) find(profile []level, time int32) int {
	k := len(profile) - 2
	for profile[k].time > time {
		k--
	}
	p.work += int64(len(profile) - k)
	return k
}

// fit returns the first time from start on at which a resource has room for so long.
func (p *project) fit(u use, start, length int32) int32 {
	profile, room := p.profiles[u.resource], max(p.capacity[u.resource]-u.amount, 0)
	for k := p.find(profile, start); profile[k].time < start+length; k++ {
		if profile[k].use > room {
			start = profile[k+1].time
		}
	}
	p.work += 8
	return start
}

// split returns the level that begins at a time, which it makes if need be.
func (p *project) split(resource, time int32) int {
	profile := p.profiles[resource]
	k := p.find(profile, time)
	if profile[k].time == time {
		return k
	}
	p.profiles[resource] = slices.Insert(profile, k+1, level{time, profile[k].use})
	return k + 1
}
