package model

import "testing"

// A comparison settles one list value by value, but would have to try every combination of several.
func TestHugeValuesThatMayCancelStayInOneList(t *testing.T) {
	const none = 1 << 62
	b := NewBuilder("")
	tag := b.Label("row")
	charge := func(amount float64) Sum { return b.If(b.Bool(tag), b.Exactly(amount, 0), Const(1)) }
	var limit Sum
	for range 3 {
		limit = b.If(b.Bool(tag), b.Add(charge(none), charge(-none)), limit)
	}
	if lists := len(b.widen(limit).choices); lists != 1 {
		t.Errorf("the value is a sum over %d lists", lists)
	}
}
