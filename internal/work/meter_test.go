package work

import (
	"testing"
	"time"
)

func TestInnerWorkReachesTheOuterLimit(t *testing.T) {
	outer := New(t.Context(), time.Time{}).Sub(100)
	inner, sibling, count := outer.Sub(0), outer.Sub(0), int64(60)
	inner.Track(func() int64 { return count })
	sibling.Add(30)
	if !inner.Poll() || outer.Used() != 90 {
		t.Fatalf("stopped, or counted %d of 90", outer.Used())
	}
	if count = 70; inner.Poll() || !sibling.Stopped() || !outer.Exhausted() || inner.Exhausted() {
		t.Error("the outer limit must stop all within it, and be the one that is exhausted")
	}
	if outer.Fork().Stopped() {
		t.Error("a fork answers to the work limit")
	}
}

func TestObserverStopsOnlyItsOwnMeter(t *testing.T) {
	outer, calls := New(t.Context(), time.Time{}), 0
	inner := outer.Sub(0)
	inner.Observe(func() bool { calls++; return calls < 2 })
	if first, second, third := inner.Poll(), inner.Poll(), inner.Poll(); !first || second || third || calls != 2 || outer.Stopped() {
		t.Errorf("polls gave %v, %v, %v after %d calls", first, second, third, calls)
	}
}

func TestStatsAddByName(t *testing.T) {
	var s Stats
	s.Add(Record{Name: "b", Calls: 1, Work: 5}, Record{Name: "a", Found: 2}, Record{Name: "b", Calls: 3, Improving: 1})
	if len(s) != 2 || s[0] != (Record{Name: "b", Calls: 4, Work: 5, Improving: 1}) || s[1].Found != 2 {
		t.Errorf("got %+v", s)
	}
}
