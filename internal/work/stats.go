package work

import (
	"slices"
	"time"
)

// Record is the statistics of one part: a reduction, a separator, a technique
// of the search, a heuristic or a subsolver.
type Record struct {
	Name  string
	Calls int64
	// Found counts what the part is for: reductions, cuts, fixings, conflicts or solutions.
	Found int64
	Time  time.Duration

	// For those that seek solutions.
	Improving, Conflicts, PathLength, LPIterations, Work int64
	// Prunings and Deductions count what those conflicts later did in the tree.
	Prunings, Deductions int64
}

// Call is a call of a part in progress.
type Call struct {
	record *Record
	start  time.Time
	weight time.Duration
}

// Begin counts a call. The clock costs as much as the cheapest calls, so of
// frequent ones a sample is timed.
func (r *Record) Begin() Call {
	const timedInFull, sample = 1024, 16
	r.Calls++
	switch {
	case r.Calls <= timedInFull:
		return Call{r, time.Now(), 1}
	case r.Calls%sample == 0:
		return Call{r, time.Now(), sample}
	}
	return Call{record: r}
}

// End notes what the call found.
func (c Call) End(found int) {
	c.record.Found += int64(found)
	if c.weight > 0 {
		c.record.Time += c.weight * time.Since(c.start)
	}
}

// Stats holds one Record for each name, in the order of their first appearance.
type Stats []Record

// Add adds each record to the one of its name.
func (s *Stats) Add(records ...Record) {
	for _, r := range records {
		k := slices.IndexFunc(*s, func(t Record) bool { return t.Name == r.Name })
		if k < 0 {
			*s = append(*s, r)
			continue
		}
		t := &(*s)[k]
		t.Calls += r.Calls
		t.Found += r.Found
		t.Time += r.Time
		t.Improving += r.Improving
		t.Conflicts += r.Conflicts
		t.Prunings += r.Prunings
		t.Deductions += r.Deductions
		t.PathLength += r.PathLength
		t.LPIterations += r.LPIterations
		t.Work += r.Work
	}
}
